//! Sets of undefined bytes that a command was aimed at. Nobody knows which of them it should write, but if
//! it has written none, it has probably been lost.

use crate::execute::Region;
use std::ops::Range;

/// A space keeps no more than this many.
const MOST: usize = 64;

#[derive(Clone)]
pub(super) struct Runs {
    /// They ascend, and there is at least one.
    runs: Vec<Range<u64>>,
    /// The region that they are, if they have not been copied.
    region: Option<Region>,
}

#[derive(Clone, Default)]
pub(super) struct Aims(Vec<Runs>);

impl Runs {
    pub fn of(region: Region) -> Runs {
        Runs { runs: region.runs().collect(), region: Some(region) }
    }

    fn meets(&self, range: &Range<u64>) -> bool {
        self.runs
            .get(self.runs.partition_point(|run| run.end <= range.start))
            .is_some_and(|run| run.start < range.end)
    }

    /// Where a copy puts them, if it takes them all. `moves` has each of its runs and where that goes.
    fn through(&self, moves: &[(Range<u64>, u64)]) -> Option<Runs> {
        let mut runs = Vec::new();
        for run in &self.runs {
            let (mut at, mut nth) = (run.start, moves.partition_point(|(from, _)| from.end <= run.start));
            while at < run.end {
                let (from, to) = moves.get(nth).filter(|(from, _)| from.start <= at)?;
                let end = run.end.min(from.end);
                runs.push(to + (at - from.start)..to + (end - from.start));
                (at, nth) = (end, nth + 1);
            }
        }
        Some(Runs { runs, region: None })
    }
}

impl Aims {
    pub fn wants(&self, region: Region) -> bool {
        self.0.len() < MOST && !self.0.iter().any(|known| known.region == Some(region))
    }

    pub fn extend(&mut self, more: impl IntoIterator<Item = Runs>) {
        self.0.extend(more.into_iter().take(MOST - self.0.len()));
    }

    /// What the commands wrote may have been in this range, which now holds something else.
    #[inline]
    pub fn forget(&mut self, range: &Range<u64>) {
        if !self.0.is_empty() {
            self.0.retain(|aim| !aim.meets(range));
        }
    }

    pub fn through(&self, from: Region, to: Region) -> Vec<Runs> {
        let moves: Vec<_> = from.runs_onto(to).take_while(|_| !self.0.is_empty()).collect();
        self.0.iter().filter_map(|aim| aim.through(&moves)).collect()
    }

    pub fn inside(&self, range: Range<u64>) -> impl Iterator<Item = &[Range<u64>]> {
        let within = move |run: &Range<u64>| range.start <= run.start && run.end <= range.end;
        self.0.iter().map(|aim| &aim.runs[..]).filter(move |runs| runs.iter().all(&within))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::execute::Space;
    use vkrepro_api::Id;

    fn rows(offset: u64, [length, rows]: [u64; 2], pitch: u64) -> Region {
        Region {
            resource: Id(1),
            space: Space::Memory(Id(2)),
            offset,
            size: [length, rows, 1],
            pitch: [pitch, 0],
        }
    }

    #[test]
    fn an_aim_follows_a_copy_only_if_that_takes_all_of_it() {
        let mut aims = Aims::default();
        aims.extend([Runs::of(rows(20, [4, 2], 16))]);
        let copied = aims.through(rows(16, [8, 2], 16), rows(100, [8, 2], 8));
        assert_eq!(copied[0].runs, [104..108, 112..116]);
        assert!(aims.through(rows(16, [6, 2], 16), rows(100, [6, 2], 8)).is_empty());
    }

    #[test]
    fn a_write_between_its_rows_leaves_an_aim() {
        let mut aims = Aims::default();
        aims.extend([Runs::of(rows(20, [4, 2], 16))]);
        aims.forget(&(24..36));
        assert_eq!(aims.inside(0..64).count(), 1);
        aims.forget(&(24..37));
        assert_eq!(aims.inside(0..64).count(), 0);
    }
}
