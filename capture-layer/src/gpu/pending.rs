//! Submissions that are not known to be over. A fence of ours follows each that matters, since the
//! program's own may be missing, or be reset at any time.

use super::{Gpu, Locked};
use crate::record::Recorder;
use crate::settings::{Check, Extent};
use ash::vk::{self, Handle};
use parking_lot::MutexGuard;
use rangemap::RangeSet;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;
use vkrepro_api::{Id, Kind};
use vkrepro_format::range::Unit;
use vkrepro_snapshot::Owned;
use vkrepro_tracking::state::Batch;

/// Work that takes longer may depend on the program in a way that we cannot see.
const PATIENCE: Duration = Duration::from_secs(2);
/// After that, only long enough for our fence to follow the program's.
const GRACE: Duration = Duration::from_millis(50);
/// Changes this near to a write, made while the only thread was inside the layer, are the driver's.
const OVERRUN: u64 = 256;

/// Ranges of each mapped memory.
#[derive(Default)]
pub struct Writes {
    pub written: BTreeMap<Id, RangeSet<u64>>,
    /// What was compared just before the work started.
    pub compared: BTreeMap<Id, RangeSet<u64>>,
}

struct Submission {
    number: u64,
    queue: Id,
    fence: Option<Owned<vk::Fence>>,
    /// Whether any of it, and all of it, can run.
    started: bool,
    runnable: bool,
    overdue: bool,
    writes: Vec<Writes>,
}

pub struct Pending {
    device: Arc<ash::Device>,
    submissions: Vec<Submission>,
    spare: Vec<Owned<vk::Fence>>,
}

impl Pending {
    pub fn new(device: Arc<ash::Device>) -> Pending {
        Pending { device, submissions: Vec::new(), spare: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.submissions.is_empty()
    }

    fn submission(&mut self, number: u64, queue: Id) -> &mut Submission {
        let at = self.submissions.iter().position(|one| one.number == number && number != 0).unwrap_or_else(
            || {
                self.submissions.push(Submission {
                    number,
                    queue,
                    fence: None,
                    started: false,
                    runnable: false,
                    overdue: false,
                    writes: Vec::new(),
                });
                self.submissions.len() - 1
            },
        );
        &mut self.submissions[at]
    }

    /// Batches have become runnable; together they make `writes`.
    pub fn started(&mut self, batches: &[Batch], writes: Writes) {
        for batch in batches {
            let submission = self.submission(batch.submit, batch.queue);
            (submission.started, submission.runnable) = (true, batch.last);
        }
        if let Some(last) = batches.last().filter(|_| !writes.written.is_empty()) {
            self.submission(last.submit, last.queue).writes.push(writes);
        }
    }

    /// Whether the driver has work on the queue that will not end by itself, or has not in time.
    pub fn is_stuck(&self, queue: Id) -> bool {
        self.submissions
            .iter()
            .any(|one| one.queue == queue && one.fence.is_some() && (!one.runnable || one.overdue))
    }

    /// Whether no work that has started is still going.
    pub fn is_quiet(&self) -> bool {
        !self.submissions.iter().any(|one| one.started)
    }

    /// What the GPU may be writing to a memory now.
    pub fn in_flight(&self, memory: Id) -> RangeSet<u64> {
        let writes = self.submissions.iter().flat_map(|one| &one.writes);
        writes
            .filter_map(|writes| writes.written.get(&memory))
            .flat_map(|ranges| ranges.iter().cloned())
            .collect()
    }

    /// The caller has the queue to itself.
    fn put_fence(&mut self, queue: u64) -> Option<Owned<vk::Fence>> {
        // SAFETY: the queue is the device's, and the fence is idle and is kept until it has been signalled.
        unsafe {
            let create = || {
                Owned::new(&self.device, self.device.create_fence(&vk::FenceCreateInfo::default(), None)).ok()
            };
            let fence = self.spare.pop().or_else(create)?;
            self.device.queue_submit(vk::Queue::from_raw(queue), &[], *fence).ok().map(|()| fence)
        }
    }

    /// Takes out the runnable submissions that are over, with or without waiting for them.
    fn collect(&mut self, waits: bool) -> Vec<(Writes, bool)> {
        let mut finished = Vec::new();
        let mut patient = true;
        // Writes are kept with the last of the submissions that started together, so order matters.
        for mut one in std::mem::take(&mut self.submissions) {
            let Some(fence) = one.fence.as_deref().copied().filter(|_| one.runnable) else {
                self.submissions.push(one);
                continue;
            };
            let patience = if !waits {
                Duration::ZERO
            } else if one.overdue || !patient {
                GRACE
            } else {
                PATIENCE
            };
            // SAFETY: the fence is ours, and is reset only once it is signalled.
            match unsafe {
                self.device
                    .wait_for_fences(&[fence], true, patience.as_nanos() as u64)
                    .and_then(|()| self.device.reset_fences(&[fence]))
            } {
                Err(vk::Result::TIMEOUT) => {
                    one.overdue |= waits;
                    patient &= !waits;
                    self.submissions.push(one);
                }
                outcome => {
                    finished.extend(one.writes.drain(..).map(|writes| (writes, !one.overdue)));
                    self.spare.extend(one.fence.filter(|_| outcome.is_ok()));
                }
            }
        }
        finished
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        // The program has waited for its own work, but our fences come after it.
        for fence in self.submissions.iter().filter_map(|one| one.fence.as_ref()) {
            // SAFETY: the fence is ours, and the device is still alive.
            unsafe { self.device.wait_for_fences(&[**fence], true, PATIENCE.as_nanos() as u64) }.ok();
        }
    }
}

impl Gpu {
    /// Follows the submission that the driver has just been given.
    pub(super) fn mark_submission(&mut self, recorder: &Recorder, device: Id, queue: Id, accepted: bool) {
        let (reads, number) =
            (self.reads_contents() && recorder.is_writing(), recorder.tracker.state.submits);
        let Some(work) = self.devices.get_mut(&device) else { return };
        let own = work.pending.submission(number, queue);
        let matters = accepted && (reads || !own.runnable || !own.writes.is_empty());
        match work
            .device
            .session
            .handles
            .handle(queue)
            .filter(|_| matters)
            .and_then(|handle| work.pending.put_fence(handle))
        {
            Some(fence) => work.pending.submission(number, queue).fence = Some(fence),
            None => work.pending.submissions.retain(|one| one.number != number),
        }
    }

