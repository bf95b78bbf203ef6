//! Paths, forks and the end of the process.

use std::fs::DirBuilder;
use std::io;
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
pub fn on_fork(handler: extern "C" fn()) {
    // SAFETY: the handler stays loaded, since the library is never unloaded.
    unsafe { libc::pthread_atfork(None, None, Some(handler)) };
}

/// Has `handler` run at exit, before the destructors of the libraries that are loaded now.
pub fn on_exit(handler: extern "C" fn()) {
    // SAFETY: the handler stays loaded, since the library is never unloaded.
    unsafe { libc::atexit(handler) };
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
