//! What a trace may ask of its reader. docs/safety.md lists the same figures.

const MIB: u64 = 1 << 20;

/// Bytes in one record, bulk data apart.
pub const RECORD_BYTES: u64 = 128 * MIB;
/// Values in one call, counting every field of every array element.
pub const CALL_VALUES: u64 = 4 * MIB;
/// Structs inside structs.
pub const NESTING: u32 = 16;
/// Structs in one `pNext` chain.
pub const CHAIN: usize = 512;
/// Bytes in one string.
pub const TEXT_BYTES: usize = 1 << 16;
/// Bytes that one block decompresses to.
pub const BLOCK_BYTES: u64 = 16 * MIB;
/// Bytes in one host write, or in one stored part of a resource.
pub const DATA_BYTES: u64 = 2048 * MIB;
/// Bytes in one buffer, image or allocation.
pub const RESOURCE_BYTES: u64 = 65_536 * MIB;
/// Texels along one side of an image.
pub const IMAGE_SIDE: u32 = 1 << 17;
/// Mip levels times layers of one image.
pub const SUBRESOURCES: u64 = 1 << 17;
/// Rows of texels in one image's first mip level, counting every slice, sample and layer.
pub const IMAGE_ROWS: u64 = 1 << 24;
/// Descriptors in one binding, and queries in one pool.
pub const ELEMENTS: u32 = 1 << 24;
/// Secondary command buffers inside one another.
pub const COMMAND_BUFFER_NESTING: u32 = 8;
/// Commands that one submission runs, counting each run of a secondary command buffer.
pub const SUBMITTED_COMMANDS: u64 = 1 << 26;
/// Bytes that a gzip or zip file unpacks to.
pub const UNPACKED_BYTES: u64 = 16_384 * MIB;
/// Bytes in one fact about the capture.
pub const FACT_BYTES: u64 = 1 << 16;
/// Bytes in all parts of one stored resource.
pub const SNAPSHOT_BYTES: u64 = 8192 * MIB;
/// Bytes in all allocations that are alive at once.
pub const ALLOCATED_BYTES: u64 = 65_536 * MIB;
/// The highest id of an object. Tools number their own objects above it.
pub const ID: u64 = 1 << 53;
