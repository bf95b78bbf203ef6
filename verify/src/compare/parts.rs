//! Compares one part of a checkpoint, each span by its grade.

use super::drawn::Picture;
use super::elements::{Elements, ImageGeometry, is_within, scan};
use super::numbers::Limits;
use super::rules::{Mismatch, Rules, Strictness};
use crate::lineage::{Ancestry, Causes};
use rangemap::RangeSet;
use std::ops::Range;
use vkrepro_api::texel::{Clear, Texel};
use vkrepro_tracking::{Counter, Grade, Part, Quality};

/// Sample counts may differ by this share, and by this many more, since edges do.
const SAMPLE_SLACK: (f64, f64) = (0.02, 4.0);

/// Whether shaders wrote the bytes as those of a buffer, which only their code gives a type.
pub fn is_plain_result(quality: Quality, geometry: ImageGeometry) -> bool {
    quality.grade == Grade::Computed && quality.grid.is_none() && geometry.is_none()
}

/// Whether the measure applies: to what was drawn, and to floats that a shader computed and a copy made texels of.
pub fn is_picture(quality: Quality, elements: &Elements, ancestry: &Ancestry) -> bool {
    match quality.grade {
        Grade::Drawn => !elements.layout.channels.is_empty(),
        Grade::Computed => {
            !elements.layout.is_integer()
                && ancestry.of(elements.range.clone()).causes.contains(Causes::ARITHMETIC)
        }
        _ => false,
    }
}

impl Rules {
    /// For contents of which nothing says what went into them.
    pub fn compare(self, part: &Part, geometry: ImageGeometry, expected: &[u8], actual: &[u8]) -> Mismatch {
        self.compare_by(part, geometry, &Ancestry::default(), [expected, actual])
    }

    pub fn compare_by(
        self,
        part: &Part,
        geometry: ImageGeometry,
        ancestry: &Ancestry,
        [expected, actual]: [&[u8]; 2],
    ) -> Mismatch {
        let mut mismatch = Mismatch::default();
        let mut pictures: Vec<Picture> = Vec::new();
        let is_exact = self.strictness == Strictness::Exact || self.same_driver;
        for (span, quality) in part.ranges().filter(|(_, quality)| quality.is_compared()) {
            if quality.grade != Grade::Drawn && expected[span.clone()] == actual[span.clone()] {
                continue;
            }
            let (elements, out) = (Elements::of(span.clone(), quality, geometry), &mut mismatch.ranges);
            if is_picture(quality, &elements, ancestry) {
                if !is_exact {
                    Picture::add(&mut pictures, elements, quality, geometry);
                    continue;
                }
                let (before, size) = (out.len(), elements.layout.bytes);
                let grown = out.last().map_or(0, Range::len);
                self.compare_elements(&elements, quality, expected, actual, out);
                let bytes = out[before.saturating_sub(1)..].iter().map(Range::len).sum::<usize>() - grown;
                mismatch.drawn.texels += (elements.range.len() / size) as u64;
                mismatch.drawn.unexplained += (bytes / size) as u64;
                continue;
            }
            if is_plain_result(quality, geometry) && self.strictness != Strictness::Exact {
                let nothing = Ancestry::default();
                self.compare_results(
                    span,
                    if is_exact { &nothing } else { ancestry },
                    [expected, actual],
                    out,
                );
                continue;
            }
            // What is left of a texel that was partly overwritten can be held only to exact bytes.
            let exact = matches!(quality.grade, Grade::Exact | Grade::Computed);
            scan(expected, actual, span.start..elements.range.start, 1, out, |_, _| !exact);
            self.compare_elements(&elements, quality, expected, actual, out);
            scan(expected, actual, elements.range.end..span.end, 1, out, |_, _| !exact);
        }
        pictures.iter().for_each(|picture| {
            picture.compare(self.strictness, ancestry, [expected, actual], &mut mismatch)
        });
        mismatch.ranges.sort_unstable_by_key(|range| range.start);
        mismatch
    }

    /// The compared bytes that need not be equal to the bit, so that another digest of them proves nothing.
    pub fn loose_bytes(self, part: &Part, geometry: ImageGeometry, ancestry: &Ancestry) -> RangeSet<usize> {
        let repeats = self.same_driver || self.strictness == Strictness::Exact;
        let is_strict = |span: &Range<usize>, quality: Quality| match quality.grade {
            _ if matches!(self.strictness, Strictness::Tolerance(_)) => false,
            _ if Elements::of(span.clone(), quality, geometry).layout.has_padding() => false,
            Grade::Exact | Grade::Undefined => true,
            Grade::Computed => repeats || ancestry.of(span.clone()).causes.is_empty(),
            Grade::Cleared(_) | Grade::Drawn => repeats,
            Grade::Counted(_) => false,
        };
        let compared = part.ranges().filter(|(span, quality)| quality.is_compared() && !span.is_empty());
        compared.filter(|(span, quality)| !is_strict(span, *quality)).map(|(span, _)| span).collect()
    }

