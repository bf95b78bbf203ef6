//! The rules of vkCmdClearColorImage and vkCmdClearDepthStencilImage.

use super::{Audit, is_wide_beyond_green};
use ash::vk::{self, ImageAspectFlags as Aspects, ImageLayout as Layout, QueueFlags};
use vkrepro_api::texel::Aspect;
use vkrepro_api::{F, Value, enums};
use vkrepro_tracking::state::Image;

const TRANSFER_DST: u32 = vk::ImageUsageFlags::TRANSFER_DST.as_raw();

/// The numbers of the rules that both commands have.
struct Shared {
    format_features: &'static str,
    memory: &'static str,
    layout_matches: &'static str,
    layout_allowed: &'static str,
    /// The base, then the end, of the mip levels and of the layers.
    ranges: [[&'static str; 2]; 2],
    protection: [&'static str; 2],
}

fn layout_name(layout: u32) -> String {
    enums::VkImageLayout.describe(layout.into())
}

impl<'a> Audit<'a> {
    fn image(&mut self, rules: &Shared, layouts: &[Layout]) -> Option<&'a Image> {
        let (state, call) = (self.state, self.call);
        let (id, layout) = (call.id(F::image), call.u32(F::imageLayout));
        self.require(call.flag(F::rangeCount), "rangeCount-arraylength", || "rangeCount is 0".into());
        self.require(
            !call.flag(F::rangeCount) || *call.get(F::pRanges) != Value::Null,
            "pRanges-parameter",
            || "pRanges is null".into(),
        );
        self.require(enums::VkImageLayout.find(layout.into()).is_some(), "imageLayout-parameter", || {
            format!("imageLayout is {layout}, which is no layout")
        });
        self.require(layouts.contains(&Layout::from_raw(layout as i32)), rules.layout_allowed, || {
            format!("imageLayout is {}", layout_name(layout))
        });
        self.require(state.images.contains_key(&id), "image-parameter", || {
            "image is not a live image".into()
        });
        let (image, name) = (state.images.get(&id)?, state.label(id));
        // Before Vulkan 1.1, formats did not list transfers, and all had them.
        let listed = self.device().is_some_and(|device| device.info.api_version >= vk::API_VERSION_1_1)
            || self.has_extension("VK_KHR_maintenance1");
        let clearable = image
            .facts
            .as_ref()
            .is_none_or(|facts| facts.format_features & vk::FormatFeatureFlags::TRANSFER_DST.as_raw() != 0);
        self.require(clearable || !listed, rules.format_features, || {
            format!("{} lacks VK_FORMAT_FEATURE_TRANSFER_DST_BIT on the capturing device", image.format.name)
        });
        let flags = vk::ImageCreateFlags::from_raw(image.flags);
        self.bound(id, image.binding, flags.contains(vk::ImageCreateFlags::SPARSE_BINDING), rules.memory);
        self.protection(id, flags.contains(vk::ImageCreateFlags::PROTECTED), rules.protection);
        for range in call.structs(F::pRanges) {
            let axes = [
                (F::baseMipLevel, F::levelCount, image.mips, "mip levels"),
                (F::baseArrayLayer, F::layerCount, image.layers, "layers"),
            ];
            for ((base, count, total, noun), [base_rule, end_rule]) in axes.into_iter().zip(rules.ranges) {
                let (first, length) = (range.u32(base), range.u32(count));
                self.require(first < total, base_rule, || {
                    format!("{} is {first}, but {name} has {total} {noun}", base.as_str())
                });
                self.require(
                    length == u32::MAX || u64::from(first) + u64::from(length) <= total.into(),
                    end_rule,
                    || {
                        format!(
                            "{} is {first} and {} is {length}, but {name} has {total} {noun}",
                            base.as_str(),
                            count.as_str()
                        )
                    },
                );
            }
            self.require(range.flag(F::levelCount), "VkImageSubresourceRange-levelCount-01720", || {
                "levelCount is 0".into()
            });
            self.require(range.flag(F::layerCount), "VkImageSubresourceRange-layerCount-01721", || {
                "layerCount is 0".into()
            });
            self.require(
                range.flag(F::aspectMask),
                "VkImageSubresourceRange-aspectMask-requiredbitmask",
                || "aspectMask is 0".into(),
            );
            let current = |plane| {
                self.layouts.map(|all| {
                    all.get(&id)
                        .and_then(|planes| planes.get(&plane))
                        .copied()
                        .unwrap_or(image.initial_layout)
                })
            };
            if let Some((plane, actual)) = image
                .planes_of(range)
                .find_map(|plane| Some((plane, current(plane).filter(|actual| *actual != layout)?)))
            {
                self.require(false, rules.layout_matches, || {
                    format!(
                        "imageLayout is {}, but mip {} layer {} of {name} is in {}",
                        layout_name(layout),
                        plane.mip,
                        plane.layer,
                        layout_name(actual)
                    )
                });
            }
        }
        Some(image)
    }

    pub(super) fn clear_color(&mut self) {
        let rules = Shared {
            format_features: "image-01993",
            memory: "image-00003",
            layout_matches: "imageLayout-00004",
            layout_allowed: "imageLayout-01394",
            ranges: [["baseMipLevel-01470", "pRanges-01692"], ["baseArrayLayer-01472", "pRanges-01693"]],
            protection: ["commandBuffer-01805", "commandBuffer-01806"],
        };
        let call = self.call;
        self.placement(false, QueueFlags::GRAPHICS | QueueFlags::COMPUTE);
        self.require(!call.at(F::pColor).is_empty(), "pColor-04961", || "pColor is null".into());
        for mask in call.structs(F::pRanges).map(|range| Aspects::from_raw(range.u32(F::aspectMask))) {
            self.require(Aspects::COLOR.contains(mask), "aspectMask-02498", || {
                format!("aspectMask is {mask:?}, not just COLOR")
            });
        }
        let Some(image) =
            self.image(&rules, &[Layout::GENERAL, Layout::TRANSFER_DST_OPTIMAL, Layout::SHARED_PRESENT_KHR])
        else {
            return;
        };
        let (format, name) = (image.format, self.state.label(call.id(F::image)));
        self.require(image.usage & TRANSFER_DST != 0, "image-00002", || {
            format!("{name} lacks VK_IMAGE_USAGE_TRANSFER_DST_BIT")
        });
        self.require(!format.chroma, "image-01545", || {
            format!("{name} has the Y'CbCr format {}", format.name)
        });
        self.require(!format.is_compressed() && !format.is_depth_stencil(), "image-00007", || {
            format!("{name} has the format {}, which is compressed or depth/stencil", format.name)
        });
        self.require(!is_wide_beyond_green(image.texel(Aspect::Color)), "image-09678", || {
            format!("{} has 64-bit components beyond R and G", format.name)
        });
        self.color_value(image.texel(Aspect::Color), call.at(F::pColor));
    }

    pub(super) fn clear_depth_stencil(&mut self) {
        let rules = Shared {
            format_features: "image-01994",
            memory: "image-00010",
            layout_matches: "imageLayout-00011",
            layout_allowed: "imageLayout-00012",
            ranges: [["baseMipLevel-01474", "pRanges-01694"], ["baseArrayLayer-01476", "pRanges-01695"]],
            protection: ["commandBuffer-01807", "commandBuffer-01808"],
        };
        let call = self.call;
        self.placement(false, QueueFlags::GRAPHICS);
        self.require(!call.at(F::pDepthStencil).is_empty(), "pDepthStencil-parameter", || {
            "pDepthStencil is null".into()
        });
        self.depth_value(call.at(F::pDepthStencil).f32(F::depth));
        let mask =
            Aspects::from_raw(call.structs(F::pRanges).fold(0, |all, range| all | range.u32(F::aspectMask)));
        self.require((Aspects::DEPTH | Aspects::STENCIL).contains(mask), "aspectMask-02824", || {
            format!("aspectMask has {mask:?}, more than DEPTH and STENCIL")
        });
        let Some(image) = self.image(&rules, &[Layout::GENERAL, Layout::TRANSFER_DST_OPTIMAL]) else {
            return;
        };
        let (format, name) = (image.format, self.state.label(call.id(F::image)));
        self.require(format.is_depth_stencil(), "image-00014", || {
            format!("{name} has the format {}, which is not depth/stencil", format.name)
        });
        let stencil_rule = if image.stencil_usage.is_some() { "pRanges-02658" } else { "pRanges-02659" };
        let aspects = [
            (Aspect::Depth, image.usage, "pRanges-02660", "image-02826"),
            (Aspect::Stencil, image.stencil_usage.unwrap_or(image.usage), stencil_rule, "image-02825"),
        ];
        for (aspect, usage, usage_rule, format_rule) in
            aspects.into_iter().filter(|(aspect, ..)| mask.contains(aspect.flags()))
        {
            self.require(usage & TRANSFER_DST != 0, usage_rule, || {
                format!("the {} usage of {name} lacks VK_IMAGE_USAGE_TRANSFER_DST_BIT", aspect.name())
            });
            self.require(format.has(aspect), format_rule, || {
                format!("it clears {}, which {} does not have", aspect.name(), format.name)
            });
        }
    }
}
