//! The trace file: a header, checksummed zstd blocks, and an index that can be rebuilt from them.
//! While a program runs, a journal in the same file holds what is not in a block yet.
//! docs/format.md specifies the bytes.

mod block;
mod chunks;
mod copy;
mod filter;
mod index;
mod journal;
mod layout;
mod names;
mod os;
mod progress;
mod reader;
mod record;
mod writer;

#[doc(hidden)]
pub use crate::compat::container::*;
pub use chunks::is_zero;
pub use index::{Summary, Usage};
pub use journal::{Journal, Lane};
pub use layout::{FORMAT_VERSION, fingerprint, starts_like_trace};
pub use os::without_signals;
pub use progress::percent_read;
pub use reader::{Cursor, Record, Trace};
pub use record::CallBuffer;
pub use writer::{FileSink, Sink, Writer, put_in_place, staged_file};
