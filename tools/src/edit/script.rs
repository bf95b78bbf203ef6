//! A trace unrolled for editing: each batch is a plain list of the commands that it runs, and
//! command buffers, fences, semaphores and presentation are gone.

use super::commands::{Part, dead_state, part};
use anyhow::Result;
use rustc_hash::FxHashMap;
use std::ops::Range;
use vkrepro_api::{Call, CallId as C, Class, F, Id};
use vkrepro_format::container::Trace;
use vkrepro_format::execute::{FlatCommand, Region, Space, flatten};
use vkrepro_replay::portable::{Role, role};
use vkrepro_tracking::state::Map;
use vkrepro_tracking::{Entry, Fact, Subresource, Tracker};

#[derive(Clone)]
pub enum Act {
    /// With the index of the call, or of the next one.
    Entry(u64, Entry),
    Run(Run),
    /// A blank checkpoint of all that has been written since the last one.
    Checkpoint,
    /// The same for one resource.
    Due(Id),
    /// A blank checkpoint of one place, written or not.
    Inspect(Focus),
    /// What has been written so far needs no checkpoint.
    Settled,
}

#[derive(Clone)]
pub struct Focus {
    pub resource: Id,
    pub plane: Option<Subresource>,
    pub bytes: Option<Range<u64>>,
}

#[derive(Clone)]
pub struct Run {
    pub queue: Id,
    /// The index of the call that submitted it; `None` for a recording that was never finished.
    pub submit: Option<u64>,
    pub units: Vec<Unit>,
}

/// One command, or a whole render pass instance.
#[derive(Clone)]
pub struct Unit {
    pub commands: Vec<FlatCommand>,
    /// The layout that each plane which it touches had before it.
    pub layouts: Vec<(Id, Subresource, u32)>,
}

#[derive(Clone, Default)]
pub struct Script {
    pub acts: Vec<Act>,
    /// The memory and range of each buffer and linear image.
    pub places: Map<(Id, Range<u64>)>,
    pub last_id: u64,
}

impl Unit {
    pub fn single(command: FlatCommand) -> Unit {
        Unit { commands: vec![command], layouts: Vec::new() }
    }

    pub fn part(&self) -> Part {
        self.commands.first().map_or(Part::Label, |first| part(first.call.id))
    }

    pub fn regions(&self) -> impl Iterator<Item = &Region> {
        self.commands
            .iter()
            .flat_map(|command| command.reads.iter().chain(&command.writes).chain(&command.discards))
    }

    /// What must stay of it when it is taken away, since later commands may rely on that.
    pub fn leftovers(self) -> impl Iterator<Item = Unit> {
        self.commands.into_iter().filter(|command| part(command.call.id) == Part::State).map(Unit::single)
    }
}

impl Run {
    pub fn commands(&self) -> impl DoubleEndedIterator<Item = &FlatCommand> {
        self.units.iter().flat_map(|unit| &unit.commands)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&FlatCommand) -> bool) {
        self.units.iter_mut().for_each(|unit| unit.commands.retain(&mut keep));
        self.units.retain(|unit| !unit.commands.is_empty());
    }

    pub fn drop_dead_state(&mut self) {
        let mut dead = dead_state(self.commands().map(|command| &command.call), false).into_iter();
        self.retain(|_| dead.next() == Some(false));
    }
}

/// A command that the trace does not have.
pub fn added(call: Call) -> FlatCommand {
    FlatCommand {
        index: 0,
        call,
        in_pass: false,
        reads: vec![],
        writes: vec![],
        replaces: vec![],
        discards: vec![],
        transitions: vec![],
    }
}

/// Whether a call that is not a command belongs in a script.
fn stays(call: &Call) -> bool {
    let recording = ["CommandBuffer", "CommandPool"].iter().any(|part| call.id.name().contains(part));
    // Commands are recorded just before they run, so these must outlive the program's use for them.
    let needed_late = matches!(
        call.id,
        C::vkDestroyPipelineLayout
            | C::vkDestroyDescriptorUpdateTemplate
            | C::vkDestroyRenderPass
            | C::vkDestroyDevice
            | C::vkDestroyInstance
    );
    let describes = matches!(call.id, C::vkSetDebugUtilsObjectNameEXT | C::vkDebugMarkerSetObjectNameEXT)
        || call.id.name().contains("OpaqueCapture");
    let matters = role(call.id) != Role::Ignore
        || call.id.created().is_some()
        || call.id.destroyed().is_some()
        || describes;
    let made_nothing =
        call.id.created().is_some() && call.output().is_null() && call.result != vkrepro_tracking::UNFINISHED;
    matters
        && !recording
        && !needed_late
        && !made_nothing
        && !call.id.is_submit()
        && call.id.class() != Class::Command
}

