//! Tries smaller scripts, and keeps the smallest that still fails.

use super::arguments::{HALVINGS, Half, Halving};
use super::goal::Goal;
use super::removal::{Grain, removables, without};
use crate::bench::Bench;
use crate::oracle::Replayed;
use crate::progress::Step;
use crate::script::{Barriers, CommandList, Purpose, Script, purpose};
use crate::trace_file::TraceFile;
use anyhow::{Result, bail};
use vkrepro_api::Class;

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

pub struct Reducer<'a> {
    pub bench: Bench<'a>,
    pub goal: Goal<'a>,
    /// A smaller trace may break valid usage no more often than the original does.
    pub violations: usize,
    pub barriers: Barriers,
    pub timeout: f64,
    /// The smallest script that fails, and its trace.
    pub script: Script,
    pub best: Option<TraceFile>,
    trials: u64,
    /// How many of them failed, and why the first did.
    failed: Option<(u64, String)>,
}

impl<'a> Reducer<'a> {
    pub fn new(bench: Bench<'a>, goal: Goal<'a>) -> Self {
        let (violations, timeout) = (bench.oracle.count_violations(bench.source), bench.oracle.timeout());
        let (barriers, script) = (Barriers::Regenerated, Script::default());
        Reducer { bench, goal, violations, barriers, timeout, script, best: None, trials: 0, failed: None }
    }

    pub fn is_interrupted(&self) -> bool {
        self.bench.progress.is_interrupted()
    }

    pub fn is_same_failure(&self, replayed: &Replayed) -> bool {
        replayed.violations <= self.violations && self.goal.is_met(replayed)
    }

    /// The candidate's trace if it fails in the same way, and an error if that cannot be told.
    fn trial(&self, candidate: &mut Script) -> Result<Option<TraceFile>> {
        candidate.lists_mut().try_for_each(CommandList::drop_dead_state)?;
        let (file, replayed) =
            self.bench.trial(candidate, self.barriers, (self.bench.judge(), Some(HOW)), self.timeout)?;
        if !self.goal.is_met(&replayed) {
            replayed.require_ran()?;
        }
        Ok(self.is_same_failure(&replayed).then_some(file))
    }

    fn report(&self, best: &TraceFile) {
        let commands = best.trace.summary().count(|id| id.class() == Class::Command);
        self.bench.progress.report(Step::Reduced { commands, bytes: best.trace.size(), trials: self.trials });
    }

    /// Makes `candidate` the script if it still fails.
    pub fn try_script(&mut self, mut candidate: Script) -> bool {
        if self.is_interrupted() {
            return false;
        }
        self.trials += 1;
        let outcome = self.trial(&mut candidate);
        if let Some(best) = self.best.as_ref().filter(|_| !matches!(outcome, Ok(Some(_)))) {
            self.report(best);
        }
        let file = match outcome {
            Ok(Some(file)) => file,
            Err(error) if !self.is_interrupted() => {
                self.failed.get_or_insert_with(|| (0, format!("{error:#}"))).0 += 1;
                return false;
            }
            Ok(None) | Err(_) => return false,
        };
        self.report(&file);
        (self.script, self.best) = (candidate, Some(file));
        true
    }

    /// Finds the way of writing barriers under which the failure remains, the freer first.
    pub fn start(&mut self, candidate: &Script) -> bool {
        [Barriers::Regenerated, Barriers::Kept].into_iter().any(|barriers| {
            self.barriers = barriers;
            self.try_script(candidate.clone())
        })
    }

    /// Takes out ever smaller stretches, from the end, as long as the failure remains.
    pub fn minimize(&mut self, grain: Grain) {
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
    pub fn shrink_arguments(&mut self) {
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

    /// Takes out queries, and what brackets draws, if the failure remains.
    pub fn drop_optional(&mut self) {
        const OPTIONAL: [Purpose; 2] = [Purpose::Query, Purpose::Bracket];
        if self.script.commands().any(|command| OPTIONAL.contains(&purpose(command))) {
            for unwanted in OPTIONAL {
                let mut candidate = self.script.clone();
                candidate.lists_mut().for_each(|list| list.retain(|command| purpose(command) != unwanted));
                self.try_script(candidate);
            }
        }
    }

    pub fn search(&mut self) {
        self.drop_optional();
        self.minimize(Grain::Units);
        self.minimize(Grain::InsidePasses);
        self.shrink_arguments();
    }

    pub fn finish(self, limit: Option<&'static str>) -> Result<Reduced> {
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

/// The script with one argument of its nth command halved, if that can be done.
fn halved(script: &Script, nth: usize, halving: Halving, half: Half) -> Option<Script> {
    let mut call = script.commands().nth(nth)?.call.clone();
    halving(&mut call, half)?;
    let mut script = script.clone();
    script.commands_mut().nth(nth)?.call = call;
    Some(script)
}
