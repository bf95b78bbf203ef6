//! The rules of vkCmdClearColorImage and vkCmdClearDepthStencilImage.

use super::audit::{Audit, is_wide_beyond_green};
use super::bounds::REMAINING;
use ash::vk::{self, ImageAspectFlags as Aspects, ImageLayout as Layout, QueueFlags};
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::{
    ClearImage, VkImageSubresourceRange, vkCmdClearColorImage, vkCmdClearDepthStencilImage,
};
use vkrepro_api::{Id, enums};
use vkrepro_tracking::state::{Image, layout_number};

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

fn image<'a>(
    audit: &mut Audit<'a>,
    call: &ClearImage,
    rules: &Shared,
    layouts: &[Layout],
) -> Option<&'a Image> {
    let (state, id, layout) = (audit.state, call.image(), layout_number(call.image_layout()));
    audit.array(["rangeCount", "pRanges"], call.range_count(), call.ranges().len());
    audit.require(enums::VkImageLayout.find(layout.into()).is_some(), "imageLayout-parameter", || {
        format!("imageLayout is {layout}, which is no layout")
    });
    audit.require(layouts.contains(&call.image_layout()), rules.layout_allowed, || {
        format!("imageLayout is {}", layout_name(layout))
    });
    audit.require(state.images.contains_key(&id), "image-parameter", || "image is not a live image".into());
    let (image, name) = (state.images.get(&id)?, state.label(id));
    // Before Vulkan 1.1, formats did not list transfers, and all had them.
    let listed = audit.device().is_some_and(|device| device.info.api_version >= vk::API_VERSION_1_1)
        || audit.has_extension("VK_KHR_maintenance1");
    let clearable = image
        .facts
        .as_ref()
        .is_none_or(|facts| facts.format_features & vk::FormatFeatureFlags::TRANSFER_DST.as_raw() != 0);
    audit.require(clearable || !listed, rules.format_features, || {
        format!("{} lacks VK_FORMAT_FEATURE_TRANSFER_DST_BIT on the capturing device", image.format.name)
    });
    let flags = vk::ImageCreateFlags::from_raw(image.flags);
    audit.bound(id, image.binding, flags.contains(vk::ImageCreateFlags::SPARSE_BINDING), rules.memory);
    audit.protection(id, flags.contains(vk::ImageCreateFlags::PROTECTED), rules.protection);
    for range in call.ranges() {
        range_inside(audit, range, image, &name, rules);
        range_in_layout(audit, range, (id, image), layout, rules);
    }
    Some(image)
}

fn range_inside(
    audit: &mut Audit<'_>,
    range: &VkImageSubresourceRange,
    image: &Image,
    name: &str,
    rules: &Shared,
) {
    let axes = [
        (
            ["baseMipLevel", "levelCount", "mip levels"],
            [range.base_mip_level(), range.level_count(), image.mips],
        ),
        (
            ["baseArrayLayer", "layerCount", "layers"],
            [range.base_array_layer(), range.layer_count(), image.layers],
        ),
    ];
    for (([base, count, noun], [first, length, total]), [base_rule, end_rule]) in
        axes.into_iter().zip(rules.ranges)
    {
        audit.require(first < total, base_rule, || {
            format!("{base} is {first}, but {name} has {total} {noun}")
        });
        let inside = length == REMAINING || u64::from(first) + u64::from(length) <= total.into();
        audit.require(inside, end_rule, || {
            format!("{base} is {first} and {count} is {length}, but {name} has {total} {noun}")
        });
    }
    for (value, field, rule) in [
        (range.level_count(), "levelCount", "VkImageSubresourceRange-levelCount-01720"),
        (range.layer_count(), "layerCount", "VkImageSubresourceRange-layerCount-01721"),
        (range.aspect_mask().as_raw(), "aspectMask", "VkImageSubresourceRange-aspectMask-requiredbitmask"),
    ] {
        audit.require_of_struct(value != 0, rule, || format!("{field} is 0"));
    }
}

