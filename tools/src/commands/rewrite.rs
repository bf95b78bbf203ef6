//! `trim` and `extract`, and what every command that writes a new trace does first and last.

use crate::cli::{Convert, Selection, Trim};
use crate::input;
use crate::output::{check_writable, save_trace};
use crate::replaying::Job;
use crate::terminal::{count, quoted, size};
use anyhow::{Context, Result, ensure};
use std::path::Path;
use vkrepro_api::CallId;
use vkrepro_edit::trim::{self, NeedsDevice};
use vkrepro_edit::{TraceFile, with_blank_checkpoints};
use vkrepro_format::container::Trace;
use vkrepro_format::range::{Span, Unit};

/// Opens a trace for rewriting, after making sure that the result can be kept.
pub fn open(files: &Convert) -> Result<TraceFile> {
    let input = input::open_and_warn(&files.trace)?;
    input.trace.verify().with_context(|| files.trace.display().to_string())?;
    check_writable(&files.output).map(|()| input)
}

pub fn warn_if_unchecked(trace: &Trace) {
    if trace.summary().checks.count == 0 {
        say!(
            "warning: the trace stores no results, so a replay has nothing to compare; choose a range in which the GPU writes something"
        );
    }
}

pub fn save(result: &TraceFile, output: &Path) -> Result<u8> {
    let (bytes, summary) = (save_trace(result, output)?, result.trace.summary());
    say!(
        "wrote {0} ({1}, {2}); next: vkrepro replay {0}",
        quoted(output),
        size(bytes),
        count(summary.count(|_| true), "call")
    );
    Ok(0)
}

pub fn trim(args: &Trim) -> Result<u8> {
    let input = open(&args.files)?;
    let summary = input.trace.summary();
    let (unit, selection, before, held) = match args.frames {
        Some(frames) => (Unit::Frames, frames, summary.start().0, summary.frames()),
        None => (
            Unit::Submits,
            args.submits.unwrap_or(Selection::Last),
            summary.start().1,
            summary.count(CallId::is_submit),
        ),
    };
    let (first, last) = (before.saturating_add(1), before.saturating_add(held));
    let span = match selection {
        Selection::Last => Span { first: last.max(first), last: u64::MAX },
        Selection::Span(span) => span,
    };
    // A program that crashed has one more frame than it presented.
    let unfinished =
        u64::from(unit == Unit::Frames && !input.trace.ending().is_some_and(|ending| ending.is_normal()));
    let hint = if unit == Unit::Frames && held == 0 { "; it presents nothing, so try --submits" } else { "" };
    let from = if before > 0 { format!(", from number {first}") } else { String::new() };
    let exists = (first..=last.saturating_add(unfinished)).contains(&span.first)
        || matches!(selection, Selection::Last);
    ensure!(
        exists,
        "the trace has no {} {}: it holds {}{from}{hint}",
        unit.noun(),
        span.first,
        count(held, unit.noun())
    );
    let result = match trim::trim(&input.trace, None, unit, span) {
        Err(error) if error.is::<NeedsDevice>() => {
            say!("{error}, so they come from a replay");
            let head = with_blank_checkpoints(&trim::head(&input.trace, unit, span.first)?.trace)?;
            let contents = Job::on(&args.target).record(&head, true)?;
            trim::trim(&input.trace, Some(&contents.trace), unit, span)
        }
        result => result,
    };
    let result = result.with_context(|| args.files.trace.display().to_string())?;
    if summary.checks.count > 0 {
        warn_if_unchecked(&result.trace);
    }
    save(&result, &args.files.output)
}

pub fn extract(args: &Convert) -> Result<u8> {
    let filled =
        vkrepro_edit::extract(&open(args)?.trace).and_then(|blank| Job::on_model().record(&blank, true));
    save(&filled.with_context(|| args.trace.display().to_string())?, &args.output)
}
