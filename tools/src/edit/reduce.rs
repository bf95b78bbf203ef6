//! Makes a failing trace small: first by dependency closure, then by delta debugging. Each
//! candidate gets fresh expected contents, so the result matches on a correct driver.

use super::bisect::{focus, up_to};
use super::commands::{Part, part};
use super::emit::Barriers;
use super::oracle::Bench;
use super::script::{Act, Focus, Run, Script};
use crate::input::Input;
use crate::os::is_interrupted;
use crate::replaying::{Crash, Failure, Status, Verdict};
use crate::terminal::{count, progress, size};
use anyhow::{Result, bail};
use vkrepro_api::{CallId as C, Class, F, Value};
use vkrepro_replay::findings::{Blame, Difference};
use vkrepro_tracking::Entry;

/// Bytes on each side of a buffer's differing range that stay under watch, and the most in all.
const CONTEXT: u64 = 64;
const WINDOW: u64 = 1024;
/// While reducing a hang, a call counts as hung after this many seconds; the result is then tried in full.
const SHORT_WAIT: f64 = 1.0;
const HOW: &str = "reduced";

enum Goal {
    Differs(Box<Difference>),
    Crashes(Crash),
}

/// Something that can be taken out of a script.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Piece {
    Act(usize),
    Unit(usize, usize),
    Command(usize, usize, usize),
}

struct Reducer<'a> {
    bench: Bench,
    source: &'a Input,
    goal: Goal,
    violations: usize,
    barriers: Barriers,
    script: Script,
    best: Option<Input>,
    trials: u64,
}

pub struct Reduced {
    pub trace: Input,
    /// Why it could not go further, if something stopped it.
    pub limit: Option<&'static str>,
}

