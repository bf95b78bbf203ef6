//! Which parts of a sparse image have memory.

use super::images::Image;
use super::objects::Map;
use super::resources::Binding;
use crate::Subresource;
use ash::vk::{self, ImageCreateFlags as Flags};
use rangemap::RangeMap;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::{VkSparseImageMemoryBind, VkSparseMemoryBind};
use vkrepro_api::{Id, Result, invalid, work};

/// A tile of the standard shapes takes this much.
pub const PAGE_BYTES: u64 = 64 << 10;

/// A subresource, and a place among its tiles: across, down and deep.
pub type Tile = (Subresource, [u64; 3]);

#[derive(Default)]
pub struct Residency {
    pub tiles: BTreeMap<Tile, Binding>,
    /// What is bound by offset: the memory, and what to add to an offset to get its place there. That wraps.
    pub opaque: RangeMap<u64, (Id, u64)>,
    /// How many tiles each memory has.
    memories: Map<u64>,
}

impl Image {
    pub fn is_sparse(&self) -> bool {
        self.flags & Flags::SPARSE_BINDING.as_raw() != 0
    }

    /// Whether it can be used while only some of its tiles have memory.
    pub fn has_tiles(&self) -> bool {
        self.is_sparse() && self.flags & Flags::SPARSE_RESIDENCY.as_raw() != 0
    }

    /// The specification's standard shape, in stored elements.
    pub fn tile_shape(&self, aspect: Aspect) -> [u64; 3] {
        let bytes = self.texel(aspect).bytes().clamp(1, 16).next_power_of_two().ilog2() as usize;
        if self.kind == vk::ImageType::TYPE_3D {
            return [[64, 32, 32], [32, 32, 32], [32, 32, 16], [32, 16, 16], [16, 16, 16]][bytes];
        }
        let ([width, height], halvings) =
            ([[256, 256], [256, 128], [128, 128], [128, 64], [64, 64]][bytes], self.samples.ilog2());
        [width >> halvings.div_ceil(2), height >> (halvings / 2), self.samples.into()]
    }

    /// The places of all of a subresource's tiles.
    pub fn tile_grid(&self, at: Subresource) -> [Range<u64>; 3] {
        let (grid, shape) = (self.grid(at.aspect, at.mip), self.tile_shape(at.aspect));
        [0, 1, 2].map(|axis| 0..grid[axis].div_ceil(shape[axis]))
    }

    /// A tile's first texel, and how many it has along each axis.
    pub fn tile_texels(&self, (at, place): Tile) -> ([u32; 3], [u32; 3]) {
        let (side, level) = (self.tile_sides(at.aspect), self.level(at.mip));
        let start = [0, 1, 2].map(|axis| (place[axis] * side[axis]) as u32);
        (start, [0, 1, 2].map(|axis| (side[axis] as u32).min(level[axis].saturating_sub(start[axis]))))
    }

    /// `tile_shape` in texels.
    pub fn tile_sides(&self, aspect: Aspect) -> [u64; 3] {
        let ([width, height, depth], [across, down]) =
            (self.tile_shape(aspect), self.format.footprint(aspect));
        [width * u64::from(across), height * u64::from(down), depth / u64::from(self.samples)]
    }

    /// The tiles that a bind names, each with its page. All aspects that it names share those.
    pub fn tiles_of(&self, bind: &VkSparseImageMemoryBind) -> Result<Vec<(Tile, Option<Binding>)>> {
        let (named, mut all) = (bind.subresource(), Vec::new());
        let one = |first: u32| first..first.saturating_add(1);
        for at in self.subresources_in(
            named.aspect_mask().as_raw(),
            one(named.mip_level()),
            one(named.array_layer()),
        ) {
            let (side, grid) = (self.tile_sides(at.aspect), self.tile_grid(at));
            let (start, count) = (bind.offset().axes().map(|axis| axis.max(0) as u64), bind.extent().sides());
            if (0..3).any(|axis| start[axis] % side[axis] != 0) {
                invalid!("a sparse image is bound in tiles of a shape that is not standard");
            }
            let places = [0, 1, 2].map(|axis| {
                start[axis] / side[axis]
                    ..(start[axis] + u64::from(count[axis])).div_ceil(side[axis]).min(grid[axis].end)
            });
            for (place, nth) in places_in(places).zip(0..) {
                work::spend(1)?;
                let offset = bind.memory_offset().saturating_add(nth * PAGE_BYTES);
                all.push(((at, place), bind.memory().map(|memory| Binding { memory, offset })));
            }
        }
        Ok(all)
    }

