//! Changes the usage in create infos.

use ash::vk::{self, ImageUsageFlags as Usage};
use vkrepro_api::view::*;
use vkrepro_api::{FormatDef, Struct};

/// A transient image may have no contents to copy.
const TRANSIENT: Usage = Usage::TRANSIENT_ATTACHMENT;

/// An image's usage and stencil usage as the program gave them.
#[derive(Clone, Copy)]
pub struct Stated(Usage, Usage);

impl Stated {
    pub fn of_image(info: &VkImageCreateInfo) -> Stated {
        let stencil = info.next().map(VkImageStencilUsageCreateInfo::stencil_usage);
        Stated(info.usage(), stencil.filter(|usage| !usage.is_empty()).unwrap_or(info.usage()))
    }
}

/// What reading an image needs.
pub fn to_read(info: &VkImageCreateInfo) -> Usage {
    if info.samples() > vk::SampleCountFlags::TYPE_1 { Usage::SAMPLED } else { Usage::TRANSFER_SRC }
}

/// What writing an image needs.
pub fn to_write(info: &VkImageCreateInfo) -> Usage {
    match FormatDef::find(info.format().as_raw() as u32) {
        _ if info.samples() == vk::SampleCountFlags::TYPE_1 => Usage::TRANSFER_DST,
        Some(format) if format.is_depth_stencil() => Usage::DEPTH_STENCIL_ATTACHMENT,
        _ => Usage::COLOR_ATTACHMENT,
    }
}

pub fn add_to_image(info: &mut VkImageCreateInfo, extra: Usage) {
    info.set_usage(info.usage() & !TRANSIENT | extra);
    if let Some(stencil) = info.next_mut::<VkImageStencilUsageCreateInfo>() {
        stencil.set_stencil_usage(stencil.stencil_usage() & !TRANSIENT | extra);
    }
}

pub fn add_to_buffer(info: &mut VkBufferCreateInfo, extra: vk::BufferUsageFlags) {
    info.set_usage(info.usage() | extra);
    if let Some(wide) = info.next_mut::<VkBufferUsageFlags2CreateInfo>() {
        wide.set_usage(wide.usage() | vk::BufferUsageFlags2KHR::from_raw(extra.as_raw().into()));
    }
}

/// An imageless framebuffer names the usage of its views exactly, so with `stated`, a view is made
/// to keep the usage that the program gave its image.
pub fn keep_in_view(info: &mut VkImageViewCreateInfo, stated: Option<Stated>) {
    if let Some(Stated(main, stencil)) =
        stated.filter(|_| info.next::<VkImageViewUsageCreateInfo>().is_none())
    {
        let usage = match info.subresource_range().aspect_mask() {
            vk::ImageAspectFlags::STENCIL => stencil,
            aspects if aspects.contains(vk::ImageAspectFlags::STENCIL) => main & stencil,
            _ => main,
        };
        info.push_next(VkImageViewUsageCreateInfo::default().with_usage(usage));
    }
    drop_transient(info.tree_mut());
}

/// For the create info of a view or an imageless framebuffer.
pub fn drop_transient(info: &mut Struct) {
    info.each_mut(|view: &mut VkImageViewUsageCreateInfo| view.set_usage(view.usage() & !TRANSIENT));
    info.each_mut(|image: &mut VkFramebufferAttachmentImageInfo| image.set_usage(image.usage() & !TRANSIENT));
}

/// Whether the device can make the image.
///
/// # Safety
/// `physical` belongs to `instance`, which supports the format and every flag.
pub unsafe fn supports_image(
    instance: &ash::Instance,
    physical: vk::PhysicalDevice,
    info: &VkImageCreateInfo,
) -> bool {
    // SAFETY: passed on to the caller.
    let limits = unsafe {
        instance.get_physical_device_image_format_properties(
            physical,
            info.format(),
            info.image_type(),
            info.tiling(),
            info.usage(),
            info.flags(),
        )
    };
    limits.is_ok_and(|limits| {
        let most = [limits.max_extent.width, limits.max_extent.height, limits.max_extent.depth];
        info.extent().sides().into_iter().zip(most).all(|(side, most)| side <= most)
            && info.mip_levels() <= limits.max_mip_levels
            && info.array_layers() <= limits.max_array_layers
            && info.samples().intersects(limits.sample_counts)
    })
}
