//! Reads bytes as texels or other elements, and finds those that are unequal.

use std::ops::Range;
use vkrepro_api::texel::{Layout, Texel};
use vkrepro_tracking::Quality;

/// Equal data is passed over in steps of this size.
const STRIDE: usize = 4096;

/// For a subresource of an image, its texel and its width and height.
pub type ImageGeometry = Option<(Texel, [u64; 2])>;

/// How the bytes of one span are read.
#[derive(Clone)]
pub struct Elements {
    pub layout: Layout,
    /// The whole elements in the span.
    pub range: Range<usize>,
}

impl Elements {
    /// Plain bytes, unless the span or the image says what they are.
    pub fn of(span: Range<usize>, quality: Quality, geometry: ImageGeometry) -> Elements {
        let own = geometry.map(|(texel, _)| texel);
        let grid = quality.grid.filter(|grid| own.is_none_or(|own| own.bytes() == grid.texel.bytes()));
        let layout = grid.map(|grid| grid.texel).or(own).map_or(Layout::bytes(), Texel::layout);
        let phase = grid.map_or(0, |grid| usize::from(grid.phase)) % layout.bytes;
        let start =
            (span.start + (phase + layout.bytes - span.start % layout.bytes) % layout.bytes).min(span.end);
        Elements { range: start..start + (span.end - start) / layout.bytes * layout.bytes, layout }
    }

    /// Adds the elements that are not the same in the two.
    pub fn find_unequal(&self, one: &[u8], other: &[u8], out: &mut Vec<Range<usize>>) {
        scan(one, other, self.range.clone(), self.layout.bytes, out, |_, _| false);
    }
}

pub fn push(ranges: &mut Vec<Range<usize>>, range: Range<usize>) {
    match ranges.last_mut() {
        Some(last) if last.end == range.start => last.end = range.end,
        _ => ranges.push(range),
    }
}

/// Adds the elements of `size` bytes in `range` that are not equal and that `accepts` refuses.
pub fn scan(
    one: &[u8],
    other: &[u8],
    range: Range<usize>,
    size: usize,
    out: &mut Vec<Range<usize>>,
    accepts: impl Fn(&[u8], &[u8]) -> bool,
) {
    let stride = STRIDE / size * size;
    for start in range.clone().step_by(stride) {
        let block = start..range.end.min(start + stride);
        if one[block.clone()] != other[block.clone()] {
            for (nth, (own, theirs)) in
                one[block.clone()].chunks_exact(size).zip(other[block].chunks_exact(size)).enumerate()
            {
                if own.iter().zip(theirs).any(|(own, theirs)| own != theirs) && !accepts(own, theirs) {
                    push(out, start + nth * size..start + (nth + 1) * size);
                }
            }
        }
    }
}

/// Differences are absolute up to 1 and relative above it.
pub fn is_near(one: f64, other: f64, tolerance: f64) -> bool {
    one == other
        || one.is_nan() && other.is_nan()
        || (one - other).abs() <= tolerance * one.abs().max(other.abs()).clamp(1.0, f32::MAX.into())
}

/// Whether every channel is within `tolerance`. Integers never are, unless equal.
pub fn is_within(layout: &Layout, one: &[u8], other: &[u8], tolerance: f64) -> bool {
    !layout.is_integer()
        && layout.channels.iter().all(|channel| {
            is_near(layout.value(channel, one), layout.value(channel, other), tolerance + 1e-12)
        })
}
