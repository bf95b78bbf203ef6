//! The trace file: a header, checksummed zstd blocks, and an index that can be rebuilt from them.
//! While a program runs, a journal in the same file holds what is not in a block yet.
//! docs/format.md specifies the bytes.

mod block;
mod chunks;
mod index;
mod journal;
mod os;
mod reader;
mod record;
mod writer;

pub use chunks::is_zero;
pub use index::{Summary, Usage};
pub use journal::{Journal, Lane};
pub use os::without_signals;
pub use reader::{Cursor, Record, Trace};
pub(crate) use record::put_call;
pub use record::{CallBuffer, calls_in};
pub use writer::{FileSink, Sink, Writer, staged_file};

const MAGIC: &[u8; 8] = b"\x89VKR\r\n\x1a\n";
const END_MAGIC: &[u8; 8] = b"VKR-END\n";
pub const FORMAT_VERSION: u32 = 1;
const HEADER_BYTES: usize = 16;
const FOOTER_BYTES: usize = 16;

/// Records are gathered up to this size before they become blocks.
const BATCH_BYTES: usize = 1 << 20;

fn header(journal_bytes: u32) -> Vec<u8> {
    [&MAGIC[..], &FORMAT_VERSION.to_le_bytes(), &journal_bytes.to_le_bytes()].concat()
}

/// A little-endian number of up to eight bytes.
fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |sum, byte| sum << 8 | u64::from(*byte))
}

/// Whether a file that starts with these bytes may be a trace.
pub fn starts_like_trace(start: &[u8]) -> bool {
    MAGIC.starts_with(&start[..start.len().min(MAGIC.len())])
}

/// Tells contents apart; it is no defence against someone who wants two to collide.
pub fn fingerprint(bytes: &[u8]) -> u128 {
    xxhash_rust::xxh3::xxh3_128(bytes)
}
