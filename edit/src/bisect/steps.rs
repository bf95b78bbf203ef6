//! Tells the commands that write one place apart, by looking at it after each.

use crate::bench::Bench;
use crate::oracle::Side;
use crate::probe::{PROBE_BYTES, Probe, Stop};
use crate::progress::Step;
use crate::script::{Focus, Point, Script};
use crate::wrong::Wrong;
use anyhow::Result;

/// What a command changes and what is wrong have at least this share in common if it is the culprit, and no
/// other command comes nearer to that than the second.
const GOOD_FIT: f64 = 0.3;
const RIVAL: f64 = 0.8;
/// A command that changed less than this share of what is wrong is not to blame for it.
const LEAST_SHARE: f64 = 0.1;

pub struct Steps<'a> {
    pub bench: Bench<'a>,
    pub script: &'a Script,
    pub focus: &'a Focus,
    pub wrong: &'a Wrong,
}

/// What one group of commands changed.
#[derive(Default, Clone)]
struct Change {
    all: usize,
    wrong: usize,
    /// The same among the elements that nothing changed later.
    last: usize,
    last_wrong: usize,
}

impl Steps<'_> {
    /// As many groups as one trial can look after.
    fn groups<'a>(&self, writers: &'a [Point]) -> Vec<&'a [Point]> {
        let most = (PROBE_BYTES / self.script.bytes_of(self.focus).max(1)).max(4) as usize;
        self.bench.progress.report(Step::CommandsLeft(writers.len()));
        writers.chunks(writers.len().div_ceil(most).max(1)).collect()
    }

    /// It looks before the first group, and after each.
    fn probe(&self, side: Side, groups: &[&[Point]]) -> Result<Probe> {
        let points = [groups[0][0]]
            .into_iter()
            .chain(groups.iter().map(|group| self.script.after(group[group.len() - 1])));
        let stops: Vec<Stop> = points.map(|at| Stop { at, places: vec![self.focus.clone()] }).collect();
        self.bench.probe(side, self.script, &[], &stops)
    }

    /// The command after which the two devices come to differ in most of what is wrong, and stay so.
    pub fn by_other_device(&self, writers: &[Point]) -> Result<Option<Point>> {
        if writers.len() <= 1 {
            return Ok(writers.first().copied());
        }
        let groups = self.groups(writers);
        let (own, theirs) = (self.probe(Side::Suspect, &groups)?, self.probe(Side::Other, &groups)?);
        let mut since: Vec<Option<usize>> = vec![None; self.wrong.elements.len()];
        for stop in 0..=groups.len() {
            let both = own.seen(stop, 0)?.zip(theirs.seen(stop, 0)?);
            for ((nth, error), since) in self.wrong.elements.iter().zip(&mut since) {
                let now = both
                    .as_ref()
                    .map_or(0.0, |(one, other)| self.wrong.grid.error([&one.bytes, &other.bytes], *nth));
                *since = since.or(Some(stop)).filter(|_| now >= error / 2.0);
            }
        }
        let mut sums = vec![0.0; groups.len() + 1];
        for ((_, error), stop) in self.wrong.elements.iter().zip(since) {
            stop.into_iter().for_each(|stop| sums[stop] += f64::from(*error));
        }
        let worst = (1..sums.len())
            .filter(|stop| sums[*stop] > 0.0)
            .max_by(|one, other| sums[*one].total_cmp(&sums[*other]));
        worst.map_or(Ok(None), |stop| self.by_other_device(groups[stop - 1]))
    }

    fn changes(&self, groups: &[&[Point]]) -> Result<Vec<Change>> {
        let (probe, grid) = (self.probe(Side::Suspect, groups)?, &self.wrong.grid);
        let is_wrong =
            |nth: usize| usize::from(self.wrong.elements.binary_search_by_key(&nth, |one| one.0).is_ok());
        let mut changes = vec![Change::default(); groups.len()];
        let (mut before, mut last) = (probe.seen(0, 0)?.map(|seen| seen.bytes), Vec::new());
        for (group, change) in changes.iter_mut().enumerate() {
            let Some(now) = probe.seen(group + 1, 0)?.map(|seen| seen.bytes) else { continue };
            last.resize(now.len().div_ceil(grid.element_bytes()), None);
            for nth in grid.unequal(&before.take().unwrap_or_else(|| vec![0; now.len()]), &now) {
                (change.all, change.wrong, last[nth]) =
                    (change.all + 1, change.wrong + is_wrong(nth), Some(group as u32));
            }
            before = Some(now);
        }
        for (nth, group) in
            last.into_iter().enumerate().filter_map(|(nth, group)| Some((nth, group? as usize)))
        {
            changes[group].last += 1;
            changes[group].last_wrong += is_wrong(nth);
        }
        Ok(changes)
    }

    /// With no second device: the one command whose changes are what is wrong, or else all that could be to blame.
    /// `may_be_lost` says whether one that changed nothing could be.
    pub fn by_changes(&self, writers: &[Point], may_be_lost: &dyn Fn(Point) -> bool) -> Result<Vec<Point>> {
        if writers.len() <= 1 {
            return Ok(writers.to_vec());
        }
        let (groups, wrong) = (self.groups(writers), self.wrong.elements.len());
        let changes = self.changes(&groups)?;
        let in_common = |both: usize, own: usize| both as f64 / (wrong + own - both) as f64;
        let fits: Vec<f64> = changes
            .iter()
            .map(|one| in_common(one.wrong, one.all).max(in_common(one.last_wrong, one.last)))
            .collect();
        let best = fits.iter().copied().fold(0.0, f64::max);
        let is_left = |group: usize| match best >= GOOD_FIT {
            true => fits[group] >= RIVAL * best,
            false => changes[group].wrong as f64 >= LEAST_SHARE * wrong as f64,
        };
        let mut left: Vec<Point> = (0..groups.len())
            .filter(|group| is_left(*group))
            .flat_map(|group| groups[group])
            .copied()
            .collect();
        if groups.len() < writers.len() && left.len() < writers.len() {
            left = self.by_changes(&left, may_be_lost)?;
        }
        // What a lost command leaves is what came before it, and that fits as well as it would have.
        let first = left.first().copied().unwrap_or_default();
        let silent =
            groups.iter().zip(&changes).filter(|(_, change)| change.all == 0).flat_map(|(group, _)| *group);
        left.extend(silent.filter(|point| (best < GOOD_FIT || **point > first) && may_be_lost(**point)));
        left.sort_unstable();
        left.dedup();
        Ok(left)
    }
}
