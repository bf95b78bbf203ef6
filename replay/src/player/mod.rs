//! Runs a trace's calls on a device. It rebuilds rather than imitates: memory, queues and
//! presentation are its own, and each batch runs to its end before the next call.

mod adapt;
mod additions;
mod addresses;
mod aligned_copies;
mod commands;
mod contents;
mod depth;
mod descriptors;
mod device;
mod dispatch;
mod earlier_queries;
mod families;
mod fields;
mod images;
mod late;
mod memory;
mod notes;
mod objects;
mod omissions;
mod opaque;
mod overlays;
mod own_commands;
mod ownership;
mod pauses;
mod poison;
mod progress;
mod push;
mod queues;
mod read_ahead;
mod sparse;
mod translate;

use read_ahead::ReadAhead;

pub use progress::{Position, Progress};

use crate::backend::{Backend, Readings};
use crate::error::{Error, Result};
use crate::gpus::{Gpu, Gpus};
use dispatch::Dispatcher;
use poison::Pattern;
use vkrepro_api::wire::BufferWrite;
use vkrepro_api::{Call, CallId as C, Id};
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{DeviceInfo, HostWrite, Outcome, Snapshot, Tracker};
use vkrepro_verify::findings::CallRef;

/// A device as a backend. It keeps the watchdog told of which call the driver is in.
pub struct Player<'a> {
    gpus: &'a Gpus,
    gpu: &'a Gpu,
    progress: &'a Progress,
    has_events: bool,
    /// Buffers as they were read, each for the next `read` of the same parts.
    ahead: ReadAhead,
    dispatcher: Dispatcher<'a>,
}

impl<'a> Player<'a> {
    pub fn new(trace: &Trace, gpus: &'a Gpus, gpu: &'a Gpu, progress: &'a Progress) -> Result<Player<'a>> {
        Player::with_poison(trace, (gpus, gpu), progress, None)
    }

    fn with_poison(
        trace: &Trace,
        (gpus, gpu): (&'a Gpus, &'a Gpu),
        progress: &'a Progress,
        poison: Option<Pattern>,
    ) -> Result<Player<'a>> {
        let dispatcher = Dispatcher::new(trace, gpus, gpu, poison, || progress.enter(0, C::vkCreateDevice))?;
        progress.leave();
        let has_events = trace.summary().count(|id| id == C::vkCreateEvent) > 0;
        Ok(Player { gpus, gpu, progress, has_events, ahead: ReadAhead::default(), dispatcher })
    }

