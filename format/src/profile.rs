//! What a device supports, under the specification's names. `devices --json` writes this, and
//! `capture --for` reads it.

use ash::vk;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use vkrepro_api::{Error, FormatDef, Provider, Result};
use vkrepro_tracking::DeviceInfo;

#[derive(Clone, Default, Debug, Serialize, Deserialize)]
pub struct Profile {
    pub index: usize,
    #[serde(flatten)]
    pub info: DeviceInfo,
    #[serde(rename = "type")]
    pub kind: String,
    pub extensions: BTreeSet<String>,
    /// The features that are there.
    pub features: BTreeSet<String>,
    /// Numeric limits and properties; one with several components has several numbers.
    pub limits: BTreeMap<String, Vec<f64>>,
    pub formats: BTreeMap<String, FormatSupport>,
}

/// `VkFormatFeatureFlags` for each use of a format.
#[derive(Clone, Copy, Default, PartialEq, Debug, Serialize, Deserialize)]
pub struct FormatSupport {
    pub linear: u32,
    pub optimal: u32,
    pub buffer: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Profiles {
    pub devices: Vec<Profile>,
}

impl Profile {
    pub fn minor_version(&self) -> u32 {
        vk::api_version_minor(self.info.api_version)
    }

    pub fn provides(&self, provider: Provider) -> bool {
        match provider.minor_version() {
            Some(minor) => minor <= self.minor_version(),
            None => self.extensions.contains(provider.def().name),
        }
    }

    pub fn limit(&self, name: &str) -> Option<u64> {
        self.limits.get(name)?.first().map(|number| *number as u64)
    }

    pub fn format(&self, format: u32) -> FormatSupport {
        FormatDef::find(format).and_then(|def| self.formats.get(def.name)).copied().unwrap_or_default()
    }

    /// The format features that an image's usage needs.
    pub fn features_for(usage: u32) -> u32 {
        use vk::{FormatFeatureFlags as Feature, ImageUsageFlags as Usage};
        let pairs = [
            (Usage::SAMPLED, Feature::SAMPLED_IMAGE),
            (Usage::STORAGE, Feature::STORAGE_IMAGE),
            (Usage::COLOR_ATTACHMENT, Feature::COLOR_ATTACHMENT),
            (Usage::DEPTH_STENCIL_ATTACHMENT, Feature::DEPTH_STENCIL_ATTACHMENT),
        ];
        pairs
            .iter()
            .filter(|(bit, _)| usage & bit.as_raw() != 0)
            .fold(0, |all, (_, feature)| all | feature.as_raw())
    }
}

impl Profiles {
    /// Reads what `devices --json` wrote, or one device cut out of it.
    pub fn parse(bytes: &[u8]) -> Result<Profiles> {
        let explain = |error: serde_json::Error| {
            Error::Invalid(format!("not a profile from `vkrepro devices --json`: {error}"))
        };
        let text = crate::text::decode(bytes)?;
        let json: serde_json::Value = serde_json::from_str(&text).map_err(explain)?;
        let devices = match &json {
            serde_json::Value::Array(_) => serde_json::from_str(&text),
            _ if json.get("devices").is_some() => {
                serde_json::from_str(&text).map(|all: Profiles| all.devices)
            }
            _ => serde_json::from_str(&text).map(|one| vec![one]),
        };
        match devices.map_err(explain)? {
            devices if devices.is_empty() => Err(Error::Invalid("the profile lists no device".into())),
            devices => Ok(Profiles { devices }),
        }
    }
}
