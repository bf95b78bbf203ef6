//! One trace file that is being written.

use std::path::Path;
use vkrepro_api::{Call, Id, Result};
use vkrepro_format::container::{CallBuffer, Journal, Lane, Trace, Writer};
use vkrepro_tracking::ledger::Ledger;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{Ending, Entry, Fact};

pub struct Stream {
    pub writer: Writer<Journal>,
    /// The objects that it does not have yet, if it started mid-run.
    ledger: Option<Ledger>,
}

/// What a trace has of a call.
pub enum Kept {
    Whole,
    Trimmed(Call),
    Nothing,
}

impl Stream {
    pub fn new(journal: Journal, ledger: Option<Ledger>) -> Stream {
        Stream { writer: Writer::new(journal), ledger }
    }

    fn write_all(&mut self, entries: Option<Vec<Entry>>) -> Result<()> {
        entries.into_iter().flatten().try_for_each(|entry| self.writer.write(entry))
    }

    pub fn begin(&mut self, state: &State, first: Vec<Entry>) -> Result<()> {
        let opening = self.ledger.as_mut().map(|ledger| ledger.opening(state));
        self.write_all(Some(first)).and_then(|()| self.write_all(opening))
    }

    /// Makes sure that it has these objects.
    pub fn require<I: IntoIterator<Item = Id>>(
        &mut self,
        state: &State,
        ids: impl FnOnce() -> I,
    ) -> Result<()> {
        let entries = self.ledger.as_mut().map(|ledger| ledger.require(state, ids()));
        self.write_all(entries)
    }

    /// Writes what a call needs first. `state` has not taken it in yet.
    pub fn admit(&mut self, state: &State, call: &Call) -> Result<Kept> {
        let Some(ledger) = &mut self.ledger else { return Ok(Kept::Whole) };
        let (entries, trimmed) = ledger.admit(state, call);
        self.write_all(Some(entries)).map(|()| trimmed.map_or(Kept::Nothing, Kept::Trimmed))
    }

    pub fn release(&mut self, id: Id) {
        self.ledger.iter_mut().for_each(|ledger| ledger.release(id));
    }

    /// Keeps a call in a lane, for `commit` to replace.
    pub fn hold(&mut self, call: &Call) -> Result<Option<Lane>> {
        let record = self.record_of(call)?;
        Ok(self.writer.sink.take_lane().map(|mut lane| {
            lane.push(&record);
            lane
        }))
    }

    pub fn commit(&mut self, call: &Call, kept: &Kept, held: Option<Lane>) -> Result<()> {
        let call = match kept {
            Kept::Whole => call,
            Kept::Trimmed(trimmed) => trimmed,
            Kept::Nothing => return Ok(()),
        };
        let Some(lane) = held else { return self.writer.write_call(call) };
        let record = self.record_of(call)?;
        self.writer.sink.merge(&lane, Some(&record))?;
        self.writer.sink.give_back(lane);
        Ok(())
    }

    pub fn finish(mut self, _: &Path, ending: Ending) -> Result<()> {
        let noted = self.writer.write(Entry::Fact(Fact::End(ending)));
        self.writer.sink.finish().and(noted)
    }

    /// `finish`, with no help from another thread.
    pub fn abandon_and_seal(self, path: &Path, ending: Ending) -> Result<()> {
        std::mem::forget(self);
        Trace::open(path)?.seal(path, ending)
    }

    fn record_of(&mut self, call: &Call) -> Result<Vec<u8>> {
        let mut encoded = CallBuffer::default();
        encoded.encode(call);
        self.writer.call_record(encoded.body())
    }
}
