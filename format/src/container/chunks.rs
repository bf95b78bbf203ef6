//! Cuts bulk data into chunks by content, and remembers which are stored already.

use rustc_hash::FxHashMap;

const SMALLEST: usize = 8 << 10;
const LARGEST: usize = 128 << 10;
/// A chunk ends before these bytes, so equal data is cut alike wherever it starts. Searching for a
/// fixed pair is many times faster than a rolling hash; data that lacks it is cut by size.
const ANCHOR: &[u8; 2] = &[0x9d, 0x5b];
/// Chunks remembered in each of two generations, which bounds the writer's memory.
const GENERATION: usize = 100_000;

pub fn cut(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let finder = memchr::memmem::Finder::new(ANCHOR);
    std::iter::from_fn(move || {
        let window = &bytes[..bytes.len().min(LARGEST)];
        let anchor = window.get(SMALLEST..).and_then(|tail| finder.find(tail));
        bytes.split_off(..anchor.map_or(window.len(), |at| SMALLEST + at)).filter(|chunk| !chunk.is_empty())
    })
}

pub fn is_zero(bytes: &[u8]) -> bool {
    static ZEROS: [u8; 4096] = [0; 4096];
    bytes.chunks(ZEROS.len()).all(|page| *page == ZEROS[..page.len()])
}

#[derive(Default)]
pub struct Known {
    recent: FxHashMap<u128, u64>,
    older: FxHashMap<u128, u64>,
    stored: u64,
}

impl Known {
    pub fn has(&self, chunk: &[u8]) -> bool {
        let hash = super::fingerprint(chunk);
        self.recent.contains_key(&hash) || self.older.contains_key(&hash)
    }

    /// The chunk's number, and whether it has yet to be stored.
    pub fn number(&mut self, chunk: &[u8]) -> (u64, bool) {
        let hash = super::fingerprint(chunk);
        if let Some(number) = self.recent.get(&hash) {
            return (*number, false);
        }
        if self.recent.len() >= GENERATION {
            self.older = std::mem::take(&mut self.recent);
        }
        let known = self.older.get(&hash).copied();
        let number = known.unwrap_or(self.stored);
        self.stored += u64::from(known.is_none());
        self.recent.insert(hash, number);
        (number, known.is_none())
    }
}
