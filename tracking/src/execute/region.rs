//! Parts of resources, all in one form: rows of bytes in a linear space.

use crate::Subresource;
use crate::state::{Image, QueryPool, State};
use std::ops::Range;
use vkrepro_api::Id;

/// Buffers are windows on their memory's space, so two that overlap share their bytes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Space {
    Memory(Id),
    /// A subresource, tightly packed, one slice or sample after another.
    Plane(Id, Subresource),
    /// The 64-bit results of a query pool.
    Queries(Id),
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Region {
    /// The buffer, image or query pool.
    pub resource: Id,
    pub space: Space,
    pub offset: u64,
    /// Bytes in a row, rows in a slice, and slices. None is 0.
    pub size: [u64; 3],
    /// Bytes from one row to the next, and from one slice to the next.
    pub pitch: [u64; 2],
}

impl Space {
    /// In the list of what a command touches, an acceleration structure is the byte of this space at its id.
    pub const STRUCTURES: Space = Space::Memory(Id::NULL);

    /// The memory, image or query pool that it belongs to.
    pub fn owner(self) -> Id {
        match self {
            Space::Memory(id) | Space::Plane(id, _) | Space::Queries(id) => id,
        }
    }
}

impl Region {
    pub fn linear(resource: Id, space: Space, range: Range<u64>) -> Option<Region> {
        let length = range.end.checked_sub(range.start).filter(|length| *length > 0)?;
        Some(Region { resource, space, offset: range.start, size: [length, 1, 1], pitch: [length, length] })
    }

    /// As much of the range as lies in the buffer.
    #[inline]
    pub fn buffer(state: &State, id: Id, offset: u64, size: u64) -> Option<Region> {
        let buffer = state.buffers.get(&id)?;
        let binding = buffer.binding?;
        let inside = |at: u64| binding.offset + at.min(buffer.size);
        Region::linear(id, Space::Memory(binding.memory), inside(offset)..inside(offset.saturating_add(size)))
    }

    /// As much of the range from an address on as lies in its buffer.
    pub fn at_address(state: &State, device: Id, address: u64, size: u64) -> Option<Region> {
        let (buffer, offset) = state.buffer_at(device, address)?;
        Region::buffer(state, buffer, offset, size)
    }

    /// Rows in a buffer, if they all lie in it and none overlaps another.
    pub fn buffer_rows(
        state: &State,
        id: Id,
        offset: u64,
        size: [u64; 3],
        pitch: [u64; 2],
    ) -> Option<Region> {
        let slice = size[1].checked_sub(1)?.checked_mul(pitch[0])?.checked_add(size[0])?;
        let extent = size[2].checked_sub(1)?.checked_mul(pitch[1])?.checked_add(slice)?;
        let apart = (size[1] == 1 || pitch[0] >= size[0]) && (size[2] == 1 || pitch[1] >= slice);
        let whole = Region::buffer(state, id, offset, extent)
            .filter(|whole| whole.size[0] == extent && apart && size[0] > 0)?;
        Some(Region { size, pitch, ..whole })
    }

    pub fn queries(pool: &QueryPool, id: Id, first: u32, count: u32) -> Option<Region> {
        let inside = |query: u32| u64::from(query.min(pool.count)) * pool.stride();
        Region::linear(id, Space::Queries(id), inside(first)..inside(first.saturating_add(count)))
    }

    pub fn subresource(image: &Image, id: Id, plane: Subresource) -> Option<Region> {
        Region::elements(image, id, plane, [0; 3], [u64::MAX; 3])
    }

    /// As much of a box as lies in the subresource. It is measured in stored elements, and samples count
    /// as slices.
    pub fn elements(
        image: &Image,
        id: Id,
        plane: Subresource,
        start: [u64; 3],
        count: [u64; 3],
    ) -> Option<Region> {
        let (grid, bytes) = (image.grid(plane.aspect, plane.mip), image.texel(plane.aspect).bytes());
        let count = [0, 1, 2].map(|axis| count[axis].min(grid[axis].saturating_sub(start[axis])));
        let pitch = [grid[0] * bytes, grid[0] * grid[1] * bytes];
        (image.has_subresource(plane) && !count.contains(&0)).then(|| Region {
            resource: id,
            space: Space::Plane(id, plane),
            offset: start[0] * bytes + start[1] * pitch[0] + start[2] * pitch[1],
            size: [count[0] * bytes, count[1], count[2]],
            pitch,
        })
    }

    /// From its first byte to its last.
    #[inline]
    pub fn bounds(&self) -> Range<u64> {
        self.offset
            ..self.offset
                + (self.size[2] - 1) * self.pitch[1]
                + (self.size[1] - 1) * self.pitch[0]
                + self.size[0]
    }

    #[inline]
    pub fn bytes(&self) -> u64 {
        self.size[0] * self.size[1] * self.size[2]
    }

    #[inline]
    fn is_contiguous(&self) -> bool {
        self.bounds().end - self.offset == self.bytes()
    }

    #[inline]
    pub(super) fn run_count(&self) -> u64 {
        if self.is_contiguous() { 1 } else { self.size[1] * self.size[2] }
    }

    fn rows(self, merged: bool) -> impl Iterator<Item = Range<u64>> {
        let [length, rows, slices] = if merged { [self.bytes(), 1, 1] } else { self.size };
        let (mut row, mut slice) = (0, 0);
        std::iter::from_fn(move || {
            let start =
                (slice < slices).then(|| self.offset + row * self.pitch[0] + slice * self.pitch[1])?;
            (row, slice) = if row + 1 < rows { (row + 1, slice) } else { (0, slice + 1) };
            Some(start..start + length)
        })
    }

    /// Its bytes, as few ranges as it takes.
    #[inline]
    pub fn runs(self) -> impl Iterator<Item = Range<u64>> {
        self.rows(self.is_contiguous())
    }

    /// Its runs, each with where the same run starts in a region of the same shape.
    pub fn runs_onto(self, other: Region) -> impl Iterator<Item = (Range<u64>, u64)> {
        let merged = self.is_contiguous() && other.is_contiguous();
        self.rows(merged).zip(other.rows(merged).map(|row| row.start))
    }

    /// The two cut down to the shape that they share.
    pub fn paired(self, other: Region) -> (Region, Region) {
        let size = [0, 1, 2].map(|axis| self.size[axis].min(other.size[axis]));
        (Region { size, ..self }, Region { size, ..other })
    }

    /// One of its slices.
    pub fn slice(self, index: u64) -> Option<Region> {
        (index < self.size[2]).then(|| Region {
            offset: self.offset + index * self.pitch[1],
            size: [self.size[0], self.size[1], 1],
            ..self
        })
    }

    pub fn overlaps(&self, space: Space, range: &Range<u64>) -> bool {
        let meets = |run: Range<u64>| run.start < range.end && range.start < run.end;
        self.space == space && meets(self.bounds()) && self.runs().any(meets)
    }
}
