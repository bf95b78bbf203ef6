//! Starts a worker, listens to it, and notices when it dies or stands still.

use super::job::Job;
use super::protocol::{Order, SharedProgress};
use crate::verdict::{Event, Verdict};
use crate::{os, terminal};
use anyhow::{Context, Result};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use vkrepro_edit::{Crash, Failure, TraceFile};
use vkrepro_format::profile::Profile;
use vkrepro_replay::{Position, Progress};
use vkrepro_tracking::Ending;
use vkrepro_verify::findings::CallRef;

const LOOK_EVERY: Duration = Duration::from_millis(25);
/// A replay shorter than this shows no progress.
const QUIET_START: Duration = Duration::from_millis(500);
const PANIC_STATUS: i32 = 101;
/// For older validation layers, and for newer ones.
const SYNCHRONIZATION_CHECKS: [(&str, &str); 2] = [
    ("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT"),
    ("VK_KHRONOS_VALIDATION_VALIDATE_SYNC", "true"),
];

/// Why a supervisor stops listening.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    /// The worker sent its last event.
    Finished,
    /// It closed its pipe before that.
    Dying,
    Hung,
    Interrupted,
}

pub fn own_executable() -> Result<std::path::PathBuf> {
    std::env::current_exe().context("cannot find vkrepro's own executable")
}

fn child(role: &str) -> Result<Command> {
    let mut command = Command::new(own_executable()?);
    command
        .args(["internal", role, "--work-budget", &vkrepro_api::work::factor().to_string()])
        .stdout(Stdio::piped())
        .env(vkrepro_capture_layer::settings::DISABLE, "1");
    os::tie_to_us(&mut command);
    Ok(command)
}

pub fn devices() -> Result<Vec<Profile>> {
    let output = child("devices")?.stderr(Stdio::inherit()).output()?;
    let found: Result<Vec<Profile>, String> = serde_json::from_slice(&output.stdout)
        .ok()
        .context("a Vulkan driver crashed while listing its devices")?;
    found.map_err(anyhow::Error::msg)
}

pub fn run(job: &Job, input: &TraceFile) -> Verdict {
    let mut verdict = Verdict::begin(input);
    if let Err(error) = supervise(job, input, &mut verdict) {
        verdict.apply(Event::Error(format!("{error:#}")));
    }
    verdict.conclude()
}

fn supervise(job: &Job, input: &TraceFile, verdict: &mut Verdict) -> Result<()> {
    let file = tempfile::NamedTempFile::new().context("cannot make a temporary file")?;
    let shared = SharedProgress::map(file.as_file())?;
    let order = Order { job: job.clone(), trace: input.path.clone().into(), progress: file.path().into() };
    let (mut worker, events) = start(&order)?;
    let stop = listen(job, input, &events, shared.get(), verdict);
    // A worker that closed its pipe must be left to die of its own cause.
    let deadline = Instant::now() + Duration::from_secs(2);
    while stop == Stop::Dying
        && !os::is_interrupted()
        && os::is_running(worker.id())
        && Instant::now() < deadline
    {
        std::thread::sleep(Duration::from_millis(1));
    }
    os::kill_group(&mut worker);
    let status = worker.wait()?;
    if !job.quiet {
        terminal::end_progress();
    }
    if stop != Stop::Finished {
        anyhow::ensure!(!os::is_interrupted(), "interrupted");
        verdict.apply(Event::Crash(crash(job, stop, status, shared.get().position())?));
    }
    Ok(())
}

fn start(order: &Order) -> Result<(Child, Receiver<Event>)> {
    let mut worker = child("worker")?
        .envs(SYNCHRONIZATION_CHECKS.into_iter().filter(|_| order.job.synchronization))
        .stdin(Stdio::piped())
        .stderr(if order.job.quiet { Stdio::null() } else { Stdio::inherit() })
        .spawn()?;
    worker.stdin.take().context("no pipe to the worker")?.write_all(&serde_json::to_vec(order)?)?;
    let (lines, (sender, events)) =
        (BufReader::new(worker.stdout.take().context("no pipe from the worker")?).lines(), mpsc::channel());
    std::thread::spawn(move || {
        lines.map_while(|line| sender.send(serde_json::from_str::<Event>(&line.ok()?).ok()?).ok()).count()
    });
    Ok((worker, events))
}

fn listen(
    job: &Job,
    input: &TraceFile,
    events: &Receiver<Event>,
    progress: &Progress,
    verdict: &mut Verdict,
) -> Stop {
    let (started, calls) = (Instant::now(), input.trace.summary().count(|_| true));
    let (mut last, mut since) = (progress.position(), started);
    loop {
        match events.recv_timeout(LOOK_EVERY) {
            Ok(event) => {
                let is_last =
                    matches!(event, Event::Done | Event::Missing(_) | Event::Crash(_) | Event::Error(_));
                verdict.apply(event);
                if is_last {
                    return Stop::Finished;
                }
            }
            Err(RecvTimeoutError::Disconnected) => return Stop::Dying,
            Err(RecvTimeoutError::Timeout) => {}
        }
        let now = progress.position();
        if now != last || !now.is_in_driver() {
            (last, since) = (now, Instant::now());
        }
        if since.elapsed().as_secs_f64() > job.timeout {
            return Stop::Hung;
        }
        if os::is_interrupted() {
            return Stop::Interrupted;
        }
        if !job.quiet && started.elapsed() > QUIET_START {
            terminal::progress(format_args!("replaying: call {} of {calls}, frame {}", now.index, now.frame));
        }
    }
}

/// What ended a worker that did not finish. It is an error if that was not the driver.
fn crash(job: &Job, stop: Stop, status: ExitStatus, position: Position) -> Result<Crash> {
    let (kind, message) = match os::signal_of(status) {
        _ if stop == Stop::Hung => {
            (Failure::Hang, format!("the driver hung for more than {} s", job.timeout))
        }
        _ if !position.is_in_driver() || status.code() == Some(PANIC_STATUS) => {
            anyhow::bail!("vkrepro's replay process failed outside the driver ({status})")
        }
        Some(signal) => (Failure::Crash, format!("the driver crashed with {}", Ending::signal_name(signal))),
        None => (Failure::Crash, format!("the driver ended the process ({status})")),
    };
    Ok(Crash { kind, call: CallRef::new(position.index, position.call), frame: position.frame, message })
}
