//! Sorts the written bytes of one part by why they were not compared.

use super::case::Case;
use crate::coverage::{Account, Why};
use rangemap::RangeSet;
use std::ops::Range;
use vkrepro_tracking::Grade;
use vkrepro_tracking::state::Buffer;

/// The bytes of a part that were written since the checkpoint before.
pub struct Written<'a> {
    case: &'a Case<'a>,
    ranges: RangeSet<usize>,
}

impl<'a> Written<'a> {
    /// Leaves out what is never compared.
    pub fn new(case: &'a Case<'a>, account: &mut Account) -> (Self, u64) {
        let ranges = case.contents.dirty_in(case.state, case.snapshot.resource, case.part);
        let mut written = Written { case, ranges: ranges.into_iter().collect() };
        let (bytes, buffer) =
            (written.within(&(0..usize::MAX)), case.state.buffers.get(&case.snapshot.resource));
        for (span, quality) in case.part.ranges().filter(|(_, quality)| !quality.is_compared()) {
            let why = match quality.grade {
                Grade::Undefined if buffer.is_some_and(Buffer::holds_opaque_bytes) => Why::Opaque,
                Grade::Undefined => Why::Undefined,
                _ => Why::Unrepeatable,
            };
            written.leave_out(account, span, u64::MAX, why);
        }
        (written, bytes)
    }

    fn within(&self, range: &Range<usize>) -> u64 {
        let inside = |one: &Range<usize>| (one.end.min(range.end) - one.start.max(range.start)) as u64;
        self.ranges.overlapping(range).map(inside).sum()
    }

    /// No more than `most` of the range's bytes count, and none of them counts again.
    pub fn leave_out(&mut self, account: &mut Account, range: Range<usize>, most: u64, why: Why) {
        if !range.is_empty() {
            account.leave_out(
                self.case.state,
                self.case.snapshot.resource,
                self.within(&range).min(most),
                why,
            );
            self.ranges.remove(range);
        }
    }

    /// Leaves out all that is left, apart from `compared`.
    pub fn leave_rest(
        mut self,
        account: &mut Account,
        compared: impl Iterator<Item = Range<usize>>,
        why: Why,
    ) {
        compared.filter(|range| !range.is_empty()).for_each(|range| self.ranges.remove(range));
        self.leave_out(account, 0..usize::MAX, u64::MAX, why);
    }
}
