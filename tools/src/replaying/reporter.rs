//! Turns what a run finds into events, and writes the files that a job asks for.

use super::dumping::Dumper;
use super::excerpt::ExcerptCutter;
use super::job::Job;
use super::varying;
use super::window::Window;
use crate::verdict::{DeviceName, Event, MOST_LISTED};
use std::path::Path;
use std::time::{Duration, Instant};
use vkrepro_api::Id;
use vkrepro_format::container::{FileSink, Trace, Writer};
use vkrepro_replay::{Backend, Error, Observer, Options, Result};
use vkrepro_tracking::{DeviceInfo, Entry, Fact, Snapshot, Tracker};
use vkrepro_verify::coverage::Coverage;
use vkrepro_verify::findings::{Agreement, Difference, Evidence, Totals, Violation, Weight, Whole};

const TOTALS_EVERY: Duration = Duration::from_millis(50);

pub struct Reporter<'a> {
    trace: &'a Trace,
    emit: &'a mut dyn FnMut(Event),
    differences: usize,
    worst: f64,
    tells_digests: bool,
    /// What earlier runs told of the checkpoints to come, the next one last.
    earlier_digests: Vec<Vec<Vec<u64>>>,
    cutter: Option<ExcerptCutter>,
    dumper: Option<Dumper>,
    window: Option<Window>,
    /// The new trace, and the device whose results it gets.
    recording: Option<(Writer<FileSink>, Option<DeviceInfo>)>,
    lists_left_out: bool,
    totals: Totals,
    totals_sent: Instant,
}

fn cannot_write(path: impl AsRef<Path>) -> impl Fn(vkrepro_api::Error) -> Error {
    move |error| Error::Setup(format!("cannot write {}: {error}", path.as_ref().display()))
}

impl<'a> Reporter<'a> {
    /// Runs a job with a backend that cannot crash or lack anything.
    pub fn run(job: &Job, trace: &'a Trace, backend: &mut dyn Backend, emit: &'a mut dyn FnMut(Event)) {
        let started = Instant::now();
        let mut reporter = Reporter::new(trace, emit);
        let outcome = trace.verify().map_err(Error::from).and_then(|()| reporter.play(job, backend));
        reporter.emit(outcome.map_or_else(
            |error| Event::Error(error.to_string()),
            |()| Event::Seconds(started.elapsed().as_secs_f64()),
        ));
    }

    pub fn new(trace: &'a Trace, emit: &'a mut dyn FnMut(Event)) -> Self {
        Reporter {
            trace,
            emit,
            differences: 0,
            worst: 0.0,
            tells_digests: false,
            earlier_digests: Vec::new(),
            cutter: None,
            dumper: None,
            window: None,
            recording: None,
            lists_left_out: false,
            totals: Totals::default(),
            totals_sent: Instant::now(),
        }
    }

    pub fn emit(&mut self, event: Event) {
        (self.emit)(event);
    }

    pub fn play(&mut self, job: &Job, backend: &mut dyn Backend) -> Result<()> {
        self.emit(Event::Device(backend.device().map_or(
            DeviceName { name: "the reference model".into(), driver: String::new() },
            DeviceName::from,
        )));
        if job.excerpts && self.cutter.is_none() {
            self.cutter = Some(ExcerptCutter::default());
        }
        if job.window && self.window.is_none() {
            self.window = Some(
                Window::connect()
                    .map_err(|error| Error::Setup(format!("--window needs an X11 display: {error}")))?,
            );
        }
        self.dumper = job.dump.as_ref().map(|folder| Dumper::new(folder.as_ref(), self.trace)).transpose()?;
        let sink = job
            .record
            .as_ref()
            .map(|path| FileSink::create(path.as_ref()).map_err(cannot_write(path)))
            .transpose()?;
        self.recording = sink.map(|sink| (Writer::new(sink), backend.device().cloned()));
        (self.lists_left_out, self.tells_digests) = (job.lists_left_out, job.digests);
        self.earlier_digests = job.earlier_digests.iter().rev().cloned().collect();
        let options = Options {
            strictness: job.strictness,
            no_check: job.no_check,
            audit: job.audit,
            inspect: job.window,
            fill: job.fill,
        };
        let outcome = vkrepro_replay::run(self.trace, backend, self, options);
        self.emit(Event::Totals(self.totals.clone()));
        outcome?;
        job.record.as_ref().map_or(Ok(()), |path| self.finish_recording(job, path.as_ref(), backend))
    }

