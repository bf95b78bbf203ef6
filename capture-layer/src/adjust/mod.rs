//! What the layer changes between the program and the driver: resources get the usage that
//! checkpoints need, and the program is shown only what can be replayed. The program's own structs
//! are never written; the driver gets copies.

pub mod addresses;
pub mod narrow;

use crate::intercept::Invocation;
use crate::loader::dispatch::Device;
use ash::vk::{self, Handle};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use vkrepro_api::{CallId as C, F, Id, Kind, Struct, StructDef, Type, structs as s};
use vkrepro_format::codec::{Arena, Handles, Lifter, Objects, Source};
use vkrepro_format::state::swapchain_image_info;
use vkrepro_snapshot::usage::{self, Stated};

#[derive(Default)]
pub struct Adjustments {
    /// With imageless framebuffers, the usage that the program gave each image and swapchain.
    stated: Option<Mutex<FxHashMap<(Kind, u64), Stated>>>,
    pub opaque_addresses: bool,
}

/// Copies structs with their handles as they are.
#[derive(Default)]
struct Verbatim {
    incomplete: bool,
}

impl Objects for Verbatim {
    fn is_secondary(&self, _: Id) -> bool {
        false
    }

    fn subpass_uses(&self, _: Id, _: u32) -> (bool, bool) {
        (false, false)
    }
}

impl Source for Verbatim {
    fn id(&mut self, _: Kind, handle: u64) -> Id {
        Id(handle)
    }

    fn new_id(&mut self, _: Kind, handle: u64) -> Id {
        Id(handle)
    }

    fn left_out(&mut self, _: String) {
        self.incomplete = true;
    }
}

impl Handles for Verbatim {
    fn handle(&self, _: Kind, id: Id) -> Option<u64> {
        Some(id.0)
    }
}

/// A copy of a struct, and whether it holds all that the original does.
///
/// # Safety
/// `at` points to a valid struct of that type.
unsafe fn copy(def: &'static StructDef, at: u64) -> (Struct, bool) {
    let mut source = Verbatim::default();
    // SAFETY: passed on to the caller.
    let copy = unsafe { Lifter::new(&mut source).structure(def, at as *const u8) };
    let mut whole = !source.incomplete;
    copy.walk(&mut |owner| {
        whole &= !owner.def.fields.iter().any(|field| matches!(field.ty, Type::Skip))
            || owner.def == &s::VkDeviceCreateInfo
    });
    (copy, whole)
}

impl Adjustments {
    /// # Safety
    /// `info` is valid.
    pub unsafe fn new(info: &vk::DeviceCreateInfo<'_>, opaque_addresses: bool) -> Adjustments {
        // SAFETY: passed on to the caller.
        let (info, _) = unsafe { copy(&s::VkDeviceCreateInfo, std::ptr::from_ref(info) as u64) };
        let imageless = info.structs(F::pNext).any(|features| features.flag(F::imagelessFramebuffer));
        Adjustments { stated: imageless.then(Mutex::default), opaque_addresses }
    }
}

/// The struct to give the driver in place of the call's second argument, and its address in `arena`.
pub fn create_info(invocation: &Invocation<'_>, arena: &Arena) -> Option<(Struct, u64)> {
    let device = invocation.device?;
    let edit: fn(&Device, &mut Struct) = match invocation.id {
        C::vkCreateImage => widen_image,
        C::vkCreateBuffer => widen_buffer,
        C::vkGetDeviceImageMemoryRequirements | C::vkGetDeviceImageSubresourceLayout => {
            |device, info| info.structs_mut(F::pCreateInfo).for_each(|inner| widen_image(device, inner))
        }
        C::vkGetDeviceBufferMemoryRequirements => {
            |device, info| info.structs_mut(F::pCreateInfo).for_each(|inner| widen_buffer(device, inner))
        }
        C::vkCreateSwapchainKHR => widen_swapchain,
        C::vkCreateFramebuffer => |_, info| usage::drop_transient(info),
        C::vkCreateImageView => |device, info| {
            let stated = device
                .adjustments
                .stated
                .as_ref()
                .and_then(|all| all.lock().get(&(Kind::Image, info.u64(F::image))).copied());
            usage::narrow_view(info, stated);
        },
        C::vkAllocateMemory if device.adjustments.opaque_addresses => |_, info| addresses::mark_memory(info),
        _ => return None,
    };
    let Type::Struct(def) = invocation.id.params().fields[1].ty else { return None };
    // SAFETY: an invocation holds the arguments of a valid call.
    let (original, whole) = unsafe { copy(def, invocation.slots[1]) };
    let mut info = original.clone();
    edit(device, &mut info);
    let address =
        arena.lower_struct(&info, &Verbatim::default()).ok().filter(|_| whole && info != original)?;
    Some((info, address as u64))
}

