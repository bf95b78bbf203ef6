//! Which uploaded bytes can be buffer addresses. Those below 4 GiB look like ordinary integers, so
//! nothing is taken for one unless a shader uses addresses, and nothing that ends up as texels.

use crate::error::Result;
use crate::records::{self, Visitor};
use rangemap::{RangeMap, RangeSet};
use rustc_hash::FxHashMap;
use std::ops::Range;
use vkrepro_api::view::ShaderCode;
use vkrepro_api::{Call, CallId as C, Id, Role};
use vkrepro_format::container::Trace;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::execute::{Effect, Executor, Listener, Region, Space, Step, Written};
use vkrepro_tracking::state::{Access, Map, Shader, State};
use vkrepro_tracking::{Entry, HostWrite, Snapshot, Tracker};

/// Where bytes enter a trace.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Upload {
    /// The nth host write, from 0. Its bytes are known by their offsets in the memory.
    HostWrite(u64),
    /// The nth restore, by offsets in the buffer.
    Restore(u64),
    /// The `vkCmdUpdateBuffer` with this index, by offsets in its data.
    Update(u64),
}

#[derive(Default)]
pub struct Pointers {
    /// Whether any shader or command reaches memory through addresses.
    pub are_used: bool,
    texels: FxHashMap<Upload, RangeSet<u64>>,
}

impl Pointers {
    pub fn find(trace: &Trace) -> Result<Pointers> {
        let has = |calls: &[C]| trace.summary().count(|id| calls.contains(&id)) > 0;
        let mut search = Search {
            follows: has(&[C::vkCmdCopyBufferToImage, C::vkCmdCopyBufferToImage2]),
            ..Search::default()
        };
        if has(&[C::vkGetBufferDeviceAddress]) {
            records::visit(trace, &mut search)?;
        }
        // Instances and the arguments of these commands hold addresses.
        let by_commands = [
            C::vkGetAccelerationStructureDeviceAddressKHR,
            C::vkCmdTraceRaysIndirect2KHR,
            C::vkCmdExecuteGeneratedCommandsEXT,
        ];
        Ok(Pointers { are_used: search.are_used || has(&by_commands), texels: search.flow.texels })
    }

    pub fn texels(&self, upload: Upload) -> Option<&RangeSet<u64>> {
        self.texels.get(&upload)
    }
}

/// Follows uploaded bytes through copies.
#[derive(Default)]
struct Flow {
    /// For each byte of each memory, its upload, and what to add to its offset to get its place there.
    sources: Map<RangeMap<u64, (Upload, u64)>>,
    texels: FxHashMap<Upload, RangeSet<u64>>,
    index: u64,
}

impl Flow {
    fn sources_of(&self, memory: Id, range: Range<u64>) -> Vec<(Range<u64>, (Upload, u64))> {
        let spans = self.sources.get(&memory).into_iter().flat_map(|all| all.overlapping(&range));
        spans.map(|(span, source)| (span.start.max(range.start)..span.end.min(range.end), *source)).collect()
    }

    fn put(&mut self, memory: Id, range: Range<u64>, source: Option<(Upload, u64)>) {
        match source {
            _ if range.is_empty() => {}
            Some(source) => self.sources.entry(memory).or_default().insert(range, source),
            None => self.sources.get_mut(&memory).into_iter().for_each(|all| all.remove(range.clone())),
        }
    }

    fn mark_texels(&mut self, memory: Id, range: Range<u64>) {
        for (span, (upload, by)) in
            self.sources_of(memory, range).into_iter().filter(|(span, _)| !span.is_empty())
        {
            self.texels
                .entry(upload)
                .or_default()
                .insert(span.start.wrapping_add(by)..span.end.wrapping_add(by));
        }
    }

    fn copy(&mut self, from: Region, to: Region) {
        match (from.space, to.space) {
            (Space::Memory(memory), Space::Plane(..)) => {
                from.runs().for_each(|run| self.mark_texels(memory, run))
            }
            (Space::Memory(source), Space::Memory(target)) => {
                let (found, shift) =
                    (self.sources_of(source, from.bounds()), to.offset.wrapping_sub(from.offset));
                self.put(target, to.bounds(), None);
                for (span, (upload, by)) in found {
                    let moved = span.start.wrapping_add(shift)..span.end.wrapping_add(shift);
                    self.put(target, moved, Some((upload, by.wrapping_sub(shift))));
                }
            }
            (_, Space::Memory(target)) => to.runs().for_each(|run| self.put(target, run, None)),
            _ => {}
        }
    }

