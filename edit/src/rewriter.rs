//! Writes a new trace while following it, so that checkpoints can be put anywhere.

use crate::trace_file::TraceFile;
use anyhow::Result;
use std::path::Path;
use vkrepro_api::view::{
    VkCommandBufferBeginInfo, vkBeginCommandBuffer, vkEndCommandBuffer, vkQueueWaitIdle,
};
use vkrepro_api::{Call, CallId, Class, Id};
use vkrepro_format::container::{FileSink, Trace, Writer};
use vkrepro_tracking::contents::Footprint;
use vkrepro_tracking::state::Batch;
use vkrepro_tracking::{Data, Ending, Entry, Fact, Origin, Piece, Snapshot, Tracker};

pub struct Rewriter<'a> {
    /// Where the data of the entries is, unless it is in memory.
    source: &'a Trace,
    pub(crate) tracker: Tracker,
    writer: Writer<FileSink>,
}

pub(crate) fn blank(snapshot: &mut Snapshot) {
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

    /// Begins a command buffer, and records the commands into it.
    pub fn record(&mut self, command_buffer: Id, commands: Vec<Call>) -> Result<()> {
        let begin = vkBeginCommandBuffer::default().with_begin_info(VkCommandBufferBeginInfo::default());
        for mut call in std::iter::once(Call::from(begin)).chain(commands) {
            call.set_subject(command_buffer);
            self.call(call)?;
        }
        Ok(())
    }

    /// Ends a command buffer, submits it, and waits for it.
    pub fn submit(&mut self, queue: Id, command_buffer: Id) -> Result<()> {
        self.call(vkEndCommandBuffer::default().with_command_buffer(command_buffer).into())?;
        self.call(Batch::of(queue, vec![command_buffer]).to_call())?;
        self.call(vkQueueWaitIdle::default().with_queue(queue).into())
    }

    /// A resource's checkpoint if one is due, with zeros where a device or the model is to put contents.
    pub(crate) fn take_checkpoint(&mut self, id: Id) -> Option<Snapshot> {
        let Tracker { state, contents, .. } = &mut self.tracker;
        let mut snapshot = (!contents.is_released(id)).then(|| contents.take_checkpoint(state, id))??;
        snapshot.origin = Origin::Model;
        blank(&mut snapshot);
        Some(snapshot)
    }

    pub(crate) fn check(&mut self, id: Id) -> Result<()> {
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
    pub(crate) fn demand(&mut self, resource: Id, queue: Id) -> Result<()> {
        let footprint = self.tracker.demand(&[resource], queue);
        self.zero(footprint)
    }

    pub fn finish_as(mut self, how: Option<&str>, ending: Option<Ending>) -> Result<()> {
        let facts = how.map(|how| Fact::Derived(how.into())).into_iter().chain(ending.map(Fact::End));
        facts.into_iter().try_for_each(|fact| self.writer.write(Entry::Fact(fact)))?;
        Ok(self.writer.sink.finish().map(drop)?)
    }
}

/// The same calls with a blank checkpoint after each submission, for a device to fill in.
pub fn with_blank_checkpoints(trace: &Trace) -> Result<TraceFile> {
    TraceFile::temporary(|path| {
        let mut rewriter = Rewriter::new(trace, path)?;
        for entry in trace.entries() {
            match entry? {
                Entry::Check(_) | Entry::Fact(Fact::End(_)) => {}
                entry => {
                    let is_command = entry.as_call().is_some_and(|call| {
                        call.id.class() == Class::Command || call.id == CallId::vkEndCommandBuffer
                    });
                    rewriter.push(entry)?;
                    if !is_command {
                        rewriter.checkpoint()?;
                    }
                }
            }
        }
        rewriter.finish_as(None, trace.ending())
    })
}
