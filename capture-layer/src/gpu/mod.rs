//! The calls that let the GPU run, or show that it has: where host writes are recorded and
//! checkpoints are taken.
//!
//! Work is waited for only if nothing that the program has yet to do holds it back, and only for a
//! bounded time. Other work is settled by the call that unblocks it, or that sees it finish.

mod checkpoints;
mod host_writes;
mod pending;
mod resources;

pub use resources::keep_mappings;

use crate::intercept::Invocation;
use crate::loader::dispatch::Device;
use crate::memory::Mapped;
use crate::os::WriteWatch;
use crate::record::Recorder;
use crate::settings::{Check, Extent, Settings};
use parking_lot::MutexGuard;
use pending::Pending;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use vkrepro_api::{Call, CallId as C, F, Id};
use vkrepro_format::container::Lane;
use vkrepro_format::range::Unit;
use vkrepro_snapshot::Copier;
use vkrepro_tracking::Ending;
use vkrepro_tracking::contents::Footprint;
use vkrepro_tracking::state::Map;

type Locked<'a> = MutexGuard<'a, Recorder>;

pub struct Gpu {
    settings: &'static Settings,
    devices: Map<Work>,
    memories: Map<Mapped>,
    /// Mapped memory by device and handle, which works after the capture has ended too.
    memory_ids: FxHashMap<(u64, u64), Id>,
    watch: Option<Option<Arc<WriteWatch>>>,
    /// The queues and devices that a thread is using without our lock.
    pub busy: Vec<Id>,
    /// Images and swapchains that lack the usage to be read.
    unreadable: FxHashSet<Id>,
    /// The swapchain images that belong to the program now.
    acquired: FxHashSet<Id>,
}

/// What the layer has on one device.
struct Work {
    device: &'static Device,
    copier: Option<Copier>,
    pending: Pending,
    checkpoint_due: bool,
}

/// Whether the call needs the GPU lock, whatever it returns.
pub fn is_involved(id: C) -> bool {
    let ends_resource = matches!(
        id,
        C::vkDestroyImage
            | C::vkDestroyBuffer
            | C::vkFreeMemory
            | C::vkDestroyQueryPool
            | C::vkDestroySwapchainKHR
            | C::vkDestroyDevice
    );
    let makes_resource = matches!(
        id,
        C::vkAllocateMemory
            | C::vkCreateImage
            | C::vkCreateSwapchainKHR
            | C::vkAcquireNextImageKHR
            | C::vkAcquireNextImage2KHR
    );
    let unblocks = matches!(
        id,
        C::vkSignalSemaphore
            | C::vkSetEvent
            | C::vkImportSemaphoreFdKHR
            | C::vkGetSemaphoreFdKHR
            | C::vkDestroySemaphore
    );
    ends_resource
        || makes_resource
        || unblocks
        || id.is_host_command()
        || id == C::vkReleaseSwapchainImagesKHR
        || id.name().starts_with("vkQueue")
}

/// Records a call that is ordered on entry, makes it, and settles the work that it lets run.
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
    if call.id == C::vkQueuePresentKHR {
        gpu.before_present(&mut recorder, device, call);
    }
    gpu.take_in(&mut recorder, invocation, call, None);
    if call.id == C::vkQueuePresentKHR {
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
    gpu.settle(&mut recorder, device);
}

/// Records a call that has returned, and settles the work that the program may now rely on.
pub fn returned(
    gpu: &mut Gpu,
    mut recorder: Locked<'_>,
    invocation: &Invocation<'_>,
    call: &Call,
    unfinished: Option<Lane>,
) {
    if matches!(call.id, C::vkQueueWaitIdle | C::vkDeviceWaitIdle) {
        gpu.release(call.subject());
    }
    gpu.take_in(&mut recorder, invocation, call, unfinished);
    gpu.follow_resources(&mut recorder, invocation, call);
    if call.saw_completion() {
        let device = recorder.tracker.state.device_of(call.subject());
        gpu.settle(&mut recorder, device);
    }
}

impl Gpu {
    pub fn new(settings: &'static Settings) -> Gpu {
        Gpu {
            settings,
            devices: Map::default(),
            memories: Map::default(),
            memory_ids: FxHashMap::default(),
            watch: None,
            busy: Vec::new(),
            unreadable: FxHashSet::default(),
            acquired: FxHashSet::default(),
        }
    }

    pub fn add_device(&mut self, id: Id, device: &'static Device) {
        self.devices.insert(
            id,
            Work { device, copier: None, pending: Pending::new(device.ash.clone()), checkpoint_due: false },
        );
    }

    fn release(&mut self, id: Id) {
        self.busy.iter().position(|other| *other == id).map(|at| self.busy.swap_remove(at));
    }

    /// Whether our own work can go on a queue now, and finish.
    fn can_use(&self, recorder: &Recorder, queue: Id) -> bool {
        let state = &recorder.tracker.state;
        let device = state.device_of(queue);
        let stuck = self.devices.get(&device).is_none_or(|work| work.pending.is_stuck(queue));
        !stuck && !self.busy.contains(&queue) && !self.busy.contains(&device)
    }

    /// Whether contents are read at all: for checkpoints, or to start a range.
    fn reads_contents(&self) -> bool {
        self.settings.check != Check::None || self.settings.extent != Extent::Whole
    }

    fn take_in(
        &mut self,
        recorder: &mut Locked<'_>,
        invocation: &Invocation<'_>,
        call: &Call,
        unfinished: Option<Lane>,
    ) {
        let device = recorder.tracker.state.device_of(call.subject());
        let admitted = recorder.admit(call, &invocation.session.handles);
        let batches = &admitted.outcome.batches;
        // With no checkpoints and no host-visible memory, nothing depends on what commands do.
        let footprint = if self.reads_contents() || !self.memories.is_empty() {
            recorder.tracker.paint(call, batches)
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
        // The host wrote before the work that has just been painted, so the work's qualities stand.
        let painted = recorder.tracker.contents.qualities_of(&footprint.writes);
        self.record_host_writes(recorder, device, &footprint.reads);
        recorder.tracker.contents.set_qualities(painted);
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
                let footprint = recorder.tracker.demand(&presented, call.id(F::queue));
                self.prepare(recorder, device, footprint);
            }
            self.devices.get_mut(&device).into_iter().for_each(|work| work.checkpoint_due = true);
            self.settle(recorder, device);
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

    fn end_range_if_done(&mut self, recorder: &mut Locked<'_>, device: Id) {
        let settled = || {
            self.devices.get(&device).is_none_or(|work| {
                work.pending.is_empty()
                    || !work.checkpoint_due && recorder.tracker.state.schedule.blocked().next().is_none()
            })
        };
        if recorder.is_writing()
            && recorder.has_reached_end()
            && (matches!(recorder.extent, Extent::Range(Unit::Frames, _)) || settled())
        {
            recorder.finish(Ending::RangeDone);
        }
    }
}
