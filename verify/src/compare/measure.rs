//! The measure for drawn content. Honest GPUs round and filter differently, and disagree here and there about
//! which texels an edge covers. They do not leave out an object, tint an area, or differ in one spot alone.
//! The exported program has the same in C, and both use only integers.

use super::allowance::{Allowance, CODE, PARTS};
use super::survey::{Class, Plane, Sums, Survey, TILE};
use crate::findings::Drawn;

/// Any picture may have this many texels beyond what the shares allow.
const SPARE_TEXELS: i64 = 8;
/// A window may have this many times its share of the texels that differ elsewhere.
const SPOT_TIMES: i64 = 24;
/// A window's sharpness is judged once its squared steps add up to this.
const LEAST_SHARPNESS: i64 = 256 * (8 * CODE as i64).pow(2);
/// So many windows must be sharper, or softer, and one in 32 of those that are judged besides.
const SHARPNESS_WINDOWS: usize = 4;

pub struct Finding {
    /// The texels that make the pictures differ, ascending.
    pub wrong: Vec<usize>,
    pub why: Option<String>,
    pub counts: Drawn,
}

/// Two tiles each way, or what there is of that, by its first tile.
#[derive(Clone, Copy)]
struct Window([usize; 2]);

impl Survey {
    fn windows(&self) -> impl Iterator<Item = Window> {
        let [across, down] = self.tiles().map(|tiles| tiles.saturating_sub(1).max(1));
        (0..down).flat_map(move |y| (0..across).map(move |x| Window([x, y])))
    }

    /// Each with its place across and down.
    fn texels(&self, Window([x, y]): Window) -> impl Iterator<Item = (usize, [i64; 2])> + Clone {
        let (width, count) = (self.width, self.classes.len());
        let row = move |down: usize| {
            let across = (0..2 * TILE).filter(move |across| x * TILE + across < width);
            across.map(move |across| {
                ((y * TILE + down) * width + x * TILE + across, [across as i64, down as i64])
            })
        };
        (0..2 * TILE).flat_map(row).filter(move |(at, _)| *at < count)
    }

    fn sum<T: Copy + Default + std::ops::Add<Output = T>>(&self, tiles: &[T], Window([x, y]): Window) -> T {
        let [across, down] = self.tiles();
        let all =
            (y..down.min(y + 2)).flat_map(|y| (x..across.min(x + 2)).map(move |x| tiles[y * across + x]));
        all.fold(T::default(), T::add)
    }

    fn count_by_tile(&self, counts: impl Fn(usize) -> bool) -> Vec<i64> {
        let [across, down] = self.tiles();
        let mut tiles = vec![0; across * down];
        let counted = (0..self.classes.len()).filter(|at| counts(*at));
        counted.for_each(|at| tiles[at / self.width / TILE * across + at % self.width / TILE] += 1);
        tiles
    }

    fn all_from(&self, least: Class) -> Vec<usize> {
        (0..self.classes.len()).filter(|at| self.classes[*at] >= least).collect()
    }

    fn all_within(&self, windows: &[Window], least: Class) -> Vec<usize> {
        let mut chosen = vec![false; self.classes.len()];
        windows.iter().flat_map(|window| self.texels(*window)).for_each(|(at, _)| chosen[at] = true);
        self.all_from(least).into_iter().filter(|at| chosen[*at]).collect()
    }

    /// The texels of a class or a worse one in patches of at least `least`, and the size of the largest patch.
    fn patches(&self, class: Class, least: i64) -> (Vec<usize>, u64) {
        let mut left: Vec<bool> = self.classes.iter().map(|own| *own >= class).collect();
        let (mut found, mut largest, width) = (Vec::new(), 0, self.width);
        for first in 0..left.len() {
            let (start, mut next) = (found.len(), found.len());
            found.extend(std::mem::take(&mut left[first]).then_some(first));
            while let Some(at) = found.get(next) {
                let (x, y) = (at % width, at / width);
                for row in y.saturating_sub(1)..y + 2 {
                    let near = (x.saturating_sub(1)..width.min(x + 2)).map(|column| row * width + column);
                    found.extend(near.filter(|near| left.get_mut(*near).is_some_and(std::mem::take)));
                }
                next += 1;
            }
            largest = largest.max(next - start);
            found.truncate(if (next - start) as i64 >= least { next } else { start });
        }
        found.sort_unstable();
        (found, largest as u64)
    }

    /// Whether the texels that differ lie along one straight line, as they do where an edge is in dispute.
    fn is_line(&self, window: Window) -> bool {
        let [mut n, mut x, mut y, mut xx, mut xy, mut yy] = [0; 6];
        for (_, [across, down]) in self.texels(window).filter(|(at, _)| self.classes[*at] >= Class::Edge) {
            (n, x, y) = (n + 1, x + across, y + down);
            (xx, xy, yy) = (xx + across * across, xy + across * down, yy + down * down);
        }
        let [xx, xy, yy] = [n * xx - x * x, n * xy - x * y, n * yy - y * y];
        // The determinant over the trace is about the variance across the line, here held to a half.
        2 * (xx * yy - xy * xy) <= (xx + yy) * n * n
    }