    /// The offsets by which the capturing driver had a subresource bound, if it was in a mip tail.
    fn tail(&self, at: Subresource) -> Option<Range<u64>> {
        let (_, tail) = self.facts.as_ref()?.linear.iter().find(|(own, _)| *own == at)?;
        Some(tail.offset..tail.offset.saturating_add(tail.row_pitch))
    }
}

/// Across first, as their pages follow each other.
pub fn places_in([across, down, deep]: [Range<u64>; 3]) -> impl Iterator<Item = [u64; 3]> {
    let rows = deep.flat_map(move |z| down.clone().map(move |y| (y, z)));
    rows.flat_map(move |(y, z)| across.clone().map(move |x| [x, y, z]))
}

impl Residency {
    /// `users` has how many tiles of all images each page serves.
    pub(super) fn bind_tile(
        &mut self,
        tile: Tile,
        page: Option<Binding>,
        users: &mut FxHashMap<Binding, u64>,
    ) {
        if let Some(old) = self.tiles.remove(&tile) {
            count_down(&mut self.memories, old.memory);
            count_down(users, old);
        }
        if let Some(page) = page {
            self.tiles.insert(tile, page);
            *self.memories.entry(page.memory).or_default() += 1;
            *users.entry(page).or_default() += 1;
        }
    }

    pub(super) fn bind_opaque(&mut self, bind: &VkSparseMemoryBind) {
        let range = bind.resource_offset()..bind.resource_offset().saturating_add(bind.size());
        match bind.memory() {
            _ if range.is_empty() || bind.flags().contains(vk::SparseMemoryBindFlags::METADATA) => {}
            Some(memory) => {
                self.opaque.insert(range.clone(), (memory, bind.memory_offset().wrapping_sub(range.start)))
            }
            None => self.opaque.remove(range),
        }
    }

    pub(super) fn memories(&self) -> impl Iterator<Item = Id> + '_ {
        self.memories.keys().copied().chain(self.opaque.iter().map(|(_, (memory, _))| *memory))
    }

    fn covers(&self, range: Range<u64>) -> bool {
        self.opaque.gaps(&range).next().is_none()
    }

    pub(super) fn is_whole(&self, image: &Image) -> bool {
        image.facts.as_ref().is_some_and(|facts| self.covers(0..facts.size))
    }

    /// Whether all of a subresource has memory that was bound by offset.
    pub fn has_all_of(&self, image: &Image, at: Subresource) -> bool {
        self.is_whole(image) || image.tail(at).is_some_and(|tail| self.covers(tail))
    }

    /// The subresources whose contents a bind by offset may change.
    pub fn reached_by<'a>(
        image: &'a Image,
        bind: &VkSparseMemoryBind,
    ) -> impl Iterator<Item = Subresource> + use<'a> {
        let (start, end) = (bind.resource_offset(), bind.resource_offset().saturating_add(bind.size()));
        let in_tail =
            move |at: &Subresource| image.tail(*at).is_some_and(|tail| tail.start < end && start < tail.end);
        let only_tails = image
            .subresources()
            .any(|at| image.tail(at).is_some_and(|tail| tail.start <= start && end <= tail.end));
        let has_texels = !bind.flags().contains(vk::SparseMemoryBindFlags::METADATA);
        image.subresources().filter(move |at| has_texels && (!only_tails || in_tail(at)))
    }
}

pub(super) fn count_down<T: Copy + Eq + std::hash::Hash>(counts: &mut FxHashMap<T, u64>, key: T) {
    if let Some(count) = counts.remove(&key).filter(|count| *count > 1) {
        counts.insert(key, count - 1);
    }
}
