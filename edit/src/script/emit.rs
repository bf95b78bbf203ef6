//! Writes a script as a valid trace that has only the objects which its work needs.

use super::acts::{Act, CommandList, Focus, Script};
use super::barriers::Barriers;
use super::needed::narrow;
use crate::rewriter::{Rewriter, blank};
use crate::trace_file::TraceFile;
use anyhow::Result;
use ash::vk;
use rangemap::RangeSet;
use rustc_hash::FxHashSet;
use vkrepro_api::Id;
use vkrepro_api::view::*;
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::{Map, UNDEFINED_LAYOUT};
use vkrepro_tracking::{Ending, Entry, Fact, HostWrite, Place};

struct Emitter<'a> {
    source: &'a Trace,
    rewriter: Rewriter<'a>,
    barriers: Barriers,
    needed: FxHashSet<Id>,
    /// The ranges of each memory that needed resources lie in.
    needed_bytes: Map<RangeSet<u64>>,
    last_id: u64,
    command_buffers: Map<Id>,
    /// The queue that each of the script's goes to.
    queues: Map<Id>,
}

impl Script {
    /// `source` holds the data of its entries, and `how` tells readers where the new trace comes from.
    pub fn write(&self, source: &Trace, barriers: Barriers, how: Option<&str>) -> Result<TraceFile> {
        let queues = self.queues(barriers)?;
        let needed = self.needed(barriers, &queues)?;
        let mut needed_bytes: Map<RangeSet<u64>> = Map::default();
        for (memory, span) in
            needed.iter().filter_map(|id| self.places.get(id)).filter(|(_, span)| !span.is_empty())
        {
            needed_bytes.entry(*memory).or_default().insert(span.clone());
        }
        TraceFile::temporary(|path| {
            let mut emitter = Emitter {
                source,
                rewriter: Rewriter::new(source, path)?,
                barriers,
                needed,
                needed_bytes,
                last_id: self.last_id,
                command_buffers: Map::default(),
                queues,
            };
            self.acts.iter().try_for_each(|act| emitter.act(act))?;
            emitter.rewriter.finish_as(how, Some(Ending::RangeDone))
        })
    }
}

impl Emitter<'_> {
    fn act(&mut self, act: &Act) -> Result<()> {
        match act {
            Act::Entry(_, entry) => self.entry(entry.clone())?,
            Act::Commands(list) => self.commands(list)?,
            Act::Checkpoint => self.rewriter.checkpoint()?,
            Act::Due(resource) => self.rewriter.check(*resource)?,
            Act::Inspect(focus) => self.inspect(focus)?,
            Act::MarkClean => self.rewriter.tracker.contents.clean_all(),
        }
        Ok(())
    }

    fn entry(&mut self, mut entry: Entry) -> Result<()> {
        let tracker = &self.rewriter.tracker;
        let stays = match &mut entry {
            Entry::Call(call) => narrow(call, &self.needed)?,
            Entry::HostWrite(write) => return self.host_write(write),
            Entry::Check(snapshot) => {
                snapshot.queue = self.queues[&snapshot.queue];
                for part in &mut snapshot.parts {
                    if let Place::Plane { plane, layout } = &mut part.place {
                        *layout = tracker.contents.layout(&tracker.state, snapshot.resource, *plane);
                    }
                }
                snapshot
                    .parts
                    .retain(|part| !matches!(part.place, Place::Plane { layout: UNDEFINED_LAYOUT, .. }));
                true
            }
            Entry::Restore(snapshot) => {
                snapshot.queue = self.queues[&snapshot.queue];
                self.needed.contains(&snapshot.resource) && !snapshot.parts.is_empty()
            }
            Entry::ImageFacts(_) | Entry::Fact(Fact::Device { .. }) => {
                entry.inputs().iter().all(|id| self.needed.contains(id))
            }
            Entry::Fact(_) => true,
        };
        if stays { self.rewriter.push(entry) } else { Ok(()) }
    }

    fn host_write(&mut self, write: &HostWrite) -> Result<()> {
        let is_written = |wanted: &&RangeSet<u64>| write.ranges().any(|range| wanted.overlaps(&range));
        let Some(wanted) = self.needed_bytes.get(&write.memory).filter(is_written) else { return Ok(()) };
        let (all, mut ranges, mut bytes) = (self.source.load(&write.data)?, Vec::new(), Vec::new());
        for (start, run) in write.split(&all) {
            let end = start + run.len() as u64;
            for part in wanted.overlapping(start..end).map(|part| part.start.max(start)..part.end.min(end)) {
                bytes.extend_from_slice(&run[(part.start - start) as usize..(part.end - start) as usize]);
                ranges.push(part);
            }
        }
        self.rewriter.push(Entry::HostWrite(HostWrite::new(write.memory, &ranges, bytes.into())))
    }

    fn inspect(&mut self, focus: &Focus) -> Result<()> {
        let tracker = &self.rewriter.tracker;
        let queue = tracker.contents.dirty().find(|(id, _)| *id == focus.resource).map(|(_, queue)| queue);
        let queue = queue.unwrap_or_else(|| tracker.any_queue(tracker.state.device_of(focus.resource)));
        self.rewriter.demand(focus.resource, queue)?;
        if let Some(mut snapshot) = self.rewriter.take_checkpoint(focus.resource) {
            snapshot.parts.retain(|part| !focus.excludes(part));
            if let Some(bytes) = &focus.bytes {
                snapshot.parts =
                    snapshot.parts.iter().filter_map(|part| part.window(bytes.clone())).collect();
            }
            blank(&mut snapshot);
            self.rewriter.push(Entry::Check(snapshot))?;
        }
        Ok(())
    }

    /// The one command buffer that all of a queue's work is recorded into.
    fn command_buffer(&mut self, queue: Id) -> Result<Id> {
        if let Some(id) = self.command_buffers.get(&queue) {
            return Ok(*id);
        }
        let state = &self.rewriter.tracker.state;
        let (device, family) = (state.device_of(queue), state.families.get(&queue).copied().unwrap_or(0));
        let (pool, id) = (Id(self.last_id + 1), Id(self.last_id + 2));
        self.last_id += 2;
        let info = VkCommandPoolCreateInfo::default()
            .with_flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER)
            .with_queue_family_index(family);
        let create = vkCreateCommandPool::default().with_device(device).with_create_info(info);
        self.rewriter.call(create.with_command_pool(Some(pool)).into())?;
        let info =
            VkCommandBufferAllocateInfo::default().with_command_pool(pool).with_command_buffer_count(1);
        let allocate = vkAllocateCommandBuffers::default().with_device(device).with_allocate_info(info);
        self.rewriter.call(allocate.with_command_buffers(vec![Some(id)]).into())?;
        self.command_buffers.insert(queue, id);
        Ok(id)
    }

    fn commands(&mut self, list: &CommandList) -> Result<()> {
        let calls = self.barriers.record(list, &self.rewriter.tracker, &self.needed);
        if calls.is_empty() && self.barriers == Barriers::Regenerated {
            return Ok(());
        }
        let queue = self.queues[&list.queue];
        let id = self.command_buffer(queue)?;
        self.rewriter.record(id, calls)?;
        if list.submit.is_some() { self.rewriter.submit(queue, id) } else { Ok(()) }
    }
}
