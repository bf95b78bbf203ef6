//! The names and signatures of the first release, for programs that were built on it.

use crate::items::Item;
use crate::usage::Stated;
use vkrepro_api::Struct;
use vkrepro_tracking::Subresource;
use vkrepro_tracking::state::Image;

pub mod root {
    #[deprecated = "use `SubresourceItem`"]
    pub type PlaneItem<'a> = crate::items::SubresourceItem<'a>;
}

impl<'a> Item<'a> {
    #[deprecated = "use `subresource`"]
    pub fn plane(
        handle: u64,
        image: &'a Image,
        plane: Subresource,
        layouts: impl Fn(Subresource) -> [u32; 2],
    ) -> Item<'a> {
        Item::subresource(handle, image, plane, layouts)
    }
}

impl Stated {
    #[deprecated = "use `of_image`"]
    pub fn of(info: &Struct) -> Stated {
        Stated::of_image(info.view().unwrap_or(&Default::default()))
    }
}

pub mod usage {
    use crate::usage::{
        Stated, add_to_buffer, add_to_image, keep_in_view, supports_image, to_read, to_write,
    };
    use ash::vk;
    use vkrepro_api::Struct;

    #[deprecated = "use `to_read`"]
    pub fn for_reading(info: &Struct) -> vk::ImageUsageFlags {
        to_read(info.view().unwrap_or(&Default::default()))
    }

    #[deprecated = "use `to_write`"]
    pub fn for_writing(info: &Struct) -> vk::ImageUsageFlags {
        to_write(info.view().unwrap_or(&Default::default()))
    }

    #[deprecated = "use `add_to_image`"]
    pub fn widen_image(info: &mut Struct, extra: vk::ImageUsageFlags) {
        info.each_mut(|info| add_to_image(info, extra));
    }

    #[deprecated = "use `add_to_buffer`"]
    pub fn widen_buffer(info: &mut Struct, extra: vk::BufferUsageFlags) {
        info.each_mut(|info| add_to_buffer(info, extra));
    }

    #[deprecated = "use `keep_in_view`"]
    pub fn narrow_view(info: &mut Struct, stated: Option<Stated>) {
        info.each_mut(|info| keep_in_view(info, stated));
    }

    /// # Safety
    /// As for `supports_image`.
    #[deprecated = "use `supports_image`"]
    pub unsafe fn is_supported(
        instance: &ash::Instance,
        physical: vk::PhysicalDevice,
        info: &Struct,
    ) -> bool {
        // SAFETY: passed on to the caller.
        info.view().is_some_and(|info| unsafe { supports_image(instance, physical, info) })
    }
}
