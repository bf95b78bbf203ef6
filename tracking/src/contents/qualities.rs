//! The quality of each byte of one memory, subresource or query pool.

use super::aims::{Aims, Runs};
use super::doubt::{Doubt, Garbage};
use crate::execute::Region;
use crate::{Counter, Grade, Quality};
use rangemap::{RangeMap, RangeSet};
use std::ops::Range;
use vkrepro_api::work;

/// The quality of each byte of a space.
#[derive(Clone, Default)]
pub(super) struct Qualities {
    pub(super) spans: RangeMap<u64, Quality>,
    doubts: RangeMap<u64, Doubt>,
    pub(super) aims: Aims,
    /// Whether bytes in no span are exact, as memory is, rather than undefined.
    pub(super) exact_by_default: bool,
}

impl Qualities {
    pub(super) fn default_quality(&self) -> Quality {
        if self.exact_by_default { Quality::EXACT } else { Quality::UNDEFINED }
    }

    #[inline]
    pub(super) fn set(&mut self, range: Range<u64>, quality: Quality) {
        if quality == self.default_quality() {
            if !self.spans.is_empty() {
                self.spans.remove(range);
            }
        } else if !self
            .spans
            .get_key_value(&range.start)
            .is_some_and(|(span, old)| *old == quality && span.end >= range.end)
        {
            self.spans.insert(range, quality);
        }
    }

    pub(super) fn of_memory() -> Qualities {
        Qualities { exact_by_default: true, ..Qualities::default() }
    }

    /// Every byte of the range has been replaced.
    #[inline]
    pub(super) fn replace(&mut self, range: Range<u64>, quality: Quality, doubt: Doubt) {
        self.aims.forget(&range);
        self.set(range.clone(), quality);
        self.set_doubt(range, doubt);
    }

    /// `replace` for a region, in each run of which the texels start afresh.
    #[inline]
    pub(super) fn fill(&mut self, region: Region, quality: Quality, doubt: Doubt) {
        region.runs().for_each(|run| self.replace(run.clone(), quality.moved(0, run.start), doubt));
    }

    /// Gives each byte of a region a quality that is made from the one that it has.
    pub(super) fn blend(&mut self, region: Region, merge: impl Fn(Quality) -> Quality) {
        let bounds = region.bounds();
        if self
            .spans
            .get_key_value(&bounds.start)
            .is_some_and(|(span, old)| span.end >= bounds.end && merge(*old) == *old)
        {
            return;
        }
        for run in region.runs() {
            self.within(run).into_iter().for_each(|(span, old)| self.set(span, merge(old)));
        }
    }

    /// What was garbage of another kind stays so, since a driver may keep what is discarded.
    pub(super) fn discard(&mut self, region: Region, garbage: Garbage) {
        for run in region.runs() {
            self.aims.forget(&run);
            self.set(run, Quality::UNDEFINED);
        }
        let kind = |old: Doubt| old.garbage.filter(|old| *old != Garbage::Discarded).unwrap_or(garbage);
        self.change_doubts(region.bounds(), region.runs(), |old| Doubt::of(kind(old)));
    }

    /// The trace lacks what is in the undefined bytes of a range.
    pub(super) fn lose_undefined(&mut self, range: Range<u64>) {
        let lost = |old: Doubt| Doubt {
            garbage: old.garbage.filter(|old| *old != Garbage::Discarded).or(Some(Garbage::Leftover)),
            ..old
        };
        let undefined =
            self.within(range.clone()).into_iter().filter(|(_, quality)| quality.grade == Grade::Undefined);
        self.change_doubts(range, undefined.map(|(span, _)| span), lost);
    }

    /// Makes garbage of what is not yet, without changing its quality, and returns where that is.
    pub(super) fn cast_doubt(&mut self, range: Range<u64>, garbage: Garbage) -> Vec<Range<u64>> {
        let known = self.doubts(range.clone()).filter(|(_, doubt)| doubt.garbage.is_some());
        let new: Vec<_> = known.map(|(span, _)| span).collect::<RangeSet<u64>>().gaps(&range).collect();
        self.change_doubts(range, new.iter().cloned(), |old| Doubt {
            garbage: old.garbage.or(Some(garbage)),
            ..old
        });
        new
    }

    fn is_garbage(&self, range: Range<u64>) -> bool {
        self.doubts.gaps(&range).next().is_none()
            && self.doubts(range).all(|(_, doubt)| doubt.garbage.is_some())
    }

