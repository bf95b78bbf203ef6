//! Runs a trace: gives each entry to the tracker, the reference model and the backend, and each
//! checkpoint to the judge.

use crate::backend::Backend;
use crate::error::Result;
use crate::observer::Observer;
use crate::priming;
use crate::records::{self, Visitor};
use crate::reload::reload;
use crate::stored;
use crate::witness::Experiments;
use vkrepro_api::view::VkBindSparseInfo;
use vkrepro_api::wire::BufferWrite;
use vkrepro_api::{Call, CallId, Id, Role};
use vkrepro_format::container::Trace;
use vkrepro_tracking::{Entry, Origin, Snapshot, Tracker};
use vkrepro_verify::compare::{Strictness, is_very_same_driver};
use vkrepro_verify::findings::Whole;
use vkrepro_verify::model::Model;
use vkrepro_verify::{Checkpoint, Judge, Unequal, usage};

/// Buffers are read together up to this size, in which each counts as at least the second.
const READ_AHEAD_BYTES: u64 = 2 << 20;
const LEAST_BYTES: u64 = 1 << 10;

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

struct Replayer<'a> {
    trace: &'a Trace,
    backend: &'a mut dyn Backend,
    observer: &'a mut dyn Observer,
    options: Options,
    tracker: Tracker,
    model: Option<Model<'a>>,
    judge: Judge,
    experiments: Experiments<'a>,
    /// Whether results that no checkpoint holds are counted.
    accounts: bool,
    /// Whether bytes that the trace overwrites before it gives them are primed.
    primes: bool,
    /// Whether the tracker follows commands and contents.
    follows: bool,
    wants_entries: bool,
    /// The number of the trace's last submission.
    last_submit: u64,
    /// Whether checkpoints of buffers wait for those that follow them, to be read together.
    reads_ahead: bool,
    waiting: Vec<Snapshot>,
    waiting_bytes: u64,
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
    let accounts = !options.no_check && !options.fill && (compares || observer.wants_coverage());
    let follows = compares
        || accounts
        || options.audit
        || options.inspect
        || summary.restores.count > 0
        || backend.follows_commands();
    let same_driver = backend
        .device()
        .is_some_and(|own| summary.devices().all(|captured| is_very_same_driver(captured, own)));
    let mut replayer = Replayer {
        wants_entries: observer.wants_entries(),
        trace,
        judge: Judge::new(options.strictness, same_driver),
        model: (compares || options.audit).then(|| Model::new(trace)),
        experiments: Experiments::new(trace),
        accounts,
        primes: compares && summary.start() != (0, 0),
        last_submit: summary.start().1.saturating_add(summary.count(CallId::is_submit)),
        tracker: Tracker::default(),
        reads_ahead: compares && !options.fill && backend.device().is_some(),
        waiting: Vec::new(),
        waiting_bytes: 0,
        scratch: Vec::new(),
        backend,
        observer,
        options,
        follows,
    };
    let outcome = records::visit(trace, &mut replayer).and_then(|()| replayer.finish());
    replayer.report();
    replayer.observer.coverage(replayer.judge.account.coverage());
    replayer.observer.agreement(replayer.judge.agreement);
    outcome
}

