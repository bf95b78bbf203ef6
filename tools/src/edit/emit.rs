//! Writes a script as a valid trace that has only the objects which its work needs.

use super::commands::{Part, part};
use super::rewriter::{Rewriter, blank};
use super::script::{Act, Focus, Run, Script, Unit};
use crate::input::Input;
use anyhow::Result;
use ash::vk;
use rangemap::RangeSet;
use rustc_hash::{FxHashMap, FxHashSet};
use vkrepro_api::texel::Aspect;
use vkrepro_api::{Call, CallId as C, F, Id, Struct, Value, structs as s};
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::Map;
use vkrepro_tracking::{Entry, Fact, HostWrite, Place, Subresource, UNFINISHED};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Barriers {
    /// The program's own. Nothing that changes a layout may have been taken away.
    Kept,
    /// Just those that the remaining commands need. All work goes to one queue of each device.
    Regenerated,
}

/// The arrays whose elements each concern one object, and the fields that name it.
const LISTS: [F; 6] = [
    F::pDescriptorWrites,
    F::pDescriptorCopies,
    F::pBindInfos,
    F::pImageMemoryBarriers,
    F::pBufferMemoryBarriers,
    F::pTransitions,
];
const TARGETS: [F; 9] = [
    F::dstSet,
    F::descriptorSet,
    F::image,
    F::buffer,
    F::dstImage,
    F::objectHandle,
    F::object,
    F::queryPool,
    F::event,
];

/// The object that a call or struct which makes nothing is about.
fn target(owner: &Struct) -> Id {
    TARGETS
        .iter()
        .chain(&[F::memory, F::descriptorPool])
        .map(|name| owner.id(*name))
        .find(|id| !id.is_null())
        .unwrap_or_default()
}

/// Cuts a call down to what concerns needed objects. Returns whether anything is left.
fn narrow(call: &mut Call, needed: &FxHashSet<Id>) -> bool {
    let (mut has_list, mut has_left) = (false, false);
    call.walk_mut(&mut |owner| {
        for list in LISTS.into_iter().filter(|list| owner.has(*list)).collect::<Vec<_>>() {
            owner.retain_structs(list, |item| needed.contains(&target(item)));
            (has_list, has_left) = (true, has_left || owner.structs(list).next().is_some());
        }
    });
    match call.id.destroyed() {
        Some(name) => {
            call.retain(name, |id| needed.contains(&Id(id.num())));
            call.ids(name).any(|id| needed.contains(&id))
        }
        None if call.id.created().is_some() => {
            call.result == UNFINISHED || call.outputs().any(|(_, id)| needed.contains(&id))
        }
        None if has_list => has_left || call.id.is_barrier(),
        None => needed.contains(&target(call.info())),
    }
}

struct Emitter<'a> {
    rewriter: Rewriter<'a>,
    barriers: Barriers,
    needed: FxHashSet<Id>,
    last_id: u64,
    command_buffers: Map<Id>,
    /// The queue that each of the script's goes to.
    queues: Map<Id>,
}

impl Script {
    /// Whatever the work names, and whatever that is made from or filled from.
    fn needed(&self, barriers: Barriers, queues: &Map<Id>) -> FxHashSet<Id> {
        let mut needed: FxHashSet<Id> = FxHashSet::default();
        for act in &self.acts {
            match act {
                Act::Run(run) => {
                    needed.insert(queues[&run.queue]);
                    for command in run.commands() {
                        let inputs = match part(command.call.id) {
                            Part::Sync if barriers == Barriers::Kept => {
                                command.call.ids(F::pEvents).chain(command.call.ids(F::event)).collect()
                            }
                            Part::Sync => continue,
                            _ => command.call.inputs(),
                        };
                        needed.extend(inputs.into_iter().chain(
                            command.reads.iter().chain(&command.writes).map(|region| region.resource),
                        ));
                    }
                }
                Act::Entry(_, Entry::Check(snapshot)) => {
                    needed.extend([snapshot.resource, queues[&snapshot.queue]])
                }
                Act::Inspect(focus) => drop(needed.insert(focus.resource)),
                _ => {}
            }
        }
        // A set may be filled after a copy from it was, so one pass from the end is not always enough.
        let mut known = 0;
        while std::mem::replace(&mut known, needed.len() + 1) != needed.len() + 1 {
            for act in self.acts.iter().rev() {
                match act {
                    Act::Entry(_, Entry::Call(call)) if call.id.destroyed().is_none() => {
                        let mut call = call.clone();
                        if narrow(&mut call, &needed) {
                            needed.extend(call.inputs());
                        }
                    }
                    Act::Entry(_, Entry::Restore(snapshot)) if needed.contains(&snapshot.resource) => {
                        needed.insert(queues[&snapshot.queue]);
                    }
                    _ => {}
                }
            }
        }
        needed
    }

