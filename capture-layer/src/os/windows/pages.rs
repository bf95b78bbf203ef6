//! Pages of the address space, and which of them have been written. No exception ever reaches the program.

use std::ops::Range;
use std::ptr::null_mut;
use windows_sys::Win32::System::Memory::{
    GetWriteWatch, MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};
use windows_sys::Win32::System::SystemServices::{MEM_WRITE_WATCH, WRITE_WATCH_FLAG_RESET};

/// It is the same on every processor that Windows runs on.
pub fn page_size() -> usize {
    4096
}

/// # Safety
/// The bytes are ordinary memory that can be written, and nothing else uses them.
pub unsafe fn zero(start: *mut u8, size: usize) {
    // SAFETY: passed on to the caller.
    unsafe { start.write_bytes(0, size) }
}

/// Zeros that a `WriteWatch` can watch.
pub struct Pages(Range<usize>);

impl Pages {
    pub fn new(length: usize, is_watched: bool) -> std::io::Result<Pages> {
        let kind = MEM_RESERVE | MEM_COMMIT | if is_watched { MEM_WRITE_WATCH } else { 0 };
        // SAFETY: the system chooses the place, so nothing is replaced.
        match unsafe { VirtualAlloc(null_mut(), length, kind, PAGE_READWRITE) } as usize {
            0 => Err(std::io::Error::last_os_error()),
            start => Ok(Pages(start..start + length)),
        }
    }

    pub fn addresses(&self) -> Range<usize> {
        self.0.clone()
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: they are ours, and were allocated as one.
        unsafe { VirtualFree(self.0.start as *mut _, 0, MEM_RELEASE) };
    }
}

/// Pages are watched from their allocation to their end.
pub struct WriteWatch;

impl WriteWatch {
    pub fn open() -> Option<WriteWatch> {
        Some(WriteWatch)
    }

    pub fn watch(&self, _: &Range<usize>) -> bool {
        true
    }

    pub fn unwatch(&self, _: &Range<usize>) {}

    /// The pages written since they were last asked about.
    pub fn take_written(&self, pages: Range<usize>) -> Option<Vec<Range<usize>>> {
        let (mut count, mut each) = (pages.len() / page_size(), 0);
        let mut starts = Vec::with_capacity(count);
        // SAFETY: there is room for `count` addresses, and the call says how many it has written.
        unsafe {
            let (first, out) = (pages.start as *const _, starts.as_mut_ptr());
            (GetWriteWatch(WRITE_WATCH_FLAG_RESET, first, pages.len(), out, &mut count, &mut each) == 0)
                .then_some(())?;
            starts.set_len(count);
        }
        let runs = starts.chunk_by(|one, next| *one as usize + each as usize == *next as usize);
        Some(runs.map(|run| run[0] as usize..run[0] as usize + run.len() * each as usize).collect())
    }
}