    fn find_what_varies(&mut self, snapshot: &mut Snapshot) {
        let earlier = self.earlier_digests.pop();
        if earlier.is_none() && !self.tells_digests {
            return;
        }
        let of_part = |(nth, part)| varying::digests(part, earlier.as_ref().and_then(|all| all.get(nth)));
        let digests: Vec<_> = snapshot.parts.iter().enumerate().map(of_part).collect();
        if self.tells_digests {
            return self.emit(Event::Digests(digests));
        }
        if snapshot
            .parts
            .iter_mut()
            .zip(&digests)
            .filter_map(|(part, own)| varying::leave_out(part, own).then_some(()))
            .count()
            > 0
        {
            self.emit(Event::Varies);
        }
    }

    fn finish_recording(&mut self, job: &Job, path: &Path, backend: &mut dyn Backend) -> Result<()> {
        let Some((mut writer, device)) = self.recording.take() else { return Ok(()) };
        let summary = self.trace.summary();
        let ending = self.trace.ending().filter(|_| summary.ending().is_none()).map(Fact::End);
        let source = (!job.fill || device.is_some()).then(|| {
            let by = device.map_or("the reference model".into(), |device| device.name);
            Fact::Derived(format!("the expected contents come from a replay on {by}"))
        });
        let discards = Some(Fact::discards_change_contents()).filter(|fact| {
            !summary.facts.contains(fact) && backend.keeps_discarded().is_ok_and(|keeps| !keeps)
        });
        (discards.into_iter().chain(ending).chain(source))
            .try_for_each(|fact| writer.write(Entry::Fact(fact)))
            .and_then(|()| writer.sink.finish().map(drop))
            .map_err(cannot_write(path))
    }
}

impl Observer for Reporter<'_> {
    /// Beyond the most that are listed, only one that is worse than all before it is.
    fn weighed_difference(
        &mut self,
        difference: Difference,
        evidence: &Evidence<'_>,
        wrong: &[std::ops::Range<usize>],
        weight: Weight,
    ) {
        self.differences += 1;
        let is_worst = weight.severity > self.worst;
        self.worst = self.worst.max(weight.severity);
        if self.differences > MOST_LISTED && !is_worst {
            return self.emit(Event::UnlistedDifference(weight));
        }
        let excerpt = self.cutter.as_mut().and_then(|cutter| cutter.cut(&difference, evidence, wrong));
        self.emit(Event::Difference(Box::new(difference), excerpt, weight));
    }

    fn piece(&mut self, id: Id, whole: Whole) {
        self.emit(Event::Piece(id.0, whole));
    }

    fn agreement(&mut self, agreement: Agreement) {
        self.emit(Event::Agreement(agreement));
    }

    fn violation(&mut self, violation: Violation) {
        self.emit(Event::Violation(violation));
    }

    fn suspicion(&mut self, suspicion: Violation) {
        self.emit(Event::Suspicion(suspicion));
    }

    fn note(&mut self, note: String) {
        self.emit(Event::Note(note));
    }

    fn totals(&mut self, totals: &Totals) {
        self.totals.clone_from(totals);
        if self.totals_sent.elapsed() >= TOTALS_EVERY {
            self.totals_sent = Instant::now();
            self.emit(Event::Totals(totals.clone()));
        }
    }

    fn wants_coverage(&self) -> bool {
        self.lists_left_out
    }

    fn coverage(&mut self, coverage: Coverage) {
        self.emit(Event::Coverage(coverage));
    }

    fn wants_entries(&self) -> bool {
        self.recording.is_some() || self.tells_digests
    }

    /// The calls still name the capturing device's memory types and queues, so only its identity changes.
    fn entry(&mut self, mut entry: Entry) -> Result<()> {
        if let Entry::Check(snapshot) = &mut entry {
            self.find_what_varies(snapshot);
        }
        let Some((writer, device)) = &mut self.recording else { return Ok(()) };
        if let (
            Entry::Fact(Fact::Device { info, .. }),
            Some(DeviceInfo { name, driver, vendor_id, device_id, driver_version, .. }),
        ) = (&mut entry, device.clone())
        {
            *info = DeviceInfo { name, driver, vendor_id, device_id, driver_version, ..info.clone() };
        }
        Ok(writer.copy(self.trace, entry)?)
    }

    fn inspect(
        &mut self,
        tracker: &Tracker,
        backend: &mut dyn Backend,
        resource: Id,
        queue: Id,
        presented: bool,
    ) -> Result<()> {
        match (&mut self.window, &mut self.dumper) {
            (Some(window), _) if presented => window.show(tracker, backend, resource, queue),
            (_, Some(dumper)) if !presented => dumper.checkpoint(tracker, backend, resource, queue),
            _ => Ok(()),
        }
    }
}
