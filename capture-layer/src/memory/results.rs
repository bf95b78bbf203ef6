//! Puts what the GPU wrote into a mirror, while the program's threads may be using it.

use std::sync::atomic::{AtomicU64, Ordering};

pub const WORD: usize = 8;
/// So many changed words at each end of a run of them are stored last.
const EDGE_WORDS: usize = 2;
/// More would take too long to be stored as good as at once.
const MOST_HELD: usize = 1 << 16;

/// One word that the GPU changed.
#[derive(Clone, Copy)]
pub struct Change {
    /// Its place, in words.
    pub at: usize,
    pub old: u64,
    pub new: u64,
}

/// All bits of each byte that is not zero.
#[inline]
fn whole_bytes(word: u64) -> u64 {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; WORD]);
    (((((word & LOW_BITS) + LOW_BITS) | word) & !LOW_BITS) >> 7) * u64::from(u8::MAX)
}

impl Change {
    /// Stores the bytes that the GPU changed and the host has not, and no others: another thread may
    /// be writing the rest of the word.
    #[inline]
    fn store(self, mirror: &[AtomicU64]) {
        let (word, changed) = (&mirror[self.at], whole_bytes(self.old ^ self.new));
        if changed == u64::MAX && word.load(Ordering::Relaxed) == self.old {
            return word.store(self.new, Ordering::Release);
        }
        let merge = |now: u64| {
            let taken = changed & !whole_bytes(now ^ self.old);
            Some(now & !taken | self.new & taken)
        };
        word.fetch_update(Ordering::Release, Ordering::Relaxed, merge).ok();
    }
}

/// A program that polls waits for a flag and then reads data, and nothing says which bytes are the
/// flag. It is short, or at one end of the data, so those words are held back until the rest is there.
#[derive(Default)]
pub struct Results {
    /// Each with the length of its run.
    held: Vec<(usize, Change)>,
    /// The latest words of the present run, and its length so far.
    run: Vec<Change>,
    length: usize,
}

impl Results {
    #[inline]
    pub fn add(&mut self, mirror: &[AtomicU64], change: Change) {
        if self.run.last().is_some_and(|last| last.at + 1 != change.at) {
            self.end_run(mirror);
        }
        if self.run.len() == 2 * EDGE_WORDS {
            self.run.remove(EDGE_WORDS).store(mirror);
        }
        self.run.push(change);
        self.length += 1;
    }

    fn end_run(&mut self, mirror: &[AtomicU64]) {
        let length = std::mem::take(&mut self.length);
        self.held.extend(self.run.drain(..).map(|change| (length, change)));
        if self.held.len() > MOST_HELD {
            // The latest may be the flag after its data, and the earliest the flag before it.
            self.held.drain(MOST_HELD / 4..3 * MOST_HELD / 4).for_each(|(_, change)| change.store(mirror));
        }
    }

    /// How many words wait to be stored.
    pub fn waiting(&self) -> usize {
        self.held.len() + self.run.len()
    }

    /// Stores the rest, the shortest runs last.
    pub fn finish(mut self, mirror: &[AtomicU64]) {
        self.end_run(mirror);
        self.held.sort_by_key(|(length, _)| std::cmp::Reverse(*length));
        self.held.into_iter().for_each(|(_, change)| change.store(mirror));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(mirror: &[AtomicU64]) -> Vec<u64> {
        mirror.iter().map(|word| word.load(Ordering::Relaxed)).collect()
    }

    #[test]
    fn the_hosts_bytes_of_a_word_stay() {
        let mirror = [AtomicU64::new(0x11_00_00_aa_00)];
        Change { at: 0, old: 0x00_00_00_00_00, new: 0x22_80_01_00_00 }.store(&mirror);
        assert_eq!(values(&mirror), [0x11_80_01_aa_00]);
    }

    #[test]
    fn a_flag_arrives_after_its_data() {
        let (mirror, mut results) = ([const { AtomicU64::new(0) }; 10], Results::default());
        [0, 2, 3, 4, 5, 6, 7].into_iter().for_each(|at| results.add(&mirror, Change { at, old: 0, new: 1 }));
        assert_eq!(values(&mirror), [0, 0, 0, 0, 1, 1, 0, 0, 0, 0]);
        results.finish(&mirror);
        assert_eq!(values(&mirror), [1, 0, 1, 1, 1, 1, 1, 1, 0, 0]);
    }
}
