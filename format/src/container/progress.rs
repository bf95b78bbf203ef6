//! How far this process has read through a trace, for another thread to show.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The offset of the block that a cursor took last, and the size of its file.
static LATEST: [AtomicU64; 2] = [AtomicU64::new(0), AtomicU64::new(0)];

pub(super) fn reached(offset: u64, size: u64) {
    LATEST[0].store(offset, Relaxed);
    LATEST[1].store(size, Relaxed);
}

/// `None` until some trace has been read.
pub fn percent_read() -> Option<u64> {
    (100 * LATEST[0].load(Relaxed)).checked_div(LATEST[1].load(Relaxed)).map(|share| share.min(100))
}
