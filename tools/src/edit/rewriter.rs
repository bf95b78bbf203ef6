//! Writes a new trace while following it, so that checkpoints can be put anywhere.

use crate::input::Input;
use anyhow::Result;
use std::path::Path;
use vkrepro_api::{Call, CallId as C, Id};
use vkrepro_format::container::{FileSink, Trace, Writer};
use vkrepro_tracking::contents::Footprint;
use vkrepro_tracking::{Data, Entry, Fact, Piece, Snapshot, Tracker};

pub struct Rewriter<'a> {
    /// Where the data of the entries is, unless it is in memory.
    source: &'a Trace,
    pub tracker: Tracker,
    writer: Writer<FileSink>,
}

pub fn blank(snapshot: &mut Snapshot) {
    for part in snapshot.parts.iter_mut().filter(|part| part.size() > 0) {
        part.data = Data { len: part.size(), pieces: vec![Piece::Zeros(part.size())] };
    }
}

impl<'a> Rewriter<'a> {
    pub fn new(source: &'a Trace, output: &Path) -> Result<Self> {
        Ok(Rewriter { source, tracker: Tracker::default(), writer: Writer::new(FileSink::create(output)?) })
    }

    /// Contents that work needs and no entry has determined start as zeros, so that every device
    /// starts alike.
    fn zero(&mut self, footprint: Footprint) -> Result<()> {
        for (id, mut snapshot) in footprint.restores {
            if !self.tracker.state.query_pools.contains_key(&id) {
                blank(&mut snapshot);
                self.writer.write(Entry::Restore(snapshot))?;
            }
        }
        Ok(())
    }

    pub fn push(&mut self, entry: Entry) -> Result<()> {
        let (_, footprint) = self.tracker.follow(&entry)?;
        self.zero(footprint)?;
        Ok(self.writer.copy(self.source, entry)?)
    }

    pub fn call(&mut self, call: Call) -> Result<()> {
        self.push(Entry::Call(call))
    }

    /// A resource's checkpoint if one is due, with zeros where a device or the model is to put contents.
    pub fn take_checkpoint(&mut self, id: Id) -> Option<Snapshot> {
        let Tracker { state, contents, .. } = &mut self.tracker;
        let mut snapshot = (!contents.is_released(id)).then(|| contents.take_checkpoint(state, id))??;
        snapshot.origin = vkrepro_tracking::Origin::Model;
        blank(&mut snapshot);
        Some(snapshot)
    }

    pub fn check(&mut self, id: Id) -> Result<()> {
        self.take_checkpoint(id).map_or(Ok(()), |snapshot| self.push(Entry::Check(snapshot)))
    }

    /// Blank checkpoints of all that has been written since the last ones.
    pub fn checkpoint(&mut self) -> Result<()> {
        self.tracker
            .contents
            .dirty()
            .map(|(id, _)| id)
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|id| self.check(id))
    }

    /// Makes the next checkpoint hold a resource whole.
    pub fn demand(&mut self, resource: Id, queue: Id) -> Result<()> {
        let footprint = self.tracker.demand(&[resource], queue);
        self.zero(footprint)
    }

    pub fn finish_as(mut self, how: Option<String>, ending: Option<vkrepro_tracking::Ending>) -> Result<()> {
        let facts = how.map(Fact::Derived).into_iter().chain(ending.map(Fact::End));
        facts.into_iter().try_for_each(|fact| self.writer.write(Entry::Fact(fact)))?;
        Ok(self.writer.sink.finish().map(drop)?)
    }
}

/// The same calls with a blank checkpoint after each submission, for a device to fill in.
pub fn with_blank_checkpoints(input: &Input) -> Result<Input> {
    Input::temporary(|path| {
        let mut rewriter = Rewriter::new(&input.trace, path)?;
        for entry in input.trace.entries() {
            match entry? {
                Entry::Check(_) | Entry::Fact(Fact::End(_)) => {}
                entry => {
                    let is_command = entry.as_call().is_some_and(|call| {
                        call.id.class() == vkrepro_api::Class::Command || call.id == C::vkEndCommandBuffer
                    });
                    rewriter.push(entry)?;
                    if !is_command {
                        rewriter.checkpoint()?;
                    }
                }
            }
        }
        rewriter.finish_as(None, input.trace.ending())
    })
}
