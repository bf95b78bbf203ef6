//! Turns as much of a script's textures, vertices and other data into zeros as the failure allows. Zeros take no space,
//! and every object and descriptor stays valid.

use super::trials::Reducer;
use crate::script::{Act, Script};
use anyhow::Result;
use std::ops::Range;
use vkrepro_format::container::{Sink, Trace, Writer, is_zero};
use vkrepro_tracking::{Data, Entry, Piece, Place};

/// A buffer's data is tried in pieces of this size. An image's goes by subresource.
const PIECE_BYTES: usize = 16 << 10;
/// Less than this, compressed, is not worth a trial; nor is less than one part in so many of all that is left.
const LEAST_BYTES: u64 = 8 << 10;
const LEAST_PART: u64 = 16;

struct Item {
    act: usize,
    /// Which of the entry's data it is in.
    nth: usize,
    range: Range<usize>,
    /// About what it adds to the file.
    weight: u64,
}

struct Nowhere;

impl Sink for Nowhere {
    fn append(&mut self, _: &[u8], _: &[u8]) -> vkrepro_api::Result<()> {
        Ok(())
    }
}

fn items(script: &Script, source: &Trace) -> Result<Vec<Item>> {
    let (mut all, mut gauge) = (Vec::new(), Writer::new(Nowhere));
    for (act, one) in script.acts.iter().enumerate() {
        let data: Vec<(&Data, bool)> = match one {
            Act::Entry(_, Entry::HostWrite(write)) => vec![(&write.data, false)],
            Act::Entry(_, Entry::Restore(own)) => {
                own.parts.iter().map(|part| (&part.data, matches!(part.place, Place::Plane { .. }))).collect()
            }
            _ => continue,
        };
        for (nth, (data, is_whole)) in data.into_iter().enumerate() {
            let bytes = source.load(data)?;
            let size = if is_whole { bytes.len().max(1) } else { PIECE_BYTES };
            for (at, piece) in bytes.chunks(size).enumerate().filter(|(_, piece)| !is_zero(piece)) {
                let weight = gauge.estimate(piece, u64::MAX)?.unwrap_or(0).max(1);
                all.push(Item { act, nth, range: at * size..at * size + piece.len(), weight });
            }
        }
    }
    Ok(all)
}

fn zeroed(script: &Script, source: &Trace, items: &[Item]) -> Result<Script> {
    let mut script = script.clone();
    for own in items.chunk_by(|one, other| (one.act, one.nth) == (other.act, other.nth)) {
        let Act::Entry(_, entry) = &mut script.acts[own[0].act] else { continue };
        let data = entry.data_mut().swap_remove(own[0].nth);
        let mut bytes = source.load(data)?;
        own.iter().for_each(|item| bytes[item.range.clone()].fill(0));
        *data = if is_zero(&bytes) {
            Data { len: data.len, pieces: vec![Piece::Zeros(data.len)] }
        } else {
            bytes.into()
        };
    }
    Ok(script)
}

fn weight(items: &[Item]) -> u64 {
    items.iter().map(|item| item.weight).sum()
}

impl Reducer<'_> {
    /// Tries the heaviest stretch first, and halves one that is needed.
    pub fn shrink_data(&mut self) -> Result<()> {
        let source = &self.bench.source.trace;
        let all = items(&self.script, source)?;
        let (mut left, mut open) = (weight(&all), vec![&all[..]]);
        while let Some(at) = (0..open.len()).max_by_key(|at| weight(open[*at])) {
            let stretch = open.swap_remove(at);
            let own = weight(stretch);
            if own < LEAST_BYTES.max(left / LEAST_PART) || self.is_interrupted() {
                break;
            }
            if self.try_script(zeroed(&self.script, source, stretch)?) {
                left -= own;
            } else if stretch.len() > 1 {
                let mut sums =
                    stretch.iter().scan(0, |sum, item| Some(std::mem::replace(sum, *sum + item.weight)));
                let (first, second) = stretch.split_at(
                    sums.position(|sum| sum >= own / 2).unwrap_or(usize::MAX).clamp(1, stretch.len() - 1),
                );
                open.extend([first, second]);
            }
        }
        Ok(())
    }
}
