//! The invalid uses of the five commands that would have a driver write out of bounds, and which
//! replay therefore skips.

use ash::vk;
use vkrepro_api::{Call, CallId as C, F, Struct, Value};
use vkrepro_tracking::execute::Pass;
use vkrepro_tracking::state::State;

pub(super) fn rect_inside(rect: &Struct, area: &Struct) -> bool {
    [(F::x, F::width), (F::y, F::height)].into_iter().all(|(axis, side)| {
        let ends = |one: &Struct| {
            (
                i64::from(one.at(F::offset).i32(axis)),
                i64::from(one.at(F::offset).i32(axis)) + one.at(F::extent).u64(side) as i64,
            )
        };
        ends(rect).0 >= ends(area).0 && ends(rect).1 <= ends(area).1
    })
}

/// Why the command must be skipped. vkCmdClearAttachments needs the `pass` that it runs in.
#[inline]
pub fn out_of_bounds(state: &State, call: &Call, pass: Option<&Pass>) -> Option<&'static str> {
    match call.id {
        C::vkCmdFillBuffer | C::vkCmdUpdateBuffer => {
            let Some(buffer) =
                state.buffers.get(&call.id(F::dstBuffer)).filter(|buffer| buffer.binding.is_some())
            else {
                return Some("its buffer is gone or has no memory");
            };
            let (offset, size) = (
                call.u64(F::dstOffset),
                call.u64(if call.id == C::vkCmdFillBuffer { F::size } else { F::dataSize }),
            );
            let whole = call.id == C::vkCmdFillBuffer && size == vk::WHOLE_SIZE;
            if offset >= buffer.size || !whole && size > buffer.size - offset {
                return Some("it would write past the end of its buffer");
            }
            (call.id == C::vkCmdUpdateBuffer && *call.get(F::pData) == Value::Null)
                .then_some("it has no data")
        }
        C::vkCmdClearColorImage | C::vkCmdClearDepthStencilImage => {
            let Some(image) =
                state.images.get(&call.id(F::image)).filter(|_| state.is_backed(call.id(F::image)))
            else {
                return Some("its image is gone or has no memory");
            };
            let inside = |range: &Struct, base: F, count: F, total: u32| {
                range.u32(base) < total
                    && (range.u32(count) == u32::MAX || range.u32(count) <= total - range.u32(base))
            };
            let color = call.id == C::vkCmdClearColorImage;
            let suits = if color {
                !image.format.is_depth_stencil() && !image.format.is_compressed() && !image.format.chroma
            } else {
                image.format.is_depth_stencil()
            };
            let aspects = image.format.aspects(u32::MAX).fold(0, |all, aspect| all | aspect.flags().as_raw());
            let fits = |range: &Struct| {
                inside(range, F::baseMipLevel, F::levelCount, image.mips)
                    && inside(range, F::baseArrayLayer, F::layerCount, image.layers)
            };
            match () {
                () if call.at(F::pColor).is_empty() && call.at(F::pDepthStencil).is_empty()
                    || call.get(F::pRanges).count().is_none() =>
                {
                    Some("it has a null pointer")
                }
                () if !suits || call.structs(F::pRanges).any(|range| range.any(F::aspectMask, !aspects)) => {
                    Some("its image's format lacks what it clears")
                }
                () => (!call.structs(F::pRanges).all(fits))
                    .then_some("it would write mip levels or layers that its image lacks"),
            }
        }
        C::vkCmdClearAttachments => {
            let Some(pass) = pass else { return Some("it is outside a render pass instance") };
            let layers = if pass.view_mask() == 0 { pass.layers.into() } else { 1 };
            let fits = |clear: &Struct| {
                rect_inside(clear.at(F::rect), &pass.area)
                    && clear.u64(F::baseArrayLayer) + clear.u64(F::layerCount) <= layers
            };
            match [F::pAttachments, F::pRects].map(|array| call.get(array).count()) {
                [None, _] | [_, None] => Some("it has a null pointer"),
                _ => (!call.structs(F::pRects).all(fits)).then_some("it would write outside the render area"),
            }
        }
        _ => None,
    }
}

/// Removes the clears of colour attachments beyond the first `colors`, which do nothing on a driver
/// that checks and anything on one that does not.
pub fn keep_valid_attachments(call: &mut Call, colors: usize) {
    call.retain_structs(F::pAttachments, |clear| {
        !clear.any(F::aspectMask, vk::ImageAspectFlags::COLOR.as_raw())
            || (clear.u32(F::colorAttachment) as usize) < colors
    });
}
