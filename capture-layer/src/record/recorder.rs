//! Puts calls in order, follows their effects, and writes them while the chosen range lasts.

use super::handles::HandleTable;
use super::output;
use super::rolling::{Rolling, Turn};
use super::stream::{Kept, Stream};
use crate::message::say;
use crate::os;
use crate::rendezvous::{Words, successor_of};
use crate::settings::{Extent, Settings};
use crate::trigger::Trigger;
use parking_lot::Mutex;
use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;
use vkrepro_api::{Call, Id, Result};
use vkrepro_format::container::{CallBuffer, Lane};
use vkrepro_format::range::{Span, Unit};
use vkrepro_tracking::ledger::{Ledger, Sources};
use vkrepro_tracking::state::State;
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
    /// The trace, and under `--last` at times the one that will replace it.
    Open(Vec<Stream>, PathBuf),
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
    program: Fact,
    /// Every live object, while a trace may still start mid-run.
    ledger: Option<Ledger>,
    /// What acceleration structures were built from, until then.
    pub sources: Sources,
    rolling: Option<Rolling>,
    pub extent: Extent,
    trigger: Option<Trigger>,
    progress: Option<Words>,
    has_device: bool,
    notes: Vec<Fact>,
}

/// A call that the tracker has taken in, but that is not written yet.
pub struct Admitted {
    pub outcome: Outcome,
    /// For each stream.
    kept: Vec<Kept>,
}

