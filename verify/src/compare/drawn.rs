//! The measure for drawn content. Honest GPUs round differently and disagree about which texels an
//! edge covers; they do not leave out an object or paint it another colour.

use super::elements::{Elements, ImageGeometry, is_near, push};
use super::rules::{Mismatch, Rules, Strictness};
use crate::findings::Drawn;
use rustc_hash::FxHashSet;
use std::ops::Range;
use vkrepro_api::Numeric;
use vkrepro_api::texel::{Channel, Layout};
use vkrepro_tracking::Quality;

/// A channel may differ by this much: 5 codes of 255, or 1 in 5,000 of depth.
const COLOR_TOLERANCE: f64 = 0.02;
const DEPTH_TOLERANCE: f64 = 0.0002;
/// Between different drivers: unexplained texels may be this share of all, in patches under this size.
const STRAY_SHARE: f64 = 0.002;
const PATCH: u64 = 12;
/// A stray that this many tolerances would explain is mild, and counts as this much of a stray.
const MILD_TOLERANCES: f64 = 4.0;
const MILD_WEIGHT: f64 = 0.1;
/// More edge texels than this share means that the pattern itself differs.
const EDGE_SHARE: f64 = 0.2;
/// A channel's mean may move by this share of the tolerance.
const BIAS_SHARE: f64 = 0.4;
/// Between different drivers, a mean over fewer texels than this is rounding, not a tint.
const BIAS_TEXELS: u64 = 256;
const BLOCK: usize = 64;

/// The drawn spans of a part that share one grid.
pub struct Picture {
    layout: Layout,
    quality: Quality,
    pitch: usize,
    /// Bytes from one slice to the next, across which texels are not neighbours.
    slice: usize,
    spans: Vec<Range<usize>>,
    equal: bool,
}

/// What one pass over the texels finds.
#[derive(Default)]
struct Survey {
    unequal: u64,
    /// The offsets of texels beyond the tolerance.
    beyond: Vec<usize>,
    /// For each channel, the sum of the differences that are within it.
    drift: [f64; 4],
}

/// How far a drawn channel may be off by default; never less than one step of its format.
pub fn drawn_tolerance(channel: &Channel) -> f64 {
    let tolerance = if channel.letter == 'D' { DEPTH_TOLERANCE } else { COLOR_TOLERANCE };
    if channel.is_integer() { 0.0 } else { tolerance.max(1.01 * channel.step()) }
}

impl Picture {
    pub fn add(
        pictures: &mut Vec<Picture>,
        elements: Elements,
        quality: Quality,
        geometry: ImageGeometry,
        equal: bool,
    ) {
        let at = pictures.iter().position(|known| known.quality == quality).unwrap_or_else(|| {
            let size = elements.layout.bytes;
            let (pitch, slice) = match geometry {
                Some((_, [width, height])) => (width as usize * size, (width * height) as usize * size),
                None => (quality.grid.map_or(0, |grid| grid.pitch.min(1 << 40)) as usize, usize::MAX),
            };
            pictures.push(Picture {
                layout: elements.layout.clone(),
                quality,
                pitch: pitch.max(size),
                slice,
                spans: Vec::new(),
                equal: true,
            });
            pictures.len() - 1
        });
        pictures[at].equal &= equal;
        pictures[at].spans.push(elements.range);
    }

    fn tolerance(&self, rules: Rules, channel: &Channel) -> f64 {
        match rules.strictness {
            Strictness::Tolerance(tolerance) if !channel.is_integer() => tolerance + 1e-12,
            _ => drawn_tolerance(channel),
        }
    }

