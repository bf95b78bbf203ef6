//! Sorts each texel of a picture by how well its surroundings explain its difference, and sums that over tiles.

use super::allowance::{Allowance, CODE, PARTS};
use std::ops::{Add, Range};

/// A tile's side. A window is two tiles each way.
pub const TILE: usize = 8;
/// A texel has contrast if its neighbours span more than this in both pictures.
const CONTRAST: i32 = 8 * CODE;
/// Larger steps count as this in sums, so that one edge does not outweigh a window.
const LARGEST_STEP: i32 = 255 * CODE;

/// One channel of both pictures, in levels.
pub struct Plane {
    pub expected: Vec<i32>,
    pub actual: Vec<i32>,
    /// From one of the format's values to the next.
    pub step: i32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Class {
    Equal,
    /// Within rounding, and the filter noise that the contrast around it allows.
    Noise,
    /// Among the values that the other picture has around it, both ways.
    Edge,
    Stray,
    /// A stray whose neighbours in one picture are all above those in the other, which no blur explains.
    Solid,
}

/// For one channel, over the texels of a tile or a window.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    /// Of the differences that are noise.
    pub drift: i64,
    pub contrast: i64,
    /// Of the squared steps between neighbours, in the expected and the actual picture.
    pub sharpness: [i64; 2],
}

impl Add for Sums {
    type Output = Sums;

    fn add(self, other: Sums) -> Sums {
        let sharpness = [0, 1].map(|side| self.sharpness[side] + other.sharpness[side]);
        Sums { drift: self.drift + other.drift, contrast: self.contrast + other.contrast, sharpness }
    }
}

pub struct Survey {
    pub width: usize,
    pub classes: Vec<Class>,
    pub has_contrast: Vec<bool>,
    /// For each channel, the flat allowance and each tile's sums.
    pub channels: Vec<(i32, Vec<Sums>)>,
}

/// The least and the greatest of each texel's three by three neighbours, for one row.
fn envelope(levels: &[i32], row: Range<usize>, width: usize, out: &mut [Vec<i32>; 2]) {
    for (out, pick) in out.iter_mut().zip([i32::min, i32::max]) {
        out.clear();
        out.extend(&levels[row.clone()]);
        for start in [row.start.checked_sub(width), Some(row.start + width)].into_iter().flatten() {
            let beside = levels.get(start..).unwrap_or_default();
            out.iter_mut().zip(beside).for_each(|(own, other)| *own = pick(*own, *other));
        }
        let mut left = out[0];
        for at in 0..out.len() {
            let own = out[at];
            out[at] = pick(pick(left, own), *out.get(at + 1).unwrap_or(&own));
            left = own;
        }
    }
}

impl Survey {
    /// The last row may be short.
    pub fn new(planes: &[Plane], width: usize, allowance: &Allowance) -> Survey {
        let texels = planes[0].expected.len();
        let (classes, has_contrast) = (vec![Class::Equal; texels], vec![false; texels]);
        let mut survey = Survey { width, classes, has_contrast, channels: Vec::new() };
        planes.iter().for_each(|plane| survey.add(plane, allowance));
        survey
    }

    /// Across and down.
    pub fn tiles(&self) -> [usize; 2] {
        [self.width.div_ceil(TILE), self.classes.len().div_ceil(self.width).div_ceil(TILE)]
    }

    fn add(&mut self, Plane { expected, actual, step }: &Plane, allowance: &Allowance) {
        let ([across, down], width, flat) = (self.tiles(), self.width, allowance.flat + step - CODE);
        let mut tiles = vec![Sums::default(); across * down];
        let (mut own, mut theirs) = <([Vec<i32>; 2], [Vec<i32>; 2])>::default();
        for (y, start) in (0..expected.len()).step_by(width).enumerate() {
            let row = start..expected.len().min(start + width);
            envelope(expected, row.clone(), width, &mut own);
            envelope(actual, row.clone(), width, &mut theirs);
            for (x, at) in row.enumerate() {
                let (one, other, sums) = (expected[at], actual[at], &mut tiles[y / TILE * across + x / TILE]);
                let contrast = (own[1][x] - own[0][x]).min(theirs[1][x] - theirs[0][x]);
                self.has_contrast[at] |= contrast > CONTRAST;
                sums.contrast += i64::from(contrast.min(LARGEST_STEP));
                for (sum, levels) in sums.sharpness.iter_mut().zip([expected, actual]) {
                    let step =
                        |back: usize| i64::from((levels[at] - levels[at - back]).abs().min(LARGEST_STEP));
                    *sum += step(usize::from(x > 0)).pow(2) + step(if y > 0 { width } else { 0 }).pow(2);
                }
                if one == other {
                    continue;
                }
                let noise = i64::from(flat) + allowance.slope * i64::from(contrast) / PARTS;
                let beyond = (own[0][x] - other)
                    .max(other - own[1][x])
                    .max(theirs[0][x] - one)
                    .max(one - theirs[1][x]);
                let class = if i64::from((other - one).abs()) <= noise {
                    sums.drift += i64::from((other - one).clamp(-LARGEST_STEP, LARGEST_STEP));
                    Class::Noise
                } else if i64::from(beyond) <= noise {
                    Class::Edge
                } else if (own[0][x] - theirs[1][x]).max(theirs[0][x] - own[1][x]) > flat + CODE {
                    Class::Solid
                } else {
                    Class::Stray
                };
                self.classes[at] = self.classes[at].max(class);
            }
        }
        self.channels.push((flat, tiles));
    }
}
