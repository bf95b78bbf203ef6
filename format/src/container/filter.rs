//! Makes texels and floats compress better. Their bytes are sorted by their place in an element, and each is
//! stored as its difference from the one before. Which size of element suits some data is found by trying.

use super::record;
use vkrepro_api::{Result, invalid, wire};

/// 1 leaves the bytes as they are.
const ELEMENT_SIZES: [u8; 5] = [1, 2, 4, 8, 16];
const SAMPLE_BYTES: usize = 8 << 10;
/// A choice holds for this much data.
const BYTES_BETWEEN_SAMPLES: usize = 384 << 10;
const SMALLEST_SAMPLE: usize = 2 << 10;
/// A filter also breaks up long matches, which a sample does not show, so it must save a tenth.
const LEAST_SAVING: usize = 10;
/// Data that shrinks this many times as it is needs no filter.
const GOOD_RATIO: usize = 20;

fn split_by<const SIZE: usize>(bytes: &[u8], out: &mut [u8]) {
    let (elements, rest) = bytes.as_chunks::<SIZE>();
    let (planes, tail) = out.split_at_mut(SIZE * elements.len());
    tail.copy_from_slice(rest);
    for (place, plane) in planes.chunks_exact_mut(elements.len().max(1)).enumerate() {
        plane[0] = elements[0][place];
        for ((own, element), before) in plane[1..].iter_mut().zip(&elements[1..]).zip(elements) {
            *own = element[place].wrapping_sub(before[place]);
        }
    }
}

fn join_by<const SIZE: usize>(bytes: &[u8], out: &mut [u8]) {
    let (elements, tail) = out.as_chunks_mut::<SIZE>();
    let count = elements.len();
    tail.copy_from_slice(&bytes[SIZE * count..]);
    let planes: [&[u8]; SIZE] = std::array::from_fn(|place| &bytes[place * count..][..count]);
    let mut sum = [0u8; SIZE];
    for (nth, element) in elements.iter_mut().enumerate() {
        for place in 0..SIZE {
            sum[place] = sum[place].wrapping_add(planes[place][nth]);
        }
        *element = sum;
    }
}

/// Each takes its input, and an output of the same length.
type Transform = fn(&[u8], &mut [u8]);

/// The filter and its inverse.
fn transforms(size: u8) -> Option<[Transform; 2]> {
    match size {
        2 => Some([split_by::<2>, join_by::<2>]),
        4 => Some([split_by::<4>, join_by::<4>]),
        8 => Some([split_by::<8>, join_by::<8>]),
        16 => Some([split_by::<16>, join_by::<16>]),
        _ => None,
    }
}

/// Tries the filters on samples of a stream of chunks.
pub struct Sampler {
    compressor: zstd::bulk::Compressor<'static>,
    until_next: usize,
    size: u8,
    /// What the last sample shrank to, as a share of it.
    share: f64,
}

impl Sampler {
    pub fn new() -> Result<Sampler> {
        Ok(Sampler { compressor: zstd::bulk::Compressor::new(1)?, until_next: 0, size: 1, share: 1.0 })
    }

    /// What follows is unlike what came before.
    pub fn restart(&mut self) {
        self.until_next = 0;
    }

    /// The size of element for a chunk, and about how many bytes it compresses to.
    pub fn choose(&mut self, chunk: &[u8]) -> Result<(u8, u64)> {
        if chunk.len() < SMALLEST_SAMPLE {
            return Ok((1, (self.share * chunk.len() as f64) as u64));
        }
        if self.until_next == 0 {
            let length = chunk.len().min(SAMPLE_BYTES);
            self.try_each(&chunk[(chunk.len() - length) / 2..][..length])?;
            self.until_next = BYTES_BETWEEN_SAMPLES;
        }
        self.until_next = self.until_next.saturating_sub(chunk.len());
        Ok((self.size, (self.share * chunk.len() as f64) as u64))
    }

    fn try_each(&mut self, sample: &[u8]) -> Result<()> {
        let plain = self.compressor.compress(sample)?.len();
        let (mut best, mut filtered) = ((plain, 1), vec![0; sample.len()]);
        for size in ELEMENT_SIZES.into_iter().filter(|_| plain * GOOD_RATIO > sample.len()) {
            let Some([split, _]) = transforms(size) else { continue };
            split(sample, &mut filtered);
            let packed = self.compressor.compress(&filtered)?.len();
            if packed < plain - plain / LEAST_SAVING {
                best = best.min((packed, size));
            }
        }
        (self.share, self.size) = (best.0 as f64 / sample.len() as f64, best.1);
        Ok(())
    }

    /// Filters a run of chunk records into `out`. Each one's kind becomes its size of element.
    pub fn filter(&mut self, records: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let mut rest = records;
        records.clone_into(out);
        while !rest.is_empty() {
            let (_, chunk) = wire::take_record(&mut rest)?;
            let (start, (size, _)) = (records.len() - rest.len() - chunk.len(), self.choose(chunk)?);
            if let Some([split, _]) = transforms(size) {
                out[start - 1] = size;
                split(chunk, &mut out[start..][..chunk.len()]);
            }
        }
        Ok(())
    }
}

/// Undoes `Sampler::filter`.
pub fn restore(records: &mut [u8]) -> Result<()> {
    let (mut end, mut filtered) = (0, Vec::new());
    while end < records.len() {
        let mut rest = &records[end..];
        let (size, chunk) = wire::take_record(&mut rest)?;
        end = records.len() - rest.len();
        let start = end - chunk.len();
        match transforms(size) {
            Some([_, join]) => {
                chunk.clone_into(&mut filtered);
                records[start - 1] = record::CHUNK;
                join(&filtered, &mut records[start..end]);
            }
            None if size == record::CHUNK => {}
            None => invalid!("a chunk has elements of {size} bytes, which no filter does"),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed_size(bytes: &[u8]) -> usize {
        zstd::bulk::compress(bytes, 1).unwrap().len()
    }

    #[test]
    fn every_filter_is_undone_at_every_length() {
        let bytes: Vec<u8> = (0..70u32).map(|at| (at * at * 7) as u8).collect();
        for [split, join] in ELEMENT_SIZES.into_iter().filter_map(transforms) {
            for length in 0..bytes.len() {
                let (mut filtered, mut back) = (vec![0; length], vec![0; length]);
                split(&bytes[..length], &mut filtered);
                join(&filtered, &mut back);
                assert_eq!(back, bytes[..length]);
            }
        }
    }

    #[test]
    fn smooth_floats_shrink_to_less_than_half() {
        let floats: Vec<u8> = (0..20_000).flat_map(|at| (at as f32 * 1e-3).sqrt().to_le_bytes()).collect();
        let (mut records, mut filtered) = (Vec::new(), Vec::new());
        wire::put_head(&mut records, record::CHUNK, floats.len());
        records.extend(floats);
        Sampler::new().unwrap().filter(&records, &mut filtered).unwrap();
        assert!(2 * packed_size(&filtered) < packed_size(&records));
        restore(&mut filtered).unwrap();
        assert!(filtered == records);
    }
}
