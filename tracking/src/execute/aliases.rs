//! Resources that share memory in a way that Vulkan defines: images that are made alike, and
//! buffers over linear images.

use super::region::{Region, Space};
use crate::Subresource;
use crate::state::{Image, State};
use std::ops::Range;
use vkrepro_api::Id;

/// The same texels in each image that shares the region's.
pub fn twins(state: &State, region: Region) -> impl Iterator<Item = Region> + '_ {
    let (twins, at) = match region.space {
        Space::Plane(id, at) => (state.twins_of(id), Some(at)),
        Space::Memory(_) | Space::Queries(_) => (&[][..], None),
    };
    twins.iter().filter_map(move |id| Some(Region { resource: *id, space: Space::Plane(*id, at?), ..region }))
}

fn meet(one: &Range<u64>, other: &Range<u64>) -> Range<u64> {
    one.start.max(other.start)..one.end.min(other.end)
}

/// Each row of a linear image's subresource: where it is in memory, and where among the packed texels.
fn rows(image: &Image, at: Subresource) -> impl Iterator<Item = (Range<u64>, u64)> + '_ {
    let base = image.binding.map_or(0, |binding| binding.offset);
    image
        .host_rows(at)
        .zip(0..)
        .map(move |(row, nth)| (base + row.start..base + row.end, nth * (row.end - row.start)))
}

/// For a region that has been written, the same bytes as seen from both sides: first in the region's
/// resource, then in a buffer or linear image that lies over it.
pub fn linear_pairs(state: &State, written: &Region) -> Vec<(Region, Region)> {
    let (mut pairs, bounds) = (Vec::new(), written.bounds());
    match written.space {
        Space::Memory(memory) => {
            for (id, image) in state.linear_images_in(memory, bounds.clone()) {
                for (at, (row, packed)) in
                    image.subresources().flat_map(|at| rows(image, at).map(move |row| (at, row)))
                {
                    let shared = meet(&row, &bounds);
                    let texels =
                        packed + (shared.start - row.start)..packed + shared.end.saturating_sub(row.start);
                    let bytes = Region::linear(written.resource, written.space, shared);
                    pairs.extend(bytes.zip(Region::linear(id, Space::Plane(id, at), texels)));
                }
            }
        }
        Space::Plane(id, at) => {
            let Some(image) = state.images.get(&id).filter(|image| image.linear) else { return pairs };
            let Some((binding, span)) = image.binding.zip(image.span()) else { return pairs };
            for (buffer, covered) in state.buffers_in(binding.memory, span) {
                pairs.extend(
                    rows(image, at)
                        .filter_map(|row| seen_from(buffer, binding.memory, &covered, row, written)),
                );
            }
        }
        Space::Queries(_) => {}
    }
    pairs
}

/// The written part of one row that a buffer covers, in the image and in the buffer.
fn seen_from(
    buffer: Id,
    memory: Id,
    covered: &Range<u64>,
    (row, packed): (Range<u64>, u64),
    written: &Region,
) -> Option<(Region, Region)> {
    let texels = meet(&(packed..packed + (row.end - row.start)), &written.bounds());
    let bytes =
        meet(&(row.start + (texels.start - packed)..row.start + texels.end.checked_sub(packed)?), covered);
    let texels = packed + (bytes.start - row.start)..packed + bytes.end.checked_sub(row.start)?;
    Region::linear(written.resource, written.space, texels).zip(Region::linear(
        buffer,
        Space::Memory(memory),
        bytes,
    ))
}
