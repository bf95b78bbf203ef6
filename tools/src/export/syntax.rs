//! Value trees as C expressions, laid out to be read.

use anyhow::Result;
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use vkrepro_api::{
    EnumDef, F, Field, FormatDef, Id, Kind, Provider, Shape, Struct, StructDef, Type, Value, enums,
    structs as s,
};
use vkrepro_format::container::{fingerprint, is_zero};

const WIDTH: usize = 100;
const LONGEST_INLINE: usize = 256;
/// Headers older than this version know what it promoted only by an extension's names.
const RECENT_MINOR: u32 = 4;

pub enum Expr {
    Atom(String),
    /// What opens it, its items, and what closes it.
    Group(String, Vec<Expr>, &'static str),
}

impl<T: Into<String>> From<T> for Expr {
    fn from(text: T) -> Expr {
        Expr::Atom(text.into())
    }
}

impl Expr {
    pub fn call(function: &str, arguments: Vec<Expr>) -> Expr {
        Expr::Group(format!("{function}("), arguments, ")")
    }

    pub fn braces(opening: impl Into<String>, items: Vec<Expr>) -> Expr {
        Expr::Group(opening.into() + "{", if items.is_empty() { vec!["0".into()] } else { items }, "}")
    }

    pub fn prefixed(self, prefix: &str) -> Expr {
        match self {
            Expr::Atom(text) => Expr::Atom(format!("{prefix}{text}")),
            Expr::Group(open, items, close) => Expr::Group(format!("{prefix}{open}"), items, close),
        }
    }

    /// A call as the argument of a macro, with no more indentation.
    pub fn wrapped(self, opening: &str) -> Expr {
        match self.prefixed(opening) {
            Expr::Group(open, items, _) => Expr::Group(open, items, "))"),
            Expr::Atom(text) => Expr::Atom(text + ")"),
        }
    }

