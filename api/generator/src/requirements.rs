//! Writes the core versions and extensions, and what SPIR-V asks of a device.

use crate::depends;
use crate::registry::{Api, each};
use vulkan_registry as xml;

pub fn source(api: &Api) -> String {
    let mut source = String::from(
        "use crate::definitions::{Enabler, ProviderDef};\npub static PROVIDERS: &[ProviderDef] = &[\n",
    );
    for provider in &api.providers {
        let options = depends::alternatives(&provider.depends);
        let options = options
            .iter()
            .filter_map(|all| all.iter().map(|name| api.provider(name)).collect::<Option<Vec<_>>>());
        let options: Vec<String> = options.map(|all| format!("&{all:?}")).collect();
        assert!(!options.is_empty(), "{} needs an extension that extensions.txt lacks", provider.name);
        let promoted_to = provider.promoted_to.as_ref().and_then(|name| api.provider(name));
        source += &format!(
            "ProviderDef {{ name: {:?}, instance: {}, promoted_to: {promoted_to:?}, depends: &[{}] }},\n",
            provider.name,
            provider.instance,
            options.join(", ")
        );
    }
    source += "];\npub static SPIRV_CAPABILITIES: &[(u32, &str, &[Enabler])] = &[\n";
    for capability in &api.capabilities {
        let name = capability.name.as_ref().unwrap();
        let Ok(number) = name.parse::<spirv::Capability>() else { continue };
        let enablers = each!(capability.contents, xml::SpirvCapabilityContent::Enable).filter_map(|way| {
            if let Some(feature) = &way.feature {
                let owner = api.canonical(way.struc.as_ref()?);
                return api.is_provided(owner).then(|| format!("Enabler::Feature({feature:?})"));
            }
            if let (Some(member), Some(value)) = (&way.member, &way.value) {
                return Some(format!(
                    "Enabler::Property({member:?}, {})",
                    api.values.get(api.canonical(value))?
                ));
            }
            provider(api, way.version.as_ref().or(way.extension.as_ref())?)
        });
        source += &format!("({}, {name:?}, &[{}]),\n", number as u32, distinct(enablers));
    }
    source += "];\npub static SPIRV_EXTENSIONS: &[(&str, &[Enabler])] = &[\n";
    for extension in &api.spirv_extensions {
        let enablers = each!(extension.contents, xml::SpirvExtensionContent::Enable)
            .filter_map(|way| provider(api, way.version.as_ref().or(way.extension.as_ref())?));
        source += &format!("({:?}, &[{}]),\n", extension.name.as_ref().unwrap(), distinct(enablers));
    }
    source + "];\n"
}

fn provider(api: &Api, name: &str) -> Option<String> {
    api.provider(&depends::whole_version(name)).map(|index| format!("Enabler::Provider({index})"))
}

fn distinct(entries: impl Iterator<Item = String>) -> String {
    let mut entries: Vec<String> = entries.collect();
    entries.dedup();
    entries.join(", ")
}
