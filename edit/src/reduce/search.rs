//! The order in which smaller scripts are tried, and what becomes of each trial.

use super::arguments::{HALVINGS, Half, Halving};
use super::goal::Goal;
use super::removal::{Grain, removables, without};
use crate::bench::Bench;
use crate::oracle::{Crash, Failure, Replayed};
use crate::progress::Step;
use crate::script::{Act, Barriers, CommandList, Focus, Purpose, Script, purpose};
use crate::trace_file::TraceFile;
use anyhow::{Result, bail};
use std::ops::Range;
use vkrepro_api::Class;
use vkrepro_format::container::Trace;
use vkrepro_tracking::{Entry, Part, Snapshot, UNFINISHED};
use vkrepro_verify::findings::{Blame, Difference};

/// Bytes on each side of a buffer's differing range that stay under watch, and the most in all.
const CONTEXT: u64 = 64;
const WINDOW: u64 = 1024;
/// While reducing a hang, a call counts as hung after this many seconds; the result is then tried in full.
const SHORT_WAIT: f64 = 1.0;
const HOW: &str = "reduced";

pub struct Reduced {
    pub trace: TraceFile,
    /// Why it could not go further, if something stopped it.
    pub limit: Option<&'static str>,
    pub failed_trials: Option<FailedTrials>,
}

/// The trials that could not be written or run to their end, and so say nothing about the failure.
#[derive(Debug)]
pub struct FailedTrials {
    count: u64,
    /// All trials, these among them.
    of: u64,
    first_reason: String,
}

impl std::fmt::Display for FailedTrials {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let FailedTrials { count, of, first_reason } = self;
        write!(out, "{count} of {of} trials could not be written or run; the first: {first_reason}")
    }
}

struct Reducer<'a> {
    bench: Bench<'a>,
    goal: Goal<'a>,
    /// A smaller trace may break valid usage no more often than the original does.
    violations: usize,
    barriers: Barriers,
    timeout: f64,
    /// The smallest script that fails, and its trace.
    script: Script,
    best: Option<TraceFile>,
    trials: u64,
    /// How many of them failed, and why the first did.
    failed: Option<(u64, String)>,
}

