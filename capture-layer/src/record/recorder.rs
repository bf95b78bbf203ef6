//! Puts calls in order, follows their effects, and writes them while the chosen range lasts.

use super::handles::HandleTable;
use super::output;
use crate::message::say;
use crate::rendezvous::Words;
use crate::settings::{Extent, Settings};
use crate::trigger::Trigger;
use parking_lot::Mutex;
use std::cell::Cell;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use vkrepro_api::{Call, Id};
use vkrepro_format::container::{CallBuffer, Journal, Lane, Writer};
use vkrepro_format::range::{Span, Unit};
use vkrepro_tracking::ledger::Ledger;
use vkrepro_tracking::{Data, Ending, Entry, Fact, Outcome, Tracker, UNFINISHED};

/// No more different notes than this are kept.
const MOST_NOTES: usize = 100;
const SOON_SUBMITS: u64 = 16;

/// A lane, and the command buffer that all of its records belong to.
#[derive(Default)]
pub struct ThreadLane {
    pub lane: Option<Lane>,
    pub owner: Id,
}

/// What every thread may ask about the capture without a lock.
pub struct Flags {
    /// Whether calls go through the tracker. Once cleared, it stays so.
    pub recording: AtomicBool,
    /// The tracker has missed something, so it no longer knows all that work touches.
    pub lost_track: AtomicBool,
}

enum Output {
    /// The file is not open yet; these entries will start it.
    Waiting(Vec<Entry>),
    Open(Box<Writer<Journal>>, PathBuf),
    Closed,
}

pub struct Recorder {
    pub tracker: Tracker,
    pub handles: &'static HandleTable,
    /// How many threads have made Vulkan calls.
    pub threads: usize,
    /// The program has memory that only the tracker can keep in step with the GPU's, so its calls
    /// are followed even after the trace has ended.
    pub serves_mirrors: bool,
    lanes: Vec<Arc<Mutex<ThreadLane>>>,
    settings: &'static Settings,
    flags: &'static Flags,
    output: Output,
    /// There when only part of the run is captured.
    ledger: Option<Ledger>,
    pub extent: Extent,
    trigger: Option<Trigger>,
    progress: Option<Words>,
    has_device: bool,
    notes: Vec<Fact>,
}

/// A call that the tracker has taken in, but that is not written yet.
pub struct Admitted {
    pub outcome: Outcome,
    /// In a range, what is left of the call to write.
    trimmed: Option<Option<Call>>,
}

impl Recorder {
    pub fn new(
        settings: &'static Settings,
        flags: &'static Flags,
        handles: &'static HandleTable,
        name: String,
    ) -> Recorder {
        let mut tracker = Tracker::default();
        tracker.contents.restore_leftovers();
        Recorder {
            tracker,
            handles,
            threads: 0,
            serves_mirrors: false,
            lanes: Vec::new(),
            settings,
            flags,
            output: Output::Waiting(vec![Entry::Fact(Fact::Program {
                name,
                vkrepro: env!("CARGO_PKG_VERSION").into(),
            })]),
            ledger: (settings.extent != Extent::Whole).then(Ledger::default),
            extent: settings.extent,
            trigger: None,
            progress: None,
            has_device: false,
            notes: Vec::new(),
        }
    }

    pub fn count_thread(&mut self) {
        thread_local!(static COUNTED: Cell<bool> = const { Cell::new(false) });
        self.threads += usize::from(!COUNTED.replace(true));
    }

    /// A lane for the calling thread's commands.
    pub fn add_thread(&mut self) -> Arc<Mutex<ThreadLane>> {
        self.count_thread();
        let lane = Arc::default();
        self.lanes.push(Arc::clone(&lane));
        lane
    }

    pub fn is_writing(&self) -> bool {
        matches!(self.output, Output::Open(..))
    }

    pub fn lose_track(&self) {
        self.flags.lost_track.store(true, Ordering::Relaxed);
    }

