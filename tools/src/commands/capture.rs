//! `capture`: runs a program under the layer, then finishes and lists its traces.

use super::{capture_hidden, capture_outcome as outcome};
use crate::cli::{Capture, CaptureOptions};
use crate::layer_files::Unpacked;
use crate::os;
use crate::output::{check_writable, save_trace};
use crate::show::progress::Reading;
use crate::terminal::{count, quoted};
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use vkrepro_api::CallId;
use vkrepro_capture_layer::rendezvous::{self, Report, is_running, successor_of};
use vkrepro_capture_layer::settings::{self, Count, Extent};
use vkrepro_edit::TraceFile;
use vkrepro_format::container::Trace;
use vkrepro_format::profile::Profiles;
use vkrepro_format::range::{Span, Unit};
use vkrepro_tracking::Ending;

/// Those with which a user ends a program: HUP, INT, KILL and TERM.
const STOPPING_SIGNALS: [i32; 4] = [1, 2, 9, 15];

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
    /// What each executable was not shown.
    pub hidden: Vec<(PathBuf, Vec<String>)>,
}

/// Runs the program, and leaves a finished trace for each of its processes that has ended.
pub fn capture(options: &CaptureOptions, output: &Path, line: &[OsString]) -> Result<Captured> {
    check_writable(output)?;
    let (layer, output, was_there) = (Unpacked::new()?, std::path::absolute(output)?, output.exists());
    // A container that shows the layer most likely shows this too, unlike the usual temporary folder.
    let run_folder =
        tempfile::Builder::new().prefix("run-").tempdir_in(layer.folder.parent().unwrap_or(&layer.folder));
    let (run_folder, name) = (run_folder.context("cannot make a temporary folder")?, Path::new(&line[0]));
    let mut program = Command::new(name);
    program.args(os::admitting(name, line[1..].to_vec(), &layer.folder, run_folder.path()));
    program
        .envs(layer.variables())
        .env_remove(settings::DISABLE)
        .env(settings::RUN_FOLDER, run_folder.path());
    for (name, value) in variables(options)? {
        match value {
            Some(value) => program.env(name, value),
            None => program.env_remove(name),
        };
    }
    let (_offer, name) = (layer.offer()?, name.display());
    let waiting = || say!("{name} has ended; waiting for the programs that it started, or for Ctrl-C");
    let (child, status) =
        os::run_to_end(program.env(settings::OUTPUT, &output), waiting).map_err(|error| {
            match error.kind() {
                ErrorKind::NotFound => anyhow::anyhow!("cannot run {name}: there is no such program"),
                _ => anyhow::anyhow!("cannot run {name}: {error}"),
            }
        })?;
    let (mut report, hidden) = (Report::read(run_folder.path()), rendezvous::hidden(run_folder.path()));
    if report.progress.is_none() && !was_there && output.is_file() {
        // The layer could not reach the run's folder, and it is not known whether it has finished.
        report.traces.push((child, output));
        return Ok(Captured { status, report, hidden });
    }
    for (process, path) in
        report.traces.iter_mut().filter(|(id, _)| *id == child || !is_running(run_folder.path(), *id))
    {
        let ending = match (os::signal_of(status), status.code()) {
            _ if *process != child => Ending::Died,
            (Some(signal), _) => Ending::Signal(signal),
            (_, code) => Ending::Quit(code.unwrap_or(0)),
        };
        finish(path, ending, options.last);
        bring_home(path, &output);
    }
    Ok(Captured { status, report, hidden })
}

fn finish(path: &Path, ending: Ending, last: Option<Count>) {
    // On Windows, `--last` takes two steps to replace its file.
    if last.is_some() && !path.exists() {
        std::fs::rename(successor_of(path), path).ok();
    }
    // If there is no room for a finished copy, the file opens as it is.
    Trace::open(path).ok().filter(Trace::has_journal).map(|trace| trace.seal(path, ending));
    if let Some(Count(wanted)) = last {
        std::fs::remove_file(successor_of(path)).ok();
        keep_last(path, wanted)
            .unwrap_or_else(|error| say!("{} keeps earlier frames too: {error:#}", quoted(path)));
    }
}

