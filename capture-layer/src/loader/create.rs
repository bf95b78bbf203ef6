//! Creating an instance or a device, which is where the layer joins the chain.

use super::questions;
use crate::adjust::{addresses, identity, narrow, verbatim};
use crate::dispatch::{DEVICES, INSTANCES, Joined};
use crate::guard::guarded;
use crate::intercept;
use crate::invocation::Invocation;
use crate::next::{Device, Instance, LoaderInfo, SetLoaderData};
use crate::session::Session;
use ash::vk::{self, Handle};
use std::ffi::{CStr, c_void};
use std::sync::Arc;
use vkrepro_api::view::{ImagelessFeatures, View, VkDeviceCreateInfo};
use vkrepro_api::{CallId, MAX_PARAMS, Provider, Slot};
use vkrepro_snapshot::{EntryPoints, Function};
use vkrepro_tracking::{Entry, Fact};

const LINK_INFO: u32 = 0;
const LOADER_DATA_CALLBACK: u32 = 1;

/// `VkLayerInstanceLink` or `VkLayerDeviceLink`; only the second has the last field's meaning.
#[repr(C)]
struct Link {
    next: *mut Link,
    get_instance_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    get_device_proc_addr: Option<vk::PFN_vkGetDeviceProcAddr>,
}

/// # Safety
/// `next` is null or starts a valid chain from the loader.
unsafe fn loader_info<'a>(
    mut next: *const c_void,
    wanted: vk::StructureType,
    function: u32,
) -> Option<&'a mut LoaderInfo> {
    // SAFETY: the chain is valid, and the loader's own links are there for layers to change.
    unsafe {
        loop {
            let header = next.cast::<vk::BaseInStructure>().as_ref()?;
            if header.s_type == wanted && (*next.cast::<LoaderInfo>()).function == function {
                return next.cast_mut().cast::<LoaderInfo>().as_mut();
            }
            next = header.p_next.cast();
        }
    }
}

/// Our link, with the chain moved on for the next layer.
///
/// # Safety
/// As for `loader_info`.
unsafe fn take_link<'a>(next: *const c_void, wanted: vk::StructureType) -> Option<&'a Link> {
    // SAFETY: the loader gives every layer a link.
    unsafe {
        let info = loader_info(next, wanted, LINK_INFO)?;
        let link = info.payload.cast::<Link>().as_ref()?;
        info.payload = link.next.cast();
        Some(link)
    }
}

fn slots(given: &[u64]) -> [u64; MAX_PARAMS] {
    std::array::from_fn(|at| given.get(at).copied().unwrap_or(0))
}

fn address(function: Option<Function>) -> *const c_void {
    function.map_or(std::ptr::null(), |function| function as _)
}

/// # Safety
/// As for `vkCreateInstance`, called by the loader.
pub unsafe extern "system" fn create_instance(
    info: &vk::InstanceCreateInfo<'_>,
    allocator: usize,
    created: *mut vk::Instance,
) -> vk::Result {
    // SAFETY: the loader passes valid arguments, and the instance is used only once it is made.
    unsafe {
        let Some(link) = take_link(info.p_next, vk::StructureType::LOADER_INSTANCE_CREATE_INFO) else {
            return vk::Result::ERROR_INITIALIZATION_FAILED;
        };
        let (session, get_proc_addr) = (Session::get(), link.get_instance_proc_addr);
        let next = get_proc_addr(vk::Instance::null(), c"vkCreateInstance".as_ptr());
        let slots = slots(&[std::ptr::from_ref(info) as u64, allocator as u64, created as u64]);
        let asked = info.p_application_info.as_ref().map_or(0, |program| program.api_version);
        let (api_version, is_first_version) = (asked.max(vk::API_VERSION_1_0), asked < vk::API_VERSION_1_1);
        let (mut invocation, extensions) =
            (Invocation::new(None, CallId::vkCreateInstance, &slots, next), identity::extensions(info));
        let wider = info.enabled_extension_names(&extensions);
        if is_first_version {
            invocation.replace(0, &raw const wider as u64);
        }
        let result = vk::Result::from_raw(i32::from_slot(intercept::run(session, invocation)));
        if result == vk::Result::SUCCESS {
            let lookup = |name: &CStr| get_proc_addr(*created, name.as_ptr());
            let name = if is_first_version {
                c"vkGetPhysicalDeviceProperties2KHR"
            } else {
                c"vkGetPhysicalDeviceProperties2"
            };
            let get_properties = std::mem::transmute::<
                Option<Function>,
                Option<vk::PFN_vkGetPhysicalDeviceProperties2>,
            >(lookup(name));
            let ash = ash::Instance::load_with(|name| address(lookup(name)), *created);
            let (surface, questions) = (
                ash::khr::surface::InstanceFn::load(|name| address(lookup(name))),
                questions::look_up(api_version, lookup),
            );
            let next = EntryPoints::load(|_| true, lookup);
            let object =
                Instance { next, get_proc_addr, ash, surface, questions, api_version, get_properties };
            INSTANCES.insert((*created).as_raw(), Joined { session, object });
        }
        result
    }
}

