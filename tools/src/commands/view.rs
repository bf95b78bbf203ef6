//! `view`.

use crate::cli::View;
use crate::output::{check_writable, write_file};
use crate::replaying::{Devices, Job};
use crate::show::{progress::OnTerminal, report, text};
use crate::terminal::{plain, quoted, size};
use crate::verdict::{Status, Verdict};
use crate::{frame, input};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use vkrepro_edit::bisect::{self, Finding};
use vkrepro_edit::inside::Film;
use vkrepro_edit::{Bench, TraceFile};

fn default_output(trace: &Path) -> PathBuf {
    let name = trace.file_name().filter(|name| *name != "-").unwrap_or("frame".as_ref()).to_string_lossy();
    format!("{}.html", name.rsplit_once(".vkr").map_or(&*name, |(stem, _)| stem)).into()
}

/// The frame to show, and what is known of the command to open it at.
fn choose(
    args: &View,
    devices: &mut Devices,
    input: &TraceFile,
    verdict: &Verdict,
) -> Result<(u64, Finding)> {
    let summary = input.trace.summary();
    let (first, last) =
        (summary.start().0.saturating_add(1), summary.start().0.saturating_add(summary.frames().max(1)));
    let difference = match args.frame {
        Some(frame) => verdict
            .differences
            .iter()
            .zip(&verdict.weights)
            .filter(|(one, _)| one.frame == frame)
            .max_by_key(|(_, weight)| weight.severity.to_bits())
            .map(|(one, _)| one),
        None => verdict.chosen(None)?,
    };
    let frame = args.frame.or(difference.map(|one| one.frame)).unwrap_or(last);
    ensure!(
        (first..=last.saturating_add(1)).contains(&frame),
        "the trace has no frame {frame}: it has frames {first} to {last}"
    );
    let Some(difference) = difference else { return Ok((frame, Finding::default())) };
    devices.find_second(input, difference);
    let bench = Bench { source: input, oracle: &*devices, progress: &OnTerminal };
    let finding = bisect::of_difference(bench, difference, &verdict.differences).unwrap_or_else(|error| {
        say!("warning: the culprit could not be found: {}", plain(&format!("{error:#}")));
        Finding {
            candidates: difference.written_by.clone(),
            difference: Some(difference.clone()),
            ..Finding::default()
        }
    });
    Ok((frame, finding))
}

pub fn run(args: &View) -> Result<u8> {
    let (mut devices, input) =
        (Devices::of(&args.target, args.comparison.strictness(), None)?, input::open_and_warn(&args.trace)?);
    let output = args.output.clone().unwrap_or_else(|| default_output(&args.trace));
    check_writable(&output)?;
    let verdict = Job { excerpts: true, lists_left_out: true, ..devices.suspect.clone() }.run(&input);
    if matches!(verdict.result, Status::Error | Status::Unsupported) {
        text::print(&verdict, false);
        return Ok(verdict.result.code());
    }
    let (mut number, mut finding) = choose(args, &mut devices, &input, &verdict)?;
    let bench = Bench { source: &input, oracle: &devices, progress: &OnTerminal };
    if let Some(crash) =
        verdict.crash.as_ref().filter(|crash| args.frame.is_none_or(|frame| frame == crash.frame))
    {
        (number, finding) = (crash.frame, bisect::of_crash(bench, crash)?);
    }
    let fatal = finding
        .culprit
        .as_ref()
        .filter(|_| verdict.crash.is_some() && finding.difference.is_none())
        .map(|call| call.index);
    let frame = frame::describe(&Film::new(bench)?, &input.trace, number, &finding, fatal)?;
    let page = report::document(&[verdict.worst_first()], Some(frame));
    write_file(&output, page.as_bytes())?;
    say!("wrote {} ({}, frame {number}); open it in a browser", quoted(&output), size(page.len() as u64));
    Ok(0)
}
