//! Which objects and queues a script's work needs, and what is left of a call without the others.

use super::acts::{Act, Script};
use super::barriers::Barriers;
use super::purpose::{Purpose, purpose};
use anyhow::{Result, bail};
use rustc_hash::FxHashSet;
use vkrepro_api::view::{Args, ArgsMut, ResetEvent, SetEvent, Touches, WaitEvents};
use vkrepro_api::{Call, CallId, Id, Kind, Role};
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_tracking::state::Map;
use vkrepro_tracking::{Entry, Tracker, UNFINISHED};

/// These stand among the needed objects for all descriptors in the driver's form, and for all acceleration structures.
/// Only the bytes in buffers say which of those are used.
const DESCRIPTORS: Id = Id(u64::MAX);
const STRUCTURES: Id = Id(u64::MAX - 1);

/// The one object that a call changes or describes. It serves every call that stays in a script
/// and neither makes, ends nor lists objects.
fn target(call: &Call) -> Result<Option<Id>> {
    use Args::*;
    Ok(Some(match call.typed() {
        vkBindBufferMemory(bind) => bind.buffer(),
        vkBindImageMemory(bind) => bind.image(),
        vkCopyImageToImage(copy) => copy.copy_image_to_image_info()?.dst_image(),
        vkCopyMemoryToImage(copy) => copy.copy_memory_to_image_info()?.dst_image(),
        vkGetBufferDeviceAddress(get) => get.info()?.buffer(),
        vkGetBufferOpaqueCaptureAddress(get) => get.info()?.buffer(),
        vkGetDeviceMemoryOpaqueCaptureAddress(get) => get.info()?.memory(),
        vkGetAccelerationStructureDeviceAddressKHR(get) => get.info()?.acceleration_structure(),
        vkGetDescriptorEXT(_) => DESCRIPTORS,
        vkGetDescriptorSetLayoutBindingOffsetEXT(get) => get.layout(),
        vkGetDescriptorSetLayoutSizeEXT(get) => get.layout(),
        vkGetRayTracingShaderGroupHandlesKHR(get) => get.pipeline(),
        vkUpdateIndirectExecutionSetPipelineEXT(update) => update.indirect_execution_set(),
        vkUpdateIndirectExecutionSetShaderEXT(update) => update.indirect_execution_set(),
        vkResetDescriptorPool(reset) => reset.descriptor_pool(),
        vkResetEvent(reset) => reset.event(),
        vkResetQueryPool(reset) => reset.query_pool(),
        vkSetEvent(set) => set.event(),
        vkUpdateDescriptorSetWithTemplate(update) => update.descriptor_set(),
        vkSetDebugUtilsObjectNameEXT(name) => return Ok(name.name_info()?.object_handle()),
        vkDebugMarkerSetObjectNameEXT(name) => return Ok(name.name_info()?.object()),
        _ => bail!(
            "a trace with {} cannot be edited: it is not known which object that concerns",
            call.id.name()
        ),
    }))
}

/// Cuts a call that is not a command down to what concerns needed objects. Returns whether anything is left.
pub fn narrow(call: &mut Call, needed: &FxHashSet<Id>) -> Result<bool> {
    let is_needed = |id: Id| needed.contains(&id);
    if call.id.role() == Role::Destroy {
        return Ok(call.retain_destroyed(is_needed));
    }
    if call.id == CallId::vkCreateAccelerationStructureKHR && is_needed(STRUCTURES) {
        return Ok(true);
    }
    if call.id.created().is_some() {
        return Ok(call.result == UNFINISHED || call.outputs().any(|(_, id)| is_needed(id)));
    }
    Ok(match call.typed_mut() {
        ArgsMut::vkUpdateDescriptorSets(update) => {
            update.descriptor_writes_mut().retain(|write| write.dst_set().is_some_and(is_needed));
            update.descriptor_copies_mut().retain(|copy| is_needed(copy.dst_set()));
            !update.descriptor_writes().is_empty() || !update.descriptor_copies().is_empty()
        }
        ArgsMut::vkBindBufferMemory2(binds) => {
            binds.bind_infos_mut().retain(|bind| is_needed(bind.buffer()));
            !binds.bind_infos().is_empty()
        }
        ArgsMut::vkBindImageMemory2(binds) => {
            binds.bind_infos_mut().retain(|bind| is_needed(bind.image()));
            !binds.bind_infos().is_empty()
        }
        ArgsMut::vkQueueBindSparse(all) => {
            let mut is_left = false;
            for info in all.bind_info_mut().iter() {
                info.buffer_binds_mut().retain(|binds| is_needed(binds.buffer()));
                info.image_binds_mut().retain(|binds| is_needed(binds.image()));
                info.image_opaque_binds_mut().retain(|binds| is_needed(binds.image()));
                is_left |=
                    info.buffer_bind_count() + info.image_bind_count() + info.image_opaque_bind_count() > 0;
            }
            is_left
        }
        ArgsMut::vkTransitionImageLayout(all) => {
            all.transitions_mut().retain(|transition| is_needed(transition.image()));
            !all.transitions().is_empty()
        }
        _ => target(call)?.is_some_and(is_needed),
    })
}