    /// Whether new mappings are mirrors: only while the tracker can keep them right, and a trace may need them.
    pub fn wants_mirrors(&self) -> bool {
        !self.is_closed() && !self.flags.lost_track.load(Ordering::Relaxed)
    }

    pub fn is_closed(&self) -> bool {
        matches!(self.output, Output::Closed)
    }

    /// Whether the range may start before work that is blocked now is released.
    pub fn starts_soon(&self) -> bool {
        let state = &self.tracker.state;
        match self.extent {
            Extent::Range(Unit::Frames, span) => self.is_waiting() && span.first <= state.frames + 2,
            Extent::Range(Unit::Submits, span) => {
                self.is_waiting() && span.first <= state.submits + SOON_SUBMITS
            }
            Extent::Whole | Extent::Trigger => false,
        }
    }

    pub fn is_waiting(&self) -> bool {
        matches!(self.output, Output::Waiting(_))
    }

    /// A process that only looks at what Vulkan offers gets no trace.
    pub fn first_device(&mut self) {
        if std::mem::replace(&mut self.has_device, true) {
            return;
        }
        self.progress = self.settings.run_folder.as_deref().and_then(|folder| Words::progress(folder).ok());
        match self.extent {
            Extent::Whole | Extent::Range(Unit::Frames, Span { first: 1, .. }) => self.open(),
            Extent::Trigger => self.trigger = Some(Trigger::arm()),
            Extent::Range(..) => {}
        }
    }

    /// Whether the range starts with the next frame or submission. A trigger fixes it to that one.
    pub fn starts_with_next(&mut self, unit: Unit) -> bool {
        let state = &self.tracker.state;
        let next = 1 + if unit == Unit::Frames { state.frames } else { state.submits };
        let presents = state.devices.values().any(|device| device.swapchains > 0);
        if (unit == Unit::Frames || !presents)
            && self.trigger.take_if(|trigger| trigger.has_fired()).is_some()
        {
            self.extent = Extent::Range(unit, Span { first: next, last: next });
        }
        self.is_waiting()
            && matches!(self.extent, Extent::Range(own, span) if own == unit && span.first == next)
    }

    /// Whether the range's last frame or submission has been made.
    pub fn has_reached_end(&self) -> bool {
        let state = &self.tracker.state;
        matches!(self.extent, Extent::Range(unit, span) if span.last <= if unit == Unit::Frames { state.frames } else { state.submits })
    }

    pub fn open(&mut self) {
        self.flush_lanes(true);
        let Output::Waiting(mut entries) = std::mem::replace(&mut self.output, Output::Closed) else {
            return;
        };
        match output::open(self.settings) {
            Ok((journal, path)) => self.output = Output::Open(Box::new(Writer::new(journal)), path),
            Err(reason) => {
                say(format!("{reason}; the program runs on without capture"));
                return self.flags.recording.store(self.serves_mirrors, Ordering::Relaxed);
            }
        }
        if let Some(ledger) = &mut self.ledger {
            self.tracker.contents.restart(&self.tracker.state);
            entries.extend(ledger.opening(&self.tracker.state));
        }
        entries.into_iter().for_each(|entry| self.write(entry));
    }

    /// Ends the capture for good.
    pub fn finish(&mut self, ending: Ending) {
        self.flush_lanes(true);
        self.trigger = None;
        let was_recording = self.flags.recording.fetch_and(self.serves_mirrors, Ordering::Relaxed);
        self.ledger = None;
        let alone = self.settings.run_folder.as_ref().is_none_or(|folder| !folder.is_dir());
        match std::mem::replace(&mut self.output, Output::Closed) {
            Output::Open(mut writer, path) => {
                let noted = writer.write(Entry::Fact(Fact::End(ending.clone())));
                let path = path.display();
                match (ending, writer.sink.finish().and(noted)) {
                    (Ending::Stopped(reason), _) => {
                        say(format!("the capture stopped: {reason}; {path} holds what came before"))
                    }
                    (_, Err(error)) => {
                        say(format!("the capture stopped: {error}; {path} holds what came before"))
                    }
                    (Ending::RangeDone, _) if !alone => say(format!("{path} is ready; the program runs on")),
                    _ if alone => say(format!("wrote {path}; next: vkrepro replay {path}")),
                    _ => {}
                }
            }
            Output::Waiting(_) if alone && was_recording && self.has_device => {
                say(self.extent.never_reached([self.tracker.state.frames, self.tracker.state.submits]));
            }
            _ => {}
        }
    }

