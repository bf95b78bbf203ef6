//! Writes a typed view of every struct and call.

use crate::accessors::{Accessor, Methods, ash_name};
use crate::model::{Element, Model};
use std::collections::BTreeSet;

pub fn source(model: &Model) -> String {
    let mut source = String::new();
    for (name, layout) in model.layouts() {
        let mut methods = Methods::default();
        for (at, field) in layout.fields.iter().enumerate() {
            if let Some(accessor) = Accessor::of(field) {
                methods.add(&field.name, &at.to_string(), &accessor, true, true);
            }
        }
        let kind = if model.structs.contains_key(name) { "struct_view" } else { "call_view" };
        source += &format!("{kind}! {{ {name} {methods} }}\n");
    }
    for name in model.structs.keys() {
        let heads = model.api.types[name].extends.iter().map(|head| model.api.canonical(head));
        for head in heads.filter(|head| model.structs.contains_key(*head)).collect::<BTreeSet<_>>() {
            source += &format!("impl Extends<{head}> for {name} {{}}\n");
        }
    }
    source + &numbers_source(model)
}

/// The enums and bitmasks of ash that the views use.
fn numbers_source(model: &Model) -> String {
    let (mut narrow, mut wide) = (BTreeSet::new(), BTreeSet::new());
    for field in model.layouts().flat_map(|(_, layout)| &layout.fields) {
        match &field.element {
            Element::Flags(name, _, true) => wide.extend(ash_name(name)),
            Element::Enum(name) | Element::Flags(name, ..) => narrow.extend(ash_name(name)),
            _ => {}
        }
    }
    let list = |names: BTreeSet<String>| Vec::from_iter(names).join(", ");
    format!("ash_numbers! {{ u32: {} }}\nash_numbers! {{ u64: {} }}\n", list(narrow), list(wide))
}
