//! `reduce`.

use super::rewrite;
use crate::cli::Reduce;
use crate::replaying::Devices;
use crate::show::progress::OnTerminal;
use crate::show::text;
use crate::terminal::{count, plain, size};
use crate::verdict::Status;
use anyhow::Result;
use vkrepro_api::Class;
use vkrepro_edit::{Bench, reduce};

pub fn run(args: &Reduce) -> Result<u8> {
    let (devices, given) = (Devices::new(&args.judging)?, rewrite::open(&args.files)?);
    let baseline = devices.baseline(&given)?;
    let input = baseline.as_ref().unwrap_or(&given);
    let verdict = devices.suspect.run(input);
    if matches!(verdict.result, Status::Error | Status::Unsupported) {
        text::print(&verdict, false);
        return Ok(verdict.result.code());
    }
    crate::os::catch_interrupts();
    if verdict.result.code() != 0 {
        say!(
            "reducing while this remains: {}",
            plain(&verdict.differences.first().filter(|_| verdict.crash.is_none()).map_or_else(
                || text::headline(&verdict),
                |first| format!("a difference in {}", first.resource)
            ))
        );
    }
    let reduced = reduce(Bench { source: input, oracle: &devices, progress: &OnTerminal }, &verdict.into())?;
    if let Some(failed) = &reduced.failed_trials {
        say!("warning: the result may not be the smallest, since {}", plain(&failed.to_string()));
    }
    reduced.limit.into_iter().for_each(|limit| say!("{limit}"));
    let [before, after] = [&given, &reduced.trace].map(|input| {
        format!(
            "{} in {}",
            count(input.trace.summary().count(|id| id.class() == Class::Command), "command"),
            size(input.trace.size())
        )
    });
    out!("reduced {before} to {after}");
    rewrite::save(&reduced.trace, &args.files.output)
}
