//! Finds the first command whose result is wrong. One run with a checkpoint after each command or
//! render pass instance finds the first that differs; a binary search goes on inside it.

use super::commands::{Part, closers, dead_state, is_suspect, part};
use super::emit::Barriers;
use super::oracle::Bench;
use super::script::{Act, Focus, Run, Script, Unit, added};
use crate::input::Input;
use crate::replaying::{Crash, Status, Verdict};
use crate::terminal::progress;
use anyhow::Result;
use vkrepro_api::Id;
use vkrepro_replay::findings::{Blame, CallRef, Difference, Spot};
use vkrepro_tracking::execute::FlatCommand;
use vkrepro_tracking::{Entry, Subresource};

/// One run reads back no more than about this much.
const PROBE_BYTES: u64 = 512 << 20;

#[derive(Default)]
pub struct Finding {
    pub culprit: Option<CallRef>,
    pub candidates: Vec<CallRef>,
    /// What the culprit got wrong.
    pub difference: Option<Difference>,
}

/// A unit, by its act and its place there.
type At = (usize, usize);

fn named(command: &FlatCommand) -> CallRef {
    CallRef::new(command.index, command.call.id)
}

pub fn focus(difference: &Difference) -> Focus {
    let resource = Id(difference.resource_id);
    match difference.place {
        Spot::Image { aspect, mip, layer, .. } => {
            Focus { resource, plane: Some(Subresource { aspect, mip, layer }), bytes: None }
        }
        Spot::Buffer { offset, size, .. } => {
            Focus { resource, plane: None, bytes: Some(offset..offset + size) }
        }
        Spot::Query { .. } => Focus { resource, plane: None, bytes: None },
    }
}

/// The script up to a difference's checkpoint, which is its last act.
pub fn up_to(input: &Input, difference: &Difference) -> Result<Script> {
    Script::unroll(&input.trace, |entry, _, checkpoints| {
        matches!(entry, Entry::Check(_)) && checkpoints == difference.checkpoint
    })
}

struct Search<'a> {
    bench: &'a Bench,
    input: &'a Input,
    script: Script,
}

