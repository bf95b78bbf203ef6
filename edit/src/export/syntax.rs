//! Value trees as C expressions. It goes by the tables, and so serves every call.

use super::expr::{Expr, string};
use anyhow::Result;
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use vkrepro_api::view::{VkClearColorValue, VkCommandPoolCreateInfo};
use vkrepro_api::{
    EnumDef, F, Field, FormatDef, Id, Kind, Provider, Shape, Struct, StructDef, Type, Value, enums,
};
use vkrepro_format::container::{fingerprint, is_zero};

const LONGEST_INLINE: usize = 256;
/// Headers older than this version know what it promoted only by an extension's names.
const RECENT_MINOR: u32 = 4;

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

/// As floats if all of its words look like such.
fn clear_color(words: [u32; 4]) -> Expr {
    let floats = words.iter().all(|word| *word == 0 || (1e-12..1e12).contains(&f32::from_bits(*word).abs()));
    let items = words.map(|word| Expr::from(if floats { float(word) } else { format!("{word:#x}") }));
    Expr::braces("", vec![Expr::braces(if floats { ".float32 = " } else { ".uint32 = " }, items.into())])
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
            _ if field.name == F::queueFamilyIndex && owner.view::<VkCommandPoolCreateInfo>().is_some() => {
                "queue_family".into()
            }
            (Type::U64, Value::Num(u64::MAX)) => "VK_WHOLE_SIZE".into(),
            (Type::U32, _) if number == u64::from(u32::MAX) && field.name != F::data => {
                all_ones(field.name).into()
            }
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
        if let Some(color) = source.view::<VkClearColorValue>() {
            return Ok(clear_color(color.uint32()));
        }
        let mut items: Vec<Expr> = source
            .def
            .structure_type
            .map(|number| format!(".sType = {}", enumerant(&enums::VkStructureType, number.into())).into())
            .into_iter()
            .collect();
        let blank = Struct::new(source.def);
        for ((field, value), (_, zero)) in source.entries().zip(blank.entries()) {
            let named = matches!(field.ty, Type::Enum(_)) || field.name == F::queueFamilyIndex;
            // Inside another initialiser, compilers want braces around a first member that has parts.
            let needs_braces = items.is_empty() && *source == blank && matches!(field.ty, Type::Struct(_));
            if field.name == F::pNext && !rest.is_empty() {
                items.push(self.chain(rest)?.prefixed(".pNext = "));
            } else if value != zero || (named || needs_braces) && field.shape == Shape::One {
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

#[cfg(test)]
mod tests {
    use super::*;
    use ash::vk;
    use vkrepro_api::view::{View, VkImageSubresourceRange};

    fn text(source: &impl View) -> String {
        Syntax::new(PathBuf::new()).structure(source.tree(), &[]).unwrap().render(0)
    }

    #[test]
    fn zero_fields_are_left_out_and_constants_are_named() {
        let range = VkImageSubresourceRange::default()
            .with_aspect_mask(vk::ImageAspectFlags::COLOR)
            .with_level_count(vk::REMAINING_MIP_LEVELS);
        assert_eq!(
            text(&range),
            "{.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT, .levelCount = VK_REMAINING_MIP_LEVELS}"
        );
    }

    #[test]
    fn a_clear_color_keeps_its_bits() {
        let color = |words| text(&VkClearColorValue::default().with_uint32(words));
        assert_eq!(color([0.5, 0.0, 1.0, 1.0].map(f32::to_bits)), "{.float32 = {0.5f, 0.0f, 1.0f, 1.0f}}");
        assert_eq!(color([1, 0, 0, u32::MAX]), "{.uint32 = {0x1, 0x0, 0x0, 0xffffffff}}");
        assert_eq!(float(f32::INFINITY.to_bits()), "float_from_bits(0x7f800000)");
    }

    #[test]
    fn equal_data_shares_one_file() {
        let folder = tempfile::tempdir().unwrap();
        let mut syntax = Syntax::new(folder.path().into());
        let texts = [1, 2, 1, 0].map(|byte| syntax.bytes(&[byte; 300], true).unwrap().render(0));
        let [first, second] = ["0001", "0002"].map(|name| format!("load(\"data/{name}.bin\", 300)"));
        assert_eq!(texts, [first.clone(), second, first, "zeros(300)".into()]);
        assert_eq!(std::fs::read(folder.path().join("0002.bin")).unwrap(), [2; 300]);
    }
}
