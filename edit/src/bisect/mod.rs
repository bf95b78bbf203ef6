//! Finds the command that is to blame for a difference or a crash.

mod finding;
mod flow;
mod idle;
mod reach;
mod search;
mod steps;
mod unseen;

pub use finding::{Finding, Grounds};
pub(crate) use flow::{Flow, Target};
pub(crate) use reach::Reach;
pub use search::of_crash;

use crate::bench::Bench;
use crate::oracle::Side;
use crate::script::{Focus, Script, is_suspect};
use anyhow::Result;
use vkrepro_verify::findings::{Blame, CallRef, Difference, Spot};

/// `others` are all the differences of the same replay.
pub fn of_difference(bench: Bench<'_>, difference: &Difference, others: &[Difference]) -> Result<Finding> {
    let script = Script::unroll_to_difference(&bench.source.trace, difference)?;
    let mut sliced = script.clone();
    sliced.slice(&Focus::on(difference), difference.written_by.is_empty());
    let sources = sliced.commands().filter(|command| is_suspect(command));
    let sources: Vec<CallRef> = sources.map(|command| CallRef::new(command.index, command.call.id)).collect();
    let (is_drawn, is_count) =
        (difference.blame == Blame::Unknown, matches!(difference.place, Spot::Query { .. }));
    let judge = if is_count { bench.judge() } else { Side::Model };
    // A wrong clear that has nothing to do with what was drawn wrong is not its culprit.
    if difference.blame != Blame::CaptureDevice
        && let Some((culprit, own)) = search::by_judge(bench, judge, script)?
        && (!is_drawn || is_count || sources.contains(&culprit))
    {
        let grounds = if judge == Side::Model { Grounds::Model } else { Grounds::OtherDevice };
        return Ok(conclude(&sliced, vec![culprit], own, grounds));
    }
    let (mut candidates, mut grounds, mut root) = (sources, Grounds::StoredContents, difference);
    if let Some(origin) = difference.written_by.last().filter(|_| !is_drawn) {
        (candidates, grounds) = (vec![origin.clone()], Grounds::Model);
    } else {
        let flow = Flow::new(bench, difference, others)?;
        if let Some(trail) = flow.follow()? {
            candidates = trail.suspects.iter().map(|point| flow.script.call_at(*point)).collect();
            (grounds, root) = (trail.grounds, trail.reported.unwrap_or(difference));
        }
    }
    candidates.dedup();
    Ok(conclude(&sliced, candidates, root.clone(), grounds))
}

fn conclude(
    sliced: &Script,
    mut candidates: Vec<CallRef>,
    difference: Difference,
    grounds: Grounds,
) -> Finding {
    if grounds != Grounds::NeverRan {
        candidates.splice(..0, unseen::makers(sliced, &candidates));
    }
    let culprit = if candidates.len() == 1 { candidates.pop() } else { None };
    Finding { culprit, candidates, difference: Some(difference), grounds }
}
