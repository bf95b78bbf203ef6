//! What the host and the GPU last agreed that an allocation holds. It takes room only where it is not zero.

use super::results::{Change, WORD};
use memmap2::MmapMut;
use std::ops::Range;

const PAGE: usize = 4096;
/// Changes closer together than this become one.
const BLOCK: usize = 32;
static ZEROS: [u8; PAGE] = [0; PAGE];

pub struct Shadow {
    /// Whole words.
    bytes: MmapMut,
    size: usize,
    /// Pages never written are compared with `ZEROS`, so that reading does not commit them.
    used: Vec<bool>,
}

fn pieces(range: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = std::iter::successors(Some(range.start), move |start| Some((start / size + 1) * size));
    starts
        .take_while(move |start| *start < range.end)
        .map(move |start| start..range.end.min((start / size + 1) * size))
}

fn push(changes: &mut Vec<Range<u64>>, range: Range<usize>) {
    match changes.last_mut() {
        Some(last) if last.end >= range.start as u64 => last.end = range.end as u64,
        _ => changes.push(range.start as u64..range.end as u64),
    }
}

impl Shadow {
    pub fn new(size: usize) -> Shadow {
        let bytes = memmap2::MmapOptions::new()
            .len(size.next_multiple_of(WORD))
            .no_reserve_swap()
            .map_anon()
            .expect("address space for a shadow of mapped memory");
        Shadow { bytes, size, used: vec![false; size.div_ceil(PAGE)] }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.size]
    }

    /// `part` lies within one page.
    #[inline]
    fn old(&self, part: &Range<usize>) -> &[u8] {
        if self.used[part.start / PAGE] { &self.bytes[part.clone()] } else { &ZEROS[..part.len()] }
    }

    #[inline]
    fn differs(&self, live: &[u8], part: &Range<usize>) -> bool {
        *self.old(part) != live[part.clone()]
    }

    fn copy(&mut self, live: &[u8], range: Range<usize>) {
        for part in pieces(range, PAGE) {
            if self.used[part.start / PAGE] || self.differs(live, &part) {
                self.used[part.start / PAGE] = true;
                self.bytes[part.clone()].copy_from_slice(&live[part]);
            }
        }
    }

    /// The runs of blocks in a range that are not zero.
    pub fn nonzero(&self, range: Range<usize>, runs: &mut Vec<Range<u64>>) {
        for page in pieces(range, PAGE).filter(|page| self.used[page.start / PAGE]) {
            pieces(page, BLOCK)
                .filter(|block| self.bytes[block.clone()] != ZEROS[..block.len()])
                .for_each(|block| push(runs, block));
        }
    }

    /// Takes in the bytes from `start` on, and tells `changed` of each word that they change.
    pub fn update(&mut self, start: usize, bytes: &[u8], mut changed: Option<impl FnMut(Change)>) -> bool {
        let (mut any, mut page) = (false, [0; PAGE]);
        for part in pieces(start..start + bytes.len(), PAGE) {
            // It is read once, since that may be slow and it may be changing.
            let new = &mut page[..part.len()];
            new.copy_from_slice(&bytes[part.start - start..part.end - start]);
            if self.old(&part) == new {
                continue;
            }
            (any, self.used[part.start / PAGE]) = (true, true);
            let Some(changed) = &mut changed else {
                self.bytes[part].copy_from_slice(new);
                continue;
            };
            for piece in pieces(part.clone(), WORD) {
                let (at, new) = (piece.start / WORD, &new[piece.start - part.start..piece.end - part.start]);
                let old = self.word(at);
                self.bytes[piece].copy_from_slice(new);
                let new = self.word(at);
                if old != new {
                    changed(Change { at, old, new });
                }
            }
        }
        any
    }

    #[inline]
    fn word(&self, at: usize) -> u64 {
        u64::from_ne_bytes(self.bytes.as_chunks().0[at])
    }

    /// Changes in whole words, with small gaps between them bridged.
    pub fn take_changes(
        &mut self,
        live: &[u8],
        range: Range<usize>,
        margin: usize,
        changes: &mut Vec<Range<u64>>,
    ) {
        let mut runs: Vec<Range<u64>> = Vec::new();
        for page in pieces(range.clone(), PAGE).filter(|page| self.differs(live, page)) {
            let (old, new) =
                (self.old(&page).as_chunks::<BLOCK>().0, live[page.clone()].as_chunks::<BLOCK>().0);
            if page.len() == PAGE && old.iter().zip(new).all(|(old, new)| old != new) {
                push(&mut runs, page);
            } else {
                pieces(page, BLOCK)
                    .filter(|block| self.differs(live, block))
                    .for_each(|block| push(&mut runs, block));
            }
        }
        for run in runs {
            let (start, end) = (run.start as usize, run.end as usize);
            let changed = |part: Range<usize>| pieces(part, WORD).filter(|word| self.differs(live, word));
            let first = changed(start..end.min(start + BLOCK)).next().map_or(start, |word| word.start);
            let last = changed(end.saturating_sub(BLOCK).max(first)..end).last().map_or(end, |word| word.end);
            let change = first.saturating_sub(margin).max(range.start)..(last + margin).min(range.end);
            self.copy(live, change.clone());
            push(changes, change);
        }
    }

    pub fn take_exact_changes(&mut self, live: &[u8], range: Range<usize>, changes: &mut Vec<Range<u64>>) {
        for page in pieces(range, PAGE) {
            if self.differs(live, &page) {
                self.used[page.start / PAGE] = true;
                for at in page {
                    let byte = live[at];
                    if std::mem::replace(&mut self.bytes[at], byte) != byte {
                        push(changes, at..at + 1);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_cover_every_write_and_little_else() {
        let (mut shadow, mut live, mut changes) = (Shadow::new(3 * PAGE), vec![0; 3 * PAGE], Vec::new());
        live[5] = 1;
        live[PAGE - 3..2 * PAGE + 9].fill(2);
        shadow.take_changes(&live, 0..live.len(), 0, &mut changes);
        assert_eq!(changes, [0..8, PAGE as u64 - 8..2 * PAGE as u64 + 16]);
        assert_eq!(shadow.bytes(), live);

        changes.clear();
        (live[100], live[102]) = (7, 7);
        shadow.take_exact_changes(&live, 0..live.len(), &mut changes);
        assert_eq!(changes, [100..101, 102..103]);
    }
}
