//! The Vulkan loader, an instance, and the GPUs that it finds.

use crate::error::{Error, Result};
use ash::vk;
use std::ffi::{CStr, c_void};
use std::sync::Mutex;
use vkrepro_api::Provider;
use vkrepro_api::view::VkImageCreateInfo;
use vkrepro_format::profile::Profile;

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
const NO_LOADER: &str = "the Vulkan loader was not found. Install your GPU's driver, and on Linux the libvulkan1 or vulkan-loader package; `--device reference` needs none";
const NO_VALIDATION: &str = "the validation layer is not installed; its package is vulkan-validationlayers";
const NO_DRIVER: &str = "no Vulkan driver was found. Install your GPU's, or lavapipe (the mesa-vulkan-drivers package); `--device reference` needs none";

type Reporter = Mutex<Box<dyn FnMut(String) + Send>>;

pub struct Gpus {
    pub instance: ash::Instance,
    messenger: Option<(ash::ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    reporter: Option<Box<Reporter>>,
    pub all: Vec<Gpu>,
    /// The handles in `all`, where no caller can change them.
    physical: Vec<vk::PhysicalDevice>,
    entry: ash::Entry,
}

pub struct Gpu {
    pub physical: vk::PhysicalDevice,
    pub profile: Profile,
}

/// # Safety
/// `data` is valid, and `reporter` points to a live `Reporter`.
unsafe extern "system" fn report(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    reporter: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: passed on to the caller.
    let (message, reporter) = unsafe { ((*data).message_as_c_str(), &*reporter.cast::<Reporter>()) };
    if let (Some(message), Ok(mut report)) = (message, reporter.lock()) {
        report(message.to_string_lossy().into_owned());
    }
    vk::FALSE
}

/// Returns it with its version, which is the newest that the loader and the tables both know.
fn create_instance(entry: &ash::Entry, validates: bool) -> Result<(ash::Instance, u32)> {
    // SAFETY: these only ask the loader.
    let (version, offered) = unsafe {
        (entry.try_enumerate_instance_version()?, entry.enumerate_instance_extension_properties(None))
    };
    let minor = vk::api_version_minor(version.unwrap_or(vk::API_VERSION_1_0));
    let api_version = vk::make_api_version(0, 1, minor.min(Provider::newest_minor_version()), 0);
    // A loader that cannot list its extensions fails again below, where the message says what to do.
    let portability = offered
        .iter()
        .flatten()
        .any(|one| one.extension_name_as_c_str() == Ok(ash::khr::portability_enumeration::NAME));
    let extensions =
        [(portability, ash::khr::portability_enumeration::NAME), (validates, ash::ext::debug_utils::NAME)];
    let extensions: Vec<_> =
        extensions.iter().filter(|(wanted, _)| *wanted).map(|(_, name)| name.as_ptr()).collect();
    let layers: Vec<_> = validates.then_some(VALIDATION_LAYER.as_ptr()).into_iter().collect();
    let program = vk::ApplicationInfo::default().application_name(c"vkrepro").api_version(api_version);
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
    // SAFETY: the struct is valid, and outlives the call.
    match unsafe { entry.create_instance(&info, None) } {
        Ok(instance) => Ok((instance, api_version)),
        Err(vk::Result::ERROR_LAYER_NOT_PRESENT) => Err(Error::Setup(NO_VALIDATION.into())),
        Err(_) => Err(Error::Setup(NO_DRIVER.into())),
    }
}

impl Gpus {
    /// With `on_validation_error`, everything runs under the validation layer.
    pub fn open(on_validation_error: Option<Box<dyn FnMut(String) + Send>>) -> Result<Gpus> {
        // SAFETY: the loader is the system's.
        let entry = unsafe { ash::Entry::load() }.map_err(|_| Error::Setup(NO_LOADER.into()))?;
        let (instance, api_version) = create_instance(&entry, on_validation_error.is_some())?;
        let reporter = on_validation_error.map(|report| Box::new(Mutex::new(report)));
        let mut gpus =
            Gpus { instance, messenger: None, reporter, all: Vec::new(), physical: Vec::new(), entry };
        // SAFETY: the instance is live.
        let found = unsafe { gpus.instance.enumerate_physical_devices() };
        gpus.physical =
            found.ok().filter(|all| !all.is_empty()).ok_or_else(|| Error::Setup(NO_DRIVER.into()))?;
        for (index, &physical) in gpus.physical.iter().enumerate() {
            // SAFETY: the device is this instance's, which has that version.
            let profile = unsafe { vkrepro_snapshot::profile(&gpus.instance, physical, api_version) };
            gpus.all.push(Gpu { physical, profile: Profile { index, ..profile } });
        }
        // A layer that is older than the driver takes our questions about newer features for errors.
        gpus.listen()?;
        Ok(gpus)
    }

