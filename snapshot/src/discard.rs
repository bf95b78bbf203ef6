//! Finds out whether a driver keeps the contents of an attachment that it is told it may discard.

use crate::copier::Copier;
use crate::items::{Item, Queue};
use crate::{Error, Owned, Result};
use ash::vk::{self, Handle, ImageLayout as Layout};
use std::sync::Arc;
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::{VkExtent3D, VkImageCreateInfo};
use vkrepro_tracking::Subresource;
use vkrepro_tracking::state::{Image, layout_number};

/// Large enough for drivers that compress only images of some size.
const SIDE: u32 = 256;
const FORMAT: vk::Format = vk::Format::R8G8B8A8_UNORM;

fn description() -> VkImageCreateInfo {
    use vk::ImageUsageFlags as Usage;
    VkImageCreateInfo::default()
        .with_image_type(vk::ImageType::TYPE_2D)
        .with_format(FORMAT)
        .with_extent(VkExtent3D::from_sides([SIDE, SIDE, 1]))
        .with_mip_levels(1)
        .with_array_layers(1)
        .with_samples(vk::SampleCountFlags::TYPE_1)
        .with_usage(Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC | Usage::TRANSFER_DST)
}

/// The image is dropped before its memory.
fn make_image(
    device: &Arc<ash::Device>,
    info: &VkImageCreateInfo,
) -> Result<(Owned<vk::Image>, Owned<vk::DeviceMemory>)> {
    let info = vk::ImageCreateInfo::default()
        .image_type(info.image_type())
        .format(info.format())
        .extent(vk::Extent3D { width: SIDE, height: SIDE, depth: 1 })
        .mip_levels(1)
        .array_layers(1)
        .samples(info.samples())
        .usage(info.usage());
    // SAFETY: every device can make such an image, and the memory is what it asks for.
    unsafe {
        let image = Owned::new(device, device.create_image(&info, None))?;
        let needs = device.get_image_memory_requirements(*image);
        let allocation = vk::MemoryAllocateInfo::default().allocation_size(needs.size);
        let allocation = allocation.memory_type_index(needs.memory_type_bits.trailing_zeros());
        let memory = Owned::new(device, device.allocate_memory(&allocation, None))?;
        device.bind_image_memory(*image, *memory, 0)?;
        Ok((image, memory))
    }
}

impl Copier {
    /// Fills an image, runs an empty render pass that discards it, and looks at what is left.
    /// The queue can draw.
    pub fn keeps_discarded(&mut self, queue: Queue) -> Result<bool> {
        let (device, info) = (self.device().clone(), description());
        let (image, at) =
            (make_image(&device, &info)?, Subresource { aspect: Aspect::Color, mip: 0, layer: 0 });
        let described =
            Image::from_info(&info).map_err(|_| Error::Impossible("the probe's image is not valid"))?;
        let item = |layouts: [Layout; 2]| {
            Item::subresource(image.0.as_raw(), &described, at, |_| layouts.map(layout_number))
        };
        let pattern: Vec<u8> =
            (0..SIDE * SIDE).flat_map(|texel| texel.wrapping_mul(0x9e37_79b9).to_le_bytes()).collect();
        self.write(queue, item([Layout::UNDEFINED, Layout::GENERAL]), &pattern)?;
        self.discard(queue, *image.0)?;
        let mut kept = false;
        self.read(queue, &[item([Layout::GENERAL; 2])], |_, bytes| kept = *bytes == *pattern)?;
        Ok(kept)
    }

    fn discard(&mut self, queue: Queue, image: vk::Image) -> Result<()> {
        let device = self.device().clone();
        let attachments = [vk::AttachmentDescription::default()
            .format(FORMAT)
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(vk::AttachmentLoadOp::DONT_CARE)
            .final_layout(Layout::GENERAL)];
        let colors = [vk::AttachmentReference { attachment: 0, layout: Layout::COLOR_ATTACHMENT_OPTIMAL }];
        let subpasses = [vk::SubpassDescription::default().color_attachments(&colors)];
        let all = vk::SubpassDependency::default()
            .src_stage_mask(vk::PipelineStageFlags::ALL_GRAPHICS)
            .dst_stage_mask(vk::PipelineStageFlags::ALL_GRAPHICS)
            .src_access_mask(vk::AccessFlags::MEMORY_WRITE)
            .dst_access_mask(vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE);
        let dependencies = [all.src_subpass(vk::SUBPASS_EXTERNAL), all.dst_subpass(vk::SUBPASS_EXTERNAL)];
        let pass = vk::RenderPassCreateInfo::default()
            .attachments(&attachments)
            .subpasses(&subpasses)
            .dependencies(&dependencies);
        let range = vk::ImageSubresourceRange::default()
            .aspect_mask(vk::ImageAspectFlags::COLOR)
            .level_count(1)
            .layer_count(1);
        let view = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(FORMAT);
        // SAFETY: each call gets valid structs, and all that the commands name outlives the run.
        unsafe {
            let pass = Owned::new(&device, device.create_render_pass(&pass, None))?;
            let view = Owned::new(&device, device.create_image_view(&view.subresource_range(range), None))?;
            let views = [*view];
            let framebuffer = vk::FramebufferCreateInfo::default()
                .render_pass(*pass)
                .attachments(&views)
                .width(SIDE)
                .height(SIDE)
                .layers(1);
            let framebuffer = Owned::new(&device, device.create_framebuffer(&framebuffer, None))?;
            let area = vk::Extent2D { width: SIDE, height: SIDE }.into();
            let begin = vk::RenderPassBeginInfo::default()
                .render_pass(*pass)
                .framebuffer(*framebuffer)
                .render_area(area);
            self.run(queue, |device, commands| {
                device.cmd_begin_render_pass(commands, &begin, vk::SubpassContents::INLINE);
                device.cmd_end_render_pass(commands);
            })
        }
    }
}
