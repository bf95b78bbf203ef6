//! The invalid uses of the five commands that would have a driver write out of bounds, and which
//! replay therefore skips.

use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};
use vkrepro_tracking::execute::Pass;
use vkrepro_tracking::state::State;

/// As a count of mip levels or of layers.
pub(super) const REMAINING: u32 = vk::REMAINING_MIP_LEVELS;
const NULL_POINTER: &str = "it has a null pointer";

pub(super) fn rect_inside(rect: vk::Rect2D, area: vk::Rect2D) -> bool {
    let ends = |vk::Rect2D { offset, extent }| {
        [(offset.x, extent.width), (offset.y, extent.height)]
            .map(|(start, length)| (i64::from(start), i64::from(start) + i64::from(length)))
    };
    ends(rect).into_iter().zip(ends(area)).all(|(own, outer)| own.0 >= outer.0 && own.1 <= outer.1)
}

/// Why the command must be skipped. vkCmdClearAttachments needs the `pass` that it runs in.
#[inline]
pub fn out_of_bounds(state: &State, call: &Call, pass: Option<&Pass>) -> Option<&'static str> {
    match call.typed() {
        Args::vkCmdFillBuffer(call) => {
            let size = Some(call.size()).filter(|size| *size != vk::WHOLE_SIZE);
            outside_buffer(state, call.dst_buffer(), call.dst_offset(), size)
        }
        Args::vkCmdUpdateBuffer(call) => {
            let write: &WriteBuffer = call.as_ref();
            outside_buffer(state, call.dst_buffer(), call.dst_offset(), Some(call.data_size()))
                .or_else(|| (call.data().is_empty() && write.p_data().is_none()).then_some("it has no data"))
        }
        Args::vkCmdClearColorImage(call) => outside_image(state, call.image(), call.as_ref(), true),
        Args::vkCmdClearDepthStencilImage(call) => outside_image(state, call.image(), call.as_ref(), false),
        Args::vkCmdClearAttachments(call) => outside_pass(call, pass),
        _ => None,
    }
}

/// With no size, the write goes to the buffer's end.
#[inline]
pub fn outside_buffer(state: &State, id: Id, offset: u64, size: Option<u64>) -> Option<&'static str> {
    let Some(buffer) = state.buffers.get(&id).filter(|buffer| buffer.binding.is_some()) else {
        return Some("its buffer is gone or has no memory");
    };
    (offset >= buffer.size || size.is_some_and(|size| size > buffer.size - offset))
        .then_some("it would write past the end of its buffer")
}

fn outside_image(state: &State, id: Id, clear: &ClearCommand, color: bool) -> Option<&'static str> {
    let Some(image) = state.images.get(&id).filter(|_| state.is_backed(id)) else {
        return Some("its image is gone or has no memory");
    };
    let has_value = clear.color().is_some() || clear.depth_stencil().is_some();
    let Some(mut ranges) = clear.ranges().filter(|_| has_value) else { return Some(NULL_POINTER) };
    let format = image.format;
    let suits = if color {
        !format.is_depth_stencil() && !format.is_compressed() && !format.chroma
    } else {
        format.is_depth_stencil()
    };
    let aspects = format.aspect_mask();
    if !suits || !ranges.clone().all(|range| aspects.contains(range.aspect_mask())) {
        return Some("its image's format lacks what it clears");
    }
    let inside =
        |first: u32, count: u32, total: u32| first < total && (count == REMAINING || count <= total - first);
    let fits = |range: &VkImageSubresourceRange| {
        inside(range.base_mip_level(), range.level_count(), image.mips)
            && inside(range.base_array_layer(), range.layer_count(), image.layers)
    };
    (!ranges.all(fits)).then_some("it would write mip levels or layers that its image lacks")
}

