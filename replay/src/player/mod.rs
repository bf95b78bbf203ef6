//! Runs a trace's calls on a device. It rebuilds rather than imitates: memory, queues and
//! presentation are its own, and each batch runs to its end before the next call.

mod adapt;
mod addresses;
mod contents;
mod descriptors;
mod device;
mod linear;
mod memory;
mod objects;
mod progress;
mod push;
mod shadows;
mod submit;

pub use progress::{Position, Progress};

use crate::gpus::{Gpu, Gpus};
use crate::plan::Plan;
use crate::portable::{self, Role};
use crate::run::{Backend, Readings};
use crate::{Error, Result, usage};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use vkrepro_api::{Call, CallId as C, F, Id};
use vkrepro_format::codec::Arena;
use vkrepro_format::container::Trace;
use vkrepro_snapshot::Copier;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{DeviceInfo, HostWrite, Outcome, Snapshot, Tracker, UNFINISHED};

/// No more different notes than this are made.
const MOST_NOTES: usize = 100;

/// The fields are dropped in order, the device last.
pub struct Player<'a> {
    gpus: &'a Gpus,
    gpu: &'a Gpu,
    progress: &'a Progress,
    plan: Plan,
    objects: objects::Objects,
    arena: Arena,
    addresses: addresses::Addresses,
    pushes: push::Pushes,
    pools: descriptors::Pools,
    /// There when some descriptors need copies of their ranges. Command buffers are then recorded
    /// when they are submitted, so that the copies can go between their commands.
    shadows: Option<shadows::Shadows>,
    /// Command buffers whose present recording is left out.
    doomed: FxHashSet<Id>,
    has_events: bool,
    said: BTreeSet<String>,
    notes: Vec<String>,
    copier: Copier,
    memory: memory::Memory,
    device: device::Device,
}

impl<'a> Player<'a> {
    pub fn new(trace: &Trace, gpus: &'a Gpus, gpu: &'a Gpu, progress: &'a Progress) -> Result<Player<'a>> {
        let plan = Plan::new(trace, Some((gpus, gpu)))?;
        progress.enter(0, C::vkCreateDevice);
        let device = device::Device::new(gpus, gpu, &plan, trace.summary())?;
        // SAFETY: the copier is dropped before the device, and is given only this player's live objects.
        let copier = unsafe {
            Copier::new(device.ash.clone(), gpu.profile.info.memory_types.clone(), Box::new(drop))
        }?;
        let mut player = Player {
            gpus,
            gpu,
            progress,
            objects: objects::Objects::default(),
            arena: Arena::default(),
            addresses: addresses::Addresses::default(),
            pushes: push::Pushes::default(),
            pools: descriptors::Pools::default(),
            shadows: None,
            doomed: FxHashSet::default(),
            has_events: trace.summary().count(|id| id == C::vkCreateEvent) > 0,
            said: BTreeSet::new(),
            notes: plan.notes.iter().cloned().chain(device.note.clone()).collect(),
            copier,
            memory: memory::Memory::new(gpus, gpu, &device, &plan)?,
            device,
            plan,
        };
        player.objects.set_device(player.device.ash.handle());
        player.make_shadows()?;
        progress.leave();
        Ok(player)
    }

    fn note(&mut self, note: String) {
        if self.said.len() < MOST_NOTES && self.said.insert(note.clone()) {
            self.notes.push(note);
        }
    }

    fn skips(&mut self, state: &State, index: u64, call: &mut Call) -> bool {
        let reason =
            match self.plan.attachment_clears.get(&index).filter(|_| call.id == C::vkCmdClearAttachments) {
                Some(Ok(colors)) => {
                    usage::keep_valid_attachments(call, *colors);
                    return !call.flag(F::attachmentCount);
                }
                Some(Err(reason)) => Some(*reason),
                None if call.id == C::vkCmdClearAttachments => [F::pAttachments, F::pRects]
                    .iter()
                    .any(|array| call.get(*array).count().is_none())
                    .then_some("it has a null pointer"),
                None => usage::out_of_bounds(state, call, None),
            };
        reason
            .inspect(|reason| self.note(format!("call {index} ({}) was skipped: {reason}", call.id.name())))
            .is_some()
    }

    /// Makes a command fit the device, and gives `then` whatever commands stand for it.
    #[inline]
    fn prepare(
        &mut self,
        state: &State,
        index: u64,
        call: &mut Call,
        then: &mut impl FnMut(&mut Self, &Call) -> Result<()>,
    ) -> Result<()> {
        if portable::role(call.id) == Role::Ignore || call.id.is_clear() && self.skips(state, index, call) {
            return Ok(());
        }
        let second = portable::normalize(call);
        self.adapt(state, call)?;
        if call.id == C::vkCmdPushDescriptorSet && self.plan.emulates_push {
            *call = self.push_as_set(call)?;
        }
        then(self, call)?;
        second.map_or(Ok(()), |mut second| self.prepare(state, index, &mut second, then))
    }

    fn other_call(&mut self, tracker: &Tracker, index: u64, call: &Call) -> Result<()> {
        let state = &tracker.state;
        let role = portable::role(call.id);
        let unfinished = call.result == UNFINISHED;
        if role == Role::Ignore
            || call.id.is_submit()
            || call.id.created().is_some()
                && call.output().is_null()
                && !(unfinished && role == Role::Forward)
        {
            return Ok(());
        }
        let mut call = call.clone();
        portable::normalize(&mut call);
        if !self.keeps(&mut call) {
            return Ok(());
        }
        match call.id {
            C::vkGetDeviceQueue | C::vkGetDeviceQueue2 => self.device.add_queue(&call),
            C::vkAllocateMemory => self.allocate(&call)?,
            C::vkBindBufferMemory | C::vkBindImageMemory => self.bind(state, &call)?,
            C::vkBindBufferMemory2 | C::vkBindImageMemory2 => {
                call.structs(F::pBindInfos).try_for_each(|bind| self.bind(state, bind))?
            }
            C::vkGetSwapchainImagesKHR => self.make_swapchain_images(state, &call)?,
            C::vkGetBufferDeviceAddress if !unfinished => self.learn_address(state, &call)?,
            C::vkBeginCommandBuffer | C::vkEndCommandBuffer | C::vkResetCommandBuffer => {
                self.begin_or_end(state, index, call)?
            }
            _ if call.id.is_host_command() => self.host_command(state, &call)?,
            _ if role == Role::Forward => self.forward(state, call)?,
            _ => {}
        }
        Ok(())
    }

    /// Takes out whatever names an object that this device cannot make. Returns whether a call is left.
    fn keeps(&self, call: &mut Call) -> bool {
        let unusable = &self.plan.unusable;
        if unusable.is_empty() {
            return true;
        }
        let usable = |part: &vkrepro_api::Struct| !part.inputs().iter().any(|id| unusable.contains(id));
        [F::pDescriptorWrites, F::pDescriptorCopies, F::pBindInfos]
            .into_iter()
            .for_each(|array| call.retain_structs(array, usable));
        if call.id == C::vkFreeDescriptorSets {
            call.retain(F::pDescriptorSets, |set| !unusable.contains(&Id(set.num())));
        }
        usable(call) && !call.outputs().any(|(_, id)| unusable.contains(&id))
    }

    fn begin_or_end(&mut self, state: &State, index: u64, call: Call) -> Result<()> {
        let id = call.subject();
        if call.id != C::vkEndCommandBuffer {
            self.doomed.remove(&id);
            self.doomed.extend(self.plan.doomed.contains(&index).then_some(id));
            self.drop_pushed_sets(id);
        }
        if self.shadows.is_some() || self.doomed.contains(&id) { Ok(()) } else { self.forward(state, call) }
    }

    fn forward(&mut self, state: &State, mut call: Call) -> Result<()> {
        self.adapt(state, &mut call)?;
        match call.id {
            C::vkAllocateDescriptorSets => self.allocate_sets(state, &call),
            C::vkFreeDescriptorSets => self.free_sets(call),
            _ => {
                self.follow_descriptors(state, &call);
                self.create(&call)
            }
        }
    }

    /// Runs `work` with the watchdog told which call it is for, and names that call in an error.
    #[inline]
    fn at<T>(&mut self, index: u64, id: C, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.progress.enter(index, id);
        match work(self) {
            Err(Error::Trace(vkrepro_api::Error::Invalid(what))) => {
                Err(Error::invalid(format!("call {index} ({}): {what}", id.name())))
            }
            Err(other) => Err(other),
            done => {
                self.progress.leave();
                done
            }
        }
    }

    /// The same for work that replay adds between two calls.
    fn between<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let last = self.progress.position();
        self.at(last.index, last.call, work)
    }
}

