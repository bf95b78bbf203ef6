//! Clears outside a render pass, fills, updates, copies, blits and resolves.

use super::{Effect, Executor, Listener, Region, Written};
use crate::api::{CallId as C, F};
use crate::state::Image;
use crate::texel::Aspect;
use crate::{Call, Id, Plane, Struct};
use ash::vk;

/// The geometry of a `VkBufferImageCopy` or one of its relatives, in stored elements.
pub struct BufferImageCopy {
    pub planes: Vec<Plane>,
    start: [u64; 3],
    count: [u64; 3],
    /// Bytes in a row, rows, and slices, of each plane.
    pub size: [u64; 3],
    /// Bytes from row to row and from slice to slice, in the buffer.
    pub pitch: [u64; 2],
}

/// A texel box as a box of stored elements. Planes of a planar format are addressed in their own texels.
fn in_elements(image: &Image, offset: &Struct, extent: &Struct) -> ([u64; 3], [u64; 3]) {
    let block = [image.format.block[0], image.format.block[1], 1].map(u64::from);
    let start = [0, 1, 2].map(|axis| offset.u64([F::x, F::y, F::z][axis]) / block[axis]);
    (start, [0, 1, 2].map(|axis| extent.u64([F::width, F::height, F::depth][axis]).div_ceil(block[axis])))
}

impl BufferImageCopy {
    pub fn new(image: &Image, copy: &Struct) -> BufferImageCopy {
        let planes: Vec<Plane> = image.planes_of(copy.at(F::imageSubresource)).collect();
        let bytes = planes.first().map_or(1, |plane| image.texel(plane.aspect).bytes());
        let (start, count) = in_elements(image, copy.at(F::imageOffset), copy.at(F::imageExtent));
        let stated = |names: [F; 2], axis: usize| match copy.u64(names[0]) | copy.u64(names[1]) {
            0 => count[axis],
            texels => texels.div_ceil(image.format.block[axis].into()),
        };
        let row = stated([F::bufferRowLength, F::memoryRowLength], 0) * bytes;
        let slice = row.saturating_mul(stated([F::bufferImageHeight, F::memoryImageHeight], 1));
        BufferImageCopy {
            planes,
            start,
            count,
            size: [count[0] * bytes, count[1], count[2]],
            pitch: [row, slice],
        }
    }

    /// Where the nth plane's bytes start, from the start of the copy.
    fn plane_offset(&self, nth: usize) -> u64 {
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
        steps.into_iter().fold(self.plane_offset(self.planes.len() - 1), u64::saturating_add)
    }

    /// Where each row starts, from the start of the copy, plane by plane.
    pub fn row_offsets(&self, nth: usize) -> impl Iterator<Item = u64> + '_ {
        (0..self.size[2]).flat_map(move |slice| {
            (0..self.size[1])
                .map(move |row| self.plane_offset(nth) + slice * self.pitch[1] + row * self.pitch[0])
        })
    }

    /// Whether the box lies in the image, and rows do not overlap in the buffer.
    pub fn fits(&self, image: &Image) -> bool {
        let inside = |plane: &Plane| {
            (0..3)
                .all(|axis| self.start[axis] + self.count[axis] <= image.grid(plane.aspect, plane.mip)[axis])
        };
        self.planes.first().is_some_and(inside)
            && self.pitch[0] >= self.size[0]
            && self.pitch[1] >= self.pitch[0].saturating_mul(self.size[1])
    }
}

/// The bytes of host memory that a `VkMemoryToImageCopy` reads.
pub fn host_copy_bytes(image: &Image, copy: &Struct) -> u64 {
    BufferImageCopy::new(image, copy).bytes()
}

/// The words of a `VkClearValue`, `VkClearColorValue` or `VkClearDepthStencilValue` for one aspect.
pub(super) fn clear_words(value: &Struct, aspect: Aspect) -> [u32; 4] {
    let color = if value.has(F::color) { value.at(F::color) } else { value };
    let words = [0, 1, 2, 3].map(|at| color.nth(F::uint32, at).unwrap_or(0) as u32);
    match aspect {
        Aspect::Depth => [words[0] | value.u32(F::depth), 0, 0, 0],
        Aspect::Stencil => [words[1] | value.u32(F::stencil), 0, 0, 0],
        _ => words,
    }
}

