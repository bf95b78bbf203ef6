//! Submissions that are not known to be over. A fence of ours follows each that matters, since the
//! program's own may be missing, or be reset at any time.

use ash::vk::{self, Handle};
use rangemap::RangeSet;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;
use vkrepro_api::Id;
use vkrepro_snapshot::Owned;
use vkrepro_tracking::state::Batch;

/// Work that takes longer may depend on the program in a way that we cannot see.
const PATIENCE: Duration = Duration::from_secs(2);
/// After that, only long enough for our fence to follow the program's.
const GRACE: Duration = Duration::from_millis(50);

/// Ranges of each mapped memory.
#[derive(Default)]
pub struct Writes {
    pub written: BTreeMap<Id, RangeSet<u64>>,
    /// What was compared just before the work started.
    pub compared: BTreeMap<Id, RangeSet<u64>>,
}

pub struct Submission {
    pub number: u64,
    queue: Id,
    pub fence: Option<Owned<vk::Fence>>,
    /// Whether any of it, and all of it, can run.
    pub started: bool,
    pub runnable: bool,
    overdue: bool,
    pub writes: Vec<Writes>,
}

pub struct Pending {
    device: Arc<ash::Device>,
    pub submissions: Vec<Submission>,
    spare: Vec<Owned<vk::Fence>>,
}

impl Pending {
    pub fn new(device: Arc<ash::Device>) -> Pending {
        Pending { device, submissions: Vec::new(), spare: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.submissions.is_empty()
    }

    pub fn submission(&mut self, number: u64, queue: Id) -> &mut Submission {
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
    pub fn put_fence(&mut self, queue: u64) -> Option<Owned<vk::Fence>> {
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
    pub fn collect(&mut self, waits: bool) -> Vec<(Writes, bool)> {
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
