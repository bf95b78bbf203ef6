//! `demo`: the whole job, on a program that vkrepro has built in.

use super::capture::{Captured, capture};
use crate::cli::{CaptureOptions, Demo};
use crate::input;
use crate::replaying::{Job, own_executable};
use crate::show::text;
use crate::terminal::{count, quoted, size};
use anyhow::{Result, ensure};

pub fn run(args: &Demo) -> Result<u8> {
    let folder = tempfile::tempdir()?;
    let output = args.output.clone().unwrap_or(folder.path().join("demo.vkr"));
    let Captured { status, report, .. } = capture(
        &CaptureOptions::default(),
        &output,
        &[own_executable()?.into(), "internal".into(), "demo-program".into()],
    )?;
    if status.code() == Some(2) {
        return Ok(2);
    }
    ensure!(status.success(), "the built-in program failed ({status})");
    ensure!(
        !report.traces.is_empty(),
        "the Vulkan loader did not load vkrepro's layer; VK_LOADER_DEBUG=layer shows why"
    );
    let input = input::open(&output)?;
    let summary = input.trace.summary();
    out!(
        "Captured a built-in program: {}, {} in all.",
        count(summary.count(|_| true), "call"),
        size(input.trace.size())
    );
    summary.calls().filter(|(id, _)| id.is_clear()).for_each(|(id, _)| out!("  {}", id.name()));
    out!("Replaying it:");
    let verdict = Job { device: args.device.clone(), timeout: 30.0, ..Job::default() }.run(&input);
    text::print(&verdict, false);
    match &args.output {
        Some(path) => say!("kept the trace; next: vkrepro dump {}", quoted(path)),
        None => say!("now try your own program: vkrepro capture -o bug.vkr -- PROGRAM"),
    }
    Ok(verdict.result.code())
}