    fn queues(&self, barriers: Barriers) -> Result<Map<Id>> {
        let mut tracker = vkrepro_tracking::Tracker::default();
        let (mut own, mut used) = (Map::default(), FxHashSet::default());
        for act in &self.acts {
            match act {
                Act::Entry(_, entry @ Entry::Call(call))
                    if matches!(call.id, C::vkCreateDevice | C::vkGetDeviceQueue | C::vkGetDeviceQueue2) =>
                {
                    drop(tracker.apply(entry)?)
                }
                Act::Entry(_, entry @ Entry::Fact(_)) => drop(tracker.apply(entry)?),
                Act::Entry(_, Entry::Check(snapshot) | Entry::Restore(snapshot)) => {
                    own.insert(snapshot.queue, snapshot.queue);
                }
                Act::Run(run) => {
                    own.insert(run.queue, run.queue);
                    used.insert(run.queue);
                }
                _ => {}
            }
        }
        let only = used.iter().next().copied().filter(|_| used.len() == 1);
        for queue in own.values_mut().filter(|_| barriers == Barriers::Regenerated) {
            *queue = only.unwrap_or_else(|| tracker.any_queue(tracker.state.device_of(*queue)));
        }
        Ok(own)
    }

    pub fn write(&self, source: &Trace, barriers: Barriers, how: Option<String>) -> Result<Input> {
        Input::temporary(|path| {
            let queues = self.queues(barriers)?;
            let (rewriter, needed) = (Rewriter::new(source, path)?, self.needed(barriers, &queues));
            let mut wanted: Map<RangeSet<u64>> = Map::default();
            for (memory, span) in
                needed.iter().filter_map(|id| self.places.get(id)).filter(|(_, span)| !span.is_empty())
            {
                wanted.entry(*memory).or_default().insert(span.clone());
            }
            let mut emitter = Emitter {
                rewriter,
                barriers,
                needed,
                last_id: self.last_id,
                command_buffers: Map::default(),
                queues,
            };
            for act in &self.acts {
                match act {
                    Act::Entry(_, Entry::HostWrite(write)) => wanted
                        .get(&write.memory)
                        .map_or(Ok(()), |wanted| emitter.host_write(source, write, wanted))?,
                    Act::Entry(_, entry) => emitter.entry(entry.clone())?,
                    Act::Run(run) => emitter.run(run)?,
                    Act::Checkpoint => emitter.rewriter.checkpoint()?,
                    Act::Due(resource) => emitter.rewriter.check(*resource)?,
                    Act::Inspect(focus) => emitter.inspect(focus)?,
                    Act::Settled => emitter.rewriter.tracker.contents.clean_all(),
                }
            }
            emitter.rewriter.finish_as(how, Some(vkrepro_tracking::Ending::RangeDone))
        })
    }
}

