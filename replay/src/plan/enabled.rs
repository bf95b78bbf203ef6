//! The version, extensions and features that replay's device is made with.

use super::lists::feature_structs;
use std::collections::BTreeSet;
use vkrepro_api::view::{View, VkDeviceCreateInfo, VkPhysicalDeviceFeatures};
use vkrepro_api::{Provider, Struct};

#[derive(Default)]
pub struct Enabled {
    pub minor_version: u32,
    pub extensions: BTreeSet<Provider>,
    pub features: BTreeSet<&'static str>,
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

    /// With these extensions and features, and no queues yet.
    pub fn create_info(&self) -> VkDeviceCreateInfo {
        let mut left = self.features.clone();
        let mut take = |features: &mut Struct| {
            let wanted = features.entries_mut().filter(|(field, _)| left.remove(field.name.as_str()));
            wanted.for_each(|(_, value)| *value = true.into());
        };
        let mut core = VkPhysicalDeviceFeatures::default();
        take(core.tree_mut());
        let names = self.extensions.iter().map(|provider| provider.def().name.into());
        let mut info = VkDeviceCreateInfo::default()
            .with_enabled_features(Some(core))
            .with_enabled_extension_names(names.collect());
        for def in feature_structs().filter(|def| self.has_any(def.providers)) {
            let mut features = Struct::new(def);
            take(&mut features);
            if features != Struct::new(def) {
                info.tree_mut().push_link(features);
            }
        }
        info
    }
}
