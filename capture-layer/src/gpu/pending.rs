//! Submissions that are not known to be over. A fence of ours follows each that matters, since the
//! program's own may be missing, or be reset at any time.

use crate::memory::{ByMemory, union};
use ash::vk::{self, Handle};
use rangemap::RangeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};
use vkrepro_api::Id;
use vkrepro_snapshot::Owned;
use vkrepro_tracking::state::Batch;

/// Work that takes longer may depend on the program in a way that we cannot see.
const PATIENCE: Duration = Duration::from_secs(2);
/// After that, only long enough for our fence to follow the program's. Work that is older than this
/// may be talking to the host through memory.
const GRACE: Duration = Duration::from_millis(50);

/// The mapped memory that some work can reach.
#[derive(Default)]
pub struct Reach {
    /// With the neighbours of what it writes.
    pub touched: ByMemory,
    pub written: ByMemory,
}

struct Submission {
    number: u64,
    queue: Id,
    fence: Option<Owned<vk::Fence>>,
    /// Whether any of it, and all of it, can run.
    started: bool,
    runnable: bool,
    overdue: bool,
    since: Instant,
    /// Of its batches that can run.
    reach: Vec<Reach>,
    /// Of all its batches, while some are blocked. One that waits for an event has begun to run.
    blocked: Reach,
}

pub struct Pending {
    device: Arc<ash::Device>,
    submissions: Vec<Submission>,
    spare: Vec<Owned<vk::Fence>>,
    /// Blocked work has been seen to write, so mapped memory is ahead of the trace.
    pub ran_early: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    No,
    /// For the work whose results in mapped memory are needed.
    ForResults,
    ForAll,
}

impl Submission {
    fn reaches(&self) -> impl Iterator<Item = &Reach> {
        self.reach.iter().chain([&self.blocked])
    }
}

impl Pending {
    pub fn new(device: Arc<ash::Device>) -> Pending {
        Pending { device, submissions: Vec::new(), spare: Vec::new(), ran_early: false }
    }

    pub fn is_empty(&self) -> bool {
        self.submissions.is_empty()
    }

    /// Number 0 is a new one that the program did not make.
    fn submission(&mut self, number: u64, queue: Id) -> &mut Submission {
        let known = self.submissions.iter().position(|one| one.number == number && number != 0);
        let at = known.unwrap_or_else(|| {
            self.submissions.push(Submission {
                number,
                queue,
                fence: None,
                started: false,
                runnable: false,
                overdue: false,
                since: Instant::now(),
                reach: Vec::new(),
                blocked: Reach::default(),
            });
            self.submissions.len() - 1
        });
        &mut self.submissions[at]
    }

    /// Batches have become runnable; together they reach `reach`.
    pub fn started(&mut self, batches: &[Batch], reach: Reach) {
        for batch in batches {
            let submission = self.submission(batch.submit, batch.queue);
            (submission.started, submission.runnable) = (true, batch.last);
            if batch.last {
                submission.blocked = Reach::default();
            }
        }
        self.ran_early &= self.submissions.iter().any(|one| !one.runnable);
        // Work on each queue ends in its own time, so each waits with all that the batches reach.
        let mut queues: Vec<Id> = Vec::new();
        for batch in batches.iter().rev().filter(|_| !reach.touched.is_empty()) {
            if !queues.contains(&batch.queue) {
                queues.push(batch.queue);
                let own = Reach { touched: reach.touched.clone(), written: reach.written.clone() };
                self.submission(batch.submit, batch.queue).reach.push(own);
            }
        }
    }

    pub fn blocked(&mut self, batch: &Batch, reach: Reach) {
        self.submission(batch.submit, batch.queue).blocked = reach;
    }

    /// Follows a submission that the driver has just taken, if it matters or `always`. The caller has
    /// the queue to itself. With no `handle`, the driver refused the work.
    pub fn follow(&mut self, number: u64, queue: Id, handle: Option<u64>, always: bool) {
        let own = self.submission(number, queue);
        let matters = always || !own.runnable || !own.reach.is_empty();
        match handle.filter(|_| matters).and_then(|handle| self.put_fence(handle)) {
            Some(fence) => self.submission(number, queue).fence = Some(fence),
            None => self.submissions.retain(|one| one.number != number),
        }
    }

    /// Follows all that the queue has been given so far.
    pub fn follow_queue(&mut self, queue: Id, handle: u64) {
        if let Some(fence) = self.put_fence(handle) {
            let marker = self.submission(0, queue);
            (marker.fence, marker.started, marker.runnable) = (Some(fence), true, true);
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
        let reaches = self
            .submissions
            .iter()
            .flat_map(|one| one.reach.iter().chain(self.ran_early.then_some(&one.blocked)));
        reaches
            .filter_map(|reach| reach.written.get(&memory))
            .flat_map(|ranges| ranges.iter().cloned())
            .collect()
    }

    /// What blocked work will reach.
    pub fn awaited(&self) -> ByMemory {
        union(self.submissions.iter().map(|one| &one.blocked.touched))
    }

    /// What unfinished work reaches; if `only_old`, just work that has been going for a while.
    pub fn outstanding(&self, only_old: bool) -> Reach {
        let chosen = self
            .submissions
            .iter()
            .filter(|one| one.fence.is_some() && (!only_old || one.since.elapsed() > GRACE));
        let reaches = || chosen.clone().flat_map(Submission::reaches);
        Reach {
            touched: union(reaches().map(|one| &one.touched)),
            written: union(reaches().map(|one| &one.written)),
        }
    }

    pub fn has_old_work(&self) -> bool {
        self.submissions.iter().any(|one| one.fence.is_some() && one.since.elapsed() > GRACE)
    }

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

    /// Takes out the runnable submissions that are over, and returns each one's queue and reach.
    /// `needed` says whether the results in a memory are.
    pub fn collect(&mut self, wait: Wait, needed: impl Fn(Id) -> bool) -> Vec<(Id, Reach)> {
        let (mut finished, mut patient) = (Vec::new(), true);
        for mut one in std::mem::take(&mut self.submissions) {
            let Some(fence) = one.fence.as_deref().copied().filter(|_| one.runnable) else {
                self.submissions.push(one);
                continue;
            };
            let has_results =
                || one.reach.iter().flat_map(|reach| reach.written.keys()).any(|memory| needed(*memory));
            let waits = wait == Wait::ForAll || wait == Wait::ForResults && has_results();
            let patience = match () {
                () if !waits => Duration::ZERO,
                () if one.overdue || !patient => GRACE,
                () => PATIENCE,
            };
            // SAFETY: the fence is ours, and is reset only once it is signalled.
            let outcome = unsafe {
                let waited = self.device.wait_for_fences(&[fence], true, patience.as_nanos() as u64);
                waited.and_then(|()| self.device.reset_fences(&[fence]))
            };
            if outcome == Err(vk::Result::TIMEOUT) {
                one.overdue |= waits;
                patient &= !waits;
                self.submissions.push(one);
            } else {
                finished.extend(one.reach.drain(..).map(|reach| (one.queue, reach)));
                self.spare.extend(one.fence.filter(|_| outcome.is_ok()));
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