impl Reducer<'_> {
    fn is_interrupted(&self) -> bool {
        self.bench.progress.is_interrupted()
    }

    fn is_same_failure(&self, replayed: &Replayed) -> bool {
        replayed.violations <= self.violations && self.goal.is_met(replayed)
    }

    /// The candidate's trace if it fails in the same way, and an error if that cannot be told.
    fn trial(&self, candidate: &mut Script) -> Result<Option<TraceFile>> {
        candidate.lists_mut().try_for_each(CommandList::drop_dead_state)?;
        let (file, replayed) = self.bench.trial(candidate, self.barriers, Some(HOW), self.timeout)?;
        if !self.goal.is_met(&replayed) {
            replayed.require_ran()?;
        }
        Ok(self.is_same_failure(&replayed).then_some(file))
    }

    /// Makes `candidate` the script if it still fails.
    fn try_script(&mut self, mut candidate: Script) -> bool {
        if self.is_interrupted() {
            return false;
        }
        self.trials += 1;
        let file = match self.trial(&mut candidate) {
            Ok(Some(file)) => file,
            Err(error) if !self.is_interrupted() => {
                self.failed.get_or_insert_with(|| (0, format!("{error:#}"))).0 += 1;
                return false;
            }
            Ok(None) | Err(_) => return false,
        };
        let commands = file.trace.summary().count(|id| id.class() == Class::Command);
        self.bench.progress.report(Step::Reduced { commands, bytes: file.trace.size(), trials: self.trials });
        (self.script, self.best) = (candidate, Some(file));
        true
    }

    /// Finds the way of writing barriers under which the failure remains, the freer first.
    fn start(&mut self, candidate: &Script) -> bool {
        [Barriers::Regenerated, Barriers::Kept].into_iter().any(|barriers| {
            self.barriers = barriers;
            self.try_script(candidate.clone())
        })
    }

    /// Takes out ever smaller stretches, from the end, as long as the failure remains.
    fn minimize(&mut self, grain: Grain) {
        let left = |this: &Self| removables(&this.script, grain, this.barriers);
        let mut stretch = left(self).len();
        while stretch > 0 && !self.is_interrupted() {
            let mut end = left(self).len();
            while end > 0 && !self.is_interrupted() {
                let start = end.saturating_sub(stretch);
                self.try_script(without(&self.script, &left(self)[start..end]));
                end = start;
            }
            stretch = if stretch == 1 { 0 } else { stretch.min(left(self).len()).div_ceil(2) };
        }
    }

    /// Halves the arrays and inline data of the commands that are left.
    fn shrink_arguments(&mut self) {
        let actions = self.script.commands().enumerate().filter(|(_, one)| purpose(one) == Purpose::Action);
        for nth in actions.map(|(nth, _)| nth).collect::<Vec<_>>() {
            for halving in HALVINGS {
                while [Half::First, Half::Second].into_iter().any(|half| {
                    halved(&self.script, nth, halving, half)
                        .is_some_and(|candidate| self.try_script(candidate))
                }) {}
            }
        }
    }

    fn search(&mut self) {
        const OPTIONAL: [Purpose; 2] = [Purpose::Query, Purpose::Bracket];
        if self.script.commands().any(|command| OPTIONAL.contains(&purpose(command))) {
            for unwanted in OPTIONAL {
                let mut candidate = self.script.clone();
                candidate.lists_mut().for_each(|list| list.retain(|command| purpose(command) != unwanted));
                self.try_script(candidate);
            }
        }
        self.minimize(Grain::Units);
        self.minimize(Grain::InsidePasses);
        self.shrink_arguments();
    }

    /// Returns why it could not go further, if something stopped it.
    fn of_difference(&mut self, difference: &Difference) -> Result<Option<&'static str>> {
        let mut stored = Script::unroll_to_difference(&self.bench.source.trace, difference)?;
        let check = stored.acts.pop();
        stored.drop_stored_checkpoints();
        let whole = Focus::on(difference);
        if self.bench.oracle.has_second_device() || difference.blame != Blame::Unknown {
            let window = |bytes: Range<u64>| {
                bytes.start.saturating_sub(CONTEXT) / 16 * 16..(bytes.end + CONTEXT).min(bytes.start + WINDOW)
            };
            let narrow = Focus { bytes: whole.bytes.clone().map(window), ..whole.clone() };
            let mut fresh = stored.clone();
            fresh.acts.push(Act::Inspect(narrow.clone()));
            let candidates = [sliced(&fresh, &narrow, false), sliced(&fresh, &narrow, true), fresh];
            if candidates.iter().any(|candidate| self.start(candidate)) {
                self.search();
                return Ok(None);
            }
        }
        // Only the stored contents can judge this, and they hold only while all that made them stays.
        if let Some(Act::Entry(index, Entry::Check(mut snapshot))) = check {
            compare_only(&mut snapshot, &whole);
            stored.acts.push(Act::Entry(index, Entry::Check(snapshot)));
        }
        let limit = "the reference model cannot judge these contents, so everything that they depend on was kept; --against another device goes further";
        let candidates = [sliced(&stored, &whole, false), stored];
        Ok(candidates.iter().any(|candidate| self.start(candidate)).then_some(limit))
    }

    fn of_crash(&mut self, crash: &Crash) -> Result<()> {
        let mut script = up_to_crash(&self.bench.source.trace, crash.call.index)?;
        script.acts.push(Act::Checkpoint);
        if !self.start(&script) {
            return Ok(());
        }
        let (certain, patience) = (self.best.take(), self.timeout);
        if crash.kind == Failure::Hang {
            self.timeout = patience.min(SHORT_WAIT);
        }
        self.search();
        let hurried = self.timeout < patience && !self.is_interrupted();
        let holds =
            |best: &TraceFile| !hurried || self.is_same_failure(&self.bench.oracle.replay(best, patience));
        if !self.best.as_ref().is_some_and(holds) {
            self.best = certain;
        }
        Ok(())
    }

    fn finish(self, limit: Option<&'static str>) -> Result<Reduced> {
        const GONE: &str = "the failure goes away once the commands are recorded afresh, so it depends on how the program arranges its command buffers; `vkrepro trim` can still cut it down";
        let interrupted = self.is_interrupted();
        let failed_trials =
            self.failed.map(|(count, first_reason)| FailedTrials { count, of: self.trials, first_reason });
        let limit = if interrupted { Some("interrupted, so this is the best so far") } else { limit };
        match (self.best, failed_trials) {
            (Some(trace), failed_trials) => Ok(Reduced { trace, limit, failed_trials }),
            (None, _) if interrupted => bail!("interrupted before any smaller trace was found"),
            (None, Some(failed)) if failed.count == failed.of => {
                bail!("no smaller trace could be tried: {failed}")
            }
            (None, Some(failed)) => bail!("no smaller trace that ran has the failure, but {failed}"),
            (None, None) => bail!(GONE),
        }
    }
}

fn sliced(script: &Script, focus: &Focus, whole_resource: bool) -> Script {
    let mut sliced = script.clone();
    sliced.slice(focus, whole_resource);
    sliced
}

