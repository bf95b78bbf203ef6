//! Writes the names and providers of enum values and flag bits.

use crate::registry::Api;
use std::collections::BTreeSet;

pub fn source(api: &Api, wanted: &BTreeSet<String>) -> String {
    let mut source = String::from("use super::shorthand::*;\n");
    for name in wanted {
        let values = api.enums.get(name).into_iter().flatten();
        // A value that only an unrecorded extension provides goes without a name.
        let mut values: Vec<(i64, &String)> = values
            .map(|value| (api.values[value], value))
            .filter(|(_, value)| api.is_provided(value) || !api.added.contains(*value))
            .collect();
        values.sort_by_key(|(number, _)| *number as u64);
        // The values that a type is declared with come with it, though only an extension lists their older spellings.
        let giver = |value: &'_ str| {
            if api.added.contains(value) || !api.is_provided(value) {
                value.to_string()
            } else {
                name.clone()
            }
        };
        let entries: Vec<String> = values
            .iter()
            .map(|(number, value)| format!("v({number}, {value:?}, {})", api.providers_of(&giver(value))))
            .collect();
        source += &format!(
            "pub static {name}: EnumDef = EnumDef {{ name: {name:?}, values: &[{}] }};\n",
            entries.join(", ")
        );
    }
    source
}
