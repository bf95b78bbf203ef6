//! What the layer does around each call that involves the GPU.

use super::devices::{Gpu, Locked};
use super::pending;
use crate::invocation::Invocation;
use crate::record::Recorder;
use crate::settings::{Check, Extent};
use parking_lot::MutexGuard;
use vkrepro_api::{Call, CallId as C, Id, Kind, Role};
use vkrepro_format::container::Lane;
use vkrepro_format::range::Unit;
use vkrepro_tracking::Ending;
use vkrepro_tracking::contents::Footprint;

/// Whether the call needs the GPU lock, whatever it returns.
pub fn is_involved(id: C) -> bool {
    use Kind::{Buffer, Device, DeviceMemory, Image, QueryPool, Semaphore, SwapchainKHR};
    let makes_resource =
        matches!(id.created_kind(), Some(DeviceMemory | Image | SwapchainKHR)) && id.role() == Role::Create;
    let ends_resource = matches!(
        id.destroyed_kind(),
        Some(Buffer | Device | DeviceMemory | Image | QueryPool | Semaphore | SwapchainKHR)
    );
    let unblocks = matches!(id, C::vkSignalSemaphore | C::vkSetEvent)
        || id.role() == Role::Share && id.may_name(Semaphore);
    makes_resource
        || ends_resource
        || unblocks
        || matches!(id.role(), Role::HostCommand | Role::Acquire)
        || id.subject_kind() == Some(Kind::Queue)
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
    if call.id.role() == Role::Present {
        gpu.before_present(&mut recorder, device, call);
    }
    gpu.track_and_record(&mut recorder, call, None);
    if call.id.role() == Role::Present {
        if recorder.starts_with_next(Unit::Frames) {
            gpu.start_range(&mut recorder);
        }
        gpu.end_range_if_done(&mut recorder, device);
        drop(recorder);
        // Presenting may block until another thread acts.
        gpu.busy.push(call.subject());
        MutexGuard::unlocked(gpu, || invocation.forward());
        return gpu.release(call.subject());
    }
    let result = MutexGuard::unlocked(&mut recorder, || invocation.forward());
    if call.id.is_submit() {
        gpu.mark_submission(&recorder, device, call.subject(), result as i32 >= 0);
    }
    gpu.retire_and_checkpoint(&mut recorder, device);
}

/// Records a call that has returned, and retires the work that the program may now rely on.
pub fn returned(
    gpu: &mut Gpu,
    recorder: &mut Locked<'_>,
    invocation: &Invocation<'_>,
    call: &Call,
    unfinished: Option<Lane>,
) {
    if matches!(call.id, C::vkQueueWaitIdle | C::vkDeviceWaitIdle) {
        gpu.release(call.subject());
    }
    gpu.track_and_record(recorder, call, unfinished);
    gpu.follow_resources(recorder, invocation, call);
    if call.saw_completion() {
        let device = recorder.tracker.state.device_of(call.subject());
        gpu.retire_and_checkpoint(recorder, device);
    }
}

impl Gpu {
    fn track_and_record(&mut self, recorder: &mut Locked<'_>, call: &Call, unfinished: Option<Lane>) {
        let device = recorder.tracker.state.device_of(call.subject());
        let admitted = recorder.admit(call);
        let batches = &admitted.outcome.batches;
        // With no checkpoints and no host-visible memory, nothing depends on what commands do.
        let footprint = if self.reads_contents() || !self.memories.is_empty() {
            let found = recorder.tracker.apply_effects(call, batches);
            recorder.followed(found)
        } else {
            Footprint::default()
        };
        if recorder.is_writing() {
            let writes = self.prepare(recorder, device, footprint);
            let due = !batches.is_empty() || call.id.is_host_command();
            let due = due && self.checks_submissions(recorder, device);
            if let Some(work) = self.devices.get_mut(&device) {
                work.checkpoint_due |= due;
                work.pending.started(batches, writes);
            }
        } else {
            recorder.tracker.contents.clean_all();
            self.devices
                .get_mut(&device)
                .into_iter()
                .for_each(|work| work.pending.started(batches, Default::default()));
        }
        self.forget(call, &admitted.outcome.ended, &recorder.tracker.state);
        recorder.commit(call, admitted, unfinished);
    }

    /// Records what work needs from before it, and returns what it may write to mapped memory.
    fn prepare(
        &mut self,
        recorder: &mut Locked<'_>,
        device: Id,
        mut footprint: Footprint,
    ) -> pending::Writes {
        recorder.require(footprint.resources.iter().copied());
        if self.reads_contents() {
            self.restore(recorder, device, &mut footprint);
        }
        footprint.writes.retain(|memory, _| self.memories.contains_key(memory));
        // The host wrote before the work whose effects have just been applied, so the work's qualities stand.
        let qualities = recorder.tracker.contents.qualities_of(&footprint.writes);
        self.record_host_writes(recorder, device, &footprint.reads);
        recorder.tracker.contents.set_qualities(qualities);
        pending::Writes { written: footprint.writes, compared: footprint.reads }
    }

    fn checks_submissions(&self, recorder: &Recorder, device: Id) -> bool {
        let presents =
            recorder.tracker.state.devices.get(&device).is_some_and(|device| device.swapchains > 0);
        let ends_range =
            matches!(recorder.extent, Extent::Range(Unit::Submits, _)) && recorder.has_reached_end();
        match self.settings.check {
            Check::None => false,
            Check::Submit => true,
            Check::Auto => !presents || ends_range,
            Check::Frame => ends_range,
        }
    }

    fn before_present(&mut self, recorder: &mut Locked<'_>, device: Id, call: &Call) {
        let presented = recorder.tracker.state.presented(call);
        if recorder.is_writing() && self.settings.check != Check::None {
            // If work is blocked, the image may not have been drawn yet.
            if recorder.tracker.state.schedule.blocked().next().is_none() {
                recorder.require([call.subject()]);
                let footprint = recorder.tracker.demand(&presented, call.subject());
                self.prepare(recorder, device, footprint);
            }
            self.devices.get_mut(&device).into_iter().for_each(|work| work.checkpoint_due = true);
            self.retire_and_checkpoint(recorder, device);
        }
        for image in presented {
            self.acquired.remove(&image);
            recorder.tracker.contents.clean(image);
        }
    }

    /// Earlier work must be over, or what it writes to mapped memory would look like host writes.
    fn start_range(&mut self, recorder: &mut Locked<'_>) {
        for device in self.devices.keys().copied().collect::<Vec<_>>() {
            self.drain(recorder, device);
        }
        recorder.open();
    }

    /// Finishes the work that matters, takes a checkpoint if one is due, and ends a finished range.
    fn retire_and_checkpoint(&mut self, recorder: &mut Locked<'_>, device: Id) {
        let due = recorder.is_writing() && self.devices.get(&device).is_some_and(|work| work.checkpoint_due);
        self.retire(recorder, device, due && recorder.tracker.contents.dirty().next().is_some());
        if due {
            self.checkpoint(recorder, device);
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
