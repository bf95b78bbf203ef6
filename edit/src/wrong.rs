//! The texels or words that a difference consists of, each with how wrong it is. Noise around a fault is left out, by
//! the size of the fault itself, so a difference within any tolerance can be followed too.

use crate::script::{Focus, Script};
use std::ops::Range;
use vkrepro_api::texel::Layout;
use vkrepro_tracking::Part;
use vkrepro_verify::compare::is_ordinary;
use vkrepro_verify::findings::{Difference, Spot};

/// An element counts if its error is at least this share of the fault's usual one.
const SIGNIFICANT: f32 = 0.25;

/// How a place's bytes fall into elements, and those into rows.
#[derive(Clone)]
pub struct Grid {
    layout: Layout,
    /// A buffer is one row.
    pub sides: [usize; 2],
}

/// Columns and rows, of every slice.
pub type Area = [Range<usize>; 2];

pub fn meet(one: &Area, other: &Area) -> bool {
    (0..2).all(|axis| one[axis].start < other[axis].end && other[axis].start < one[axis].end)
}

impl Grid {
    pub fn of(script: &Script, focus: &Focus) -> Grid {
        match script.images.get(&focus.resource).zip(focus.subresource) {
            Some((image, at)) => {
                let [width, height, _] = image.grid(at.aspect, at.mip).map(|side| side.max(1) as usize);
                Grid { layout: image.texel(at.aspect).layout(), sides: [width, height] }
            }
            None => {
                let mut words = Layout::bytes();
                words.bytes = 4;
                Grid { layout: words, sides: [script.bytes_of(focus).div_ceil(4).max(1) as usize, 1] }
            }
        }
    }

    pub fn element_bytes(&self) -> usize {
        self.layout.bytes
    }

    pub fn whole(&self) -> Area {
        self.sides.map(|side| 0..side)
    }

    pub fn place(&self, element: usize) -> [usize; 2] {
        [element % self.sides[0], element / self.sides[0] % self.sides[1]]
    }

    pub fn holds(&self, area: &Area, element: usize) -> bool {
        self.place(element).iter().zip(area).all(|(at, range)| range.contains(at))
    }

    /// Where a difference is, in a place that starts `offset` bytes into its buffer.
    pub fn area_of(&self, difference: &Difference, offset: u64) -> Area {
        match &difference.place {
            Spot::Image { bounds, .. } if !self.layout.channels.is_empty() => {
                [(bounds.x, bounds.width), (bounds.y, bounds.height)]
                    .map(|(start, size)| start as usize..(start + size) as usize)
            }
            Spot::Buffer { offset: start, size, .. } => {
                let start = start.saturating_sub(offset) as usize;
                [start / 4..(start + *size as usize).div_ceil(4), 0..1]
            }
            Spot::Image { .. } | Spot::Query { .. } => self.whole(),
        }
    }

    fn element<'a>(&self, bytes: &'a [u8], nth: usize) -> &'a [u8] {
        bytes.get(nth * self.layout.bytes..).map_or(&[], |rest| &rest[..rest.len().min(self.layout.bytes)])
    }

    /// The elements that are not the same in the two.
    pub fn unequal<'a>(&'a self, one: &'a [u8], other: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
        const TOGETHER: usize = 256;
        let size = self.layout.bytes;
        let blocks = one.chunks(size * TOGETHER).zip(other.chunks(size * TOGETHER)).enumerate();
        blocks.filter(|(_, (own, theirs))| own != theirs).flat_map(move |(block, (own, theirs))| {
            let pairs = own.chunks(size).zip(theirs.chunks(size)).enumerate();
            pairs.filter(|(_, (own, theirs))| own != theirs).map(move |(nth, _)| block * TOGETHER + nth)
        })
    }

    /// From 0 to 1.
    pub fn error(&self, [one, other]: [&[u8]; 2], nth: usize) -> f32 {
        let (one, other, layout) = (self.element(one, nth), self.element(other, nth), &self.layout);
        let gap = |own: f64, theirs: f64| match (own - theirs).abs() / own.abs().max(theirs.abs()).max(1.0) {
            _ if own.to_bits() == theirs.to_bits() => 0.0,
            gap => {
                if gap < 1.0 {
                    gap as f32
                } else {
                    1.0
                }
            }
        };
        let float =
            |bytes: &[u8]| Some(u32::from_le_bytes(bytes.try_into().ok()?)).filter(|word| is_ordinary(*word));
        match (float(one), float(other)) {
            _ if one.len() != other.len() || one == other => 0.0,
            (Some(own), Some(theirs)) if layout.channels.is_empty() => {
                gap(f32::from_bits(own).into(), f32::from_bits(theirs).into())
            }
            _ if layout.is_integer() => f32::from(!layout.same(one, other)),
            _ => layout
                .values(one)
                .into_iter()
                .zip(layout.values(other))
                .fold(0.0, |most, (own, theirs)| gap(own, theirs).max(most)),
        }
    }
}