    /// A command has probably written some of a region, and these channels with no value.
    #[inline]
    pub(super) fn aim(&mut self, region: Region, unwritten_channels: u8) {
        if unwritten_channels == 0 && self.doubts.is_empty() {
            return;
        }
        if self.aims.wants(region) && region.runs().all(|run| self.is_garbage(run)) {
            self.aims.extend([Runs::of(region)]);
        }
        self.change_doubts(region.bounds(), region.runs(), |old| Doubt {
            targeted: old.garbage.is_some(),
            unwritten_channels: old.unwritten_channels | unwritten_channels,
            ..old
        });
    }

    pub(super) fn end_doubts(&mut self, range: Range<u64>) {
        self.aims.forget(&range);
        let ended = |old: Doubt| Doubt { unwritten_channels: old.unwritten_channels, ..Doubt::default() };
        self.change_doubts(range.clone(), std::iter::once(range), ended);
    }

    #[inline]
    pub(super) fn set_doubt(&mut self, range: Range<u64>, doubt: Doubt) {
        if !doubt.is_none() {
            self.doubts.insert(range, doubt);
        } else if !self.doubts.is_empty() {
            self.doubts.remove(range);
        }
    }

    /// The parts of the range that are in doubt.
    pub(super) fn doubts(&self, range: Range<u64>) -> impl Iterator<Item = (Range<u64>, Doubt)> + '_ {
        let Range { start, end } = range;
        let cut =
            move |(span, doubt): (&Range<u64>, &Doubt)| (span.start.max(start)..span.end.min(end), *doubt);
        self.doubts.overlapping(range).map(cut)
    }

    /// The parts of the range that are undefined, and not the same on every device.
    pub(super) fn garbage(&self, range: Range<u64>) -> Vec<Range<u64>> {
        let doubted = self.doubts(range).filter(|(_, doubt)| doubt.garbage.is_some());
        let spans = doubted.flat_map(|(span, _)| self.within(span));
        spans.filter(|(_, quality)| quality.grade == Grade::Undefined).map(|(span, _)| span).collect()
    }

    /// Makes the timestamps in a range undefined, so that a shader can define them.
    pub(super) fn give_up_timestamps(&mut self, range: Range<u64>) {
        let spans =
            self.spans.overlapping(&range).filter(|(_, old)| old.grade == Grade::Counted(Counter::Time));
        let spans: Vec<_> =
            spans.map(|(span, _)| span.start.max(range.start)..span.end.min(range.end)).collect();
        spans
            .into_iter()
            .for_each(|span| self.replace(span, Quality::UNDEFINED, Doubt::of(Garbage::Leftover)));
    }

    /// Changes the doubt about each byte of some runs, which lie within `bounds`.
    pub(super) fn change_doubts(
        &mut self,
        bounds: Range<u64>,
        runs: impl Iterator<Item = Range<u64>>,
        change: impl Fn(Doubt) -> Doubt,
    ) {
        let added = change(Doubt::default());
        let covered = || added.is_none() || self.doubts.gaps(&bounds).next().is_none();
        if self.doubts.overlapping(&bounds).all(|(_, doubt)| change(*doubt) == *doubt) && covered() {
            return;
        }
        for run in runs {
            let old: Vec<_> = self.doubts(run.clone()).collect();
            self.set_doubt(run, added);
            old.into_iter().for_each(|(span, doubt)| self.set_doubt(span, change(doubt)));
        }
    }

    /// Spans that cover the range exactly.
    pub(super) fn within(&self, range: Range<u64>) -> Vec<(Range<u64>, Quality)> {
        let (mut spans, mut end) = (Vec::new(), range.start);
        for (span, quality) in self.spans.overlapping(&range) {
            if span.start > end {
                spans.push((end..span.start, self.default_quality()));
            }
            end = span.end.min(range.end);
            spans.push((span.start.max(range.start)..end, *quality));
        }
        work::count(spans.len() as u64 / 4);
        spans.extend((end < range.end).then(|| (end..range.end, self.default_quality())));
        spans
    }

    /// The same as a part stores them: by length, with texel phases counted from its start.
    pub(super) fn for_part(&self, range: Range<u64>) -> Vec<(u64, Quality)> {
        let start = range.start;
        self.within(range)
            .into_iter()
            .map(|(span, quality)| (span.end - span.start, quality.moved(start, 0)))
            .collect()
    }
}
