//! Writes the field tables of every struct and parameter list.

use crate::model::{Element, Field, Layout, Model, Shape};
use crate::registry::{Api, Member};
use std::collections::{BTreeMap, BTreeSet};

const IMPORTS: &str = "use super::shorthand::*;\nuse super::{enums as e, structs as s};\n";

/// A field's name as a variant of `F`.
pub fn variant(name: &str) -> &str {
    if name == "type" { "type_" } else { name }
}

fn field_entry(field: &Field) -> String {
    let ty = match &field.element {
        Element::Scalar(name) => name.to_string(),
        Element::Enum(name) => format!("Enum(&e::{name})"),
        Element::Flags(_, bits, false) => format!("Flags(&e::{bits})"),
        Element::Flags(_, bits, true) => format!("Flags64(&e::{bits})"),
        Element::Handle(kind) => format!("Handle(Kind::{kind})"),
        Element::Struct(name) => format!("Struct(&s::{name})"),
        Element::Text => "Text".into(),
        Element::Next => "Next".into(),
        Element::Skip => "Skip".into(),
    };
    let shape = match &field.shape {
        Shape::One => "One".into(),
        Shape::Fixed(count) => format!("Fixed({count})"),
        Shape::Pointer => "Pointer".into(),
        Shape::Array(len) => format!("Array({len})"),
    };
    let mut entry = format!("f(F::{}, {}, {ty}, {shape})", variant(&field.name), field.offset);
    entry.extend(field.rule.map(|rule| format!(".when(Rule::{rule})")));
    let marks =
        [(field.optional, ".optional()"), (field.nullable, ".nullable()"), (field.output, ".output()")];
    entry.extend(marks.into_iter().filter(|(set, _)| *set).map(|(_, mark)| mark));
    entry.extend(field.limit.map(|limit| format!(".limit(Limit::{limit})")));
    entry
}

/// The table entry of a struct or a parameter list.
fn definition(
    api: &Api,
    name: &str,
    layout: &Layout,
    structure_type: Option<i64>,
    extends: &[String],
) -> String {
    let extends: Vec<&str> = extends.iter().map(|head| api.canonical(head)).collect();
    let spelling = |alias: &str| format!("({alias:?}, &{:?})", Vec::from_iter(&api.declared_by[alias]));
    format!(
        "d({name:?}, {}, {structure_type:?}, {}, &[{}], &{extends:?}, &[{}])",
        layout.room.size,
        api.providers_of(name),
        api.spellings(name).map(spelling).collect::<Vec<_>>().join(", "),
        layout.fields.iter().map(field_entry).collect::<Vec<_>>().join(", ")
    )
}

pub fn structs_source(model: &Model) -> String {
    let (api, mut source) = (model.api, String::from(IMPORTS));
    let mut chainable = BTreeMap::new();
    for (name, layout) in &model.structs {
        let own = &api.types[name];
        let value = own.members[0].structure_type.as_ref().map(|name| api.values[api.canonical(name)]);
        chainable.extend(value.map(|value| (value, format!("&{name}"))));
        let entry = definition(api, name, layout, value, &own.extends);
        source += &format!("pub static {name}: StructDef = {entry};\n");
    }
    let all: Vec<String> = model.structs.keys().map(|name| format!("&{name}")).collect();
    source += &format!("pub static ALL: &[&StructDef] = &[{}];\n", all.join(", "));
    let chainable: Vec<String> = chainable.into_values().collect();
    source + &format!("pub static BY_STRUCTURE_TYPE: &[&StructDef] = &[{}];\n", chainable.join(", "))
}

pub fn arms_source(model: &Model) -> String {
    let mut source = String::from(
        "use super::structs as s;\nuse crate::definitions::{Arm, StructDef};\nuse crate::names::F;\n",
    );
    source +=
        "#[inline]\npub fn find(owner: &StructDef, field: F) -> Option<&'static Arm> {\nmatch field {\n";
    for (name, layout) in &model.structs {
        for (field, arm) in layout.fields.iter().filter_map(|field| Some((&field.name, field.arm.as_ref()?)))
        {
            source += &format!("F::{field} if owner == &s::{name} => Some(&{arm}),\n");
        }
    }
    source + "_ => None,\n}\n}\n"
}

pub fn calls_source(model: &Model) -> String {
    let mut source = String::from(IMPORTS);
    source += &format!("pub static PARAMS: [StructDef; {}] = [\n", model.calls.len());
    for (name, layout) in &model.calls {
        source += &format!("{},\n", definition(model.api, name, layout, None, &[]));
    }
    source +=
        "];\n/// Gives `$callback` every recorded call with its machine-level signature, in id order.\n";
    source += "#[macro_export]\nmacro_rules! for_each_call { ($callback:ident) => { $callback! {\n";
    for (name, _) in &model.calls {
        let command = &model.api.commands[*name];
        let params = command.params.iter().enumerate();
        let params = params.map(|(at, param)| format!("a{at}: {}", machine_type(model.api, param)));
        let returns = match command.returns.as_str() {
            "void" => "()",
            "VkResult" => "i32",
            _ => "u64",
        };
        source += &format!("{name}({}) -> {returns};\n", params.collect::<Vec<_>>().join(", "));
    }
    source + "} } }\n"
}

fn machine_type(api: &Api, param: &Member) -> &'static str {
    let definition = &api.types[api.canonical(&param.base)];
    let pointer = param.decoration.contains(['*', '[']);
    match param.base.as_str() {
        name if pointer || definition.dispatchable || name == "size_t" => "$crate::Word",
        _ if definition.wide || definition.category == "handle" => "u64",
        "uint64_t" | "VkDeviceSize" | "VkDeviceAddress" => "u64",
        "float" => "f32",
        "uint16_t" => "u16",
        _ => "u32",
    }
}

pub fn names_source(model: &Model) -> String {
    let api = model.api;
    let handles =
        api.types.iter().filter(|(name, known)| known.category == "handle" && api.is_provided(name));
    let kinds = handles.map(|(name, known)| {
        format!("{} = {}, {};\n", &name[2..], api.values[known.related.as_ref().unwrap()], known.dispatchable)
    });
    let fields = model.layouts().flat_map(|(_, layout)| &layout.fields);
    let names = Vec::from_iter(fields.map(|field| variant(&field.name)).collect::<BTreeSet<_>>());
    let lines: Vec<String> = names.chunks(8).map(|chunk| chunk.join(" ")).collect();
    format!("field_names! {{\n{}\n}}\nhandle_kinds! {{\n{}}}\n", lines.join("\n"), kinds.collect::<String>())
}