/// The script with one argument of its nth command halved, if that can be done.
fn halved(script: &Script, nth: usize, halving: Halving, half: Half) -> Option<Script> {
    let mut call = script.commands().nth(nth)?.call.clone();
    halving(&mut call, half)?;
    let mut script = script.clone();
    script.commands_mut().nth(nth)?.call = call;
    Some(script)
}

fn compare_only(snapshot: &mut Snapshot, focus: &Focus) {
    for part in &mut snapshot.parts {
        let own = |bytes: &Range<u64>| {
            bytes.start.saturating_sub(part.offset()) as usize
                ..bytes.end.saturating_sub(part.offset()) as usize
        };
        let kept = (!focus.excludes(part))
            .then(|| focus.bytes.as_ref().filter(|_| !part.is_sketch()).map_or(0..usize::MAX, own));
        *part = part.masked(kept.as_slice());
    }
    snapshot.parts.retain(Part::is_compared);
}

/// The script up to the work that has the call of index `fatal` in it, with no checkpoints.
fn up_to_crash(trace: &Trace, fatal: u64) -> Result<Script> {
    let mut script = Script::unroll(trace)?;
    let is_fatal = |act: &Act| match act {
        Act::Commands(list) => {
            list.submit == Some(fatal) || list.commands().any(|command| command.index == fatal)
        }
        Act::Entry(index, Entry::Call(_)) => *index == fatal,
        _ => false,
    };
    match script.acts.iter().position(is_fatal) {
        Some(at) => {
            let later = script.acts[at + 1..].iter();
            let batches = later.take_while(|act| matches!(act, Act::Commands(_)) && is_fatal(act)).count();
            script.acts.truncate(at + 1 + batches);
        }
        None => script = Script::unroll_to_call(trace, fatal)?,
    }
    script.drop_stored_checkpoints();
    if let Some(Act::Entry(_, Entry::Call(call))) = script.acts.last_mut()
        && call.id.created().is_some()
    {
        // Nothing uses what it makes, so only this keeps it in the trace.
        call.result = UNFINISHED;
    }
    Ok(script)
}

/// `replayed` is how the bench's trace fared on the device.
pub fn reduce(bench: Bench<'_>, replayed: &Replayed) -> Result<Reduced> {
    let goal = Goal::of(replayed)?;
    let mut reducer = Reducer {
        bench,
        goal,
        violations: bench.oracle.count_violations(bench.source),
        barriers: Barriers::Regenerated,
        timeout: bench.oracle.timeout(),
        script: Script::default(),
        best: None,
        trials: 0,
        failed: None,
    };
    let limit = match goal {
        Goal::Crashes(crash) => reducer.of_crash(crash).map(|()| None)?,
        Goal::Differs(difference) => reducer.of_difference(difference)?,
    };
    reducer.finish(limit)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{BAD, BUFFERS, FakeDevice, calls, fill, fills, trace_of};
    use crate::oracle::Oracle;
    use vkrepro_api::CallId;

    fn reduce_on(device: FakeDevice) -> Result<Reduced> {
        let [one, two, three] = BUFFERS;
        let source = trace_of(vec![fill(one, 1), fill(two, 2), fill(two, BAD), fill(three, 3), fill(one, 4)]);
        reduce(device.bench(&source), &device.replay(&source, device.timeout()))
    }

    #[test]
    fn only_the_guilty_command_and_its_buffer_are_left() {
        for crashes in [false, true] {
            let reduced = reduce_on(FakeDevice { crashes, ..FakeDevice::default() }).unwrap();
            assert!(matches!(fills(&reduced.trace)[..], [(_, BAD)]));
            assert_eq!(
                calls(&reduced.trace).iter().filter(|call| call.id == CallId::vkCreateBuffer).count(),
                1
            );
            assert!(reduced.limit.is_none() && reduced.failed_trials.is_none());
        }
    }

    #[test]
    fn trials_that_cannot_be_run_are_counted() {
        let reduced = reduce_on(FakeDevice { crashes: true, fewest_fills: 2 }).unwrap();
        assert_eq!(fills(&reduced.trace).len(), 2);
        let failed = reduced.failed_trials.unwrap();
        assert!(failed.count < failed.of && failed.first_reason == "the disk is full", "{failed}");
    }

    #[test]
    fn it_says_so_when_nothing_could_be_tried() {
        let error =
            reduce_on(FakeDevice { crashes: false, fewest_fills: usize::MAX }).err().unwrap().to_string();
        assert!(
            error.starts_with("no smaller trace could be tried") && error.ends_with("the disk is full"),
            "{error}"
        );
    }
}
