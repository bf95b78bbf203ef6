//! Asks a physical device what it is and what it supports.

use ash::vk;
use vkrepro_api::{F, FORMATS, Id, Kind, Provider, Struct, StructDef, Type, enums, structs as s};
use vkrepro_format::codec::{Arena, Handles, lift_struct};
use vkrepro_format::profile::{FormatSupport, Profile};
use vkrepro_tracking::{DeviceInfo, DriverIdentity};

struct NoHandles;

impl Handles for NoHandles {
    fn handle(&self, _: Kind, _: Id) -> Option<u64> {
        None
    }
}

fn text(name: Result<&std::ffi::CStr, std::ffi::FromBytesUntilNulError>) -> String {
    name.map(|name| name.to_string_lossy().into_owned()).unwrap_or_default()
}

/// # Safety
/// `physical` belongs to `instance`, which was made for `api_version`.
pub unsafe fn device_info(
    instance: &ash::Instance,
    physical: vk::PhysicalDevice,
    api_version: u32,
) -> DeviceInfo {
    let ask =
        (api_version >= vk::API_VERSION_1_1).then(|| instance.fp_v1_1().get_physical_device_properties2);
    // SAFETY: passed on to the caller.
    unsafe { device_info_by(instance, physical, api_version, ask) }
}

/// The driver's name, its info string or else its version, and its identity.
///
/// # Safety
/// As for `device_info_by`.
unsafe fn describe_driver(
    instance: &ash::Instance,
    physical: vk::PhysicalDevice,
    core: &vk::PhysicalDeviceProperties,
    ask: Option<vk::PFN_vkGetPhysicalDeviceProperties2>,
) -> String {
    let (mut driver, mut ids) =
        (vk::PhysicalDeviceDriverProperties::default(), vk::PhysicalDeviceIDProperties::default());
    // SAFETY: passed on to the caller; each struct is asked for only where the device knows it.
    unsafe {
        let has_driver = core.api_version >= vk::API_VERSION_1_2 || {
            let all = instance.enumerate_device_extension_properties(physical).unwrap_or_default();
            all.iter().any(|one| one.extension_name_as_c_str() == Ok(vk::KHR_DRIVER_PROPERTIES_NAME))
        };
        let mut all = vk::PhysicalDeviceProperties2::default();
        all = if has_driver { all.push_next(&mut driver) } else { all };
        all = if core.api_version >= vk::API_VERSION_1_1 { all.push_next(&mut ids) } else { all };
        ask.into_iter().for_each(|ask| ask(physical, &mut all));
    }
    let version = core.driver_version;
    let numbers =
        format!("{}.{}.{}", version >> 22, vk::api_version_minor(version), vk::api_version_patch(version));
    let details =
        Some(text(driver.driver_info_as_c_str())).filter(|details| !details.is_empty()).unwrap_or(numbers);
    let hex = |uuid: [u8; vk::UUID_SIZE]| format!("{:032x}", u128::from_be_bytes(uuid));
    let identity = DriverIdentity {
        driver_id: driver.driver_id.as_raw() as u32,
        driver_uuid: hex(ids.driver_uuid),
        device_uuid: hex(ids.device_uuid),
        pipeline_cache_uuid: hex(core.pipeline_cache_uuid),
    };
    let width = if usize::BITS == 32 { DeviceInfo::NARROW } else { "" };
    identity.after(format!("{} {details}{width}", text(driver.driver_name_as_c_str())).trim())
}

/// `device_info` for an instance of any version, which may have `ask` through an extension.
///
/// # Safety
/// `physical` belongs to `instance`. If there is `ask`, the instance has it, and knows the device's UUIDs.
pub unsafe fn device_info_by(
    instance: &ash::Instance,
    physical: vk::PhysicalDevice,
    api_version: u32,
    ask: Option<vk::PFN_vkGetPhysicalDeviceProperties2>,
) -> DeviceInfo {
    // SAFETY: passed on to the caller.
    unsafe {
        let properties = instance.get_physical_device_properties(physical);
        let families = instance.get_physical_device_queue_family_properties(physical);
        let memory = instance.get_physical_device_memory_properties(physical);
        DeviceInfo {
            name: text(properties.device_name_as_c_str()),
            driver: describe_driver(instance, physical, &properties, ask),
            vendor_id: properties.vendor_id,
            device_id: properties.device_id,
            driver_version: properties.driver_version,
            api_version: properties.api_version.min(api_version | 0xfff),
            device_api_version: properties.api_version,
            queue_families: families
                .iter()
                .map(|family| (family.queue_flags.as_raw(), family.queue_count))
                .collect(),
            memory_types: memory
                .memory_types_as_slice()
                .iter()
                .map(|one| one.property_flags.as_raw())
                .collect(),
        }
    }
}

