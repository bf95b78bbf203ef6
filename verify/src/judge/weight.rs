//! Finds the worst place of a difference, and how bad the whole is.

use super::case::Case;
use crate::compare::{Elements, is_plain_result, reading};
use crate::findings::Weight;
use crate::lineage::Causes;
use std::ops::Range;
use xxhash_rust::xxh3::Xxh3;

/// No more elements than this are looked at, spread over all that differ.
const MOST_WEIGHED: usize = 1 << 16;

/// From 0 to 1: absolute up to 1, and relative above it.
fn gap(one: f64, other: f64) -> f64 {
    let gap = (one - other).abs() / one.abs().max(other.abs()).max(1.0);
    if one.to_bits() == other.to_bits() {
        0.0
    } else if gap.is_nan() {
        1.0
    } else {
        gap.min(1.0)
    }
}

impl Case<'_> {
    /// The place of the word that holds a byte, and its two floats, if a shader wrote it as one.
    pub fn floats(&self, at: usize, sides: [&[u8]; 2]) -> Option<(usize, [f64; 2])> {
        let start = at.checked_sub(((self.base + at as u64) % 4) as usize)?;
        let (_, lineage) = self.ancestry.within(at..at + 1).next()?;
        let (reading, _) = reading(lineage, self.base + start as u64);
        let [one, other] =
            sides.map(|bytes| reading.value(u32::from_le_bytes(*bytes[start..].first_chunk()?)));
        Some((start, [one?, other?]))
    }

    /// The offset of the worst element, and the weight of all that differ. `wrong` is not empty.
    pub fn weigh(&self, wrong: &[Range<usize>], [expected, actual]: [&[u8]; 2]) -> (usize, Weight) {
        let mut hasher = Xxh3::new();
        for range in wrong {
            hasher.update(&(range.start as u64).to_le_bytes());
            hasher.update(&actual[range.clone()]);
        }
        let stride = wrong.iter().map(Range::len).sum::<usize>().div_ceil(4 * MOST_WEIGHED);
        let (mut worst, mut severity, mut seen) = ((0.0, wrong[0].start), 0.0, 0usize);
        for (span, quality) in self.part.ranges() {
            let later = wrong[wrong.partition_point(|range| range.end <= span.start)..].iter();
            let mut met = later.take_while(|range| range.start < span.end).peekable();
            if met.peek().is_none() {
                continue;
            }
            let Elements { layout, range: whole } = Elements::of(span.clone(), quality, self.geometry);
            let size = layout.bytes;
            let error = |at: usize| match self.floats(at, [expected, actual]) {
                Some((_, [one, other])) if is_plain_result(quality, self.geometry) => gap(one, other) / 4.0,
                _ if layout.is_integer() => size.min(4) as f64 / 4.0,
                _ => {
                    let [one, other] = [expected, actual].map(|bytes| layout.values(&bytes[at..at + size]));
                    one.into_iter().zip(other).fold(0.0, |most, (own, theirs)| gap(own, theirs).max(most))
                }
            };
            let first =
                |range: &Range<usize>| whole.start + range.start.saturating_sub(whole.start) / size * size;
            for at in met.flat_map(|range| (first(range)..range.end.min(whole.end)).step_by(size)) {
                if seen.is_multiple_of(stride) {
                    let error = error(at);
                    severity += error * stride as f64;
                    worst = if error > worst.0 { (error, at) } else { worst };
                }
                seen += 1;
            }
        }
        let causes = self.ancestry.of(wrong[0].start..wrong[wrong.len() - 1].end).causes;
        (
            worst.1,
            Weight {
                severity,
                fingerprint: hasher.digest(),
                may_reorder: causes.contains(Causes::ATOMIC_ORDER),
            },
        )
    }
}
