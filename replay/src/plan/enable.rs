//! From what the program enabled and what it used, to what replay enables.

use super::features::FULLY_SEEN;
use crate::run::is_same_driver;
use std::collections::BTreeSet;
use vkrepro_api::{F, Provider, Struct, StructDef, Type, Value, structs as s};
use vkrepro_format::profile::Profile;
use vkrepro_tracking::DeviceInfo;

/// Extensions that change what other calls mean or allow, so that their use cannot be seen.
const SILENT: &[&str] = &[
    "maintenance",
    "robustness",
    "block_layout",
    "standard_layout",
    "depth_range_unrestricted",
    "separate_depth_stencil_layouts",
    "depth_clamp_zero_one",
    "texel_buffer_alignment",
    "topology_list_restart",
    "subgroup_extended_types",
    "zero_initialize_workgroup",
    "unused_attachments",
    "legacy_vertex_attributes",
    "nested_command_buffer",
    "unified_image_layouts",
    "atomic_float2",
    "ycbcr_image_arrays",
    "rgba10x6",
    "format_feature_flags2",
    "uniform_control_flow",
    "border_color_swizzle",
    "descriptor_indexing",
    "image_format_list",
    "KHR_synchronization2",
];

/// Features that replay has no use for, whatever the program did.
const UNNEEDED: &[&str] = &[
    "bufferDeviceAddressCaptureReplay",
    "hostImageCopy",
    "hostQueryReset",
    "pipelineCreationCacheControl",
    "privateData",
    "timelineSemaphore",
    "globalPriorityQuery",
    "protectedMemory",
];

/// Extensions that need no feature, and the feature that stands for each in the core.
const IMPLIED: &[(&str, &str)] = &[
    ("VK_KHR_draw_indirect_count", "drawIndirectCount"),
    ("VK_KHR_sampler_mirror_clamp_to_edge", "samplerMirrorClampToEdge"),
    ("VK_KHR_shader_draw_parameters", "shaderDrawParameters"),
    ("VK_KHR_push_descriptor", "pushDescriptor"),
    ("VK_EXT_descriptor_indexing", "descriptorIndexing"),
    ("VK_EXT_sampler_filter_minmax", "samplerFilterMinmax"),
    ("VK_EXT_shader_viewport_index_layer", "shaderOutputLayer"),
    ("VK_EXT_shader_viewport_index_layer", "shaderOutputViewportIndex"),
];

#[derive(Default)]
pub struct Wants {
    devices: Vec<DeviceInfo>,
    captured: BTreeSet<Provider>,
    captured_features: BTreeSet<&'static str>,
    used: BTreeSet<Provider>,
    used_features: BTreeSet<&'static str>,
}

#[derive(Default)]
pub struct Enabled {
    pub minor_version: u32,
    pub extensions: BTreeSet<Provider>,
    pub features: BTreeSet<&'static str>,
}

fn feature_names(def: &StructDef) -> impl Iterator<Item = &'static str> + use<> {
    def.fields.iter().filter(|field| matches!(field.ty, Type::Bool)).map(|field| field.name.as_str())
}

/// The feature structs, those that gather a whole version's first.
fn feature_structs() -> impl Iterator<Item = &'static StructDef> {
    let gathers = |def: &&StructDef| def.name.starts_with("VkPhysicalDeviceVulkan1");
    let all = || s::VkPhysicalDeviceFeatures2.extensions();
    all().filter(gathers).chain(all().filter(move |def| !gathers(def)))
}

impl Wants {
    pub fn captured_device(&mut self, info: &Struct) {
        for name in info.get(F::ppEnabledExtensionNames).items().iter().map(Value::text) {
            self.captured.extend(Provider::named(&name));
            self.captured_features.extend(
                IMPLIED.iter().filter(|(extension, _)| *extension == name).map(|(_, feature)| *feature),
            );
        }
        info.walk(&mut |owner| {
            let on =
                owner.entries().filter(|(field, value)| matches!(field.ty, Type::Bool) && value.num() != 0);
            self.captured_features.extend(on.map(|(field, _)| field.name.as_str()));
        });
    }

