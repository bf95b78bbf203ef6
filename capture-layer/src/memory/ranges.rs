//! Sets of byte ranges.

use rangemap::RangeSet;
use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::Id;

pub type ByMemory = BTreeMap<Id, RangeSet<u64>>;

/// The parts of a set that lie in a range.
pub fn clip(set: &RangeSet<u64>, range: &Range<u64>) -> Vec<Range<u64>> {
    let inside = set.overlapping(range).filter(|_| !range.is_empty());
    inside.map(|one| one.start.max(range.start)..one.end.min(range.end)).collect()
}

/// The same, taken out of the set.
pub fn take(set: &mut RangeSet<u64>, range: &Range<u64>) -> Vec<Range<u64>> {
    let taken = clip(set, range);
    if !taken.is_empty() {
        set.remove(range.clone());
    }
    taken
}

pub fn union<'a>(all: impl IntoIterator<Item = &'a ByMemory>) -> ByMemory {
    let mut union = ByMemory::new();
    for (id, ranges) in all.into_iter().flatten() {
        match union.get_mut(id) {
            Some(own) if own == ranges => {}
            Some(own) => own.extend(ranges.iter().cloned()),
            None => _ = union.insert(*id, ranges.clone()),
        }
    }
    union
}

pub fn indices(range: &Range<u64>) -> Range<usize> {
    range.start as usize..range.end as usize
}
