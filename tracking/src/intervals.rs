//! Ranges that may overlap, found by where they lie.

use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::work;

/// Ranges of about one length are kept together, by their starts. One that meets a place then starts less
/// than that length before it, so a long range does not make every search long.
pub struct Intervals<T> {
    /// The end of each, by the bits in its length, its start and its value.
    all: BTreeMap<(u32, u64, T), u64>,
    /// Bit n is set if a length has had n + 1 bits.
    lengths: u64,
}

impl<T> Default for Intervals<T> {
    fn default() -> Self {
        Intervals { all: BTreeMap::new(), lengths: 0 }
    }
}

fn class(range: &Range<u64>) -> u32 {
    ((range.end - range.start) | 1).ilog2()
}

/// The default value must be the least.
impl<T: Copy + Ord + Default> Intervals<T> {
    pub fn insert(&mut self, range: Range<u64>, value: T) {
        self.lengths |= 1 << class(&range);
        self.all.insert((class(&range), range.start, value), range.end);
    }

    pub fn remove(&mut self, range: Range<u64>, value: T) {
        self.all.remove(&(class(&range), range.start, value));
    }

    pub fn overlapping(&self, range: Range<u64>) -> impl Iterator<Item = T> + '_ {
        let Range { start, end } = range;
        let lengths = std::iter::successors(Some(self.lengths), |left| Some(left & left.wrapping_sub(1)));
        lengths.take_while(|left| *left != 0).map(u64::trailing_zeros).flat_map(move |class| {
            let first = start.saturating_sub(u64::MAX >> (63 - class)).min(end);
            let near = self.all.range((class, first, T::default())..(class, end, T::default()));
            near.inspect(|_| work::count(1)).filter(move |(_, own)| start < **own).map(|(key, _)| key.2)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_scan_would() {
        let ranges = [0..1, 0..1000, 3..7, 6..7, 7..10, 500..1011, 999..1000, 20..20, 5..u64::MAX];
        let mut intervals = Intervals::default();
        ranges.iter().enumerate().for_each(|(nth, range)| intervals.insert(range.clone(), nth));
        intervals.insert(2..900, 100);
        intervals.remove(2..900, 100);
        for (start, length) in (0..1020).flat_map(|start| [0, 1, 5, 600].map(|length| (start, length))) {
            let mut found: Vec<_> = intervals.overlapping(start..start + length).collect();
            found.sort_unstable();
            let meets = |nth: &usize| ranges[*nth].start < start + length && start < ranges[*nth].end;
            assert_eq!(found, Vec::from_iter((0..ranges.len()).filter(meets)));
        }
    }
}