impl Backend for Player<'_> {
    fn device(&self) -> Option<&DeviceInfo> {
        Some(&self.gpu.profile.info)
    }

    fn follows_commands(&self) -> bool {
        self.has_events || self.shadows.is_some()
    }

    fn command(&mut self, state: &State, index: u64, call: &mut Call) -> Result<()> {
        if self.shadows.is_some() || !self.doomed.is_empty() && self.doomed.contains(&call.subject()) {
            return Ok(());
        }
        if portable::is_plain(call.id)
            && !self.moves_buffers()
            && portable::role(call.id) == Role::Forward
            && !(call.id.is_clear() && usage::out_of_bounds(state, call, None).is_some())
        {
            return self.at(index, call.id, |this| this.invoke(call).map(drop));
        }
        self.at(index, call.id, |this| {
            this.prepare(state, index, call, &mut |this, call| this.invoke(call).map(drop))
        })
    }

    fn call(&mut self, tracker: &Tracker, index: u64, call: &Call, outcome: &Outcome) -> Result<()> {
        self.progress.set_frame(tracker.state.frames + 1);
        self.at(index, call.id, |this| {
            this.other_call(tracker, index, call)?;
            outcome.ended.iter().for_each(|(kind, id)| this.destroy(*kind, *id));
            Ok(())
        })?;
        for batch in &outcome.batches {
            let submit = if call.id.is_submit() { call.id } else { C::vkQueueSubmit };
            self.at(batch.index, submit, |this| this.run_batch(&tracker.state, batch))?;
        }
        Ok(())
    }

    fn host_write(&mut self, state: &State, write: &HostWrite, bytes: &mut [u8]) -> Result<()> {
        self.between(|this| this.write_memory(state, write, bytes))
    }

    fn restore(&mut self, tracker: &Tracker, snapshot: &Snapshot, parts: Vec<Vec<u8>>) -> Result<()> {
        // Contents are put in place for the work that comes next, by a submission of our own.
        self.at(tracker.calls, C::vkQueueSubmit, |this| this.put_contents(tracker, snapshot, parts))
    }

    fn read(&mut self, tracker: &Tracker, snapshot: &Snapshot, expected: &[Vec<u8>]) -> Result<Readings> {
        self.between(|this| this.get_contents(tracker, snapshot, expected))
    }

    fn finish(&mut self, state: &State) -> Result<()> {
        if let Some(batch) = state.schedule.blocked().next() {
            self.note(format!(
                "submission {} was never unblocked in the trace, so it did not run",
                batch.submit
            ));
        }
        self.between(|this| {
            this.destroy_all();
            Ok(())
        })
    }

    fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }
}

impl Drop for Player<'_> {
    fn drop(&mut self) {
        self.destroy_all();
    }
}
