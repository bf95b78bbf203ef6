//! The one loop over a trace. A backend supplies the actual contents: a device, another trace, or
//! none, in which case only the reference model speaks.

use crate::compare::Strictness;
use crate::findings::{Difference, Evidence, Totals, Violation};
use crate::judge::Judge;
use crate::model::Model;
use crate::{Error, Result};
use vkrepro_api::{Call, CallId, Class, Id, wire};
use vkrepro_format::container::{Record, Trace};
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{DeviceInfo, Entry, HostWrite, Outcome, Snapshot, Tracker};

/// The actual bytes of each part of a snapshot, where they could be had.
pub type Readings = Vec<Option<Vec<u8>>>;

#[allow(unused_variables)]
pub trait Backend {
    /// Where the actual contents come from; `None` for the reference model.
    fn device(&self) -> Option<&DeviceInfo>;
    /// Whether it needs the tracker to follow commands even in a trace with no contents.
    fn follows_commands(&self) -> bool {
        false
    }
    fn command(&mut self, state: &State, index: u64, call: &mut Call) -> Result<()> {
        Ok(())
    }
    /// Any other call, which the tracker has just taken in.
    fn call(&mut self, tracker: &Tracker, index: u64, call: &Call, outcome: &Outcome) -> Result<()> {
        Ok(())
    }
    fn host_write(&mut self, state: &State, write: &HostWrite, bytes: &mut [u8]) -> Result<()> {
        Ok(())
    }
    /// Comes before the tracker takes the snapshot in.
    fn restore(&mut self, tracker: &Tracker, snapshot: &Snapshot, parts: Vec<Vec<u8>>) -> Result<()> {
        Ok(())
    }
    /// `expected` has the stored bytes of each part, or none.
    fn read(&mut self, tracker: &Tracker, snapshot: &Snapshot, expected: &[Vec<u8>]) -> Result<Readings> {
        Ok(vec![None; snapshot.parts.len()])
    }
    fn finish(&mut self, state: &State) -> Result<()> {
        Ok(())
    }
    /// What it has had to adapt, skip or leave out so far, each said once.
    fn take_notes(&mut self) -> Vec<String> {
        Vec::new()
    }
}

#[allow(unused_variables)]
pub trait Observer {
    fn difference(&mut self, difference: Difference, evidence: &Evidence<'_>) {}
    fn violation(&mut self, violation: Violation) {}
    /// Legal, but probably not what was meant.
    fn suspicion(&mut self, suspicion: Violation) {}
    fn note(&mut self, note: String) {}
    fn totals(&mut self, totals: &Totals) {}
    /// Whether `entry` is wanted.
    fn wants_entries(&self) -> bool {
        false
    }
    /// Every entry. A checkpoint has the backend's contents, or the model's if there is no device.
    fn entry(&mut self, entry: Entry) -> Result<()> {
        Ok(())
    }
    /// A checkpoint has been compared, or an image is about to be presented. The backend can be
    /// asked for more.
    fn inspect(
        &mut self,
        tracker: &Tracker,
        backend: &mut dyn Backend,
        resource: Id,
        queue: Id,
        presented: bool,
    ) -> Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub strictness: Strictness,
    /// Leaves the stored contents unread.
    pub no_check: bool,
    /// Tests valid usage in command buffers that are never submitted too.
    pub audit: bool,
    /// Follows contents even if the trace stores none.
    pub inspect: bool,
    /// Compares nothing, and only gives contents to the checkpoints that are marked as the model's.
    pub fill: bool,
}

pub struct NoDevice;

impl Backend for NoDevice {
    fn device(&self) -> Option<&DeviceInfo> {
        None
    }
}

struct Run<'a> {
    trace: &'a Trace,
    backend: &'a mut dyn Backend,
    observer: &'a mut dyn Observer,
    options: Options,
    tracker: Tracker,
    model: Option<Model<'a>>,
    judge: Judge,
    follows: bool,
    scratch: Vec<u8>,
}

