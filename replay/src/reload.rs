//! Gives the device a checkpoint's stored bytes where its own differ. Each step then starts from the captured
//! state, so that noise does not pile up and one fault does not echo through later frames.

use crate::backend::Backend;
use crate::error::Result;
use std::ops::Range;
use vkrepro_tracking::{Part, Place, Snapshot, Tracker};

/// How far beyond one of its bytes an address reaches.
const REACH: usize = 7;

/// `ranges` ascend, and there is at least one. All other bytes stay as the device has them.
pub fn reload(
    tracker: &Tracker,
    backend: &mut dyn Backend,
    snapshot: &Snapshot,
    (part, stored): (&Part, &[u8]),
    ranges: &[Range<usize>],
) -> Result<bool> {
    let offset = part.offset();
    let (part, skipped) = match part.place {
        Place::Plane { .. } => (Some(part.clone()), 0),
        Place::Bytes { .. } => {
            let start = (offset + ranges[0].start as u64).saturating_sub(REACH as u64).max(offset);
            (
                part.window(start..offset + (ranges[ranges.len() - 1].end + REACH) as u64),
                (start - offset) as usize,
            )
        }
    };
    let one = Snapshot { parts: Vec::from_iter(part), ..*snapshot };
    // With nothing expected, a reading has the device's own addresses.
    let Some(Some(mut bytes)) = backend.read(tracker, &one, &[])?.pop() else { return Ok(false) };
    for range in ranges {
        bytes[range.start - skipped..range.end - skipped].copy_from_slice(&stored[range.clone()]);
    }
    for range in ranges.iter().filter(|_| tracker.state.buffers.contains_key(&snapshot.resource)) {
        let places = (range.start.saturating_sub(REACH)..range.end)
            .filter(|at| (offset + *at as u64).is_multiple_of(4));
        for at in places {
            let own =
                stored[at..].first_chunk().and_then(|word| backend.relocated(u64::from_le_bytes(*word)));
            if let Some((own, place)) = own.zip(bytes[at - skipped..].first_chunk_mut()) {
                *place = own.to_le_bytes();
            }
        }
    }
    backend.mend(tracker, &one, vec![bytes]).map(|()| true)
}
