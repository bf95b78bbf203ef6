//! The barriers of an edited list of commands: the program's own, cut down, or new ones.

use super::acts::{CommandList, Unit};
use super::layouts::Layouts;
use super::purpose::{Purpose, purpose};
use ash::vk::{self, ImageLayout};
use rustc_hash::FxHashSet;
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::{Dependency, VkImageMemoryBarrier, VkImageSubresourceRange, vkCmdPipelineBarrier};
use vkrepro_api::{Call, Id, Role};
use vkrepro_tracking::state::State;
use vkrepro_tracking::{Subresource, Tracker};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Barriers {
    /// The program's own. Nothing that changes a layout may have been taken away.
    Kept,
    /// Just those that the remaining commands need. All work goes to one queue of each device.
    Regenerated,
}

impl Barriers {
    /// The calls that record `list`, which runs after all that `tracker` has followed.
    pub(super) fn record(self, list: &CommandList, tracker: &Tracker, needed: &FxHashSet<Id>) -> Vec<Call> {
        let regenerates = self == Barriers::Regenerated;
        let (mut calls, mut hazards, mut layouts) = (Vec::new(), Hazards::default(), Layouts::new(tracker));
        for unit in list.units.iter().filter(|unit| !regenerates || unit.purpose() != Purpose::Sync) {
            if regenerates {
                let transitions = transitions(&tracker.state, unit, &mut layouts);
                if hazards.is_due(unit, !transitions.is_empty()) {
                    calls.push(vkCmdPipelineBarrier::full().with_image_memory_barriers(transitions).into());
                }
            }
            for command in &unit.commands {
                if regenerates && matches!(command.call.id.role(), Role::Event | Role::WaitEvents) {
                    continue;
                }
                let mut call = command.call.clone();
                if purpose(command) == Purpose::Sync {
                    narrow(&mut call, needed);
                }
                calls.push(call);
            }
        }
        calls
    }
}

/// Takes out the barriers on buffers and images that the new trace does not have.
fn narrow(call: &mut Call, needed: &FxHashSet<Id>) {
    call.each_mut(|dependency: &mut Dependency| {
        dependency.buffer_memory_barriers_mut().retain(|barrier| needed.contains(&barrier.buffer()));
        dependency.image_memory_barriers_mut().retain(|barrier| needed.contains(&barrier.image()));
    });
}

/// The image barriers that put subresources where a unit had them. It moves `layouts` past the unit.
fn transitions(state: &State, unit: &Unit, layouts: &mut Layouts<'_>) -> Vec<VkImageMemoryBarrier> {
    let mut barriers = Vec::new();
    for &(id, at, wanted) in unit.layouts.iter().filter(|(.., wanted)| *wanted != ImageLayout::UNDEFINED) {
        let now = layouts.of(id, at);
        let Some(image) = state.images.get(&id).filter(|_| now != wanted) else { continue };
        // Depth and stencil, and the planes of a planar format, move together unless the unit has them apart.
        let apart = |other: &Subresource| {
            layouts.of(id, *other) != now
                || unit.layouts.iter().any(|known| (known.0, known.1) == (id, *other) && known.2 != wanted)
        };
        let aspects = image.format.aspects(u32::MAX).map(|aspect| Subresource { aspect, ..at });
        let together: Vec<Subresource> = aspects.filter(|other| !apart(other)).collect();
        let mask = together.iter().fold(vk::ImageAspectFlags::empty(), |mask, one| {
            mask | if image.format.is_depth_stencil() { one.aspect } else { Aspect::Color }.flags()
        });
        let range = VkImageSubresourceRange::default()
            .with_aspect_mask(mask)
            .with_base_mip_level(at.mip)
            .with_level_count(1)
            .with_base_array_layer(at.layer)
            .with_layer_count(1);
        barriers.push(VkImageMemoryBarrier::transition(id, range, [now, wanted]));
        together.into_iter().for_each(|one| layouts.set(id, one, wanted));
    }
    unit.commands.iter().for_each(|command| layouts.follow(command));
    barriers
}

/// The memories and images that have been read and written since the last barrier.
#[derive(Default)]
struct Hazards {
    read: FxHashSet<Id>,
    written: FxHashSet<Id>,
}

impl Hazards {
    /// Whether a barrier must come before the unit; with `anyway`, one does.
    fn is_due(&mut self, unit: &Unit, anyway: bool) -> bool {
        let written: Vec<Id> = unit
            .commands
            .iter()
            .flat_map(|command| command.writes.iter().chain(&command.discards))
            .map(|region| region.space.owner())
            .collect();
        // Vertices and indices are listed where they are bound, which may be long before the draw.
        let draws = unit.commands.iter().any(|command| command.call.id.is_draw()) && !self.written.is_empty();
        let due = anyway
            || draws
            || unit.regions().any(|region| self.written.contains(&region.space.owner()))
            || written.iter().any(|id| self.read.contains(id));
        if due {
            *self = Hazards::default();
        }
        self.read.extend(unit.regions().map(|region| region.space.owner()));
        self.written.extend(written);
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{BUFFERS, copy, fill, trace_of};
    use crate::script::acts::Script;
    use vkrepro_api::CallId::{vkCmdCopyBuffer, vkCmdFillBuffer};
    use vkrepro_api::view::*;

    #[test]
    fn a_kept_barrier_loses_only_the_resources_that_are_gone() {
        let on = |images: &[u64]| {
            let barrier = |id: &u64| VkImageMemoryBarrier2::default().with_image(Id(*id));
            let info = VkDependencyInfo::default()
                .with_memory_barriers(vec![VkMemoryBarrier2::default()])
                .with_image_memory_barriers(images.iter().map(barrier).collect());
            Call::from(vkCmdPipelineBarrier2::default().with_dependency_info(info))
        };
        let mut call = on(&[1, 2, 3]);
        narrow(&mut call, &FxHashSet::from_iter([Id(2)]));
        assert_eq!(call, on(&[2]));
    }

    #[test]
    fn a_new_barrier_stands_only_between_commands_that_share_memory() {
        let ([from, other, to], barrier) = (BUFFERS, Call::full_barrier());
        let source = trace_of(vec![fill(from, 1), barrier.clone(), fill(other, 2), copy(from, to)]);
        let script = Script::unroll(&source.trace).unwrap();
        let list = script.lists().next().unwrap();
        let ids = |barriers: Barriers| {
            let calls = barriers.record(list, &Tracker::default(), &FxHashSet::default());
            calls.iter().map(|call| call.id).collect::<Vec<_>>()
        };
        assert_eq!(
            ids(Barriers::Regenerated),
            [vkCmdFillBuffer, vkCmdFillBuffer, barrier.id, vkCmdCopyBuffer]
        );
        assert_eq!(ids(Barriers::Kept), [vkCmdFillBuffer, barrier.id, vkCmdFillBuffer, vkCmdCopyBuffer]);
    }
}
