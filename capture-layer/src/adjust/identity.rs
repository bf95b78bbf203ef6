//! Vulkan 1.0 cannot tell which driver it is, so such an instance gets the extensions that can.

use ash::vk;
use std::ffi::{CStr, c_char};

const EXTENSIONS: [&CStr; 2] =
    [vk::KHR_GET_PHYSICAL_DEVICE_PROPERTIES2_NAME, vk::KHR_EXTERNAL_MEMORY_CAPABILITIES_NAME];

/// The program's extensions with ours. The loader passes each on only to the drivers that have it.
///
/// # Safety
/// `info` is valid.
pub unsafe fn extensions(info: &vk::InstanceCreateInfo<'_>) -> Vec<*const c_char> {
    // SAFETY: passed on to the caller.
    unsafe {
        let mut all: Vec<_> = (0..info.enabled_extension_count as usize)
            .map(|at| *info.pp_enabled_extension_names.add(at))
            .collect();
        for ours in EXTENSIONS {
            all.extend(all.iter().all(|name| CStr::from_ptr(*name) != ours).then_some(ours.as_ptr()));
        }
        all
    }
}
