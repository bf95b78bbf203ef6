//! Pages of the address space.

use std::ops::Range;

pub fn page_size() -> usize {
    // SAFETY: it has no preconditions.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// The whole pages in a range of addresses.
pub fn whole_pages(start: usize, size: usize) -> Range<usize> {
    let page = page_size();
    let first = start.next_multiple_of(page).min(start + size);
    first..((start + size) / page * page).max(first)
}

/// Zeroes memory without making the kernel commit pages that nobody has touched.
///
/// # Safety
/// The bytes are writable, and nothing else uses them.
pub unsafe fn zero(start: *mut u8, size: usize) {
    const WORTH_A_CALL: usize = 256 << 10;
    let pages = whole_pages(start as usize, size);
    // SAFETY: passed on to the caller.
    unsafe {
        if size < WORTH_A_CALL || libc::madvise(pages.start as *mut _, pages.len(), libc::MADV_DONTNEED) != 0
        {
            return start.write_bytes(0, size);
        }
        start.write_bytes(0, pages.start - start as usize);
        (pages.end as *mut u8).write_bytes(0, start as usize + size - pages.end);
    }
}
