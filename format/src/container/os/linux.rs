//! Files and threads on Linux.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;

/// Growing a file past the process's size limit raises a fatal signal, so we look first.
pub fn check_size_limit(size: u64) -> io::Result<()> {
    let mut limit = libc::rlimit64 { rlim_cur: u64::MAX, rlim_max: 0 };
    // SAFETY: `limit` is valid for the call to write to.
    unsafe { libc::getrlimit64(libc::RLIMIT_FSIZE, &mut limit) };
    if size > limit.rlim_cur { Err(io::Error::from_raw_os_error(libc::EFBIG)) } else { Ok(()) }
}

/// Claims disk space now, because a full disk under a mapping is a fatal signal later.
pub fn reserve(file: &File, size: u64) -> io::Result<()> {
    check_size_limit(size)?;
    // SAFETY: the descriptor is open for as long as `file` is borrowed.
    match unsafe { libc::posix_fallocate64(file.as_raw_fd(), 0, size as i64) } {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(code)),
    }
}

/// Comes when a file could not be replaced. Being open is never the reason here.
pub fn replace_in_use<T>(
    _: &Path,
    error: io::Error,
    _again: impl FnOnce() -> io::Result<T>,
) -> io::Result<T> {
    Err(error)
}

/// Runs `spawn` with signals blocked, so that the new thread never takes one that is sent to the
/// program. Faults stay open: one that is blocked kills the process, whatever handler it has.
pub fn without_signals<T>(spawn: impl FnOnce() -> T) -> T {
    // SAFETY: both sets are initialised by the calls that fill them, and the old mask is put back.
    unsafe {
        let (mut all, mut before) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGTRAP, libc::SIGSYS] {
            libc::sigdelset(&mut all, fault);
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
        let spawned = spawn();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        spawned
    }
}