    /// For what shaders wrote to a buffer. Bytes that none has written since they were as captured must be equal.
    fn compare_results(
        self,
        span: Range<usize>,
        ancestry: &Ancestry,
        [expected, actual]: [&[u8]; 2],
        out: &mut Vec<Range<usize>>,
    ) {
        let (mut end, mut found) = (span.start, Vec::new());
        for (range, lineage) in ancestry
            .within(span.clone())
            .filter(|(range, _)| expected[range.clone()] != actual[range.clone()])
        {
            let limits = Limits::new(range, lineage, ancestry.base, expected);
            found.push(std::mem::replace(&mut end, limits.range.end)..limits.range.start);
            limits.compare(expected, actual, &mut found);
        }
        for range in found.into_iter().chain(std::iter::once(end..span.end)) {
            match self.strictness {
                Strictness::Tolerance(tolerance) => {
                    compare_as_floats(&range, tolerance, expected, actual, out)
                }
                Strictness::Default | Strictness::Exact => {
                    scan(expected, actual, range, 1, out, |_, _| false)
                }
            }
        }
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
        let tolerated = |one: &[u8], other: &[u8]| match self.strictness {
            Strictness::Tolerance(tolerance) => is_within(layout, one, other, tolerance),
            Strictness::Default | Strictness::Exact => false,
        };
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

/// For a shader's plain bytes, which under a tolerance are taken for 32-bit floats.
fn compare_as_floats(
    range: &Range<usize>,
    tolerance: f64,
    expected: &[u8],
    actual: &[u8],
    out: &mut Vec<Range<usize>>,
) {
    let floats = Texel::color(ash::vk::Format::R32_SFLOAT).layout();
    let start = range.start.next_multiple_of(4).min(range.end);
    let words = start..(range.end / 4 * 4).max(start);
    // Small integers look like denormals, and must not all count as zero.
    let normal = |word: &[u8]| {
        floats.values(word)[0].abs() >= f32::MIN_POSITIVE.into() || word.iter().all(|byte| *byte == 0)
    };
    scan(expected, actual, range.start..words.start, 1, out, |_, _| false);
    scan(expected, actual, words.clone(), 4, out, |one, other| {
        normal(one) && normal(other) && is_within(&floats, one, other, tolerance)
    });
    scan(expected, actual, words.end..range.end, 1, out, |_, _| false);
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_tracking::{Data, Place};

    /// The starts and ends of what differs.
    fn differences(
        strictness: Strictness,
        spans: &[(u64, Grade)],
        expected: &[u8],
        actual: &[u8],
    ) -> Vec<[usize; 2]> {
        let spans = spans.iter().map(|(length, grade)| (*length, Quality { grade: *grade, grid: None }));
        let part = Part { place: Place::Bytes { offset: 0 }, spans: spans.collect(), data: Data::default() };
        let mismatch = Rules { strictness, same_driver: false }.compare(&part, None, expected, actual);
        mismatch.ranges.iter().map(|range| [range.start, range.end]).collect()
    }

    #[test]
    fn undefined_bytes_are_passed_over_and_neighbours_are_joined() {
        let spans = [(2, Grade::Undefined), (6, Grade::Exact)];
        let found = differences(Strictness::Default, &spans, &[0; 8], &[1, 1, 1, 1, 0, 0, 0, 1]);
        assert_eq!(found, [[2, 4], [7, 8]]);
    }

    #[test]
    fn a_tolerance_covers_computed_floats_but_not_small_integers() {
        let expected = [1f32.to_le_bytes(), 1u32.to_le_bytes()].concat();
        let actual = [1.001f32.to_le_bytes(), 2u32.to_le_bytes()].concat();
        let found = |strictness| differences(strictness, &[(8, Grade::Computed)], &expected, &actual);
        assert_eq!(found(Strictness::Tolerance(0.01)), [[4, 8]]);
        assert_eq!(found(Strictness::Default)[0][0], 0);
    }

    #[test]
    fn sample_counts_have_slack_only_between_drivers() {
        let agree = |same_driver, one, other| {
            Rules { strictness: Strictness::Default, same_driver }.counts_agree(Counter::Samples, one, other)
        };
        assert!(agree(false, 1000.0, 1020.0));
        assert!(!agree(true, 1000.0, 1020.0));
        assert!(!agree(false, 1000.0, 1030.0));
        assert!(!agree(false, 0.0, 1.0));
    }
}
