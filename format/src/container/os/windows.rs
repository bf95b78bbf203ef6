//! Files and threads on Windows.

use crate::container::names::unused_beside;
use std::fs::{self, File};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;
use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, ERROR_USER_MAPPED_FILE};
use windows_sys::Win32::Storage::FileSystem::{DELETE, FILE_FLAG_DELETE_ON_CLOSE};

/// A process has no limit on the size of its files.
pub fn check_size_limit(_: u64) -> io::Result<()> {
    Ok(())
}

/// Claims disk space now, because a full disk under a mapping is a fatal exception later.
pub fn reserve(file: &File, size: u64) -> io::Result<()> {
    file.set_len(size)
}

/// Comes when a file could not be replaced. One that is open or mapped can still be renamed, so it is moved out of
/// the way, and goes when its last user does.
pub fn replace_in_use<T>(
    path: &Path,
    error: io::Error,
    again: impl FnOnce() -> io::Result<T>,
) -> io::Result<T> {
    let in_use = [ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, ERROR_USER_MAPPED_FILE];
    if !in_use.iter().any(|code| error.raw_os_error() == Some(*code as i32)) || !path.is_file() {
        return Err(error);
    }
    let aside = unused_beside(path);
    if fs::rename(path, &aside).is_err() {
        return Err(error);
    }
    let replaced = again();
    match replaced {
        Ok(_) => {
            File::options().access_mode(DELETE).custom_flags(FILE_FLAG_DELETE_ON_CLOSE).open(&aside).map(drop)
        }
        Err(_) => fs::rename(&aside, path),
    }
    .ok();
    replaced
}

/// No thread is ever interrupted for the program's sake.
pub fn without_signals<T>(spawn: impl FnOnce() -> T) -> T {
    spawn()
}
