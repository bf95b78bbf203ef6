//! Follows a stream of entries: the objects, the order in which work runs, and what it does to
//! contents.

use crate::api::{CallId as C, Class, F, Kind};
use crate::codec::wire;
use crate::contents::{Contents, Footprint, Painter};
use crate::execute::Executor;
use crate::state::{Batch, State};
use crate::{Call, Entry, Id, Result};

#[derive(Default)]
pub struct Tracker {
    pub state: State,
    pub contents: Contents,
    /// The index of the next call.
    pub calls: u64,
}

/// What one entry led to.
#[derive(Default)]
pub struct Outcome {
    /// The objects that it ended.
    pub ended: Vec<(Kind, Id)>,
    /// The work that it lets run, in order.
    pub batches: Vec<Batch>,
}

impl Tracker {
    /// Takes in an entry, and leaves it to the caller to `paint` the work that it lets run.
    pub fn apply(&mut self, entry: &Entry) -> Result<Outcome> {
        match entry {
            Entry::Call(call) => return self.apply_call(call),
            Entry::HostWrite(write) => self.contents.host_wrote(&self.state, write),
            Entry::Restore(snapshot) => self.contents.restored(&self.state, snapshot),
            Entry::Check(snapshot) => self.contents.clean(snapshot.resource),
            Entry::ImageFacts(_) | Entry::Fact(_) => self.state.learn_entry(entry),
        }
        Ok(Outcome::default())
    }

    pub fn apply_call(&mut self, call: &Call) -> Result<Outcome> {
        let index = self.calls;
        self.calls += 1;
        if call.id.class() == Class::Command {
            let mut body = Vec::new();
            wire::encode(call, &mut body);
            self.state.record(call.subject(), &body, Some(index));
            return Ok(Outcome::default());
        }
        let ended = self
            .state
            .apply(call, index)
            .map_err(|error| error.within(format!("call {index}, {}", call.id.name())))?;
        ended.iter().for_each(|(kind, id)| self.contents.remove(*kind, *id));
        if matches!(call.id, C::vkBindBufferMemory | C::vkBindBufferMemory2) {
            call.walk(&mut |bind| self.contents.buffer_bound(&self.state, bind.id(F::buffer)));
        }
        Ok(Outcome { ended, batches: self.state.take_runnable() })
    }

    /// Applies to contents what `call`, just taken in, and the batches that it lets run do.
    pub fn paint(&mut self, call: &Call, batches: &[Batch]) -> Footprint {
        if batches.is_empty() && !call.id.is_host_command() && call.id != C::vkQueuePresentKHR {
            return Footprint::default();
        }
        let queue = if call.has(F::queue) { call.subject() } else { self.any_queue(call.subject()) };
        let mut painter = Painter::new(&self.state, &mut self.contents, queue);
        let mut executor = Executor::new(&self.state, &mut painter);
        if call.id.is_host_command() {
            executor.run_host_command(call, self.calls.saturating_sub(1));
        }
        batches.iter().for_each(|batch| executor.run_batch(batch));
        painter.finish()
    }

    /// Makes the next checkpoint hold these resources whole.
    pub fn demand(&mut self, resources: &[Id], queue: Id) -> Footprint {
        let mut painter = Painter::new(&self.state, &mut self.contents, queue);
        resources.iter().for_each(|id| painter.demand(*id));
        painter.finish()
    }

    /// `apply`, then `paint`.
    pub fn follow(&mut self, entry: &Entry) -> Result<(Outcome, Footprint)> {
        let outcome = self.apply(entry)?;
        let footprint = entry.as_call().map(|call| self.paint(call, &outcome.batches)).unwrap_or_default();
        Ok((outcome, footprint))
    }

    /// The device's most capable queue, or null if the program has asked for none.
    pub fn any_queue(&self, device: Id) -> Id {
        let state = &self.state;
        let queues = state
            .families
            .iter()
            .filter(|(id, _)| state.is(**id, Kind::Queue) && state.device_of(**id) == device);
        let rank = |family: u32| {
            state.family_flags(device, family).map_or(0, |flags| (flags & 1) << 1 | flags >> 1 & 1)
        };
        queues
            .max_by_key(|(id, family)| (rank(**family), std::cmp::Reverse(**id)))
            .map_or(Id::NULL, |(id, _)| *id)
    }
}