    fn with_writer<T>(
        &mut self,
        work: impl FnOnce(&mut Writer<Journal>) -> vkrepro_api::Result<T>,
    ) -> Option<T> {
        let Output::Open(writer, _) = &mut self.output else { return None };
        work(writer).map_err(|error| self.finish(Ending::Stopped(error.to_string()))).ok()
    }

    fn write(&mut self, entry: Entry) {
        match &mut self.output {
            Output::Waiting(entries) => entries.push(entry),
            _ => drop(self.with_writer(|writer| writer.write(entry))),
        }
    }

    /// Stores bulk data for an entry that is about to be added.
    pub fn store(&mut self, bytes: &[u8]) -> Data {
        self.with_writer(|writer| writer.store(bytes)).unwrap_or_default()
    }

    /// Makes sure that the trace has these objects.
    pub fn require(&mut self, ids: impl IntoIterator<Item = Id>) {
        if let (Some(ledger), Output::Open(..)) = (&mut self.ledger, &self.output) {
            ledger.require(&self.tracker.state, ids).into_iter().for_each(|entry| self.write(entry));
        }
    }

    /// Adds an entry that is not a call. The tracker has had its say about snapshots already.
    pub fn add(&mut self, entry: Entry) {
        if !matches!(entry, Entry::Restore(_) | Entry::Check(_)) {
            let outcome = self.tracker.apply(&entry);
            self.followed(outcome);
        }
        match (&mut self.ledger, &self.output) {
            (Some(ledger), Output::Waiting(_)) => ledger.observe(&self.tracker.state, &entry),
            _ => {
                self.require(entry.inputs());
                self.write(entry);
            }
        }
    }

    pub fn note_once(&mut self, fact: Fact) {
        if self.notes.len() < MOST_NOTES && !self.notes.contains(&fact) && fact != Fact::Hidden(Vec::new()) {
            self.notes.push(fact.clone());
            self.write(Entry::Fact(fact));
        }
    }

    /// Keeps a call that is recorded on return where a crash inside it leaves it.
    pub fn hold_unfinished(&mut self, call: &mut Call) -> Option<Lane> {
        self.flush_lanes(false);
        if !self.is_writing() {
            return None;
        }
        self.require(call.inputs());
        call.result = UNFINISHED;
        let mut encoded = CallBuffer::default();
        encoded.encode(call);
        self.with_writer(|writer| {
            let record = writer.call_record(encoded.body())?;
            Ok(writer.sink.take_lane().map(|mut lane| {
                lane.push(&record);
                lane
            }))
        })?
    }

    pub fn record(&mut self, call: &Call, unfinished: Option<Lane>) {
        let admitted = self.admit(call);
        self.commit(call, admitted, unfinished);
    }

    /// The first half of `record`. Entries added before `commit` come before the call.
    pub fn admit(&mut self, call: &Call) -> Admitted {
        self.flush_lanes(false);
        let trimmed = self.prepare(call);
        let outcome = self.tracker.apply_call(call);
        let outcome = self.followed(outcome);
        self.handles.remove(&outcome.ended);
        if let Some(ledger) = &mut self.ledger {
            if matches!(self.output, Output::Waiting(_)) {
                ledger.observe_call(&self.tracker.state, call);
            }
            outcome.ended.iter().for_each(|(_, id)| ledger.release(*id));
        }
        self.progress
            .iter()
            .for_each(|words| words.set([self.tracker.state.frames, self.tracker.state.submits]));
        Admitted { outcome, trimmed }
    }

