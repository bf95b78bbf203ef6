//! What the layer does around each call that involves the GPU.

use super::budget::Occasion;
use super::devices::{Gpu, Locked};
use super::pending::Wait;
use super::track::Remainder;
use crate::invocation::Invocation;
use crate::memory::union;
use crate::record::Recorder;
use crate::settings::{Check, Extent};
use ash::vk;
use parking_lot::MutexGuard;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId as C, Id, Kind, MAX_PARAMS, Role};
use vkrepro_format::container::Lane;
use vkrepro_format::range::Unit;
use vkrepro_tracking::Ending;
use vkrepro_tracking::state::Batch;

/// Whether the call needs the GPU lock, whatever it returns.
pub fn is_involved(id: C) -> bool {
    use Kind::{Buffer, Device, DeviceMemory, Image, QueryPool, Semaphore, SwapchainKHR};
    let makes_resource = id.role() == Role::Create
        && matches!(id.created_kind(), Some(Buffer | DeviceMemory | Image | SwapchainKHR));
    let ends_resource = matches!(
        id.destroyed_kind(),
        Some(Buffer | Device | DeviceMemory | Image | QueryPool | Semaphore | SwapchainKHR)
    );
    let unblocks = matches!(id, C::vkSignalSemaphore | C::vkSetEvent)
        || id.role() == Role::Share && id.may_name(Semaphore);
    makes_resource
        || ends_resource
        || unblocks
        || id == C::vkCopyImageToMemory
        || matches!(id.role(), Role::HostCommand | Role::Acquire | Role::BindMemory)
        || id.subject_kind() == Some(Kind::Queue)
}

/// Whether a call that is ordered on entry can let work run or go on.
fn lets_work_run(id: C) -> bool {
    matches!(id.role(), Role::Submit | Role::Signal | Role::Share | Role::Present | Role::BindSparse)
}

/// Records a call that is ordered on entry, makes it, and retires the work that it lets run.
pub fn carry_out(
    gpu: &mut MutexGuard<'_, Gpu>,
    mut recorder: Locked<'_>,
    invocation: &mut Invocation<'_>,
    call: &Call,
) {
    let device = recorder.tracker.state.device_of(call.subject());
    if call.id.is_submit() && recorder.starts_with_next(Unit::Submits) {
        gpu.start_range(&mut recorder);
    }
    if lets_work_run(call.id) {
        gpu.before_work(&mut recorder, device, call);
    }
    gpu.follow_entry(&recorder, call);
    match call.id.role() {
        Role::Present => return present(gpu, recorder, invocation, call, device),
        Role::Destroy | Role::BindSparse => gpu.check_before_end(&mut recorder, device, call),
        _ => {}
    }
    let remainder = gpu.track_and_record(&mut recorder, call, None);
    gpu.drop_mappings(invocation);
    // No other call may come between this one and the restores that are still to be put before it.
    let result = match remainder.late {
        Some(_) => invocation.forward(),
        None => MutexGuard::unlocked(&mut recorder, || invocation.forward()),
    };
    if call.id.is_submit() {
        let batches = Batch::all_of(call);
        batches
            .iter()
            .flat_map(|batch| &batch.waits)
            .for_each(|(semaphore, _)| gpu.acquired.waited_for(*semaphore));
        gpu.devices.get_mut(&device).into_iter().for_each(|work| work.latest = batches.last().cloned());
        gpu.mark_submission(&recorder, device, call.subject(), result as i32 >= 0);
    }
    gpu.finish_call(&mut recorder, device, call, remainder);
    gpu.follow_exit(&mut recorder, device, call);
    if lets_work_run(call.id) || call.id.is_host_command() {
        gpu.retire_and_checkpoint(&mut recorder, device);
    }
}

