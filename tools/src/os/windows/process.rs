//! Ctrl-C, and the processes that the command starts.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle, FromRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::ptr::{null, null_mut};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use windows_sys::Win32::Foundation::{self as status, HANDLE, WAIT_TIMEOUT};
use windows_sys::Win32::System::Console::{
    CTRL_BREAK_EVENT, STD_OUTPUT_HANDLE, SetConsoleCtrlHandler, SetStdHandle,
};
use windows_sys::Win32::System::Diagnostics::Debug::{
    SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SetErrorMode,
};
use windows_sys::Win32::System::JobObjects::*;
use windows_sys::Win32::System::Threading::{
    CREATE_NEW_PROCESS_GROUP, GetCurrentProcess, OpenProcess, PROCESS_SYNCHRONIZE, WaitForSingleObject,
};
use windows_sys::Win32::UI::WindowsAndMessaging::GetDesktopWindow;

const LOOK_EVERY: Duration = Duration::from_millis(50);
/// A helper that ends this soon after the program is waited for in silence.
const QUIET_LOOKS: usize = 40;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A closed pipe is an error like any other here.
pub fn prepare_process() {}

/// Ctrl-C sets a flag from now on.
pub fn catch_interrupts() {
    extern "system" fn note(event: u32) -> i32 {
        INTERRUPTED.store(true, Relaxed);
        (event <= CTRL_BREAK_EVENT).into()
    }
    // SAFETY: the handler only touches an atomic.
    unsafe { SetConsoleCtrlHandler(Some(note), 1) };
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

/// Puts this process, and so all that it starts from now on, in a new job. The handle stays open to the end.
fn join_job(flags: JOB_OBJECT_LIMIT) -> Option<HANDLE> {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = flags | JOB_OBJECT_LIMIT_BREAKAWAY_OK;
    // SAFETY: the struct is of the class and size that are given. A null job makes the other calls fail.
    unsafe {
        // Wine starts its desktop's process for whoever asks first. In the job, that and we would wait for each other.
        GetDesktopWindow();
        let (job, size) = (CreateJobObjectW(null(), null()), size_of_val(&limits) as u32);
        (SetInformationJobObject(job, JobObjectExtendedLimitInformation, (&raw const limits).cast(), size)
            != 0
            && AssignProcessToJobObject(job, GetCurrentProcess()) != 0)
            .then_some(job)
    }
}

fn has_others(job: HANDLE) -> bool {
    let mut counts = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
    let (class, size) = (JobObjectBasicAccountingInformation, size_of_val(&counts) as u32);
    // SAFETY: the struct is of the class and size that are given.
    unsafe { QueryInformationJobObject(job, class, (&raw mut counts).cast(), size, null_mut()) };
    counts.ActiveProcesses > 1
}

/// Runs a program that is being captured to its end. Returns its id too. A launcher cannot become the game here, so
/// what it has started is waited for as well; `waiting` is called if that takes long.
pub fn run_to_end(program: &mut Command, waiting: impl FnOnce()) -> io::Result<(u32, ExitStatus)> {
    catch_interrupts();
    let job = join_job(0);
    let mut child = program.spawn()?;
    let status = child.wait()?;
    let mut looks = std::iter::from_fn(|| {
        (job.is_some_and(has_others) && !is_interrupted()).then(|| std::thread::sleep(LOOK_EVERY))
    });
    if looks.nth(QUIET_LOOKS).is_some() {
        waiting();
        looks.for_each(drop);
    }
    Ok((child.id(), status))
}

/// The signal that the same cause of death is on Linux, which is how a trace names it.
pub fn signal_of(ended: ExitStatus) -> Option<i32> {
    Some(match ended.code()? {
        status::STATUS_CONTROL_C_EXIT => libc::SIGINT,
        status::STATUS_ILLEGAL_INSTRUCTION | status::STATUS_PRIVILEGED_INSTRUCTION => libc::SIGILL,
        status::STATUS_INTEGER_DIVIDE_BY_ZERO | status::STATUS_FLOAT_DIVIDE_BY_ZERO => libc::SIGFPE,
        status::STATUS_ACCESS_VIOLATION | status::STATUS_STACK_OVERFLOW | status::STATUS_IN_PAGE_ERROR => {
            libc::SIGSEGV
        }
        // The C library here has another number for SIGABRT.
        status::STATUS_STACK_BUFFER_OVERRUN | status::STATUS_HEAP_CORRUPTION => 6,
        _ => return None,
    })
}

/// The child dies with us, takes no Ctrl-C of its own, and shows no dialog when it crashes.
pub fn tie_to_us(command: &mut Command) {
    static JOINED: Once = Once::new();
    JOINED.call_once(|| {
        join_job(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE);
        // SAFETY: it has no preconditions.
        unsafe { SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX) };
    });
    command.creation_flags(CREATE_NEW_PROCESS_GROUP);
}

/// Kills a child of `tie_to_us`. Whatever it started goes when we do.
pub fn kill_group(child: &mut Child) {
    child.kill().ok();
}

/// Two libraries of one name are kept apart by their paths here.
pub fn keep_loaded(_: &std::ffi::CStr) {}

/// Takes standard output for ourselves; what a driver prints there goes to standard error.
pub fn claim_standard_output() -> io::Result<File> {
    let own = io::stdout().as_handle().try_clone_to_owned()?;
    // SAFETY: neither call takes a pointer. The first is for this C library, and the second for those that load later.
    unsafe {
        libc::dup2(2, 1);
        SetStdHandle(STD_OUTPUT_HANDLE, io::stderr().as_raw_handle());
    }
    Ok(own.into())
}

pub fn is_running(process: u32) -> bool {
    // SAFETY: a handle that the call returns is ours alone.
    unsafe {
        let handle = OpenProcess(PROCESS_SYNCHRONIZE, 0, process);
        !handle.is_null()
            && WaitForSingleObject(OwnedHandle::from_raw_handle(handle).as_raw_handle(), 0) == WAIT_TIMEOUT
    }
}
