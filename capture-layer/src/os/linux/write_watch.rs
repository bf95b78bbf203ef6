//! Learns from the kernel which pages have been written, with asynchronous userfaultfd write
//! protection (Linux 6.7). No fault ever reaches the program or a handler.

use linux_raw_sys::general as kernel;
use linux_raw_sys::ioctl::{UFFDIO_API, UFFDIO_REGISTER, UFFDIO_UNREGISTER, UFFDIO_WRITEPROTECT};
use std::fs::File;
use std::ops::Range;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};

/// From linux/fs.h and linux/userfaultfd.h, whose macros the bindings leave out.
const PAGEMAP_SCAN: u32 = libc::_IOWR::<kernel::pm_scan_arg>(b'f' as u32, 16) as u32;
const WRITEPROTECT_MODE_WP: u64 = 1;

pub struct WriteWatch {
    faults: OwnedFd,
    pagemap: File,
}

/// # Safety
/// The request takes a `T`, and whatever that points to is valid for it.
unsafe fn request<T>(file: &impl AsRawFd, number: u32, argument: &mut T) -> Option<usize> {
    // SAFETY: passed on to the caller.
    usize::try_from(unsafe { libc::ioctl(file.as_raw_fd(), number as _, std::ptr::from_mut(argument)) }).ok()
}

fn kernel_range(pages: &Range<usize>) -> kernel::uffdio_range {
    kernel::uffdio_range { start: pages.start as u64, len: pages.len() as u64 }
}

impl WriteWatch {
    pub fn open() -> Option<WriteWatch> {
        let features = kernel::UFFD_FEATURE_WP_UNPOPULATED | kernel::UFFD_FEATURE_WP_ASYNC;
        let mut api =
            kernel::uffdio_api { api: kernel::UFFD_API.into(), features: features.into(), ioctls: 0 };
        let flags = libc::O_CLOEXEC | libc::O_NONBLOCK | kernel::UFFD_USER_MODE_ONLY as libc::c_int;
        // SAFETY: a descriptor that the call returns is ours alone, and the request takes that struct.
        let faults = unsafe {
            let descriptor = libc::syscall(libc::SYS_userfaultfd, flags);
            let faults = (descriptor >= 0).then(|| OwnedFd::from_raw_fd(descriptor as i32))?;
            request(&faults, UFFDIO_API, &mut api).map(|_| faults)?
        };
        Some(WriteWatch { faults, pagemap: File::open("/proc/self/pagemap").ok()? })
    }

    /// Returns whether the mapping allows it.
    pub fn watch(&self, pages: &Range<usize>) -> bool {
        let range = kernel_range(pages);
        let mut register =
            kernel::uffdio_register { range, mode: kernel::UFFDIO_REGISTER_MODE_WP.into(), ioctls: 0 };
        let mut protect = kernel::uffdio_writeprotect { range, mode: WRITEPROTECT_MODE_WP };
        // SAFETY: each request takes that struct, and neither changes the contents of the pages.
        unsafe {
            request(&self.faults, UFFDIO_REGISTER, &mut register).is_some()
                && request(&self.faults, UFFDIO_WRITEPROTECT, &mut protect).is_some()
        }
    }

    pub fn unwatch(&self, pages: &Range<usize>) {
        // SAFETY: the request takes that struct.
        unsafe { request(&self.faults, UFFDIO_UNREGISTER, &mut kernel_range(pages)) };
    }

    /// The pages written since they were last asked about.
    pub fn take_written(&self, pages: Range<usize>) -> Option<Vec<Range<usize>>> {
        let (mut written, mut start, end) = (Vec::new(), pages.start as u64, pages.end as u64);
        let mut regions = [kernel::page_region { start: 0, end: 0, categories: 0 }; 256];
        while start < end {
            let mut scan = kernel::pm_scan_arg {
                size: size_of::<kernel::pm_scan_arg>() as u64,
                flags: (kernel::PM_SCAN_WP_MATCHING | kernel::PM_SCAN_CHECK_WPASYNC).into(),
                start,
                end,
                walk_end: 0,
                vec: regions.as_mut_ptr() as u64,
                vec_len: regions.len() as u64,
                max_pages: 0,
                category_inverted: 0,
                category_mask: kernel::PAGE_IS_WRITTEN.into(),
                category_anyof_mask: 0,
                return_mask: kernel::PAGE_IS_WRITTEN.into(),
            };
            // SAFETY: the request takes that struct, and `regions` has the room that it states.
            let found = unsafe { request(&self.pagemap, PAGEMAP_SCAN, &mut scan) }?;
            written
                .extend(regions.iter().take(found).map(|region| region.start as usize..region.end as usize));
            start = Some(scan.walk_end).filter(|reached| *reached > start)?;
        }
        Some(written)
    }
}
