//! The rules of vkCmdClearAttachments.

use super::audit::{Audit, is_wide_beyond_green};
use super::bounds::rect_inside;
use ash::vk::{self, ImageAspectFlags as Aspects, QueueFlags};
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::{VkClearAttachment, VkClearRect, vkCmdClearAttachments};
use vkrepro_tracking::execute::Pass;

fn rect_text(rect: vk::Rect2D) -> String {
    format!("{}x{} at ({}, {})", rect.extent.width, rect.extent.height, rect.offset.x, rect.offset.y)
}

pub fn clear(audit: &mut Audit<'_>, call: &vkCmdClearAttachments) {
    audit.placement(true, QueueFlags::GRAPHICS);
    audit.array(["attachmentCount", "pAttachments"], call.attachment_count(), call.attachments().len());
    audit.array(["rectCount", "pRects"], call.rect_count(), call.rects().len());
    call.attachments().for_each(|clear| attachment(audit, clear));
    call.rects().for_each(|clear| rect(audit, clear));
}

fn aspect_mask(audit: &mut Audit<'_>, mask: Aspects) {
    let memory_planes = Aspects::MEMORY_PLANE_0_EXT
        | Aspects::MEMORY_PLANE_1_EXT
        | Aspects::MEMORY_PLANE_2_EXT
        | Aspects::MEMORY_PLANE_3_EXT;
    let planes = Aspects::PLANE_0 | Aspects::PLANE_1 | Aspects::PLANE_2;
    let named =
        Aspects::COLOR | Aspects::DEPTH | Aspects::STENCIL | Aspects::METADATA | planes | memory_planes;
    let mixed = mask.contains(Aspects::COLOR) && mask.intersects(Aspects::DEPTH | Aspects::STENCIL);
    audit.require_of_struct(!mixed, "VkClearAttachment-aspectMask-00019", || {
        format!("aspectMask is {mask:?}, which mixes colour with depth or stencil")
    });
    audit.require_of_struct(!mask.contains(Aspects::METADATA), "VkClearAttachment-aspectMask-00020", || {
        "aspectMask has METADATA".into()
    });
    audit.require_of_struct(!mask.intersects(memory_planes), "VkClearAttachment-aspectMask-02246", || {
        "aspectMask has a MEMORY_PLANE bit".into()
    });
    audit.require_of_struct(named.contains(mask), "VkClearAttachment-aspectMask-parameter", || {
        format!("aspectMask is {:#x}, which has unknown bits", mask.as_raw())
    });
    audit.require_of_struct(!mask.is_empty(), "VkClearAttachment-aspectMask-requiredbitmask", || {
        "aspectMask is 0".into()
    });
}

fn attachment(audit: &mut Audit<'_>, clear: &VkClearAttachment) {
    let (mask, value) = (clear.aspect_mask(), clear.clear_value());
    aspect_mask(audit, mask);
    if mask.contains(Aspects::DEPTH) {
        audit.depth_value(f32::from_bits(value.words(Aspect::Depth)[0]));
    }
    let (Some(pass), index) = (audit.pass, clear.color_attachment()) else { return };
    if mask.contains(Aspects::COLOR) {
        color_index(audit, pass, index);
    }
    for aspect in [Aspect::Color, Aspect::Depth, Aspect::Stencil]
        .into_iter()
        .filter(|aspect| mask.contains(aspect.flags()))
    {
        let Some(view) = pass.attachment_for(aspect, index).and_then(|at| pass.view(audit.state, at)) else {
            continue;
        };
        let format = view.format;
        if aspect == Aspect::Color {
            audit.require(!is_wide_beyond_green(format.texel(aspect)), "None-09679", || {
                format!("{} has 64-bit components beyond R and G", format.name)
            });
            audit.color_value(format.texel(aspect), value.words(aspect));
        } else {
            let rule = if aspect == Aspect::Depth { "aspectMask-07884" } else { "aspectMask-07885" };
            audit.require(pass.dynamic || format.has(aspect), rule, || {
                format!(
                    "it clears {}, which the attachment's format {} does not have",
                    aspect.name(),
                    format.name
                )
            });
        }
        let protected = audit
            .state
            .images
            .get(&view.image)
            .is_some_and(|image| image.flags & vk::ImageCreateFlags::PROTECTED.as_raw() != 0);
        audit.protection(view.image, protected, ["commandBuffer-02504", "commandBuffer-02505"]);
    }
}

fn color_index(audit: &mut Audit<'_>, pass: &Pass, index: u32) {
    let count = pass.subpass().map_or(0, |subpass| subpass.colors.len());
    audit.require((index as usize) < count, "aspectMask-07271", || match index {
            vk::ATTACHMENT_UNUSED => "colorAttachment is VK_ATTACHMENT_UNUSED; the 2018 specification allowed that, but the present one does not".into(),
            _ => format!("colorAttachment is {index}, but the subpass has {count} colour attachments"),
        });
    audit.require(!pass.unmapped.contains(&(index as usize)), "colorAttachment-09503", || {
        format!("colour attachment {index} is mapped to VK_ATTACHMENT_UNUSED")
    });
}

fn rect(audit: &mut Audit<'_>, clear: &VkClearRect) {
    let (rect, first, count) =
        (clear.rect().to_ash(), u64::from(clear.base_array_layer()), u64::from(clear.layer_count()));
    audit.require(rect.extent.width > 0, "rect-02682", || "a rectangle's width is 0".into());
    audit.require(rect.extent.height > 0, "rect-02683", || "a rectangle's height is 0".into());
    audit.require(count > 0, "layerCount-01934", || "layerCount is 0".into());
    let Some(pass) = audit.pass else { return };
    audit.require(rect_inside(rect, pass.render_area), "pRects-00016", || {
        format!(
            "the rectangle {} is not inside the render area {}",
            rect_text(rect),
            rect_text(pass.render_area)
        )
    });
    if pass.view_mask() == 0 {
        audit.require(first + count <= pass.layers.into(), "pRects-06937", || {
            format!(
                "baseArrayLayer is {first} and layerCount is {count}, but {} layers are rendered to",
                pass.layers
            )
        });
    } else {
        audit.require((first, count) == (0, 1), "baseArrayLayer-00018", || {
            format!("baseArrayLayer is {first} and layerCount is {count}, but multiview needs 0 and 1")
        });
    }
}