    pub fn compare(&self, rules: Rules, expected: &[u8], actual: &[u8], mismatch: &mut Mismatch) {
        let size = self.layout.bytes;
        let mut figures = Drawn {
            texels: self.spans.iter().map(|span| (span.len() / size) as u64).sum(),
            ..Drawn::default()
        };
        if self.equal {
            return mismatch.drawn.add(figures);
        }
        let tolerances: Vec<f64> =
            self.layout.channels.iter().map(|channel| self.tolerance(rules, channel)).collect();
        let survey = self.survey(&tolerances, expected, actual);
        let (edges, unexplained): (Vec<usize>, Vec<usize>) =
            survey.beyond.iter().partition(|at| self.is_edge(&tolerances, **at, expected, actual));
        figures.rounded = survey.unequal - survey.beyond.len() as u64;
        (figures.on_edges, figures.unexplained) = (edges.len() as u64, unexplained.len() as u64);
        figures.largest_patch = self.largest_patch(&unexplained);
        mismatch.drawn.add(figures);

        let texels = figures.texels as f64;
        let strays = if rules.same_driver { 0.0 } else { STRAY_SHARE * texels };
        let too_many_strays = figures.unexplained as f64 > strays && {
            let wide: Vec<f64> = tolerances.iter().map(|one| one * MILD_TOLERANCES).collect();
            let weight =
                |at: &usize| if self.is_edge(&wide, *at, expected, actual) { MILD_WEIGHT } else { 1.0 };
            unexplained.iter().map(weight).sum::<f64>() > strays
        };
        let drifts = |(channel, (drift, tolerance)): (&Channel, (&f64, &f64))| {
            (drift / texels).abs() > (BIAS_SHARE * tolerance).max(1.01 * channel.step())
        };
        let (wrong, verdict) = if too_many_strays || figures.largest_patch >= PATCH {
            (
                unexplained,
                format!(
                    "{} drawn texels differ in a way that edges and rounding do not explain, {} of them in one patch",
                    figures.unexplained, figures.largest_patch
                ),
            )
        } else if figures.on_edges as f64 > EDGE_SHARE * texels {
            (edges, format!("{} of {texels} drawn texels differ, too many to be edges", figures.on_edges))
        } else if rules.strictness == Strictness::Default
            && (rules.same_driver || figures.texels >= BIAS_TEXELS)
            && self.layout.channels.iter().zip(survey.drift.iter().zip(&tolerances)).any(drifts)
        {
            (self.unequal_texels(expected, actual), "the whole drawing is slightly tinted".into())
        } else {
            return;
        };
        wrong.into_iter().for_each(|at| push(&mut mismatch.ranges, at..at + size));
        mismatch.drawn_verdict.get_or_insert(verdict);
    }

    /// Whether the texel's neighbours explain it, in both pictures.
    fn is_edge(&self, tolerances: &[f64], at: usize, expected: &[u8], actual: &[u8]) -> bool {
        self.fits_among(tolerances, at, expected, actual) && self.fits_among(tolerances, at, actual, expected)
    }

    fn unequal_texels(&self, expected: &[u8], actual: &[u8]) -> Vec<usize> {
        let size = self.layout.bytes;
        let offsets = self.spans.iter().flat_map(|span| span.clone().step_by(size));
        offsets.filter(|at| !self.layout.same(&expected[*at..][..size], &actual[*at..][..size])).collect()
    }

    fn survey(&self, tolerances: &[f64], expected: &[u8], actual: &[u8]) -> Survey {
        let (size, mut survey) = (self.layout.bytes, Survey::default());
        let bytewise = size == 4
            && self
                .layout
                .channels
                .iter()
                .filter(|one| one.bits == 8 && matches!(one.numeric, Numeric::Unorm | Numeric::Srgb))
                .count()
                == 4;
        let codes = (tolerances[0] * 255.0).min(255.0) as u8;
        let mut sums = [0i64; 4];
        for span in &self.spans {
            for start in span.clone().step_by(BLOCK * size) {
                let block = start..span.end.min(start + BLOCK * size);
                let (one, other) = (&expected[block.clone()], &actual[block.clone()]);
                if one == other {
                    continue;
                }
                match bytewise.then(|| survey_bytes(one, other, codes)).flatten() {
                    Some((unequal, drift)) => {
                        survey.unequal += unequal;
                        sums.iter_mut().zip(drift).for_each(|(sum, drift)| *sum += i64::from(drift));
                    }
                    None => block
                        .step_by(size)
                        .for_each(|at| self.survey_texel(tolerances, at, expected, actual, &mut survey)),
                }
            }
        }
        for (drift, channel) in survey.drift.iter_mut().zip(&self.layout.channels).filter(|_| bytewise) {
            *drift += sums[channel.shift as usize / 8] as f64 / 255.0;
        }
        survey
    }