impl Recorder {
    pub fn new(
        settings: &'static Settings,
        flags: &'static Flags,
        handles: &'static HandleTable,
        name: String,
    ) -> Recorder {
        let mut tracker = Tracker::default();
        match settings.reads_contents() {
            true => tracker.contents.restore_leftovers(),
            false => tracker.contents.forgo_checkpoints(),
        }
        let program = Fact::Program { name, vkrepro: env!("CARGO_PKG_VERSION").into() };
        Recorder {
            tracker,
            handles,
            threads: 0,
            serves_mirrors: false,
            lanes: Vec::new(),
            settings,
            flags,
            output: Output::Waiting(vec![Entry::Fact(program.clone())]),
            program,
            sources: Sources::default(),
            rolling: None,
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

    /// Whether a trace may still start mid-run.
    pub fn keeps_ledger(&self) -> bool {
        self.ledger.is_some()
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
            Extent::Trigger => {
                self.trigger = Some(Trigger::arm());
                self.rolling = self.settings.last.map(|frames| Rolling::new(frames, Instant::now()));
                if self.rolling.is_some() {
                    self.open();
                }
            }
            Extent::Range(..) => {}
        }
    }

    /// Whether the range starts with the next frame or submission. A trigger fixes it to that one.
    pub fn starts_with_next(&mut self, unit: Unit) -> bool {
        let state = &self.tracker.state;
        let next = 1 + if unit == Unit::Frames { state.frames } else { state.submits };
        let presents = state.devices.values().any(|device| device.swapchains > 0);
        if self.rolling.is_some() {
            return (unit == Unit::Frames || !presents && state.frames == 0) && self.roll();
        }
        if (unit == Unit::Frames || !presents)
            && self.trigger.take_if(|trigger| trigger.has_fired()).is_some()
        {
            self.extent = Extent::Range(unit, Span { first: next, last: next });
        }
        self.is_waiting()
            && matches!(self.extent, Extent::Range(own, span) if own == unit && span.first == next)
    }

    /// Comes between frames under `--last`. Returns whether a second trace is to start.
    fn roll(&mut self) -> bool {
        if self.trigger.as_ref().is_some_and(Trigger::has_fired) {
            self.finish(Ending::RangeDone);
        }
        let (Some(rolling), Output::Open(streams, path)) = (&mut self.rolling, &mut self.output) else {
            return false;
        };
        let size = streams.last().map_or(0, |newest| newest.writer.appended());
        let is_blocked = self.tracker.state.schedule.blocked().next().is_some();
        let turn = rolling.turn(Instant::now(), size, streams.len() > 1, is_blocked);
        if turn == Turn::ReplaceFirst {
            match streams[1].writer.sink.rename(path) {
                Ok(()) => drop(streams.remove(0)),
                Err(error) => self.finish(Ending::Stopped(error.to_string())),
            }
        }
        turn == Turn::StartSecond
    }

    /// Under `--last`, the frames before it are the ones to keep.
    pub fn device_lost(&mut self) {
        if self.rolling.is_some() {
            self.finish(Ending::Stopped("the device was lost".into()));
        }
    }

    /// Whether the range's last frame or submission has been made.
    pub fn has_reached_end(&self) -> bool {
        let state = &self.tracker.state;
        matches!(self.extent, Extent::Range(unit, span) if span.last <= if unit == Unit::Frames { state.frames } else { state.submits })
    }

    /// Starts the trace, or under `--last` the one that will replace it.
    pub fn open(&mut self) {
        self.flush_lanes(true);
        let (opened, first) = match &mut self.output {
            Output::Waiting(entries) => (output::open(self.settings), std::mem::take(entries)),
            Output::Open(_, path) => {
                let journal = output::create(self.settings, &successor_of(path), true);
                let facts = [&self.program].into_iter().chain(&self.notes).cloned().map(Entry::Fact);
                (
                    journal.map(|journal| (journal, path.clone())).map_err(|error| error.to_string()),
                    facts.collect(),
                )
            }
            Output::Closed => return,
        };
        let (journal, path) = match opened {
            Ok(opened) => opened,
            Err(reason) if self.is_writing() => return self.finish(Ending::Stopped(reason)),
            Err(reason) => {
                say(format!("{reason}; the program runs on without capture"));
                (self.output, self.ledger, self.rolling) = (Output::Closed, None, None);
                return self.flags.recording.store(self.serves_mirrors, Ordering::Relaxed);
            }
        };
        let ledger = if self.rolling.is_some() { self.ledger.clone() } else { self.ledger.take() };
        if ledger.is_some() {
            self.tracker.contents.restart(&self.tracker.state);
        }
        let mut stream = Stream::new(journal, ledger);
        let begun = stream.begin(&self.tracker.state, first);
        match &mut self.output {
            Output::Open(streams, _) => streams.push(stream),
            output => *output = Output::Open(vec![stream], path),
        }
        begun.unwrap_or_else(|error| self.finish(Ending::Stopped(error.to_string())));
    }

    /// Ends the capture for good.
    pub fn finish(&mut self, ending: Ending) {
        self.flush_lanes(true);
        self.close(ending, Stream::finish);
    }

    /// Where the other threads have been ended by now, they may hold any lane, and nothing compresses any more. So
    /// the file is finished as that of a killed program is.
    pub fn finish_at_exit(&mut self) {
        if os::THREADS_END_FIRST {
            self.close(Ending::Exited, Stream::abandon_and_seal)
        } else {
            self.finish(Ending::Exited)
        }
    }

    fn close(&mut self, ending: Ending, seal: fn(Stream, &Path, Ending) -> Result<()>) {
        self.trigger = None;
        let was_recording = self.flags.recording.fetch_and(self.serves_mirrors, Ordering::Relaxed);
        (self.ledger, self.rolling, self.sources) = Default::default();
        let alone = self.settings.run_folder.as_ref().is_none_or(|folder| !folder.is_dir());
        match std::mem::replace(&mut self.output, Output::Closed) {
            Output::Open(mut streams, path) => {
                let first = streams.swap_remove(0);
                if streams.pop().is_some() {
                    std::fs::remove_file(successor_of(&path)).ok();
                }
                let sealed = seal(first, &path, ending.clone());
                let path = path.display();
                match (ending, sealed) {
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

    fn streams(&self) -> &[Stream] {
        if let Output::Open(streams, _) = &self.output { streams } else { &[] }
    }

    /// An error ends the capture.
    #[inline]
    fn each_stream(&mut self, mut work: impl FnMut(&mut Stream, &State) -> Result<()>) {
        let Output::Open(streams, _) = &mut self.output else { return };
        if let Err(error) = streams.iter_mut().try_for_each(|stream| work(stream, &self.tracker.state)) {
            self.finish(Ending::Stopped(error.to_string()));
        }
    }

    fn first_stream<T>(&mut self, work: impl FnOnce(&mut Stream) -> Result<T>) -> Option<T> {
        let Output::Open(streams, _) = &mut self.output else { return None };
        work(streams.first_mut()?).map_err(|error| self.finish(Ending::Stopped(error.to_string()))).ok()
    }

    fn write(&mut self, entry: Entry) {
        match &mut self.output {
            Output::Waiting(entries) => entries.push(entry),
            Output::Open(streams, _) if streams.len() > 1 => {
                self.each_stream(|stream, _| stream.writer.write(entry.clone()))
            }
            _ => _ = self.first_stream(|stream| stream.writer.write(entry)),
        }
    }

    /// Stores bulk data for an entry that is about to be added.
    pub fn store(&mut self, bytes: &[u8]) -> Data {
        match self.streams() {
            [_, _] => bytes.to_vec().into(),
            _ => self.first_stream(|stream| stream.writer.store(bytes)).unwrap_or_default(),
        }
    }

    /// About how much storing some bytes would add to the file, unless that is more than `most`.
    pub fn estimate(&mut self, bytes: &[u8], most: u64) -> Option<u64> {
        self.first_stream(|stream| stream.writer.estimate(bytes, most))?
    }

    /// The trace's size so far, before compression.
    pub fn appended(&self) -> u64 {
        self.streams().first().map_or(0, |stream| stream.writer.appended())
    }

    /// Makes sure that the trace has these objects.
    pub fn require(&mut self, ids: impl IntoIterator<Item = Id> + Clone) {
        self.each_stream(|stream, state| stream.require(state, || ids.clone()));
    }

    /// Adds an entry that is not a call. The tracker has had its say about snapshots already.
    pub fn add(&mut self, entry: Entry) {
        if !matches!(entry, Entry::Restore(_) | Entry::Check(_)) {
            let outcome = self.tracker.apply(&entry);
            self.followed(outcome);
        }
        self.ledger.iter_mut().for_each(|ledger| ledger.observe(&self.tracker.state, &entry));
        if self.ledger.is_none() || !self.is_waiting() {
            self.each_stream(|stream, state| stream.require(state, || entry.inputs()));
            self.write(entry);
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
        self.each_stream(|stream, state| stream.require(state, || call.inputs()));
        call.result = UNFINISHED;
        self.first_stream(|stream| stream.hold(call))?
    }

    pub fn record(&mut self, call: &Call, unfinished: Option<Lane>) {
        let admitted = self.admit(call);
        self.commit(call, admitted, unfinished);
    }

    /// The first half of `record`. Entries added before `commit` come before the call.
    pub fn admit(&mut self, call: &Call) -> Admitted {
        self.flush_lanes(false);
        let mut kept = Vec::new();
        self.each_stream(|stream, state| stream.admit(state, call).map(|one| kept.push(one)));
        let outcome = self.tracker.apply_call(call);
        let outcome = self.followed(outcome);
        self.handles.remove(&outcome.ended);
        outcome.ended.iter().for_each(|(_, id)| self.sources.forget(*id));
        if let Some(ledger) = &mut self.ledger {
            ledger.observe_call(&self.tracker.state, call);
            outcome.ended.iter().for_each(|(_, id)| ledger.release(*id));
        }
        if let Output::Open(streams, _) = &mut self.output {
            streams
                .iter_mut()
                .for_each(|stream| outcome.ended.iter().for_each(|(_, id)| stream.release(*id)));
        }
        self.progress
            .iter()
            .for_each(|words| words.set([self.tracker.state.frames, self.tracker.state.submits]));
        Admitted { outcome, kept }
    }

    /// What the tracker found, or else nothing, with a note in the trace that it lost track.
    pub fn followed<T: Default>(&mut self, found: Result<T>) -> T {
        found.unwrap_or_else(|error| {
            self.note_once(Fact::Unrecorded(format!(
                "the contents of an object that vkrepro cannot follow ({error})"
            )));
            self.lose_track();
            T::default()
        })
    }

    pub fn commit(&mut self, call: &Call, admitted: Admitted, mut unfinished: Option<Lane>) {
        if let (Output::Waiting(entries), None) = (&mut self.output, &self.ledger) {
            return entries.push(Entry::Call(call.clone()));
        }
        let mut all = admitted.kept.iter();
        self.each_stream(|stream, _| {
            all.next().map_or(Ok(()), |kept| stream.commit(call, kept, unfinished.take()))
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
        self.each_stream(|stream, state| {
            stream.require(state, || call.inputs())?;
            stream.writer.write_encoded_call(encoded.body())
        });
        self.tracker.state.record(owner, encoded.body(), None);
        let in_range = self.extent != Extent::Whole && self.is_writing();
        // In a range, any command may name an object that has yet to be written, so none takes the fast path.
        let mut own = own.lock();
        own.owner = owner;
        if own.lane.is_none() && !in_range {
            own.lane = match &mut self.output {
                Output::Open(streams, _) => streams[0].writer.sink.take_lane(),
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
            if let Output::Open(streams, _) = &mut self.output {
                merged = streams[0].writer.sink.merge(lane, None);
            }
            match merged {
                Ok(()) => lane.clear(),
                // Its records stay in the file.
                Err(_) => *slot = None,
            }
        }
        if let (Some(lane), Output::Open(streams, _)) = (slot.take_if(|_| reclaim), &mut self.output) {
            streams[0].writer.sink.give_back(lane);
        }
        drop(guard);
        merged.unwrap_or_else(|error| self.finish(Ending::Stopped(error.to_string())));
    }
}
