//! The questions about a physical device that the layer answers with less than the driver does.

use crate::adjust::narrow::{
    SHOWN_QUEUES, each_field, feature, format_features, hidden, image_format, property, shows_extension,
    wide_format_features,
};
use crate::dispatch::INSTANCES;
use crate::guard::contained;
use crate::next::erased;
use crate::rendezvous;
use ash::vk::{self, Handle};
use std::ffi::{CStr, c_char};
use vkrepro_api::structs as s;
use vkrepro_format::profile::Profile;
use vkrepro_snapshot::Function;

/// The next layer's functions for the questions that we narrow. They must be looked up while the
/// instance is being made: later, the loader's end of the chain answers with ours.
pub fn look_up(
    api_version: u32,
    lookup: impl Fn(&CStr) -> Option<Function>,
) -> Vec<(&'static str, Function)> {
    let find = |name: String| lookup(&std::ffi::CString::new(name).ok()?);
    let own = |name: &&'static str| {
        let suffixed =
            (api_version < vk::API_VERSION_1_1 && name.ends_with('2')).then(|| find(format!("{name}KHR")));
        Some((*name, suffixed.flatten().or_else(|| find(name.to_string()))?))
    };
    NARROWED.iter().filter_map(own).collect()
}

/// # Safety
/// `physical` is live, and `T` is the type of the function of that name.
unsafe fn next<T>(physical: vk::PhysicalDevice, name: &str) -> Option<(&'static [Profile], T)> {
    // SAFETY: passed on to the caller.
    unsafe {
        let instance = INSTANCES.find(physical.as_raw())?;
        Some((
            &instance.session.settings.targets,
            std::mem::transmute_copy(&instance.object.questions.iter().find(|(own, _)| *own == name)?.1),
        ))
    }
}

/// Defines functions that ask the next layer, then narrow its answer.
macro_rules! narrowed {
    ($($name:ident($($param:ident: $ty:ty),*) $(-> $returns:ty)? = |$targets:ident, $result:ident| $body:expr;)*) => {
        const NARROWED: &[&str] = &[$(stringify!($name)),*];

        #[allow(non_snake_case)]
        pub fn function(name: &CStr) -> Option<Function> {
            $(/// # Safety
            /// As for the Vulkan function of this name.
            unsafe extern "system" fn $name(physical: vk::PhysicalDevice, $($param: $ty),*) $(-> $returns)? {
                type Next = unsafe extern "system" fn(vk::PhysicalDevice, $($ty),*) $(-> $returns)?;
                // SAFETY: the program passes valid arguments, and the driver has filled in the answer.
                unsafe {
                    let Some(($targets, ask)) = next::<Next>(physical, stringify!($name)) else { return Default::default() };
                    let $result = ask(physical, $($param),*);
                    $body
                }
            })*
            let function = match name.to_str().ok()?.trim_end_matches("KHR") {
                "vkEnumerateDeviceExtensionProperties" => extensions as *const (),
                $(stringify!($name) => $name as *const (),)*
                _ => return None,
            };
            // SAFETY: it is the function of that name.
            unsafe { erased(function) }
        }
    };
}

