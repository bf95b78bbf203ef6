//! Where the texels of a copy between an image and plain bytes lie.

use crate::Subresource;
use crate::state::Image;
use vkrepro_api::view::{BufferImageCopy, VkExtent3D, VkOffset3D};

/// The geometry of a `VkBufferImageCopy` or one of its relatives, in stored elements.
pub struct CopyGeometry {
    pub planes: Vec<Subresource>,
    pub(super) start: [u64; 3],
    pub(super) count: [u64; 3],
    /// Bytes in a row, rows, and slices, of each subresource.
    pub size: [u64; 3],
    /// Bytes from row to row and from slice to slice, in the buffer.
    pub pitch: [u64; 2],
}

/// A texel box as a box of stored elements. Planes of a planar format are addressed in their own texels.
pub(super) fn in_elements(image: &Image, offset: &VkOffset3D, extent: &VkExtent3D) -> ([u64; 3], [u64; 3]) {
    let block = [image.format.block[0], image.format.block[1], 1].map(u64::from);
    // A negative offset is far outside the image.
    let (offset, extent) = (offset.axes().map(|axis| u64::from(axis as u32)), extent.sides().map(u64::from));
    (
        [0, 1, 2].map(|axis| offset[axis] / block[axis]),
        [0, 1, 2].map(|axis| extent[axis].div_ceil(block[axis])),
    )
}

impl CopyGeometry {
    pub fn of(image: &Image, copy: &BufferImageCopy) -> CopyGeometry {
        let planes: Vec<Subresource> = image.subresources_of_layers(copy.image_subresource()).collect();
        let bytes = planes.first().map_or(1, |first| image.texel(first.aspect).bytes());
        let (start, count) = in_elements(image, copy.image_offset(), copy.image_extent());
        let stated = |texels: u32, axis: usize| match texels {
            0 => count[axis],
            _ => texels.div_ceil(image.format.block[axis].into()).into(),
        };
        let row = stated(copy.buffer_row_length(), 0) * bytes;
        let slice = row.saturating_mul(stated(copy.buffer_image_height(), 1));
        CopyGeometry {
            planes,
            start,
            count,
            size: [count[0] * bytes, count[1], count[2]],
            pitch: [row, slice],
        }
    }

    /// Where the nth subresource's bytes start, from the start of the copy.
    pub(super) fn start_of(&self, nth: usize) -> u64 {
        self.pitch[1].saturating_mul(self.size[2]).saturating_mul(nth as u64)
    }

    /// From the first byte that the copy touches in the buffer to the last.
    pub fn bytes(&self) -> u64 {
        if self.planes.is_empty() || self.size.contains(&0) {
            return 0;
        }
        let steps = [
            self.pitch[1].saturating_mul(self.size[2] - 1),
            self.pitch[0].saturating_mul(self.size[1] - 1),
            self.size[0],
        ];
        steps.into_iter().fold(self.start_of(self.planes.len() - 1), u64::saturating_add)
    }

    /// Where each row starts, from the start of the copy, for the nth subresource.
    pub fn row_offsets(&self, nth: usize) -> impl Iterator<Item = u64> + '_ {
        (0..self.size[2]).flat_map(move |slice| {
            (0..self.size[1]).map(move |row| self.start_of(nth) + slice * self.pitch[1] + row * self.pitch[0])
        })
    }

    /// Whether the box lies in the image, and rows do not overlap in the buffer.
    pub fn fits(&self, image: &Image) -> bool {
        let inside = |plane: &Subresource| {
            (0..3)
                .all(|axis| self.start[axis] + self.count[axis] <= image.grid(plane.aspect, plane.mip)[axis])
        };
        self.planes.first().is_some_and(inside)
            && self.pitch[0] >= self.size[0]
            && self.pitch[1] >= self.pitch[0].saturating_mul(self.size[1])
    }
}
