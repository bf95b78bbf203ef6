//! The process's name and id, and its end.

use std::path::PathBuf;
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};

/// Whether the other threads are gone when the handler of `at_very_end` runs.
pub const THREADS_END_FIRST: bool = true;

pub fn program() -> Option<PathBuf> {
    Some(std::env::current_exe().ok()?.with_extension(""))
}

pub fn innermost_id(process: u32) -> u32 {
    process
}

/// No process forks.
pub fn on_fork(_: extern "C" fn()) {}

/// No thread is left to stop when the first library is unloaded.
pub fn on_exit(_: extern "C" fn()) {}

/// Keeps the library loaded when the loader is done with it, and has `handler` run when it goes with the process.
pub fn at_very_end(handler: extern "C" fn()) {
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with that flag the name is an address in the library, which then stays loaded.
    unsafe {
        GetModuleHandleExW(flags, handler as *const u16, &mut std::ptr::null_mut());
        libc::atexit(handler);
    }
}