fn range_in_layout(
    audit: &mut Audit<'_>,
    range: &VkImageSubresourceRange,
    (id, image): (Id, &Image),
    layout: u32,
    rules: &Shared,
) {
    let (state, Some(layouts)) = (audit.state, audit.layouts) else { return };
    let current =
        |at| layouts.get(&id).and_then(|known| known.get(&at)).copied().unwrap_or(image.initial_layout);
    if let Some(at) = image.subresources_of_range(range).find(|at| current(*at) != layout) {
        audit.require(false, rules.layout_matches, || {
            let [stated, actual] = [layout, current(at)].map(layout_name);
            let name = state.label(id);
            format!("imageLayout is {stated}, but mip {} layer {} of {name} is in {actual}", at.mip, at.layer)
        });
    }
}

pub fn clear_color(audit: &mut Audit<'_>, call: &vkCmdClearColorImage) {
    let rules = Shared {
        format_features: "image-01993",
        memory: "image-00003",
        layout_matches: "imageLayout-00004",
        layout_allowed: "imageLayout-01394",
        ranges: [["baseMipLevel-01470", "pRanges-01692"], ["baseArrayLayer-01472", "pRanges-01693"]],
        protection: ["commandBuffer-01805", "commandBuffer-01806"],
    };
    audit.placement(false, QueueFlags::GRAPHICS | QueueFlags::COMPUTE);
    audit.require(call.color().is_some(), "pColor-04961", || "pColor is null".into());
    for mask in call.ranges().map(VkImageSubresourceRange::aspect_mask) {
        audit.require(Aspects::COLOR.contains(mask), "aspectMask-02498", || {
            format!("aspectMask is {mask:?}, not just COLOR")
        });
    }
    let Some(image) = image(
        audit,
        call.as_ref(),
        &rules,
        &[Layout::GENERAL, Layout::TRANSFER_DST_OPTIMAL, Layout::SHARED_PRESENT_KHR],
    ) else {
        return;
    };
    let (format, name) = (image.format, audit.state.label(call.image()));
    audit.require(image.usage & TRANSFER_DST != 0, "image-00002", || {
        format!("{name} lacks VK_IMAGE_USAGE_TRANSFER_DST_BIT")
    });
    audit.require(!format.chroma, "image-01545", || format!("{name} has the Y'CbCr format {}", format.name));
    audit.require(!format.is_compressed() && !format.is_depth_stencil(), "image-00007", || {
        format!("{name} has the format {}, which is compressed or depth/stencil", format.name)
    });
    audit.require(!is_wide_beyond_green(image.texel(Aspect::Color)), "image-09678", || {
        format!("{} has 64-bit components beyond R and G", format.name)
    });
    if let Some(color) = call.color() {
        audit.color_value(image.texel(Aspect::Color), color.uint32());
    }
}

pub fn clear_depth_stencil(audit: &mut Audit<'_>, call: &vkCmdClearDepthStencilImage) {
    let rules = Shared {
        format_features: "image-01994",
        memory: "image-00010",
        layout_matches: "imageLayout-00011",
        layout_allowed: "imageLayout-00012",
        ranges: [["baseMipLevel-01474", "pRanges-01694"], ["baseArrayLayer-01476", "pRanges-01695"]],
        protection: ["commandBuffer-01807", "commandBuffer-01808"],
    };
    audit.placement(false, QueueFlags::GRAPHICS);
    match call.depth_stencil() {
        Ok(value) => audit.depth_value(value.depth()),
        Err(_) => audit.require(false, "pDepthStencil-parameter", || "pDepthStencil is null".into()),
    }
    let mask = call.ranges().fold(Aspects::empty(), |all, range| all | range.aspect_mask());
    audit.require((Aspects::DEPTH | Aspects::STENCIL).contains(mask), "aspectMask-02824", || {
        format!("aspectMask has {mask:?}, more than DEPTH and STENCIL")
    });
    let Some(image) = image(audit, call.as_ref(), &rules, &[Layout::GENERAL, Layout::TRANSFER_DST_OPTIMAL])
    else {
        return;
    };
    let (format, name) = (image.format, audit.state.label(call.image()));
    audit.require(format.is_depth_stencil(), "image-00014", || {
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
        audit.require(usage & TRANSFER_DST != 0, usage_rule, || {
            format!("the {} usage of {name} lacks VK_IMAGE_USAGE_TRANSFER_DST_BIT", aspect.name())
        });
        audit.require(format.has(aspect), format_rule, || {
            format!("it clears {}, which {} does not have", aspect.name(), format.name)
        });
    }
}
