//! Which texels of a blit's target depend on some of its source.

use crate::execute::Region;
use std::ops::Range;

pub struct Scaling {
    pub from: Region,
    pub to: Region,
    /// Of the source, then of the target.
    pub texel_bytes: [u64; 2],
    pub mirrored: [bool; 3],
}

impl Scaling {
    fn texels(region: &Region, texel_bytes: u64) -> [u64; 3] {
        [(region.size[0] / texel_bytes).max(1), region.size[1], region.size[2]]
    }

    /// The boxes of the target that are filtered from any of these bytes of the source's subresource.
    pub fn reached_by(&self, span: Range<u64>) -> impl Iterator<Item = Region> + '_ {
        let from = self.from;
        let [row_pitch, slice_pitch] = from.pitch;
        let (first, last) =
            (span.start.saturating_sub(from.offset), (span.end - 1).saturating_sub(from.offset));
        let place = |at: u64| {
            [
                at % slice_pitch % row_pitch / self.texel_bytes[0],
                at % slice_pitch / row_pitch,
                at / slice_pitch,
            ]
        };
        let ([x0, y0, z0], [x1, y1, z1]) = (place(first), place(last));
        const ALL: Range<u64> = 0..u64::MAX;
        // A span is the end of one row, whole rows, and the start of another.
        let boxes = match () {
            () if z0 != z1 => vec![[ALL, ALL, z0..z1 + 1]],
            () if y0 == y1 => vec![[x0..x1 + 1, y0..y0 + 1, z0..z0 + 1]],
            () => vec![
                [x0..u64::MAX, y0..y0 + 1, z0..z0 + 1],
                [ALL, y0 + 1..y1, z0..z0 + 1],
                [0..x1 + 1, y1..y1 + 1, z0..z0 + 1],
            ],
        };
        boxes.into_iter().filter_map(|source| self.target_of(source))
    }

    fn target_of(&self, source: [Range<u64>; 3]) -> Option<Region> {
        let (sides, target) =
            (Self::texels(&self.from, self.texel_bytes[0]), Self::texels(&self.to, self.texel_bytes[1]));
        let mut reached = [0..0, 0..0, 0..0];
        for axis in 0..3 {
            let (start, end) = (source[axis].start, source[axis].end.min(sides[axis]));
            if start >= end {
                return None;
            }
            // A linear filter reaches into the next texel.
            let (start, end) = (start.saturating_sub(1), sides[axis].min(end + 1));
            let (start, end) =
                (start * target[axis] / sides[axis], (end * target[axis]).div_ceil(sides[axis]));
            reached[axis] =
                if self.mirrored[axis] { target[axis] - end..target[axis] - start } else { start..end };
        }
        let steps = [self.texel_bytes[1], self.to.pitch[0], self.to.pitch[1]];
        let offset = self.to.offset + (0..3).map(|axis| reached[axis].start * steps[axis]).sum::<u64>();
        let [across, down, deep] = reached.map(|range| range.end - range.start);
        Some(Region { offset, size: [across * self.texel_bytes[1], down, deep], ..self.to })
    }
}