/// # Safety
/// As for `vkCreateDevice`, called by the loader.
pub unsafe extern "system" fn create_device(
    physical: vk::PhysicalDevice,
    info: &vk::DeviceCreateInfo<'_>,
    allocator: usize,
    created: *mut vk::Device,
) -> vk::Result {
    const LOADER_TYPE: vk::StructureType = vk::StructureType::LOADER_DEVICE_CREATE_INFO;
    // SAFETY: the loader passes valid arguments, and the device is used only once it is made.
    unsafe {
        let (
            Some(joined),
            Some(&Link { get_instance_proc_addr, get_device_proc_addr: Some(get_proc_addr), .. }),
        ) = (INSTANCES.find(physical.as_raw()), take_link(info.p_next, LOADER_TYPE))
        else {
            return vk::Result::ERROR_INITIALIZATION_FAILED;
        };
        let (session, instance) = (joined.session, &joined.object);
        let set_loader_data = loader_info(info.p_next, LOADER_TYPE, LOADER_DATA_CALLBACK)
            .and_then(|callback| std::mem::transmute::<*mut c_void, Option<SetLoaderData>>(callback.payload));
        let next = get_instance_proc_addr(instance.ash.handle(), c"vkCreateDevice".as_ptr());
        let slots =
            slots(&[physical.as_raw(), std::ptr::from_ref(info) as u64, allocator as u64, created as u64]);
        let mut invocation = Invocation::new(None, CallId::vkCreateDevice, &slots, next);
        let (mut imageless, mut features, mut replacement) = (false, Vec::new(), None);
        guarded(session, || {
            session.recorder.lock().first_device();
            replacement = addresses::enable_opaque(instance, physical, info);
            let copy = verbatim::view::<VkDeviceCreateInfo>(slots[1]);
            copy.tree().each(|features: &ImagelessFeatures| imageless |= features.imageless_framebuffer());
            features = narrow::enabled_features(copy.tree());
        });
        invocation.replace(1, replacement.as_ref().map_or(slots[1], addresses::CreateInfo::address));
        let result = vk::Result::from_raw(i32::from_slot(intercept::run(session, invocation)));
        if result == vk::Result::SUCCESS {
            let names = (0..info.enabled_extension_count as usize)
                .map(|at| CStr::from_ptr(*info.pp_enabled_extension_names.add(at)));
            let extensions: Vec<String> = names.map(|name| name.to_string_lossy().into_owned()).collect();
            let object = Device {
                set_loader_data,
                stated_usage: imageless.then(Default::default),
                opaque_addresses: replacement.is_some(),
                ..load_device(joined, physical, *created, get_proc_addr, [&extensions, &features])
            };
            let device = &DEVICES.insert((*created).as_raw(), Joined { session, object }).object;
            guarded(session, || announce(session, device, &[extensions, features].concat()));
        }
        result
    }
}