impl Visitor for Replayer<'_> {
    fn tracker(&mut self) -> &mut Tracker {
        &mut self.tracker
    }

    fn keeps_commands(&self) -> bool {
        self.follows
    }

    #[inline]
    fn runs_as_it_is(&mut self, body: &[u8]) -> bool {
        let (state, index) = (&self.tracker.state, self.tracker.calls);
        !self.wants_entries
            && BufferWrite::parse(body).is_some_and(|write| self.backend.buffer_write(state, index, &write))
    }

    #[inline]
    fn command(&mut self, index: u64, call: &mut Call) -> Result<()> {
        self.pass_on(call)?;
        if self.model.is_some()
            && let Some(violation) = usage::after_end(&self.tracker.state, index, call)
        {
            self.observer.violation(violation);
        }
        self.backend.command(&self.tracker.state, index, call)
    }

    fn call(&mut self, index: u64, call: &mut Call) -> Result<()> {
        self.pass_on(call)?;
        if call.id.role() == Role::Present {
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
        if self.accounts && matches!(call.id.role(), Role::Destroy | Role::BindSparse) {
            self.lose_results(call);
        }
        let outcome = self.tracker.apply_call(call)?;
        if self.follows {
            self.tracker.apply_effects(call, &outcome.batches)?;
        }
        if self.primes {
            priming::prime_buffers(&mut self.tracker, self.backend, &outcome.batches)?;
        }
        self.note_departures();
        if let Some(model) = &mut self.model {
            model.call(&self.tracker.state, index, call, &outcome)?;
            if self.options.audit && call.id == CallId::vkEndCommandBuffer {
                self.tracker.state.check_workload([call.subject()])?;
                model.audit(&self.tracker.state, call.subject())?;
            }
        }
        if !outcome.batches.is_empty() {
            // The driver may be about to crash.
            self.report();
        }
        self.backend.call(&self.tracker, index, call, &outcome)
    }

    fn entry(&mut self, entry: Entry) -> Result<()> {
        match entry {
            Entry::Check(snapshot)
                if self.reads_ahead && self.tracker.state.buffers.contains_key(&snapshot.resource) =>
            {
                let bytes = snapshot.parts.iter().fold(0, |sum, part| part.size().saturating_add(sum));
                if self.waiting_bytes.saturating_add(bytes) > READ_AHEAD_BYTES {
                    self.entries_ended()?;
                }
                self.waiting_bytes = self.waiting_bytes.saturating_add(bytes.max(LEAST_BYTES));
                self.waiting.push(snapshot);
                Ok(())
            }
            other => self.entries_ended().and_then(|()| self.run_entry(other)),
        }
    }

    fn entries_ended(&mut self) -> Result<()> {
        let (waiting, _) = (std::mem::take(&mut self.waiting), std::mem::take(&mut self.waiting_bytes));
        if waiting.len() > 1 {
            self.backend.read_ahead(&self.tracker, &waiting)?;
        }
        waiting.into_iter().try_for_each(|snapshot| self.run_entry(Entry::Check(snapshot)))
    }
}

