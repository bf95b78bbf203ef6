//! Writes the size, components and planes of every format.

use crate::registry::{Api, each};
use std::collections::BTreeMap;
use vulkan_registry as xml;

pub fn source(api: &Api) -> String {
    let mut entries = BTreeMap::new();
    for format in api.formats.iter().filter(|format| api.values.contains_key(format.name.as_ref().unwrap())) {
        let name = format.name.as_ref().unwrap();
        if api.values[name] >= 1_000_000_000 && !api.is_provided(name) {
            continue;
        }
        let components = each!(format.contents, xml::FormatContent::Component).map(|one| {
            let bits = one.bits.as_ref().unwrap().parse().unwrap_or(0);
            format!(
                "('{}', {bits}, {})",
                one.name.as_ref().unwrap(),
                numeric(one.numeric_format.as_ref().unwrap())
            )
        });
        let planes = each!(format.contents, xml::FormatContent::Plane).map(|one| {
            let (across, down) = (one.width_divisor.as_ref().unwrap(), one.height_divisor.as_ref().unwrap());
            format!("({across}, {down}, {})", api.values[one.compatible.as_ref().unwrap()])
        });
        let entry = format!(
            "FormatDef {{ value: {}, name: {name:?}, block_bytes: {}, block: [{}], packed_bits: {}, components: &[{}], planes: &[{}], chroma: {} }},\n",
            api.values[name],
            format.block_size.as_ref().unwrap(),
            format.block_extent.as_deref().unwrap_or("1,1,1"),
            format.packed.as_deref().unwrap_or("0"),
            components.collect::<Vec<_>>().join(", "),
            planes.collect::<Vec<_>>().join(", "),
            format.chroma.is_some(),
        );
        entries.insert(api.values[name], entry);
    }
    let entries: String = entries.into_values().collect();
    format!(
        "use crate::definitions::{{FormatDef, Numeric::*}};\npub static FORMATS: &[FormatDef] = &[\n{entries}];\n"
    )
}

fn numeric(name: &str) -> String {
    name[..1].to_string() + &name[1..].to_lowercase()
}
