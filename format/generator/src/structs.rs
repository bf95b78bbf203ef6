//! Lays out every struct and parameter list, and writes their field tables.

use crate::exceptions::{self, Treatment};
use crate::registry::{Api, Member};
use std::collections::{BTreeMap, BTreeSet};

const POINTER: usize = 8;

struct Layout {
    size: usize,
    align: usize,
    fields: Vec<String>,
}

pub struct Tables<'a> {
    api: &'a Api,
    calls: Vec<(&'a str, Layout)>,
    structs: BTreeMap<String, Layout>,
    enums: BTreeSet<String>,
    names: BTreeSet<String>,
}

fn bound(member: &Member) -> Option<usize> {
    member.decoration.split_once('[').map(|(_, rest)| rest.trim_end_matches(']').parse().unwrap())
}

fn identifier(name: &str) -> String {
    if name == "type" { "type_".into() } else { name.into() }
}

impl<'a> Tables<'a> {
    pub fn build(api: &'a Api, calls: &'a [String]) -> Self {
        let enums = ["VkResult", "VkStructureType", "VkFormatFeatureFlagBits2", "VkQueueFlagBits"]
            .map(String::from)
            .into();
        let mut tables =
            Tables { api, calls: vec![], structs: BTreeMap::new(), enums, names: BTreeSet::new() };
        for name in calls {
            let mut params = api.commands[name].params.clone();
            params.extend(exceptions::added_parameter(name).map(|(name, base)| Member {
                name: name.into(),
                base: base.into(),
                ..Member::default()
            }));
            let layout = tables.lay_out(name, &params, true);
            tables.calls.push((name, layout));
        }
        exceptions::PROFILE_ROOTS.iter().for_each(|root| tables.add_struct(root));
        tables
    }

    pub fn enums(&self) -> &BTreeSet<String> {
        &self.enums
    }

    /// Adds a struct and all that may be chained to it.
    fn add_struct(&mut self, name: &str) {
        if self.structs.contains_key(name) {
            return;
        }
        let api = self.api;
        let mut members = api.types[name].members.clone();
        if api.types[name].category == "union" {
            let arm = exceptions::UNION_ARMS.iter().find(|(union, _)| *union == name);
            members.retain(|member| member.name == arm.unwrap_or_else(|| panic!("no arm for {name}")).1);
        }
        let layout = self.lay_out(name, &members, false);
        self.structs.insert(name.into(), layout);
        for (other, definition) in &api.types {
            if api.is_provided(other) && definition.extends.iter().any(|head| api.canonical(head) == name) {
                self.add_struct(other);
            }
        }
    }

    /// Parameters take one 64-bit slot each; members follow the C layout of 64-bit systems.
    fn lay_out(&mut self, owner: &str, members: &[Member], slots: bool) -> Layout {
        let mut layout = Layout { size: 0, align: 1, fields: vec![] };
        let stored: Vec<&Member> = members.iter().filter(|member| member.name != "sType").collect();
        for member in members {
            let (description, size, align) = match member.name.as_str() {
                "sType" => (None, 4, 4),
                _ => self.describe(owner, member, &stored, slots),
            };
            let (size, align) = if slots { (POINTER, POINTER) } else { (size, align) };
            let offset = layout.size.next_multiple_of(align);
            (layout.size, layout.align) = (offset + size, layout.align.max(align));
            if let Some(description) = description {
                self.names.insert(identifier(&member.name));
                layout.fields.push(format!("f(F::{}, {offset}, {description}", identifier(&member.name)));
            }
        }
        layout.size = layout.size.next_multiple_of(layout.align);
        layout
    }

