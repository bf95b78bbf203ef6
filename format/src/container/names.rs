//! Names for files that are there only for a moment.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::UNIX_EPOCH;

/// It takes no random numbers: those need the thread's own data, which is gone when a DLL hears of its process's end.
pub fn unused_beside(path: &Path) -> PathBuf {
    static MADE: AtomicU32 = AtomicU32::new(0);
    let moment = UNIX_EPOCH.elapsed().map_or(0, |since| since.subsec_nanos());
    path.with_file_name(format!(".vkrepro-{}-{}-{moment:x}", std::process::id(), MADE.fetch_add(1, Relaxed)))
}
