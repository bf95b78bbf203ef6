//! The images that cases use, and ranges of them.

use ash::vk::{self, ImageUsageFlags as Usage};
use vkrepro_api::FormatDef;
use vkrepro_api::view::{VkExtent3D, VkImageCreateInfo, VkImageSubresourceRange};

/// What a case needs to know about an image.
#[derive(Clone, Copy)]
pub struct ImageSpec {
    pub format: &'static FormatDef,
    pub kind: vk::ImageType,
    pub extent: [u32; 3],
    pub mips: u32,
    pub layers: u32,
    pub samples: vk::SampleCountFlags,
    pub attachment: bool,
    pub mutable: bool,
}

/// `mips` and `layers` are each a first one and a count.
pub fn range(aspects: vk::ImageAspectFlags, mips: [u32; 2], layers: [u32; 2]) -> VkImageSubresourceRange {
    VkImageSubresourceRange::default()
        .with_aspect_mask(aspects)
        .with_base_mip_level(mips[0])
        .with_level_count(mips[1])
        .with_base_array_layer(layers[0])
        .with_layer_count(layers[1])
}

impl ImageSpec {
    pub fn flat(format: &'static FormatDef, width: u32, height: u32) -> ImageSpec {
        ImageSpec {
            format,
            kind: vk::ImageType::TYPE_2D,
            extent: [width, height, 1],
            mips: 1,
            layers: 1,
            samples: vk::SampleCountFlags::TYPE_1,
            attachment: false,
            mutable: false,
        }
    }

    pub fn aspects(&self) -> vk::ImageAspectFlags {
        self.format.aspect_mask()
    }

    pub fn whole(&self) -> VkImageSubresourceRange {
        range(self.aspects(), [0, vk::REMAINING_MIP_LEVELS], [0, vk::REMAINING_ARRAY_LAYERS])
    }

    pub fn create_info(&self) -> VkImageCreateInfo {
        let attachment = match (self.attachment, self.format.is_depth_stencil()) {
            (false, _) => Usage::empty(),
            (true, true) => Usage::DEPTH_STENCIL_ATTACHMENT,
            (true, false) => Usage::COLOR_ATTACHMENT,
        };
        let flags =
            if self.mutable { vk::ImageCreateFlags::MUTABLE_FORMAT } else { vk::ImageCreateFlags::empty() };
        VkImageCreateInfo::default()
            .with_flags(flags)
            .with_image_type(self.kind)
            .with_format(vk::Format::from_raw(self.format.value as i32))
            .with_extent(VkExtent3D::from_sides(self.extent))
            .with_mip_levels(self.mips)
            .with_array_layers(self.layers)
            .with_samples(self.samples)
            .with_usage(Usage::TRANSFER_DST | Usage::TRANSFER_SRC | attachment)
    }
}