    pub fn captured_version(&mut self, info: &DeviceInfo) {
        let minor = ash::vk::api_version_minor(info.api_version);
        self.captured.extend(
            Provider::all().filter(|provider| provider.minor_version().is_some_and(|own| own <= minor)),
        );
        self.devices.extend((!self.devices.contains(info)).then(|| info.clone()));
    }

    pub fn was_captured(&self, provider: Provider) -> bool {
        self.captured.contains(&provider)
    }

    pub fn was_captured_on(&self, info: &DeviceInfo) -> bool {
        self.devices.iter().all(|captured| is_same_driver(captured, info))
    }

    pub fn had_feature(&self, name: &str) -> bool {
        self.captured_features.contains(name)
    }

    /// Chooses among providers of one thing: the core, else the program's own, else any. Returns
    /// whether the device has one. With no profile, the choice is the program's.
    pub fn use_any(
        &mut self,
        providers: impl Iterator<Item = Provider> + Clone,
        profile: Option<&Profile>,
    ) -> bool {
        let offered = providers.filter(|provider| {
            profile.map_or(self.captured.contains(provider), |profile| profile.provides(*provider))
        });
        let core = offered.clone().find(|provider| provider.minor_version().is_some());
        let own: Vec<Provider> =
            offered.clone().filter(|provider| core.is_none() && self.captured.contains(provider)).collect();
        let other = core.or(offered.clone().next()).filter(|_| own.is_empty());
        let found = !own.is_empty() || other.is_some();
        self.used.extend(own.into_iter().chain(other));
        found || profile.is_none()
    }

    /// Returns whether the device can do it. What the program did not enable, it got by without.
    pub fn use_feature(&mut self, name: &'static str, profile: Option<&Profile>) -> bool {
        if !self.had_feature(name) || self.used_features.contains(name) {
            return true;
        }
        let extension = IMPLIED
            .iter()
            .find(|(_, feature)| *feature == name)
            .and_then(|(extension, _)| Provider::named(extension));
        let by_extension =
            profile.is_none() && extension.is_some_and(|extension| self.was_captured(extension));
        if by_extension || profile.is_some_and(|profile| !profile.features.contains(name)) {
            return self.use_any(extension.into_iter(), profile);
        }
        self.used_features.insert(name);
        let holders = feature_structs().filter(|def| feature_names(def).any(|own| own == name));
        let providers: BTreeSet<Provider> =
            holders.flat_map(|def| def.providers).map(|provider| Provider(*provider)).collect();
        self.use_any(providers.iter().copied(), profile);
        true
    }

