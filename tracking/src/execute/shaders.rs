//! What draws and dispatches reach through the bound state.

use super::attachments::rasterize;
use super::bound::{BindPoint, Bound, COMPUTE, COMPUTED, GRAPHICS, Set};
use super::effect::{Listener, Written};
use super::pass::Pass;
use super::region::Region;
use super::sink::Sink;
use crate::state::{Access, Descriptor, ImageView, Pipeline};
use crate::{Grade, Quality};
use ash::vk;
use rustc_hash::FxHashSet;
use vkrepro_api::Id;
use vkrepro_api::view::{Indirect, ShadersCall};

/// A binding with more elements is walked once for each command buffer, not once for each draw.
const SMALL_ARRAY: u32 = 32;

#[inline]
pub fn run(
    sink: &mut Sink<'_, impl Listener>,
    bound: &mut Bound,
    pass: Option<&mut Pass>,
    call: ShadersCall<'_>,
) {
    use ShadersCall::*;
    let (point, indirect): (usize, Option<&Indirect>) = match call {
        vkCmdDispatch(_) | vkCmdDispatchBase(_) => (COMPUTE, None),
        vkCmdDispatchIndirect(call) => (COMPUTE, Some(call.as_ref())),
        vkCmdDraw(_)
        | vkCmdDrawIndexed(_)
        | vkCmdDrawMeshTasksEXT(_)
        | vkCmdDrawMultiEXT(_)
        | vkCmdDrawMultiIndexedEXT(_) => (GRAPHICS, None),
        vkCmdDrawIndirect(call) => (GRAPHICS, Some(call.as_ref())),
        vkCmdDrawIndexedIndirect(call) => (GRAPHICS, Some(call.as_ref())),
        vkCmdDrawMeshTasksIndirectEXT(call) => (GRAPHICS, Some(call.as_ref())),
        vkCmdDrawIndirectCount(call) => (GRAPHICS, Some(call.as_ref())),
        vkCmdDrawIndexedIndirectCount(call) => (GRAPHICS, Some(call.as_ref())),
        vkCmdDrawMeshTasksIndirectCountEXT(call) => (GRAPHICS, Some(call.as_ref())),
        vkCmdDrawIndirectByteCountEXT(call) => {
            read_to_end(sink, call.counter_buffer(), call.counter_buffer_offset());
            (GRAPHICS, None)
        }
    };
    if let Some(arguments) = indirect {
        read_to_end(sink, arguments.buffer(), arguments.offset());
        if let Some((buffer, offset)) = arguments.count_buffer().zip(arguments.count_buffer_offset()) {
            read_to_end(sink, buffer, offset);
        }
    }
    run_shaders(sink, &bound.points[point], &mut bound.large_arrays);
    bound.points[point].reads_known = point == GRAPHICS;
    if point == GRAPHICS {
        draw(sink, bound, pass);
    }
}

fn read_to_end(sink: &mut Sink<'_, impl Listener>, buffer: Id, offset: u64) {
    sink.read(Region::buffer(sink.state, buffer, offset, vk::WHOLE_SIZE));
}

fn draw(sink: &mut Sink<'_, impl Listener>, bound: &Bound, pass: Option<&mut Pass>) {
    let pipeline = bound.points[GRAPHICS].programs.get(&vk::ShaderStageFlags::empty());
    let pipeline = pipeline.and_then(|id| sink.state.pipelines.get(id));
    let enabled = |at: usize| {
        pipeline.and_then(|pipeline| pipeline.depth_stencil[at]).unwrap_or(bound.depth_stencil[at])
    };
    if let Some(pass) = pass {
        rasterize(sink, pass, enabled(0) && enabled(1), enabled(2));
    }
    if bound.feedback {
        bound.feedback_buffers.values().for_each(|region| sink.write(Some(*region), COMPUTED));
    }
}

type LargeArrays = FxHashSet<(Id, u32, bool)>;

fn run_shaders(sink: &mut Sink<'_, impl Listener>, point: &BindPoint, reported: &mut LargeArrays) {
    let state = sink.state;
    for program in point.programs.values().filter_map(|id| state.pipelines.get(id)) {
        reach_bindings(sink, point, program, reported);
        // An address may come from anywhere, so any buffer that has one may be reached.
        let writes = program.addresses == Access::Write;
        if writes || program.addresses == Access::Read && reported.insert((Id::NULL, 0, false)) {
            let device = point.programs.values().next().map_or(Id::NULL, |id| state.device_of(*id));
            let addressed = state.buffers.iter().filter(|(_, buffer)| buffer.address.is_some());
            let mut buffers: Vec<Id> = addressed.map(|(id, _)| *id).collect();
            buffers.sort_unstable();
            for buffer in buffers.into_iter().filter(|id| state.device_of(*id) == device) {
                touch(sink, Region::buffer(state, buffer, 0, vk::WHOLE_SIZE), writes.then_some(COMPUTED));
            }
        }
    }
}

fn reach_bindings(
    sink: &mut Sink<'_, impl Listener>,
    point: &BindPoint,
    program: &Pipeline,
    reported: &mut LargeArrays,
) {
    for (&(set, binding), access) in &program.bindings {
        let (id, set, offsets) = match point.sets.get(&set) {
            Some(Set::Bound(id, offsets)) => (*id, sink.state.descriptors.sets.get(id), &offsets[..]),
            Some(Set::Pushed(set)) => (Id::NULL, Some(set), &[][..]),
            None => continue,
        };
        let Some(set) = set else { continue };
        let large = set.layout.bindings.get(&binding).is_some_and(|(_, count)| *count > SMALL_ARRAY)
            && offsets.is_empty();
        if large && !reported.insert((id, binding, *access == Access::Write)) {
            continue;
        }
        for (element, descriptor) in set.binding(binding) {
            let writes = *access == Access::Write && descriptor.is_storage();
            if writes || !point.reads_known {
                let dynamic = Descriptor::is_dynamic(descriptor.kind)
                    .then(|| offsets.get(set.layout.dynamic_before(binding) + element as usize));
                reach(sink, descriptor, dynamic.flatten().copied().unwrap_or(0).into(), writes);
            }
        }
    }
}

fn touch(sink: &mut Sink<'_, impl Listener>, region: Option<Region>, written: Option<Written<'_>>) {
    sink.read(region);
    written.into_iter().for_each(|written| sink.write(region, written));
}

fn reach(sink: &mut Sink<'_, impl Listener>, descriptor: &Descriptor, dynamic_offset: u64, writes: bool) {
    let state = sink.state;
    if let Some(view) = state.image_views.get(&descriptor.target) {
        return reach_image(sink, view, writes);
    }
    let (buffer, offset, range) = match state.buffer_views.get(&descriptor.target) {
        Some(view) => (view.buffer, view.offset, view.range),
        None => (descriptor.target, descriptor.offset.saturating_add(dynamic_offset), descriptor.range),
    };
    touch(sink, Region::buffer(state, buffer, offset, range), writes.then_some(COMPUTED));
}

fn reach_image(sink: &mut Sink<'_, impl Listener>, view: &ImageView, writes: bool) {
    let Some(image) = sink.state.images.get(&view.image) else { return };
    for at in image.subresources_of_view(view, view.aspects) {
        let written = writes.then(|| {
            let (own, stored) = (view.format.texel(at.aspect), image.texel(at.aspect));
            let texel = if own.bytes() == stored.bytes() { own } else { stored };
            Written::Shaded(Quality::of(
                if texel.layout().is_integer() { Grade::Computed } else { Grade::Drawn },
                texel,
            ))
        });
        touch(sink, Region::subresource(image, view.image, at), written);
    }
}