pub fn run(
    trace: &Trace,
    backend: &mut dyn Backend,
    observer: &mut dyn Observer,
    options: Options,
) -> Result<()> {
    let summary = trace.summary();
    let compares = summary.checks.count > 0 && !options.no_check;
    let follows = compares
        || options.audit
        || options.inspect
        || summary.restores.count > 0
        || backend.follows_commands();
    let same_driver =
        backend.device().is_some_and(|own| summary.devices().all(|captured| is_same_driver(captured, own)));
    let mut run = Run {
        trace,
        judge: Judge::new(options.strictness, same_driver),
        model: (compares || options.audit).then(|| Model::new(trace)),
        tracker: Tracker::default(),
        scratch: Vec::new(),
        backend,
        observer,
        options,
        follows,
    };
    let outcome = run.all();
    run.report();
    outcome
}

pub(crate) fn is_same_driver(one: &DeviceInfo, other: &DeviceInfo) -> bool {
    (one.vendor_id, one.device_id, one.driver_version, &one.name)
        == (other.vendor_id, other.device_id, other.driver_version, &other.name)
}

impl Run<'_> {
    fn all(&mut self) -> Result<()> {
        let (mut cursor, mut call) = (self.trace.cursor(), Call::new(CallId::vkCmdEndRenderPass));
        let wants_entries = self.observer.wants_entries();
        while let Some(record) = cursor.read()? {
            let (index, body) = match record {
                Record::Call(body) => (self.tracker.calls, body),
                Record::Other(entry) => {
                    self.entry(*entry)?;
                    continue;
                }
            };
            if let Err(error) = wire::decode_into(body, &mut call) {
                return Err(cursor.locate(error).into());
            }
            if wants_entries {
                self.observer.entry(Entry::Call(call.clone()))?;
            }
            if call.id.class() == Class::Command {
                self.tracker.calls += 1;
                if self.model.is_some() {
                    let late = crate::usage::after_end(&self.tracker.state, index, &call);
                    late.into_iter().for_each(|violation| self.observer.violation(violation));
                }
                if self.follows {
                    self.tracker.state.record(call.subject(), body, Some(index));
                }
                self.backend.command(&self.tracker.state, index, &mut call)?;
            } else {
                self.call(index, &call)?;
            }
        }
        self.audit_unended(self.tracker.state.command_buffers.keys().copied().collect())?;
        self.backend.finish(&self.tracker.state)
    }

    /// A recording that never ends is tested just before it is lost.
    fn audit_unended(&mut self, command_buffers: Vec<Id>) -> Result<()> {
        let (state, Some(model)) = (&self.tracker.state, self.model.as_mut().filter(|_| self.options.audit))
        else {
            return Ok(());
        };
        let unended = |id: &Id| state.command_buffers.get(id).is_some_and(|commands| !commands.ended);
        for id in command_buffers.into_iter().filter(unended) {
            state.check_workload([id])?;
            model.audit(state, id);
        }
        Ok(())
    }

    fn call(&mut self, index: u64, call: &Call) -> Result<()> {
        if call.id == CallId::vkQueuePresentKHR {
            self.judge.totals.frames += 1;
            for image in self.tracker.state.presented(call) {
                self.observer.inspect(&self.tracker, self.backend, image, call.subject(), true)?;
            }
        }
        match call.id {
            _ if !self.options.audit => {}
            CallId::vkBeginCommandBuffer | CallId::vkResetCommandBuffer | CallId::vkFreeCommandBuffers => {
                self.audit_unended(call.inputs())?
            }
            CallId::vkResetCommandPool | CallId::vkDestroyCommandPool | CallId::vkDestroyDevice => {
                self.audit_unended(self.tracker.state.command_buffers.keys().copied().collect())?
            }
            _ => {}
        }
        let outcome = self.tracker.apply_call(call)?;
        if self.follows {
            self.tracker.paint(call, &outcome.batches);
            self.tracker.contents.clean_all();
        }
        if let Some(model) = &mut self.model {
            model.call(&self.tracker.state, index, call, &outcome);
            if self.options.audit && call.id == CallId::vkEndCommandBuffer {
                self.tracker.state.check_workload([call.subject()])?;
                model.audit(&self.tracker.state, call.subject());
            }
        }
        if !outcome.batches.is_empty() {
            // The driver may be about to crash.
            self.report();
        }
        self.backend.call(&self.tracker, index, call, &outcome)
    }

    fn report(&mut self) {
        self.judge.totals.calls = self.tracker.calls;
        self.backend.take_notes().into_iter().for_each(|note| self.observer.note(note));
        if let Some(model) = &mut self.model {
            model.take_violations().into_iter().for_each(|violation| self.observer.violation(violation));
            model.take_suspicions().into_iter().for_each(|suspicion| self.observer.suspicion(suspicion));
        }
        self.observer.totals(&self.judge.totals);
    }

    /// Each part's bytes, once it is known to fit its resource.
    fn load(&self, snapshot: &Snapshot) -> Result<Vec<Vec<u8>>> {
        let load = |part: &vkrepro_tracking::Part| {
            if part_space(&self.tracker.state, snapshot.resource, part).is_none()
                || part.data.len != 0 && part.data.len != part.size()
            {
                return Err(Error::invalid(format!(
                    "after call {}, stored contents do not fit {}",
                    self.tracker.calls.saturating_sub(1),
                    snapshot.resource
                )));
            }
            Ok(self.trace.load(&part.data)?)
        };
        let total = snapshot.parts.iter().fold(0u64, |sum, part| sum.saturating_add(part.size()));
        if total > vkrepro_api::limits::SNAPSHOT_BYTES {
            return Err(Error::invalid(format!(
                "a snapshot of {total} bytes is over the limit of {}",
                vkrepro_api::limits::SNAPSHOT_BYTES
            )));
        }
        snapshot.parts.iter().map(load).collect()
    }

    fn entry(&mut self, mut entry: Entry) -> Result<()> {
        let state = &self.tracker.state;
        match &mut entry {
            Entry::HostWrite(write) => {
                let size = state
                    .memories
                    .get(&write.memory)
                    .filter(|memory| memory.host_visible)
                    .map(|memory| memory.size);
                let total = write.runs.iter().fold(0u64, |sum, run| sum.saturating_add(run.1));
                if total != write.data.len
                    || size.is_none_or(|size| write.ranges().any(|range| range.end > size))
                {
                    return Err(Error::invalid(format!(
                        "before call {}, a host write does not fit memory {}",
                        self.tracker.calls, write.memory
                    )));
                }
                self.model.iter_mut().for_each(|model| model.host_write(state, write));
                if self.backend.device().is_some() {
                    self.trace.load_into(&write.data, &mut self.scratch)?;
                    self.backend.host_write(state, write, &mut self.scratch)?;
                }
            }
            Entry::Restore(snapshot) => {
                let parts = self.load(snapshot)?;
                self.model.iter_mut().for_each(|model| model.restore(state, snapshot));
                self.backend.restore(&self.tracker, snapshot, parts)?;
            }
            Entry::Check(_) if self.options.no_check => return Ok(()),
            Entry::Check(snapshot)
                if self.options.fill && snapshot.origin != vkrepro_tracking::Origin::Model => {}
            Entry::Check(snapshot) => self.check(snapshot)?,
            _ => {}
        }
        self.tracker.apply(&entry)?;
        if self.observer.wants_entries() { self.observer.entry(entry) } else { Ok(()) }
    }

    fn check(&mut self, snapshot: &mut Snapshot) -> Result<()> {
        let expected = self.load(snapshot)?;
        let readings = self.backend.read(&self.tracker, snapshot, &expected)?;
        let Some(model) = &self.model else { return Ok(()) };
        let has_device = self.backend.device().is_some();
        if !self.options.fill {
            self.judge.check(
                &self.tracker.state,
                model,
                snapshot,
                &expected,
                has_device.then_some(&readings),
                self.observer,
            )?;
        }
        if self.observer.wants_entries() && has_device {
            let mut readings = readings.into_iter();
            snapshot.origin = vkrepro_tracking::Origin::Device;
            snapshot.parts.retain_mut(|part| {
                let Some(mut bytes) = readings.next().flatten() else { return false };
                part.scrub(&mut bytes);
                part.data = bytes.into();
                true
            });
        } else if self.observer.wants_entries() {
            model.supply(&self.tracker.state, snapshot)?;
        }
        if expected.is_empty() {
            Ok(())
        } else {
            self.observer.inspect(&self.tracker, self.backend, snapshot.resource, snapshot.queue, false)
        }
    }
}
