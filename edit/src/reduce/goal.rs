//! The failure that a reduction must keep.

use crate::oracle::{Crash, Replayed};
use anyhow::{Result, bail};
use vkrepro_api::Role;
use vkrepro_verify::findings::{Blame, Difference};

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    Differs(&'a Difference),
    Crashes(&'a Crash),
}

impl<'a> Goal<'a> {
    pub fn of(replayed: &'a Replayed) -> Result<Goal<'a>> {
        let first = replayed.differences.iter().find(|difference| difference.blame != Blame::CaptureDevice);
        Ok(match (&replayed.crash, first) {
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
            }),
            (Goal::Crashes(_), None) | (Goal::Differs(_), Some(_)) => false,
        }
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
        let goal = Goal::of(&first).unwrap();
        assert!(goal.is_met(&crash(Failure::Hang, CallId::vkQueueSubmit)));
        assert!(!goal.is_met(&crash(Failure::Crash, CallId::vkQueueSubmit)));
        assert!(!goal.is_met(&crash(Failure::Hang, CallId::vkCmdDraw)));
        assert!(!goal.is_met(&Replayed::default()));
    }
}
