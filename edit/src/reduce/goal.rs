//! The failure that a reduction must keep.

use crate::oracle::{Crash, Replayed};
use anyhow::{Result, bail};
use vkrepro_api::{Id, Role};
use vkrepro_verify::findings::{Blame, Difference, Spot};

/// A smaller trace must have one in this many of the wrong texels, or else plenty of them.
const LEAST_PART: u64 = 3;
const PLENTY: u64 = 1200;

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    Differs(&'a Difference),
    /// For a trace that checks only a part of what was wrong in this resource.
    DiffersAtAll(Id),
    Crashes(&'a Crash),
}

impl<'a> Goal<'a> {
    /// `chosen` is one of the replay's differences.
    pub fn of(replayed: &'a Replayed, chosen: Option<&'a Difference>) -> Result<Goal<'a>> {
        Ok(match (&replayed.crash, chosen.filter(|difference| difference.blame != Blame::CaptureDevice)) {
            (Some(crash), _) => Goal::Crashes(crash),
            (_, Some(difference)) => Goal::Differs(difference),
            _ if !replayed.differences.is_empty() => bail!(
                "the fault is the capturing device's, and this device does not have it; run `vkrepro reduce` there"
            ),
            _ => bail!("the trace does not fail on this device, so there is nothing to reduce"),
        })
    }

    pub fn is_met(self, replayed: &Replayed) -> bool {
        match (self, &replayed.crash) {
            (Goal::Crashes(first), Some(crash)) => first.kind == crash.kind && is_same_call(first, crash),
            (Goal::Differs(first), None) => replayed.differences.iter().any(|one| {
                one.resource_id == first.resource_id
                    && one.blame != Blame::CaptureDevice
                    && (one.blame == Blame::Application) == (first.blame == Blame::Application)
                    && (first.blame != Blame::Unknown || is_much_of(one, first))
            }),
            (Goal::DiffersAtAll(id), None) => replayed.differences.iter().any(|one| one.resource_id == id.0),
            (Goal::Crashes(_), None) | (Goal::Differs(_) | Goal::DiffersAtAll(_), Some(_)) => false,
        }
    }
}

/// A few stray texels are not what was drawn wrong.
fn is_much_of(one: &Difference, first: &Difference) -> bool {
    let meets = |own: (u64, u64), theirs: (u64, u64)| own.0 < theirs.0 + theirs.1 && theirs.0 < own.0 + own.1;
    match (&one.place, &first.place) {
        (Spot::Image { bounds: own, .. }, Spot::Image { bounds: theirs, .. }) => {
            one.count >= (first.count / LEAST_PART).min(PLENTY)
                && meets((own.x, own.width), (theirs.x, theirs.width))
                && meets((own.y, own.height), (theirs.y, theirs.height))
        }
        _ => true,
    }
}

/// A script writes submissions and barriers afresh, in a form that may not be the program's.
fn is_same_call(one: &Crash, other: &Crash) -> bool {
    one.call_id().zip(other.call_id()).is_some_and(|(one, other)| {
        one == other || one.role() == other.role() && matches!(one.role(), Role::Submit | Role::Barrier)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::Failure;
    use vkrepro_api::CallId;
    use vkrepro_verify::findings::CallRef;

    #[test]
    fn a_crash_must_be_of_the_same_kind_in_the_same_call() {
        let crash = |kind, id| Replayed {
            crash: Some(Crash { kind, call: CallRef::new(7, id), frame: 1, message: String::new() }),
            ..Replayed::default()
        };
        let first = crash(Failure::Hang, CallId::vkQueueSubmit2);
        let goal = Goal::of(&first, None).unwrap();
        assert!(goal.is_met(&crash(Failure::Hang, CallId::vkQueueSubmit)));
        assert!(!goal.is_met(&crash(Failure::Crash, CallId::vkQueueSubmit)));
        assert!(!goal.is_met(&crash(Failure::Hang, CallId::vkCmdDraw)));
        assert!(!goal.is_met(&Replayed::default()));
    }
}
