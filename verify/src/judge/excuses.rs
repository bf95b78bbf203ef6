//! Bytes that differ with nobody at fault, because no command gave them a value that devices share.
//! They are given their stored value, so that the rest is compared as usual.

use super::case::Case;
use crate::compare::Elements;
use crate::coverage::Why;
use crate::model::Content;
use rangemap::RangeSet;
use std::borrow::Cow;
use std::ops::Range;
use vkrepro_api::Result;
use vkrepro_tracking::Part;
use vkrepro_tracking::contents::{Doubt, Garbage};

const ADDRESS_BYTES: usize = 8;

/// What only the replaying device can say about the resource of a checkpoint. Asking may take long.
pub trait Witness {
    /// Whether both it and the capturing device leave discarded contents as they were.
    fn keep_discarded(&mut self) -> bool {
        true
    }
    /// The bytes of a part that still depend on what was there while they were undefined.
    fn unwritten(&mut self, _part: &Part) -> Vec<Range<usize>> {
        Vec::new()
    }
    /// Whether a shader wrote to a buffer in the image's memory, during this `Contents::overlap`.
    fn is_overwritten(&mut self, _overlap: u64) -> bool {
        false
    }
    /// Has the device take these ranges of a part's bytes, in place of what it left there.
    fn mend(&mut self, _part: &Part, _bytes: &[u8], _ranges: Vec<Range<usize>>) {}
    /// Whether a word points into a buffer that is not where it was in the capture.
    fn is_moved_address(&self, _word: u64) -> bool {
        false
    }

    /// What a captured word became, if it was taken for a buffer address.
    fn relocated(&self, _word: u64) -> Option<u64> {
        None
    }
}

pub struct Excuses<'a> {
    case: &'a Case<'a>,
    doubts: Vec<(Range<usize>, Doubt)>,
    stored: &'a [u8],
    pub actual: Cow<'a, [u8]>,
    /// With how many of each range's bytes are excused.
    pub made: Vec<(Range<usize>, u64, Why)>,
}

fn meet(one: &Range<usize>, other: &Range<usize>) -> Range<usize> {
    one.start.max(other.start)..one.end.min(other.end)
}

/// The bytes in doubt that nothing wrote, if some that are `wrong` may be among them. Where both devices keep
/// discarded contents, what nothing wrote must be equal too.
pub fn unwritten(
    case: &Case<'_>,
    doubts: &[(Range<usize>, Doubt)],
    wrong: &RangeSet<usize>,
    witness: &mut dyn Witness,
) -> RangeSet<usize> {
    let mut open = |doubt: &Doubt| match doubt.garbage {
        Some(Garbage::Discarded) => !witness.keep_discarded(),
        Some(Garbage::Aliased | Garbage::Leftover) => true,
        None => false,
    };
    if !doubts.iter().any(|(range, doubt)| wrong.overlaps(range) && open(doubt)) {
        return RangeSet::new();
    }
    let open: RangeSet<usize> =
        doubts.iter().filter(|(_, doubt)| open(doubt)).map(|(range, _)| range.clone()).collect();
    let unwritten: RangeSet<usize> = witness.unwritten(case.part).into_iter().collect();
    let mut excused: RangeSet<usize> = unwritten.intersection(&open).collect();
    for aim in case.contents.aims(case.state, case.snapshot.resource, case.part) {
        if aim.iter().all(|run| unwritten.gaps(run).next().is_none()) {
            aim.into_iter().for_each(|run| excused.remove(run));
        }
    }
    excused
}

impl<'a> Excuses<'a> {
    pub fn new(case: &'a Case<'a>, stored: &'a [u8], actual: &'a [u8]) -> Self {
        let doubts = case.contents.doubts(case.state, case.snapshot.resource, case.part);
        let mut excuses = Excuses { case, doubts, stored, actual: actual.into(), made: Vec::new() };
        excuses.pass_over_channels();
        excuses
    }

