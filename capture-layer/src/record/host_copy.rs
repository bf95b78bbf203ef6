//! The texels of a copy from host memory to an image.

use super::process::Process;
use crate::invocation::Invocation;
use ash::vk::{self, Handle};
use vkrepro_api::view::VkCopyMemoryToImageInfo;
use vkrepro_api::{CallId, MAX_PARAMS, limits};
use vkrepro_format::codec::Source;
use vkrepro_tracking::execute::CopyGeometry;

/// Whether the call copies bytes that are in the driver's own layout. No other driver could read
/// those, so it is made first, and recorded as the plain copy of the texels that it left.
pub fn is_raw_copy(invocation: &Invocation<'_>) -> bool {
    // SAFETY: an invocation holds the arguments of a valid call.
    invocation.id == CallId::vkCopyMemoryToImage
        && !unsafe { (*(invocation.slots[1] as *const vk::CopyMemoryToImageInfoEXT)).flags }.is_empty()
}

/// The texels that a raw copy has put in the image.
///
/// # Safety
/// The copy has been made, and `size` is that of the region's texels, tightly packed.
unsafe fn read_back(
    process: &Process<'_>,
    info: &vk::CopyMemoryToImageInfoEXT<'_>,
    region: &vk::MemoryToImageCopyEXT<'_>,
    size: u64,
) -> Option<Vec<u8>> {
    let device =
        process.device.filter(|device| device.host_readable_layouts.contains(&info.dst_image_layout))?;
    let mut texels = vec![0; size as usize];
    let regions = [vk::ImageToMemoryCopyEXT::default()
        .host_pointer(texels.as_mut_ptr().cast())
        .image_subresource(region.image_subresource)
        .image_offset(region.image_offset)
        .image_extent(region.image_extent)];
    let read = vk::CopyImageToMemoryInfoEXT::default()
        .src_image(info.dst_image)
        .src_image_layout(info.dst_image_layout)
        .regions(&regions);
    let mut slots = [0; MAX_PARAMS];
    slots[..2].copy_from_slice(&[device.ash.handle().as_raw(), &raw const read as u64]);
    // SAFETY: the image allows host copies and is in a layout that they can read; `texels` has room.
    let result =
        unsafe { CallId::vkCopyImageToMemory.invoke(device.next.get(CallId::vkCopyImageToMemory)?, &slots) };
    (result == 0).then_some(texels)
}

/// # Safety
/// `info` was lifted from `original`, whose regions point to all of their texels. A raw copy has been made.
pub unsafe fn take_texels(
    process: &mut Process<'_>,
    original: &vk::CopyMemoryToImageInfoEXT<'_>,
    info: &mut VkCopyMemoryToImageInfo,
) {
    let Some(image) = process.state.images.get(&info.dst_image()) else { return };
    let (raw, mut room) = (!info.flags().is_empty(), limits::RECORD_BYTES - (1 << 20));
    info.set_flags(vk::HostImageCopyFlagsEXT::empty());
    for (at, region) in info.regions_mut().iter().enumerate() {
        let size = CopyGeometry::of(image, region.as_ref()).bytes();
        let Some(left) = room.checked_sub(size) else {
            return process.left_out(format!("a host copy of {size} bytes to an image"));
        };
        room = left;
        // SAFETY: passed on to the caller. The rows of a raw copy are tightly packed.
        let texels = unsafe {
            let own = &*original.p_regions.add(at);
            match raw {
                true => read_back(process, original, own, size),
                false => {
                    Some(std::slice::from_raw_parts(own.p_host_pointer.cast::<u8>(), size as usize).to_vec())
                }
            }
        };
        match texels {
            Some(texels) => region.set_host_pointer(texels),
            None => return process.left_out("a host copy to an image in the driver's own layout".into()),
        }
    }
}