fn present(
    gpu: &mut MutexGuard<'_, Gpu>,
    mut recorder: Locked<'_>,
    invocation: &mut Invocation<'_>,
    call: &Call,
    device: Id,
) {
    gpu.before_present(&mut recorder, device, call);
    let remainder = gpu.track_and_record(&mut recorder, call, None);
    gpu.finish_call(&mut recorder, device, call, remainder);
    if recorder.starts_with_next(Unit::Frames) {
        gpu.start_range(&mut recorder);
    }
    gpu.end_range_if_done(&mut recorder, device);
    drop(recorder);
    // Presenting may block until another thread acts.
    gpu.busy.push(call.subject());
    MutexGuard::unlocked(gpu, || invocation.forward());
    gpu.release(call.subject());
}

/// Records a call that has returned, and retires the work that the program may now rely on.
pub fn returned(
    gpu: &mut Gpu,
    recorder: &mut Locked<'_>,
    invocation: &Invocation<'_>,
    call: &Call,
    unfinished: Option<Lane>,
) {
    let device = recorder.tracker.state.device_of(call.subject());
    if matches!(call.id, C::vkQueueWaitIdle | C::vkDeviceWaitIdle) {
        gpu.release(call.subject());
    }
    if call.saw_completion() {
        gpu.ask_shared_timelines(recorder, device, &[]);
    }
    let remainder = gpu.track_and_record(recorder, call, unfinished);
    gpu.finish_call(recorder, device, call, remainder);
    gpu.follow_resources(recorder, invocation, call);
    if let Some(share) = call.find::<VkSemaphoreGetFdInfoKHR>().filter(|_| !call.failed()) {
        gpu.ask_timeline(recorder, device, share.semaphore());
    }
    if call.saw_completion() {
        // What the program has just waited for it may use and never present.
        let is_last =
            |work: &super::devices::Work| work.latest.as_ref().is_some_and(|latest| waits_for(call, latest));
        let automatic = gpu.settings.check == Check::Auto;
        gpu.devices
            .get_mut(&device)
            .filter(|work| is_last(work))
            .into_iter()
            .for_each(|work| work.checkpoint_due |= automatic);
        gpu.retire_and_checkpoint(recorder, device);
        // It may have seen the end of a part of some work that is still going.
        gpu.exchange_outstanding(recorder, device, false);
    }
}

/// Looks after work that no call has seen to for a while, since the program may be polling memory.
pub fn tend(gpu: &mut Gpu, recorder: &mut Locked<'_>) {
    let old = gpu.devices.iter().filter(|(_, work)| work.pending.has_old_work()).map(|(id, _)| *id);
    for device in old.collect::<Vec<_>>() {
        gpu.ask_shared_timelines(recorder, device, &[]);
        gpu.retire(recorder, device, Wait::No);
        gpu.check_mapped(recorder, device);
        gpu.exchange_outstanding(recorder, device, true);
    }
}

/// Whether a wait that has succeeded shows a batch to be over.
fn waits_for(wait: &Call, batch: &Batch) -> bool {
    let signals = |(id, value): (Id, u64)| batch.signals.iter().any(|(own, at)| *own == id && *at <= value);
    match wait.typed() {
        Args::vkDeviceWaitIdle(_) => true,
        Args::vkQueueWaitIdle(wait) => wait.queue() == batch.queue,
        Args::vkWaitForFences(wait) => wait.fences().any(|fence| fence == batch.fence),
        Args::vkGetFenceStatus(wait) => wait.fence() == batch.fence,
        Args::vkWaitSemaphores(wait) => {
            wait.wait_info().is_ok_and(|info| info.semaphores().zip(info.values()).any(signals))
        }
        Args::vkGetSemaphoreCounterValue(get) => {
            get.value().is_some_and(|value| signals((get.semaphore(), value)))
        }
        _ => false,
    }
}

fn dirty_on(recorder: &Recorder, device: Id) -> Vec<Id> {
    let all = recorder.tracker.contents.dirty().map(|(id, _)| id);
    all.filter(|id| recorder.tracker.state.device_of(*id) == device).collect()
}