    /// Runs `work` with the watchdog told which call it is for, and names that call in an error.
    #[inline]
    fn at<T>(&mut self, index: u64, id: C, work: impl FnOnce(&mut Dispatcher<'a>) -> Result<T>) -> Result<T> {
        self.progress.enter(index, id);
        match work(&mut self.dispatcher) {
            Ok(done) => {
                self.progress.leave();
                Ok(done)
            }
            Err(Error::Trace(error)) => Err(error.within(CallRef::new(index, id)).into()),
            Err(other) => Err(other),
        }
    }

    /// The same for work that replay adds between two calls.
    fn between<T>(&mut self, work: impl FnOnce(&mut Dispatcher<'a>) -> Result<T>) -> Result<T> {
        let last = self.progress.position();
        self.at(last.index, last.call, work)
    }
}

impl Backend for Player<'_> {
    fn device(&self) -> Option<&DeviceInfo> {
        Some(&self.gpu.profile.info)
    }

    fn follows_commands(&self) -> bool {
        self.has_events || self.dispatcher.follows_commands()
    }

    fn command(&mut self, state: &State, index: u64, call: &mut Call) -> Result<()> {
        if !self.dispatcher.records_now(call) {
            return Ok(());
        }
        self.at(index, call.id, |dispatcher| dispatcher.record(state, index, call))
    }

    fn buffer_write(&mut self, state: &State, index: u64, write: &BufferWrite<'_>) -> bool {
        self.progress.enter(index, write.call());
        let is_done = self.dispatcher.buffer_write(state, write);
        self.progress.leave();
        is_done
    }

    fn call(&mut self, tracker: &Tracker, index: u64, call: &Call, outcome: &Outcome) -> Result<()> {
        self.ahead.clear();
        self.progress.set_frame(tracker.state.frames + 1);
        self.at(index, call.id, |dispatcher| {
            dispatcher.call(&tracker.state, index, call)?;
            outcome.ended.iter().try_for_each(|(kind, id)| dispatcher.destroy(&tracker.state, *kind, *id))
        })?;
        for (nth, batch) in outcome.batches.iter().enumerate() {
            let all = tracker.contents.definitions();
            let own =
                &all[all.partition_point(|one| one.batch < nth)..all.partition_point(|one| one.batch <= nth)];
            let submit = match batch.binds() {
                Some(_) => C::vkQueueBindSparse,
                None if call.id.is_submit() => call.id,
                None => C::vkQueueSubmit,
            };
            self.at(batch.index, submit, |dispatcher| dispatcher.run_batch(&tracker.state, batch, own))?;
        }
        Ok(())
    }

    fn host_write(&mut self, state: &State, write: &HostWrite, bytes: &mut [u8]) -> Result<()> {
        self.between(|dispatcher| dispatcher.write_memory(state, write, bytes))
    }

    fn restore(&mut self, tracker: &Tracker, snapshot: &Snapshot, parts: Vec<Vec<u8>>) -> Result<()> {
        // Contents are put in place for the work that comes next, by a submission of our own.
        self.at(tracker.calls, C::vkQueueSubmit, |dispatcher| dispatcher.restore(tracker, snapshot, parts))
    }

    fn mend(&mut self, tracker: &Tracker, snapshot: &Snapshot, parts: Vec<Vec<u8>>) -> Result<()> {
        // Other buffers may share the bytes.
        self.ahead.forget_around(&tracker.state, snapshot.resource);
        self.between(|dispatcher| dispatcher.contents(tracker, snapshot).restore(parts, None))
    }

    fn can_mend(&self, resource: Id) -> bool {
        self.dispatcher.can_mend(resource)
    }

    fn read(&mut self, tracker: &Tracker, snapshot: &Snapshot, expected: &[Vec<u8>]) -> Result<Readings> {
        let ahead = self.ahead.take(snapshot);
        self.between(|dispatcher| dispatcher.contents(tracker, snapshot).read(expected, ahead))
    }

    fn read_ahead(&mut self, tracker: &Tracker, snapshots: &[Snapshot]) -> Result<()> {
        self.ahead = self.between(|dispatcher| dispatcher.read_ahead(tracker, snapshots))?;
        Ok(())
    }

    fn is_moved_address(&self, word: u64) -> bool {
        self.dispatcher.is_moved_address(word)
    }

    fn keeps_discarded(&mut self) -> Result<bool> {
        let keeps = self.between(Dispatcher::keeps_discarded);
        self.progress.leave();
        keeps
    }

    fn poisoned(&self, trace: &Trace) -> Result<Option<[Box<dyn Backend + '_>; 2]>> {
        let with = |pattern| Player::with_poison(trace, (self.gpus, self.gpu), self.progress, Some(pattern));
        Ok(Some([Box::new(with(Pattern::Low)?), Box::new(with(Pattern::High)?)]))
    }

    fn put_captured_addresses(&self, start: u64, expected: &[u8], bytes: &mut [u8]) {
        self.dispatcher.put_captured_addresses(start, expected, bytes);
    }

    fn relocated(&self, word: u64) -> Option<u64> {
        self.dispatcher.relocated(word)
    }

    fn finish(&mut self, state: &State) -> Result<()> {
        if let Some(batch) = state.schedule.blocked().next() {
            let note =
                format!("submission {} was never unblocked in the trace, so it did not run", batch.submit);
            self.dispatcher.notes().add(note);
        }
        self.between(|dispatcher| {
            dispatcher.destroy_all();
            Ok(())
        })
    }

    fn take_notes(&mut self) -> Vec<String> {
        self.dispatcher.notes().take()
    }

    fn take_departures(&mut self) -> Vec<(Id, String)> {
        std::mem::take(&mut self.dispatcher.notes().departures)
    }
}