/// Moves a trace that a container could not write beside `output` there.
fn bring_home(path: &mut PathBuf, output: &Path) {
    let home = output.with_file_name(path.file_name().unwrap_or_default());
    if *path != home && TraceFile::open(path, path, None).and_then(|file| save_trace(&file, &home)).is_ok() {
        std::fs::remove_file(std::mem::replace(path, home)).ok();
    }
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

/// Says why there is no trace, or a shorter one than was asked for.
fn explain_gaps(options: &CaptureOptions, Captured { status, report, hidden }: &Captured) {
    let extent = match (options.frames, options.submits) {
        (Some(span), _) => Extent::Range(Unit::Frames, span),
        (_, Some(span)) => Extent::Range(Unit::Submits, span),
        _ if options.trigger => Extent::Trigger,
        _ => Extent::Whole,
    };
    let (has_trace, has_succeeded) = (!report.traces.is_empty(), status.success());
    match report.progress {
        _ if report.failed || has_trace => {}
        Some(reached) if extent != Extent::Whole => say!("{}", extent.never_reached(reached)),
        _ => outcome::explain_no_device(options, has_succeeded, !hidden.is_empty()),
    }
    let started = report.progress.is_some_and(|[_, submits]| submits > 0);
    if let Some(profile) = options.target.as_ref().filter(|_| !(started || has_succeeded && has_trace)) {
        outcome::name_profile(profile);
    }
    if let (Extent::Range(unit, span), Some(reached), true) = (extent, report.progress, has_trace) {
        let reached = reached[usize::from(unit == Unit::Submits)];
        if reached < span.last {
            say!("the program ended after {}, before the end of the range", count(reached, unit.noun()));
        }
    }
}

fn default_output(program: &Path) -> PathBuf {
    let is_plain =
        program.extension().is_none_or(|own| !own.eq_ignore_ascii_case(std::env::consts::EXE_EXTENSION));
    let name = if is_plain { program.file_name() } else { program.file_stem() };
    [name.unwrap_or("capture".as_ref()), ".vkr".as_ref()].join("".as_ref()).into()
}

pub fn run(args: &Capture) -> Result<u8> {
    let options = &args.options;
    let output = options.output.clone().unwrap_or_else(|| default_output(args.program[0].as_ref()));
    if let Some(Count(frames)) = options.last {
        say!(
            "keeping the last {}; press F12 in the program's window, or run `vkrepro trigger`, to stop there",
            count(frames, "frame")
        );
    } else if options.trigger {
        say!("press F12 in the program's window, or run `vkrepro trigger`, to capture a frame");
    }
    let captured = capture(options, &output, &args.program)?;
    explain_gaps(options, &captured);
    let Captured { status, report, hidden } = captured;
    let as_given = |path: &PathBuf| {
        let beside = output.with_file_name(path.file_name().unwrap_or_default());
        let is_it = |given: &PathBuf| std::path::absolute(given).is_ok_and(|own| own == *path);
        [output.clone(), beside].into_iter().find(is_it).unwrap_or_else(|| path.clone())
    };
    let mut traces = Vec::from_iter(report.traces.iter().map(|(process, path)| (*process, as_given(path))));
    outcome::put_renderer_first(&mut traces, &output);
    let was_stopped = os::signal_of(status).is_some_and(|signal| STOPPING_SIGNALS.contains(&signal));
    if !status.success() && !was_stopped || report.progress.is_none() {
        capture_hidden::mention(&hidden);
    }
    for (nth, (_, path)) in traces.iter().enumerate().rev() {
        outcome::announce(path, nth == 0, options.check.as_deref() != Some("none"));
    }
    // A Windows program's code has more bits than ours.
    Ok(os::signal_of(status)
        .map_or(status.code().unwrap_or(1), |signal| 128 + signal)
        .try_into()
        .unwrap_or(u8::MAX))
}
