//! `reduce`.

use super::rewrite;
use crate::cli::Reduce;
use crate::replaying::Devices;
use crate::show::{progress::OnTerminal, text};
use crate::terminal::{count, plain, size};
use crate::verdict::Status;
use anyhow::{Result, ensure};
use vkrepro_api::Class;
use vkrepro_edit::{Bench, Replayed, TraceFile, Wish, reduce};

pub fn run(args: &Reduce) -> Result<u8> {
    let (mut devices, given) = (Devices::new(&args.judging)?, rewrite::open(&args.files)?);
    let baseline = devices.baseline(&given)?;
    let input = baseline.as_ref().unwrap_or(&given);
    let verdict = devices.suspect.run(input);
    if matches!(verdict.result, Status::Error | Status::Unsupported) {
        text::print(&verdict, false);
        return Ok(verdict.result.code());
    }
    let resource = args.judging.resource.as_deref();
    let chosen = verdict.chosen(resource)?.filter(|_| verdict.crash.is_none()).cloned();
    chosen.iter().for_each(|difference| devices.find_second(input, difference));
    crate::os::catch_interrupts();
    if verdict.result.code() != 0 {
        let failure = chosen.as_ref().map_or_else(
            || text::headline(&verdict),
            |one| format!("{} of {}", one.location(), one.resource),
        );
        say!("reducing while this remains: {}", plain(&failure));
    }
    let (bench, replayed) =
        (Bench { source: input, oracle: &devices, progress: &OnTerminal }, Replayed::from(verdict));
    let wish = chosen.as_ref().map(|difference| Wish { difference, or_its_cause: resource.is_none() });
    let (reduced, kept) = reduce(bench, &replayed, wish)?;
    if let Some(cause) =
        kept.filter(|kept| chosen.as_ref().is_some_and(|one| one.checkpoint != kept.checkpoint))
    {
        say!("that comes from a difference in {}, which was kept in its place", plain(&cause.resource));
    }
    if let Some(failed) = &reduced.failed_trials {
        say!("warning: the result may not be the smallest, since {}", plain(&failed.to_string()));
    }
    reduced.limit.into_iter().for_each(|limit| say!("{limit}"));
    let [before, after] = [&given, &reduced.trace].map(|input| {
        let commands = input.trace.summary().count(|id| id.class() == Class::Command);
        format!("{} in {}", count(commands, "command"), size(input.trace.size()))
    });
    out!("reduced {before} to {after}");
    // A hang has just been waited for in full.
    if replayed.crash.is_none() && !crate::os::is_interrupted() {
        try_everywhere(&devices, &reduced.trace)?;
    }
    if kept.is_some_and(|kept| kept.blame == vkrepro_verify::findings::Blame::Unknown) {
        devices.lack().into_iter().for_each(|hint| say!("{hint}"));
    }
    rewrite::save(&reduced.trace, &args.files.output)
}

/// The result must still fail here, and is of little use unless it passes somewhere.
fn try_everywhere(devices: &Devices, result: &TraceFile) -> Result<()> {
    let here = devices.suspect.run(result);
    ensure!(
        here.result.code() != 0,
        "the reduced trace fails only now and then; `vkrepro diagnose` may say why"
    );
    let mut lines = Vec::from_iter(here.replayed_on.map(|name| ("fails on", name.to_string())));
    for (job, name) in &devices.others {
        let label = match job.run(result).result {
            Status::Match => "passes on",
            Status::Mismatch | Status::Crash => "fails too on",
            Status::Unchecked | Status::Error | Status::Unsupported => "not tried on",
        };
        lines.push((label, name.to_string()));
    }
    text::print_lines(&lines);
    Ok(())
}
