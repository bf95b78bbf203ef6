//! A device's function for each recorded call, under the spelling that the device takes.

use std::ffi::{CStr, CString};
use vkrepro_api::{CallId, Provider};

pub type Function = unsafe extern "system" fn();

pub struct EntryPoints(Vec<Option<Function>>);

impl EntryPoints {
    /// Drivers hand out functions that they must not be asked to run, so a spelling whose provider
    /// is `enabled` comes before one that merely resolves.
    pub fn load(
        enabled: impl Fn(Provider) -> bool,
        mut lookup: impl FnMut(&CStr) -> Option<Function>,
    ) -> EntryPoints {
        let load = |id: &CallId| {
            let params = id.params();
            let is_enabled = |provider: &u16| enabled(Provider(*provider));
            let core = params
                .providers
                .iter()
                .any(|provider| Provider(*provider).minor_version().is_some() && is_enabled(provider));
            let aliases =
                params.aliases.iter().filter(|(_, providers)| !core && providers.iter().any(is_enabled));
            aliases
                .map(|(name, _)| *name)
                .chain(id.spellings())
                .find_map(|name| lookup(&CString::new(name).ok()?))
        };
        EntryPoints(CallId::ALL.iter().map(load).collect())
    }

    #[inline]
    pub fn get(&self, id: CallId) -> Option<Function> {
        self.0[id as usize]
    }
}