    fn survey_texel(
        &self,
        tolerances: &[f64],
        at: usize,
        expected: &[u8],
        actual: &[u8],
        survey: &mut Survey,
    ) {
        let (one, other) = (&expected[at..][..self.layout.bytes], &actual[at..][..self.layout.bytes]);
        if self.layout.same(one, other) {
            return;
        }
        survey.unequal += 1;
        let mut drift = [0.0; 4];
        for ((channel, tolerance), drift) in self.layout.channels.iter().zip(tolerances).zip(&mut drift) {
            let (own, theirs) = (self.layout.value(channel, one), self.layout.value(channel, other));
            if !is_near(own, theirs, *tolerance)
                || channel.is_integer() && channel.code(one) != channel.code(other)
            {
                return survey.beyond.push(at);
            }
            *drift =
                Some((theirs - own) / own.abs().max(1.0)).filter(|moved| moved.is_finite()).unwrap_or(0.0);
        }
        survey.drift.iter_mut().zip(drift).for_each(|(sum, drift)| *sum += drift);
    }

    fn is_drawn(&self, at: usize) -> bool {
        self.spans
            .get(self.spans.partition_point(|span| span.end <= at))
            .is_some_and(|span| span.start <= at && at + self.layout.bytes <= span.end)
    }

    /// The drawn texels in the 3x3 square around one, itself included.
    fn around(&self, at: usize) -> impl Iterator<Item = usize> + '_ {
        let (size, pitch) = (self.layout.bytes as isize, self.pitch as isize);
        let in_plane = self.slice != usize::MAX;
        let steps = [-pitch, 0, pitch]
            .into_iter()
            .flat_map(move |down| [-size, 0, size].map(|across| (down, across)));
        let steps = steps
            .filter(move |(_, across)| !in_plane || (0..pitch).contains(&(at as isize % pitch + across)));
        let places = steps.filter_map(move |(down, across)| at.checked_add_signed(down + across));
        places.filter(move |near| near / self.slice == at / self.slice && self.is_drawn(*near))
    }

    /// Whether a texel of `one` lies within the values that `other` has around it. Integers do not
    /// blend, so they must be among them.
    fn fits_among(&self, tolerances: &[f64], at: usize, one: &[u8], other: &[u8]) -> bool {
        let size = self.layout.bytes;
        let own = &one[at..][..size];
        if self.layout.is_integer() {
            return self.around(at).any(|near| self.layout.same(own, &other[near..][..size]));
        }
        let near: Vec<&[u8]> = self.around(at).map(|near| &other[near..][..size]).collect();
        self.layout.channels.iter().zip(tolerances).all(|(channel, tolerance)| {
            let values = near.iter().map(|texel| self.layout.value(channel, texel));
            let (value, low, high) = (
                self.layout.value(channel, own),
                values.clone().fold(f64::INFINITY, f64::min),
                values.fold(f64::NEG_INFINITY, f64::max),
            );
            (low..=high).contains(&value)
                || is_near(value, low, *tolerance)
                || is_near(value, high, *tolerance)
        })
    }

    fn largest_patch(&self, texels: &[usize]) -> u64 {
        let mut left: FxHashSet<usize> = texels.iter().copied().collect();
        let patch = |first: &usize| {
            let (mut open, mut count) = (Vec::from_iter(left.take(first)), 0);
            while let Some(at) = open.pop() {
                count += 1;
                open.extend(self.around(at).filter(|near| left.remove(near)));
            }
            count
        };
        texels.iter().map(patch).max().unwrap_or(0)
    }
}

