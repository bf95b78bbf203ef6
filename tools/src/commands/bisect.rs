//! `bisect`.

use crate::cli::Bisect;
use crate::edit::bisect::{self, Finding};
use crate::edit::oracle::Bench;
use crate::input::Input;
use crate::replaying::{Status, Verdict};
use crate::show::{calls, text};
use crate::terminal::{BAD, ODD, count, plain, print_json};
use anyhow::Result;
use serde::Serialize;
use vkrepro_replay::findings::{CallRef, Difference};
use vkrepro_tracking::state::State;

const MOST_SHOWN: usize = 20;

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    verdict: &'a Verdict,
    culprit: Option<&'a CallRef>,
    candidates: &'a [CallRef],
    judged_by: &'a str,
    first_difference: Option<&'a Difference>,
}

/// A call as `dump` prints it.
fn spelt_out(input: &Input, wanted: u64) -> Option<String> {
    let mut state = State::default();
    for (index, call) in
        (0..).zip(input.trace.entries().map_while(Result::ok).filter_map(|entry| entry.as_call().cloned()))
    {
        if index == wanted {
            return Some(calls::call(&state, &call));
        }
        state.apply(&call, index).ok();
    }
    None
}

pub fn run(args: &Bisect) -> Result<u8> {
    let (bench, given) = (Bench::new(&args.judging)?, Input::open(&args.input.trace)?);
    let baseline = bench.baseline(&given)?;
    let input = baseline.as_ref().unwrap_or(&given);
    let verdict = Verdict { trace: given.name.to_string_lossy().into(), ..bench.job.run(input) };
    let finding = match (verdict.result, &verdict.crash, verdict.differences.first()) {
        (Status::Crash, Some(crash), _) => bisect::of_crash(&bench, input, crash)?,
        (Status::Mismatch, _, Some(difference)) => bisect::of_difference(&bench, input, difference)?,
        _ => Finding::default(),
    };
    let judged_by = match &finding.difference {
        None if verdict.crash.is_some() => "whether the driver survives",
        _ if bench.against.is_some() && finding.candidates.is_empty() => "the other device",
        Some(difference) if difference.blame != vkrepro_replay::findings::Blame::Unknown => {
            "the reference model"
        }
        _ => "the stored contents",
    };
    if args.input.json {
        print_json(&Answer {
            verdict: &verdict,
            culprit: finding.culprit.as_ref(),
            candidates: &finding.candidates,
            judged_by,
            first_difference: finding.difference.as_ref(),
        });
        verdict.error.iter().for_each(|error| say!("{}", plain(error)));
        return Ok(verdict.result.code());
    }
    match &finding.culprit {
        Some(culprit) => {
            out!("{BAD}culprit{BAD:#}: {culprit}, judged by {judged_by}");
            text::print_lines(
                Vec::from_iter(spelt_out(input, culprit.index).map(|call| ("call", call))).as_slice(),
            );
        }
        None if finding.candidates.is_empty() => {
            text::print(&verdict, false);
            return Ok(verdict.result.code());
        }
        None => {
            out!(
                "{ODD}no single culprit{ODD:#}: {judged_by} only narrow it down to {}; --against another device can tell them apart",
                count(finding.candidates.len() as u64, "candidate")
            );
            finding.candidates.iter().take(MOST_SHOWN).for_each(|candidate| out!("  {candidate}"));
            finding.candidates.get(MOST_SHOWN).into_iter().for_each(|_| {
                out!("  and {} more; --json lists them", finding.candidates.len() - MOST_SHOWN)
            });
        }
    }
    let crash = verdict.crash.iter().map(|_| ("failure", text::headline(&verdict)));
    let wrong = finding.difference.iter().flat_map(|difference| {
        [("resource", difference.resource.clone())]
            .into_iter()
            .chain(text::details(difference).into_iter().take(3))
    });
    text::print_lines(
        &crash
            .chain(wrong)
            .chain(verdict.warnings.iter().map(|warning| ("warning", warning.clone())))
            .collect::<Vec<_>>(),
    );
    Ok(verdict.result.code())
}
