//! The order in which smaller scripts are tried, for each kind of failure.

use super::goal::Goal;
use super::trials::{Reduced, Reducer};
use crate::bench::Bench;
use crate::bisect::Flow;
use crate::oracle::{Crash, Failure, Replayed};
use crate::script::{Act, Focus, Script};
use crate::trace_file::TraceFile;
use anyhow::Result;
use std::ops::Range;
use vkrepro_format::container::Trace;
use vkrepro_tracking::{Entry, Part, Snapshot, UNFINISHED};
use vkrepro_verify::findings::{Blame, Difference};

/// Bytes on each side of a buffer's differing range that stay under watch, and the most in all.
const CONTEXT: u64 = 64;
const WINDOW: u64 = 1024;
/// While reducing a hang, a call counts as hung after this many seconds; the result is then tried in full.
const SHORT_WAIT: f64 = 1.0;

/// Which difference to keep.
#[derive(Clone, Copy)]
pub struct Wish<'a> {
    pub difference: &'a Difference,
    /// Whether an earlier one that causes it serves as well.
    pub or_its_cause: bool,
}

impl Reducer<'_> {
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
        let limit =
            "the reference model cannot judge these contents, so everything that they depend on was kept";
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
}

fn sliced(script: &Script, focus: &Focus, whole_resource: bool) -> Script {
    let mut sliced = script.clone();
    sliced.slice(focus, whole_resource);
    sliced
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

/// `replayed` is how the bench's trace fared on the device. Also returns the difference that was kept.
pub fn reduce<'a>(
    bench: Bench<'a>,
    replayed: &'a Replayed,
    wish: Option<Wish<'a>>,
) -> Result<(Reduced, Option<&'a Difference>)> {
    let mut reducer = Reducer::new(bench, Goal::of(replayed, wish.map(|wish| wish.difference))?);
    let Goal::Differs(mut difference) = reducer.goal else {
        replayed.crash.iter().try_for_each(|crash| reducer.of_crash(crash))?;
        return Ok((reducer.finish(None)?, None));
    };
    if difference.blame == Blame::Unknown {
        let mut flow = Flow::new(bench, difference, &replayed.differences)?;
        let trail = flow.follow()?;
        if let Some(cause) = trail
            .as_ref()
            .and_then(|trail| trail.reported)
            .filter(|_| wish.is_some_and(|wish| wish.or_its_cause))
        {
            (difference, reducer.goal) = (cause, Goal::Differs(cause));
            flow = Flow::new(bench, cause, &replayed.differences)?;
        }
        if let Some(trail) = trail
            && reducer.of_drawn(&flow, difference, &trail.suspects)?
        {
            return Ok((reducer.finish(None)?, Some(difference)));
        }
        reducer.goal = Goal::Differs(difference);
    }
    let limit = reducer.of_difference(difference)?;
    Ok((reducer.finish(limit)?, Some(difference)))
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
        let replayed = device.replay(&source, device.timeout());
        let wish = replayed.differences.first().map(|difference| Wish { difference, or_its_cause: true });
        Ok(reduce(device.bench(&source), &replayed, wish)?.0)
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
        assert!(
            failed.to_string().ends_with("could not be written or run; the first: the disk is full"),
            "{failed}"
        );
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