    fn flat(&self) -> String {
        match self {
            Expr::Atom(text) => text.clone(),
            Expr::Group(open, items, close) => {
                format!("{open}{}{close}", items.iter().map(Expr::flat).collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// On one line if it fits; otherwise an item a line, or as many numbers as fit.
    pub fn render(&self, indent: usize) -> String {
        let flat = self.flat();
        let Expr::Group(open, items, close) = self else { return flat };
        if indent + flat.len() < WIDTH {
            return flat;
        }
        let (mut lines, inner) = (Vec::<String>::new(), indent + 4);
        let packs = items.iter().all(|item| matches!(item, Expr::Atom(text) if text.len() < 24));
        for text in items.iter().map(|item| item.render(inner)) {
            match lines.last_mut() {
                Some(line) if packs && line.len() + text.len() + 3 < WIDTH => *line += &format!(", {text}"),
                _ => lines.push(format!("{:inner$}{text}", "")),
            }
        }
        format!("{open}\n{}{close}", lines.join(",\n"))
    }
}

/// A C string in which nothing can end the string, start a trigraph or act on a terminal.
pub fn string(text: &[u8]) -> String {
    let escape = |byte: &u8| match byte {
        b' '..=b'~' if !b"\"\\?*".contains(byte) => char::from(*byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.iter().map(escape).collect::<String>())
}

/// Text that stays inside a comment.
pub fn comment(text: &str) -> String {
    let safe: String = text
        .chars()
        .map(|one| if one.is_ascii_graphic() && !"*\\?".contains(one) || one == ' ' { one } else { '_' })
        .collect();
    format!("/* {safe} */")
}

pub fn variable(kind: Kind, id: Id) -> String {
    let name = format!("{kind:?}");
    let words = name
        .trim_end_matches("KHR")
        .trim_end_matches("EXT")
        .chars()
        .flat_map(|one| one.is_uppercase().then_some('_').into_iter().chain(one.to_lowercase()));
    format!("{}_{}", words.skip(1).collect::<String>(), id.0)
}

fn is_recent(providers: &[u16]) -> bool {
    let versions = providers.iter().filter_map(|provider| Provider(*provider).minor_version());
    providers.len() > 1 && versions.min().is_none_or(|minor| minor >= RECENT_MINOR)
}

/// The name that the most headers know.
pub fn type_name(def: &StructDef) -> &'static str {
    let oldest = def.aliases.iter().map(|(name, _)| *name).min_by_key(|name| !name.ends_with("EXT"));
    oldest.filter(|_| is_recent(def.providers)).unwrap_or(def.name)
}

pub fn enumerant(def: &EnumDef, value: u64) -> String {
    match def.find(value) {
        Some(known) if !is_recent(known.providers) => known.name.into(),
        Some(known) => format!("{value} /* {} */", known.name),
        None => format!("{value}u"),
    }
}

fn float(bits: u32) -> String {
    let value = f32::from_bits(bits);
    if value.is_finite() { format!("{value:?}f") } else { format!("float_from_bits({bits:#010x})") }
}

/// Makes expressions, and writes bulk data to files as it goes.
pub struct Syntax {
    folder: PathBuf,
    files: FxHashMap<u128, String>,
    /// Whether bytes may hold buffer addresses.
    pub relocates: bool,
}

impl Syntax {
    pub fn new(folder: PathBuf) -> Syntax {
        Syntax { folder, files: FxHashMap::default(), relocates: false }
    }

    /// A pointer to the bytes. `inline` allows a literal, which is not aligned.
    pub fn bytes(&mut self, bytes: &[u8], inline: bool) -> Result<Expr> {
        if inline && bytes.len() <= LONGEST_INLINE {
            return Ok(Expr::braces(
                "(uint8_t[])",
                bytes.iter().map(|byte| format!("{byte:#04x}").into()).collect(),
            ));
        }
        if is_zero(bytes) {
            return Ok(format!("zeros({})", bytes.len()).into());
        }
        let fresh = format!("{:04}.bin", self.files.len() + 1);
        let name = self.files.entry(fingerprint(bytes)).or_insert_with(|| fresh.clone());
        if *name == fresh {
            std::fs::write(self.folder.join(&fresh), bytes)?;
        }
        Ok(format!("load(\"data/{name}\", {})", bytes.len()).into())
    }

    /// The same for bytes that a shader may read addresses from.
    pub fn uploaded(&mut self, bytes: &[u8]) -> Result<Expr> {
        let plain = self.bytes(bytes, true)?;
        Ok(if self.relocates && !is_zero(bytes) {
            Expr::call("relocated", vec![plain, bytes.len().to_string().into()])
        } else {
            plain
        })
    }

    pub fn field(&mut self, field: &Field, value: &Value, owner: &Struct) -> Result<Expr> {
        let items = |this: &mut Self| {
            value.items().iter().map(|item| this.element(field, item, owner)).collect::<Result<Vec<_>>>()
        };
        Ok(match (field.ty, field.shape, value) {
            (Type::Next, ..) => self.chain(value.items())?,
            (_, _, Value::Null) => "NULL".into(),
            (Type::Byte, _, Value::Bytes(bytes)) if field.name == F::pCode => self.bytes(bytes, false)?,
            (Type::Byte, Shape::Array(_), Value::Bytes(bytes)) => self.uploaded(bytes)?,
            (Type::Byte | Type::Char, _, Value::Bytes(bytes)) => {
                Expr::braces("", bytes.iter().map(|byte| byte.to_string().into()).collect())
            }
            (_, Shape::One, _) => self.element(field, value, owner)?,
            (_, Shape::Fixed(_), _) => Expr::braces("", items(self)?),
            (Type::Struct(def), Shape::Pointer, _) => {
                self.element(field, value, owner)?.prefixed(&format!("&({})", type_name(def)))
            }
            _ if value.items().is_empty() => "NULL".into(),
            (Type::Enum(def), ..) => Expr::braces(format!("({}[])", def.name), items(self)?),
            (Type::Flags(_) | Type::U32 | Type::Bool, ..) => Expr::braces("(uint32_t[])", items(self)?),
            (Type::I32, ..) => Expr::braces("(int32_t[])", items(self)?),
            (Type::F32, ..) => Expr::braces("(float[])", items(self)?),
            (Type::Handle(kind), ..) => Expr::braces(format!("(Vk{kind:?}[])"), items(self)?),
            (Type::Struct(def), ..) => Expr::braces(format!("({}[])", type_name(def)), items(self)?),
            (Type::Text, ..) => Expr::braces("(const char *[])", items(self)?),
            _ => Expr::braces("(uint64_t[])", items(self)?),
        })
    }

    fn element(&mut self, field: &Field, value: &Value, owner: &Struct) -> Result<Expr> {
        let number = value.num();
        Ok(Expr::Atom(match (field.ty, value) {
            (_, Value::Struct(inner)) => return self.structure(inner, &[]),
            (_, Value::Bytes(text)) => string(text),
            (Type::Handle(_), Value::Num(0)) => "VK_NULL_HANDLE".into(),
            (Type::Handle(Kind::Device), _) => "device".into(),
            (Type::Handle(kind), _) => variable(kind, Id(number)),
            (Type::Enum(def), _)
                if std::ptr::eq(def, &enums::VkFormat)
                    && FormatDef::find(number as u32).is_some_and(FormatDef::is_depth_stencil) =>
            {
                format!("depth_format({})", enumerant(def, number))
            }
            (Type::Enum(def), _) => enumerant(def, number),
            (Type::Flags(def) | Type::Flags64(def), _) if number != 0 => match def.find(number) {
                Some(_) => enumerant(def, number),
                None => {
                    vkrepro_api::bits(number).map(|bit| enumerant(def, bit)).collect::<Vec<_>>().join(" | ")
                }
            },
            (Type::Bool, _) => if number == 0 { "VK_FALSE" } else { "VK_TRUE" }.into(),
            (Type::F32, _) => float(number as u32),
            (Type::I32, _) => (number as i32).to_string(),
            _ if field.name == F::queueFamilyIndex && owner.def == &s::VkCommandPoolCreateInfo => {
                "queue_family".into()
            }
            (Type::U64, Value::Num(u64::MAX)) => "VK_WHOLE_SIZE".into(),
            (Type::U32, Value::Num(0xffff_ffff)) if field.name != F::data => all_ones(field.name).into(),
            _ if field.name == F::data || number > i32::MAX as u64 => format!("{number:#010x}"),
            _ => number.to_string(),
        }))
    }

    fn chain(&mut self, links: &[Value]) -> Result<Expr> {
        let Some((Value::Struct(first), rest)) = links.split_first() else { return Ok("NULL".into()) };
        Ok(self.structure(first, rest)?.prefixed(&format!("&({})", type_name(first.def))))
    }

    /// Fields that are zero are left to C's default. `rest` is what follows it in a chain.
    pub fn structure(&mut self, source: &Struct, rest: &[Value]) -> Result<Expr> {
        if source.def == &s::VkClearColorValue {
            let words = || source.nums(F::uint32).map(|word| word as u32);
            let floats = words().all(|word| word == 0 || (1e-12..1e12).contains(&f32::from_bits(word).abs()));
            let items =
                words().map(|word| if floats { float(word) } else { format!("{word:#x}") }.into()).collect();
            return Ok(Expr::braces(
                "",
                vec![Expr::braces(if floats { ".float32 = " } else { ".uint32 = " }, items)],
            ));
        }
        let mut items: Vec<Expr> = source
            .def
            .structure_type
            .map(|number| format!(".sType = {}", enumerant(&enums::VkStructureType, number.into())).into())
            .into_iter()
            .collect();
        let blank = Struct::new(source.def);
        for (field, value) in source.entries() {
            let named = matches!(field.ty, Type::Enum(_)) || field.name == F::queueFamilyIndex;
            if field.name == F::pNext && !rest.is_empty() {
                items.push(self.chain(rest)?.prefixed(".pNext = "));
            } else if value != blank.get(field.name) || named && field.shape == Shape::One {
                items.push(
                    self.field(field, value, source)?.prefixed(&format!(".{} = ", field.name.as_str())),
                );
            }
        }
        Ok(Expr::braces("", items))
    }
}

fn all_ones(name: F) -> &'static str {
    match name {
        F::levelCount => "VK_REMAINING_MIP_LEVELS",
        F::layerCount => "VK_REMAINING_ARRAY_LAYERS",
        F::srcQueueFamilyIndex | F::dstQueueFamilyIndex => "VK_QUEUE_FAMILY_IGNORED",
        F::srcSubpass | F::dstSubpass => "VK_SUBPASS_EXTERNAL",
        F::attachment | F::colorAttachment => "VK_ATTACHMENT_UNUSED",
        _ => "0xffffffff",
    }
}