    /// The rest of a field's table entry, and its size and alignment.
    fn describe(
        &mut self,
        owner: &str,
        member: &Member,
        siblings: &[&Member],
        param: bool,
    ) -> (Option<String>, usize, usize) {
        let pointer = member.decoration.contains('*') || (param && bound(member).is_some());
        let output = pointer && !member.decoration.contains("const");
        let treatment = exceptions::treatment(owner, &member.name);
        let base = self.api.canonical(&member.base);
        let category = self.api.types.get(base).map_or("", |known| &known.category);
        let kept_output = param
            && (category == "handle" || matches!(base, "uint32_t" | "uint64_t") && member.len.is_none());
        let skipped = matches!(treatment, Some(Treatment::Skip)) || exceptions::PROCESS_TYPES.contains(&base);
        if member.name == "pNext" {
            return (Some("Next, One)".into()), POINTER, POINTER);
        }
        if pointer && (skipped || output && !kept_output) {
            let required = if member.optional || skipped { "" } else { ".output()" };
            return (Some(format!("Skip, Pointer){required}")), POINTER, POINTER);
        }
        let base = if let Some(Treatment::OwnLength(element)) = treatment { element } else { base };
        let (mut ty, size, align) = self.element(base);
        if skipped {
            ty = "Skip".into();
        } else if member.any_handle {
            ty = "AnyHandle".into();
        } else if member.name == "pCode" {
            ty = "Byte".into();
        }
        let len =
            member.len.as_deref().map(|len| len.trim_end_matches("null-terminated").trim_end_matches(','));
        let text = pointer && base == "char";
        let shape = match (&treatment, len.filter(|len| !len.is_empty()), bound(member)) {
            (Some(Treatment::OwnLength(_)), ..) => "Array(Len::Own)".into(),
            (_, Some(len), _) if pointer => format!("Array({})", self.length(len, member, siblings)),
            (_, _, Some(count)) if pointer => format!("Array(Len::Const({count}))"),
            (_, _, Some(count)) => format!("Fixed({count})"),
            _ if pointer && !text => "Pointer".into(),
            _ => "One".to_string(),
        };
        let mut entry = format!("{}, {shape})", if text { "Text" } else { &ty });
        match treatment {
            Some(Treatment::When("NotNull")) => entry += ".optional()",
            Some(Treatment::When(rule)) => entry += &format!(".when(Rule::{rule})"),
            None if pointer && member.unvalidated => {
                panic!("classify {owner}::{} in exceptions.rs", member.name)
            }
            _ => {}
        }
        if member.optional && pointer {
            entry += ".optional()";
        }
        let may_be_null = if pointer { member.optional_elements || member.optional } else { member.optional };
        if category == "handle" && (may_be_null || member.unvalidated) {
            entry += ".nullable()";
        }
        if output {
            entry += ".output()";
        }
        match member.limit.as_deref().map(|limit| limit.split(',').next().unwrap()) {
            Some("max" | "bits") => entry += ".limit(Limit::Max)",
            Some("min") => entry += ".limit(Limit::Min)",
            Some("bitmask") => entry += ".limit(Limit::Mask)",
            Some("range") => entry += ".limit(Limit::Range)",
            _ => {}
        }
        if pointer {
            (Some(entry), POINTER, POINTER)
        } else {
            (Some(entry), size * bound(member).unwrap_or(1), align)
        }
    }

    fn length(&self, len: &str, member: &Member, siblings: &[&Member]) -> String {
        let position = |name: &str| {
            siblings
                .iter()
                .position(|other| other.name == name)
                .unwrap_or_else(|| panic!("unknown length {len}"))
        };
        if let Some(samples) = len.strip_prefix('(').and_then(|rest| rest.strip_suffix(" + 31) / 32")) {
            format!("Len::SampleWords({})", position(samples))
        } else if let Some((outer, inner)) = len.split_once("->") {
            format!("Len::Inside({}, F::{inner})", position(outer))
        } else if member.strided {
            format!("Len::Strided({}, {})", position(len), position("stride"))
        } else {
            format!("Len::Field({})", position(len.trim_end_matches(" / 4")))
        }
    }

    /// The table's name for a type, with its size and alignment.
    fn element(&mut self, base: &str) -> (String, usize, usize) {
        let scalar = |name: &str, size: usize| (name.to_string(), size, size);
        let definition = self.api.types.get(base);
        match (base, definition.map_or("funcpointer", |known| known.category.as_str())) {
            ("void" | "uint8_t", _) => scalar("Byte", 1),
            ("char", _) => scalar("Char", 1),
            ("uint16_t", _) => scalar("U16", 2),
            ("uint32_t" | "VkSampleMask", _) => scalar("U32", 4),
            ("int32_t", _) => scalar("I32", 4),
            ("float", _) => scalar("F32", 4),
            ("VkBool32", _) => scalar("Bool", 4),
            ("uint64_t" | "int64_t" | "size_t" | "VkDeviceSize" | "VkDeviceAddress", _) => scalar("U64", 8),
            ("int" | "xcb_window_t", _) => scalar("Skip", 4),
            ("Window", _) | (_, "funcpointer") => scalar("Skip", 8),
            (_, "handle") => scalar(&format!("Handle(Kind::{})", &base[2..]), 8),
            (_, "enum") => {
                self.enums.insert(base.into());
                scalar(&format!("Enum(&e::{base})"), 4)
            }
            (_, "bitmask") => {
                let definition = definition.unwrap();
                let (plain, named, size) =
                    if definition.wide { ("U64", "Flags64", 8) } else { ("U32", "Flags", 4) };
                let Some(bits) = &definition.related else { return scalar(plain, size) };
                self.enums.insert(bits.clone());
                scalar(&format!("{named}(&e::{bits})"), size)
            }
            (_, "struct" | "union") => {
                self.add_struct(base);
                (format!("Struct(&s::{base})"), self.structs[base].size, self.structs[base].align)
            }
            _ => panic!("unknown type {base}"),
        }
    }