impl Search<'_> {
    fn unit(&self, (act, unit): At) -> Option<&Unit> {
        if let Act::Run(run) = &self.script.acts[act] { run.units.get(unit) } else { None }
    }

    /// The units with suspects in them, from an act on.
    fn suspects_from(&self, first: usize) -> Vec<At> {
        let units = (first..self.script.acts.len())
            .flat_map(|act| (0..).map(move |unit| (act, unit)).take_while(|at| self.unit(*at).is_some()));
        units.filter(|at| self.unit(*at).is_some_and(|unit| unit.commands.iter().any(is_suspect))).collect()
    }

    /// The script with its runs split after each of `cuts`, and a checkpoint there. Nothing before
    /// `from` is checked, and it ends at the last cut. Returns the cut that each submission ends with.
    fn probe(&self, from: At, cuts: &[At]) -> (Script, Vec<Option<At>>) {
        let (mut acts, mut ends) = (Vec::new(), Vec::new());
        let last = cuts.last().copied().unwrap_or(from);
        for (at, act) in self.script.acts.iter().enumerate().take(last.0 + 1) {
            let Act::Run(run) = act else {
                acts.push(act.clone());
                continue;
            };
            let mut piece: Vec<Unit> = Vec::new();
            for (nth, unit) in run.units.iter().enumerate().take_while(|(nth, _)| (at, *nth) <= last) {
                piece.push(unit.clone());
                let (is_cut, is_end) =
                    (cuts.binary_search(&(at, nth)).is_ok(), nth + 1 == run.units.len() || (at, nth) == last);
                if !(is_cut || is_end || (at, nth + 1) == from) {
                    continue;
                }
                // A query cannot span two command buffers, so a cut inside one waits for its end.
                let open = closers(piece.iter().flat_map(|unit| &unit.commands).map(|command| &command.call));
                if !open.is_empty() && !is_end {
                    continue;
                }
                let state: Vec<FlatCommand> = piece
                    .iter()
                    .flat_map(|unit| &unit.commands)
                    .filter(|command| part(command.call.id) == Part::State)
                    .cloned()
                    .collect();
                let dead = dead_state(state.iter().map(|command| &command.call), true);
                let carried = state
                    .into_iter()
                    .zip(dead)
                    .filter(|(_, dead)| !dead)
                    .map(|(command, _)| Unit::single(command))
                    .collect();
                piece.extend(open.into_iter().map(added).map(Unit::single));
                acts.push(Act::Run(Run {
                    units: std::mem::replace(&mut piece, carried),
                    ..Run { units: Vec::new(), ..*run }
                }));
                acts.extend(if (at, nth) < from {
                    Some(Act::Settled)
                } else {
                    is_cut.then_some(Act::Checkpoint)
                });
                ends.push(is_cut.then_some((at, nth)));
            }
        }
        (Script { acts, places: self.script.places.clone(), last_id: self.script.last_id }, ends)
    }

    fn wrong(verdict: Verdict) -> Result<Option<Difference>> {
        verdict.require_ran()?;
        Ok(verdict.differences.into_iter().next())
    }

    /// Narrows `units` down to the first stretch after which something differs.
    fn narrow(&self, mut units: Vec<At>) -> Result<Option<Vec<At>>> {
        loop {
            let size = |at: &At| {
                self.unit(*at)
                    .into_iter()
                    .flat_map(|unit| &unit.commands)
                    .flat_map(|command| &command.writes)
                    .map(|region| region.bounds().end)
                    .max()
                    .unwrap_or(0)
            };
            let stride =
                (units.iter().map(size).map(|bytes| bytes.min(32 << 20)).sum::<u64>().div_ceil(PROBE_BYTES)
                    as usize)
                    .clamp(1, units.len().div_ceil(2).max(1));
            let cuts: Vec<At> = units.chunks(stride).filter_map(|chunk| chunk.last().copied()).collect();
            let Some(from) = units.first().copied() else { return Ok(None) };
            progress(format_args!("bisecting: {} commands and render passes left", units.len()));
            let (script, ends) = self.probe(from, &cuts);
            let Some(difference) =
                Self::wrong(self.bench.trial(&script, self.input, Barriers::Kept, None)?.1)?
            else {
                return Ok(None);
            };
            let (before, rest) =
                ends.split_at((difference.submit as usize).saturating_sub(1).min(ends.len()));
            let (good, bad) =
                (before.iter().flatten().last().copied(), rest.iter().flatten().next().copied());
            let count = units.len();
            units.retain(|at| Some(*at) > good && bad.is_none_or(|bad| *at <= bad));
            if stride == 1 || units.len() == count {
                return Ok(Some(units));
            }
        }
    }

    /// Finds the first suspect among `units` with which `fails` holds, and what that gave.
    fn halve<T>(
        &self,
        units: &[At],
        checked: bool,
        fails: impl Fn(Verdict) -> Result<Option<T>>,
    ) -> Result<Option<(CallRef, T)>> {
        let commands = |at: &At| {
            self.unit(*at)
                .into_iter()
                .flat_map(|unit| unit.commands.iter().enumerate())
                .filter(|(_, command)| is_suspect(command))
                .map(|(nth, command)| (*at, nth, named(command)))
                .collect::<Vec<_>>()
        };
        let suspects: Vec<(At, usize, CallRef)> = units.iter().flat_map(commands).collect();
        let (mut low, mut high, mut found) = (0, suspects.len(), None);
        while low < high {
            progress(format_args!("bisecting: {} commands left", high - low));
            let middle = (low + high - 1) / 2;
            let (at, nth, call) = &suspects[middle];
            let (mut script, _) = self.probe(if checked { units[0] } else { (0, 0) }, &[*at]);
            script.acts.retain(|act| checked || !matches!(act, Act::Checkpoint));
            if let Some(unit) = script.runs_mut().last().and_then(|run| {
                run.units
                    .iter_mut()
                    .rfind(|unit| unit.commands.get(*nth).is_some_and(|command| named(command) == *call))
            }) {
                let mut place = 0..;
                unit.commands
                    .retain(|command| place.next() <= Some(*nth) || part(command.call.id) != Part::Action);
            }
            match fails(self.bench.trial(&script, self.input, Barriers::Kept, None)?.1)? {
                Some(evidence) => (high, found) = (middle, Some((call.clone(), evidence))),
                None => low = middle + 1,
            }
        }
        Ok(found)
    }
}

