//! The Rust types and names under which a typed view shows a field.

use crate::exceptions::ASH_NAMES;
use crate::model::{Element, Field, Shape};
use heck::ToSnakeCase;

/// One element of a field.
#[derive(Clone, PartialEq)]
pub enum Item {
    Plain(String),
    /// One of ash's bitmasks, and whether it has 64 bits.
    Mask(String, bool),
    /// Whether it may be null.
    Handle(bool),
    /// A view.
    View(String),
    Text,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    One,
    Fixed(usize),
    Pointer,
    List,
    Bytes,
}

#[derive(Clone, PartialEq)]
pub struct Accessor {
    pub item: Item,
    pub form: Form,
    /// The whole field may be absent.
    pub optional: bool,
}

/// As in ash: snake case, without the letters that mark a pointer.
pub fn method_name(field: &str) -> String {
    let name = field.to_snake_case();
    match name.strip_prefix("pp_").or(name.strip_prefix("p_")).unwrap_or(&name) {
        "type" => "ty".into(),
        other => other.into(),
    }
}

/// Ash's type for an enum or bitmask, if it has one.
pub fn ash_name(name: &str) -> Option<String> {
    let name = name.replace("FlagBits", "Flags");
    let known = ASH_NAMES.iter().find(|(own, _)| *own == name).map_or(Some(&name[2..]), |(_, ash)| *ash);
    known.map(|name| format!("vk::{name}"))
}

fn item(field: &Field) -> Option<Item> {
    Some(match &field.element {
        Element::Scalar("AnyHandle") => Item::Handle(true),
        Element::Scalar("Char") | Element::Text => Item::Text,
        // A single byte is shown as a number; only arrays of them are bytes.
        Element::Scalar("Byte") => Item::Plain("u16".into()),
        Element::Scalar("SIZE") => Item::Plain("u64".into()),
        Element::Scalar(name) => Item::Plain(name.to_lowercase()),
        Element::Enum(name) => Item::Plain(ash_name(name).unwrap_or("u32".into())),
        Element::Flags(name, _, wide) => match ash_name(name) {
            Some(name) => Item::Mask(name, *wide),
            None => Item::Plain(if *wide { "u64" } else { "u32" }.into()),
        },
        Element::Handle(_) => Item::Handle(field.nullable || field.output),
        Element::Struct(name) => Item::View(name.clone()),
        Element::Next | Element::Skip => return None,
    })
}

impl Accessor {
    /// `None` for a chain, and for what a trace does not hold.
    pub fn of(field: &Field) -> Option<Accessor> {
        let form = match (&field.element, &field.shape) {
            (Element::Scalar("Char"), _) | (_, Shape::One) => Form::One,
            (_, Shape::Pointer) => Form::Pointer,
            (Element::Scalar("Byte"), _) => Form::Bytes,
            (_, Shape::Fixed(count)) => Form::Fixed(*count),
            (_, Shape::Array(_)) => Form::List,
        };
        let item = item(field)?;
        let optional = match form {
            // Only a pointer to a struct is checked for being there when it must be.
            Form::Pointer => field.optional || field.rule.is_some() || !matches!(item, Item::View(_)),
            _ => field.optional || field.rule.is_some_and(|rule| rule != "Always"),
        };
        Some(Accessor { item, form, optional })
    }

    fn element(&self, reference: &str) -> String {
        let alone = matches!(self.form, Form::One | Form::Pointer);
        match &self.item {
            Item::Plain(name) | Item::Mask(name, _) => name.clone(),
            Item::Handle(true) if !(alone && self.optional) => "Option<Id>".into(),
            Item::Handle(_) => "Id".into(),
            Item::View(name) => format!("{reference}{name}"),
            Item::Text => "String".into(),
        }
    }

    fn wrapped(&self, ty: String) -> String {
        if self.optional { format!("Option<{ty}>") } else { ty }
    }

    /// What the getter returns.
    pub fn shared(&self) -> String {
        let element = self.element("&");
        match self.form {
            Form::Pointer if !self.optional => format!("Needed<{element}>"),
            Form::One | Form::Pointer => self.wrapped(element),
            Form::Fixed(count) => self.wrapped(format!("[{element}; {count}]")),
            Form::List => self.wrapped(format!("List<'_, {element}>")),
            Form::Bytes => self.wrapped("&[u8]".into()),
        }
    }

    /// What gives access in place, for the fields that have parts.
    pub fn exclusive(&self) -> Option<String> {
        Some(match (&self.item, self.form) {
            (Item::View(name), Form::Pointer) if !self.optional => format!("Needed<&mut {name}>"),
            (Item::View(name), Form::One | Form::Pointer) => self.wrapped(format!("&mut {name}")),
            (_, Form::List) => format!("ListMut<'_, {}>", self.element("")),
            (_, Form::Bytes) => "&mut [u8]".into(),
            _ => return None,
        })
    }

    /// What the setter takes.
    pub fn owned(&self) -> String {
        let element = self.element("");
        self.wrapped(match self.form {
            Form::One | Form::Pointer => element,
            Form::Fixed(count) => format!("[{element}; {count}]"),
            Form::List => format!("Vec<{element}>"),
            Form::Bytes => "Bytes".into(),
        })
    }
}

/// The three lists of methods in a `view!` or `family!`.
#[derive(Default)]
pub struct Methods {
    names: Vec<String>,
    get: String,
    edit: String,
    set: String,
}

impl Methods {
    /// `place` says where the field is: by position in a view, and by names in a family.
    pub fn add(&mut self, field: &str, place: &str, accessor: &Accessor, editable: bool, settable: bool) {
        let mut name = method_name(field);
        if self.names.contains(&name) {
            name = field.to_snake_case();
        }
        self.get += &format!("{name} {place}: {}, ", accessor.shared());
        if let Some(ty) = accessor.exclusive().filter(|_| editable) {
            self.edit += &format!("{name}_mut {place}: {ty}, ");
        }
        if settable {
            self.set += &format!("set_{name} with_{name} {place}: {}, ", accessor.owned());
        }
        self.names.push(name);
    }
}

impl std::fmt::Display for Methods {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "get {{ {}}} edit {{ {}}} set {{ {}}}", self.get, self.edit, self.set)
    }
}