    /// Windows in which far more differs than elsewhere.
    fn spots(&self, [least, most]: [i64; 2]) -> Vec<Window> {
        let (loud, busy) = (
            self.count_by_tile(|at| self.classes[at] >= Class::Edge),
            self.count_by_tile(|at| self.has_contrast[at] || self.classes[at] >= Class::Edge),
        );
        let (all_loud, all_busy) = (loud.iter().sum::<i64>(), busy.iter().sum::<i64>());
        let is_spot = |window: &Window| {
            let (loud, busy) = (self.sum(&loud, *window), self.sum(&busy, *window));
            let usual = SPOT_TIMES * busy * (all_loud - loud) / (all_busy - busy).max(1);
            loud >= most.min(least + all_loud - loud) + usual && !self.is_line(*window)
        };
        self.windows().filter(is_spot).collect()
    }

    fn windows_where(&self, holds: impl Fn(Window, i32, Sums) -> bool) -> Vec<Window> {
        let any = |window: &Window| {
            self.channels.iter().any(|(flat, tiles)| holds(*window, *flat, self.sum(tiles, *window)))
        };
        self.windows().filter(any).collect()
    }

    fn drifted(&self, allowance: &Allowance) -> Vec<Window> {
        let texels = self.count_by_tile(|_| true);
        self.windows_where(|window, flat, sums| {
            sums.drift.abs()
                > self.sum(&texels, window) * i64::from(flat) + allowance.drift * sums.contrast / PARTS
        })
    }

    fn refocused(&self, allowance: &Allowance) -> Vec<Window> {
        let sharper = |side: usize| {
            self.windows_where(|_, _, Sums { sharpness, .. }| {
                let (more, less) = (sharpness[side], sharpness[1 - side]);
                more >= LEAST_SHARPNESS && (more - less) * PARTS > allowance.sharpness * more
            })
        };
        let [one, other] = [0, 1].map(sharper);
        let (more, fewer) = if one.len() >= other.len() { (one, other) } else { (other, one) };
        let judged = self.windows_where(|_, _, sums| sums.sharpness[0] >= LEAST_SHARPNESS).len();
        if more.len() >= SHARPNESS_WINDOWS + 4 * fewer.len() + judged / 32 { more } else { Vec::new() }
    }
}

pub fn measure(planes: &[Plane], width: usize, allowance: &Allowance) -> Finding {
    let survey = Survey::new(planes, width, allowance);
    let count = |class: Class| survey.classes.iter().filter(|own| **own == class).count() as u64;
    let [rounded, on_edges, strays, solid] =
        [Class::Noise, Class::Edge, Class::Stray, Class::Solid].map(count);
    let unexplained = strays + solid;
    let [least, most] = allowance.patch;
    let (patches, largest_patch) = survey.patches(Class::Stray, most.min(least + unexplained as i64 / 4));
    let counts = Drawn { texels: survey.classes.len() as u64, rounded, on_edges, unexplained, largest_patch };
    let busy = survey.has_contrast.iter().filter(|has| **has).count() as i64;
    let exceeds = |count: u64, share: i64| count as i64 > SPARE_TEXELS + share * busy / PARTS;
    let within =
        |windows: Vec<Window>, least| Some(survey.all_within(&windows, least)).filter(|all| !all.is_empty());
    let is_rounding = |plane: &Plane| {
        let step = plane.step.min(allowance.flat);
        plane.expected.iter().zip(&plane.actual).all(|(one, other)| (one - other).abs() <= step)
    };
    let (wrong, why) = if planes.iter().all(is_rounding) {
        return Finding { wrong: Vec::new(), why: None, counts };
    } else if exceeds(unexplained, allowance.strays) {
        (survey.all_from(Class::Stray), "differ in a way that edges and filtering do not explain")
    } else if !patches.is_empty() {
        (patches, "differ in patches that edges and filtering do not explain")
    } else if solid > 0
        && let (all, _) = survey.patches(Class::Solid, allowance.solid)
        && !all.is_empty()
    {
        (all, "lie in areas that have another colour altogether")
    } else if exceeds(on_edges + unexplained, allowance.edges) {
        (survey.all_from(Class::Edge), "differ, too many to be disputed edges")
    } else if let Some(all) = within(survey.spots(allowance.spot), Class::Edge) {
        (all, "differ in spots, while edges elsewhere agree")
    } else if let Some(all) = within(survey.drifted(allowance), Class::Noise) {
        (all, "are tinted by more than filtering explains")
    } else if let Some(all) = within(survey.refocused(allowance), Class::Noise) {
        (all, "are sharper in one picture than in the other")
    } else {
        return Finding { wrong: Vec::new(), why: None, counts };
    };
    Finding { why: Some(format!("{} drawn texels {why}", wrong.len())), wrong, counts }
}
