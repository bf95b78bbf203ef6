//! Negotiation with the loader, and the lookup of the layer's functions.

use super::{create, questions};
use crate::dispatch::{DEVICES, INSTANCES};
use crate::intercept;
use crate::next::erased;
use ash::vk::{self, Handle};
use std::ffi::{CStr, c_char, c_void};
use vkrepro_api::{CallId, MAX_PARAMS, Slot};
use vkrepro_snapshot::Function;

const INTERFACE_VERSION: u32 = 2;

/// `VkNegotiateLayerInterface`.
#[repr(C)]
pub struct Negotiation {
    structure_type: u32,
    next: *mut c_void,
    version: u32,
    get_instance_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
    get_device_proc_addr: Option<vk::PFN_vkGetDeviceProcAddr>,
    get_physical_device_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
}

/// `vkNegotiateLoaderLayerInterfaceVersion`.
///
/// # Safety
/// `negotiation` points to a `VkNegotiateLayerInterface`.
pub unsafe fn negotiate(negotiation: *mut c_void) -> i32 {
    // SAFETY: passed on to the caller.
    match unsafe { negotiation.cast::<Negotiation>().as_mut() } {
        Some(negotiation) if negotiation.version >= INTERFACE_VERSION => {
            negotiation.version = INTERFACE_VERSION;
            negotiation.get_instance_proc_addr = Some(get_instance_proc_addr);
            negotiation.get_device_proc_addr = Some(get_device_proc_addr);
            // We add no physical-device function that the loader could fail to know.
            negotiation.get_physical_device_proc_addr = None;
            vk::Result::SUCCESS.as_raw()
        }
        _ => vk::Result::ERROR_INITIALIZATION_FAILED.as_raw(),
    }
}

macro_rules! entry_points {
    ($($name:ident($($param:ident: $ty:ty),*) -> $returns:ty;)*) => {
        #[allow(non_snake_case, clippy::unused_unit)]
        fn entry_point(id: CallId) -> Option<Function> {
            $(/// # Safety
            /// As for the Vulkan function of this name.
            unsafe extern "system" fn $name($($param: $ty),*) -> $returns {
                let mut slots = [0; MAX_PARAMS];
                let given = [$($param.to_slot()),*];
                slots[..given.len()].copy_from_slice(&given);
                // SAFETY: the program passes valid arguments.
                <$returns>::from_slot(unsafe { intercept::call(CallId::$name, &slots) })
            })*
            // SAFETY: it is the function of that call.
            unsafe { erased(match id { $(CallId::$name => $name as *const (),)* }) }
        }
    };
}

vkrepro_api::for_each_call!(entry_points);

fn own_function(name: &CStr) -> Option<Function> {
    let function = match name.to_str().ok()? {
        "vkGetDeviceProcAddr" => get_device_proc_addr as *const (),
        "vkCreateDevice" => create::create_device as *const (),
        name => return CallId::named(name).and_then(entry_point),
    };
    // SAFETY: it is the function of that name.
    unsafe { erased(function) }
}

/// # Safety
/// As for `vkGetInstanceProcAddr`.
unsafe extern "system" fn get_instance_proc_addr(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the loader passes a string, and an instance that is null or live.
    unsafe {
        let text = CStr::from_ptr(name);
        match text.to_bytes() {
            b"vkGetInstanceProcAddr" => erased(get_instance_proc_addr as _),
            b"vkCreateInstance" => erased(create::create_instance as _),
            b"vkGetDeviceProcAddr" | b"vkCreateDevice" => own_function(text),
            _ => {
                let next = (INSTANCES.find(instance.as_raw())?.object.get_proc_addr)(instance, name)?;
                questions::function(text).or_else(|| own_function(text)).or(Some(next))
            }
        }
    }
}

/// # Safety
/// As for `vkGetDeviceProcAddr`.
unsafe extern "system" fn get_device_proc_addr(
    device: vk::Device,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the loader passes a string and a live device.
    unsafe {
        let next = (DEVICES.find(device.as_raw())?.object.get_proc_addr)(device, name)?;
        own_function(CStr::from_ptr(name)).or(Some(next))
    }
}
