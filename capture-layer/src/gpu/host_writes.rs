//! Records what the program has written to the mapped memory that some work can read.

use super::devices::Gpu;
use crate::record::Recorder;
use rangemap::RangeSet;
use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_tracking::{Entry, HostWrite};

/// One entry holds at most this many bytes, and this many runs.
const ENTRY_BYTES: u64 = 16 << 20;
const ENTRY_RUNS: usize = 1 << 16;
/// A run of this size is stored straight from the shadow, and by itself, so that it is found again.
const LARGE_RUN: u64 = 16 << 10;
/// Replay relocates buffer addresses, so it needs each one whole even if only part of it changed.
const ADDRESS_BYTES: usize = 8;

impl Gpu {
    pub(super) fn record_host_writes(
        &mut self,
        recorder: &mut Recorder,
        device: Id,
        reads: &BTreeMap<Id, RangeSet<u64>>,
    ) {
        let Some(work) = self.devices.get(&device) else { return };
        let margin = if recorder.tracker.state.has_addresses { ADDRESS_BYTES } else { 0 };
        for (id, ranges) in reads {
            let Some(memory) = self.memories.get_mut(id) else { continue };
            let in_flight = work.pending.in_flight(*id);
            let changes: Vec<Range<u64>> = ranges
                .iter()
                .flat_map(|range| memory.take_changes(range.clone(), &in_flight, margin))
                .collect();
            let pieces = changes.into_iter().flat_map(|run| {
                run.clone()
                    .step_by(ENTRY_BYTES as usize)
                    .map(move |start| start..run.end.min(start + ENTRY_BYTES))
            });
            let (large, small): (Vec<_>, Vec<_>) = pieces.partition(|run| run.end - run.start >= LARGE_RUN);
            for run in large {
                let data = recorder.store(memory.recorded(run.clone()));
                recorder.add(Entry::HostWrite(HostWrite::new(*id, &[run], data)));
            }
            let (mut first, mut bytes) = (0, Vec::new());
            for (at, run) in small.iter().enumerate() {
                bytes.extend_from_slice(memory.recorded(run.clone()));
                if at + 1 == small.len() || at + 1 - first == ENTRY_RUNS || bytes.len() as u64 >= ENTRY_BYTES
                {
                    recorder.add(Entry::HostWrite(HostWrite::new(
                        *id,
                        &small[first..=at],
                        std::mem::take(&mut bytes).into(),
                    )));
                    first = at + 1;
                }
            }
        }
    }
}
