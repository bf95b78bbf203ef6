//! Follows submissions to their end, and takes in what they wrote to mapped memory.

use super::devices::{Gpu, Locked};
use crate::record::Recorder;
use parking_lot::MutexGuard;
use vkrepro_api::{Id, Kind};

/// Changes this near to a write, made while the only thread was inside the layer, are the driver's.
const OVERRUN: u64 = 256;

impl Gpu {
    /// Follows the submission that the driver has just been given.
    pub(super) fn mark_submission(&mut self, recorder: &Recorder, device: Id, queue: Id, accepted: bool) {
        let (reads, number) =
            (self.reads_contents() && recorder.is_writing(), recorder.tracker.state.submits);
        let Some(work) = self.devices.get_mut(&device) else { return };
        let own = work.pending.submission(number, queue);
        let matters = accepted && (reads || !own.runnable || !own.writes.is_empty());
        match recorder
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
                recorder.handles.handle(queue).and_then(|handle| work.pending.put_fence(handle))
            {
                let marker = work.pending.submission(0, queue);
                (marker.fence, marker.started, marker.runnable) = (Some(fence), true, true);
            }
        }
        self.retire(recorder, device, true);
    }

    /// Takes in the results of work that is over. With `all`, it waits for all that can run.
    pub(super) fn retire(&mut self, recorder: &mut Locked<'_>, device: Id, all: bool) {
        let Some(work) = self.devices.get_mut(&device).filter(|work| !work.pending.is_empty()) else {
            return;
        };
        let writes_mappings =
            work.pending.submissions.iter().any(|one| one.runnable && !one.writes.is_empty());
        let finished = MutexGuard::unlocked(recorder, || work.pending.collect(all || writes_mappings));
        let alone = recorder.threads == 1;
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
}
