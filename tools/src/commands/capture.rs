//! `capture`: runs a program under the layer, then finishes and lists its traces.

use super::capture_outcome as outcome;
use crate::cli::{Capture, CaptureOptions};
use crate::output::{check_writable, save_trace};
use crate::show::progress::Reading;
use crate::terminal::{count, quoted};
use crate::{layer_files, os};
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use vkrepro_api::CallId;
use vkrepro_capture_layer::rendezvous::{Report, successor_of};
use vkrepro_capture_layer::settings::{self, Count, Extent};
use vkrepro_format::container::Trace;
use vkrepro_format::profile::Profiles;
use vkrepro_format::range::{Span, Unit};
use vkrepro_tracking::Ending;

/// The variables for some options. One that is `None` must not be inherited.
pub fn variables(options: &CaptureOptions) -> Result<Vec<(&'static str, Option<OsString>)>> {
    if let Some(path) = &options.target {
        std::fs::read(path)
            .map_err(Into::into)
            .and_then(|bytes| Profiles::parse(&bytes))
            .with_context(|| path.display().to_string())?;
    }
    let absolute = |path: &Option<PathBuf>| {
        path.as_ref().map(|path| std::path::absolute(path).map(OsString::from)).transpose()
    };
    Ok(vec![
        (settings::OUTPUT, absolute(&options.output)?),
        (settings::CHECK, options.check.clone().map(Into::into)),
        (settings::FRAMES, options.frames.map(|span| span.to_string().into())),
        (settings::SUBMITS, options.submits.map(|span| span.to_string().into())),
        (settings::TRIGGER, options.trigger.then(|| "1".into())),
        (settings::LAST, options.last.map(|count| count.0.to_string().into())),
        (settings::FOR, absolute(&options.target)?),
    ])
}

pub struct Captured {
    pub status: ExitStatus,
    pub report: Report,
}

/// Runs the program, and leaves a finished trace for each of its processes that has ended.
pub fn capture(options: &CaptureOptions, output: &Path, program: &mut Command) -> Result<Captured> {
    check_writable(output)?;
    let run_folder = tempfile::Builder::new()
        .prefix("vkrepro-run-")
        .tempdir()
        .context("cannot make a temporary folder")?;
    program
        .envs(layer_files::environment()?)
        .env_remove(settings::DISABLE)
        .env(settings::RUN_FOLDER, run_folder.path());
    for (name, value) in variables(options)? {
        match value {
            Some(value) => program.env(name, value),
            None => program.env_remove(name),
        };
    }
    let name = program.get_program().display().to_string();
    let mut child = program.env(settings::OUTPUT, std::path::absolute(output)?).spawn().map_err(|error| {
        match error.kind() {
            ErrorKind::NotFound => anyhow::anyhow!("cannot run {name}: there is no such program"),
            _ => anyhow::anyhow!("cannot run {name}: {error}"),
        }
    })?;
    os::relay_signals(child.id());
    let (status, report) = (child.wait()?, Report::read(run_folder.path()));
    for (process, path) in
        report.traces.iter().filter(|(process, _)| *process == child.id() || !os::is_running(*process))
    {
        let ending = match (os::signal_of(status), status.code()) {
            _ if *process != child.id() => Ending::Died,
            (Some(signal), _) => Ending::Signal(signal),
            (_, code) => Ending::Quit(code.unwrap_or(0)),
        };
        // If there is no room for a finished copy, the file opens as it is.
        Trace::open(path).ok().filter(Trace::has_journal).map(|trace| trace.seal(path, ending));
        if let Some(Count(wanted)) = options.last {
            std::fs::remove_file(successor_of(path)).ok();
            keep_last(path, wanted)
                .unwrap_or_else(|error| say!("{} keeps earlier frames too: {error:#}", quoted(path)));
        }
    }
    Ok(Captured { status, report })
}

/// The layer leaves more frames than were asked for, since it starts a new trace only now and then.
fn keep_last(path: &Path, wanted: u64) -> Result<()> {
    let (trace, _progress) = (Trace::open(path)?, Reading::show());
    let summary = trace.summary();
    let (unit, before, held) = match summary.start() {
        (0, submits) if summary.frames() == 0 => (Unit::Submits, submits, summary.count(CallId::is_submit)),
        (frames, _) => (Unit::Frames, frames, summary.frames()),
    };
    if held > wanted {
        let span = Span { first: before + held - wanted + 1, last: u64::MAX };
        save_trace(&vkrepro_edit::trim::trim(&trace, None, unit, span)?, path)?;
    }
    Ok(())
}

pub fn run(args: &Capture) -> Result<u8> {
    let options = &args.options;
    let default = || {
        PathBuf::from(
            [Path::new(&args.program[0]).file_name().unwrap_or("capture".as_ref()), ".vkr".as_ref()]
                .join("".as_ref()),
        )
    };
    let output = options.output.clone().unwrap_or_else(default);
    if let Some(Count(frames)) = options.last {
        say!(
            "keeping the last {}; press F12 in the program's window, or run `vkrepro trigger`, to stop there",
            count(frames, "frame")
        );
    } else if options.trigger {
        say!("press F12 in the program's window, or run `vkrepro trigger`, to capture a frame");
    }
    let Captured { status, report } =
        capture(options, &output, Command::new(&args.program[0]).args(&args.program[1..]))?;
    let extent = match (options.frames, options.submits) {
        (Some(span), _) => Extent::Range(Unit::Frames, span),
        (_, Some(span)) => Extent::Range(Unit::Submits, span),
        _ if options.trigger => Extent::Trigger,
        _ => Extent::Whole,
    };
    let mut traces = Vec::from_iter(
        report
            .traces
            .iter()
            .map(|(process, path)| (*process, output.with_file_name(path.file_name().unwrap_or_default()))),
    );
    outcome::put_renderer_first(&mut traces, &output);
    match report.progress {
        _ if report.failed || !traces.is_empty() => {}
        Some(reached) if extent != Extent::Whole => say!("{}", extent.never_reached(reached)),
        _ => outcome::explain_no_device(options, status.success()),
    }
    let started = report.progress.is_some_and(|[_, submits]| submits > 0);
    if let Some(profile) =
        options.target.as_ref().filter(|_| !started && (!status.success() || traces.is_empty()))
    {
        outcome::name_profile(profile);
    }
    if let (Extent::Range(unit, span), Some(reached), false) =
        (extent, report.progress, report.traces.is_empty())
    {
        let reached = reached[usize::from(unit == Unit::Submits)];
        if reached < span.last {
            say!("the program ended after {}, before the end of the range", count(reached, unit.noun()));
        }
    }
    for (nth, (_, path)) in traces.iter().enumerate().rev() {
        outcome::announce(path, nth == 0, options.check.as_deref() != Some("none"));
    }
    Ok(os::signal_of(status).map_or(status.code().unwrap_or(1), |signal| 128 + signal) as u8)
}
