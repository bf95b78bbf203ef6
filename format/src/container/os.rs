//! What writing a trace needs from the operating system.

use std::fs::{File, Permissions};
use std::io;
use std::os::{fd::AsRawFd, unix::fs::PermissionsExt};

/// Growing a file past the process's size limit raises a fatal signal, so we look first.
pub fn check_size_limit(size: u64) -> io::Result<()> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: `limit` is valid for the call to write to.
    unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) };
    if size > limit.rlim_cur { Err(io::Error::from_raw_os_error(libc::EFBIG)) } else { Ok(()) }
}

/// Claims disk space now, because a full disk under a mapping is a fatal signal later.
pub fn reserve(file: &File, size: u64) -> io::Result<()> {
    check_size_limit(size)?;
    // SAFETY: the descriptor is open for as long as `file` is borrowed.
    match unsafe { libc::posix_fallocate(file.as_raw_fd(), 0, size as libc::off_t) } {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(code)),
    }
}

/// The permissions of an ordinary new file, before the umask.
pub fn ordinary_permissions() -> Permissions {
    Permissions::from_mode(0o666)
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