fn outside_pass(call: &vkCmdClearAttachments, pass: Option<&Pass>) -> Option<&'static str> {
    let Some(pass) = pass else { return Some("it is outside a render pass instance") };
    let layers = if pass.view_mask() == 0 { pass.layers.into() } else { 1 };
    let fits = |clear: &VkClearRect| {
        rect_inside(clear.rect().to_ash(), pass.render_area)
            && u64::from(clear.base_array_layer()) + u64::from(clear.layer_count()) <= layers
    };
    has_null_array(call)
        .or_else(|| (!call.rects().all(fits)).then_some("it would write outside the render area"))
}

/// The one reason to skip a vkCmdClearAttachments that shows without its render pass instance.
pub fn has_null_array(call: &vkCmdClearAttachments) -> Option<&'static str> {
    let clear: &ClearCommand = call.as_ref();
    (clear.attachments().is_none() || clear.rects().is_none()).then_some(NULL_POINTER)
}

/// Whether it is of a colour attachment beyond the first `colors`. Such a clear does nothing on a
/// driver that checks, and anything on one that does not.
pub fn strays_beyond(clear: &VkClearAttachment, colors: usize) -> bool {
    clear.aspect_mask().contains(vk::ImageAspectFlags::COLOR) && clear.color_attachment() as usize >= colors
}

/// Removes from a vkCmdClearAttachments the clears that stray beyond `colors`.
pub fn keep_valid_attachments(call: &mut Call, colors: usize) {
    if let Some(call) = call.view_mut::<vkCmdClearAttachments>() {
        call.attachments_mut().retain(|clear| !strays_beyond(clear, colors));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::*;

    #[test]
    fn a_fill_may_reach_the_end_of_its_buffer_and_no_further() {
        let state = recorded(&[]);
        let skipped =
            |buffer, offset, size| out_of_bounds(&state, &fill(buffer, offset, size, 0), None).is_some();
        assert!(!skipped(FIRST, 4, BUFFER_BYTES - 4));
        assert!(!skipped(FIRST, 4, vk::WHOLE_SIZE));
        assert!(skipped(FIRST, 8, BUFFER_BYTES - 4));
        assert!(skipped(FIRST, 8, u64::MAX - 4));
        assert!(skipped(FIRST, BUFFER_BYTES, vk::WHOLE_SIZE));
        assert!(skipped(Id(99), 0, 4));
    }

    #[test]
    fn an_update_needs_its_data() {
        let (state, update) = (recorded(&[]), vkCmdUpdateBuffer::default().with_dst_buffer(FIRST));
        let reason = |update: vkCmdUpdateBuffer| out_of_bounds(&state, &update.into(), None);
        assert_eq!(reason(update.clone().with_data_size(4)), Some("it has no data"));
        assert_eq!(reason(update.with_data(vec![0; 4])), None);
    }

    #[test]
    fn a_rectangle_cannot_wrap_into_the_render_area() {
        let inside =
            |at, size| rect_inside(VkRect2D::new(at, size).to_ash(), VkRect2D::new([4, 4], [8, 8]).to_ash());
        assert!(inside([4, 4], [8, 8]));
        assert!(!inside([3, 4], [2, 2]));
        assert!(!inside([4, 5], [8, 8]));
        assert!(!inside([8, 8], [u32::MAX, 1]));
    }

    #[test]
    fn only_colour_clears_can_stray() {
        use vk::ImageAspectFlags as Aspects;
        let clear =
            |aspects, at| VkClearAttachment::default().with_aspect_mask(aspects).with_color_attachment(at);
        let all = vec![clear(Aspects::COLOR, 1), clear(Aspects::COLOR, 2), clear(Aspects::DEPTH, 7)];
        let mut call = Call::from(vkCmdClearAttachments::default().with_attachments(all));
        keep_valid_attachments(&mut call, 2);
        let left = vec![clear(Aspects::COLOR, 1), clear(Aspects::DEPTH, 7)];
        assert_eq!(call, Call::from(vkCmdClearAttachments::default().with_attachments(left)));
    }
}
