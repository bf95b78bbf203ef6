//! Memory dependencies, layout transitions and transfers of ownership.

use super::effect::{Effect, Listener, Ownership, Written};
use super::region::Region;
use super::sink::Sink;
use crate::state::{UNDEFINED_LAYOUT, layout_number};
use ash::vk;
use vkrepro_api::Result;
use vkrepro_api::view::{BarrierCall, Dependency, LayoutTransition};

/// `family` is the queue family that runs the command.
pub fn run(sink: &mut Sink<'_, impl Listener>, family: u32, call: BarrierCall<'_>) -> Result<()> {
    use BarrierCall::*;
    match call {
        vkCmdPipelineBarrier(call) => dependency(sink, family, call.as_ref()),
        vkCmdWaitEvents(call) => dependency(sink, family, call.as_ref()),
        vkCmdPipelineBarrier2(call) => dependency(sink, family, call.dependency_info()?.as_ref()),
        vkCmdWaitEvents2(call) => {
            call.dependency_infos().for_each(|one| dependency(sink, family, one.as_ref()))
        }
        vkTransitionImageLayout(call) => {
            call.transitions().for_each(|one| transition(sink, family, one.as_ref()))
        }
        // The wait repeats its barriers, and they count there.
        vkCmdSetEvent2(_) => {}
    }
    Ok(())
}

fn dependency(sink: &mut Sink<'_, impl Listener>, family: u32, barriers: &Dependency) {
    barriers.memory_barriers().for_each(|_| sink.emit(Effect::Barrier(None)));
    barriers.buffer_memory_barriers().for_each(|one| sink.emit(Effect::Barrier(one.buffer().non_null())));
    for barrier in barriers.image_memory_barriers() {
        sink.emit(Effect::Barrier(barrier.image().non_null()));
        transition(sink, family, barrier.as_ref());
    }
}

fn ownership(barrier: &LayoutTransition, family: u32, concurrent: bool) -> Ownership {
    let Some((from, to)) = barrier.src_queue_family_index().zip(barrier.dst_queue_family_index()) else {
        return Ownership::Kept;
    };
    let outside = |family| family == vk::QUEUE_FAMILY_EXTERNAL || family == vk::QUEUE_FAMILY_FOREIGN_EXT;
    match () {
        () if outside(from) && !outside(to) => Ownership::Import,
        () if outside(to) && !outside(from) => Ownership::Release,
        () if from == to || concurrent || [from, to].contains(&vk::QUEUE_FAMILY_IGNORED) => Ownership::Kept,
        () if from == family => Ownership::Release,
        () => Ownership::Acquire,
    }
}

fn transition(sink: &mut Sink<'_, impl Listener>, family: u32, barrier: &LayoutTransition) {
    let id = barrier.image();
    let Some(image) = sink.state.images.get(&id) else { return };
    let ownership = ownership(barrier, family, image.concurrent);
    let (old, new) = (layout_number(barrier.old_layout()), layout_number(barrier.new_layout()));
    // A barrier whose two layouts are equal changes nothing, whatever they are.
    if old != new || ownership != Ownership::Kept {
        for plane in image.subresources_of_range(barrier.subresource_range()) {
            sink.emit(Effect::Layout { image: id, plane, old, new, ownership });
            if old == UNDEFINED_LAYOUT && ownership != Ownership::Acquire {
                sink.write(Region::subresource(image, id, plane), Written::Undefined);
            }
        }
    }
}
