//! From what the program enabled and what it used, to what replay enables.

use super::enabled::Enabled;
use super::lists::{
    FULLY_SEEN, IMPLIED, KEEP_A_FEATURE, ROBUSTNESS, SILENT, UNNEEDED, feature_names, feature_structs,
};
use std::collections::BTreeSet;
use vkrepro_api::view::{View, VkDeviceCreateInfo};
use vkrepro_api::{Provider, StructDef, Type, structs as s};
use vkrepro_format::profile::Profile;
use vkrepro_tracking::DeviceInfo;
use vkrepro_verify::compare::is_same_driver;

#[derive(Default)]
pub struct Wants {
    devices: Vec<DeviceInfo>,
    captured: BTreeSet<Provider>,
    captured_features: BTreeSet<&'static str>,
    used: BTreeSet<Provider>,
    used_features: BTreeSet<&'static str>,
}

impl Wants {
    pub fn captured_device(&mut self, info: &VkDeviceCreateInfo) {
        for name in info.enabled_extension_names() {
            self.captured.extend(Provider::named(&name));
            self.captured_features.extend(
                IMPLIED.iter().filter(|(extension, _)| *extension == name).map(|(_, feature)| *feature),
            );
        }
        info.tree().walk(&mut |owner| {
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

    /// With no profile, the device has what the program had.
    fn is_offered(&self, provider: Provider, profile: Option<&Profile>) -> bool {
        profile.map_or(self.captured.contains(&provider), |profile| profile.provides(provider))
    }

    /// Chooses among providers of one thing: the core, else the program's own, else any. Returns
    /// whether the device has one. With no profile, the choice is the program's.
    pub fn use_any(
        &mut self,
        providers: impl Iterator<Item = Provider> + Clone,
        profile: Option<&Profile>,
    ) -> bool {
        let offered = providers.filter(|provider| self.is_offered(*provider, profile));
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

    pub fn resolve(&self, profile: Option<&Profile>, opaque_addresses: bool) -> Enabled {
        let offered = Provider::all().filter(|provider| self.is_offered(*provider, profile));
        let minor_version = offered.filter_map(Provider::minor_version).max().unwrap_or(0);
        let extensions = self.extensions(profile, minor_version);
        let mut enabled = Enabled { minor_version, extensions, features: BTreeSet::new() };
        let wanted = self.features(&enabled.extensions, opaque_addresses);
        let reachable = feature_structs()
            .filter(|def| enabled.has_any(def.providers))
            .chain([&s::VkPhysicalDeviceFeatures]);
        let available = |name: &&str| profile.is_none_or(|profile| profile.features.contains(*name));
        enabled.features = reachable
            .flat_map(feature_names)
            .filter(|name| wanted.contains(name))
            .filter(available)
            .collect();
        enabled
    }

    /// Those that are used or may be, and those that they depend on.
    fn extensions(&self, profile: Option<&Profile>, minor_version: u32) -> BTreeSet<Provider> {
        let offered = |provider: &Provider| self.is_offered(*provider, profile);
        let silent = |provider: &Provider| {
            let (name, promoted_to) = (provider.def().name, provider.def().promoted_to.map(Provider));
            let wanted = self.was_captured(*provider) || promoted_to.is_some_and(|to| self.was_captured(to));
            let in_core =
                promoted_to.and_then(Provider::minor_version).is_some_and(|minor| minor <= minor_version);
            wanted && SILENT.contains(&name) && (!in_core || KEEP_A_FEATURE.contains(&name))
        };
        let mandatory = Provider::named("VK_KHR_portability_subset").filter(|_| profile.is_some());
        let mut open: Vec<Provider> = Provider::all()
            .filter(silent)
            .chain(self.used.iter().copied())
            .chain(mandatory)
            .filter(offered)
            .collect();
        let mut extensions = BTreeSet::new();
        while let Some(provider) = open.pop() {
            if provider.minor_version().is_none() && !provider.def().instance && extensions.insert(provider) {
                let met = |all: &&&[u16]| {
                    all.iter().all(|one| offered(&Provider(*one)) || Provider(*one).def().instance)
                };
                let cost = |all: &&&[u16]| {
                    all.iter().filter(|one| Provider(**one).minor_version().is_none()).count()
                };
                let cheapest = provider.def().depends.iter().filter(met).min_by_key(cost);
                open.extend(cheapest.into_iter().flat_map(|all| all.iter().map(|one| Provider(*one))));
            }
        }
        extensions
    }

    /// Those that replay would like, whether or not the device has them.
    fn features(&self, extensions: &BTreeSet<Provider>, opaque_addresses: bool) -> BTreeSet<&'static str> {
        let wanted = |name: &&str| {
            self.used_features.contains(name) || !FULLY_SEEN.contains(name) && !UNNEEDED.contains(name)
        };
        let mut features: BTreeSet<&'static str> =
            self.captured_features.iter().copied().filter(wanted).collect();
        // What was core for the program may be an extension here, with a feature of its own.
        let stands_in = |provider: &u16| {
            extensions.contains(&Provider(*provider)) && !self.captured.contains(&Provider(*provider))
        };
        let needs_features =
            |def: &&StructDef| def.providers.iter().any(stands_in) && !ROBUSTNESS.contains(def);
        features.extend(
            feature_structs()
                .filter(needs_features)
                .flat_map(feature_names)
                .filter(|name| !UNNEEDED.contains(name)),
        );
        features.extend(
            IMPLIED
                .iter()
                .filter(|(name, _)| extensions.iter().any(|own| own.def().name == *name))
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
        features
    }
}
