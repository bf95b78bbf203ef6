//! The rules of vkCmdClearAttachments.

use super::bounds::rect_inside;
use super::{Audit, is_wide_beyond_green};
use ash::vk::{self, ImageAspectFlags as Aspects, QueueFlags};
use vkrepro_api::texel::Aspect;
use vkrepro_api::{F, FormatDef, Struct, Value};
use vkrepro_tracking::execute::Pass;

const MEMORY_PLANES: u32 = 0x780;
/// Every aspect bit that has a name.
const KNOWN_ASPECTS: u32 = 0x7ff;

fn rect_text(rect: &Struct) -> String {
    let (offset, extent) = (rect.at(F::offset), rect.at(F::extent));
    format!(
        "{}x{} at ({}, {})",
        extent.u32(F::width),
        extent.u32(F::height),
        offset.i32(F::x),
        offset.i32(F::y)
    )
}

impl Audit<'_> {
    pub(super) fn clear_attachments(&mut self) {
        let call = self.call;
        self.placement(true, QueueFlags::GRAPHICS);
        for (count, array) in [(F::attachmentCount, F::pAttachments), (F::rectCount, F::pRects)] {
            self.require(call.flag(count), &format!("{}-arraylength", count.as_str()), || {
                format!("{} is 0", count.as_str())
            });
            self.require(
                !call.flag(count) || *call.get(array) != Value::Null,
                &format!("{}-parameter", array.as_str()),
                || format!("{} is null", array.as_str()),
            );
        }
        call.structs(F::pAttachments).for_each(|clear| self.attachment(clear));
        call.structs(F::pRects).for_each(|rect| self.rect(rect));
    }

    fn attachment(&mut self, clear: &Struct) {
        let mask = Aspects::from_raw(clear.u32(F::aspectMask));
        let mixed = mask.contains(Aspects::COLOR) && mask.intersects(Aspects::DEPTH | Aspects::STENCIL);
        self.require(!mixed, "VkClearAttachment-aspectMask-00019", || {
            format!("aspectMask is {mask:?}, which mixes colour with depth or stencil")
        });
        self.require(!mask.contains(Aspects::METADATA), "VkClearAttachment-aspectMask-00020", || {
            "aspectMask has METADATA".into()
        });
        self.require(mask.as_raw() & MEMORY_PLANES == 0, "VkClearAttachment-aspectMask-02246", || {
            "aspectMask has a MEMORY_PLANE bit".into()
        });
        self.require(mask.as_raw() & !KNOWN_ASPECTS == 0, "VkClearAttachment-aspectMask-parameter", || {
            format!("aspectMask is {:#x}, which has unknown bits", mask.as_raw())
        });
        self.require(!mask.is_empty(), "VkClearAttachment-aspectMask-requiredbitmask", || {
            "aspectMask is 0".into()
        });
        let color = clear.at(F::clearValue).at(F::color);
        if mask.contains(Aspects::DEPTH) {
            self.depth_value(f32::from_bits(color.nth(F::uint32, 0).unwrap_or(0) as u32));
        }
        let (Some(pass), index) = (self.pass, clear.u32(F::colorAttachment)) else { return };
        if mask.contains(Aspects::COLOR) {
            self.color_index(pass, index);
        }
        for aspect in [Aspect::Color, Aspect::Depth, Aspect::Stencil]
            .into_iter()
            .filter(|aspect| mask.contains(aspect.flags()))
        {
            let Some(view) = pass.attachment_for(aspect, index).and_then(|at| pass.view(self.state, at))
            else {
                continue;
            };
            let format: &FormatDef = view.format;
            if aspect == Aspect::Color {
                self.require(!is_wide_beyond_green(format.texel(aspect)), "None-09679", || {
                    format!("{} has 64-bit components beyond R and G", format.name)
                });
                self.color_value(format.texel(aspect), color);
            } else {
                let rule = if aspect == Aspect::Depth { "aspectMask-07884" } else { "aspectMask-07885" };
                self.require(pass.dynamic || format.has(aspect), rule, || {
                    format!(
                        "it clears {}, which the attachment's format {} does not have",
                        aspect.name(),
                        format.name
                    )
                });
            }
            let protected = self
                .state
                .images
                .get(&view.image)
                .is_some_and(|image| image.flags & vk::ImageCreateFlags::PROTECTED.as_raw() != 0);
            self.protection(view.image, protected, ["commandBuffer-02504", "commandBuffer-02505"]);
        }
    }

    fn color_index(&mut self, pass: &Pass, index: u32) {
        let count = pass.subpass().map_or(0, |subpass| subpass.colors.len());
        self.require((index as usize) < count, "aspectMask-07271", || match index {
            vk::ATTACHMENT_UNUSED => "colorAttachment is VK_ATTACHMENT_UNUSED; the 2018 specification allowed that, but the present one does not".into(),
            _ => format!("colorAttachment is {index}, but the subpass has {count} colour attachments"),
        });
        self.require(!pass.unmapped.contains(&(index as usize)), "colorAttachment-09503", || {
            format!("colour attachment {index} is mapped to VK_ATTACHMENT_UNUSED")
        });
    }

    fn rect(&mut self, clear: &Struct) {
        let (rect, first, count) =
            (clear.at(F::rect), clear.u64(F::baseArrayLayer), clear.u64(F::layerCount));
        self.require(rect.at(F::extent).flag(F::width), "rect-02682", || "a rectangle's width is 0".into());
        self.require(rect.at(F::extent).flag(F::height), "rect-02683", || "a rectangle's height is 0".into());
        self.require(count > 0, "layerCount-01934", || "layerCount is 0".into());
        let Some(pass) = self.pass else { return };
        self.require(rect_inside(rect, &pass.area), "pRects-00016", || {
            format!(
                "the rectangle {} is not inside the render area {}",
                rect_text(rect),
                rect_text(&pass.area)
            )
        });
        if pass.view_mask() == 0 {
            self.require(first + count <= pass.layers.into(), "pRects-06937", || {
                format!(
                    "baseArrayLayer is {first} and layerCount is {count}, but {} layers are rendered to",
                    pass.layers
                )
            });
        } else {
            self.require((first, count) == (0, 1), "baseArrayLayer-00018", || {
                format!("baseArrayLayer is {first} and layerCount is {count}, but multiview needs 0 and 1")
            });
        }
    }
}
