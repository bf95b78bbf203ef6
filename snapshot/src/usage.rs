//! Gives resources the usage that copying their contents needs, without the program noticing.

use ash::vk::{self, ImageUsageFlags as Usage};
use vkrepro_api::{F, FormatDef, Struct, structs as s};

/// A transient image may have no contents to copy.
const TRANSIENT: u32 = Usage::TRANSIENT_ATTACHMENT.as_raw();

/// An image's usage and stencil usage as the program gave them.
#[derive(Clone, Copy)]
pub struct Stated(u32, u32);

impl Stated {
    /// From a `VkImageCreateInfo`.
    pub fn of(info: &Struct) -> Stated {
        let stencil = Some(info.chained(&s::VkImageStencilUsageCreateInfo).u32(F::stencilUsage))
            .filter(|usage| *usage != 0);
        Stated(info.u32(F::usage), stencil.unwrap_or(info.u32(F::usage)))
    }
}

/// What reading an image needs.
pub fn for_reading(info: &Struct) -> Usage {
    if info.u32(F::samples) > 1 { Usage::SAMPLED } else { Usage::TRANSFER_SRC }
}

/// What writing an image needs.
pub fn for_writing(info: &Struct) -> Usage {
    match FormatDef::find(info.u32(F::format)) {
        _ if info.u32(F::samples) == 1 => Usage::TRANSFER_DST,
        Some(format) if format.is_depth_stencil() => Usage::DEPTH_STENCIL_ATTACHMENT,
        _ => Usage::COLOR_ATTACHMENT,
    }
}

/// Adds to the usage in a `VkImageCreateInfo`.
pub fn widen_image(info: &mut Struct, extra: Usage) {
    info.walk_mut(&mut |owner| {
        [F::usage, F::stencilUsage]
            .into_iter()
            .for_each(|name| owner.change_bits(name, extra.as_raw(), TRANSIENT))
    });
}

/// Adds to the usage in a `VkBufferCreateInfo`.
pub fn widen_buffer(info: &mut Struct, extra: vk::BufferUsageFlags) {
    info.walk_mut(&mut |owner| owner.change_bits(F::usage, extra.as_raw(), 0));
}

/// An imageless framebuffer names the usage of its views exactly, so with `stated`, a
/// `VkImageViewCreateInfo` is made to keep the usage that the program gave its image.
pub fn narrow_view(info: &mut Struct, stated: Option<Stated>) {
    if let Some(Stated(main, stencil)) =
        stated.filter(|_| info.chained(&s::VkImageViewUsageCreateInfo).is_empty())
    {
        let usage = match vk::ImageAspectFlags::from_raw(info.at(F::subresourceRange).u32(F::aspectMask)) {
            vk::ImageAspectFlags::STENCIL => stencil,
            aspects if aspects.contains(vk::ImageAspectFlags::STENCIL) => main & stencil,
            _ => main,
        };
        *info = info.clone().chain(Struct::new(&s::VkImageViewUsageCreateInfo).with(F::usage, usage));
    }
    drop_transient(info);
}

/// For the create info of a view or an imageless framebuffer.
pub fn drop_transient(info: &mut Struct) {
    info.walk_mut(&mut |owner| owner.change_bits(F::usage, 0, TRANSIENT));
}

/// Whether the device can make the image of a `VkImageCreateInfo`.
///
/// # Safety
/// `physical` belongs to `instance`, which supports the format and every flag.
pub unsafe fn is_supported(instance: &ash::Instance, physical: vk::PhysicalDevice, info: &Struct) -> bool {
    // SAFETY: passed on to the caller.
    let limits = unsafe {
        instance.get_physical_device_image_format_properties(
            physical,
            vk::Format::from_raw(info.i32(F::format)),
            vk::ImageType::from_raw(info.i32(F::imageType)),
            vk::ImageTiling::from_raw(info.i32(F::tiling)),
            Usage::from_raw(info.u32(F::usage)),
            vk::ImageCreateFlags::from_raw(info.u32(F::flags)),
        )
    };
    limits.is_ok_and(|limits| {
        let most = [
            (F::width, limits.max_extent.width),
            (F::height, limits.max_extent.height),
            (F::depth, limits.max_extent.depth),
        ];
        most.iter().all(|(side, most)| info.at(F::extent).u32(*side) <= *most)
            && info.u32(F::mipLevels) <= limits.max_mip_levels
            && info.u32(F::arrayLayers) <= limits.max_array_layers
            && info.any(F::samples, limits.sample_counts.as_raw())
    })
}
