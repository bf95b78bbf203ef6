//! The fixed parts of the file: its header and footer, and how contents are told apart.

pub const MAGIC: &[u8; 8] = b"\x89VKR\r\n\x1a\n";
pub const END_MAGIC: &[u8; 8] = b"VKR-END\n";
pub const FORMAT_VERSION: u32 = 2;
pub const HEADER_BYTES: usize = 16;
pub const FOOTER_BYTES: usize = 16;

/// Records are gathered up to this size before they become blocks.
pub const BATCH_BYTES: usize = 1 << 20;

pub fn header(journal_bytes: u32) -> Vec<u8> {
    [&MAGIC[..], &FORMAT_VERSION.to_le_bytes(), &journal_bytes.to_le_bytes()].concat()
}

/// A little-endian number of up to eight bytes.
pub fn number(bytes: &[u8]) -> u64 {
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
