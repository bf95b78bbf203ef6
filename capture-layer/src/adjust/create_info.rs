//! Gives images, buffers and swapchains the usage that reading their contents needs.

use super::{addresses, verbatim};
use crate::invocation::Invocation;
use crate::next::Device;
use ash::vk::{self, Handle};
use vkrepro_api::view::*;
use vkrepro_api::{CallId as C, Kind, Struct, Type};
use vkrepro_format::codec::Arena;
use vkrepro_snapshot::usage::{self, Stated};
use vkrepro_tracking::state::swapchain_image;

/// The struct to give the driver in place of the call's second argument, and its address in `arena`.
pub fn adjusted(invocation: &Invocation<'_>, arena: &Arena) -> Option<(Struct, u64)> {
    let device = invocation.device?;
    let edit: fn(&Device, &mut Struct) = match invocation.id {
        C::vkCreateImage
        | C::vkGetDeviceImageMemoryRequirements
        | C::vkGetDeviceImageSparseMemoryRequirements
        | C::vkGetDeviceImageSubresourceLayout => {
            |device, info| info.each_mut(|image| widen_image(device, image))
        }
        C::vkCreateBuffer | C::vkGetDeviceBufferMemoryRequirements => {
            |device, info| info.each_mut(|buffer| widen_buffer(device, buffer))
        }
        C::vkCreateSwapchainKHR if device.widens_usage => {
            |device, info| info.each_mut(|swapchain| widen_swapchain(device, swapchain))
        }
        C::vkCreateFramebuffer if device.widens_usage => |_, info| usage::drop_transient(info),
        C::vkCreateImageView if device.widens_usage => {
            |device, info| info.each_mut(|view| narrow_view(device, view))
        }
        C::vkAllocateMemory if device.opaque_addresses => |_, info| info.each_mut(addresses::mark_memory),
        _ => return None,
    };
    let Type::Struct(def) = invocation.id.params().fields[1].ty else { return None };
    // SAFETY: an invocation holds the arguments of a valid call.
    let (original, whole) = unsafe { verbatim::copy(def, invocation.slots[1]) };
    let mut info = original.clone();
    edit(device, &mut info);
    let address = verbatim::lower(&info, arena).filter(|_| whole && info != original)?;
    Some((info, address))
}

/// An image that is shared must be made exactly as its other side is.
fn widen_image(device: &Device, info: &mut VkImageCreateInfo) {
    let external =
        info.next().is_some_and(|link: &VkExternalMemoryImageCreateInfo| !link.handle_types().is_empty());
    if external || !device.widens_usage {
        return;
    }
    let mut wider = info.clone();
    usage::add_to_image(&mut wider, usage::to_read(info));
    // SAFETY: the program's format and flags are ones that the device knows.
    if unsafe { usage::supports_image(&device.instance.ash, device.physical, &wider) } {
        *info = wider;
    } else {
        usage::add_to_image(info, vk::ImageUsageFlags::empty());
    }
}

fn widen_buffer(device: &Device, info: &mut VkBufferCreateInfo) {
    if info.next().is_some_and(|link: &VkExternalMemoryBufferCreateInfo| !link.handle_types().is_empty()) {
        return;
    }
    if device.widens_usage {
        usage::add_to_buffer(info, vk::BufferUsageFlags::TRANSFER_SRC);
    }
    if device.opaque_addresses {
        addresses::mark_buffer(info, device.widens_usage);
    }
}

fn widen_swapchain(device: &Device, info: &mut VkSwapchainCreateInfoKHR) {
    let (surface, mut capabilities) =
        (vk::SurfaceKHR::from_raw(info.surface().0), vk::SurfaceCapabilitiesKHR::default());
    let ask = device.instance.surface.get_physical_device_surface_capabilities_khr;
    // SAFETY: a program that makes a swapchain has enabled the surface extension, and its surface is alive.
    if unsafe { ask(device.physical, surface, &mut capabilities) } == vk::Result::SUCCESS {
        info.set_image_usage(
            info.image_usage() | capabilities.supported_usage_flags & vk::ImageUsageFlags::TRANSFER_SRC,
        );
    }
}

fn narrow_view(device: &Device, info: &mut VkImageViewCreateInfo) {
    let stated =
        device.stated_usage.as_ref().and_then(|all| all.lock().get(&(Kind::Image, info.image().0)).copied());
    usage::keep_in_view(info, stated);
}

/// Whether the buffer, image or swapchain that the call makes has the usage that reading needs.
pub fn is_readable(invocation: &Invocation<'_>) -> bool {
    let Type::Struct(def) = invocation.id.params().fields[1].ty else { return false };
    let info = match adjusted(invocation, &Arena::default()) {
        Some((info, _)) => info,
        // SAFETY: an invocation holds the arguments of a valid call.
        None => unsafe { verbatim::copy(def, invocation.slots[1]) }.0,
    };
    if let Some(buffer) = info.view::<VkBufferCreateInfo>() {
        let wide = buffer.next().map(VkBufferUsageFlags2CreateInfo::usage);
        let copies = |usage: vk::BufferUsageFlags2KHR| usage.contains(vk::BufferUsageFlags2KHR::TRANSFER_SRC);
        return wide.map_or(buffer.usage().contains(vk::BufferUsageFlags::TRANSFER_SRC), copies);
    }
    let image = info.view().cloned().or_else(|| info.view().map(swapchain_image));
    image.is_some_and(|image| image.usage().intersects(usage::to_read(&image)))
}

/// Keeps the stated usage of images, after a call has returned. Handle values come round again and
/// are overwritten, so the map does not grow without end.
pub fn remember(invocation: &Invocation<'_>, result: u64) {
    let stated = invocation.device.and_then(|device| device.stated_usage.as_ref());
    let Some(stated) = stated.filter(|_| result as i32 >= 0) else { return };
    let slots = invocation.slots;
    // SAFETY: the call is valid and has filled in its outputs.
    unsafe {
        let made = |nth: usize| (slots[3] as *const u64).add(nth).read();
        if invocation.id == C::vkCreateImage {
            stated.lock().insert((Kind::Image, made(0)), Stated::of_image(&verbatim::view(slots[1])));
        } else if invocation.id == C::vkCreateSwapchainKHR {
            let info = swapchain_image(&verbatim::view(slots[1]));
            stated.lock().insert((Kind::SwapchainKHR, made(0)), Stated::of_image(&info));
        } else if invocation.id == C::vkGetSwapchainImagesKHR && slots[3] != 0 {
            let mut stated = stated.lock();
            if let Some(usage) = stated.get(&(Kind::SwapchainKHR, slots[1])).copied() {
                stated.extend(
                    (0..*(slots[2] as *const u32) as usize).map(|nth| ((Kind::Image, made(nth)), usage)),
                );
            }
        }
    }
}
