//! Makes trace files with right checksums around any bytes, as someone hostile would.

use std::ops::Range;
use vkrepro_api::Result;
use vkrepro_api::wire::{put_number, take_bytes, take_number};
use vkrepro_format::container::{Sink, Trace, Writer};
use xxhash_rust::xxh3::xxh3_64_with_seed;

pub const HEADER: &[u8; 16] = b"\x89VKR\r\n\x1a\n\x01\0\0\0\0\0\0\0";
const BLOCK_MAGIC: &[u8; 4] = b"VKRB";
const BLOCK_HEADER_BYTES: usize = 22;
/// Where the fields of a block's header are.
const KIND: usize = 4;
const FILTER: usize = 5;
const STORED: Range<usize> = 6..10;
const CHECKSUM: Range<usize> = 14..22;

pub const RECORDS_BLOCK: u8 = 0;
const CHUNKS_BLOCK: u8 = 1;
const INDEX_BLOCK: u8 = 2;
pub const CALL_RECORD: u8 = 0;
const CHUNK_RECORD: u8 = 1;

/// A sink that keeps records as they come.
#[derive(Default)]
pub struct Records(pub Vec<u8>);

impl Sink for Records {
    fn append(&mut self, head: &[u8], body: &[u8]) -> Result<()> {
        self.0.extend_from_slice(head);
        self.0.extend_from_slice(body);
        Ok(())
    }
}

/// The records of a trace, in one run.
pub fn records_of(trace: &Trace) -> Result<Vec<u8>> {
    let mut writer = Writer::new(Records::default());
    trace.entries().try_for_each(|entry| writer.copy(trace, entry?))?;
    Ok(writer.sink.0)
}

pub fn record(kind: u8, body: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    put_number(&mut bytes, body.len() as u64);
    bytes.push(kind);
    bytes.extend_from_slice(body);
    bytes
}

/// The kind and body of each record, up to the first that is not whole.
pub fn split(mut records: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let length = take_number(&mut records).ok()?;
        let (kind, body) = take_bytes(&mut records, length.checked_add(1)?).ok()?.split_first()?;
        Some((*kind, body))
    })
}

/// A trace file, without an index, of the whole records in a run.
pub fn file(records: &[u8]) -> Vec<u8> {
    let (mut chunks, mut others) = (Vec::new(), Vec::new());
    for (kind, body) in split(records) {
        if kind == CHUNK_RECORD { &mut chunks } else { &mut others }.extend(record(kind, body));
    }
    [&HEADER[..], &block(CHUNKS_BLOCK, 0, &chunks), &block(RECORDS_BLOCK, 0, &others)].concat()
}

/// A block whose zstd frame holds `bytes` uncompressed.
pub fn block(kind: u8, filter: u8, bytes: &[u8]) -> Vec<u8> {
    const FRAME_HEADER: [u8; 6] = [0x28, 0xb5, 0x2f, 0xfd, 0, 0x38];
    const LAST_AND_EMPTY: [u8; 3] = [1, 0, 0];
    let mut frame = FRAME_HEADER.to_vec();
    for piece in bytes.chunks(1 << 17) {
        frame.extend_from_slice(&(piece.len() << 3).to_le_bytes()[..3]);
        frame.extend_from_slice(piece);
    }
    frame.extend(LAST_AND_EMPTY);
    let [stored, size] = [frame.len(), bytes.len()].map(|size| (size as u32).to_le_bytes());
    let mut block = [&BLOCK_MAGIC[..], &[kind, filter], &stored, &size, &[0; 8], &frame].concat();
    set_checksum(&mut block);
    block
}

fn set_checksum(block: &mut [u8]) {
    let seed = xxh3_64_with_seed(&block[..CHECKSUM.start], 0);
    let checksum = xxh3_64_with_seed(&block[BLOCK_HEADER_BYTES..], seed);
    block[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
}

/// Where the whole blocks of a file without a journal are.
pub fn blocks(file: &[u8]) -> Vec<Range<usize>> {
    let at = |start: usize| {
        let header = file.get(start..start + BLOCK_HEADER_BYTES)?;
        let stored = u32::from_le_bytes(header[STORED].try_into().ok()?) as usize;
        let end = start + BLOCK_HEADER_BYTES + stored;
        (header.starts_with(BLOCK_MAGIC) && end <= file.len()).then_some(start..end)
    };
    std::iter::successors(at(HEADER.len()), |last| at(last.end)).collect()
}

/// The file with every block's checksum made right.
pub fn repaired(file: &[u8]) -> Vec<u8> {
    let mut repaired = file.to_vec();
    blocks(file).into_iter().for_each(|block| set_checksum(&mut repaired[block]));
    repaired
}

/// A sound file with compression undone, so that a changed byte reaches the reader and not zstd.
/// If more than the index is unpacked, the index no longer fits, and the reader does without it.
pub fn unpacked(file: &[u8], only_index: bool) -> Vec<u8> {
    let mut out = HEADER.to_vec();
    for packed in blocks(file).into_iter().map(|range| &file[range]) {
        let bytes = zstd::decode_all(&packed[BLOCK_HEADER_BYTES..]).expect("the file is sound");
        let plain = block(packed[KIND], packed[FILTER], &bytes);
        match packed[KIND] {
            INDEX_BLOCK => out.extend([&plain[..], &plain.len().to_le_bytes(), b"VKR-END\n"].concat()),
            _ => out.extend_from_slice(if only_index { packed } else { &plain }),
        }
    }
    out
}