impl Replayer<'_> {
    fn run_entry(&mut self, mut entry: Entry) -> Result<()> {
        let state = &self.tracker.state;
        match &mut entry {
            Entry::HostWrite(write) => {
                stored::check_host_write(&self.tracker, write)?;
                self.model.iter_mut().for_each(|model| model.host_write(state, write));
                if self.backend.device().is_some() {
                    self.trace.load_into(&write.data, &mut self.scratch)?;
                    self.backend.host_write(state, write, &mut self.scratch)?;
                }
            }
            Entry::Restore(snapshot) => {
                let parts = stored::load_parts(self.trace, &self.tracker, snapshot)?;
                self.model.iter_mut().for_each(|model| model.restore(state, snapshot));
                self.backend.restore(&self.tracker, snapshot, parts)?;
                if self.primes {
                    self.tracker.contents.restored(state, snapshot);
                    priming::prime_image(&self.tracker, self.backend, snapshot)?;
                }
            }
            Entry::Check(_) if self.options.no_check => return Ok(()),
            Entry::Check(snapshot) if snapshot.is_put_off() => {
                self.judge.pass_over(&mut self.tracker, snapshot.resource)
            }
            Entry::Check(snapshot) if self.options.fill && snapshot.origin != Origin::Model => {}
            Entry::Check(snapshot) => self.check(snapshot)?,
            _ => {}
        }
        self.tracker.apply(&entry)?;
        if self.wants_entries { self.observer.entry(entry) } else { Ok(()) }
    }

    #[inline]
    fn pass_on(&mut self, call: &Call) -> Result<()> {
        if self.wants_entries { self.observer.entry(Entry::Call(call.clone())) } else { Ok(()) }
    }

    /// Counts what was written to the resources that a call ends, or takes the memory from.
    fn lose_results(&mut self, call: &Call) {
        let mut lost: Vec<Id> =
            call.destroyed_ids().flat_map(|id| self.tracker.state.resources_of(id)).collect();
        call.each(|binds: &VkBindSparseInfo| lost.extend(self.tracker.state.rebound_by(binds)));
        lost.into_iter().for_each(|id| self.judge.account.lose(&mut self.tracker, id));
    }

    fn finish(&mut self) -> Result<()> {
        let unchecked: Vec<_> = self.tracker.contents.dirty().filter(|_| self.accounts).collect();
        unchecked.into_iter().for_each(|(id, _)| self.judge.account.lose(&mut self.tracker, id));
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
            model.audit(state, id)?;
        }
        Ok(())
    }

    fn report(&mut self) {
        self.judge.totals.calls = self.tracker.calls;
        self.backend
            .take_notes()
            .into_iter()
            .chain(self.experiments.notes.drain(..))
            .for_each(|note| self.observer.note(note));
        if let Some(model) = &mut self.model {
            model.take_violations().into_iter().for_each(|violation| self.observer.violation(violation));
            model.take_suspicions().into_iter().for_each(|suspicion| self.observer.suspicion(suspicion));
        }
        self.observer.totals(&self.judge.totals);
    }

    fn note_departures(&mut self) {
        for (resource, why) in self.backend.take_departures() {
            self.model.iter_mut().for_each(|model| model.depart(resource, &why));
        }
    }

    /// Also returns whether the device was given stored bytes in place of undefined ones.
    fn judge(&mut self, checkpoint: Checkpoint<'_>) -> Result<(Vec<Unequal>, bool)> {
        self.note_departures();
        let (snapshot, Some(model)) = (checkpoint.snapshot, &self.model) else {
            return Ok((Vec::new(), false));
        };
        let mut witness = self.experiments.about(self.backend, snapshot.resource, self.tracker.calls);
        let unequal = self.judge.check(
            &self.tracker,
            model,
            checkpoint,
            &mut witness,
            &mut |difference, evidence, wrong, weight| {
                let (state, id) = (&self.tracker.state, snapshot.resource);
                if let Some((buffer, start)) =
                    Some(state.sparse.whole_of(id)).filter(|(buffer, _)| *buffer != id)
                {
                    self.observer
                        .piece(id, Whole { resource: state.label(buffer), resource_id: buffer.0, start });
                }
                self.observer.weighed_difference(difference, evidence, wrong, weight)
            },
        )?;
        let (parts, bytes): (Vec<_>, Vec<_>) = witness.mends.into_iter().unzip();
        let mends = !parts.is_empty();
        if mends {
            self.backend.mend(&self.tracker, &Snapshot { parts, ..snapshot.clone() }, bytes)?;
        }
        self.tracker.contents.end_doubts(&self.tracker.state, snapshot);
        Ok((unequal, mends))
    }

    /// A recording keeps the device's own results, and a window shows them.
    fn reload(&mut self, snapshot: &Snapshot, expected: &[Vec<u8>], all: Vec<Unequal>) -> Result<()> {
        let (state, id) = (&self.tracker.state, snapshot.resource);
        let is_shown =
            self.options.inspect && state.images.get(&id).is_some_and(|image| !image.swapchain.is_null());
        let matters = state.submits < self.last_submit || state.schedule.blocked().next().is_some();
        let loads = matters
            && !self.wants_entries
            && !is_shown
            && self.backend.can_mend(id)
            && !state.query_pools.contains_key(&id);
        for Unequal { part: at, ranges, wrong } in all {
            let part = &snapshot.parts[at];
            if ranges.is_empty()
                || loads && reload(&self.tracker, self.backend, snapshot, (part, &expected[at]), &ranges)?
            {
                self.model.iter_mut().for_each(|model| model.as_captured(state, id, part, &wrong));
            }
        }
        Ok(())
    }

    fn check(&mut self, snapshot: &mut Snapshot) -> Result<()> {
        let [expected, sketches] = stored::load_checkpoint(self.trace, &self.tracker, snapshot)?;
        let mut readings = self.backend.read(&self.tracker, snapshot, &expected)?;
        let has_device = self.backend.device().is_some();
        let checkpoint = Checkpoint {
            snapshot,
            expected: &expected,
            sketches: &sketches,
            readings: has_device.then_some(&readings[..]),
        };
        let (unequal, mended) = if self.options.fill { (Vec::new(), false) } else { self.judge(checkpoint)? };
        if mended && self.wants_entries {
            readings = self.backend.read(&self.tracker, snapshot, &expected)?;
        }
        if !expected.is_empty() && self.model.is_some() {
            self.observer.inspect(&self.tracker, self.backend, snapshot.resource, snapshot.queue, false)?;
        }
        self.reload(snapshot, &expected, unequal)?;
        let Some(model) = &self.model else { return Ok(()) };
        if self.wants_entries && has_device {
            let (mut readings, mut stored) = (readings.into_iter(), expected.iter());
            let is_buffer = self.tracker.state.buffers.contains_key(&snapshot.resource);
            snapshot.origin = Origin::Device;
            snapshot.parts.retain_mut(|part| {
                let expected = stored.next().map_or(&[][..], Vec::as_slice);
                let Some(mut bytes) = readings.next().flatten() else { return false };
                // Ours are others in each run, and the trace has only the captured ones.
                if is_buffer && bytes != expected {
                    self.backend.put_captured_addresses(part.offset(), expected, &mut bytes);
                }
                part.scrub(&mut bytes);
                part.data = bytes.into();
                true
            });
        } else if self.wants_entries {
            model.supply(&self.tracker.state, snapshot)?;
        }
        Ok(())
    }
}
