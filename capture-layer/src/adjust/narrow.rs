//! Shows the program only what vkrepro can replay and, under `--for`, what the target devices have.

use crate::loader::dispatch::{INSTANCES, Instance};
use crate::loader::erased;
use crate::session::Session;
use ash::vk::{self, Handle};
use std::ffi::{CStr, c_char};
use vkrepro_api::{F, Field, Limit, Provider, Shape, StructDef, Type, structs as s};
use vkrepro_format::profile::{FormatSupport, Profile};
use vkrepro_snapshot::Function;

const HIDDEN_QUEUES: vk::QueueFlags = vk::QueueFlags::from_raw(!0b111);

fn is_hidden_feature(name: &str) -> bool {
    name.starts_with("sparse")
        || matches!(
            name,
            "protectedMemory"
                | "shaderResourceResidency"
                | "pipelineProtectedAccess"
                | "bufferDeviceAddressMultiDevice"
        )
}

fn shows_extension(session: &Session, name: &str) -> bool {
    // Replay has no use for these, so a target need not have them.
    let for_capture_only = |name: &str| {
        ["swapchain", "present", "external", "tooling", "debug"].iter().any(|part| name.contains(part))
    };
    Provider::named(name).is_some()
        && (for_capture_only(name)
            || session.settings.targets.iter().all(|target| target.extensions.contains(name)))
}

pub fn api_version(session: &Session, version: u32) -> u32 {
    let newest = vk::make_api_version(0, 1, Provider::newest_minor_version(), 0);
    session
        .settings
        .targets
        .iter()
        .map(|target| target.info.api_version)
        .chain([newest])
        .fold(version, |version, most| version.min(most | 0xfff))
}

/// What the device has that vkrepro cannot replay.
///
/// # Safety
/// `physical` belongs to `instance`.
pub unsafe fn hidden(instance: &Instance, physical: vk::PhysicalDevice) -> Vec<String> {
    // SAFETY: passed on to the caller.
    let own = unsafe { vkrepro_snapshot::profile(&instance.ash, physical, instance.api_version) };
    let extensions = own.extensions.into_iter().filter(|name| Provider::named(name).is_none());
    extensions.chain(own.features.into_iter().filter(|name| is_hidden_feature(name))).collect()
}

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

unsafe fn next<T>(physical: vk::PhysicalDevice, name: &str) -> Option<(&'static Session, T)> {
    // SAFETY: the physical device is live, and each caller names `T` as the function's type.
    unsafe {
        let instance = INSTANCES.find(physical.as_raw())?;
        Some((
            instance.session,
            std::mem::transmute_copy(&instance.questions.iter().find(|(own, _)| *own == name)?.1),
        ))
    }
}

/// Defines functions that ask the next layer, then narrow its answer.
macro_rules! narrowed {
    ($($name:ident($($param:ident: $ty:ty),*) $(-> $returns:ty)? = |$session:ident, $result:ident| $body:expr;)*) => {
        const NARROWED: &[&str] = &[$(stringify!($name)),*];

        #[allow(non_snake_case)]
        pub fn function(name: &CStr) -> Option<Function> {
            $(unsafe extern "system" fn $name(physical: vk::PhysicalDevice, $($param: $ty),*) $(-> $returns)? {
                type Next = unsafe extern "system" fn(vk::PhysicalDevice, $($ty),*) $(-> $returns)?;
                // SAFETY: the program passes valid arguments, and the driver has filled in the answer.
                unsafe {
                    let Some(($session, ask)) = next::<Next>(physical, stringify!($name)) else { return Default::default() };
                    let $result = ask(physical, $($param),*);
                    $body
                }
            })*
            match name.to_str().ok()?.trim_end_matches("KHR") {
                "vkEnumerateDeviceExtensionProperties" => erased(extensions as _),
                $(stringify!($name) => erased($name as _),)*
                _ => None,
            }
        }
    };
}

