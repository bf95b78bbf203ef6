//! Takes a call into the tracker and the trace, with all that the work which it lets run needs first.

use super::devices::{Gpu, Locked};
use super::pending::Reach;
use crate::memory::{ByMemory, union};
use crate::record::{Admitted, Recorder};
use crate::settings::{Check, Extent};
use vkrepro_api::{Call, Id};
use vkrepro_format::container::Lane;
use vkrepro_format::range::Unit;
use vkrepro_tracking::Snapshot;
use vkrepro_tracking::contents::Footprint;
use vkrepro_tracking::ledger::Made;
use vkrepro_tracking::state::Batch;

/// What is left to do for a call once the driver has it.
#[derive(Default)]
pub struct Remainder {
    /// The restores that can only be read after its work, and the call that must follow them.
    pub late: Option<(Vec<Snapshot>, Admitted, Option<Lane>)>,
    /// What a host command reaches.
    pub by_host: Reach,
    /// The acceleration structures whose inputs are to be kept.
    pub made: Made,
    /// Whether sparse memory is being bound, which our own work must not overtake.
    pub binds: bool,
}

impl Gpu {
    fn reach(&self, footprint: &Footprint) -> Reach {
        let mapped = |ranges: &ByMemory| -> ByMemory {
            ranges
                .iter()
                .filter(|(id, _)| self.memories.contains_key(id))
                .map(|(id, ranges)| (*id, ranges.clone()))
                .collect()
        };
        let written = mapped(&footprint.writes);
        Reach { touched: union([&mapped(&footprint.reads), &written]), written }
    }

    pub(super) fn track_and_record(
        &mut self,
        recorder: &mut Locked<'_>,
        call: &Call,
        unfinished: Option<Lane>,
    ) -> Remainder {
        let device = recorder.tracker.state.device_of(call.subject());
        let admitted = recorder.admit(call);
        let batches =
            &Vec::from_iter(admitted.outcome.batches.iter().filter(|batch| batch.binds().is_none()).cloned());
        let (mut remainder, mut late, mut reach) = (Remainder::default(), Vec::new(), Reach::default());
        remainder.binds = batches.len() < admitted.outcome.batches.len();
        if recorder.keeps_ledger() {
            let walked = remainder.made.add(&recorder.tracker.state, batches);
            recorder.followed(walked);
        }
        let runs = !batches.is_empty() || call.id.is_host_command();
        // With no checkpoints and no host-visible memory, nothing depends on what commands do.
        if runs && (self.reads_contents() || !self.memories.is_empty()) {
            (reach, late) = self.apply_work(recorder, device, call, batches);
        }
        if call.id.is_host_command() {
            remainder.by_host = std::mem::take(&mut reach);
        }
        let due = runs && recorder.is_writing() && self.checks_submissions(recorder, device);
        if let Some(work) = self.devices.get_mut(&device) {
            work.checkpoint_due |= due;
            work.pending.started(batches, reach);
        }
        if call.id.is_submit() {
            let number = recorder.tracker.state.submits;
            let blocked = recorder
                .tracker
                .state
                .schedule
                .blocked()
                .filter(|batch| batch.submit == number)
                .cloned()
                .collect();
            self.prepare_blocked(recorder, device, blocked);
        }
        self.forget(call, &admitted.outcome.ended);
        if late.is_empty() {
            recorder.commit(call, admitted, unfinished);
        } else {
            let held = unfinished.or_else(|| recorder.hold_unfinished(&mut call.clone()));
            remainder.late = Some((late, admitted, held));
        }
        remainder
    }

