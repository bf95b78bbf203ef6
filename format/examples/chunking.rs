//! Holds the writer's way of cutting chunks against FastCDC, on the bulk data of some traces: how much each
//! leaves to store, and how fast it is. Both figures include hashing, and leave out compression.

use fastcdc::v2020::FastCDC;
use rustc_hash::FxHashSet;
use std::time::Instant;
use vkrepro_api::Result;
use vkrepro_format::container::{Sink, Trace, Writer, fingerprint, is_zero};

struct Nowhere;

impl Sink for Nowhere {
    fn append(&mut self, _: &[u8], _: &[u8]) -> Result<()> {
        Ok(())
    }
}

fn ours(all: &[Vec<u8>]) -> Result<u64> {
    let mut writer = Writer::new(Nowhere);
    all.iter().try_for_each(|bytes| writer.store(bytes).map(drop))?;
    Ok(writer.appended())
}

/// With the writer's smallest and largest chunks, and about its average for noise.
fn theirs(all: &[Vec<u8>]) -> Result<u64> {
    let mut known = FxHashSet::default();
    let chunks = all.iter().flat_map(|bytes| {
        FastCDC::new(bytes, 8 << 10, 64 << 10, 128 << 10).map(|chunk| &bytes[chunk.offset..][..chunk.length])
    });
    let new = chunks.filter(|chunk| !is_zero(chunk) && known.insert(fingerprint(chunk)));
    Ok(new.map(|chunk| chunk.len() as u64).sum())
}

fn main() -> Result<()> {
    println!("\n| Bulk data | Size | Left by vkrepro | Left by FastCDC |\n|---|---|---|---|");
    for path in std::env::args_os().skip(1).map(std::path::PathBuf::from) {
        let (trace, mut all) = (Trace::open(&path)?, Vec::new());
        for entry in trace.entries() {
            entry?
                .data_mut()
                .into_iter()
                .try_for_each(|data| trace.load(data).map(|bytes| all.push(bytes)))?;
        }
        // The writer keeps less than this in its records, with no chunk.
        all.retain(|bytes| bytes.len() > 256);
        let size = all.iter().map(Vec::len).sum::<usize>() as f64;
        print!("| {} | {:.1} MB |", path.file_stem().unwrap_or_default().display(), size / 1e6);
        for cut in [ours, theirs] {
            let started = Instant::now();
            let left = cut(&all)? as f64;
            print!(" {:.1} MB, at {:.1} GB/s |", left / 1e6, size / 1e9 / started.elapsed().as_secs_f64());
        }
        println!();
    }
    Ok(())
}
