//! Finds the first command that crashes, or whose result the reference model does not allow. One trial with a checkpoint after each command or
//! render pass instance finds the first that differs; a binary search goes on inside it.

use super::finding::Finding;
use crate::bench::Bench;
use crate::oracle::{Crash, Replayed, Side};
use crate::probe::PROBE_BYTES;
use crate::progress::Step;
use crate::script::Command;
use crate::script::{Act, Barriers, Purpose, Script, Unit, carried_state, closers, is_suspect, purpose};
use anyhow::Result;
use vkrepro_api::CallId;
use vkrepro_verify::findings::{CallRef, Difference};

/// No unit is taken to need more of that than this.
const UNIT_BYTES: u64 = 32 << 20;

/// A unit, by its act and its place there.
type At = (usize, usize);

fn named(command: &Command) -> CallRef {
    CallRef::new(command.index, command.call.id)
}

fn first_difference(replayed: Replayed) -> Result<Option<Difference>> {
    replayed.require_ran()?;
    Ok(replayed.differences.into_iter().next())
}

fn crashes(replayed: Replayed) -> Result<Option<()>> {
    if replayed.crash.is_some() { Ok(Some(())) } else { replayed.require_ran().map(|()| None) }
}

struct Search<'a> {
    bench: Bench<'a>,
    judge: Side,
    script: Script,
}

impl Search<'_> {
    fn unit(&self, (act, unit): At) -> Option<&Unit> {
        if let Act::Commands(list) = &self.script.acts[act] { list.units.get(unit) } else { None }
    }

    /// The units with suspects in them, from an act on.
    fn suspects_from(&self, first: usize) -> Vec<At> {
        let units = (first..self.script.acts.len())
            .flat_map(|act| (0..).map(move |unit| (act, unit)).take_while(|at| self.unit(*at).is_some()));
        units.filter(|at| self.unit(*at).is_some_and(|unit| unit.commands.iter().any(is_suspect))).collect()
    }

    /// The script with its lists split after each of `cuts`, and a checkpoint there. Nothing before
    /// `from` is checked, and it ends at the last cut. Returns the cut that each submission ends with.
    fn probe(&self, from: At, cuts: &[At]) -> Result<(Script, Vec<Option<At>>)> {
        let (mut acts, mut ends) = (Vec::new(), Vec::new());
        let last = cuts.last().copied().unwrap_or(from);
        for (at, act) in self.script.acts.iter().enumerate().take(last.0 + 1) {
            let Act::Commands(list) = act else {
                acts.push(act.clone());
                continue;
            };
            let mut piece: Vec<Unit> = Vec::new();
            for (nth, unit) in list.units.iter().enumerate().take_while(|(nth, _)| (at, *nth) <= last) {
                piece.push(unit.clone());
                let (is_cut, is_end) = (
                    cuts.binary_search(&(at, nth)).is_ok(),
                    nth + 1 == list.units.len() || (at, nth) == last,
                );
                if !(is_cut || is_end || (at, nth + 1) == from) {
                    continue;
                }
                // A query cannot span two command buffers, so a cut inside one waits for its end.
                let open = closers(piece.iter().flat_map(|unit| &unit.commands).map(|command| &command.call));
                if !open.is_empty() && !is_end {
                    continue;
                }
                let carried = carried_state(&piece)?;
                piece.extend(open.into_iter().map(Unit::added));
                acts.push(Act::Commands(list.with_units(std::mem::replace(&mut piece, carried))));
                acts.extend(if (at, nth) < from {
                    Some(Act::MarkClean)
                } else {
                    is_cut.then_some(Act::Checkpoint)
                });
                ends.push(is_cut.then_some((at, nth)));
            }
        }
        Ok((self.script.with_acts(acts), ends))
    }

    fn trial(&self, script: &Script) -> Result<Replayed> {
        Ok(self.bench.trial(script, Barriers::Kept, (self.judge, None), self.bench.oracle.timeout())?.1)
    }

    /// How many of `units` go between two checkpoints, so that one trial stays within `PROBE_BYTES`.
    fn stride(&self, units: &[At]) -> usize {
        let size = |unit: &Unit| {
            let writes = unit.commands.iter().flat_map(|command| &command.writes);
            writes.map(|region| region.bounds().end).max().unwrap_or(0).min(UNIT_BYTES)
        };
        let bytes: u64 = units.iter().filter_map(|at| self.unit(*at)).map(size).sum();
        (bytes.div_ceil(PROBE_BYTES) as usize).clamp(1, units.len().div_ceil(2).max(1))
    }

    /// Narrows `units` down to the first stretch after which something differs.
    fn narrow(&self, mut units: Vec<At>) -> Result<Option<Vec<At>>> {
        loop {
            let stride = self.stride(&units);
            let cuts: Vec<At> = units.chunks(stride).filter_map(|chunk| chunk.last().copied()).collect();
            let Some(from) = units.first().copied() else { return Ok(None) };
            self.bench.progress.report(Step::UnitsLeft(units.len()));
            let (script, ends) = self.probe(from, &cuts)?;
            let Some(difference) = first_difference(self.trial(&script)?)? else {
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
        fails: impl Fn(Replayed) -> Result<Option<T>>,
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
            self.bench.progress.report(Step::CommandsLeft(high - low));
            let middle = (low + high - 1) / 2;
            let (at, nth, call) = &suspects[middle];
            let (mut script, _) = self.probe(if checked { units[0] } else { (0, 0) }, &[*at])?;
            script.acts.retain(|act| checked || !matches!(act, Act::Checkpoint));
            if let Some(unit) = script.lists_mut().last().and_then(|list| {
                list.units
                    .iter_mut()
                    .rfind(|unit| unit.commands.get(*nth).is_some_and(|command| named(command) == *call))
            }) {
                let mut place = 0..;
                unit.commands
                    .retain(|command| place.next() <= Some(*nth) || purpose(command) != Purpose::Action);
            }
            match fails(self.trial(&script)?)? {
                Some(evidence) => (high, found) = (middle, Some((call.clone(), evidence))),
                None => low = middle + 1,
            }
        }
        Ok(found)
    }
}