    fn host_write(&mut self, state: &State, write: &HostWrite, nth: u64) {
        for range in write.ranges() {
            self.put(write.memory, range.clone(), Some((Upload::HostWrite(nth), 0)));
            let images =
                state.linear_images_in(write.memory, range.clone()).filter_map(|(_, image)| image.span());
            images.for_each(|span| {
                self.mark_texels(write.memory, span.start.max(range.start)..span.end.min(range.end))
            });
        }
    }

    fn restore(&mut self, state: &State, snapshot: &Snapshot, nth: u64) {
        for part in &snapshot.parts {
            if let Some((Space::Memory(memory), start)) = part_space(state, snapshot.resource, part) {
                let source = (Upload::Restore(nth), part.offset().wrapping_sub(start));
                self.put(memory, start..start + part.size(), Some(source));
            }
        }
    }
}

impl Listener for Flow {
    fn step(&mut self, step: &Step<'_>) {
        self.index = step.index;
    }

    fn effect(&mut self, effect: Effect<'_>) {
        match effect {
            Effect::Copy { from, to } => self.copy(from, to),
            Effect::Write(_, Written::Shaded(_)) => {}
            Effect::Write(to @ Region { space: Space::Memory(memory), .. }, written) => {
                let source = (Upload::Update(self.index), to.offset.wrapping_neg());
                self.put(memory, to.bounds(), matches!(written, Written::Bytes(_)).then_some(source));
            }
            _ => {}
        }
    }
}

#[derive(Default)]
struct Search {
    tracker: Tracker,
    flow: Flow,
    /// Whether any buffer is copied to an image.
    follows: bool,
    are_used: bool,
    host_writes: u64,
    restores: u64,
}

impl Visitor for Search {
    fn tracker(&mut self) -> &mut Tracker {
        &mut self.tracker
    }

    fn keeps_commands(&self) -> bool {
        self.follows
    }

    fn command(&mut self, _: u64, _: &mut Call) -> Result<()> {
        Ok(())
    }

    fn call(&mut self, _: u64, call: &mut Call) -> Result<()> {
        if call.id.role() == Role::Create && !self.are_used {
            call.each(|shader: &ShaderCode| {
                self.are_used |= shader.code_type() == Some(ash::vk::ShaderCodeTypeEXT::BINARY)
                    || Shader::reflect(shader.code()).addresses != Access::None;
            });
        }
        let outcome = self.tracker.apply_call(call)?;
        outcome.ended.iter().for_each(|(_, id)| _ = self.flow.sources.remove(id));
        let mut executor = Executor::new(&self.tracker.state, &mut self.flow);
        Ok(outcome.batches.iter().try_for_each(|batch| executor.walk_batch(batch))?)
    }

    fn entry(&mut self, entry: Entry) -> Result<()> {
        let next = |count: &mut u64| std::mem::replace(count, *count + 1);
        match &entry {
            Entry::HostWrite(write) => {
                self.flow.host_write(&self.tracker.state, write, next(&mut self.host_writes))
            }
            Entry::Restore(snapshot) => {
                self.flow.restore(&self.tracker.state, snapshot, next(&mut self.restores))
            }
            Entry::Call(_) | Entry::Check(_) | Entry::ImageFacts(_) | Entry::Fact(_) => {}
        }
        self.tracker.state.learn_entry(&entry);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::texel::Aspect;
    use vkrepro_tracking::Subresource;

    #[test]
    fn texels_are_traced_back_through_a_copy_between_buffers() {
        let (staging, local, mut flow) = (Id(1), Id(2), Flow::default());
        let bytes = |memory, range| Region::linear(memory, Space::Memory(memory), range).unwrap();
        let image = Space::Plane(Id(3), Subresource { aspect: Aspect::Color, mip: 0, layer: 0 });
        flow.put(staging, 0..64, Some((Upload::HostWrite(7), 0)));
        flow.copy(bytes(staging, 16..48), bytes(local, 0..32));
        flow.copy(bytes(local, 8..40), Region::linear(Id(3), image, 0..32).unwrap());
        assert_eq!(flow.texels[&Upload::HostWrite(7)], RangeSet::from_iter(std::iter::once(24..48)));
    }
}
