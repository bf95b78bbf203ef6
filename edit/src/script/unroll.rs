//! Reads a trace as a script.

use super::acts::{Act, CommandList, Script, Unit};
use super::command::Command;
use super::command::commands_of;
use super::layouts::Layouts;
use super::purpose::{Purpose, purpose};
use anyhow::Result;
use ash::vk;
use std::rc::Rc;
use vkrepro_api::view::{Args, VkBindSparseInfo, vkQueueBindSparse};
use vkrepro_api::{Call, Class, Id, Kind, Replay, Role};
use vkrepro_format::container::Trace;
use vkrepro_tracking::execute::Space;
use vkrepro_tracking::state::{Batch, State, UNDEFINED_LAYOUT};
use vkrepro_tracking::{Entry, Fact, Tracker, UNFINISHED};
use vkrepro_verify::findings::Difference;

/// Whether a call belongs in a script as an entry of its own.
fn stays(call: &Call) -> bool {
    use Role::*;
    let records = |kind: Kind| matches!(kind, Kind::CommandBuffer | Kind::CommandPool);
    // Commands are recorded just before they run, so these must outlive the program's use for them.
    let needed_late = |kind: Kind| {
        use Kind::{DescriptorUpdateTemplate, Device, Instance, PipelineLayout, RenderPass};
        matches!(kind, PipelineLayout | DescriptorUpdateTemplate | RenderPass | Device | Instance)
    };
    match call.id.role() {
        Create | Fetch => {
            let made_nothing = call.output().is_null() && call.result != UNFINISHED;
            !made_nothing && !call.id.created_kind().is_some_and(records)
        }
        Destroy => call.id.destroyed_kind().is_some_and(|kind| !records(kind) && !needed_late(kind)),
        // Replay makes none of these calls, but learns from them.
        Name | OpaqueAddress => true,
        BindMemory | Present | Acquire | Wait | HostCommand | Signal | Share | Update | Mapping | Address
        | Question | Hint => call.id.replay() != Replay::Ignore,
        Annotation => false,
        // A script has it where its batch runs.
        BindSparse => false,
        // A script has these as lists of commands.
        Recording | Submit | Draw | Dispatch | Clear | Copy | Execute | BeginPass | NextSubpass | EndPass
        | PassState | Barrier | WaitEvents | Event | Query | Bracket | State | PartialState => false,
    }
}

/// Whether a fact is about the program's own run, and would be untrue of an edited one.
fn is_about_the_run(fact: &Fact) -> bool {
    matches!(
        fact,
        Fact::End(_) | Fact::Start { .. } | Fact::Hidden(_) | Fact::Signalled(_) | Fact::Failed { .. }
    )
}

/// Whether a command is in the same render pass instance as the one before it.
fn continues_pass(command: &Command) -> Result<bool> {
    let Args::vkCmdBeginRendering(begin) = command.call.typed() else { return Ok(command.in_pass) };
    Ok(command.in_pass || begin.rendering_info()?.flags().contains(vk::RenderingFlags::RESUMING))
}

/// Adds the layouts of the subresources that `command` is the first of its unit to touch.
fn note_layouts(unit: &mut Unit, command: &Command, layouts: &Layouts<'_>) {
    let moved =
        command.transitions.iter().map(|(image, at, [old, _])| (*image, *at, *old != UNDEFINED_LAYOUT));
    let regions = command.reads.iter().chain(&command.writes).chain(&command.discards);
    let touched = regions.filter_map(|region| {
        if let Space::Plane(image, at) = region.space { Some((image, at, true)) } else { None }
    });
    for (image, at, matters) in moved.chain(touched) {
        if !unit.layouts.iter().any(|known| (known.0, known.1) == (image, at)) {
            let layout = if matters { layouts.of(image, at) } else { vk::ImageLayout::UNDEFINED };
            unit.layouts.push((image, at, layout));
        }
    }
}

