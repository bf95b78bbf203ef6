//! The process's name and id, its forks and its end.

use std::path::PathBuf;
use std::sync::OnceLock;

/// Whether the other threads are gone when the handler of `at_very_end` runs.
pub const THREADS_END_FIRST: bool = false;

/// Under Wine or Proton, that is the Windows program.
pub fn program() -> Option<PathBuf> {
    let own = std::env::current_exe().ok()?;
    let is_wine = own.file_name()?.as_encoded_bytes().starts_with(b"wine");
    let line = is_wine.then(|| std::fs::read_to_string("/proc/self/cmdline").ok()).flatten();
    let guest = line.as_deref().and_then(|line| line.split('\0').next()?.strip_suffix(".exe"));
    Some(guest.map_or(own, |path| path.replace('\\', "/").into()))
}

/// The id that a process knows itself by, which is another in a container.
pub fn innermost_id(process: u32) -> u32 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let ids = status.lines().find_map(|line| line.strip_prefix("NSpid:"));
    ids.and_then(|ids| ids.split_whitespace().last()?.parse().ok()).unwrap_or(process)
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

/// Has `handler` run at exit, after the program's own handlers and destructors.
pub fn at_very_end(handler: extern "C" fn()) {
    static HANDLER: OnceLock<extern "C" fn()> = OnceLock::new();
    extern "C" fn run() {
        HANDLER.get().into_iter().for_each(|handler| handler());
    }
    #[used]
    #[unsafe(link_section = ".fini_array")]
    static AT_VERY_END: extern "C" fn() = run;
    HANDLER.get_or_init(|| handler);
}
