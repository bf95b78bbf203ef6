//! Passes the program's writes to mapped memory on to the GPU, and records those that work can read.

use super::devices::Gpu;
use crate::memory::{ByMemory, Mapped, clip};
use crate::record::Recorder;
use rangemap::RangeSet;
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_tracking::{Entry, Grade, HostWrite};

/// One entry holds at most this many bytes, and this many runs.
const ENTRY_BYTES: u64 = 16 << 20;
const ENTRY_RUNS: usize = 1 << 16;
/// A run of this size is stored straight from the shadow, and by itself, so that it is found again.
const LARGE_RUN: u64 = 16 << 10;
/// Replay relocates buffer addresses, so it needs each one whole even if only part of it changed.
const ADDRESS_BYTES: usize = 8;
/// A change this near to a shader's results suggests that the host is rewriting those too.
const NEARBY: u64 = 4096;

/// The bytes of `wanted` in which a host write of the value that was there already would matter,
/// because another device may have another value. No comparison can see such a write, so they are
/// recorded as if it had happened. Their checkpoint has been taken, so this hides no fault.
fn possibly_rewritten(
    recorder: &Recorder,
    id: Id,
    memory: &Mapped,
    wanted: &RangeSet<u64>,
    changes: &[Range<u64>],
) -> Vec<Range<u64>> {
    let near = |change: &Range<u64>| change.start.saturating_sub(NEARBY)..change.end + NEARBY;
    let near: RangeSet<u64> = changes.iter().map(near).collect();
    let inexact = wanted.iter().flat_map(|range| {
        recorder.tracker.contents.inexact(id, range.start..range.end.min(memory.mapping.size))
    });
    let chosen = |(range, grade): (Range<u64>, Grade)| match grade {
        Grade::Undefined => vec![range],
        _ if !memory.was_mapped() => vec![],
        Grade::Computed | Grade::Exact => clip(&near, &range),
        Grade::Cleared(_) | Grade::Drawn | Grade::Counted(_) => vec![range],
    };
    inexact.flat_map(chosen).collect()
}

/// The parts of ascending `runs` that lie in `wanted`, and the rest.
fn split(runs: Vec<Range<u64>>, wanted: &RangeSet<u64>) -> (Vec<Range<u64>>, Vec<Range<u64>>) {
    let (mut inside, mut outside) = (Vec::with_capacity(runs.len()), Vec::new());
    let mut known = 0..0;
    for run in runs {
        if !known.contains(&run.start) {
            known = wanted.get(&run.start).cloned().unwrap_or_default();
        }
        if known.contains(&run.start) && run.end <= known.end {
            inside.push(run);
        } else {
            inside.extend(clip(wanted, &run));
            outside.extend(wanted.gaps(&run));
        }
    }
    (inside, outside)
}

/// `runs` ascend, and do not overlap.
pub(super) fn record_runs(recorder: &mut Recorder, id: Id, memory: &Mapped, runs: Vec<Range<u64>>) {
    let pieces = runs.into_iter().flat_map(|run| {
        run.clone().step_by(ENTRY_BYTES as usize).map(move |start| start..run.end.min(start + ENTRY_BYTES))
    });
    let (large, small): (Vec<_>, Vec<_>) = pieces.partition(|run| run.end - run.start >= LARGE_RUN);
    for run in large {
        let data = recorder.store(memory.recorded(run.clone()));
        recorder.add(Entry::HostWrite(HostWrite::new(id, &[run], data)));
    }
    let (mut first, mut bytes) = (0, Vec::new());
    for (at, run) in small.iter().enumerate() {
        bytes.extend_from_slice(memory.recorded(run.clone()));
        if at + 1 == small.len() || at + 1 - first == ENTRY_RUNS || bytes.len() as u64 >= ENTRY_BYTES {
            recorder.add(Entry::HostWrite(HostWrite::new(
                id,
                &small[first..=at],
                std::mem::take(&mut bytes).into(),
            )));
            first = at + 1;
        }
    }
}

impl Gpu {
    fn in_flight(&self, recorder: &Recorder, memory: Id) -> RangeSet<u64> {
        let work = self.devices.get(&recorder.tracker.state.device_of(memory));
        work.map(|work| work.pending.in_flight(memory)).unwrap_or_default()
    }

    /// Gives the GPU the host's writes, and leaves recording them for later.
    pub(super) fn push_only(&mut self, recorder: &Recorder, wanted: &ByMemory) {
        for (id, ranges) in wanted {
            let Some(memory) = self.memories.get_mut(id).filter(|memory| !memory.is_direct()) else {
                continue;
            };
            // Work that can reach it may be running, so no byte is pushed that the host did not change.
            let changes = memory.push(ranges, &[memory.whole()].into_iter().collect(), 0);
            memory.postpone(changes.into_iter().filter(|_| recorder.is_writing()));
        }
    }

    /// Gives the GPU the host's writes, and records those in `wanted`. Within `rewritable`, what the
    /// host may have written without changing it is recorded too.
    pub(super) fn record_host_writes(
        &mut self,
        recorder: &mut Recorder,
        wanted: &ByMemory,
        rewritable: &ByMemory,
    ) {
        let margin = if recorder.tracker.state.has_addresses { ADDRESS_BYTES } else { 0 };
        for (id, ranges) in wanted {
            let in_flight = self.in_flight(recorder, *id);
            let Some(memory) =
                self.memories.get_mut(id).filter(|memory| recorder.is_writing() || !memory.is_direct())
            else {
                continue;
            };
            let changes = memory.push(ranges, &in_flight, margin);
            if !recorder.is_writing() {
                continue;
            }
            let (mut runs, elsewhere) = split(changes, ranges);
            memory.postpone(elsewhere);
            let mut more: Vec<_> = ranges.iter().flat_map(|range| memory.take_unrecorded(range)).collect();
            if let Some(rewritable) = rewritable.get(id) {
                let rewritten = possibly_rewritten(recorder, *id, memory, rewritable, &runs);
                more.extend(rewritten.iter().flat_map(|range| in_flight.gaps(range)));
            }
            if !more.is_empty() {
                runs = runs.into_iter().chain(more).collect::<RangeSet<u64>>().into_iter().collect();
            }
            record_runs(recorder, *id, memory, runs);
        }
    }
}
