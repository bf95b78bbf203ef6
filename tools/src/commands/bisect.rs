//! `bisect`.

use crate::cli::Bisect;
use crate::input;
use crate::replaying::Devices;
use crate::show::progress::OnTerminal;
use crate::show::{calls, text};
use crate::terminal::{BAD, ODD, count, plain, print_json};
use crate::verdict::{DeviceName, Status, Verdict};
use anyhow::Result;
use serde::Serialize;
use vkrepro_edit::bisect::{self, Finding, Grounds};
use vkrepro_edit::{Bench, TraceFile};
use vkrepro_tracking::Entry;
use vkrepro_tracking::state::State;
use vkrepro_verify::findings::{CallRef, Difference};

const MOST_SHOWN: usize = 20;

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    verdict: &'a Verdict,
    culprit: Option<&'a CallRef>,
    candidates: &'a [CallRef],
    judged_by: &'a str,
    second_device: Option<&'a DeviceName>,
    first_difference: Option<&'a Difference>,
}

/// A call as `dump` prints it.
fn spelt_out(input: &TraceFile, wanted: u64) -> Result<Option<String>> {
    let (mut state, mut index) = (State::default(), 0);
    for entry in input.trace.entries() {
        let Entry::Call(call) = entry? else { continue };
        if index == wanted {
            return Ok(Some(calls::call(&state, &call)));
        }
        // The state only supplies names, so a call that it refuses is no reason to stop.
        state.apply(&call, index).ok();
        index += 1;
    }
    Ok(None)
}

pub fn run(args: &Bisect) -> Result<u8> {
    let (mut devices, given) = (Devices::new(&args.judging)?, input::open(&args.input.trace)?);
    let baseline = devices.baseline(&given)?;
    let input = baseline.as_ref().unwrap_or(&given);
    let verdict = Verdict { trace: given.name.to_string_lossy().into(), ..devices.suspect.run(input) };
    let chosen =
        verdict.chosen(args.judging.resource.as_deref())?.filter(|_| verdict.result == Status::Mismatch);
    chosen.into_iter().for_each(|difference| devices.find_second(input, difference));
    let bench = Bench { source: input, oracle: &devices, progress: &OnTerminal };
    let mut finding = match (&verdict.crash, chosen) {
        (Some(crash), _) if verdict.result == Status::Crash => bisect::of_crash(bench, crash)?,
        (_, Some(difference)) => bisect::of_difference(bench, difference, &verdict.differences)?,
        _ => Finding::default(),
    };
    finding.difference = finding.difference.map(|difference| verdict.shown(difference));
    let verdict = verdict.in_wholes();
    let judged_by = match finding.grounds {
        Grounds::Crash if verdict.crash.is_some() => "whether the driver survives",
        Grounds::Crash | Grounds::StoredContents => "the stored contents",
        Grounds::Model => "the reference model",
        Grounds::OtherDevice => "the other device",
        Grounds::NeverRan => "the driver's own statistics, by which it never ran",
    };
    let second = devices.second().map(|(_, name)| name);
    if args.input.json {
        print_json(&Answer {
            verdict: &verdict,
            culprit: finding.culprit.as_ref(),
            candidates: &finding.candidates,
            judged_by,
            second_device: second,
            first_difference: finding.difference.as_ref(),
        });
        verdict.error.iter().for_each(|error| say!("{}", plain(error)));
    } else {
        print(input, &verdict, &finding, judged_by)?;
        text::print_lines(Vec::from_iter(second.map(|name| ("other device", name.to_string()))).as_slice());
        devices.lack().filter(|_| !finding.candidates.is_empty()).into_iter().for_each(|hint| say!("{hint}"));
    }
    Ok(verdict.result.code())
}

fn print(input: &TraceFile, verdict: &Verdict, finding: &Finding, judged_by: &str) -> Result<()> {
    match &finding.culprit {
        Some(culprit) => {
            out!("{BAD}culprit{BAD:#}: {culprit}, judged by {judged_by}");
            text::print_lines(
                Vec::from_iter(spelt_out(input, culprit.index)?.map(|call| ("call", call))).as_slice(),
            );
        }
        None if finding.candidates.is_empty() => {
            text::print(verdict, false);
            return Ok(());
        }
        None => {
            out!(
                "{ODD}no single culprit{ODD:#}: judged by {judged_by}, there are {}",
                count(finding.candidates.len() as u64, "candidate")
            );
            finding.candidates.iter().take(MOST_SHOWN).for_each(|candidate| out!("  {candidate}"));
            finding.candidates.get(MOST_SHOWN).into_iter().for_each(|_| {
                out!("  and {} more; --json lists them", finding.candidates.len() - MOST_SHOWN)
            });
        }
    }
    let crash = verdict.crash.iter().map(|_| ("failure", text::headline(verdict)));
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
    Ok(())
}