/// # Safety
/// `handle` was just made from `physical` with these extensions and features, and `get_proc_addr` is the next layer's.
unsafe fn load_device(
    Joined { session, object: instance }: &'static Joined<Instance>,
    physical: vk::PhysicalDevice,
    handle: vk::Device,
    get_proc_addr: vk::PFN_vkGetDeviceProcAddr,
    [extensions, features]: [&[String]; 2],
) -> Device {
    // SAFETY: passed on to the caller.
    unsafe {
        let mut info = vkrepro_snapshot::device_info_by(
            &instance.ash,
            physical,
            instance.api_version,
            instance.get_properties,
        );
        info.api_version = narrow::api_version(&session.settings.targets, info.api_version);
        let enabled = |provider: Provider| match provider.minor_version() {
            Some(minor) => minor <= vk::api_version_minor(info.api_version),
            None => extensions.iter().any(|name| name == provider.def().name),
        };
        let lookup = |name: &CStr| get_proc_addr(handle, name.as_ptr());
        let has_host_copies =
            ["VK_VERSION_1_4", "VK_EXT_host_image_copy"].into_iter().filter_map(Provider::named).any(enabled);
        let host_readable_layouts =
            if has_host_copies { host_readable_layouts(instance, physical) } else { Vec::new() };
        let (has, robust) = (
            |name: &str| extensions.iter().any(|own| own == name),
            features.iter().any(|own| own == "robustBufferAccess"),
        );
        let sizes = |get| vkrepro_snapshot::OpaqueSizes::of(get, physical, has, robust);
        Device {
            next: EntryPoints::load(enabled, lookup),
            get_proc_addr,
            ash: Arc::new(ash::Device::load_with(|name| address(lookup(name)), handle)),
            instance,
            physical,
            is_cpu: instance.ash.get_physical_device_properties(physical).device_type
                == vk::PhysicalDeviceType::CPU,
            info,
            set_loader_data: None,
            stated_usage: None,
            opaque_addresses: false,
            widens_usage: session.settings.reads_contents(),
            host_readable_layouts,
            sizes: instance.get_properties.map(sizes).unwrap_or_default(),
        }
    }
}

/// # Safety
/// `physical` belongs to `instance`, and has host image copies.
unsafe fn host_readable_layouts(instance: &Instance, physical: vk::PhysicalDevice) -> Vec<vk::ImageLayout> {
    /// More than Vulkan has.
    const LAYOUTS: usize = 64;
    let mut layouts = vec![vk::ImageLayout::GENERAL; LAYOUTS];
    if instance.api_version >= vk::API_VERSION_1_1 {
        let mut copies =
            vk::PhysicalDeviceHostImageCopyPropertiesEXT::default().copy_src_layouts(&mut layouts);
        // SAFETY: passed on to the caller.
        unsafe {
            instance.ash.get_physical_device_properties2(
                physical,
                &mut vk::PhysicalDeviceProperties2::default().push_next(&mut copies),
            )
        };
    }
    // Every such device can copy from the general layout, with which the list was filled.
    layouts.dedup();
    layouts
}

/// Puts what is known about a new device in the trace. `enabled` has its extensions and features.
fn announce(session: &Session, device: &'static Device, enabled: &[String]) {
    // SAFETY: a device's physical device belongs to its instance.
    let hidden = unsafe { narrow::hidden(device.instance, device.physical) };
    let (mut gpu, mut recorder) = (session.gpu.lock(), session.recorder.lock());
    let id = session.handles.id(0, vkrepro_api::Kind::Device, device.ash.handle().as_raw());
    gpu.add_device(id, device);
    recorder.add(Entry::Fact(Fact::Device { device: id, info: device.info.clone() }));
    recorder.note_once(Fact::Hidden(hidden));
    for name in enabled.iter().filter(|name| narrow::is_hidden(name)) {
        recorder.lose_track();
        recorder.note_once(Fact::Unrecorded(format!(
            "the calls of {name}, which the program enabled without asking whether it is there"
        )));
    }
}
