//! The addresses in one mapped memory. The host may write part of one, and need not write it again
//! when a new buffer gets the same address, so their places and captured values are kept.

use super::table::{HALF, Table, WORD};
use rangemap::RangeSet;
use std::collections::BTreeMap;
use std::ops::Range;

/// Bytes to write at an offset.
pub type Patch = (u64, Vec<u8>);

#[derive(Default)]
pub struct Sites {
    captured: BTreeMap<u64, u64>,
}

impl Sites {
    /// The bytes that share a word with a range.
    pub fn surroundings(range: &Range<u64>) -> [Range<u64>; 2] {
        let half = HALF as u64;
        [
            (range.start / half * half).saturating_sub(half)..range.start,
            range.end..range.end.next_multiple_of(half) + half,
        ]
    }

    /// Relocates a run that the host wrote at `start`, between the bytes that `surroundings` now hold.
    /// Returns what must be written around it.
    pub fn write(
        &mut self,
        table: &Table,
        (start, run): (u64, &mut [u8]),
        [before, after]: [Vec<u8>; 2],
        texels: Option<&RangeSet<u64>>,
    ) -> Vec<Patch> {
        let (first, end) = (start - before.len() as u64, start + run.len() as u64);
        let (mut window, word) = ([&before[..], run, &after[..]].concat(), WORD as u64);
        let touched: Vec<(u64, u64)> =
            self.captured.range(start.saturating_sub(word - 1)..end).map(|(at, word)| (*at, *word)).collect();
        for (site, captured) in touched {
            self.captured.remove(&site);
            let outside = (site..).zip(captured.to_le_bytes()).filter(|(at, _)| !(start..end).contains(at));
            for (at, byte) in outside.filter_map(|(at, byte)| Some((at.checked_sub(first)? as usize, byte))) {
                window.get_mut(at).into_iter().for_each(|own| *own = byte);
            }
        }
        // What belongs to an address outside the run is no half of a new one.
        let from = self.captured.range(..start).next_back().map_or(first, |(site, _)| first.max(site + word));
        let last = first + window.len() as u64;
        let to = self.captured.range(end..).next().map_or(last, |(site, _)| last.min(*site));
        let open = &mut window[(from - first) as usize..(to - first) as usize];
        table.relocate(from, open, texels, |site, captured| _ = self.captured.insert(site, captured));
        let (new_before, rest) = window.split_at(before.len());
        let (new_run, new_after) = rest.split_at(run.len());
        run.copy_from_slice(new_run);
        let sides = [(first, before, new_before), (end, after, new_after)].into_iter();
        sides.filter(|(_, old, new)| old != new).map(|(at, _, new)| (at, new.to_vec())).collect()
    }

    /// The addresses into a range of captured ones, as they must be now.
    pub fn within<'a>(&'a self, table: &'a Table, range: Range<u64>) -> impl Iterator<Item = Patch> + 'a {
        let inside = self.captured.iter().filter(move |(_, address)| range.contains(address));
        inside.filter_map(|(at, address)| Some((*at, table.moved(*address)?.to_le_bytes().to_vec())))
    }
}

#[cfg(test)]
mod tests {
    use super::super::table::tests::*;
    use super::*;

    fn write(sites: &mut Sites, table: &Table, memory: &mut [u8], start: usize, run: &[u8]) {
        let around = Sites::surroundings(&(start as u64..(start + run.len()) as u64))
            .map(|range| memory[range.start as usize..range.end as usize].to_vec());
        let mut run = run.to_vec();
        let patches = sites.write(table, (start as u64, &mut run), around, None);
        for (at, bytes) in patches.into_iter().chain([(start as u64, run)]) {
            memory[at as usize..][..bytes.len()].copy_from_slice(&bytes);
        }
    }

    #[test]
    fn an_address_may_come_and_go_a_byte_at_a_time() {
        let (mut sites, table, mut memory) = (Sites::default(), moved(), [0; 32]);
        for (at, byte) in (CAPTURED + 8).to_le_bytes().into_iter().enumerate() {
            write(&mut sites, &table, &mut memory, 8 + at, &[byte]);
        }
        assert_eq!(memory[..], bytes(&[0, OWN + 8, 0, 0]));
        write(&mut sites, &table, &mut memory, 8, &[16]);
        assert_eq!(memory[..], bytes(&[0, OWN + 16, 0, 0]));
        write(&mut sites, &table, &mut memory, 15, &[1]);
        assert_eq!(memory[..], bytes(&[0, CAPTURED + 16 + (1 << 56), 0, 0]));
    }

    #[test]
    fn a_reused_address_is_written_again_unless_the_host_wrote_over_it() {
        let (mut sites, mut table, mut memory) = (Sites::default(), moved(), [0; 32]);
        write(&mut sites, &table, &mut memory, 0, &bytes(&[CAPTURED, CAPTURED + 4]));
        write(&mut sites, &table, &mut memory, 7, &[1]);
        assert_eq!(table.learn(CAPTURED, 2 * OWN, 64), Some(true));
        assert_eq!(
            Vec::from_iter(sites.within(&table, CAPTURED..CAPTURED + 64)),
            [(8, bytes(&[2 * OWN + 4]))]
        );
    }
}
