//! Instances and devices as the next layer has them.

use ash::vk;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::ffi::c_void;
use std::sync::Arc;
use vkrepro_api::Kind;
use vkrepro_snapshot::usage::Stated;
use vkrepro_snapshot::{EntryPoints, Function, OpaqueSizes};
use vkrepro_tracking::DeviceInfo;

pub type SetLoaderData = unsafe extern "system" fn(vk::Device, *mut c_void) -> vk::Result;

pub struct Instance {
    pub next: EntryPoints,
    pub get_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    pub ash: ash::Instance,
    pub surface: ash::khr::surface::InstanceFn,
    pub questions: Vec<(&'static str, Function)>,
    pub api_version: u32,
    /// In the core, or by the extensions that the layer adds.
    pub get_properties: Option<vk::PFN_vkGetPhysicalDeviceProperties2>,
}

pub struct Device {
    pub next: EntryPoints,
    pub get_proc_addr: vk::PFN_vkGetDeviceProcAddr,
    pub ash: Arc<ash::Device>,
    pub instance: &'static Instance,
    pub physical: vk::PhysicalDevice,
    pub info: DeviceInfo,
    /// Whether its memory is the process's own heap.
    pub is_cpu: bool,
    pub set_loader_data: Option<SetLoaderData>,
    /// With imageless framebuffers, the usage that the program gave each image and swapchain.
    pub stated_usage: Option<Mutex<FxHashMap<(Kind, u64), Stated>>>,
    /// Whether the layer has asked for addresses that replay can have again.
    pub opaque_addresses: bool,
    /// Whether resources get the usage that reading them needs.
    pub widens_usage: bool,
    /// The layouts from which the host can copy an image.
    pub host_readable_layouts: Vec<vk::ImageLayout>,
    pub sizes: OpaqueSizes,
}

/// `VkLayerInstanceCreateInfo` or `VkLayerDeviceCreateInfo`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LoaderInfo {
    pub structure_type: vk::StructureType,
    pub next: *const c_void,
    pub function: u32,
    pub payload: *mut c_void,
}

/// A function pointer as the loader passes them around.
///
/// # Safety
/// `function` is a function, and whoever gets the result calls it under its own signature.
pub unsafe fn erased(function: *const ()) -> Option<Function> {
    // SAFETY: passed on to the caller.
    Some(unsafe { std::mem::transmute::<*const (), Function>(function) })
}
