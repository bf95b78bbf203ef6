//! The Vulkan loader, an instance, and the GPUs that it finds.

use crate::{Error, Result};
use ash::vk;
use std::ffi::{CStr, c_void};
use std::sync::Mutex;
use vkrepro_api::Provider;
use vkrepro_format::profile::Profile;

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
const NO_DRIVER: &str = "no Vulkan driver was found. Install your GPU's, or lavapipe (the mesa-vulkan-drivers package); `--device reference` needs none";

type Reporter = Mutex<Box<dyn FnMut(String) + Send>>;

pub struct Gpus {
    pub instance: ash::Instance,
    messenger: Option<(ash::ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    _reporter: Option<Box<Reporter>>,
    pub all: Vec<Gpu>,
    _entry: ash::Entry,
}

pub struct Gpu {
    pub physical: vk::PhysicalDevice,
    pub profile: Profile,
}

unsafe extern "system" fn report(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    reporter: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the reporter outlives the messenger.
    let (message, reporter) = unsafe { ((*data).message_as_c_str(), &*reporter.cast::<Reporter>()) };
    if let (Some(message), Ok(mut report)) = (message, reporter.lock()) {
        report(message.to_string_lossy().into_owned());
    }
    vk::FALSE
}

impl Gpus {
    /// With `on_validation_error`, everything runs under the validation layer.
    pub fn open(on_validation_error: Option<Box<dyn FnMut(String) + Send>>) -> Result<Gpus> {
        // SAFETY: the loader is the system's, and each call gets valid structs that outlive it.
        unsafe {
            let entry = ash::Entry::load().map_err(|_| Error::Setup("the Vulkan loader was not found. Install the libvulkan1 or vulkan-loader package; `--device reference` needs none".into()))?;
            let newest = vk::make_api_version(0, 1, Provider::newest_minor_version(), 0);
            let api_version =
                entry.try_enumerate_instance_version()?.unwrap_or(vk::API_VERSION_1_0).min(newest) & !0xfff;
            let offered = entry.enumerate_instance_extension_properties(None).unwrap_or_default();
            let portability = offered
                .iter()
                .any(|one| one.extension_name_as_c_str() == Ok(ash::khr::portability_enumeration::NAME));
            let validates = on_validation_error.is_some();
            let extensions = [
                (portability, ash::khr::portability_enumeration::NAME),
                (validates, ash::ext::debug_utils::NAME),
            ];
            let extensions: Vec<_> =
                extensions.iter().filter(|(wanted, _)| *wanted).map(|(_, name)| name.as_ptr()).collect();
            let layers: Vec<_> = validates.then_some(VALIDATION_LAYER.as_ptr()).into_iter().collect();
            let program =
                vk::ApplicationInfo::default().application_name(c"vkrepro").api_version(api_version);
            let flags = if portability {
                vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR
            } else {
                vk::InstanceCreateFlags::empty()
            };
            let info = vk::InstanceCreateInfo::default()
                .flags(flags)
                .application_info(&program)
                .enabled_extension_names(&extensions)
                .enabled_layer_names(&layers);
            let instance = entry.create_instance(&info, None).map_err(|failure| match failure {
                vk::Result::ERROR_LAYER_NOT_PRESENT => Error::Setup(
                    "the validation layer is not installed; its package is vulkan-validationlayers".into(),
                ),
                _ => Error::Setup(NO_DRIVER.into()),
            })?;
            let reporter: Option<Box<Reporter>> =
                on_validation_error.map(|report| Box::new(Mutex::new(report)));
            let messenger = reporter.as_deref().and_then(|reporter| {
                let functions = ash::ext::debug_utils::Instance::new(&entry, &instance);
                let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
                    .message_severity(vk::DebugUtilsMessageSeverityFlagsEXT::ERROR)
                    .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
                    .pfn_user_callback(Some(report))
                    .user_data(std::ptr::from_ref(reporter).cast_mut().cast());
                functions
                    .create_debug_utils_messenger(&info, None)
                    .ok()
                    .map(|messenger| (functions, messenger))
            });
            let found = instance.enumerate_physical_devices().unwrap_or_default().into_iter().enumerate();
            let all = found
                .map(|(index, physical)| Gpu {
                    physical,
                    profile: Profile { index, ..vkrepro_snapshot::profile(&instance, physical, api_version) },
                })
                .collect();
            let gpus = Gpus { instance, messenger, _reporter: reporter, all, _entry: entry };
            if gpus.all.is_empty() { Err(Error::Setup(NO_DRIVER.into())) } else { Ok(gpus) }
        }
    }

    pub fn choose(&self, wish: Option<&str>) -> Result<&Gpu> {
        Ok(&self.all[choose(&self.all.iter().map(|gpu| &gpu.profile).collect::<Vec<_>>(), wish)?])
    }

    /// Whether a GPU can make the image of a `VkImageCreateInfo`.
    pub fn supports_image(&self, gpu: &Gpu, info: &vkrepro_api::Struct) -> bool {
        use vkrepro_api::F;
        let support = gpu.profile.format(info.u32(F::format));
        let features = if info.flag(F::tiling) { support.linear } else { support.optimal };
        // SAFETY: the GPU is this instance's, and it knows a format for which it lists features.
        features != 0
            && info.flag(F::usage)
            && unsafe { vkrepro_snapshot::usage::is_supported(&self.instance, gpu.physical, info) }
    }
}

/// A GPU's place in the list: by number, or by part of its name or its driver's. With no wish, the
/// most capable kind.
pub fn choose(all: &[&Profile], wish: Option<&str>) -> Result<usize> {
    let rank = |at: &usize| {
        ["discrete", "integrated", "virtual", "cpu"]
            .iter()
            .position(|kind| *kind == all[*at].kind)
            .unwrap_or(usize::MAX)
    };
    let text = |gpu: &Profile| format!("{} {}", gpu.info.name, gpu.info.driver).to_lowercase();
    let found = match wish.map(|wish| (wish.parse::<usize>(), wish.to_lowercase())) {
        None => (0..all.len()).min_by_key(rank),
        // A longer number is part of a name, such as 4090.
        Some((Ok(index), _)) if index < 100 => Some(index).filter(|index| *index < all.len()),
        Some((_, wish)) => {
            let named = all.iter().position(|gpu| gpu.info.name.to_lowercase().contains(&wish));
            // Lavapipe goes by the name of the rasteriser under it.
            named.or(all.iter().position(|gpu| text(gpu).contains(&wish.replace("lavapipe", "llvmpipe"))))
        }
    };
    found.ok_or_else(|| {
        let names: Vec<String> = all.iter().map(|gpu| format!("{} ({})", gpu.index, gpu.info.name)).collect();
        Error::Setup(format!(
            "no device matches {:?}; there are {} and reference",
            wish.unwrap_or_default(),
            names.join(", ")
        ))
    })
}

impl Drop for Gpus {
    fn drop(&mut self) {
        // SAFETY: every device borrows `self`, so all are gone.
        unsafe {
            self.messenger
                .iter()
                .for_each(|(functions, messenger)| functions.destroy_debug_utils_messenger(*messenger, None));
            self.instance.destroy_instance(None);
        }
    }
}