fn units(tracker: &Tracker, command_buffers: &[Id]) -> Result<Vec<Unit>> {
    let (mut units, mut layouts) = (Vec::<Unit>::new(), Layouts::new(tracker));
    for id in command_buffers {
        let commands = commands_of(&tracker.state, *id)?;
        for command in commands.into_iter().filter(|command| purpose(command) != Purpose::Label) {
            let continues = continues_pass(&command)?;
            let mut unit =
                units.pop_if(|_| continues).unwrap_or(Unit { commands: Vec::new(), layouts: Vec::new() });
            note_layouts(&mut unit, &command, &layouts);
            layouts.follow(&command);
            unit.commands.push(command);
            units.push(unit);
        }
    }
    Ok(units)
}

impl Script {
    pub fn unroll(trace: &Trace) -> Result<Script> {
        Script::unroll_until(trace, |_, _, _| false)
    }

    /// The script up to a difference's checkpoint, which is its last act.
    pub fn unroll_to_difference(trace: &Trace, difference: &Difference) -> Result<Script> {
        Script::unroll_until(trace, |entry, _, checkpoints| {
            matches!(entry, Entry::Check(_)) && checkpoints == difference.checkpoint
        })
    }

    /// The script through the checkpoints that come with a difference's, and the place of that among its acts.
    pub fn unroll_around(trace: &Trace, difference: &Difference) -> Result<(Script, usize)> {
        let own = Script::unroll_to_difference(trace, difference)?.acts.len().saturating_sub(1);
        let is_last = |entry: &Entry, _, checkpoints| {
            checkpoints > difference.checkpoint && entry.as_call().is_some_and(|call| call.id.is_submit())
        };
        let mut script = Script::unroll_until(trace, is_last)?;
        let last = script.acts.iter().rposition(Act::is_stored_checkpoint).unwrap_or(own);
        script.acts.truncate(last + 1);
        Ok((script, own))
    }

    /// The script up to and including a call. If that is a command, its recording is left unfinished.
    pub fn unroll_to_call(trace: &Trace, last: u64) -> Result<Script> {
        Script::unroll_until(trace, |entry, index, _| entry.as_call().is_some() && index == last)
    }

    /// Reads entries up to and including the first for which `is_last` holds. It is given the
    /// entry's index as a call, and how many checkpoints came before it.
    fn unroll_until(trace: &Trace, is_last: impl Fn(&Entry, u64, u64) -> bool) -> Result<Script> {
        let (mut script, mut tracker, mut checkpoints) = (Script::default(), Tracker::default(), 0);
        for entry in trace.entries() {
            let (entry, index) = (entry?, tracker.calls);
            let (last, outcome) = (is_last(&entry, index, checkpoints), tracker.apply(&entry)?);
            checkpoints += u64::from(matches!(entry, Entry::Check(_)));
            match entry {
                Entry::Call(call) if last && call.id.class() == Class::Command => {
                    let queue = tracker.any_queue(tracker.state.device_of(call.subject()));
                    let units = units(&tracker, &[call.subject()])?;
                    script.acts.push(Act::Commands(CommandList { queue, submit: None, units }));
                }
                Entry::Call(call) => script.add_call(&mut tracker, index, call, &outcome.batches)?,
                Entry::Check(snapshot) if snapshot.is_put_off() => {}
                Entry::Fact(fact) if is_about_the_run(&fact) => {}
                entry => script.acts.push(Act::Entry(index, entry)),
            }
            if last {
                break;
            }
        }
        Ok(script)
    }