fn units(tracker: &Tracker, command_buffers: &[Id]) -> Vec<Unit> {
    let resumes = |command: &FlatCommand| {
        command.call.id == C::vkCmdBeginRendering
            && command.call.info().any(F::flags, ash::vk::RenderingFlags::RESUMING.as_raw())
    };
    let (mut units, mut moved) = (Vec::<Unit>::new(), FxHashMap::default());
    for command in command_buffers
        .iter()
        .flat_map(|id| flatten(&tracker.state, *id))
        .filter(|command| part(command.call.id) != Part::Label)
    {
        if units.is_empty() || !command.in_pass && !resumes(&command) {
            units.push(Unit { commands: Vec::new(), layouts: Vec::new() });
        }
        let Some(unit) = units.last_mut() else { continue };
        let regions = command.reads.iter().chain(&command.writes).chain(&command.discards);
        let touched = regions.filter_map(|region| {
            if let Space::Plane(id, plane) = region.space { Some((id, plane, true)) } else { None }
        });
        for (id, plane, matters) in
            command.transitions.iter().map(|(id, plane, [old, _])| (*id, *plane, *old != 0)).chain(touched)
        {
            if !unit.layouts.iter().any(|known| (known.0, known.1) == (id, plane)) {
                let now = moved
                    .get(&(id, plane))
                    .copied()
                    .unwrap_or_else(|| tracker.contents.layout(&tracker.state, id, plane));
                unit.layouts.push((id, plane, if matters { now } else { 0 }));
            }
        }
        moved.extend(command.transitions.iter().map(|(id, plane, [_, new])| ((*id, *plane), *new)));
        unit.commands.push(command);
    }
    units
}

impl Script {
    /// Reads entries up to and including the first for which `is_last` holds. It is given the
    /// entry's index as a call, and how many checkpoints came before it.
    pub fn unroll(trace: &Trace, is_last: impl Fn(&Entry, u64, u64) -> bool) -> Result<Script> {
        let (mut script, mut tracker, mut checkpoints) = (Script::default(), Tracker::default(), 0);
        for entry in trace.entries() {
            let (entry, index) = (entry?, tracker.calls);
            let (last, outcome) = (is_last(&entry, index, checkpoints), tracker.apply(&entry)?);
            checkpoints += u64::from(matches!(entry, Entry::Check(_)));
            let Entry::Call(call) = &entry else {
                let dropped = matches!(
                    entry,
                    Entry::Fact(
                        Fact::End(_)
                            | Fact::Start { .. }
                            | Fact::Hidden(_)
                            | Fact::Signalled(_)
                            | Fact::Failed { .. }
                    )
                );
                script.acts.extend((!dropped).then_some(Act::Entry(index, entry)));
                if last { break } else { continue }
            };
            script.note_objects(&tracker, call);
            script.acts.extend(stays(call).then(|| Act::Entry(index, entry.clone())));
            if call.id.is_host_command() {
                tracker.paint(call, &[]);
            }
            for batch in outcome.batches.iter().filter(|batch| !batch.command_buffers.is_empty()) {
                script.acts.push(Act::Run(Run {
                    queue: batch.queue,
                    submit: Some(batch.index),
                    units: units(&tracker, &batch.command_buffers),
                }));
                tracker.paint(&batch.to_call(), std::slice::from_ref(batch));
            }
            if last && call.id.class() == Class::Command {
                let queue = tracker.any_queue(tracker.state.device_of(call.subject()));
                script.acts.push(Act::Run(Run {
                    queue,
                    submit: None,
                    units: units(&tracker, &[call.subject()]),
                }));
            }
            if last {
                break;
            }
        }
        Ok(script)
    }

    fn note_objects(&mut self, tracker: &Tracker, call: &Call) {
        self.last_id = call.outputs().map(|(_, id)| id.0).fold(self.last_id, u64::max);
        for id in call.inputs().into_iter().filter(|_| call.id.name().starts_with("vkBind")) {
            let buffer = tracker.state.buffers.get(&id).and_then(|buffer| buffer.binding.zip(buffer.span()));
            let linear = tracker
                .state
                .images
                .get(&id)
                .filter(|image| image.linear)
                .and_then(|image| image.binding.zip(image.span()));
            self.places.extend(buffer.or(linear).map(|(binding, span)| (id, (binding.memory, span))));
        }
    }

    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.acts.iter().filter_map(|act| if let Act::Run(run) = act { Some(run) } else { None })
    }

    pub fn runs_mut(&mut self) -> impl Iterator<Item = &mut Run> {
        self.acts.iter_mut().filter_map(|act| if let Act::Run(run) = act { Some(run) } else { None })
    }

    pub fn drop_stored_checkpoints(&mut self) {
        self.acts.retain(|act| !matches!(act, Act::Entry(_, Entry::Check(_))));
    }
}