/// The first command since the last checkpoint whose result the judge does not allow, and what it got wrong.
pub fn by_judge(bench: Bench<'_>, judge: Side, mut script: Script) -> Result<Option<(CallRef, Difference)>> {
    // All was well at the last checkpoint before the work that this one follows.
    let last_work = script.acts.iter().rposition(|act| matches!(act, Act::Commands(_))).unwrap_or(0);
    let last_good = script.acts[..last_work].iter().rposition(Act::is_stored_checkpoint).unwrap_or(0);
    let first = script.acts[..last_good].iter().filter(|act| !act.is_stored_checkpoint()).count();
    script.drop_stored_checkpoints();
    let search = Search { bench, judge, script };
    let units = search.narrow(search.suspects_from(first))?;
    units.map_or(Ok(None), |units| search.halve(&units, true, first_difference))
}

/// A crash while a command is recorded names its call already; one in a submission does not.
pub fn of_crash(bench: Bench<'_>, crash: &Crash) -> Result<Finding> {
    let plain = Finding { culprit: Some(crash.call.clone()), ..Finding::default() };
    if !crash.call_id().is_some_and(CallId::is_submit) {
        return Ok(plain);
    }
    let mut script = Script::unroll(&bench.source.trace)?;
    script.drop_stored_checkpoints();
    let is_fatal = |act: &Act| matches!(act, Act::Commands(list) if list.submit == Some(crash.call.index));
    let (Some(first), Some(last)) =
        (script.acts.iter().position(is_fatal), script.acts.iter().rposition(is_fatal))
    else {
        return Ok(plain);
    };
    script.acts.truncate(last + 1);
    let search = Search { bench, judge: Side::Model, script };
    let mut empty = search.script.with_acts(search.script.acts[..=first].to_vec());
    empty.lists_mut().last().into_iter().for_each(|list| list.units.clear());
    if crashes(search.trial(&empty)?)?.is_some() {
        return Ok(plain);
    }
    let found = search.halve(&search.suspects_from(first), false, crashes)?;
    Ok(found.map_or(plain, |(culprit, ())| Finding { culprit: Some(culprit), ..Finding::default() }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{BAD, BUFFERS, FakeDevice, fill, fills, trace_of};
    use crate::oracle::Oracle;

    /// Bisects five fills of which the nth is bad. Returns the culprit, and that fill.
    fn bisect(device: FakeDevice, nth: usize) -> Result<(Option<CallRef>, CallRef)> {
        let commands = (0..5).map(|at| fill(BUFFERS[at % 3], if at == nth { BAD } else { 1 }));
        let source = trace_of(commands.collect());
        let replayed = device.replay(&source, device.timeout());
        let finding = match &replayed.crash {
            Some(crash) => of_crash(device.bench(&source), crash)?,
            None => super::super::of_difference(device.bench(&source), &replayed.differences[0], &[])?,
        };
        Ok((finding.culprit, CallRef::new(fills(&source)[nth].0, CallId::vkCmdFillBuffer)))
    }

    #[test]
    fn names_the_command_that_differs_or_crashes_wherever_it_stands() {
        for (crashes, nth) in
            [false, true].into_iter().flat_map(|crashes| [0, 2, 4].map(|nth| (crashes, nth)))
        {
            let (culprit, bad) = bisect(FakeDevice { crashes, ..FakeDevice::default() }, nth).unwrap();
            assert_eq!(culprit, Some(bad));
        }
    }

    #[test]
    fn a_trial_that_cannot_be_run_is_an_error() {
        let error = bisect(FakeDevice { crashes: false, fewest_fills: usize::MAX }, 2).unwrap_err();
        assert_eq!(error.to_string(), "the disk is full");
    }
}