    /// Has the validation layer's errors sent to the reporter, if there is one.
    fn listen(&mut self) -> Result<()> {
        let Some(reporter) = self.reporter.as_deref() else { return Ok(()) };
        let functions = ash::ext::debug_utils::Instance::new(&self.entry, &self.instance);
        let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(vk::DebugUtilsMessageSeverityFlagsEXT::ERROR)
            .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
            .pfn_user_callback(Some(report))
            .user_data(std::ptr::from_ref(reporter).cast_mut().cast());
        // SAFETY: the extension is enabled, and the reporter is boxed and outlives the messenger.
        let messenger = unsafe { functions.create_debug_utils_messenger(&info, None) }?;
        self.messenger = Some((functions, messenger));
        Ok(())
    }

    pub(crate) fn owns(&self, gpu: &Gpu) -> bool {
        self.physical.contains(&gpu.physical)
    }

    pub fn choose(&self, wish: Option<&str>) -> Result<&Gpu> {
        Ok(&self.all[choose(&self.all.iter().map(|gpu| &gpu.profile).collect::<Vec<_>>(), wish)?])
    }

    /// Whether one of these GPUs can make the image.
    pub fn can_make_image(&self, gpu: &Gpu, info: &VkImageCreateInfo) -> bool {
        let support = gpu.profile.format(info.format().as_raw() as u32);
        let features =
            if info.tiling() == vk::ImageTiling::OPTIMAL { support.optimal } else { support.linear };
        if !self.owns(gpu) || features == 0 || info.usage().is_empty() {
            return false;
        }
        // SAFETY: the GPU is this instance's, and it knows a format for which it lists features.
        unsafe { vkrepro_snapshot::usage::supports_image(&self.instance, gpu.physical, info) }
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
    let text = |gpu: &Profile| format!("{} {}", gpu.info.name, gpu.info.driver_words()).to_lowercase();
    let found: Vec<usize> = match wish.map(|wish| (wish.parse::<usize>(), wish.to_lowercase())) {
        None => Vec::from_iter((0..all.len()).min_by_key(rank)),
        // A longer number is part of a name, such as 4090.
        Some((Ok(index), _)) if index < 100 => Vec::from_iter((index < all.len()).then_some(index)),
        Some((_, wish)) => {
            let name = |gpu: &Profile| gpu.info.name.to_lowercase();
            // Lavapipe goes by the name of the rasteriser under it.
            let tests: [&dyn Fn(&Profile) -> bool; 3] =
                [&|gpu| name(gpu) == wish, &|gpu| name(gpu).contains(&wish), &|gpu| {
                    text(gpu).contains(&wish.replace("lavapipe", "llvmpipe"))
                }];
            let each = tests.map(|fits| Vec::from_iter((0..all.len()).filter(|at| fits(all[*at]))));
            each.into_iter().find(|found| !found.is_empty()).unwrap_or_default()
        }
    };
    let listed = |places: Vec<usize>| {
        let name = |at: usize| {
            format!("{} ({}, driver {})", all[at].index, all[at].info.name, all[at].info.driver_words())
        };
        Vec::from_iter(places.into_iter().map(name)).join(", ")
    };
    let wish = wish.unwrap_or_default();
    match found[..] {
        [one] => Ok(one),
        [] => Err(Error::Setup(format!(
            "no device matches {wish:?}; there are {} and reference",
            listed((0..all.len()).collect())
        ))),
        _ => {
            Err(Error::Setup(format!("{wish:?} matches several devices: {}; give its number", listed(found))))
        }
    }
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