impl Gpu {
    /// Blocked work on any device may be about to go on, and needs the host's writes first.
    fn before_work(&mut self, recorder: &mut Locked<'_>, device: Id, call: &Call) {
        let waits: Vec<(Id, u64)> = Batch::all_of(call).into_iter().flat_map(|batch| batch.waits).collect();
        self.ask_shared_timelines(recorder, device, &waits);
        let awaited: Vec<_> = self.devices.values().map(|work| work.pending.awaited()).collect();
        self.push_only(recorder, &union(&awaited));
    }

    /// Another device or process can signal a shared timeline, so only the driver knows whether a wait
    /// for it is met. Asks about these waits and those of blocked work.
    fn ask_shared_timelines(&mut self, recorder: &mut Locked<'_>, device: Id, waits: &[(Id, u64)]) {
        let state = &recorder.tracker.state;
        let all = state.schedule.blocked().map(|batch| &batch.waits[..]).chain([waits]);
        let mut asked: Vec<Id> = all
            .flat_map(|waits| state.schedule.uncertain(waits))
            .filter(|id| state.device_of(*id) == device)
            .collect();
        asked.sort_unstable();
        asked.dedup();
        asked.into_iter().for_each(|semaphore| _ = self.ask_timeline(recorder, device, semaphore));
    }

    /// Records the answer as if the program had asked, where it is news.
    fn ask_timeline(&mut self, recorder: &mut Locked<'_>, device: Id, id: Id) -> Option<()> {
        let semaphore =
            recorder.tracker.state.schedule.semaphores.get(&id).filter(|semaphore| semaphore.timeline)?;
        let (next, mut value, mut slots) = (self.devices.get(&device)?.device, 0u64, [0; MAX_PARAMS]);
        slots[..3].copy_from_slice(&[
            vk::Handle::as_raw(next.ash.handle()),
            recorder.handles.handle(id)?,
            &raw mut value as u64,
        ]);
        // SAFETY: the semaphore is a live timeline of the device, and `value` outlives the call.
        let result = unsafe {
            C::vkGetSemaphoreCounterValue.invoke(next.next.get(C::vkGetSemaphoreCounterValue)?, &slots)
        };
        if result == 0 && (value > semaphore.value || !semaphore.is_watched()) {
            let call = vkGetSemaphoreCounterValue::default()
                .with_device(device)
                .with_semaphore(id)
                .with_value(Some(value))
                .into();
            let remainder = self.track_and_record(recorder, &call, None);
            self.finish_call(recorder, device, &call, remainder);
        }
        Some(())
    }

    fn finish_call(&mut self, recorder: &mut Locked<'_>, device: Id, call: &Call, remainder: Remainder) {
        if let Some((late, admitted, held)) = remainder.late {
            self.retire_holding(recorder, device);
            self.restore_late(recorder, late);
            recorder.commit(call, admitted, held);
        }
        if !remainder.made.is_empty() {
            self.keep_sources(recorder, device, &remainder.made);
        } else if remainder.binds && self.reads_contents() && recorder.is_writing() {
            self.drain(recorder, device);
        }
        if !remainder.by_host.written.is_empty() {
            self.take_results(recorder, recorder.tracker.any_queue(device), &remainder.by_host);
        }
    }

    fn checks(&self, recorder: &Recorder) -> bool {
        recorder.is_writing() && self.settings.check != Check::None
    }

    /// Results in host-visible memory are checked as soon as they are there, since the host may
    /// overwrite them at any time.
    fn check_mapped(&mut self, recorder: &mut Locked<'_>, device: Id) {
        if self.checks(recorder) {
            let mut ids = dirty_on(recorder, device);
            ids.retain(|id| self.host_memory(&recorder.tracker.state, *id).is_some());
            if !ids.is_empty() {
                self.checkpoint(recorder, device, Occasion::Mapped, ids);
            }
        }
    }

