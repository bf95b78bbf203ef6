//! Finds the bytes that differ from one replay to the next, so that a recording can leave them out.

use rangemap::RangeMap;
use std::ops::Range;
use vkrepro_tracking::{Grade, Part, Piece, Quality};
use xxhash_rust::xxh3::xxh3_64;

const BLOCK_BYTES: usize = 4096;
/// It stands for a block that has already been seen to vary.
const VARIES: u64 = 0;

/// A part that has just been read holds its bytes itself.
fn bytes(part: &Part) -> &[u8] {
    match &part.data.pieces[..] {
        [Piece::Inline(bytes)] => bytes,
        _ => &[],
    }
}

pub fn digests(part: &Part, earlier: Option<&Vec<u64>>) -> Vec<u64> {
    let own = bytes(part);
    let digest =
        |(nth, block)| Some(xxh3_64(block)).filter(|own| earlier.is_none_or(|all| all.get(nth) == Some(own)));
    own.chunks(BLOCK_BYTES).enumerate().map(digest).map(|digest| digest.unwrap_or(VARIES)).collect()
}

/// Marks what varies as not to be compared, and returns whether there is any. More may vary than has been
/// seen to, so each block takes its neighbours along, and a shader's results in a buffer go whole.
pub fn leave_out(part: &mut Part, digests: &[u64]) -> bool {
    let varying = digests.iter().enumerate().filter(|(_, digest)| **digest == VARIES);
    let blocks: Vec<Range<usize>> =
        varying.map(|(nth, _)| nth * BLOCK_BYTES..(nth + 1) * BLOCK_BYTES).collect();
    if blocks.is_empty() {
        return false;
    }
    let mut spans: RangeMap<usize, Quality> = part.ranges().filter(|(span, _)| !span.is_empty()).collect();
    let size = part.size() as usize;
    for block in blocks {
        let is_results = |quality: &Quality| quality.grade == Grade::Computed && quality.grid.is_none();
        let results = spans.overlapping(&block).filter(|(_, quality)| is_results(quality));
        let around = block.start.saturating_sub(BLOCK_BYTES)..size.min(block.end + BLOCK_BYTES);
        let gone: Vec<_> = results.map(|(span, _)| span.clone()).chain([around]).collect();
        spans.extend(gone.into_iter().map(|range| (range, Quality::UNREPEATABLE)));
    }
    let mut own = bytes(part).to_vec();
    part.spans = spans.into_iter().map(|(span, quality)| (span.len() as u64, quality)).collect();
    part.scrub(&mut own);
    part.data = own.into();
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_tracking::Place;

    #[test]
    fn a_block_that_varies_takes_its_neighbours_and_the_rest_of_a_shaders_results() {
        let left = |grade: Grade| {
            let part = |bytes: Vec<u8>| Part {
                place: Place::Bytes { offset: 0 },
                spans: vec![(8 * BLOCK_BYTES as u64, Quality { grade, grid: None }), (4, Quality::EXACT)],
                data: bytes.into(),
            };
            let first = vec![1; 8 * BLOCK_BYTES + 4];
            let mut second =
                part(first.iter().enumerate().map(|(at, byte)| byte + u8::from(at == 9)).collect());
            let found = digests(&second, Some(&digests(&part(first), None)));
            assert!(leave_out(&mut second, &found));
            second.spans.iter().filter(|span| span.1.is_compared()).map(|span| span.0 as usize).sum::<usize>()
        };
        assert_eq!([Grade::Exact, Grade::Computed].map(left), [6 * BLOCK_BYTES + 4, 4]);
    }
}