    /// Returns what the work reaches, and the restores that must wait until it is over.
    fn apply_work(
        &mut self,
        recorder: &mut Locked<'_>,
        device: Id,
        call: &Call,
        batches: &[Batch],
    ) -> (Reach, Vec<Snapshot>) {
        let contents = &recorder.tracker.contents;
        let (writing, released) = (recorder.is_writing(), Vec::from_iter(contents.released()));
        // The host wrote before the work, so where that changes what is known it is taken in first.
        if writing
            && self.memories.iter().any(|(id, memory)| {
                contents.has_inexact(*id) && (memory.was_mapped() || self.reads_contents())
            })
        {
            let found = recorder.tracker.survey(batches);
            let survey = recorder.followed(found);
            let touched = self.reach(&survey).touched;
            self.catch_up(recorder, recorder.tracker.any_queue(device), &touched);
            self.record_host_writes(recorder, &touched, &survey.reads);
        }
        let found = recorder.tracker.apply_effects(call, batches);
        let footprint = recorder.followed(found);
        let prepared = self.prepare(recorder, device, footprint, &released);
        if !writing {
            recorder.tracker.contents.dirty().for_each(|(id, _)| drop(self.stash.remove(&id)));
            recorder.tracker.contents.clean_all();
        }
        prepared
    }

    /// Gives the GPU and the trace what work needs from before it.
    pub(super) fn prepare(
        &mut self,
        recorder: &mut Locked<'_>,
        device: Id,
        mut footprint: Footprint,
        released: &[Id],
    ) -> (Reach, Vec<Snapshot>) {
        let (reach, mut late) = (self.reach(&footprint), Vec::new());
        if recorder.is_writing() {
            recorder.require(footprint.resources.iter().copied());
            self.catch_up(recorder, recorder.tracker.any_queue(device), &reach.touched);
        }
        // The work's effects have been applied, and they come after the host's writes.
        let qualities = recorder.tracker.contents.save(&reach.written);
        self.record_host_writes(recorder, &reach.touched, &ByMemory::new());
        recorder.tracker.contents.put_back(qualities);
        if recorder.is_writing() && self.reads_contents() {
            late = self.restore(recorder, device, &mut footprint, released);
        }
        let state = &recorder.tracker.state;
        let images =
            footprint.resources.iter().filter_map(|id| state.images.get(id)).filter(|image| !image.linear);
        for (binding, span) in
            images.filter_map(|image| image.binding.zip(image.span().filter(|span| !span.is_empty())))
        {
            self.memories
                .get_mut(&binding.memory)
                .into_iter()
                .for_each(|memory| memory.image_uses(span.clone()));
        }
        (reach, late)
    }

    /// Batches that have been submitted are blocked. Once the driver has them their queue is of no
    /// use to us, and they may begin to run, so what they need is got now.
    pub(super) fn prepare_blocked(&mut self, recorder: &mut Locked<'_>, device: Id, blocked: Vec<Batch>) {
        let Some(last) = blocked.last() else { return };
        let found = recorder.tracker.survey(&blocked);
        let survey = recorder.followed(found);
        let reach = self.reach(&survey);
        if recorder.is_writing() && self.reads_contents() {
            let found = recorder.tracker.prefetch(&blocked);
            let footprint = recorder.followed(found);
            let (_, unread) = self.prepare(recorder, device, footprint, &[]);
            let tracker = &mut recorder.tracker;
            unread.iter().for_each(|snapshot| tracker.contents.not_restored(&tracker.state, snapshot));
        } else if recorder.starts_soon() {
            self.stash(recorder, device, &blocked, survey.resources.into_iter());
        }
        self.record_host_writes(recorder, &reach.touched, &ByMemory::new());
        self.devices
            .get_mut(&device)
            .into_iter()
            .zip([reach])
            .for_each(|(work, reach)| work.pending.blocked(last, reach));
    }

    fn checks_submissions(&self, recorder: &Recorder, device: Id) -> bool {
        let presents =
            recorder.tracker.state.devices.get(&device).is_some_and(|device| device.swapchains > 0);
        let ends_range =
            matches!(recorder.extent, Extent::Range(Unit::Submits, _)) && recorder.has_reached_end();
        match self.settings.check {
            Check::None => false,
            Check::Submit => true,
            Check::Auto => !presents || ends_range,
            Check::Frame => ends_range,
        }
    }
}