/// For four bytes a texel: if no byte is more than `codes` off, how many texels are unequal and the
/// sum of the differences in each byte. The loops are written so that they vectorise.
fn survey_bytes(one: &[u8], other: &[u8], codes: u8) -> Option<(u64, [i16; 4])> {
    let (one, other): (&[u8; 4 * BLOCK], &[u8; 4 * BLOCK]) = (one.try_into().ok()?, other.try_into().ok()?);
    if one.iter().zip(other).fold(0, |most, (own, theirs)| own.abs_diff(*theirs).max(most)) > codes {
        return None;
    }
    let mut lanes = [0i16; 16];
    for (own, theirs) in one.as_chunks::<16>().0.iter().zip(other.as_chunks::<16>().0) {
        (0..16).for_each(|lane| {
            lanes[lane] = lanes[lane].wrapping_add(i16::from(theirs[lane]).wrapping_sub(own[lane].into()))
        });
    }
    let texels = one.as_chunks::<4>().0.iter().zip(other.as_chunks::<4>().0);
    let unequal: u32 =
        texels.map(|(own, theirs)| u32::from(u32::from_ne_bytes(*own) != u32::from_ne_bytes(*theirs))).sum();
    Some((unequal.into(), std::array::from_fn(|byte| lanes.iter().skip(byte).step_by(4).sum())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::texel::Texel;
    use vkrepro_tracking::{Data, Grade, Part, Place};

    const SIDE: usize = 128;

    fn picture(color: impl Fn(usize, usize) -> [u8; 4]) -> Vec<u8> {
        (0..SIDE * SIDE).flat_map(|at| color(at % SIDE, at / SIDE)).collect()
    }

    fn disc(x: usize, y: usize, radius: f64) -> [u8; 4] {
        if (x as f64 - 64.0).hypot(y as f64 - 64.0) < radius { [200, 40, 40, 255] } else { [20, 20, 60, 255] }
    }

    fn differs(expected: &[u8], actual: &[u8], same_driver: bool) -> bool {
        let texel = Texel::color(ash::vk::Format::R8G8B8A8_UNORM);
        let spans = vec![(expected.len() as u64, Quality::of(Grade::Drawn, texel))];
        let part = Part { place: Place::Bytes { offset: 0 }, spans, data: Data::default() };
        let rules = Rules { strictness: Strictness::Default, same_driver };
        !rules.compare(&part, Some((texel, [SIDE as u64; 2])), expected, actual).ranges.is_empty()
    }

    #[test]
    fn edges_and_rounding_pass() {
        let noisy = picture(|x, y| disc(x, y, 40.4).map(|byte| byte.saturating_sub(((x + y) % 2) as u8)));
        assert!(!differs(&picture(|x, y| disc(x, y, 40.0)), &noisy, false));
    }

    #[test]
    fn a_small_object_a_thin_line_and_a_tint_fail() {
        let plain = picture(|x, y| disc(x, y, 40.0));
        let with = |mark: fn(usize, usize) -> bool| {
            picture(|x, y| if mark(x, y) { [0, 255, 0, 255] } else { disc(x, y, 40.0) })
        };
        assert!(differs(&plain, &with(|x, y| x < 4 && y < 4), false));
        assert!(differs(&with(|x, y| x == y && x < 16), &plain, false));
        assert!(differs(&plain, &plain.iter().map(|byte| byte.saturating_add(4)).collect::<Vec<_>>(), false));
        let speck = with(|x, y| (x, y) == (5, 5));
        assert_eq!([false, true].map(|same_driver| differs(&plain, &speck, same_driver)), [false, true]);
    }

    #[test]
    fn an_inverted_fine_pattern_fails() {
        let checks = |phase: usize| picture(|x, y| [((x + y + phase) % 2 * 255) as u8; 4]);
        assert!(differs(&checks(0), &checks(1), false));
    }
}
