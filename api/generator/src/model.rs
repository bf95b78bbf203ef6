//! Lays out every struct and parameter list. The tables and the typed views are both written from
//! this one model.

use crate::abi::{Bytes, Room};
use crate::exceptions::{self, Treatment};
use crate::registry::{Api, Member};
use std::collections::{BTreeMap, BTreeSet};

/// The type of one element of a field.
#[derive(Clone, PartialEq)]
pub enum Element {
    /// By its name in the tables.
    Scalar(&'static str),
    Enum(String),
    /// The bitmask's name, the enum of its bits, and whether it has 64 of them.
    Flags(String, String, bool),
    Handle(String),
    Struct(String),
    Text,
    Next,
    Skip,
}

#[derive(Clone, PartialEq)]
pub enum Shape {
    One,
    Fixed(usize),
    Pointer,
    /// With the source text of its `Len`.
    Array(String),
}

#[derive(Clone)]
pub struct Field {
    pub name: String,
    pub offset: Bytes,
    pub element: Element,
    pub shape: Shape,
    /// The `Rule` under which a pointer is read.
    pub rule: Option<&'static str>,
    pub optional: bool,
    pub nullable: bool,
    pub output: bool,
    pub limit: Option<&'static str>,
    /// For an arm of a union, the source text of its `Arm`.
    pub arm: Option<String>,
    /// And the member that is the union.
    pub union: Option<String>,
}

pub struct Layout {
    pub room: Room,
    pub fields: Vec<Field>,
}

pub struct Model<'a> {
    pub api: &'a Api,
    /// In the order of their ids.
    pub calls: Vec<(&'a str, Layout)>,
    pub structs: BTreeMap<String, Layout>,
    pub enums: BTreeSet<String>,
}

fn bound(member: &Member) -> Option<usize> {
    member.decoration.split_once('[').map(|(_, rest)| rest.trim_end_matches(']').parse().unwrap())
}

fn limit(member: &Member) -> Option<&'static str> {
    match member.limit.as_deref()?.split(',').next()? {
        "max" | "bits" => Some("Max"),
        "min" => Some("Min"),
        "bitmask" => Some("Mask"),
        "range" => Some("Range"),
        _ => None,
    }
}

