//! Where each buffer was in the capture, and where it is here.

use rangemap::{RangeMap, RangeSet};
use std::ops::Range;

pub const WORD: usize = 8;
/// Under the scalar block layout, an address as two 32-bit words needs only their alignment.
pub const HALF: usize = 4;

#[derive(Default)]
pub struct Table {
    /// What to add to a captured address, and to one of ours. A buffer's range stays until another
    /// takes it, since pointers to it may still lie in memory.
    forward: RangeMap<u64, u64>,
    backward: RangeMap<u64, u64>,
    bounds: Range<u64>,
}

fn word_at(bytes: &[u8], at: usize) -> Option<u64> {
    bytes.get(at..)?.first_chunk().map(|word| u64::from_le_bytes(*word))
}

/// One past a buffer's end still points to it, unless it is another's start.
fn shift(map: &RangeMap<u64, u64>, address: u64) -> Option<u64> {
    map.get(&address).or_else(|| map.get(&address.wrapping_sub(1))).map(|by| address.wrapping_add(*by))
}

impl Table {
    #[inline]
    pub fn any_moved(&self) -> bool {
        !self.bounds.is_empty()
    }

    /// What a captured word becomes, if it points into a buffer that has moved.
    #[inline]
    pub fn moved(&self, word: u64) -> Option<u64> {
        self.bounds.contains(&word).then(|| shift(&self.forward, word)).flatten()
    }

    /// Whether a word of ours points into a buffer that has moved.
    pub fn is_moved(&self, own: u64) -> bool {
        shift(&self.backward, own).is_some()
    }

    /// `bytes` are at `start` in what `texels` has ranges of. `found` gets each address and its offset there.
    pub fn relocate(
        &self,
        start: u64,
        bytes: &mut [u8],
        texels: Option<&RangeSet<u64>>,
        mut found: impl FnMut(u64, u64),
    ) {
        let mut at = (HALF - start as usize % HALF) % HALF;
        while let Some(word) = word_at(bytes, at).filter(|_| self.any_moved()) {
            let place = start + at as u64..start + (at + WORD) as u64;
            let Some(moved) =
                self.moved(word).filter(|_| texels.is_none_or(|texels| !texels.overlaps(&place)))
            else {
                at += HALF;
                continue;
            };
            bytes[at..at + WORD].copy_from_slice(&moved.to_le_bytes());
            found(place.start, word);
            at += WORD;
        }
    }

    /// Turns our addresses in `actual` back into the captured ones, wherever `expected` has those.
    pub fn allow_for(&self, start: u64, expected: &[u8], actual: &mut [u8]) {
        for at in ((HALF - start as usize % HALF) % HALF..actual.len())
            .step_by(HALF)
            .take_while(|_| self.any_moved())
        {
            let Some((wanted, found)) =
                word_at(expected, at).zip(word_at(actual, at)).filter(|(wanted, found)| wanted != found)
            else {
                continue;
            };
            if shift(&self.forward, wanted) == Some(found) || shift(&self.backward, found) == Some(wanted) {
                actual[at..at + WORD].copy_from_slice(&wanted.to_le_bytes());
            }
        }
    }

    /// The same for all the others, where `expected` has something else or nothing.
    pub fn move_back(&self, start: u64, expected: &[u8], bytes: &mut [u8]) {
        let mut at = (HALF - start as usize % HALF) % HALF;
        while let Some(word) = word_at(bytes, at).filter(|_| self.any_moved()) {
            let captured = shift(&self.backward, word).filter(|_| word_at(expected, at) != Some(word));
            captured.into_iter().for_each(|word| bytes[at..at + WORD].copy_from_slice(&word.to_le_bytes()));
            at += if captured.is_some() { WORD } else { HALF };
        }
    }

    /// A buffer that was at `captured` is at `own`. Returns `None` if that needs no relocation, and
    /// otherwise whether those addresses led somewhere else before.
    pub fn learn(&mut self, captured: u64, own: u64, size: u64) -> Option<bool> {
        let [theirs, ours] = [captured, own].map(|start| start..start.saturating_add(size));
        if theirs.is_empty() || ours.is_empty() || captured == own && !self.forward.overlaps(&theirs) {
            return None;
        }
        let by = own.wrapping_sub(captured);
        let reused = self.forward.overlapping(&theirs).any(|(_, earlier)| *earlier != by);
        self.forward.insert(theirs.clone(), by);
        self.backward.insert(ours, by.wrapping_neg());
        let first = if self.any_moved() { self.bounds.start.min(captured) } else { captured };
        self.bounds = first..self.bounds.end.max(theirs.end.saturating_add(1));
        Some(reused)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub const CAPTURED: u64 = 0x7000_0000_1000;
    pub const OWN: u64 = 0x5000_0000_8000;

    pub fn moved() -> Table {
        let mut table = Table::default();
        assert_eq!(table.learn(CAPTURED, OWN, 64), Some(false));
        table
    }

    pub fn bytes(words: &[u64]) -> Vec<u8> {
        words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    #[test]
    fn words_that_point_into_a_buffer_or_to_its_end_are_moved() {
        let mut data =
            [vec![0; 4], bytes(&[CAPTURED - 1, CAPTURED + 8, CAPTURED + 64, CAPTURED + 65])].concat();
        moved().relocate(0, &mut data, None, |_, _| ());
        assert_eq!(data[4..], bytes(&[CAPTURED - 1, OWN + 8, OWN + 64, CAPTURED + 65]));
    }

    #[test]
    fn texels_stay() {
        let mut data = bytes(&[CAPTURED; 2]);
        moved().relocate(8, &mut data, Some(&std::iter::once(12..16).collect()), |_, _| ());
        assert_eq!(data, bytes(&[CAPTURED, OWN]));
    }

    #[test]
    fn a_buffer_at_its_captured_address_moves_nothing() {
        let mut table = Table::default();
        assert_eq!(table.learn(CAPTURED, CAPTURED, 64), None);
        assert!(!table.any_moved());
    }

    #[test]
    fn only_the_same_place_in_the_buffer_is_allowed_for() {
        let mut actual = bytes(&[OWN + 8, OWN + 16]);
        moved().allow_for(0, &bytes(&[CAPTURED + 8; 2]), &mut actual);
        assert_eq!(actual, bytes(&[CAPTURED + 8, OWN + 16]));
    }
}
