//! Starts a worker, listens to it, and notices when it dies or stands still.

use super::verdict::{Crash, Event, Failure};
use super::{Job, Verdict};
use crate::input::Input;
use crate::{os, terminal};
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use vkrepro_format::profile::Profile;
use vkrepro_replay::Progress;
use vkrepro_replay::findings::CallRef;
use vkrepro_tracking::Ending;

const LOOK_EVERY: Duration = Duration::from_millis(25);
/// A replay shorter than this shows no progress.
const QUIET_START: Duration = Duration::from_millis(500);

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub job: Job,
    pub trace: OsString,
    pub progress: OsString,
}

/// A `Progress` in a file that both processes map.
pub struct SharedProgress(memmap2::MmapRaw);

impl SharedProgress {
    pub fn map(file: &std::fs::File) -> std::io::Result<SharedProgress> {
        file.set_len(size_of::<Progress>() as u64)?;
        memmap2::MmapRaw::map_raw(file).map(SharedProgress)
    }

    pub fn get(&self) -> &Progress {
        // SAFETY: the mapping is aligned and large enough, and any bytes are a valid `Progress`.
        unsafe { &*self.0.as_ptr().cast() }
    }
}

pub fn own_executable() -> Result<std::path::PathBuf> {
    std::env::current_exe().context("cannot find vkrepro's own executable")
}

fn child(role: &str) -> Result<Command> {
    let mut command = Command::new(own_executable()?);
    command
        .args(["internal", role])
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

pub fn run(job: &Job, input: &Input) -> Verdict {
    let mut verdict = Verdict::begin(input);
    if let Err(error) = supervise(job, input, &mut verdict) {
        verdict.apply(Event::Error(format!("{error:#}")));
    }
    verdict.conclude()
}

fn supervise(job: &Job, input: &Input, verdict: &mut Verdict) -> Result<()> {
    let file = tempfile::NamedTempFile::new().context("cannot make a temporary file")?;
    let shared = SharedProgress::map(file.as_file())?;
    let order = Order { job: job.clone(), trace: input.path.clone().into(), progress: file.path().into() };
    let mut worker = child("worker")?
        .stdin(Stdio::piped())
        .stderr(if job.quiet { Stdio::null() } else { Stdio::inherit() })
        .spawn()?;
    worker.stdin.take().context("no pipe to the worker")?.write_all(&serde_json::to_vec(&order)?)?;
    let (lines, (sender, events)) =
        (BufReader::new(worker.stdout.take().context("no pipe from the worker")?).lines(), mpsc::channel());
    std::thread::spawn(move || {
        lines.map_while(|line| sender.send(serde_json::from_str::<Event>(&line.ok()?).ok()?).ok()).count()
    });

    let (started, calls) = (Instant::now(), input.trace.summary().count(|_| true));
    let (mut last, mut since, mut hung) = (shared.get().position(), started, false);
    let finished = loop {
        match events.recv_timeout(LOOK_EVERY) {
            Ok(event) => {
                let is_last =
                    matches!(event, Event::Done | Event::Missing(_) | Event::Crash(_) | Event::Error(_));
                verdict.apply(event);
                if is_last {
                    break true;
                }
            }
            Err(RecvTimeoutError::Disconnected) => break false,
            Err(RecvTimeoutError::Timeout) => {}
        }
        let now = shared.get().position();
        if now != last || !now.is_in_driver() {
            (last, since) = (now, Instant::now());
        }
        hung = since.elapsed().as_secs_f64() > job.timeout;
        if hung || os::is_interrupted() {
            break false;
        }
        if !job.quiet && started.elapsed() > QUIET_START {
            terminal::progress(format_args!("replaying: call {} of {calls}, frame {}", now.index, now.frame));
        }
    };
    // A worker that closed its pipe is dying, and must be left to die of its own cause.
    let dying = !finished && !hung && !os::is_interrupted();
    let deadline = Instant::now() + Duration::from_secs(2);
    while dying && os::is_running(worker.id()) && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(1));
    }
    os::kill_group(worker.id());
    let status = worker.wait()?;
    if !job.quiet {
        terminal::end_progress();
    }
    if finished {
        return Ok(());
    }
    anyhow::ensure!(!os::is_interrupted(), "interrupted");
    let position = shared.get().position();
    let (kind, message) = match os::signal_of(status) {
        _ if hung => (Failure::Hang, format!("the driver hung for more than {} s", job.timeout)),
        _ if !position.is_in_driver() || status.code() == Some(PANIC_STATUS) => {
            anyhow::bail!("vkrepro's replay process failed outside the driver ({status})")
        }
        Some(signal) => (Failure::Crash, format!("the driver crashed with {}", Ending::signal_name(signal))),
        None => (Failure::Crash, format!("the driver ended the process ({status})")),
    };
    verdict.apply(Event::Crash(Crash {
        kind,
        call: CallRef::new(position.index, position.call),
        frame: position.frame,
        message,
    }));
    Ok(())
}

const PANIC_STATUS: i32 = 101;
