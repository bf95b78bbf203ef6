//! Holds the contents in a trace against the objects that they are for, before anything trusts them.

use vkrepro_api::{Result, invalid, limits, work};
use vkrepro_format::container::Trace;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::{HostWrite, Part, Snapshot, Tracker};

/// Each part's bytes, once it is known to fit its resource.
pub fn load_parts(trace: &Trace, tracker: &Tracker, snapshot: &Snapshot) -> Result<Vec<Vec<u8>>> {
    load(trace, tracker, snapshot, |part| part.data.len == part.size())
}

/// The same for a checkpoint, and then each part's sketch. A part has only one of the two.
pub fn load_checkpoint(trace: &Trace, tracker: &Tracker, snapshot: &Snapshot) -> Result<[Vec<Vec<u8>>; 2]> {
    if tracker.state.opaque.structures.contains_key(&snapshot.resource) {
        invalid!(
            "acceleration structure {} has a checkpoint, but its bytes cannot be compared",
            snapshot.resource
        );
    }
    let mut parts = load(trace, tracker, snapshot, |part| part.data.len <= part.size())?;
    let mut sketches = Vec::new();
    for (part, bytes) in snapshot.parts.iter().zip(&mut parts) {
        work::spend_on_bytes(part.size() - part.data.len)?;
        sketches.push(if part.is_sketch() { std::mem::take(bytes) } else { Vec::new() });
    }
    Ok([parts, sketches])
}

fn load(
    trace: &Trace,
    tracker: &Tracker,
    snapshot: &Snapshot,
    fits: fn(&Part) -> bool,
) -> Result<Vec<Vec<u8>>> {
    let load = |part: &Part| {
        let is_structure = tracker.state.opaque.structures.contains_key(&snapshot.resource);
        if !is_structure && part_space(&tracker.state, snapshot.resource, part).is_none()
            || part.data.len != 0 && !fits(part)
        {
            let last = tracker.calls.saturating_sub(1);
            invalid!("after call {last}, stored contents do not fit {}", snapshot.resource);
        }
        trace.load(&part.data)
    };
    let total = snapshot.parts.iter().fold(0u64, |sum, part| sum.saturating_add(part.size()));
    if total > limits::SNAPSHOT_BYTES {
        invalid!("a snapshot of {total} bytes is over the limit of {}", limits::SNAPSHOT_BYTES);
    }
    snapshot.parts.iter().map(load).collect()
}

pub fn check_host_write(tracker: &Tracker, write: &HostWrite) -> Result<()> {
    let memory = tracker.state.memories.get(&write.memory).filter(|memory| memory.host_visible);
    let total = write.runs.iter().fold(0u64, |sum, run| sum.saturating_add(run.1));
    if total != write.data.len
        || memory.is_none_or(|memory| write.ranges().any(|range| range.end > memory.size))
    {
        invalid!("before call {}, a host write does not fit memory {}", tracker.calls, write.memory);
    }
    Ok(())
}