    /// The table entry of a struct or a parameter list.
    fn definition(
        &self,
        name: &str,
        layout: &Layout,
        structure_type: Option<i64>,
        extends: &[String],
    ) -> String {
        let extends: Vec<&str> = extends.iter().map(|head| self.api.canonical(head)).collect();
        let spellings: Vec<(&str, Vec<&usize>)> = self
            .api
            .spellings(name)
            .map(|alias| (alias, self.api.declared_by[alias].iter().collect()))
            .collect();
        let spellings: Vec<String> =
            spellings.iter().map(|(alias, by)| format!("({alias:?}, &{by:?})")).collect();
        format!(
            "d({name:?}, {}, {structure_type:?}, {}, &[{}], &{extends:?}, &[{}])",
            layout.size,
            self.api.providers_of(name),
            spellings.join(", "),
            layout.fields.join(", ")
        )
    }

    pub fn structs_source(&self) -> String {
        let mut source = String::from("use super::prelude::*;\n");
        let mut chainable = BTreeMap::new();
        for (name, layout) in &self.structs {
            let definition = &self.api.types[name];
            let value = definition.members[0]
                .structure_type
                .as_ref()
                .map(|name| self.api.values[self.api.canonical(name)]);
            chainable.extend(value.map(|value| (value, format!("&{name}"))));
            let entry = self.definition(name, layout, value, &definition.extends);
            source += &format!("pub static {name}: StructDef = {entry};\n");
        }
        let all: Vec<String> = self.structs.keys().map(|name| format!("&{name}")).collect();
        source += &format!("pub static ALL: &[&StructDef] = &[{}];\n", all.join(", "));
        let chainable: Vec<String> = chainable.into_values().collect();
        source + &format!("pub static BY_STRUCTURE_TYPE: &[&StructDef] = &[{}];\n", chainable.join(", "))
    }

    pub fn calls_source(&self) -> String {
        let mut source =
            format!("use super::prelude::*;\npub static PARAMS: [StructDef; {}] = [\n", self.calls.len());
        for (name, layout) in &self.calls {
            source += &format!("{},\n", self.definition(name, layout, None, &[]));
        }
        source +=
            "];\n/// Gives `$callback` every recorded call with its machine-level signature, in id order.\n";
        source += "#[macro_export]\nmacro_rules! for_each_call { ($callback:ident) => { $callback! {\n";
        for (name, _) in &self.calls {
            let command = &self.api.commands[*name];
            let params = command
                .params
                .iter()
                .enumerate()
                .map(|(at, param)| format!("a{at}: {}", self.machine_type(param)));
            let returns = match command.returns.as_str() {
                "void" => "()",
                "VkResult" => "i32",
                _ => "u64",
            };
            source += &format!("{name}({}) -> {returns};\n", params.collect::<Vec<_>>().join(", "));
        }
        source + "} } }\n"
    }

    fn machine_type(&self, param: &Member) -> &'static str {
        let definition = &self.api.types[self.api.canonical(&param.base)];
        let wide = matches!(param.base.as_str(), "uint64_t" | "size_t" | "VkDeviceSize" | "VkDeviceAddress");
        match param.base.as_str() {
            _ if param.decoration.contains(['*', '['])
                || wide
                || definition.wide
                || definition.category == "handle" =>
            {
                "u64"
            }
            "float" => "f32",
            "uint16_t" => "u16",
            _ => "u32",
        }
    }

    pub fn names_source(&self) -> String {
        let handles = self
            .api
            .types
            .iter()
            .filter(|(name, known)| known.category == "handle" && self.api.is_provided(name));
        let kinds = handles.map(|(name, known)| {
            format!("{} = {},\n", &name[2..], self.api.values[known.related.as_ref().unwrap()])
        });
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let lines: Vec<String> = names.chunks(8).map(|chunk| chunk.join(" ")).collect();
        format!(
            "field_names! {{\n{}\n}}\nhandle_kinds! {{\n{}}}\n",
            lines.join("\n"),
            kinds.collect::<String>()
        )
    }
}
