//! Gathers the drawn spans of a part into pictures, and hands those that differ to the measure.

use super::allowance::{Allowance, CODE};
use super::elements::{Elements, ImageGeometry, is_within, push};
use super::levels::Scale;
use super::measure::measure;
use super::rules::{Mismatch, Strictness};
use super::survey::Plane;
use crate::findings::Drawn;
use crate::lineage::{Ancestry, Causes};
use std::borrow::Cow;
use std::ops::Range;
use vkrepro_api::Numeric;
use vkrepro_api::texel::{Channel, Layout};
use vkrepro_tracking::Quality;

const BLOCK: usize = 256;
/// So many pictures may lie among each other, which bounds how often a byte is looked at.
const MOST_INTERLEAVED: usize = 4;

/// The drawn spans of a part that share one grid.
pub struct Picture {
    pub layout: Layout,
    pub quality: Quality,
    /// Texels in a row. Slices and samples lie one below the other.
    pub width: usize,
    /// They ascend, and there is at least one.
    pub spans: Vec<Range<usize>>,
}

/// A channel's tolerance in the first release.
#[deprecated = "no one tolerance holds for all drawn content"]
pub fn drawn_tolerance(channel: &Channel) -> f64 {
    let tolerance: f64 = if channel.letter == 'D' { 0.0002 } else { 0.02 };
    if channel.is_integer() { 0.0 } else { tolerance.max(1.01 * channel.step()) }
}

impl Picture {
    pub fn add(pictures: &mut Vec<Picture>, elements: Elements, quality: Quality, geometry: ImageGeometry) {
        let Elements { layout, range } = elements;
        let size = layout.bytes;
        let is_own = |known: &&mut Picture| {
            known.quality == quality && known.spans[0].start % size == range.start % size
        };
        match pictures.iter_mut().rev().take(MOST_INTERLEAVED).find(is_own) {
            _ if range.is_empty() => {}
            Some(known) => known.spans.push(range),
            None => {
                let row = quality.grid.map_or(0, |grid| grid.pitch / size as u64);
                let width = geometry.map_or(row, |(_, [width, _])| width) as usize;
                pictures.push(Picture { layout, quality, width, spans: vec![range] });
            }
        }
    }

    /// From its first texel to its last. Rows that start further left wrap around, which moves no neighbours.
    pub fn bounds(&self) -> Range<usize> {
        self.spans[0].start..self.spans[self.spans.len() - 1].end
    }

    /// Texels in a row, for the measure.
    pub fn row(&self) -> usize {
        let texels = self.bounds().len() / self.layout.bytes;
        if self.width == 0 { texels } else { self.width.min(texels) }
    }

    pub fn scales(&self, expected: &[u8]) -> Vec<Scale> {
        Scale::all(
            &self.layout,
            self.spans.iter().flat_map(|span| expected[span.clone()].chunks_exact(self.layout.bytes)),
        )
    }

    pub fn allowance(&self, ancestry: &Ancestry) -> Allowance {
        Allowance::of(if ancestry.is_known { ancestry.of(self.bounds()).causes } else { Causes::USUAL })
    }

    fn is_bytewise(&self) -> bool {
        let is_byte = |one: &Channel| one.bits == 8 && matches!(one.numeric, Numeric::Unorm | Numeric::Srgb);
        self.layout.channels.iter().all(is_byte)
    }

    /// The counts, if no channel is more than so many codes off. That is quick to find.
    fn rounding(&self, codes: u8, expected: &[u8], actual: &[u8]) -> Option<Drawn> {
        let (size, is_bytewise, mut counts) = (self.layout.bytes, self.is_bytewise(), Drawn::default());
        for span in &self.spans {
            counts.texels += (span.len() / size) as u64;
            for (one, other) in
                expected[span.clone()].chunks(BLOCK * size).zip(actual[span.clone()].chunks(BLOCK * size))
            {
                if one == other {
                    continue;
                }
                let most =
                    one.iter().zip(other).fold(0, |most, (own, theirs)| own.abs_diff(*theirs).max(most));
                if !is_bytewise || most > codes {
                    return None;
                }
                counts.rounded += unequal_texels(one, other, size);
            }
        }
        Some(counts)
    }