fn length(len: &str, member: &Member, siblings: &[&Member]) -> String {
    let position = |name: &str| {
        siblings.iter().position(|other| other.name == name).unwrap_or_else(|| panic!("unknown length {len}"))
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

fn shape(member: &Member, siblings: &[&Member], pointer: bool, text: bool) -> Shape {
    let len = member.len.as_deref().map(|len| len.trim_end_matches("null-terminated").trim_end_matches(','));
    match (len.filter(|len| !len.is_empty()), bound(member)) {
        (Some(len), _) if pointer => Shape::Array(length(len, member, siblings)),
        (_, Some(count)) if pointer => Shape::Array(format!("Len::Const({count})")),
        (_, Some(count)) => Shape::Fixed(count),
        _ if pointer && !text => Shape::Pointer,
        _ => Shape::One,
    }
}

impl Field {
    fn new(member: &Member, element: Element, shape: Shape) -> Field {
        Field {
            name: member.name.clone(),
            offset: Bytes::all(0),
            element,
            shape,
            rule: None,
            optional: false,
            nullable: false,
            output: false,
            limit: None,
            arm: None,
            union: None,
        }
    }
}

impl<'a> Model<'a> {
    pub fn build(api: &'a Api, calls: &'a [String]) -> Self {
        let enums = ["VkResult", "VkStructureType", "VkFormatFeatureFlagBits2", "VkQueueFlagBits"];
        let mut model =
            Model { api, calls: vec![], structs: BTreeMap::new(), enums: enums.map(String::from).into() };
        for name in calls {
            let mut params = api.commands[name].params.clone();
            params.extend(exceptions::added_parameter(name));
            let layout = model.lay_out(name, &params, true);
            model.calls.push((name, layout));
        }
        exceptions::PROFILE_ROOTS.iter().for_each(|root| model.add_struct(root));
        model
    }

    /// Every call, then every struct.
    pub fn layouts(&self) -> impl Iterator<Item = (&str, &Layout)> {
        let calls = self.calls.iter().map(|(name, layout)| (*name, layout));
        calls.chain(self.structs.iter().map(|(name, layout)| (name.as_str(), layout)))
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

    /// Parameters take one 64-bit slot each; members follow the C layout.
    fn lay_out(&mut self, owner: &str, members: &[Member], slots: bool) -> Layout {
        let mut layout = Layout { room: Room::EMPTY, fields: vec![] };
        let stored: Vec<&Member> = members.iter().filter(|member| member.name != "sType").collect();
        for member in members {
            let (fields, room) = match member.name.as_str() {
                "sType" => (vec![], Room::number(4)),
                "pNext" => (vec![Field::new(member, Element::Next, Shape::One)], Room::POINTER),
                _ if member.selector.is_some() => self.arms(member, &stored),
                _ => {
                    let (field, room) = self.describe(owner, member, &stored, slots);
                    (vec![field], room)
                }
            };
            let offset = layout.room.push(if slots { Room::SLOT } else { room });
            layout.fields.extend(fields.into_iter().map(|field| Field { offset, ..field }));
        }
        layout.room = layout.room.padded();
        layout
    }

    /// The arms of a union with a selector become fields of the struct that holds it, all in one place.
    /// Each is stored like a pointer, which is null unless the arm is selected.
    fn arms(&mut self, union: &Member, siblings: &[&Member]) -> (Vec<Field>, Room) {
        let api = self.api;
        let selector =
            siblings.iter().position(|other| Some(&other.name) == union.selector.as_ref()).unwrap();
        let (mut fields, mut room) = (Vec::new(), Room::EMPTY);
        for member in &api.types[&union.base].members {
            let (field, own) = self.describe(&union.base, member, &[], false);
            let names = member.selection.iter().flat_map(|all| all.split(','));
            let values: Vec<i64> = names.map(|name| api.values[api.canonical(name)]).collect();
            let (inline, required) = (field.shape == Shape::One, !field.optional);
            let arm = format!(
                "Arm {{ union: {:?}, selector: {selector}, values: &{values:?}, inline: {inline}, required: {required} }}",
                union.name
            );
            let (arm, union) = (Some(arm), Some(union.name.clone()));
            fields.push(Field { shape: Shape::Pointer, optional: true, arm, union, ..field });
            room = room.or(own);
        }
        (fields, room)
    }

    fn describe(&mut self, owner: &str, member: &Member, siblings: &[&Member], param: bool) -> (Field, Room) {
        let pointer = member.decoration.contains('*') || (param && bound(member).is_some());
        let output = pointer && !member.decoration.contains("const");
        let treatment = exceptions::treatment(owner, &member.name);
        let base = self.api.canonical(&member.base);
        let is_handle = self.api.types.get(base).is_some_and(|known| known.category == "handle");
        let kept_output = matches!(treatment, Some(Treatment::Kept))
            || param && (is_handle || matches!(base, "uint32_t" | "uint64_t") && member.len.is_none());
        let skipped = matches!(treatment, Some(Treatment::Skip)) || exceptions::PROCESS_TYPES.contains(&base);
        if pointer && (skipped || output && !kept_output) {
            let field = Field::new(member, Element::Skip, Shape::Pointer);
            return (Field { output: !member.optional && !skipped, ..field }, Room::POINTER);
        }
        let base = if let Some(Treatment::OwnLength(element)) = treatment { element } else { base };
        let (element, room) = self.element(base);
        let text = pointer && base == "char";
        let element = match () {
            () if text => Element::Text,
            () if skipped => Element::Skip,
            () if member.any_handle => Element::Scalar("AnyHandle"),
            () if member.name == "pCode" => Element::Scalar("Byte"),
            () => element,
        };
        let mut field = match treatment {
            Some(Treatment::OwnLength(_)) => Field::new(member, element, Shape::Array("Len::Own".into())),
            _ => Field::new(member, element, shape(member, siblings, pointer, text)),
        };
        match treatment {
            Some(Treatment::When("NotNull")) => field.optional = true,
            Some(Treatment::When(rule)) => field.rule = Some(rule),
            None if pointer && member.unvalidated => {
                panic!("classify {owner}::{} in exceptions.rs", member.name)
            }
            _ => {}
        }
        field.optional |= member.optional && pointer;
        field.nullable =
            is_handle && (member.optional || pointer && member.optional_elements || member.unvalidated);
        (field.output, field.limit) = (output, limit(member));
        (field, if pointer { Room::POINTER } else { room.times(bound(member).unwrap_or(1)) })
    }

    fn element(&mut self, base: &str) -> (Element, Room) {
        let scalar = |name: &'static str, size: usize| (Element::Scalar(name), Room::number(size));
        let definition = self.api.types.get(base);
        match (base, definition.map_or("funcpointer", |known| known.category.as_str())) {
            ("void" | "uint8_t", _) => scalar("Byte", 1),
            ("char", _) => scalar("Char", 1),
            ("uint16_t", _) => scalar("U16", 2),
            ("uint32_t" | "VkSampleMask", _) => scalar("U32", 4),
            ("int32_t", _) => scalar("I32", 4),
            ("float", _) => scalar("F32", 4),
            ("VkBool32", _) => scalar("Bool", 4),
            ("uint64_t" | "int64_t" | "VkDeviceSize" | "VkDeviceAddress", _) => scalar("U64", 8),
            ("size_t", _) => (Element::Scalar("SIZE"), Room::POINTER),
            // The host commands, which would use the other arm, are hidden.
            ("VkDeviceOrHostAddressKHR" | "VkDeviceOrHostAddressConstKHR", _) => scalar("U64", 8),
            ("int" | "xcb_window_t", _) => (Element::Skip, Room::number(4)),
            ("Window" | "HINSTANCE" | "HWND", _) | (_, "funcpointer") => (Element::Skip, Room::POINTER),
            (_, "handle") => {
                let is_pointer = definition.unwrap().dispatchable;
                (Element::Handle(base[2..].into()), if is_pointer { Room::POINTER } else { Room::number(8) })
            }
            (_, "enum") => {
                self.enums.insert(base.into());
                (Element::Enum(base.into()), Room::number(4))
            }
            (_, "bitmask") => {
                let definition = definition.unwrap();
                let (plain, size) = if definition.wide { ("U64", 8) } else { ("U32", 4) };
                let Some(bits) = &definition.related else { return scalar(plain, size) };
                self.enums.insert(bits.clone());
                (Element::Flags(base.into(), bits.clone(), definition.wide), Room::number(size))
            }
            (_, "struct" | "union") => {
                self.add_struct(base);
                (Element::Struct(base.into()), self.structs[base].room)
            }
            _ => panic!("unknown type {base}"),
        }
    }
}
