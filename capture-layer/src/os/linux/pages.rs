//! Pages of the address space.

use memmap2::{MmapOptions, MmapRaw};
use std::ops::Range;

/// Zeros that a `WriteWatch` can watch.
pub struct Pages(MmapRaw);

impl Pages {
    pub fn new(length: usize, _is_watched: bool) -> std::io::Result<Pages> {
        Ok(Pages(MmapOptions::new().len(length).no_reserve_swap().map_anon()?.into()))
    }

    pub fn addresses(&self) -> Range<usize> {
        self.0.as_ptr() as usize..self.0.as_ptr() as usize + self.0.len()
    }
}

pub fn page_size() -> usize {
    // SAFETY: it has no preconditions.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// The whole pages in a range of addresses.
fn whole_pages(start: usize, size: usize) -> Range<usize> {
    let page = page_size();
    let first = start.next_multiple_of(page).min(start + size);
    first..((start + size) / page * page).max(first)
}

/// Zeroes memory without making the kernel commit pages that nobody has touched.
///
/// # Safety
/// The bytes are ordinary memory that can be written, and nothing else uses them.
pub unsafe fn zero(start: *mut u8, size: usize) {
    const WORTH_A_CALL: usize = 256 << 10;
    let pages = whole_pages(start as usize, size);
    // SAFETY: passed on to the caller.
    unsafe {
        let advise = |advice| libc::madvise(pages.start as *mut _, pages.len(), advice) == 0;
        // The first empties shared memory, and is refused for private memory, which the second empties.
        let is_private = || std::io::Error::last_os_error().raw_os_error() == Some(libc::EINVAL);
        if size < WORTH_A_CALL || !(advise(libc::MADV_REMOVE) || is_private() && advise(libc::MADV_DONTNEED))
        {
            return start.write_bytes(0, size);
        }
        start.write_bytes(0, pages.start - start as usize);
        (pages.end as *mut u8).write_bytes(0, start as usize + size - pages.end);
    }
}