narrowed! {
    vkGetPhysicalDeviceFeatures(out: *mut u8) = |session, _none| each_field(&s::VkPhysicalDeviceFeatures, out, &mut |field, at| feature(session, field, at));
    vkGetPhysicalDeviceFeatures2(out: *mut u8) = |session, _none| each_field(&s::VkPhysicalDeviceFeatures2, out, &mut |field, at| feature(session, field, at));
    vkGetPhysicalDeviceProperties(out: *mut u8) = |session, _none| each_field(&s::VkPhysicalDeviceProperties, out, &mut |field, at| property(session, field, at));
    vkGetPhysicalDeviceProperties2(out: *mut u8) = |session, _none| each_field(&s::VkPhysicalDeviceProperties2, out, &mut |field, at| property(session, field, at));
    vkGetPhysicalDeviceQueueFamilyProperties(count: *mut u32, out: *mut vk::QueueFamilyProperties) = |_session, _none| {
        (0..if out.is_null() { 0 } else { *count as usize }).for_each(|at| (*out.add(at)).queue_flags &= !HIDDEN_QUEUES)
    };
    vkGetPhysicalDeviceQueueFamilyProperties2(count: *mut u32, out: *mut vk::QueueFamilyProperties2<'_>) = |_session, _none| {
        (0..if out.is_null() { 0 } else { *count as usize }).for_each(|at| (*out.add(at)).queue_family_properties.queue_flags &= !HIDDEN_QUEUES)
    };
    vkGetPhysicalDeviceFormatProperties(format: vk::Format, out: *mut vk::FormatProperties) = |session, _none| format_features(session, format, &mut *out);
    vkGetPhysicalDeviceFormatProperties2(format: vk::Format, out: *mut vk::FormatProperties2<'_>) = |session, _none| {
        format_features(session, format, &mut (*out).format_properties);
        wide_format_features(session, format, (*out).p_next.cast())
    };
    vkGetPhysicalDeviceImageFormatProperties(
        format: vk::Format, kind: vk::ImageType, tiling: vk::ImageTiling, usage: vk::ImageUsageFlags, flags: vk::ImageCreateFlags, out: *mut vk::ImageFormatProperties
    ) -> vk::Result = |session, result| {
        let info = vk::PhysicalDeviceImageFormatInfo2::default().format(format).ty(kind).tiling(tiling).usage(usage).flags(flags);
        image_format(session, &info, result, &mut *out)
    };
    vkGetPhysicalDeviceImageFormatProperties2(info: *const vk::PhysicalDeviceImageFormatInfo2<'_>, out: *mut vk::ImageFormatProperties2<'_>) -> vk::Result
        = |session, result| image_format(session, &*info, result, &mut (*out).image_format_properties);
}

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
        let all = match layer.as_ref().map(|_| CStr::from_ptr(layer).to_bytes()) {
            Some(name) if name == crate::NAME.as_bytes() => Ok(Vec::new()),
            Some([_, ..]) => {
                return (instance.ash.fp_v1_0().enumerate_device_extension_properties)(
                    physical, layer, count, out,
                );
            }
            _ => instance.ash.enumerate_device_extension_properties(physical),
        };
        let shown = |one: &vk::ExtensionProperties| {
            one.extension_name_as_c_str()
                .is_ok_and(|name| shows_extension(instance.session, &name.to_string_lossy()))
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

/// Visits the plain fields of a struct that the driver has filled in, and of its chain.
unsafe fn each_field(def: &StructDef, base: *mut u8, visit: &mut dyn FnMut(&Field, *mut u8)) {
    // SAFETY: the table's offsets lie inside the struct, and its chain is valid.
    unsafe {
        for field in def.fields.iter().filter(|field| matches!(field.shape, Shape::One | Shape::Fixed(_))) {
            let at = base.add(field.offset.into());
            match field.ty {
                Type::Struct(inner) => each_field(inner, at, visit),
                Type::Next if def.extends.is_empty() || def == &s::VkPhysicalDeviceFeatures2 => {
                    for link in chain(at.cast::<*mut vk::BaseOutStructure>().read()) {
                        StructDef::by_structure_type((*link).s_type.as_raw() as u32)
                            .into_iter()
                            .for_each(|inner| each_field(inner, link.cast(), visit));
                    }
                }
                _ => visit(field, at),
            }
        }
    }
}

unsafe fn chain<'a>(
    first: *mut vk::BaseOutStructure<'a>,
) -> impl Iterator<Item = *mut vk::BaseOutStructure<'a>> {
    let live = |link: *mut vk::BaseOutStructure<'a>| (!link.is_null()).then_some(link);
    // SAFETY: every link of a valid chain starts with its type and the next link.
    std::iter::successors(live(first), move |link| live(unsafe { (**link).p_next }))
}

unsafe fn feature(session: &Session, field: &Field, at: *mut u8) {
    let name = field.name.as_str();
    let lacking = || {
        !name.starts_with("present")
            && !name.starts_with("swapchain")
            && session.settings.targets.iter().any(|target| !target.features.contains(name))
    };
    if matches!(field.ty, Type::Bool) && (is_hidden_feature(name) || lacking()) {
        // SAFETY: the field is a `VkBool32`.
        unsafe { at.cast::<vk::Bool32>().write(vk::FALSE) };
    }
}