    /// The compared spans' elements, cut to a range.
    fn elements(&self, range: Range<usize>) -> Vec<Elements> {
        let spans = self.case.part.ranges().map(|(span, quality)| (meet(&span, &range), quality));
        let compared = spans.filter(|(span, quality)| !span.is_empty() && quality.is_compared());
        compared.map(|(span, quality)| Elements::of(span, quality, self.case.geometry)).collect()
    }

    fn pass_over_channels(&mut self) {
        for (range, doubt) in
            self.doubts.clone().into_iter().filter(|(_, doubt)| doubt.unwritten_channels != 0)
        {
            for Elements { layout, range } in self.elements(range) {
                let open =
                    layout.channels.iter().filter(|one| doubt.unwritten_channels >> one.index() & 1 != 0);
                let open: Vec<_> = open.collect();
                if open.len() == layout.channels.len() {
                    self.excuse(range, Why::NoFragmentOutput);
                    continue;
                }
                let bits: u32 = open.iter().map(|channel| channel.bits).sum();
                let bytes = (range.len() / layout.bytes) as u64 * u64::from(bits) / 8;
                let own = self.actual.to_mut()[range.clone()].chunks_exact_mut(layout.bytes);
                for (own, stored) in own.zip(self.stored[range.clone()].chunks_exact(layout.bytes)) {
                    open.iter().for_each(|channel| channel.set_code(own, channel.code(stored)));
                }
                self.made.push((range, bytes, Why::NoFragmentOutput));
            }
        }
    }

    fn excuse(&mut self, range: Range<usize>, why: Why) {
        self.actual.to_mut()[range.clone()].copy_from_slice(&self.stored[range.clone()]);
        self.made.push((range.clone(), range.len() as u64, why));
    }

    /// Looks into the ranges that differ. Returns whether anything more is excused.
    pub fn examine(&mut self, wrong: &[Range<usize>], witness: &mut dyn Witness) -> Result<bool> {
        let (before, wrong) = (self.made.len(), wrong.iter().cloned().collect::<RangeSet<usize>>());
        if self
            .case
            .contents
            .overlap(self.case.snapshot.resource)
            .is_some_and(|one| witness.is_overwritten(one))
        {
            self.made.clear();
            self.excuse(0..self.stored.len(), Why::Overwritten);
            witness.mend(self.case.part, self.stored, Vec::from_iter(std::iter::once(0..self.stored.len())));
            return Ok(true);
        }
        for range in unwritten(self.case, &self.doubts, &wrong, witness) {
            self.excuse(range, Why::Unwritten);
        }
        if self.made.len() > before {
            let ranges = self.made[before..].iter().map(|(range, ..)| range.clone());
            witness.mend(self.case.part, &self.actual, ranges.collect());
        }
        self.pass_over_relocated(&wrong, witness)?;
        Ok(self.made.len() > before)
    }

    /// A copy may take part of an address, or move it to where replay does not look for one.
    fn pass_over_relocated(&mut self, wrong: &RangeSet<usize>, witness: &dyn Witness) -> Result<()> {
        for range in wrong.iter() {
            let mut found = Vec::new();
            for at in range.clone().filter(|at| self.actual[*at] != self.stored[*at]) {
                if !self.is_relocated(at, witness)? {
                    return Ok(());
                }
                found.push(at);
            }
            found.into_iter().for_each(|at| self.excuse(at..at + 1, Why::Relocated));
        }
        Ok(())
    }

    /// Whether the byte is what relocation made of the data that it was copied from.
    fn is_relocated(&self, at: usize, witness: &dyn Witness) -> Result<bool> {
        let cell = self.case.cells(&(at..at + 1)).pop().map(|(_, cell)| cell);
        let given = |content: &Content| matches!(content, Content::Bytes(_) | Content::Stored(_));
        let Some(cell) = cell.filter(|cell| given(&cell.write.content)) else { return Ok(false) };
        for into in 0..ADDRESS_BYTES {
            let Some(word) = self.case.model.word_around(&cell, self.case.base + at as u64, into)? else {
                continue;
            };
            let moved = witness.relocated(u64::from_le_bytes(word)).map(u64::to_le_bytes);
            if word[into] == self.stored[at] && moved.is_some_and(|moved| moved[into] == self.actual[at]) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