    /// Texels between the spans are the expected ones in both.
    fn plane(&self, channel: &Channel, scale: Scale, [expected, actual]: [&[u8]; 2]) -> Plane {
        let (bounds, size) = (self.bounds(), self.layout.bytes);
        let levels = |bytes: &[u8]| -> Vec<i32> {
            let texels = bytes.chunks_exact(size);
            match self.is_bytewise() {
                true => texels.map(|texel| i32::from(texel[channel.shift as usize / 8]) * CODE).collect(),
                false => texels.map(|texel| scale.of(&self.layout, channel, texel)).collect(),
            }
        };
        let expected = levels(&expected[bounds.clone()]);
        let mut own = expected.clone();
        for span in &self.spans {
            own[(span.start - bounds.start) / size..][..span.len() / size]
                .copy_from_slice(&levels(&actual[span.clone()]));
        }
        Plane { expected, actual: own, step: scale.step(channel) }
    }

    /// Makes the texels that are within a tolerance equal, and returns how many were not.
    fn tolerate(&self, tolerance: f64, expected: &[u8], actual: &mut [u8]) -> u64 {
        let (size, mut count) = (self.layout.bytes, 0);
        for at in self.spans.iter().flat_map(|span| span.clone().step_by(size)) {
            let (one, other) = (&expected[at..at + size], &mut actual[at..at + size]);
            if one != other && is_within(&self.layout, one, other, tolerance) {
                other.copy_from_slice(one);
                count += 1;
            }
        }
        count
    }

    pub fn compare(
        &self,
        strictness: Strictness,
        ancestry: &Ancestry,
        [expected, actual]: [&[u8]; 2],
        mismatch: &mut Mismatch,
    ) {
        let (mut allowance, mut actual) = (self.allowance(ancestry), Cow::from(actual));
        let tolerance = if let Strictness::Tolerance(share) = strictness { Some(share) } else { None };
        if let Some(counts) =
            self.rounding(tolerance.map_or(1, |share| (share * 255.0 + 1e-9) as u8), expected, &actual)
        {
            return mismatch.drawn.add(counts);
        }
        let tolerated = tolerance.map_or(0, |share| {
            allowance.flat = allowance.flat.min(Scale::Linear(1.0).level(share));
            self.tolerate(share, expected, actual.to_mut())
        });
        let channels = self.layout.channels.iter().zip(self.scales(expected));
        let planes: Vec<Plane> =
            channels.map(|(channel, scale)| self.plane(channel, scale, [expected, &actual])).collect();
        let finding = measure(&planes, self.row(), &allowance);
        let (start, size) = (self.bounds().start, self.layout.bytes);
        let texels = self.spans.iter().map(|span| (span.len() / size) as u64).sum();
        mismatch.drawn.add(Drawn { texels, rounded: finding.counts.rounded + tolerated, ..finding.counts });
        finding
            .wrong
            .into_iter()
            .for_each(|at| push(&mut mismatch.ranges, start + at * size..start + (at + 1) * size));
        mismatch.drawn_verdict = mismatch.drawn_verdict.take().or(finding.why);
    }
}

/// The loop for four bytes a texel is written so that it vectorises.
fn unequal_texels(one: &[u8], other: &[u8], size: usize) -> u64 {
    if size != 4 {
        return one
            .chunks_exact(size)
            .zip(other.chunks_exact(size))
            .filter(|(own, theirs)| own != theirs)
            .count() as u64;
    }
    let texels = one.as_chunks::<4>().0.iter().zip(other.as_chunks::<4>().0);
    texels
        .map(|(own, theirs)| u32::from(u32::from_ne_bytes(*own) != u32::from_ne_bytes(*theirs)))
        .sum::<u32>()
        .into()
}
