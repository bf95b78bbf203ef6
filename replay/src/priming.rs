//! A trace that starts mid-run does not give the earlier contents of what it overwrites. New memory is
//! mostly zeros, in which a lost clear to zero would not show, so those bytes get a pattern first.

use crate::backend::Backend;
use crate::error::Result;
use vkrepro_api::limits;
use vkrepro_tracking::state::{Batch, UNDEFINED_LAYOUT};
use vkrepro_tracking::{Data, Origin, Part, Place, Quality, Snapshot, Tracker};

/// As a float of any size or as a depth, it is an ordinary number.
const PATTERN: u8 = 0x3b;
const PIECE_BYTES: u64 = 16 << 20;
/// Each costs a submission, so no more ranges of a buffer than this are primed for one call.
const MOST_RANGES: usize = 256;

fn prime(
    tracker: &Tracker,
    backend: &mut dyn Backend,
    of: &Snapshot,
    place: Place,
    bytes: u64,
) -> Result<()> {
    let parts = vec![Part { place, spans: vec![(bytes, Quality::UNDEFINED)], data: Data::default() }];
    backend.mend(tracker, &Snapshot { parts, ..*of }, vec![vec![PATTERN; bytes as usize]])
}

/// Comes after every call, before the batches that it lets run.
pub fn prime_buffers(tracker: &mut Tracker, backend: &mut dyn Backend, batches: &[Batch]) -> Result<()> {
    for (resource, ranges) in tracker.contents.take_first_writes() {
        let binding = tracker.state.buffers.get(&resource).and_then(|buffer| buffer.binding);
        let Some((binding, batch)) = binding.zip(batches.first()) else { continue };
        let of =
            Snapshot { resource, queue: batch.queue, parts: Vec::new(), left_out: 0, origin: Origin::Device };
        for range in ranges.into_iter().take(MOST_RANGES) {
            for start in range.clone().step_by(PIECE_BYTES as usize) {
                let place = Place::Bytes { offset: start - binding.offset };
                prime(tracker, backend, &of, place, PIECE_BYTES.min(range.end - start))?;
            }
        }
    }
    Ok(())
}

/// Primes the subresources of which a restore, just taken in, gave only the layout.
pub fn prime_image(tracker: &Tracker, backend: &mut dyn Backend, restore: &Snapshot) -> Result<()> {
    let (state, id) = (&tracker.state, restore.resource);
    // Any other may have its contents from what shares its memory.
    let Some(image) = state.images.get(&id).filter(|image| !image.linear && state.twins_of(id).is_empty())
    else {
        return Ok(());
    };
    for part in &restore.parts {
        let Place::Plane { plane: at, layout } = part.place else { continue };
        let bytes = image.subresource_bytes(at.aspect, at.mip);
        if layout != UNDEFINED_LAYOUT && !tracker.contents.is_known(id, at) && bytes <= limits::DATA_BYTES {
            prime(tracker, backend, restore, part.place, bytes)?;
        }
    }
    Ok(())
}