impl Reducer<'_> {
    fn is_same_failure(&self, verdict: &Verdict) -> bool {
        verdict.violations.len() <= self.violations
            && match (&self.goal, &verdict.crash) {
                (Goal::Crashes(first), Some(crash)) => {
                    first.kind == crash.kind
                        && first.call.call.trim_end_matches('2') == crash.call.call.trim_end_matches('2')
                }
                (Goal::Differs(first), None) => verdict.differences.iter().any(|one| {
                    one.resource_id == first.resource_id
                        && one.blame != Blame::CaptureDevice
                        && (one.blame == Blame::Application) == (first.blame == Blame::Application)
                }),
                _ => false,
            }
    }

    /// Makes `candidate` the script if it still fails.
    fn try_script(&mut self, mut candidate: Script) -> bool {
        if is_interrupted() {
            return false;
        }
        candidate.runs_mut().for_each(Run::drop_dead_state);
        self.trials += 1;
        let outcome = self.bench.trial(&candidate, self.source, self.barriers, Some(HOW.into()));
        let Some((trace, _)) = outcome.ok().filter(|(_, verdict)| self.is_same_failure(verdict)) else {
            return false;
        };
        let commands = trace.trace.summary().count(|id| id.class() == Class::Command);
        progress(format_args!(
            "reducing: {} in {} after {}",
            count(commands, "command"),
            size(trace.trace.size()),
            count(self.trials, "trial")
        ));
        (self.script, self.best) = (candidate, Some(trace));
        true
    }

    fn try_edit(&mut self, edit: impl FnOnce(&mut Script)) -> bool {
        let mut candidate = self.script.clone();
        edit(&mut candidate);
        self.try_script(candidate)
    }

    /// Finds the way of writing barriers under which the failure remains, the freer first.
    fn start(&mut self, candidate: &Script) -> bool {
        [Barriers::Regenerated, Barriers::Kept].into_iter().any(|barriers| {
            self.barriers = barriers;
            self.try_script(candidate.clone())
        })
    }

    fn pieces(&self, inner: bool) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (at, act) in self.script.acts.iter().enumerate() {
            match act {
                Act::Run(run) => {
                    for (nth, unit) in run.units.iter().enumerate() {
                        let commands = unit.commands.iter().enumerate().filter(|(_, command)| {
                            inner && unit.part() == Part::Pass && part(command.call.id) == Part::Action
                        });
                        pieces.extend(commands.map(|(place, _)| Piece::Command(at, nth, place)));
                        let free = unit.part() == Part::Action
                            || unit.part() == Part::Pass && self.barriers == Barriers::Regenerated;
                        pieces.extend((free && !inner).then_some(Piece::Unit(at, nth)));
                    }
                }
                Act::Entry(_, Entry::HostWrite(_)) if !inner => pieces.push(Piece::Act(at)),
                Act::Entry(_, Entry::Restore(_)) if !inner && self.barriers == Barriers::Regenerated => {
                    pieces.push(Piece::Act(at))
                }
                _ => {}
            }
        }
        pieces
    }

    fn without(&self, gone: &[Piece]) -> Script {
        let is_gone = |piece: Piece| gone.binary_search(&piece).is_ok();
        let act = |(at, act): (usize, &Act)| match act {
            Act::Run(run) => {
                let units = run.units.iter().enumerate().flat_map(|(nth, unit)| {
                    let (mut unit, mut place) = (unit.clone(), 0..);
                    unit.commands.retain(|_| {
                        !place.next().is_some_and(|place| is_gone(Piece::Command(at, nth, place)))
                    });
                    if is_gone(Piece::Unit(at, nth)) { unit.leftovers().collect() } else { vec![unit] }
                });
                Some(Act::Run(Run { units: units.collect(), ..*run }))
            }
            other => (!is_gone(Piece::Act(at))).then(|| other.clone()),
        };
        Script {
            acts: self.script.acts.iter().enumerate().filter_map(act).collect(),
            places: self.script.places.clone(),
            last_id: self.script.last_id,
        }
    }

    /// Takes out ever smaller stretches of pieces, from the end, as long as the failure remains.
    fn minimize(&mut self, inner: bool) {
        let mut stretch = self.pieces(inner).len();
        while stretch > 0 && !is_interrupted() {
            let mut end = self.pieces(inner).len();
            while end > 0 && !is_interrupted() {
                let start = end.saturating_sub(stretch);
                let mut gone = self.pieces(inner)[start..end].to_vec();
                gone.sort_unstable();
                self.try_script(self.without(&gone));
                end = start;
            }
            stretch = if stretch == 1 { 0 } else { stretch.min(self.pieces(inner).len()).div_ceil(2) };
        }
    }

    /// Halves the arrays and inline data of the commands that are left.
    fn shrink_arguments(&mut self) {
        const ARRAYS: [F; 5] = [F::pRects, F::pAttachments, F::pRanges, F::pRegions, F::pData];
        let places = self
            .script
            .runs()
            .flat_map(Run::commands)
            .enumerate()
            .filter(|(_, command)| part(command.call.id) == Part::Action);
        let arrays: Vec<(usize, F)> = places
            .flat_map(|(nth, command)| {
                ARRAYS.into_iter().filter(|name| command.call.has(*name)).map(move |name| (nth, name))
            })
            .collect();
        for (nth, name) in arrays {
            let halved = |script: &Script, second: bool| {
                let mut script = script.clone();
                let call = &mut script
                    .runs_mut()
                    .flat_map(|run| &mut run.units)
                    .flat_map(|unit| &mut unit.commands)
                    .nth(nth)?
                    .call;
                let (value, half) = match call.get(name) {
                    Value::Bytes(bytes) if bytes.len() >= 16 && call.id == C::vkCmdUpdateBuffer => {
                        let (first, rest) = bytes.split_at(bytes.len() / 8 * 4);
                        (Value::Bytes(if second { rest } else { first }.to_vec()), first.len())
                    }
                    Value::List(items) if items.len() > 1 => {
                        let (first, rest) = items.split_at(items.len() / 2);
                        (Value::List(if second { rest } else { first }.to_vec()), 0)
                    }
                    _ => return None,
                };
                let offset = call.u64(F::dstOffset) + if second { half as u64 } else { 0 };
                call.set(name, value);
                call.set(F::dstOffset, offset);
                Some(script)
            };
            while [false, true].into_iter().any(|second| {
                halved(&self.script, second).is_some_and(|candidate| self.try_script(candidate))
            }) {}
        }
    }

    fn search(&mut self) {
        if self
            .script
            .runs()
            .flat_map(Run::commands)
            .any(|command| matches!(part(command.call.id), Part::Query | Part::Bracket))
        {
            for unwanted in [Part::Query, Part::Bracket] {
                self.try_edit(|script| {
                    script.runs_mut().for_each(|run| run.retain(|command| part(command.call.id) != unwanted))
                });
            }
        }
        self.minimize(false);
        self.minimize(true);
        self.shrink_arguments();
    }

    fn of_difference(&mut self, difference: &Difference) -> Result<Option<&'static str>> {
        let mut stored = up_to(self.source, difference)?;
        let check = stored.acts.pop();
        stored.drop_stored_checkpoints();
        let whole = focus(difference);
        let narrow = Focus {
            bytes: whole.bytes.clone().map(|bytes| {
                bytes.start.saturating_sub(CONTEXT) / 16 * 16..(bytes.end + CONTEXT).min(bytes.start + WINDOW)
            }),
            ..whole.clone()
        };
        let slices = |script: &Script, focus: &Focus| {
            [Some(false), Some(true), None].map(|whole_resource| {
                let mut sliced = script.clone();
                whole_resource.into_iter().for_each(|whole_resource| sliced.slice(focus, whole_resource));
                sliced
            })
        };
        let mut fresh = stored.clone();
        fresh.acts.push(Act::Inspect(narrow.clone()));
        if (self.bench.against.is_some() || difference.blame != Blame::Unknown)
            && slices(&fresh, &narrow).iter().any(|candidate| self.start(candidate))
        {
            self.search();
            return Ok(None);
        }
        // Only the stored contents can judge this, and they hold only while all that made them stays.
        if let Some(Act::Entry(index, Entry::Check(mut snapshot))) = check {
            for part in &mut snapshot.parts {
                let own = |bytes: &std::ops::Range<u64>| {
                    bytes.start.saturating_sub(part.offset()) as usize
                        ..bytes.end.saturating_sub(part.offset()) as usize
                };
                let is_other_plane = matches!((part.place, whole.plane), (vkrepro_tracking::Place::Plane { plane, .. }, Some(wanted)) if plane != wanted);
                *part = part.masked(&if is_other_plane {
                    vec![]
                } else {
                    vec![whole.bytes.as_ref().map_or(0..usize::MAX, own)]
                });
            }
            snapshot.parts.retain(vkrepro_tracking::Part::is_compared);
            stored.acts.push(Act::Entry(index, Entry::Check(snapshot)));
        }
        let limit = "the reference model cannot judge these contents, so everything that they depend on was kept; --against another device goes further";
        let [sliced, _, all] = slices(&stored, &whole);
        Ok([sliced, all].iter().any(|candidate| self.start(candidate)).then_some(limit))
    }

    fn of_crash(&mut self, crash: &Crash) -> Result<()> {
        let mut script = Script::unroll(&self.source.trace, |_, _, _| false)?;
        let is_fatal = |act: &Act| match act {
            Act::Run(run) => {
                run.submit == Some(crash.call.index)
                    || run.commands().any(|command| command.index == crash.call.index)
            }
            Act::Entry(index, Entry::Call(_)) => *index == crash.call.index,
            _ => false,
        };
        match script.acts.iter().position(is_fatal) {
            Some(at) => script.acts.truncate(
                at + 1
                    + script.acts[at + 1..]
                        .iter()
                        .take_while(|act| matches!(act, Act::Run(_)) && is_fatal(act))
                        .count(),
            ),
            None => {
                script = Script::unroll(&self.source.trace, |entry, index, _| {
                    entry.as_call().is_some() && index == crash.call.index
                })?
            }
        }
        script.drop_stored_checkpoints();
        if let Some(Act::Entry(_, Entry::Call(call))) = script
            .acts
            .last_mut()
            .filter(|act| matches!(act, Act::Entry(_, Entry::Call(call)) if call.id.created().is_some()))
        {
            // Nothing uses what it makes, so only this keeps it in the trace.
            call.result = vkrepro_tracking::UNFINISHED;
        }
        script.acts.push(Act::Checkpoint);
        let patience = self.bench.job.timeout;
        if !self.start(&script) {
            return Ok(());
        }
        let (certain, script) = (self.best.take(), self.script.clone());
        if crash.kind == Failure::Hang {
            self.bench.job.timeout = patience.min(SHORT_WAIT);
        }
        self.search();
        let hurried =
            std::mem::replace(&mut self.bench.job.timeout, patience) < patience && !is_interrupted();
        if self.best.as_ref().is_none_or(|best| hurried && !self.is_same_failure(&self.bench.job.run(best))) {
            (self.best, self.script) = (certain, script);
        }
        Ok(())
    }
}

