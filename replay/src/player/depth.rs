//! Converts depth between a captured format and the one that stands in for it.

use crate::plan::Plan;
use std::ops::Range;
use vkrepro_api::texel::{Aspect, Texel};
use vkrepro_tracking::state::Image;
use vkrepro_tracking::{Part, Place};

/// Depth that went through a 24-bit format may be this far from what a float format kept.
const DEPTH_STEP: f64 = 1.0 / (1 << 23) as f64;

/// A stretch of a part that holds depth in a format which another stands in for.
pub struct Substitution {
    range: Range<usize>,
    captured: Texel,
    own: Texel,
}

/// `image` is the captured one that the part is of, if it is of any.
pub fn substitutions(plan: &Plan, image: Option<&Image>, part: &Part) -> Vec<Substitution> {
    let substitution = |range, captured: Texel| {
        let format = *plan.formats.get(&captured.format).filter(|_| captured.aspect == Aspect::Depth)?;
        Some(Substitution { range, captured, own: Texel { format, ..captured } })
    };
    if let (Place::Plane { plane: subresource, .. }, Some(image)) = (part.place, image) {
        return Vec::from_iter(substitution(0..usize::MAX, image.texel(subresource.aspect)));
    }
    let keeps_its_size = |Substitution { range, captured, own }: &Substitution| {
        captured.bytes() == own.bytes() && (range.len() as u64).is_multiple_of(own.bytes())
    };
    part.ranges()
        .filter_map(|(range, quality)| substitution(range, quality.grid?.texel))
        .filter(keeps_its_size)
        .collect()
}

impl Substitution {
    fn within(&self, bytes: &[u8]) -> Range<usize> {
        self.range.start.min(bytes.len())..self.range.end.min(bytes.len())
    }

    pub fn convert_to_own(&self, bytes: &mut Vec<u8>) {
        let range = self.within(bytes);
        let converted = self.captured.layout().convert(&bytes[range.clone()], &self.own.layout());
        bytes.splice(range, converted);
    }

    pub fn convert_to_captured(&self, bytes: &mut Vec<u8>, expected: &[u8]) {
        let (range, own, layout) = (self.within(bytes), self.own.layout(), self.captured.layout());
        let mut converted = own.convert(&bytes[range.clone()], &layout);
        // A narrower stand-in cannot give back the very bits, so the nearest that it can counts as them.
        let narrower = own.channels[0].bits < layout.channels[0].bits;
        let wanted = expected.get(range.start..).filter(|_| narrower).unwrap_or_default();
        for (texel, wanted) in converted.chunks_exact_mut(layout.bytes).zip(wanted.chunks_exact(layout.bytes))
        {
            if (layout.values(texel)[0] - layout.values(wanted)[0]).abs() <= DEPTH_STEP {
                texel.copy_from_slice(wanted);
            }
        }
        bytes.splice(range, converted);
    }
}