fn events(call: &Call) -> Vec<Id> {
    let awaited = call.view().into_iter().flat_map(WaitEvents::events);
    awaited.chain(call.view().map(SetEvent::event)).chain(call.view().map(ResetEvent::event)).collect()
}

impl Script {
    /// What the commands and checkpoints name themselves.
    fn named(&self, barriers: Barriers, queues: &Map<Id>) -> FxHashSet<Id> {
        let mut named = FxHashSet::default();
        for act in &self.acts {
            match act {
                Act::Commands(list) => named.extend([queues[&list.queue]]),
                Act::Entry(_, Entry::Check(snapshot)) => {
                    named.extend([snapshot.resource, queues[&snapshot.queue]])
                }
                Act::Inspect(focus) => named.extend([focus.resource]),
                Act::Entry(..) | Act::Checkpoint | Act::Due(_) | Act::MarkClean => {}
            }
        }
        for command in self.commands() {
            let inputs = match (purpose(command), barriers) {
                (Purpose::Sync, Barriers::Kept) => events(&command.call),
                (Purpose::Sync, Barriers::Regenerated) => continue,
                _ => command.call.inputs(),
            };
            named.extend(inputs);
            named.extend(command.reads.iter().chain(&command.writes).map(|region| region.resource));
            named.extend((command.call.id == CallId::vkCmdBindDescriptorBuffersEXT).then_some(DESCRIPTORS));
            let reads_any = |region: &Region| region.space == Space::STRUCTURES && region.bytes() > 1;
            named.extend(command.reads.iter().any(reads_any).then_some(STRUCTURES));
        }
        let wholes =
            Vec::from_iter(named.iter().filter_map(|id| self.wholes.get(id)).map(|(whole, _)| *whole));
        named.extend(wholes);
        named
    }

    /// Whatever the work names, and whatever that is made from or filled from.
    pub(super) fn needed(&self, barriers: Barriers, queues: &Map<Id>) -> Result<FxHashSet<Id>> {
        let mut needed = self.named(barriers, queues);
        // A set may be filled after a copy from it was, so one pass from the end is not always enough.
        loop {
            let known = needed.len();
            for act in self.acts.iter().rev() {
                match act {
                    Act::Entry(_, Entry::Call(call)) if call.id.role() != Role::Destroy => {
                        let mut call = call.clone();
                        if narrow(&mut call, &needed)? {
                            needed.extend(call.inputs());
                            needed.extend(
                                call.outputs()
                                    .filter(|(kind, _)| *kind == Kind::AccelerationStructureKHR)
                                    .map(|(_, id)| id),
                            );
                        }
                    }
                    Act::Entry(_, Entry::Restore(snapshot)) if needed.contains(&snapshot.resource) => {
                        needed.insert(queues[&snapshot.queue]);
                    }
                    _ => {}
                }
            }
            if needed.len() == known {
                return Ok(needed);
            }
        }
    }

    /// The queue that each of the script's goes to.
    pub(super) fn queues(&self, barriers: Barriers) -> Result<Map<Id>> {
        let mut tracker = Tracker::default();
        let (mut own, mut used) = (Map::default(), FxHashSet::default());
        for act in &self.acts {
            match act {
                Act::Entry(_, Entry::Call(call)) if matches!(call.touches(), Touches::Device(_)) => {
                    tracker.apply_call(call)?;
                }
                Act::Entry(_, entry @ Entry::Fact(_)) => {
                    tracker.apply(entry)?;
                }
                Act::Entry(_, Entry::Check(snapshot) | Entry::Restore(snapshot)) => {
                    own.insert(snapshot.queue, snapshot.queue);
                }
                Act::Commands(list) => {
                    own.insert(list.queue, list.queue);
                    used.insert(list.queue);
                }
                _ => {}
            }
        }
        let only = used.iter().next().copied().filter(|_| used.len() == 1);
        for queue in own.values_mut().filter(|_| barriers == Barriers::Regenerated) {
            *queue = only.unwrap_or_else(|| tracker.any_queue(tracker.state.device_of(*queue)));
        }
        Ok(own)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::view::{VkWriteDescriptorSet, vkUpdateDescriptorSets};
    use vkrepro_api::{Class, Replay};

    #[test]
    fn an_update_keeps_the_writes_to_needed_sets() {
        let update = |sets: &[u64]| {
            let write = |set: &u64| VkWriteDescriptorSet::default().with_dst_set(Some(Id(*set)));
            Call::from(
                vkUpdateDescriptorSets::default().with_descriptor_writes(sets.iter().map(write).collect()),
            )
        };
        let (mut call, needed) = (update(&[1, 2]), FxHashSet::from_iter([Id(2)]));
        assert!(narrow(&mut call, &needed).unwrap());
        assert_eq!(call, update(&[2]));
        assert!(!narrow(&mut update(&[1]), &needed).unwrap());
    }

    #[test]
    fn every_call_that_replay_makes_can_be_narrowed() {
        let made = |id: &&CallId| id.replay() != Replay::Ignore && id.class() != Class::Command;
        for id in
            CallId::ALL.iter().filter(made).filter(|id| !matches!(id.role(), Role::Recording | Role::Submit))
        {
            let error = narrow(&mut Call::new(*id), &FxHashSet::default()).err();
            assert!(error.is_none_or(|error| error.is::<vkrepro_api::view::NullPointer>()), "{}", id.name());
        }
    }
}