#[derive(Clone)]
pub struct Wrong {
    pub grid: Grid,
    /// They ascend.
    pub elements: Vec<(usize, f32)>,
}

impl Wrong {
    /// Among the bytes of `part` that are compared.
    pub fn between(grid: Grid, part: &Part, sides: [&[u8]; 2], area: &Area) -> Wrong {
        let compared = part.ranges().filter(|(span, quality)| quality.is_compared() && !span.is_empty());
        let compared: rangemap::RangeSet<usize> = compared.map(|(span, _)| span).collect();
        let counts = |nth: &usize| grid.holds(area, *nth) && compared.contains(&(nth * grid.element_bytes()));
        let all = grid.unequal(sides[0], sides[1]).filter(counts).map(|nth| (nth, grid.error(sides, nth)));
        let mut elements: Vec<(usize, f32)> = all.filter(|(_, error)| *error > 0.0).collect();
        let mut errors: Vec<f32> = elements.iter().map(|(_, error)| *error).collect();
        errors.sort_by(|one, other| other.total_cmp(one));
        // The usual error is that above which half of the sum of squares lies.
        let mut left = errors.iter().map(|error| f64::from(*error).powi(2)).sum::<f64>() / 2.0;
        let usual = errors.into_iter().find(|error| {
            left -= f64::from(*error).powi(2);
            left <= 0.0
        });
        elements.retain(|(_, error)| *error >= SIGNIFICANT * usual.unwrap_or(0.0));
        Wrong { grid, elements }
    }

    /// Where only that much is known.
    pub fn all_of(grid: Grid, area: &Area) -> Wrong {
        let rows = area[1].clone().flat_map(|y| area[0].clone().map(move |x| (x, y)));
        Wrong { elements: rows.map(|(x, y)| (y * grid.sides[0] + x, 1.0)).collect(), grid }
    }

    /// The same share of another place.
    pub fn scaled_to(&self, grid: Grid) -> Wrong {
        let moved = |(nth, error): &(usize, f32)| {
            let [x, y] =
                [0, 1].map(|axis| self.grid.place(*nth)[axis] * grid.sides[axis] / self.grid.sides[axis]);
            (y * grid.sides[0] + x, *error)
        };
        let elements = std::collections::BTreeMap::from_iter(self.elements.iter().map(moved));
        Wrong { elements: elements.into_iter().collect(), grid }
    }

    /// The share of the difference that these two still have.
    pub fn share_left(&self, sides: [&[u8]; 2]) -> f64 {
        let left =
            self.elements.iter().map(|(nth, error)| f64::from(self.grid.error(sides, *nth).min(*error)));
        left.sum::<f64>() / self.elements.iter().map(|(_, error)| f64::from(*error)).sum::<f64>()
    }

    /// The share of the elements that lie in an area.
    pub fn share_in(&self, area: &Area) -> f64 {
        self.elements.iter().filter(|(nth, _)| self.grid.holds(area, *nth)).count() as f64
            / self.elements.len() as f64
    }

    /// The bounds of the elements in the square of this side that has most of them.
    pub fn densest(&self, side: usize) -> Area {
        let places = || self.elements.iter().map(|(nth, _)| self.grid.place(*nth));
        let low = [0, 1].map(|axis| places().map(|place| place[axis]).min().unwrap_or(0));
        let square = |place: [usize; 2]| [0, 1].map(|axis| (place[axis] - low[axis]) / side);
        let mut counts = std::collections::BTreeMap::new();
        places().for_each(|place| *counts.entry(square(place)).or_insert(0) += 1);
        let best = counts.into_iter().rev().max_by_key(|(_, count)| *count).map(|(square, _)| square);
        [0, 1].map(|axis| {
            let inside = || places().filter(|place| Some(square(*place)) == best).map(|place| place[axis]);
            inside().min().unwrap_or(0)..inside().max().map_or(0, |last| last + 1)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::texel::Texel;
    use vkrepro_tracking::{Data, Place, Quality};

    #[test]
    fn noise_around_a_fault_is_left_out_and_noise_alone_is_not() {
        let grid = Grid { layout: Texel::color(ash::vk::Format::R8_UNORM).layout(), sides: [16, 16] };
        let part = Part {
            place: Place::Bytes { offset: 0 },
            spans: vec![(256, Quality::EXACT)],
            data: Data::default(),
        };
        let (right, mut noisy) = ([100; 256], [101; 256]);
        assert_eq!(Wrong::between(grid.clone(), &part, [&right, &noisy], &grid.whole()).elements.len(), 256);
        noisy[35..39].fill(200);
        let wrong = Wrong::between(grid.clone(), &part, [&right, &noisy], &grid.whole());
        assert_eq!(wrong.densest(8), [3..7, 2..3]);
        assert!(wrong.share_left([&right, &[101; 256]]) < 0.02);
    }
}
