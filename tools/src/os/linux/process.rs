//! Signals, and the processes that the command starts.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::Relaxed};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static CHILD: AtomicI32 = AtomicI32::new(0);

fn handle(signal: libc::c_int, handler: libc::sighandler_t) {
    // SAFETY: every handler here only touches atomics and calls `kill`.
    unsafe { libc::signal(signal, handler) };
}

/// Ends quietly when a pipe's reader has gone, as other commands do; and makes a file that is over
/// the size limit an error to report rather than a signal.
pub fn prepare_process() {
    handle(libc::SIGPIPE, libc::SIG_DFL);
    extern "C" fn ignore(_: libc::c_int) {}
    handle(libc::SIGXFSZ, ignore as *const () as _);
}

/// Ctrl-C sets a flag from now on, and so does a request to terminate.
pub fn catch_interrupts() {
    extern "C" fn note(_: libc::c_int) {
        INTERRUPTED.store(true, Relaxed);
    }
    [libc::SIGINT, libc::SIGTERM].into_iter().for_each(|signal| handle(signal, note as *const () as _));
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

/// Outlives the signals that end `child`, so that its trace can be finished. One that a process
/// sent to us alone is passed on; one from the terminal has reached the child already.
fn relay_signals(child: u32) {
    extern "C" fn relay(signal: libc::c_int, info: &libc::siginfo_t, _: usize) {
        if info.si_code <= 0 {
            // SAFETY: `kill` may be called in a handler.
            unsafe { libc::kill(CHILD.load(Relaxed), signal) };
        }
    }
    CHILD.store(child as i32, Relaxed);
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
        // SAFETY: zeros are a valid `sigaction`, and the handler has the form that its flag says.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            (action.sa_sigaction, action.sa_flags) =
                (relay as *const () as _, libc::SA_SIGINFO | libc::SA_RESTART);
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}

/// Runs a program that is being captured to its end. Returns its id too.
pub fn run_to_end(program: &mut Command, _waiting: impl FnOnce()) -> io::Result<(u32, ExitStatus)> {
    let mut child = program.spawn()?;
    relay_signals(child.id());
    Ok((child.id(), child.wait()?))
}

pub fn signal_of(status: ExitStatus) -> Option<i32> {
    status.signal()
}

/// The child dies with us, takes no Ctrl-C of its own, and leaves no core file.
pub fn tie_to_us(command: &mut Command) {
    // SAFETY: the closure makes only calls that are safe between fork and exec.
    unsafe {
        command.process_group(0).pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
            libc::signal(libc::SIGTTOU, libc::SIG_IGN);
            Ok(())
        });
    }
}

/// Kills a child of `tie_to_us` and whatever it started.
pub fn kill_group(child: &mut Child) {
    // SAFETY: it has no preconditions; the child has not been waited for, so the id is still its own.
    unsafe { libc::kill(-(child.id() as i32), libc::SIGKILL) };
}

/// Loads a library by the system's search, for good.
pub fn keep_loaded(name: &std::ffi::CStr) {
    // SAFETY: it is a Vulkan driver, which the loader is about to load as well.
    unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_LAZY | libc::RTLD_LOCAL) };
}

/// Takes standard output for ourselves; what a driver prints there goes to standard error.
pub fn claim_standard_output() -> io::Result<File> {
    let own = io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: both descriptors are open.
    if unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) } < 0 {
        return Err(io::Error::last_os_error());
    }
    Ok(own.into())
}

pub fn is_running(process: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    status.rsplit_once(") ").is_some_and(|(_, rest)| !rest.starts_with('Z'))
}
