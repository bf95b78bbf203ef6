//! Core versions and extensions: the things that provide calls, structs and enum values.

use crate::definitions::ProviderDef;
use crate::generated::providers::PROVIDERS;

/// A place in the provider table, which starts with the core versions in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Provider(pub u16);

impl Provider {
    pub fn all() -> impl Iterator<Item = Provider> {
        (0..PROVIDERS.len() as u16).map(Provider)
    }

    pub fn named(name: &str) -> Option<Provider> {
        Self::all().find(|provider| provider.def().name == name)
    }

    pub fn def(self) -> &'static ProviderDef {
        &PROVIDERS[usize::from(self.0)]
    }

    /// For a core version, its minor number.
    pub fn minor_version(self) -> Option<u32> {
        self.def().name.starts_with("VK_VERSION_").then_some(self.0.into())
    }

    /// The newest core version that the tables describe.
    pub fn newest_minor_version() -> u32 {
        Self::all().map_while(Provider::minor_version).last().unwrap_or(0)
    }
}
