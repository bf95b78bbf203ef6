//! `check`: valid usage, and the stored contents against the reference model.

use crate::cli::Inspect;
use crate::input;
use crate::replaying::Job;
use crate::show::text;
use crate::terminal::{BAD, GOOD, count, plain};
use crate::verdict::Status;
use anyhow::Result;

pub fn run(args: &Inspect) -> Result<u8> {
    let input = input::open(&args.trace)?;
    let mut verdict = Job { audit: true, ..Job::on_model() }.run(&input).worst_first();
    if !verdict.violations.is_empty() && verdict.result != Status::Error {
        verdict.result = Status::Mismatch;
    }
    if args.json || verdict.result == Status::Error {
        super::replay::show(&verdict, args.json, false);
        return Ok(verdict.result.code());
    }
    let style = if verdict.result == Status::Mismatch { BAD } else { GOOD };
    let commands = count(input.trace.summary().count(|id| id.is_clear()), "clear, fill or update command");
    let (violations, differences) =
        (count(verdict.violations.len() as u64, "violation"), count(verdict.difference_count, "difference"));
    out!(
        "{style}{violations}{style:#} in {commands}; {differences} from the reference model in {}",
        count(verdict.totals.checked, "resource snapshot")
    );
    text::print_lines(
        &text::facts(&verdict)
            .into_iter()
            .filter(|(label, _)| matches!(*label, "captured on" | "model"))
            .collect::<Vec<_>>(),
    );
    for (label, lines) in text::remarks(&verdict) {
        lines.iter().for_each(|line| out!("  {label:<12} {}", plain(line)));
    }
    text::print_differences(&verdict);
    Ok(verdict.result.code())
}