pub fn reduce(bench: Bench, source: &Input, verdict: &Verdict) -> Result<Reduced> {
    let first = verdict.differences.iter().find(|difference| difference.blame != Blame::CaptureDevice);
    let goal = match (&verdict.crash, first) {
        (Some(crash), _) => Goal::Crashes(crash.clone()),
        (_, Some(difference)) => Goal::Differs(Box::new(difference.clone())),
        _ if verdict.result == Status::Mismatch => bail!(
            "the fault is the capturing device's, and this device does not have it; run `vkrepro reduce` there"
        ),
        _ => bail!("the trace does not fail on this device, so there is nothing to reduce"),
    };
    let violations = Vec::len(
        &crate::replaying::Job { audit: true, ..crate::replaying::Job::on_model() }.run(source).violations,
    );
    let mut reducer = Reducer {
        bench,
        source,
        goal,
        violations,
        barriers: Barriers::Regenerated,
        script: Script::default(),
        best: None,
        trials: 0,
    };
    let limit = match (&verdict.crash, first) {
        (Some(crash), _) => reducer.of_crash(crash).map(|()| None)?,
        (_, difference) => difference.map_or(Ok(None), |difference| reducer.of_difference(difference))?,
    };
    match reducer.best {
        Some(trace) => Ok(Reduced {
            trace,
            limit: if is_interrupted() { Some("interrupted, so this is the best so far") } else { limit },
        }),
        None if is_interrupted() => bail!("interrupted before any smaller trace was found"),
        None => bail!(
            "the failure goes away once the commands are recorded afresh, so it depends on how the program arranges its command buffers; `vkrepro trim` can still cut it down"
        ),
    }
}