narrowed! {
    vkGetPhysicalDeviceFeatures(out: *mut u8) = |targets, _none| each_field(&s::VkPhysicalDeviceFeatures, out, &mut |field, at| feature(targets, field, at));
    vkGetPhysicalDeviceFeatures2(out: *mut u8) = |targets, _none| each_field(&s::VkPhysicalDeviceFeatures2, out, &mut |field, at| feature(targets, field, at));
    vkGetPhysicalDeviceProperties(out: *mut u8) = |targets, _none| each_field(&s::VkPhysicalDeviceProperties, out, &mut |field, at| property(targets, field, at));
    vkGetPhysicalDeviceProperties2(out: *mut u8) = |targets, _none| each_field(&s::VkPhysicalDeviceProperties2, out, &mut |field, at| property(targets, field, at));
    vkGetPhysicalDeviceQueueFamilyProperties(count: *mut u32, out: *mut vk::QueueFamilyProperties) = |_targets, _none| {
        (0..if out.is_null() { 0 } else { *count as usize }).for_each(|at| (*out.add(at)).queue_flags &= SHOWN_QUEUES)
    };
    vkGetPhysicalDeviceQueueFamilyProperties2(count: *mut u32, out: *mut vk::QueueFamilyProperties2<'_>) = |_targets, _none| {
        (0..if out.is_null() { 0 } else { *count as usize }).for_each(|at| (*out.add(at)).queue_family_properties.queue_flags &= SHOWN_QUEUES)
    };
    vkGetPhysicalDeviceFormatProperties(format: vk::Format, out: *mut vk::FormatProperties) = |targets, _none| format_features(targets, format, &mut *out);
    vkGetPhysicalDeviceFormatProperties2(format: vk::Format, out: *mut vk::FormatProperties2<'_>) = |targets, _none| {
        format_features(targets, format, &mut (*out).format_properties);
        wide_format_features(targets, format, (*out).p_next.cast())
    };
    vkGetPhysicalDeviceImageFormatProperties(
        format: vk::Format, kind: vk::ImageType, tiling: vk::ImageTiling, usage: vk::ImageUsageFlags, flags: vk::ImageCreateFlags, out: *mut vk::ImageFormatProperties
    ) -> vk::Result = |targets, result| {
        let info = vk::PhysicalDeviceImageFormatInfo2::default().format(format).ty(kind).tiling(tiling).usage(usage).flags(flags);
        image_format(targets, &info, result, &mut *out)
    };
    vkGetPhysicalDeviceImageFormatProperties2(info: *const vk::PhysicalDeviceImageFormatInfo2<'_>, out: *mut vk::ImageFormatProperties2<'_>) -> vk::Result
        = |targets, result| image_format(targets, &*info, result, &mut (*out).image_format_properties);
}

/// # Safety
/// As for `vkEnumerateDeviceExtensionProperties`.
unsafe extern "system" fn extensions(
    physical: vk::PhysicalDevice,
    layer: *const c_char,
    count: &mut u32,
    out: *mut vk::ExtensionProperties,
) -> vk::Result {
    // SAFETY: the program passes valid arguments, with room for `count` answers unless `out` is null.
    unsafe {
        let Some(instance) = INSTANCES.find(physical.as_raw()) else {
            return vk::Result::ERROR_INITIALIZATION_FAILED;
        };
        if let Some(folder) = &instance.session.settings.run_folder {
            contained(instance.session, || {
                rendezvous::note_hidden(folder, || hidden(&instance.object, physical))
            });
        }
        let all = match layer.as_ref().map(|_| CStr::from_ptr(layer).to_bytes()) {
            Some(name) if name == crate::NAME.as_bytes() => Ok(Vec::new()),
            Some([_, ..]) => {
                return (instance.object.ash.fp_v1_0().enumerate_device_extension_properties)(
                    physical, layer, count, out,
                );
            }
            _ => instance.object.ash.enumerate_device_extension_properties(physical),
        };
        let shown = |one: &vk::ExtensionProperties| {
            one.extension_name_as_c_str().is_ok_and(|name| {
                shows_extension(&instance.session.settings.targets, &name.to_string_lossy())
            })
        };
        let all: Vec<_> = match all {
            Ok(all) => all.into_iter().filter(shown).collect(),
            Err(failure) => return failure,
        };
        *count = if out.is_null() { all.len() as u32 } else { (*count).min(all.len() as u32) };
        if !out.is_null() {
            out.copy_from_nonoverlapping(all.as_ptr(), *count as usize);
        }
        if (*count as usize) < all.len() { vk::Result::INCOMPLETE } else { vk::Result::SUCCESS }
    }
}
