//! Buffers over linear images that this device lays out otherwise. Such an image has memory of its own,
//! so what a command writes on one side is copied to the other.

use super::additions::{Additions, Slot};
use super::memory::Memory;
use super::objects::Objects;
use crate::error::Result;
use std::collections::BTreeMap;
use vkrepro_api::view::{VkBufferCopy, vkCmdCopyBuffer};
use vkrepro_api::{Call, Id, Role};
use vkrepro_tracking::Snapshot;
use vkrepro_tracking::execute::{Effect, Executor, Listener, Region, Space, Step, linear_pairs};
use vkrepro_tracking::state::{Batch, State};

/// By command, the bytes that it wrote and where they also are.
#[derive(Default)]
struct Pairs {
    steps: usize,
    found: BTreeMap<usize, Vec<(Region, Region)>>,
}

impl Listener for Pairs {
    fn step(&mut self, step: &Step<'_>) {
        self.steps += usize::from(step.call.id.role() != Role::Execute);
    }

    fn effect(&mut self, _: Effect<'_>) {}

    fn alias(&mut self, from: Region, to: Region) {
        self.found.entry(self.steps.saturating_sub(1)).or_default().push((from, to));
    }

    fn wants_every_wide_write(&self) -> bool {
        true
    }
}

pub struct Overlays<'a> {
    pub state: &'a State,
    pub memory: &'a mut Memory,
    pub objects: &'a mut Objects,
}

impl Overlays<'_> {
    pub fn add(mut self, batch: &Batch, additions: &mut Additions) -> Result<()> {
        let mut pairs = Pairs::default();
        Executor::new(self.state, &mut pairs).walk_batch(batch)?;
        for (step, pairs) in pairs.found {
            self.copies(pairs)?.into_iter().for_each(|copy| additions.add(Slot::AfterGroup, step, copy));
        }
        Ok(())
    }

    /// The copies that give a buffer, just bound, what the images under it hold.
    pub fn catch_up(mut self, id: Id) -> Result<Vec<Call>> {
        let Some(whole) = Region::buffer(self.state, id, 0, u64::MAX) else { return Ok(Vec::new()) };
        self.copies(
            linear_pairs(self.state, &whole).into_iter().map(|(buffer, image)| (image, buffer)).collect(),
        )
    }

    /// The copies that give the images under a buffer what a restore has put in it.
    pub fn hand_down(mut self, restore: &Snapshot) -> Result<Vec<Call>> {
        let parts = restore.parts.iter().filter(|part| part.data.len > 0);
        let regions =
            parts.filter_map(|part| Region::buffer(self.state, restore.resource, part.offset(), part.size()));
        self.copies(regions.flat_map(|region| linear_pairs(self.state, &region)).collect())
    }

    fn copies(&mut self, pairs: Vec<(Region, Region)>) -> Result<Vec<Call>> {
        let mut all: BTreeMap<[Id; 2], BTreeMap<[u64; 2], u64>> = BTreeMap::new();
        for (from, to) in pairs {
            let to_image = matches!(to.space, Space::Plane(..));
            let (bytes, image) = if to_image { (from, to.resource) } else { (to, from.resource) };
            let buffer = self.state.buffers.get(&bytes.resource).and_then(|buffer| buffer.binding);
            let place = self.state.images.get(&image).and_then(|image| image.binding);
            let Some((buffer, place)) = buffer.zip(place) else { continue };
            let Some(window) = self.memory.window(self.objects, image, bytes.offset - place.offset)? else {
                continue;
            };
            let mut sides = [(bytes.resource, bytes.offset - buffer.offset), window];
            sides.rotate_left(usize::from(!to_image));
            let size =
                all.entry(sides.map(|side| side.0)).or_default().entry(sides.map(|side| side.1)).or_default();
            *size = bytes.bytes().max(*size);
        }
        let region = |([from, to], size): ([u64; 2], u64)| {
            VkBufferCopy::default().with_src_offset(from).with_dst_offset(to).with_size(size)
        };
        let copy = |([from, to], regions): ([Id; 2], BTreeMap<[u64; 2], u64>)| {
            let copy = vkCmdCopyBuffer::default().with_src_buffer(from).with_dst_buffer(to);
            copy.with_regions(regions.into_iter().map(region).collect()).into()
        };
        Ok(all.into_iter().map(copy).collect())
    }
}
