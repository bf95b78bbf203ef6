//! The parts of sparse resources that have memory, and those that do not.

use super::region::{Region, Space};
use crate::Subresource;
use crate::state::{Image, Residency, State, Tile, places_in};
use std::ops::Range;
use vkrepro_api::view::VkBindSparseInfo;
use vkrepro_api::{Id, Result};

impl Region {
    /// Whether it is in a sparse buffer, and not yet in that one's pieces.
    #[inline]
    pub(super) fn needs_splitting(&self) -> bool {
        self.space == Space::Memory(self.resource)
    }

    /// The same bytes in the pieces of a sparse buffer, each after how many of the region's come before it.
    /// What has no memory is left out. Any other region is its own one piece.
    pub fn pieces(self, state: &State) -> Vec<(u64, Region)> {
        if !self.needs_splitting() {
            return vec![(0, self)];
        }
        let (mut all, mut before) = (Vec::new(), 0);
        for run in self.runs() {
            for (id, own, binding) in
                state.pieces_in(self.resource, run.clone()).filter(|(id, ..)| state.is_backed(*id))
            {
                let (space, place) =
                    (Space::Memory(binding.memory), |at: u64| binding.offset + (at - own.start));
                if own.start <= self.offset && self.bounds().end <= own.end {
                    return vec![(0, Region { resource: id, space, offset: place(self.offset), ..self })];
                }
                let (start, end) = (run.start.max(own.start), run.end.min(own.end));
                all.extend(
                    Region::linear(id, space, place(start)..place(end))
                        .map(|piece| (before + (start - run.start), piece)),
                );
            }
            before += run.end - run.start;
        }
        all
    }
}

/// A copy as copies between pieces. Where the source has no memory, it is `None`.
pub fn copies(state: &State, from: Region, to: Region) -> Vec<(Option<Region>, Region)> {
    let is_one = |pieces: &[(u64, Region)]| matches!(pieces, [(_, only)] if only.size == from.size);
    let (sources, targets) = (from.pieces(state), to.pieces(state));
    if is_one(&sources) && is_one(&targets) {
        return vec![(Some(sources[0].1), targets[0].1)];
    }
    let part =
        |of: &Region, start: u64, length: u64| Region::linear(of.resource, of.space, start..start + length);
    let mut all = Vec::new();
    for (run, start) in from.runs_onto(to) {
        for (before, target) in
            part(&to, start, run.end - run.start).into_iter().flat_map(|run| run.pieces(state))
        {
            let (sources, mut done) = (part(&from, run.start + before, target.bytes()), 0);
            for (at, source) in sources.into_iter().flat_map(|run| run.pieces(state)) {
                all.extend(part(&target, target.offset + done, at - done).map(|gap| (None, gap)));
                all.extend(part(&target, target.offset + at, source.bytes()).map(|own| (Some(source), own)));
                done = at + source.bytes();
            }
            all.extend(part(&target, target.offset + done, target.bytes() - done).map(|gap| (None, gap)));
        }
    }
    all
}

/// Tiles that follow each other across, as one region.
fn tiles(image: &Image, id: Id, (at, first): Tile, count: u64) -> Option<Region> {
    let shape = image.tile_shape(at.aspect);
    Region::elements(
        image,
        id,
        at,
        [0, 1, 2].map(|axis| first[axis] * shape[axis]),
        [count * shape[0], shape[1], shape[2]],
    )
}

/// The rows of tiles that some bytes of a subresource lie in.
fn rows_of(image: &Image, at: Subresource, bytes: Range<u64>) -> [Range<u64>; 3] {
    let ([width, height, _], shape) = (image.grid(at.aspect, at.mip), image.tile_shape(at.aspect));
    let [first, last] =
        [bytes.start, bytes.end - 1].map(|byte| byte / (width * image.texel(at.aspect).bytes()));
    let [across, down, _] = image.tile_grid(at);
    let down = if first / height == last / height {
        first % height / shape[1]..last % height / shape[1] + 1
    } else {
        down
    };
    [across, down, first / height / shape[2]..last / height / shape[2] + 1]
}

/// Around a region that has been written, the tiles that keep nothing of it: those with no memory, and
/// those whose memory another tile has too.
pub fn holes(state: &State, written: &Region) -> Vec<Region> {
    let Space::Plane(id, at) = written.space else { return Vec::new() };
    let both = state.sparse.images.get(&id).zip(state.images.get(&id));
    let Some((own, image)) = both.filter(|(own, image)| image.has_tiles() && !own.has_all_of(image, at))
    else {
        return Vec::new();
    };
    let is_hole =
        |place: &[u64; 3]| own.tiles.get(&(at, *place)).is_none_or(|page| state.sparse.is_shared(*page));
    let places: Vec<_> = places_in(rows_of(image, at, written.bounds())).filter(is_hole).collect();
    let runs = places.chunk_by(|[x, y, z], next| [x + 1, *y, *z] == *next);
    runs.filter_map(|run| tiles(image, id, (at, run[0]), run.len() as u64)).collect()
}

/// The texels that some binds give other memory or none, so that they are undefined.
pub fn rebound_texels(state: &State, binds: &VkBindSparseInfo) -> Result<Vec<Region>> {
    let mut regions = Vec::new();
    for all in binds.image_opaque_binds() {
        let Some(image) = state.images.get(&all.image()) else { continue };
        let reached = all.binds().flat_map(|bind| Residency::reached_by(image, bind));
        let reached = std::collections::BTreeSet::from_iter(reached).into_iter();
        regions.extend(reached.filter_map(|at| Region::subresource(image, all.image(), at)));
    }
    for all in binds.image_binds() {
        let Some(image) = state.images.get(&all.image()) else { continue };
        for bind in all.binds() {
            regions.extend(
                image.tiles_of(bind)?.into_iter().filter_map(|(tile, _)| tiles(image, all.image(), tile, 1)),
            );
        }
    }
    Ok(regions)
}