    /// Waits for all runnable work, also any that was submitted with no fence of ours.
    pub(super) fn drain(&mut self, recorder: &mut Locked<'_>, device: Id) {
        let state = &recorder.tracker.state;
        let queues = state
            .families
            .keys()
            .copied()
            .filter(|id| state.is(*id, Kind::Queue) && state.device_of(*id) == device);
        for queue in queues.filter(|queue| self.can_use(recorder, *queue)).collect::<Vec<_>>() {
            let Some(work) = self.devices.get_mut(&device) else { return };
            if let Some(fence) =
                work.device.session.handles.handle(queue).and_then(|handle| work.pending.put_fence(handle))
            {
                let marker = work.pending.submission(0, queue);
                (marker.fence, marker.started, marker.runnable) = (Some(fence), true, true);
            }
        }
        self.finish_work(recorder, device, true);
    }

    /// Takes in the results of work that is over. With `all`, it waits for all that can run.
    pub(super) fn finish_work(&mut self, recorder: &mut Locked<'_>, device: Id, all: bool) {
        let Some(work) = self.devices.get_mut(&device).filter(|work| !work.pending.is_empty()) else {
            return;
        };
        let writes_mappings =
            work.pending.submissions.iter().any(|one| one.runnable && !one.writes.is_empty());
        let finished = MutexGuard::unlocked(recorder, || work.pending.collect(all || writes_mappings));
        let alone = work.device.session.threads.load(Ordering::Relaxed) == 1;
        for (writes, in_time) in finished {
            for (id, ranges) in writes.written {
                let Some(memory) = self.memories.get_mut(&id) else { continue };
                let compared = writes
                    .compared
                    .get(&id)
                    .filter(|_| alone && in_time && !memory.shared && memory.atom.is_none());
                for range in ranges {
                    let around = compared.and_then(|compared| compared.get(&range.start)).unwrap_or(&range);
                    let wide = range.start.saturating_sub(OVERRUN).max(around.start)
                        ..(range.end + OVERRUN).min(around.end.max(range.end));
                    memory.invalidate(&work.device.ash, &wide);
                    memory.absorb(wide);
                }
            }
        }
    }

    /// Finishes the work that matters, takes a checkpoint if one is due, and ends a finished range.
    pub(super) fn settle(&mut self, recorder: &mut Locked<'_>, device: Id) {
        let due = recorder.is_writing() && self.devices.get(&device).is_some_and(|work| work.checkpoint_due);
        self.finish_work(recorder, device, due && recorder.tracker.contents.dirty().next().is_some());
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
}