    pub fn settle(&self, profile: Option<&Profile>, opaque_addresses: bool) -> Enabled {
        let offered = |provider: &Provider| {
            profile.map_or(self.captured.contains(provider), |profile| profile.provides(*provider))
        };
        let minor_version =
            Provider::all().filter(offered).filter_map(Provider::minor_version).max().unwrap_or(0);
        let mut enabled = Enabled { minor_version, ..Enabled::default() };
        let in_core = |provider: &Provider| {
            provider
                .def()
                .promoted_to
                .is_some_and(|to| Provider(to).minor_version().is_some_and(|minor| minor <= minor_version))
        };
        let silent = |provider: &Provider| {
            let wanted = self.captured.contains(provider)
                || provider.def().promoted_to.is_some_and(|to| self.captured.contains(&Provider(to)));
            let keeps_a_feature = provider.def().name.contains("texel_buffer");
            wanted
                && (!in_core(provider) || keeps_a_feature)
                && SILENT.iter().any(|part| provider.def().name.contains(part))
                && !provider.def().name.contains("swapchain")
        };
        let mandatory = Provider::named("VK_KHR_portability_subset").filter(|_| profile.is_some());
        let mut open: Vec<Provider> = Provider::all()
            .filter(silent)
            .chain(self.used.iter().copied())
            .chain(mandatory)
            .filter(offered)
            .collect();
        while let Some(provider) = open.pop() {
            if provider.minor_version().is_none()
                && !provider.def().instance
                && enabled.extensions.insert(provider)
            {
                let met = |all: &&&[u16]| {
                    all.iter().all(|one| offered(&Provider(*one)) || Provider(*one).def().instance)
                };
                let cost = |all: &&&[u16]| {
                    all.iter().filter(|one| Provider(**one).minor_version().is_none()).count()
                };
                open.extend(
                    provider
                        .def()
                        .depends
                        .iter()
                        .filter(met)
                        .min_by_key(cost)
                        .into_iter()
                        .flat_map(|all| all.iter().map(|one| Provider(*one))),
                );
            }
        }
        let available = |name: &&str| profile.is_none_or(|profile| profile.features.contains(*name));
        let wanted = |name: &&str| {
            self.used_features.contains(name)
                || !FULLY_SEEN.contains(name) && !UNNEEDED.contains(name) && !name.starts_with("sparse")
        };
        let mut features: BTreeSet<&'static str> =
            self.captured_features.iter().copied().filter(wanted).collect();
        // What was core for the program may be an extension here, with a feature of its own.
        let stands_in = |provider: &u16| {
            enabled.extensions.contains(&Provider(*provider)) && !self.captured.contains(&Provider(*provider))
        };
        let needs_features =
            |def: &&StructDef| def.providers.iter().any(stands_in) && !def.name.contains("Robustness");
        features.extend(
            feature_structs()
                .filter(needs_features)
                .flat_map(feature_names)
                .filter(|name| !UNNEEDED.contains(name)),
        );
        features.extend(
            IMPLIED
                .iter()
                .filter(|(name, _)| enabled.extensions.iter().any(|own| own.def().name == *name))
                .map(|(_, feature)| *feature),
        );
        features.extend(opaque_addresses.then_some("bufferDeviceAddressCaptureReplay"));
        for (dependent, base) in [
            ("multiviewGeometryShader", "geometryShader"),
            ("multiviewTessellationShader", "tessellationShader"),
        ] {
            if !features.contains(base) {
                features.remove(dependent);
            }
        }
        let reachable = feature_structs()
            .filter(|def| enabled.has_any(def.providers))
            .chain([&s::VkPhysicalDeviceFeatures]);
        enabled.features = reachable
            .flat_map(feature_names)
            .filter(|name| features.contains(name))
            .filter(available)
            .collect();
        enabled
    }
}

impl Enabled {
    pub fn has(&self, provider: Provider) -> bool {
        provider
            .minor_version()
            .map_or_else(|| self.extensions.contains(&provider), |minor| minor <= self.minor_version)
    }

    pub fn has_any(&self, providers: &[u16]) -> bool {
        providers.is_empty() || providers.iter().any(|provider| self.has(Provider(*provider)))
    }

    /// A `VkDeviceCreateInfo` with these extensions and features, and no queues yet.
    pub fn device_create_info(&self) -> Struct {
        let mut left = self.features.clone();
        let mut take = |def: &'static StructDef| {
            let mut features = Struct::new(def);
            features
                .entries_mut()
                .filter(|(field, _)| left.remove(field.name.as_str()))
                .for_each(|(_, value)| *value = true.into());
            features
        };
        let names: Value = self.extensions.iter().map(|provider| provider.def().name).collect();
        let mut info = Struct::new(&s::VkDeviceCreateInfo)
            .with(F::pEnabledFeatures, take(&s::VkPhysicalDeviceFeatures))
            .with(F::ppEnabledExtensionNames, names);
        for def in feature_structs().filter(|def| self.has_any(def.providers)) {
            let features = take(def);
            if features != Struct::new(def) {
                info = info.chain(features);
            }
        }
        info
    }
}