    /// Adds a call that `tracker` has just applied, and the batches that it lets run.
    fn add_call(&mut self, tracker: &mut Tracker, index: u64, call: Call, batches: &[Batch]) -> Result<()> {
        self.last_id = call.outputs().map(|(_, id)| id.0).fold(self.last_id, u64::max);
        let changed = matches!(call.id.role(), Role::BindMemory | Role::Name).then(|| call.inputs());
        for id in call.outputs().map(|(_, id)| id).chain(changed.into_iter().flatten()) {
            self.note_resource(&tracker.state, id);
        }
        if call.id.is_host_command() {
            tracker.apply_effects(&call, &[])?;
        }
        if stays(&call) {
            self.acts.push(Act::Entry(index, Entry::Call(call)));
        }
        for batch in batches {
            batch.binds().into_iter().for_each(|binds| self.add_binds(&tracker.state, batch, binds));
            if batch.command_buffers.is_empty() {
                continue;
            }
            let units = units(tracker, &batch.command_buffers)?;
            self.acts.push(Act::Commands(CommandList {
                queue: batch.queue,
                submit: Some(batch.index),
                units,
            }));
            tracker.apply_effects(&batch.to_call(), std::slice::from_ref(batch))?;
        }
        Ok(())
    }

    fn add_binds(&mut self, state: &State, batch: &Batch, binds: &VkBindSparseInfo) {
        for buffer in binds.buffer_binds().map(|all| all.buffer()) {
            for (piece, own, _) in state.pieces_in(buffer, 0..u64::MAX) {
                if Rc::make_mut(&mut self.wholes).insert(piece, (buffer, own.start)).is_none() {
                    self.note_resource(state, piece);
                }
            }
        }
        let call = vkQueueBindSparse::default().with_queue(batch.queue).with_bind_info(vec![binds.clone()]);
        self.acts.push(Act::Entry(batch.index, Entry::Call(call.into())));
    }

    fn note_resource(&mut self, state: &State, id: Id) {
        if let Some(image) = state.images.get(&id) {
            Rc::make_mut(&mut self.images).insert(id, image.clone());
        } else if !state.buffers.contains_key(&id) {
            return;
        }
        Rc::make_mut(&mut self.labels).insert(id, state.label(id));
        let buffer = state.buffers.get(&id).and_then(|buffer| buffer.binding.zip(buffer.span()));
        let linear = state.images.get(&id).filter(|image| image.linear);
        let place = buffer.or(linear.and_then(|image| image.binding.zip(image.span())));
        self.places.extend(place.map(|(binding, span)| (id, (binding.memory, span))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{BUFFERS, fill, fills, trace_of};
    use vkrepro_api::CallId::{self, *};

    fn stays_after_success(id: CallId) -> bool {
        let mut call = Call::new(id);
        call.set_outputs(&[Id(1)]);
        stays(&call)
    }

    #[test]
    fn objects_and_what_changes_them_stay() {
        let calls = [vkCreateBuffer, vkDestroyBuffer, vkGetDeviceQueue, vkUpdateDescriptorSets, vkSetEvent];
        for id in calls.into_iter().chain([vkSetDebugUtilsObjectNameEXT, vkGetBufferOpaqueCaptureAddress]) {
            assert!(stays_after_success(id), "{}", id.name());
        }
    }

    #[test]
    fn recording_waiting_and_early_destruction_go() {
        let recording =
            [vkCreateCommandPool, vkFreeCommandBuffers, vkBeginCommandBuffer, vkCmdDraw, vkQueueSubmit];
        let others =
            [vkWaitForFences, vkQueuePresentKHR, vkMapMemory, vkDestroyPipelineLayout, vkDestroyDevice];
        for id in recording.into_iter().chain(others) {
            assert!(!stays_after_success(id), "{}", id.name());
        }
    }

    #[test]
    fn a_creation_that_made_nothing_stays_only_if_it_never_returned() {
        assert!(!stays(&Call::new(vkCreateImage)));
        assert!(stays(&Call { result: UNFINISHED, ..Call::new(vkCreateImage) }));
    }

    #[test]
    fn stopping_at_a_command_leaves_its_recording_unsubmitted() {
        let source = trace_of(vec![fill(BUFFERS[0], 1), fill(BUFFERS[0], 2), fill(BUFFERS[0], 3)]);
        let script = Script::unroll_to_call(&source.trace, fills(&source)[1].0).unwrap();
        let lists: Vec<_> = script.lists().map(|list| (list.submit, list.units.len())).collect();
        assert_eq!(lists, [(None, 2)]);
    }
}
