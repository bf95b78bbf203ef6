//! The backend for `diff`: a second trace in place of a device.

use crate::backend::{Backend, Readings};
use crate::error::{Error, Result};
use std::collections::{BTreeMap, VecDeque};
use vkrepro_api::{Call, CallId, Id, Role};
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{DeviceInfo, Entry, Fact, Outcome, Snapshot, Tracker};

/// Another trace of the same calls, whose checkpoints stand in for a device.
pub struct OtherTrace<'a> {
    trace: &'a Trace,
    info: DeviceInfo,
    entries: Box<dyn Iterator<Item = vkrepro_api::Result<Entry>> + 'a>,
    /// Its checkpoints since the last call that both traces have.
    checks: BTreeMap<Id, VecDeque<Snapshot>>,
    next_call: Option<Call>,
    unmatched: u64,
}

impl<'a> OtherTrace<'a> {
    pub fn new(trace: &'a Trace) -> Result<Self> {
        let info = trace.summary().devices().next().cloned().unwrap_or_default();
        let mut other = OtherTrace {
            trace,
            info,
            entries: Box::new(trace.entries()),
            checks: BTreeMap::new(),
            next_call: None,
            unmatched: 0,
        };
        other.read_to_next_call()?;
        Ok(other)
    }

    /// Two runs of one program may poll, wait and ask in different ways, but must do the same work.
    fn is_landmark(id: CallId) -> bool {
        matches!(id.role(), Role::Submit | Role::Present)
    }

    fn read_to_next_call(&mut self) -> Result<()> {
        self.unmatched +=
            std::mem::take(&mut self.checks).values().map(|left| left.len() as u64).sum::<u64>();
        self.next_call = None;
        for entry in &mut self.entries {
            match entry? {
                Entry::Check(snapshot) => {
                    self.checks.entry(snapshot.resource).or_default().push_back(snapshot)
                }
                Entry::Call(call) if Self::is_landmark(call.id) => {
                    self.next_call = Some(call);
                    break;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn diverged(&self, index: u64) -> Result<()> {
        match self.trace.warning() {
            Some(_) => Ok(()),
            None => Err(Error::Setup(format!(
                "the traces do different work from call {index} on; compare a trace with one that `replay --record` made from it"
            ))),
        }
    }
}

impl Backend for OtherTrace<'_> {
    fn device(&self) -> Option<&DeviceInfo> {
        Some(&self.info)
    }

    fn call(&mut self, _: &Tracker, index: u64, call: &Call, _: &Outcome) -> Result<()> {
        match &self.next_call {
            _ if !Self::is_landmark(call.id) => Ok(()),
            Some(theirs) if theirs.id == call.id => self.read_to_next_call(),
            _ => self.diverged(index),
        }
    }

    fn read(&mut self, _: &Tracker, snapshot: &Snapshot, _: &[Vec<u8>]) -> Result<Readings> {
        let theirs = self
            .checks
            .get_mut(&snapshot.resource)
            .and_then(VecDeque::pop_front)
            .map_or(Vec::new(), |found| found.parts);
        let reading = |part: &vkrepro_tracking::Part| {
            let same = theirs.iter().find(|other| other.place == part.place && other.spans == part.spans);
            self.unmatched += u64::from(same.is_none());
            same.map(|other| self.trace.load(&other.data)).transpose()
        };
        Ok(snapshot.parts.iter().map(reading).collect::<vkrepro_api::Result<_>>()?)
    }

    fn keeps_discarded(&mut self) -> Result<bool> {
        Ok(!self.trace.summary().facts.contains(&Fact::discards_change_contents()))
    }

    fn finish(&mut self, _: &State) -> Result<()> {
        self.unmatched += u64::from(self.next_call.is_some());
        self.read_to_next_call()
    }

    fn take_notes(&mut self) -> Vec<String> {
        let unmatched = std::mem::take(&mut self.unmatched) > 0;
        unmatched
            .then(|| "some stored contents are in only one of the two traces, and were not compared".into())
            .into_iter()
            .collect()
    }
}