impl Emitter<'_> {
    fn entry(&mut self, mut entry: Entry) -> Result<()> {
        let tracker = &self.rewriter.tracker;
        let stays = match &mut entry {
            Entry::Call(call) => narrow(call, &self.needed),
            Entry::Check(snapshot) => {
                snapshot.queue = self.queues[&snapshot.queue];
                for part in &mut snapshot.parts {
                    if let Place::Plane { plane, layout } = &mut part.place {
                        *layout = tracker.contents.layout(&tracker.state, snapshot.resource, *plane);
                    }
                }
                snapshot.parts.retain(|part| !matches!(part.place, Place::Plane { layout: 0, .. }));
                true
            }
            Entry::Restore(snapshot) => {
                snapshot.queue = self.queues[&snapshot.queue];
                self.needed.contains(&snapshot.resource)
            }
            Entry::ImageFacts(_) | Entry::Fact(Fact::Device { .. }) => {
                entry.inputs().iter().all(|id| self.needed.contains(id))
            }
            _ => true,
        };
        if stays { self.rewriter.push(entry) } else { Ok(()) }
    }

    fn host_write(&mut self, source: &Trace, write: &HostWrite, wanted: &RangeSet<u64>) -> Result<()> {
        if !write.ranges().any(|range| wanted.overlaps(&range)) {
            return Ok(());
        }
        let (all, mut ranges, mut bytes) = (source.load(&write.data)?, Vec::new(), Vec::new());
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
            snapshot.parts.retain(|part| !matches!((part.place, focus.plane), (Place::Plane { plane, .. }, Some(wanted)) if plane != wanted));
            if let Some(bytes) = &focus.bytes {
                snapshot.parts =
                    snapshot.parts.iter().filter_map(|part| part.window(bytes.clone())).collect();
            }
            blank(&mut snapshot);
            self.rewriter.push(Entry::Check(snapshot))?;
        }
        Ok(())
    }

    fn command_buffer(&mut self, queue: Id) -> Result<Id> {
        if let Some(id) = self.command_buffers.get(&queue) {
            return Ok(*id);
        }
        let state = &self.rewriter.tracker.state;
        let (device, family, pool, id) = (
            state.device_of(queue),
            state.families.get(&queue).copied().unwrap_or(0),
            Id(self.last_id + 1),
            Id(self.last_id + 2),
        );
        self.last_id += 2;
        let info = Struct::new(&s::VkCommandPoolCreateInfo)
            .with(F::flags, vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER.as_raw())
            .with(F::queueFamilyIndex, family);
        self.rewriter.call(
            Call::new(C::vkCreateCommandPool)
                .with(F::device, device)
                .with(F::pCreateInfo, info)
                .with(F::pCommandPool, pool),
        )?;
        let info = Struct::new(&s::VkCommandBufferAllocateInfo)
            .with(F::commandPool, pool)
            .with(F::commandBufferCount, 1);
        self.rewriter.call(
            Call::new(C::vkAllocateCommandBuffers)
                .with(F::device, device)
                .with(F::pAllocateInfo, info)
                .with(F::pCommandBuffers, Value::List(vec![id.into()])),
        )?;
        Ok(*self.command_buffers.entry(queue).or_insert(id))
    }

    fn run(&mut self, run: &Run) -> Result<()> {
        let queue = self.queues[&run.queue];
        let (mut calls, mut hazards, mut moved) = (Vec::new(), Hazards::default(), FxHashMap::default());
        for unit in
            run.units.iter().filter(|unit| self.barriers == Barriers::Kept || unit.part() != Part::Sync)
        {
            if self.barriers == Barriers::Regenerated {
                let transitions = self.transitions(unit, &mut moved);
                let is_due = hazards.is_due(unit, !transitions.is_empty());
                calls.extend(is_due.then(|| {
                    Call::full_barrier()
                        .with(F::pImageMemoryBarriers, transitions.into_iter().collect::<Value>())
                }));
            }
            for mut call in unit.commands.iter().map(|command| command.call.clone()) {
                let is_event = part(call.id) == Part::Sync && call.id.name().contains("Event");
                if part(call.id) == Part::Sync {
                    narrow(&mut call, &self.needed);
                }
                calls.extend((!is_event || self.barriers == Barriers::Kept).then_some(call));
            }
        }
        if calls.is_empty() && self.barriers == Barriers::Regenerated {
            return Ok(());
        }
        let id = self.command_buffer(queue)?;
        let begin =
            Call::new(C::vkBeginCommandBuffer).with(F::pBeginInfo, Struct::new(&s::VkCommandBufferBeginInfo));
        let end = run.submit.map(|_| Call::new(C::vkEndCommandBuffer));
        [begin]
            .into_iter()
            .chain(calls)
            .chain(end)
            .try_for_each(|call| self.rewriter.call(call.with(F::commandBuffer, id)))?;
        if run.submit.is_some() {
            self.rewriter.call(vkrepro_tracking::state::Batch::of(queue, vec![id]).to_call())?;
            self.rewriter.call(Call::new(C::vkQueueWaitIdle).with(F::queue, queue))?;
        }
        Ok(())
    }

    /// The image barriers that put planes where a unit had them. `moved` has the layouts that have
    /// changed in this run.
    fn transitions(&self, unit: &Unit, moved: &mut FxHashMap<(Id, Subresource), u32>) -> Vec<Struct> {
        let tracker = &self.rewriter.tracker;
        let mut barriers = Vec::new();
        for &(id, plane, wanted) in unit.layouts.iter().filter(|(.., wanted)| *wanted != 0) {
            let now = |plane: Subresource| {
                moved
                    .get(&(id, plane))
                    .copied()
                    .unwrap_or_else(|| tracker.contents.layout(&tracker.state, id, plane))
            };
            let Some(image) = tracker.state.images.get(&id).filter(|_| now(plane) != wanted) else {
                continue;
            };
            // Depth and stencil, and the planes of a planar format, move together unless the unit has them apart.
            let apart = |other: &Subresource| {
                now(*other) != now(plane)
                    || unit
                        .layouts
                        .iter()
                        .any(|known| (known.0, known.1) == (id, *other) && known.2 != wanted)
            };
            let together: Vec<Subresource> = image
                .format
                .aspects(u32::MAX)
                .map(|aspect| Subresource { aspect, ..plane })
                .filter(|other| !apart(other))
                .collect();
            let aspect = |plane: &Subresource| {
                if image.format.is_depth_stencil() { plane.aspect } else { Aspect::Color }.flags().as_raw()
            };
            let range = Struct::new(&s::VkImageSubresourceRange)
                .with(F::aspectMask, together.iter().map(aspect).fold(0, |all, one| all | one));
            let range = range
                .with(F::baseMipLevel, plane.mip)
                .with(F::levelCount, 1)
                .with(F::baseArrayLayer, plane.layer)
                .with(F::layerCount, 1);
            barriers.push(Struct::image_barrier(id, range, now(plane), wanted));
            moved.extend(together.into_iter().map(|plane| ((id, plane), wanted)));
        }
        moved.extend(
            unit.commands
                .iter()
                .flat_map(|command| &command.transitions)
                .map(|(id, plane, [_, new])| ((*id, *plane), *new)),
        );
        barriers
    }
}

/// The memories and images that have been read and written since the last barrier.
#[derive(Default)]
struct Hazards {
    read: FxHashSet<Id>,
    written: FxHashSet<Id>,
}

impl Hazards {
    /// Whether a barrier must come before the unit; with `anyway`, one does.
    fn is_due(&mut self, unit: &Unit, anyway: bool) -> bool {
        let written: Vec<Id> = unit
            .commands
            .iter()
            .flat_map(|command| command.writes.iter().chain(&command.discards))
            .map(|region| region.space.owner())
            .collect();
        // Vertices and indices are listed where they are bound, which may be long before the draw.
        let draws = unit.commands.iter().any(|command| command.call.id.is_draw()) && !self.written.is_empty();
        let due = anyway
            || draws
            || unit.regions().any(|region| self.written.contains(&region.space.owner()))
            || written.iter().any(|id| self.read.contains(id));
        if due {
            *self = Hazards::default();
        }
        self.read.extend(unit.regions().map(|region| region.space.owner()));
        self.written.extend(written);
        due
    }
}
