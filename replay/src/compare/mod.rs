//! Decides which bytes differ, by the rules in docs/comparison.md.

mod drawn;

pub use drawn::drawn_tolerance;

use crate::findings::Drawn;
use std::ops::Range;
use vkrepro_api::texel::{Clear, Layout, Texel};
use vkrepro_tracking::{Counter, Grade, Part, Quality};

/// Equal data is passed over in steps of this size.
const STRIDE: usize = 4096;
/// Sample counts may differ by this share, and by this many more, since edges do.
const SAMPLE_SLACK: (f64, f64) = (0.02, 4.0);

#[derive(Clone, Copy, PartialEq, Default, Debug, serde::Serialize, serde::Deserialize)]
pub enum Strictness {
    #[default]
    Default,
    Exact,
    Tolerance(f64),
}

/// The differing elements, as ascending byte ranges.
#[derive(Default)]
pub struct Mismatch {
    pub ranges: Vec<Range<usize>>,
    pub drawn: Drawn,
    /// Why drawn content failed, if it did.
    pub drawn_verdict: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Rules {
    pub strictness: Strictness,
    /// One driver repeats itself, so it gets no allowance for stray texels or statistics.
    pub same_driver: bool,
}

/// For a plane, its texel and its width and height.
pub type Shape = Option<(Texel, [u64; 2])>;

/// How the bytes of one span are read.
#[derive(Clone)]
pub struct Elements {
    pub layout: Layout,
    /// The whole elements in the span.
    pub range: Range<usize>,
}

impl Elements {
    /// Plain bytes, unless the span or the plane says what they are.
    pub fn of(span: Range<usize>, quality: Quality, shape: Shape) -> Elements {
        let own = shape.map(|(texel, _)| texel);
        let grid = quality.grid.filter(|grid| own.is_none_or(|own| own.bytes() == grid.texel.bytes()));
        let layout = grid.map(|grid| grid.texel).or(own).map_or(Layout::bytes(), Texel::layout);
        let phase = grid.map_or(0, |grid| usize::from(grid.phase)) % layout.bytes;
        let start =
            (span.start + (phase + layout.bytes - span.start % layout.bytes) % layout.bytes).min(span.end);
        Elements { range: start..start + (span.end - start) / layout.bytes * layout.bytes, layout }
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
fn is_near(one: f64, other: f64, tolerance: f64) -> bool {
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

impl Rules {
    pub fn compare(self, part: &Part, shape: Shape, expected: &[u8], actual: &[u8]) -> Mismatch {
        let mut mismatch = Mismatch::default();
        let mut pictures: Vec<drawn::Picture> = Vec::new();
        for (span, quality) in part.ranges().filter(|(_, quality)| quality.is_compared()) {
            let equal = expected[span.clone()] == actual[span.clone()];
            if equal && quality.grade != Grade::Drawn {
                continue;
            }
            let elements = Elements::of(span.clone(), quality, shape);
            if quality.grade == Grade::Drawn
                && self.strictness != Strictness::Exact
                && !elements.layout.channels.is_empty()
            {
                drawn::Picture::add(&mut pictures, elements, quality, shape, equal);
                continue;
            }
            let out = &mut mismatch.ranges;
            // What is left of a texel that was partly overwritten can be held only to exact bytes.
            let exact = matches!(quality.grade, Grade::Exact | Grade::Computed);
            scan(expected, actual, span.start..elements.range.start, 1, out, |_, _| !exact);
            self.compare_elements(&elements, quality, expected, actual, out);
            scan(expected, actual, elements.range.end..span.end, 1, out, |_, _| !exact);
        }
        pictures.iter().for_each(|picture| picture.compare(self, expected, actual, &mut mismatch));
        mismatch.ranges.sort_unstable_by_key(|range| range.start);
        mismatch
    }

    fn compare_elements(
        self,
        elements: &Elements,
        quality: Quality,
        expected: &[u8],
        actual: &[u8],
        out: &mut Vec<Range<usize>>,
    ) {
        let Elements { layout, range } = elements;
        let tolerated = |one: &[u8], other: &[u8]| matches!(self.strictness, Strictness::Tolerance(tolerance) if is_within(layout, one, other, tolerance));
        let mut each = |accepts: &dyn Fn(&[u8], &[u8]) -> bool| {
            scan(expected, actual, range.clone(), layout.bytes, out, |one, other| {
                layout.same(one, other) || accepts(one, other)
            });
        };
        match (quality.grade, quality.grid, self.strictness) {
            (.., Strictness::Exact) => each(&|_, _| false),
            (Grade::Cleared(value), Some(grid), _) if grid.texel.bytes() == layout.bytes as u64 => {
                let clear = Clear::new(grid.texel, value);
                let agree = |at: usize, one: &[u8], other: &[u8]| {
                    let channel = &clear.layout.channels[at];
                    clear.allows_channel(at, one) && clear.allows_channel(at, other)
                        || clear.layout.value(channel, one) == clear.layout.value(channel, other)
                            && channel.bits < 64
                };
                each(&|one, other| {
                    !clear.legal.is_empty() && (0..clear.legal.len()).all(|at| agree(at, one, other))
                        || tolerated(one, other)
                });
            }
            (Grade::Counted(counter), ..) => {
                each(&|one, other| self.counts_agree(counter, layout.values(one)[0], layout.values(other)[0]))
            }
            (Grade::Computed, None, Strictness::Tolerance(tolerance)) if layout.bytes == 1 => {
                let floats = Texel::color(ash::vk::Format::R32_SFLOAT).layout();
                let words = range.start.next_multiple_of(4).min(range.end)
                    ..(range.end / 4 * 4).max(range.start.next_multiple_of(4).min(range.end));
                // Small integers look like denormals, and must not all count as zero.
                let normal = |word: &[u8]| {
                    floats.values(word)[0].abs() >= f32::MIN_POSITIVE.into()
                        || word.iter().all(|byte| *byte == 0)
                };
                scan(expected, actual, range.start..words.start, 1, out, |_, _| false);
                scan(expected, actual, words.clone(), 4, out, |one, other| {
                    normal(one) && normal(other) && is_within(&floats, one, other, tolerance)
                });
                scan(expected, actual, words.end..range.end, 1, out, |_, _| false);
            }
            _ => each(&tolerated),
        }
    }

    fn counts_agree(self, counter: Counter, one: f64, other: f64) -> bool {
        match counter {
            Counter::Any => (one == 0.0) == (other == 0.0),
            Counter::Samples => {
                !self.same_driver
                    && (one == 0.0) == (other == 0.0)
                    && (one - other).abs() <= SAMPLE_SLACK.0 * one + SAMPLE_SLACK.1
            }
            Counter::Statistics => !self.same_driver,
            Counter::Primitives => false,
            Counter::Time => true,
        }
    }
}