/// # Safety
/// `physical` belongs to `instance`, which was made for `api_version`.
pub unsafe fn profile(instance: &ash::Instance, physical: vk::PhysicalDevice, api_version: u32) -> Profile {
    // SAFETY: passed on to the caller; a struct or format is asked for only if the device provides it.
    unsafe {
        let mut profile =
            Profile { info: device_info(instance, physical, api_version), ..Profile::default() };
        let extensions = instance.enumerate_device_extension_properties(physical).unwrap_or_default();
        profile.extensions = extensions.iter().map(|one| text(one.extension_name_as_c_str())).collect();
        let core = instance.get_physical_device_properties(physical);
        let kinds = ["other", "integrated", "discrete", "virtual", "cpu"];
        profile.kind = kinds.get(core.device_type.as_raw() as usize).unwrap_or(&kinds[0]).to_string();
        let (features, properties) = if profile.minor_version() >= 1 {
            let table = instance.fp_v1_1();
            let features = ask(&profile, &s::VkPhysicalDeviceFeatures2, |at| {
                (table.get_physical_device_features2)(physical, at.cast())
            });
            (
                features,
                ask(&profile, &s::VkPhysicalDeviceProperties2, |at| {
                    (table.get_physical_device_properties2)(physical, at.cast())
                }),
            )
        } else {
            let features = instance.get_physical_device_features(physical);
            let features = lift_struct(&s::VkPhysicalDeviceFeatures, (&raw const features).cast());
            (features, lift_struct(&s::VkPhysicalDeviceProperties, (&raw const core).cast()))
        };
        features.walk(&mut |owner| {
            let present =
                owner.entries().filter(|(field, value)| matches!(field.ty, Type::Bool) && value.num() != 0);
            profile.features.extend(present.map(|(field, _)| field.name.as_str().into()));
        });
        properties.walk(&mut |owner| add_limits(&mut profile, owner));
        for format in FORMATS {
            if enums::VkFormat
                .find(format.value.into())
                .is_some_and(|known| provides(&profile, known.providers))
            {
                let found = instance.get_physical_device_format_properties(
                    physical,
                    vk::Format::from_raw(format.value as i32),
                );
                let (linear, optimal) =
                    (found.linear_tiling_features.as_raw(), found.optimal_tiling_features.as_raw());
                let support = FormatSupport { linear, optimal, buffer: found.buffer_features.as_raw() };
                profile
                    .formats
                    .extend((support != FormatSupport::default()).then(|| (format.name.into(), support)));
            }
        }
        profile
    }
}

fn provides(profile: &Profile, providers: &[u16]) -> bool {
    providers.is_empty() || providers.iter().any(|provider| profile.provides(Provider(*provider)))
}

/// Has `fill` fill in a struct with every extension of it that the device provides.
///
/// # Safety
/// `fill` leaves the struct and its chain valid.
unsafe fn ask(profile: &Profile, head: &'static StructDef, fill: impl FnOnce(*mut u8)) -> Struct {
    let mut question = Struct::new(head);
    head.extensions()
        .filter(|def| provides(profile, def.providers))
        .for_each(|def| question.push_link(Struct::new(def)));
    let arena = Arena::default();
    let Ok(at) = arena.lower_struct(&question, &NoHandles) else { return question };
    fill(at);
    // SAFETY: the arena still holds the struct and its chain.
    unsafe { lift_struct(head, at) }
}

fn add_limits(profile: &mut Profile, owner: &Struct) {
    for (field, value) in owner.entries().filter(|(field, _)| field.limit.is_some() && field.name != F::pNext)
    {
        let numbers =
            value.items().iter().filter(|item| item.as_struct().is_none()).map(|item| match field.ty {
                Type::F32 => f32::from_bits(item.num() as u32).clamp(f32::MIN, f32::MAX).into(),
                Type::I32 => f64::from(item.num() as i32),
                _ => item.num() as f64,
            });
        let numbers: Vec<f64> = numbers.filter(|number| number.is_finite()).collect();
        if !numbers.is_empty() {
            profile.limits.entry(field.name.as_str().into()).or_insert(numbers);
        }
    }
}
