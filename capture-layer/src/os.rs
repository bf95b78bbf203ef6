//! What the layer needs from Linux.

use std::fs::{DirBuilder, File};
use std::io;
use std::ops::Range;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::PathBuf;

pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    std::ffi::OsString::from_vec(bytes).into()
}

/// A folder that only this user can use, the same in every terminal.
pub fn private_folder() -> io::Result<PathBuf> {
    // SAFETY: it has no preconditions.
    let user = unsafe { libc::geteuid() };
    let folder = PathBuf::from(format!("/tmp/vkrepro-{user}"));
    DirBuilder::new().mode(0o700).recursive(true).create(&folder)?;
    let found = folder.symlink_metadata()?;
    if !found.is_dir() || found.uid() != user || found.mode() & 0o077 != 0 {
        return Err(io::Error::other(format!("{} is open to other users", folder.display())));
    }
    Ok(folder)
}

/// Has `handler` run in the child of every later fork.
pub fn on_fork(handler: unsafe extern "C" fn()) {
    // SAFETY: the handler stays loaded, since the library is never unloaded.
    unsafe { libc::pthread_atfork(None, None, Some(handler)) };
}

/// Has a function run at exit, after the program's own handlers and destructors.
macro_rules! at_very_end {
    ($handler:path) => {
        #[used]
        #[unsafe(link_section = ".fini_array")]
        static AT_VERY_END: extern "C" fn() = $handler;
    };
}
pub(crate) use at_very_end;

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

/// Learns from the kernel which pages have been written, with asynchronous userfaultfd write
/// protection (Linux 6.7). No fault ever reaches the program or a handler.
pub struct WriteWatch {
    faults: OwnedFd,
    pagemap: File,
}

/// Request numbers and flags from linux/userfaultfd.h and linux/fs.h.
const UFFD_USER_MODE_ONLY: libc::c_int = 1;
const UFFD_API: u64 = 0xaa;
const UFFD_FEATURES: u64 = 1 << 13 | 1 << 15;
const UFFDIO_API: u32 = 0xc018_aa3f;
const UFFDIO_REGISTER: u32 = 0xc020_aa00;
const UFFDIO_UNREGISTER: u32 = 0x8010_aa01;
const UFFDIO_WRITEPROTECT: u32 = 0xc018_aa06;
const REGISTER_MODE_WP: u64 = 2;
const PAGEMAP_SCAN: u32 = 0xc060_6610;
const SCAN_PROTECT_AND_CHECK: u64 = 3;
const PAGE_IS_WRITTEN: u64 = 2;

/// Every request here takes a struct of 64-bit words.
fn request(file: &impl AsRawFd, number: u32, words: &mut [u64]) -> Option<usize> {
    // SAFETY: each caller passes as many words as its request number encodes.
    usize::try_from(unsafe { libc::ioctl(file.as_raw_fd(), number as _, words.as_mut_ptr()) }).ok()
}

impl WriteWatch {
    pub fn open() -> Option<WriteWatch> {
        // SAFETY: the call takes no pointer, and a descriptor that it returns is ours alone.
        let faults = unsafe {
            let descriptor = libc::syscall(
                libc::SYS_userfaultfd,
                libc::O_CLOEXEC | libc::O_NONBLOCK | UFFD_USER_MODE_ONLY,
            );
            (descriptor >= 0).then(|| OwnedFd::from_raw_fd(descriptor as i32))?
        };
        request(&faults, UFFDIO_API, &mut [UFFD_API, UFFD_FEATURES, 0])?;
        Some(WriteWatch { faults, pagemap: File::open("/proc/self/pagemap").ok()? })
    }

    /// Returns whether the mapping allows it. Those of real GPUs often do not.
    pub fn watch(&self, pages: &Range<usize>) -> bool {
        let (start, length) = (pages.start as u64, pages.len() as u64);
        request(&self.faults, UFFDIO_REGISTER, &mut [start, length, REGISTER_MODE_WP, 0]).is_some()
            && request(&self.faults, UFFDIO_WRITEPROTECT, &mut [start, length, 1]).is_some()
    }

    pub fn unwatch(&self, pages: &Range<usize>) {
        request(&self.faults, UFFDIO_UNREGISTER, &mut [pages.start as u64, pages.len() as u64]);
    }

    /// The pages written since they were last asked about.
    pub fn take_written(&self, pages: Range<usize>) -> Option<Vec<Range<usize>>> {
        let (mut written, mut start, end) = (Vec::new(), pages.start as u64, pages.end as u64);
        let mut regions = [[0u64; 3]; 256];
        while start < end {
            let (room, count) = (regions.as_mut_ptr() as u64, regions.len() as u64);
            let mut scan = [
                96,
                SCAN_PROTECT_AND_CHECK,
                start,
                end,
                0,
                room,
                count,
                0,
                0,
                PAGE_IS_WRITTEN,
                0,
                PAGE_IS_WRITTEN,
            ];
            let found = request(&self.pagemap, PAGEMAP_SCAN, &mut scan)?;
            written.extend(regions.iter().take(found).map(|region| region[0] as usize..region[1] as usize));
            start = Some(scan[4]).filter(|reached| *reached > start)?;
        }
        Some(written)
    }
}