unsafe fn property(session: &Session, field: &Field, at: *mut u8) {
    // These describe the capturing device's own behaviour, which no target changes.
    const OWN: [F; 4] = [F::minMemoryMapAlignment, F::subgroupSize, F::minSubgroupSize, F::maxSubgroupSize];
    // SAFETY: each element is read and written as the table's type for it.
    unsafe {
        if field.name == F::apiVersion {
            at.cast::<u32>().write(api_version(session, at.cast::<u32>().read()));
        }
        let Some(limit) = field.limit.filter(|_| !OWN.contains(&field.name)) else { return };
        let count = if let Shape::Fixed(count) = field.shape { count.into() } else { 1 };
        for theirs in
            session.settings.targets.iter().filter_map(|target| target.limits.get(field.name.as_str()))
        {
            for (nth, their) in theirs.iter().take(count).enumerate() {
                let at = at.add(nth * field.ty.size());
                let narrower = |own: f64| match limit {
                    Limit::Mask => (own as u64 & *their as u64) as f64,
                    Limit::Min => own.max(*their),
                    Limit::Range if nth == 0 => own.max(*their),
                    _ => own.min(*their),
                };
                match (field.ty, field.ty.size()) {
                    (Type::F32, _) => *at.cast::<f32>() = narrower((*at.cast::<f32>()).into()) as f32,
                    (Type::I32, _) => *at.cast::<i32>() = narrower((*at.cast::<i32>()).into()) as i32,
                    (_, 4) => *at.cast::<u32>() = narrower((*at.cast::<u32>()).into()) as u32,
                    (_, 8) => *at.cast::<u64>() = narrower(*at.cast::<u64>() as f64) as u64,
                    _ => {}
                }
            }
        }
    }
}

/// What every target supports of a format.
fn shared_support(session: &Session, format: vk::Format) -> FormatSupport {
    let all = FormatSupport { linear: !0, optimal: !0, buffer: !0 };
    let each = session.settings.targets.iter().map(|target| target.format(format.as_raw() as u32));
    each.fold(all, |all, one| FormatSupport {
        linear: all.linear & one.linear,
        optimal: all.optimal & one.optimal,
        buffer: all.buffer & one.buffer,
    })
}

fn format_features(session: &Session, format: vk::Format, out: &mut vk::FormatProperties) {
    let shared = shared_support(session, format);
    out.linear_tiling_features &= vk::FormatFeatureFlags::from_raw(shared.linear);
    out.optimal_tiling_features &= vk::FormatFeatureFlags::from_raw(shared.optimal);
    out.buffer_features &= vk::FormatFeatureFlags::from_raw(shared.buffer);
}

unsafe fn wide_format_features(session: &Session, format: vk::Format, first: *mut vk::BaseOutStructure<'_>) {
    let shared = shared_support(session, format);
    // A profile has only the first 31 bits; the rest stay while the target has the format at all.
    let wide =
        |bits: u32| vk::FormatFeatureFlags2::from_raw(if bits == 0 { 0 } else { u64::from(bits) | !0 << 31 });
    // SAFETY: the chain is valid, and a link is of the type that it says.
    unsafe {
        for link in chain(first).filter(|link| (**link).s_type == vk::StructureType::FORMAT_PROPERTIES_3) {
            let out = &mut *link.cast::<vk::FormatProperties3>();
            out.linear_tiling_features &= wide(shared.linear);
            out.optimal_tiling_features &= wide(shared.optimal);
            out.buffer_features &= wide(shared.buffer);
        }
    }
}

fn image_format(
    session: &Session,
    info: &vk::PhysicalDeviceImageFormatInfo2<'_>,
    result: vk::Result,
    out: &mut vk::ImageFormatProperties,
) -> vk::Result {
    let shared = shared_support(session, info.format);
    let features = if info.tiling == vk::ImageTiling::LINEAR { shared.linear } else { shared.optimal };
    let needed = if info.flags.contains(vk::ImageCreateFlags::EXTENDED_USAGE) {
        0
    } else {
        Profile::features_for(info.usage.as_raw())
    };
    if result != vk::Result::SUCCESS {
        return result;
    }
    if features == 0 || features & needed != needed {
        *out = vk::ImageFormatProperties::default();
        return vk::Result::ERROR_FORMAT_NOT_SUPPORTED;
    }
    for target in &session.settings.targets {
        let most = |name: &str| target.limit(name).map_or(u32::MAX, |most| most.min(u32::MAX.into()) as u32);
        let side = most(
            ["maxImageDimension1D", "maxImageDimension2D", "maxImageDimension3D"]
                [info.ty.as_raw().clamp(0, 2) as usize],
        );
        let vk::Extent3D { width, height, depth } = out.max_extent;
        out.max_extent =
            vk::Extent3D { width: width.min(side), height: height.min(side), depth: depth.min(side) };
        out.max_array_layers = out.max_array_layers.min(most("maxImageArrayLayers"));
        out.sample_counts &= vk::SampleCountFlags::from_raw(most("framebufferColorSampleCounts"));
    }
    result
}