impl<L: Listener> Executor<'_, L> {
    /// Returns whether the call is one of this module's.
    pub(super) fn transfer(&mut self, call: &Call) -> bool {
        let buffer = |size| Region::buffer(self.state, call.id(F::dstBuffer), call.u64(F::dstOffset), size);
        let each = |this: &mut Self, copy: fn(&mut Self, &Struct, &Struct)| {
            call.info().structs(F::pRegions).for_each(|region| copy(this, call.info(), region));
        };
        match call.id {
            C::vkCmdFillBuffer => {
                let words = buffer(call.u64(F::size)).and_then(|all| {
                    Region::linear(all.resource, all.space, all.offset..all.offset + (all.size[0] & !3))
                });
                self.write(words, Written::Fill(call.u32(F::data)));
            }
            C::vkCmdUpdateBuffer => {
                let bytes = call.bytes(F::pData);
                let region = buffer(bytes.len() as u64);
                self.write(
                    region,
                    Written::Bytes(&bytes[..region.map_or(0, |region| region.bytes() as usize)]),
                );
            }
            C::vkCmdClearColorImage => {
                self.clear_image(call, call.at(F::pColor), vk::ImageAspectFlags::COLOR)
            }
            C::vkCmdClearDepthStencilImage => {
                self.clear_image(call, call.at(F::pDepthStencil), !vk::ImageAspectFlags::COLOR)
            }
            C::vkCmdCopyBuffer | C::vkCmdCopyBuffer2 => each(self, Self::copy_buffer),
            C::vkCmdCopyBufferToImage
            | C::vkCmdCopyBufferToImage2
            | C::vkCmdCopyImageToBuffer
            | C::vkCmdCopyImageToBuffer2 => {
                each(self, Self::copy_buffer_image);
            }
            C::vkCopyMemoryToImage => each(self, Self::copy_from_host),
            C::vkCmdCopyImage | C::vkCmdCopyImage2 | C::vkCopyImageToImage => {
                each(self, |this, info, copy| this.copy_image(info, copy, false))
            }
            C::vkCmdResolveImage | C::vkCmdResolveImage2 => {
                each(self, |this, info, copy| this.copy_image(info, copy, true))
            }
            C::vkCmdBlitImage | C::vkCmdBlitImage2 => each(self, Self::blit),
            _ => return false,
        }
        true
    }

    fn clear_image(&mut self, call: &Call, value: &Struct, allowed: vk::ImageAspectFlags) {
        let id = call.id(F::image);
        let Some(image) = self.state.images.get(&id) else { return };
        for plane in call
            .structs(F::pRanges)
            .flat_map(|range| image.planes_of(range))
            .filter(|plane| allowed.contains(plane.aspect.flags()))
        {
            let written = Written::Clear {
                texel: image.texel(plane.aspect),
                value: clear_words(value, plane.aspect),
                condition: None,
            };
            self.write(Region::plane(image, id, plane), written);
        }
    }

    fn copy(&mut self, from: Option<Region>, to: Option<Region>) {
        if let (Some(from), Some(to)) = (from, to) {
            let (from, to) = from.paired(to);
            self.emit(Effect::Copy { from, to });
        }
    }

    fn copy_buffer(&mut self, info: &Struct, copy: &Struct) {
        let side =
            |buffer, offset| Region::buffer(self.state, info.id(buffer), copy.u64(offset), copy.u64(F::size));
        self.copy(side(F::srcBuffer, F::srcOffset), side(F::dstBuffer, F::dstOffset));
    }

    fn copy_buffer_image(&mut self, info: &Struct, copy: &Struct) {
        let upload = info.has(F::srcBuffer);
        let (buffer, id) = if upload {
            (info.id(F::srcBuffer), info.id(F::dstImage))
        } else {
            (info.id(F::dstBuffer), info.id(F::srcImage))
        };
        let Some(image) = self.state.images.get(&id) else { return };
        let shape = BufferImageCopy::new(image, copy);
        for (nth, plane) in shape.planes.iter().enumerate() {
            let offset = copy.u64(F::bufferOffset).saturating_add(shape.plane_offset(nth));
            let bytes = Region::buffer_rows(self.state, buffer, offset, shape.size, shape.pitch);
            let texels = Region::elements(image, id, *plane, shape.start, shape.count);
            if upload { self.copy(bytes, texels) } else { self.copy(texels, bytes) }
        }
    }

    fn copy_from_host(&mut self, info: &Struct, copy: &Struct) {
        let (id, source) = (info.id(F::dstImage), copy.bytes(F::pHostPointer));
        let Some(image) = self.state.images.get(&id) else { return };
        let shape = BufferImageCopy::new(image, copy);
        for (nth, plane) in shape.planes.iter().enumerate() {
            let region = Region::elements(image, id, *plane, shape.start, shape.count);
            if shape.fits(image) && shape.bytes() <= source.len() as u64 {
                let rows: Vec<&[u8]> = shape
                    .row_offsets(nth)
                    .map(|start| &source[start as usize..][..shape.size[0] as usize])
                    .collect();
                self.write(region, Written::Bytes(&rows.concat()));
            } else {
                self.write(region, Written::Undefined);
            }
        }
    }

    /// One side of an image copy, a slice at a time where slices are paired with layers.
    fn copy_side(
        image: &Image,
        id: Id,
        planes: &Struct,
        start: [u64; 3],
        count: [u64; 3],
        sliced: bool,
    ) -> Vec<Region> {
        let deep = if image.kind == vk::ImageType::TYPE_3D { count[2] } else { image.samples.into() };
        let boxes = image
            .planes_of(planes)
            .filter_map(|plane| Region::elements(image, id, plane, start, [count[0], count[1], deep]));
        match sliced {
            true => boxes
                .flat_map(|whole| (0..whole.size[2]).filter_map(move |slice| whole.slice(slice)))
                .collect(),
            false => boxes.collect(),
        }
    }

    fn copy_image(&mut self, info: &Struct, copy: &Struct, resolve: bool) {
        let (from_id, to_id) = (info.id(F::srcImage), info.id(F::dstImage));
        let (Some(from), Some(to)) = (self.state.images.get(&from_id), self.state.images.get(&to_id)) else {
            return;
        };
        let (from_start, count) = in_elements(from, copy.at(F::srcOffset), copy.at(F::extent));
        let (to_start, _) = in_elements(to, copy.at(F::dstOffset), copy.at(F::extent));
        let sliced = from.kind != to.kind;
        let sources = Self::copy_side(from, from_id, copy.at(F::srcSubresource), from_start, count, sliced);
        for (from, to) in sources.into_iter().zip(Self::copy_side(
            to,
            to_id,
            copy.at(F::dstSubresource),
            to_start,
            count,
            sliced,
        )) {
            if resolve { self.resolve(from, to) } else { self.copy(Some(from), Some(to)) }
        }
    }

    pub(super) fn resolve(&mut self, from: Region, to: Region) {
        self.emit(Effect::Read(from));
        let (from, to) = from.paired(to);
        self.emit(Effect::Resolve { from, to });
    }

    fn blit(&mut self, info: &Struct, blit: &Struct) {
        let side = |image: F, planes: F, corners: F| -> Vec<Region> {
            let id = info.id(image);
            let Some(image) = self.state.images.get(&id) else { return Vec::new() };
            let block = [image.format.block[0], image.format.block[1], 1].map(u64::from);
            let along = |axis: usize| {
                blit.structs(corners).map(move |corner| corner.i32([F::x, F::y, F::z][axis]).max(0) as u64)
            };
            let start = [0, 1, 2].map(|axis| along(axis).min().unwrap_or(0) / block[axis]);
            let count =
                [0, 1, 2].map(|axis| along(axis).max().unwrap_or(0).div_ceil(block[axis]) - start[axis]);
            image
                .planes_of(blit.at(planes))
                .filter_map(|plane| Region::elements(image, id, plane, start, count))
                .collect()
        };
        let targets = side(F::dstImage, F::dstSubresource, F::dstOffsets);
        for (from, to) in side(F::srcImage, F::srcSubresource, F::srcOffsets).into_iter().zip(targets) {
            if let (super::Space::Plane(_, plane), Some(image)) =
                (to.space, self.state.images.get(&to.resource))
            {
                self.emit(Effect::Blit { from, to, texel: image.texel(plane.aspect) });
            }
        }
    }
}
