//! One block: its header, its checksum, and the compression of its records.

use super::filter::{self, Sampler};
use super::layout::number;
use serde::{Deserialize, Serialize};
use vkrepro_api::wire;
use vkrepro_api::{Result, invalid, limits};
use xxhash_rust::xxh3::xxh3_64_with_seed;

const MAGIC: &[u8; 4] = b"VKRB";
pub const HEADER_BYTES: usize = 22;
/// The header's bytes before the checksum.
const CHECKED_BYTES: usize = 14;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Kind {
    Records,
    Chunks,
    Index,
}

/// What was done to a block's bytes before zstd.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Filter {
    None,
    /// Each record is stored as its difference from the last one like it.
    Records,
    /// Each chunk is stored by the places of its bytes in an element.
    Elements,
}

pub struct Block<'a> {
    pub kind: Kind,
    filter: Filter,
    size: usize,
    header: &'a [u8],
    payload: &'a [u8],
}

fn checksum(header: &[u8], payload: &[u8]) -> u64 {
    xxh3_64_with_seed(payload, xxh3_64_with_seed(&header[..CHECKED_BYTES], 0))
}

impl<'a> Block<'a> {
    /// The block at the start of `bytes`, or `None` if they end inside it.
    pub fn parse(bytes: &'a [u8]) -> Result<Option<Block<'a>>> {
        if !MAGIC.starts_with(&bytes[..bytes.len().min(4)]) {
            invalid!("a block should start here");
        }
        let Some((header, rest)) = bytes.split_at_checked(HEADER_BYTES) else { return Ok(None) };
        let kind = [Kind::Records, Kind::Chunks, Kind::Index].get(usize::from(header[4])).copied();
        let filter = [Filter::None, Filter::Records, Filter::Elements].get(usize::from(header[5])).copied();
        let (Some(kind), Some(filter)) = (kind, filter) else { invalid!("the block is of an unknown kind") };
        let (stored, size) = (number(&header[6..10]), number(&header[10..14]));
        if size > limits::BLOCK_BYTES || stored > 2 * limits::BLOCK_BYTES {
            invalid!("the block is larger than the limit of {} bytes", limits::BLOCK_BYTES);
        }
        Ok(rest.get(..stored as usize).map(|payload| Block {
            kind,
            filter,
            size: size as usize,
            header,
            payload,
        }))
    }

    pub fn stored_bytes(&self) -> usize {
        HEADER_BYTES + self.payload.len()
    }

    pub fn verify(&self) -> Result<()> {
        if checksum(self.header, self.payload) != number(&self.header[CHECKED_BYTES..]) {
            invalid!("the block's checksum is wrong");
        }
        Ok(())
    }

    pub fn unpack(&self) -> Result<Vec<u8>> {
        self.verify()?;
        let Some(mut bytes) =
            zstd::bulk::decompress(self.payload, self.size).ok().filter(|bytes| bytes.len() == self.size)
        else {
            invalid!("the block does not decompress");
        };
        if self.filter == Filter::Records {
            pair_records(&mut bytes, |all, earlier, own| {
                let (before, rest) = all.split_at_mut(own.start);
                rest[..own.len()]
                    .iter_mut()
                    .zip(&before[earlier..])
                    .for_each(|(byte, base)| *byte = byte.wrapping_add(*base));
            })?;
        }
        if self.filter == Filter::Elements {
            filter::restore(&mut bytes)?;
        }
        Ok(bytes)
    }
}

/// Finds for each record the last one with the same length, kind and first byte, and gives `apply`
/// where that one's remaining bytes start and where its own are.
fn pair_records(
    bytes: &mut [u8],
    mut apply: impl FnMut(&mut [u8], usize, std::ops::Range<usize>),
) -> Result<()> {
    let mut latest = vec![(0u64, 0usize); 4096];
    let mut end = 0;
    while end < bytes.len() {
        let mut rest = &bytes[end..];
        let (kind, body) = wire::take_record(&mut rest)?;
        end = bytes.len() - rest.len();
        let Some(first) = body.first() else { continue };
        let key = (body.len() as u64) << 16 | u64::from(kind) << 8 | u64::from(*first);
        let own = end + 1 - body.len()..end;
        let slot = &mut latest[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 52) as usize];
        let (earlier_key, earlier) = std::mem::replace(slot, (key, own.start));
        if earlier_key == key {
            apply(bytes, earlier, own);
        }
    }
    Ok(())
}

pub struct Packer {
    compressor: zstd::bulk::Compressor<'static>,
    sampler: Sampler,
    filtered: Vec<u8>,
    payload: Vec<u8>,
}

impl Packer {
    pub fn new(level: i32) -> Result<Packer> {
        Ok(Packer {
            compressor: zstd::bulk::Compressor::new(level)?,
            sampler: Sampler::new()?,
            filtered: Vec::new(),
            payload: Vec::new(),
        })
    }

    pub fn set_level(&mut self, level: i32) -> Result<()> {
        Ok(self.compressor.set_compression_level(level)?)
    }

    /// Appends a block that holds `bytes`.
    pub fn pack(&mut self, kind: Kind, bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let filter = match kind {
            Kind::Records => Filter::Records,
            Kind::Chunks => Filter::Elements,
            Kind::Index => Filter::None,
        };
        let mut input = bytes;
        if filter == Filter::Records {
            bytes.clone_into(&mut self.filtered);
            pair_records(&mut self.filtered, |all, earlier, own| {
                all[own]
                    .iter_mut()
                    .zip(&bytes[earlier..])
                    .for_each(|(byte, base)| *byte = byte.wrapping_sub(*base));
            })?;
            input = &self.filtered;
        } else if filter == Filter::Elements {
            self.sampler.filter(bytes, &mut self.filtered)?;
            input = &self.filtered;
        }
        self.payload.clear();
        self.payload.reserve(zstd::zstd_safe::compress_bound(input.len()));
        self.compressor.compress_to_buffer(input, &mut self.payload)?;
        let sizes = [self.payload.len(), bytes.len()].map(|size| (size as u32).to_le_bytes());
        let header = [&MAGIC[..], &[kind as u8, filter as u8], &sizes[0], &sizes[1]].concat();
        out.extend_from_slice(&header);
        out.extend_from_slice(&checksum(&header, &self.payload).to_le_bytes());
        out.extend_from_slice(&self.payload);
        Ok(())
    }
}
