//! Follows submissions to their end, and takes in what they wrote to mapped memory.

use super::devices::{Gpu, Locked};
use super::pending::{Reach, Wait};
use crate::memory::{ByMemory, clip};
use crate::record::Recorder;
use parking_lot::MutexGuard;
use rangemap::RangeSet;
use vkrepro_api::Id;

/// Drivers get neighbouring bytes wrong too. This much around a write is pulled with it, which is all
/// that its checkpoint holds.
const NEIGHBOURS: u64 = 128 << 10;
/// In a mapping that the program has directly, changes this near to a write are taken for the
/// driver's if no other thread can have made them.
const OVERRUN: u64 = 256;

impl Gpu {
    /// Follows the submission that the driver has just been given.
    pub(super) fn mark_submission(&mut self, recorder: &Recorder, device: Id, queue: Id, accepted: bool) {
        let always = self.reads_contents() && recorder.is_writing();
        if let Some(work) = self.devices.get_mut(&device) {
            let handle = recorder.handles.handle(queue).filter(|_| accepted);
            work.pending.follow(recorder.tracker.state.submits, queue, handle, always);
        }
    }

    /// Waits for all runnable work, also any that was submitted with no fence of ours.
    pub(super) fn drain(&mut self, recorder: &mut Locked<'_>, device: Id) {
        let queues = recorder.tracker.state.queues_of(device).filter(|queue| self.can_use(recorder, *queue));
        for queue in queues.collect::<Vec<_>>() {
            if let Some((work, handle)) = self.devices.get_mut(&device).zip(recorder.handles.handle(queue)) {
                work.pending.follow_queue(queue, handle);
            }
        }
        self.retire(recorder, device, Wait::ForAll);
    }

    /// Takes in the results of work that is over.
    pub(super) fn retire(&mut self, recorder: &mut Locked<'_>, device: Id, wait: Wait) {
        let Some(work) = self.devices.get_mut(&device).filter(|work| !work.pending.is_empty()) else {
            return;
        };
        let (memories, writing, reads) =
            (&self.memories, recorder.is_writing(), self.settings.reads_contents());
        let needed = |id: Id| memories.get(&id).is_some_and(|memory| memory.needs_results(writing, reads));
        let finished = match wait {
            Wait::No => work.pending.collect(wait, needed),
            Wait::ForResults | Wait::ForAll => {
                MutexGuard::unlocked(recorder, || work.pending.collect(wait, needed))
            }
        };
        finished.into_iter().for_each(|(queue, reach)| self.take_results(recorder, queue, &reach));
    }

    /// `retire` for all work, while no other thread can record.
    pub(super) fn retire_holding(&mut self, recorder: &Recorder, device: Id) {
        let finished = self.devices.get_mut(&device).map(|work| work.pending.collect(Wait::ForAll, |_| true));
        finished.into_iter().flatten().for_each(|(queue, reach)| self.take_results(recorder, queue, &reach));
    }

    /// Pulls what finished work may have written, or leaves it for when someone can see it.
    pub(super) fn take_results(&mut self, recorder: &Recorder, queue: Id, reach: &Reach) {
        let mut pulled = ByMemory::new();
        for (id, written) in &reach.written {
            let (Some(memory), Some(touched)) = (self.memories.get_mut(id), reach.touched.get(id)) else {
                continue;
            };
            let margin = match memory.is_direct() {
                false => NEIGHBOURS,
                true if recorder.threads == 1 && !memory.is_shared() && memory.mapping.is_coherent() => {
                    OVERRUN
                }
                true => 0,
            };
            let around = written
                .iter()
                .flat_map(|range| clip(touched, &(range.start.saturating_sub(margin)..range.end + margin)));
            let around: RangeSet<u64> = around.collect();
            if recorder.is_writing() {
                written.iter().for_each(|range| memory.wrote(range.clone()));
            }
            if memory.needs_results(recorder.is_writing(), self.settings.reads_contents()) {
                pulled.insert(*id, around);
            } else if !memory.is_direct() {
                around.into_iter().for_each(|range| memory.fall_behind(range));
            }
        }
        self.pull(recorder, queue, &pulled);
    }

    /// Lets the host and unfinished work see each other's writes. If `only_old`, that is just work
    /// that has been going for a while.
    pub(super) fn exchange_outstanding(&mut self, recorder: &Recorder, device: Id, only_old: bool) {
        let has_mirrors = self.memories.values().any(|memory| memory.is_mirrored());
        let Some(work) = self.devices.get(&device).filter(|work| has_mirrors && !work.pending.is_empty())
        else {
            return;
        };
        let (reach, blocked) = (work.pending.outstanding(only_old), !work.pending.awaited().is_empty());
        self.push_only(recorder, &reach.touched);
        if self.pull_unfinished(&reach.written) && blocked {
            self.devices.get_mut(&device).into_iter().for_each(|work| work.pending.ran_early = true);
        }
    }
}
