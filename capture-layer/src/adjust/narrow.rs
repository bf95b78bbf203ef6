//! Shows the program only what vkrepro can replay and, under `--for`, what the target devices have.

use crate::next::Instance;
use ash::vk;
use vkrepro_api::{F, Field, Limit, Provider, Shape, Struct, StructDef, Type, structs as s};
use vkrepro_format::profile::{FormatSupport, Profile};

pub const SHOWN_QUEUES: vk::QueueFlags = vk::QueueFlags::from_raw(
    vk::QueueFlags::GRAPHICS.as_raw()
        | vk::QueueFlags::COMPUTE.as_raw()
        | vk::QueueFlags::TRANSFER.as_raw()
        | vk::QueueFlags::SPARSE_BINDING.as_raw(),
);
const LAST_PATCH: u32 = vk::api_version_patch(u32::MAX);

fn is_hidden_feature(name: &str) -> bool {
    matches!(
        name,
        "protectedMemory"
            | "pipelineProtectedAccess"
            | "bufferDeviceAddressMultiDevice"
            | "accelerationStructureHostCommands"
            // These are for tools that replay on the same driver.
            | "accelerationStructureCaptureReplay"
            | "descriptorBufferCaptureReplay"
            | "rayTracingPipelineShaderGroupHandleCaptureReplay"
            | "rayTracingPipelineShaderGroupHandleCaptureReplayMixed"
    )
}

/// For an extension or a feature.
pub fn is_hidden(name: &str) -> bool {
    if name.starts_with("VK_") { Provider::named(name).is_none() } else { is_hidden_feature(name) }
}

/// Those that a device's create info turns on.
pub fn enabled_features(info: &Struct) -> Vec<String> {
    let mut names = Vec::new();
    info.walk(&mut |owner| {
        let on = owner.entries().filter(|(field, value)| matches!(field.ty, Type::Bool) && value.num() != 0);
        names.extend(on.map(|(field, _)| field.name.as_str().into()));
    });
    names
}

pub fn shows_extension(targets: &[Profile], name: &str) -> bool {
    // Replay has no use for these, so a target need not have them.
    let for_capture_only = |name: &str| {
        ["swapchain", "present", "external", "tooling", "debug"].iter().any(|part| name.contains(part))
    };
    Provider::named(name).is_some()
        && (for_capture_only(name) || targets.iter().all(|target| target.extensions.contains(name)))
}

pub fn api_version(targets: &[Profile], version: u32) -> u32 {
    let newest = vk::make_api_version(0, 1, Provider::newest_minor_version(), 0);
    targets
        .iter()
        .map(|target| target.info.api_version)
        .chain([newest])
        .fold(version, |version, most| version.min(most | LAST_PATCH))
}

/// What the device has that vkrepro cannot replay.
///
/// # Safety
/// `physical` belongs to `instance`.
pub unsafe fn hidden(instance: &Instance, physical: vk::PhysicalDevice) -> Vec<String> {
    // SAFETY: passed on to the caller.
    let own = unsafe { vkrepro_snapshot::profile(&instance.ash, physical, instance.api_version) };
    own.extensions.into_iter().chain(own.features).filter(|name| is_hidden(name)).collect()
}

/// Visits the plain fields of a struct that the driver has filled in, and of its chain.
///
/// # Safety
/// `base` points to a valid struct of that type.
pub unsafe fn each_field(def: &StructDef, base: *mut u8, visit: &mut dyn FnMut(&Field, *mut u8)) {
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

/// # Safety
/// `first` is null or starts a valid chain, which outlives the result.
unsafe fn chain<'a>(
    first: *mut vk::BaseOutStructure<'a>,
) -> impl Iterator<Item = *mut vk::BaseOutStructure<'a>> {
    let live = |link: *mut vk::BaseOutStructure<'a>| (!link.is_null()).then_some(link);
    // SAFETY: every link of a valid chain starts with its type and the next link.
    std::iter::successors(live(first), move |link| live(unsafe { (**link).p_next }))
}

/// # Safety
/// `at` points to that field of a struct that may be written.
pub unsafe fn feature(targets: &[Profile], field: &Field, at: *mut u8) {
    let name = field.name.as_str();
    let lacking = || {
        !name.starts_with("present")
            && !name.starts_with("swapchain")
            && targets.iter().any(|target| !target.features.contains(name))
    };
    if matches!(field.ty, Type::Bool) && (is_hidden_feature(name) || lacking()) {
        // SAFETY: the field is a `VkBool32`.
        unsafe { at.cast::<vk::Bool32>().write(vk::FALSE) };
    }
}

/// # Safety
/// `at` points to that field of a struct that may be written.
pub unsafe fn property(targets: &[Profile], field: &Field, at: *mut u8) {
    // These describe the capturing device's own behaviour, which no target changes.
    const OWN: [F; 4] = [F::minMemoryMapAlignment, F::subgroupSize, F::minSubgroupSize, F::maxSubgroupSize];
    // SAFETY: each element is read and written as the table's type for it.
    unsafe {
        if field.name == F::apiVersion {
            at.cast::<u32>().write(api_version(targets, at.cast::<u32>().read()));
        }
        let is_own = OWN.contains(&field.name)
            || ["DescriptorSize", "HandleSize"].iter().any(|end| field.name.as_str().ends_with(end));
        let Some(limit) = field.limit.filter(|_| !is_own) else { return };
        let count = if let Shape::Fixed(count) = field.shape { count.into() } else { 1 };
        for theirs in targets.iter().filter_map(|target| target.limits.get(field.name.as_str())) {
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
fn shared_support(targets: &[Profile], format: vk::Format) -> FormatSupport {
    let all = FormatSupport { linear: !0, optimal: !0, buffer: !0 };
    let each = targets.iter().map(|target| target.format(format.as_raw() as u32));
    each.fold(all, |all, one| FormatSupport {
        linear: all.linear & one.linear,
        optimal: all.optimal & one.optimal,
        buffer: all.buffer & one.buffer,
    })
}

pub fn format_features(targets: &[Profile], format: vk::Format, out: &mut vk::FormatProperties) {
    let shared = shared_support(targets, format);
    out.linear_tiling_features &= vk::FormatFeatureFlags::from_raw(shared.linear);
    out.optimal_tiling_features &= vk::FormatFeatureFlags::from_raw(shared.optimal);
    out.buffer_features &= vk::FormatFeatureFlags::from_raw(shared.buffer);
}

/// # Safety
/// `first` is null or starts a valid chain that may be written.
pub unsafe fn wide_format_features(
    targets: &[Profile],
    format: vk::Format,
    first: *mut vk::BaseOutStructure<'_>,
) {
    let shared = shared_support(targets, format);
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

pub fn image_format(
    targets: &[Profile],
    info: &vk::PhysicalDeviceImageFormatInfo2<'_>,
    result: vk::Result,
    out: &mut vk::ImageFormatProperties,
) -> vk::Result {
    let shared = shared_support(targets, info.format);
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
    for target in targets {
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