pub fn of_difference(bench: &Bench, input: &Input, difference: &Difference) -> Result<Finding> {
    let mut script = up_to(input, difference)?;
    // All was well at the last checkpoint before the work that this one follows.
    let last_run = script.acts.iter().rposition(|act| matches!(act, Act::Run(_))).unwrap_or(0);
    let settled = script.acts[..last_run]
        .iter()
        .rposition(|act| matches!(act, Act::Entry(_, Entry::Check(_))))
        .unwrap_or(0);
    let first =
        script.acts[..settled].iter().filter(|act| !matches!(act, Act::Entry(_, Entry::Check(_)))).count();
    script.drop_stored_checkpoints();
    let search = Search { bench, input, script };
    let units = search.suspects_from(first);
    if difference.blame != Blame::CaptureDevice
        && let Some(units) = search.narrow(units.clone())?
        && let Some((culprit, difference)) = search.halve(&units, true, Search::wrong)?
    {
        return Ok(Finding { culprit: Some(culprit), candidates: Vec::new(), difference: Some(difference) });
    }
    let mut candidates = match difference.written_by.last() {
        Some(origin) if difference.blame != Blame::Unknown => vec![origin.clone()],
        _ => {
            let mut recent = Script { acts: search.script.acts[first..].to_vec(), ..search.script };
            recent.slice(&focus(difference), difference.written_by.is_empty());
            recent.runs().flat_map(Run::commands).filter(|command| is_suspect(command)).map(named).collect()
        }
    };
    let culprit = if candidates.len() == 1 { candidates.pop() } else { None };
    Ok(Finding { culprit, candidates, difference: Some(difference.clone()) })
}

/// A crash while a command is recorded names its call already; one in a submission does not.
pub fn of_crash(bench: &Bench, input: &Input, crash: &Crash) -> Result<Finding> {
    let plain = Finding { culprit: Some(crash.call.clone()), ..Finding::default() };
    if !crash.call.call.starts_with("vkQueueSubmit") {
        return Ok(plain);
    }
    let mut script = Script::unroll(&input.trace, |_, _, _| false)?;
    script.drop_stored_checkpoints();
    let is_fatal = |act: &Act| matches!(act, Act::Run(run) if run.submit == Some(crash.call.index));
    let (Some(first), Some(last)) =
        (script.acts.iter().position(is_fatal), script.acts.iter().rposition(is_fatal))
    else {
        return Ok(plain);
    };
    script.acts.truncate(last + 1);
    let search = Search { bench, input, script };
    let fails = |verdict: Verdict| {
        if verdict.result == Status::Crash { Ok(Some(())) } else { verdict.require_ran().map(|()| None) }
    };
    let mut empty = Script {
        acts: search.script.acts[..=first].to_vec(),
        places: search.script.places.clone(),
        last_id: search.script.last_id,
    };
    empty.runs_mut().last().into_iter().for_each(|run| run.units.clear());
    if fails(bench.trial(&empty, input, Barriers::Kept, None)?.1)?.is_some() {
        return Ok(plain);
    }
    let found = search.halve(&search.suspects_from(first), false, fails)?;
    Ok(found.map_or(plain, |(culprit, ())| Finding { culprit: Some(culprit), ..Finding::default() }))
}
