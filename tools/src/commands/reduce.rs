//! `reduce`.

use super::rewrite;
use crate::cli::Reduce;
use crate::edit::oracle::Bench;
use crate::edit::reduce::reduce;
use crate::replaying::Status;
use crate::show::text;
use crate::terminal::{count, plain, size};
use anyhow::Result;
use vkrepro_api::Class;

pub fn run(args: &Reduce) -> Result<u8> {
    let (bench, given) = (Bench::new(&args.judging)?, rewrite::open(&args.files)?);
    let baseline = bench.baseline(&given)?;
    let input = baseline.as_ref().unwrap_or(&given);
    let verdict = bench.job.run(input);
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
    let reduced = reduce(bench, input, &verdict)?;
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