    /// What the tracker found, or else nothing, with a note in the trace that it lost track.
    pub fn followed<T: Default>(&mut self, found: vkrepro_api::Result<T>) -> T {
        found.unwrap_or_else(|error| {
            self.note_once(Fact::Unrecorded(format!(
                "the contents of an object that vkrepro cannot follow ({error})"
            )));
            self.lose_track();
            T::default()
        })
    }

    /// In a range, writes what a call needs first.
    fn prepare(&mut self, call: &Call) -> Option<Option<Call>> {
        let ledger = self.ledger.as_mut()?;
        if !matches!(self.output, Output::Open(..)) {
            return Some(None);
        }
        let (entries, trimmed) = ledger.admit(&self.tracker.state, call);
        entries.into_iter().for_each(|entry| self.write(entry));
        Some(trimmed)
    }

    pub fn commit(&mut self, call: &Call, admitted: Admitted, unfinished: Option<Lane>) {
        let Some(call) = admitted.trimmed.as_ref().map_or(Some(call), Option::as_ref) else { return };
        if let Output::Waiting(entries) = &mut self.output {
            return entries.push(Entry::Call(call.clone()));
        }
        self.with_writer(|writer| {
            let Some(lane) = unfinished else { return writer.write_call(call) };
            let mut encoded = CallBuffer::default();
            encoded.encode(call);
            let record = writer.call_record(encoded.body())?;
            writer.sink.merge(&lane, Some(&record))?;
            writer.sink.give_back(lane);
            Ok(())
        });
    }

    /// The slow path of a `vkCmd` call, which also readies the thread's lane for the next ones.
    pub fn record_command(&mut self, own: &Arc<Mutex<ThreadLane>>, call: &Call, encoded: &CallBuffer) {
        let owner = call.subject();
        for at in 0..self.lanes.len() {
            let Some(shared) = self.lanes.get(at).cloned() else { break };
            if Arc::ptr_eq(&shared, own) || shared.lock().owner == owner {
                self.flush_lane(&shared, false);
                shared.lock().owner = Id::NULL;
            }
        }
        let in_range = self.prepare(call).is_some() && self.is_writing();
        self.tracker.state.record(owner, encoded.body(), None);
        self.with_writer(|writer| writer.write_encoded_call(encoded.body()));
        // In a range, any command may name an object that has yet to be written, so none takes the fast path.
        let mut own = own.lock();
        own.owner = owner;
        if own.lane.is_none() && !in_range {
            own.lane = match &mut self.output {
                Output::Open(writer, _) => writer.sink.take_lane(),
                _ => Lane::detached().ok(),
            };
        }
    }

    /// With `reclaim`, the lanes are taken from their threads too.
    fn flush_lanes(&mut self, reclaim: bool) {
        let mut lanes = std::mem::take(&mut self.lanes);
        lanes.retain(|shared| {
            let thread_ended = Arc::strong_count(shared) == 1;
            self.flush_lane(shared, reclaim || thread_ended);
            !thread_ended
        });
        self.lanes = lanes;
    }

    fn flush_lane(&mut self, shared: &Mutex<ThreadLane>, reclaim: bool) {
        let mut guard = shared.lock();
        let ThreadLane { lane: slot, owner } = &mut *guard;
        let mut merged = Ok(());
        if let Some(lane) = slot.as_mut().filter(|lane| !lane.records().is_empty()) {
            self.tracker.state.record_run(*owner, lane.records());
            if let Output::Open(writer, _) = &mut self.output {
                merged = writer.sink.merge(lane, None);
            }
            match merged {
                Ok(()) => lane.clear(),
                // Its records stay in the file.
                Err(_) => *slot = None,
            }
        }
        if let (Some(lane), Output::Open(writer, _)) = (slot.take_if(|_| reclaim), &mut self.output) {
            writer.sink.give_back(lane);
        }
        drop(guard);
        merged.unwrap_or_else(|error| self.finish(Ending::Stopped(error.to_string())));
    }
}