    /// What a call is about to destroy or unbind is checked first.
    fn check_before_end(&mut self, recorder: &mut Locked<'_>, device: Id, call: &Call) {
        if !self.checks(recorder) {
            return;
        }
        let (state, contents) = (&recorder.tracker.state, &recorder.tracker.contents);
        let mut ids: Vec<Id> = call.destroyed_ids().flat_map(|id| state.resources_of(id)).collect();
        call.each(|binds: &VkBindSparseInfo| ids.extend(state.rebound_by(binds)));
        ids.retain(|id| contents.unchecked(*id).is_some());
        if !ids.is_empty() {
            self.checkpoint(recorder, device, Occasion::End, ids);
        }
    }

    fn before_present(&mut self, recorder: &mut Locked<'_>, device: Id, call: &Call) {
        let presented = recorder.tracker.state.presented(call);
        if self.checks(recorder) {
            // If work is blocked, the image may not have been drawn yet.
            if recorder.tracker.state.schedule.blocked().next().is_none() {
                recorder.require([call.subject()]);
                let footprint = recorder.tracker.demand(&presented, call.subject());
                let released = Vec::from_iter(recorder.tracker.contents.released());
                self.prepare(recorder, device, footprint, &released);
            }
            self.devices.get_mut(&device).into_iter().for_each(|work| work.checkpoint_due = true);
            self.retire_and_checkpoint(recorder, device);
            self.budget.frame_ended();
        }
        presented.into_iter().for_each(|image| recorder.tracker.contents.clean(image));
        if let Some(info) = call.find::<VkPresentInfoKHR>() {
            info.wait_semaphores().for_each(|semaphore| self.acquired.waited_for(semaphore));
            info.swapchains()
                .zip(info.image_indices())
                .for_each(|(swapchain, index)| self.acquired.release(swapchain, index));
        }
    }

    /// Earlier work must be over, so that what it wrote can be read.
    fn start_range(&mut self, recorder: &mut Locked<'_>) {
        let devices: Vec<Id> = self.devices.keys().copied().collect();
        devices.iter().for_each(|device| self.drain(recorder, *device));
        recorder.open();
        self.memories.values_mut().for_each(|memory| memory.restart());
        for device in devices {
            let state = &recorder.tracker.state;
            let blocked: Vec<Batch> = state
                .schedule
                .blocked()
                .filter(|batch| state.device_of(batch.queue) == device && batch.binds().is_none())
                .cloned()
                .collect();
            for submission in blocked.chunk_by(|one, other| one.submit == other.submit) {
                self.prepare_blocked(recorder, device, submission.to_vec());
            }
        }
        self.stash.clear();
    }

    /// Finishes the work that matters, takes a checkpoint if one is due, and ends a finished range.
    fn retire_and_checkpoint(&mut self, recorder: &mut Locked<'_>, device: Id) {
        let due = recorder.is_writing() && self.devices.get(&device).is_some_and(|work| work.checkpoint_due);
        self.retire(recorder, device, Wait::ForResults);
        if due {
            let ids = dirty_on(recorder, device);
            let complete = self.checkpoint(recorder, device, Occasion::Due, ids);
            self.devices.get_mut(&device).into_iter().for_each(|work| work.checkpoint_due = !complete);
        } else {
            self.check_mapped(recorder, device);
        }
        if self.settings.check == Check::None {
            recorder.tracker.contents.clean_all();
        }
        if matches!(recorder.extent, Extent::Range(Unit::Submits, _)) {
            self.end_range_if_done(recorder, device);
        }
    }

    fn end_range_if_done(&mut self, recorder: &mut Locked<'_>, device: Id) {
        let retired = || {
            self.devices.get(&device).is_none_or(|work| {
                work.pending.is_empty()
                    || !work.checkpoint_due && recorder.tracker.state.schedule.blocked().next().is_none()
            })
        };
        if recorder.is_writing()
            && recorder.has_reached_end()
            && (matches!(recorder.extent, Extent::Range(Unit::Frames, _)) || retired())
        {
            recorder.finish(Ending::RangeDone);
        }
    }
}
