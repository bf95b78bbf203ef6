//! What binding does to sparse buffers and images, and the call that would bind one as it is now.

use super::objects::Object;
use super::resources::{Binding, Buffer};
use super::sparse::{PIECE_IDS, Sparse};
use super::store::State;
use std::ops::Range;
use vkrepro_api::view::*;
use vkrepro_api::{Id, Kind, Result, invalid};

/// A trace that starts mid-run must give a piece the id that it had, so that follows from what it is.
fn piece_id(buffer: Id, range: &Range<u64>, binding: Binding) -> Id {
    let mix = |sum: u64, word: u64| (sum ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    let words = [buffer.0, range.start, range.end, binding.memory.0, binding.offset];
    Id(PIECE_IDS | (words.into_iter().fold(0, mix) % PIECE_IDS))
}

fn range_of(bind: &VkSparseMemoryBind) -> Range<u64> {
    bind.resource_offset()..bind.resource_offset().saturating_add(bind.size())
}

impl State {
    /// The pieces that meet a range of a sparse buffer, in order, each with its own range and its memory.
    pub fn pieces_in(
        &self,
        buffer: Id,
        range: Range<u64>,
    ) -> impl Iterator<Item = (Id, Range<u64>, Binding)> {
        let all = self.sparse.buffers.get(&buffer).filter(|_| !range.is_empty());
        let (start, end) = (range.start, range.end);
        let near = all
            .into_iter()
            .flat_map(move |all| all.range(..start).next_back().into_iter().chain(all.range(start..end)));
        let pieces = near.filter_map(|(first, id)| {
            let piece = self.buffers.get(id)?;
            Some((*id, *first..first + piece.size, piece.binding?))
        });
        pieces.filter(move |(_, own, _)| start < own.end)
    }

    /// The pieces and images whose contents some binds may take away.
    pub fn rebound_by(&self, binds: &VkBindSparseInfo) -> Vec<Id> {
        let ranges =
            binds.buffer_binds().flat_map(|all| all.binds().map(|bind| (all.buffer(), range_of(bind))));
        let pieces = ranges.flat_map(|(buffer, range)| self.pieces_in(buffer, range)).map(|(id, ..)| id);
        let images = binds
            .image_binds()
            .map(|all| all.image())
            .chain(binds.image_opaque_binds().map(|all| all.image()));
        let mut all: Vec<Id> = pieces.chain(images).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// Adds the pieces that go to `ended`, and returns the new ones.
    pub(crate) fn bind_sparse(
        &mut self,
        queue: Id,
        binds: &VkBindSparseInfo,
        ended: &mut Vec<(Kind, Id)>,
    ) -> Result<Vec<Id>> {
        let mut made = Vec::new();
        for all in binds.buffer_binds() {
            self.sparse.queues.insert(all.buffer(), queue);
            all.binds().try_for_each(|bind| self.bind_range(all.buffer(), bind, ended, &mut made))?;
        }
        let Sparse { images, users, queues, .. } = &mut self.sparse;
        for all in binds.image_opaque_binds() {
            queues.insert(all.image(), queue);
            images
                .get_mut(&all.image())
                .into_iter()
                .for_each(|own| all.binds().for_each(|bind| own.bind_opaque(bind)));
        }
        for all in binds.image_binds() {
            let Some((image, own)) = self.images.get(&all.image()).zip(images.get_mut(&all.image())) else {
                continue;
            };
            queues.insert(all.image(), queue);
            for bind in all.binds() {
                image.tiles_of(bind)?.into_iter().for_each(|(tile, page)| own.bind_tile(tile, page, users));
            }
        }
        Ok(made)
    }

    fn bind_range(
        &mut self,
        buffer: Id,
        bind: &VkSparseMemoryBind,
        ended: &mut Vec<(Kind, Id)>,
        made: &mut Vec<Id>,
    ) -> Result<()> {
        let Some(size) =
            self.buffers.get(&buffer).filter(|_| self.sparse.has_buffer(buffer)).map(|own| own.size)
        else {
            return Ok(());
        };
        let range = bind.resource_offset()..range_of(bind).end.min(size);
        let binding = bind.memory().map(|memory| Binding { memory, offset: bind.memory_offset() });
        let mut parts = Vec::from_iter(binding.map(|binding| (range.clone(), binding)));
        for (old, own, at) in self.pieces_in(buffer, range.clone()).collect::<Vec<_>>() {
            self.remove(old, ended);
            parts.push((own.start..range.start, at));
            parts.push((range.end..own.end, Binding { offset: at.offset + (range.end - own.start), ..at }));
        }
        for (range, binding) in parts.into_iter().filter(|(range, _)| !range.is_empty()) {
            made.extend(self.add_piece(buffer, range, binding)?);
        }
        Ok(())
    }

    fn add_piece(&mut self, buffer: Id, range: Range<u64>, binding: Binding) -> Result<Option<Id>> {
        let (id, size, device) =
            (piece_id(buffer, &range, binding), range.end - range.start, self.device_of(buffer));
        let (Some(whole), Some(memory)) = (self.buffers.get(&buffer), self.memories.get_mut(&binding.memory))
        else {
            return Ok(None);
        };
        if binding.offset.saturating_add(size) > memory.size || self.objects.contains_key(&id) {
            invalid!("a part of buffer {buffer} does not fit in its memory");
        }
        let piece = Buffer { size, usage: whole.usage, flags: 0, binding: Some(binding), address: None };
        self.buffer_places.add((binding.memory, &mut memory.buffers), id, piece.span());
        self.buffers.insert(id, piece);
        self.objects.insert(id, Object { kind: Kind::Buffer, device, parent: buffer, name: None });
        self.children.entry(buffer).or_default().insert(id);
        self.sparse.buffers.entry(buffer).or_default().insert(range.start, id);
        self.sparse.pieces.insert(id, (buffer, range.start));
        Ok(Some(id))
    }

    /// The call that binds a sparse resource as it is bound now, if anything ever has.
    pub(crate) fn sparse_binds(&self, id: Id) -> Option<vkQueueBindSparse> {
        let (queue, mut info) = (*self.sparse.queues.get(&id)?, VkBindSparseInfo::default());
        let is_alive = |binding: &Binding| self.memories.contains_key(&binding.memory);
        let by_offset = |(range, binding): (Range<u64>, Binding)| {
            let bind = VkSparseMemoryBind::default()
                .with_resource_offset(range.start)
                .with_size(range.end - range.start);
            is_alive(&binding)
                .then(|| bind.with_memory(Some(binding.memory)).with_memory_offset(binding.offset))
        };
        let pieces = Vec::from_iter(
            self.pieces_in(id, 0..u64::MAX).filter_map(|(_, range, at)| by_offset((range, at))),
        );
        if !pieces.is_empty() {
            info.set_buffer_binds(vec![
                VkSparseBufferMemoryBindInfo::default().with_buffer(id).with_binds(pieces),
            ]);
        }
        if let Some((image, own)) = self.images.get(&id).zip(self.sparse.images.get(&id)) {
            let ranges = own.opaque.iter().map(|(range, (memory, by))| {
                (range.clone(), Binding { memory: *memory, offset: range.start.wrapping_add(*by) })
            });
            let opaque = VkSparseImageOpaqueMemoryBindInfo::default()
                .with_image(id)
                .with_binds(ranges.filter_map(by_offset).collect());
            let tiles = own.tiles.iter().filter(|(_, page)| is_alive(page)).map(|(tile @ (at, _), page)| {
                let (start, sides) = image.tile_texels(*tile);
                let named = VkImageSubresource::default().with_aspect_mask(at.aspect.flags());
                VkSparseImageMemoryBind::default()
                    .with_subresource(named.with_mip_level(at.mip).with_array_layer(at.layer))
                    .with_offset(VkOffset3D::from_axes(start.map(|axis| axis as i32)))
                    .with_extent(VkExtent3D::from_sides(sides))
                    .with_memory(Some(page.memory))
                    .with_memory_offset(page.offset)
            });
            let tiled = VkSparseImageMemoryBindInfo::default().with_image(id).with_binds(tiles.collect());
            info.set_image_opaque_binds(Vec::from_iter((opaque.bind_count() > 0).then_some(opaque)));
            info.set_image_binds(Vec::from_iter((tiled.bind_count() > 0).then_some(tiled)));
        }
        Some(vkQueueBindSparse::default().with_queue(queue).with_bind_info(vec![info]))
    }
}