fn widen_image(device: &Device, info: &mut Struct) {
    let mut wider = info.clone();
    usage::widen_image(&mut wider, usage::for_reading(info));
    // SAFETY: the program's format and flags are ones that the device knows.
    if unsafe { usage::is_supported(&device.instance.ash, device.physical, &wider) } {
        *info = wider;
    } else {
        usage::widen_image(info, vk::ImageUsageFlags::empty());
    }
}

fn widen_buffer(device: &Device, info: &mut Struct) {
    usage::widen_buffer(info, vk::BufferUsageFlags::TRANSFER_SRC);
    if device.adjustments.opaque_addresses {
        addresses::mark_buffer(info);
    }
}

fn widen_swapchain(device: &Device, info: &mut Struct) {
    let (instance, mut capabilities) = (device.instance, vk::SurfaceCapabilitiesKHR::default());
    // SAFETY: a program that makes a swapchain has enabled the surface extension, and its surface is alive.
    unsafe {
        let ask = instance.surface.get_physical_device_surface_capabilities_khr;
        if ask(device.physical, vk::SurfaceKHR::from_raw(info.u64(F::surface)), &mut capabilities)
            == vk::Result::SUCCESS
        {
            info.change_bits(
                F::imageUsage,
                (capabilities.supported_usage_flags & vk::ImageUsageFlags::TRANSFER_SRC).as_raw(),
                0,
            );
        }
    }
}

/// Whether the image or swapchain that the call makes has the usage that reading needs.
pub fn is_readable(invocation: &Invocation<'_>) -> bool {
    let arena = Arena::default();
    let Type::Struct(def) = invocation.id.params().fields[1].ty else { return false };
    // SAFETY: an invocation holds the arguments of a valid call.
    let info = create_info(invocation, &arena)
        .map_or_else(|| unsafe { copy(def, invocation.slots[1]) }.0, |(info, _)| info);
    (info.u32(F::usage) | info.u32(F::imageUsage)) & usage::for_reading(&info).as_raw() != 0
}

/// Keeps the stated usage of images, after a call has returned.
pub fn remember(invocation: &Invocation<'_>, result: u64) {
    let Some(stated) = invocation
        .device
        .and_then(|device| device.adjustments.stated.as_ref())
        .filter(|_| result as i32 >= 0)
    else {
        return;
    };
    let slots = invocation.slots;
    // SAFETY: the call is valid and has filled in its outputs.
    unsafe {
        let made = |nth: usize| (slots[3] as *const u64).add(nth).read();
        match invocation.id {
            C::vkCreateImage => drop(
                stated
                    .lock()
                    .insert((Kind::Image, made(0)), Stated::of(&copy(&s::VkImageCreateInfo, slots[1]).0)),
            ),
            C::vkCreateSwapchainKHR => {
                let info = swapchain_image_info(&copy(&s::VkSwapchainCreateInfoKHR, slots[1]).0);
                stated.lock().insert((Kind::SwapchainKHR, made(0)), Stated::of(&info));
            }
            C::vkGetSwapchainImagesKHR if slots[3] != 0 => {
                let mut stated = stated.lock();
                if let Some(usage) = stated.get(&(Kind::SwapchainKHR, slots[1])).copied() {
                    stated.extend(
                        (0..*(slots[2] as *const u32) as usize).map(|nth| ((Kind::Image, made(nth)), usage)),
                    );
                }
            }
            // Handle values come round again and are overwritten, so the map does not grow without end.
            _ => {}
        }
    }
}
