//! Calls as JSON, with enums and flags by name, and back again without loss.

use serde_json::{Map, Value as Json, json};
use vkrepro_api::view::{VkClearColorValue, VkClearDepthStencilValue, VkClearValue};
use vkrepro_api::wire::{self, check_lengths, check_link};
use vkrepro_api::{
    EnumDef, F, Field, Result, Shape, Struct, StructDef, Type, Value, invalid, limits, structs as s,
};

/// Without `data`, longer byte arrays are shown by their length. The largest update still fits.
const LONGEST_SHOWN: usize = 1 << 16;

pub fn from_struct(source: &Struct, data: bool) -> Json {
    if let Some(color) = source.view::<VkClearColorValue>() {
        return clear_color(color.uint32());
    }
    let shown = source.entries().filter(|(field, value)| match field.ty {
        Type::Skip => false,
        Type::Next => !value.items().is_empty(),
        _ => true,
    });
    Json::Object(
        shown.map(|(field, value)| (field.name.as_str().into(), from_field(field, value, data))).collect(),
    )
}

/// Nothing says which arm the program meant. Ordinary floats are far from ordinary integers.
fn clear_color(words: [u32; 4]) -> Json {
    let floats = words.map(f32::from_bits);
    if floats.iter().all(|float| float.to_bits() == 0 || (1e-12..1e12).contains(&float.abs())) {
        json!({ "float32": floats.into_iter().map(from_float).collect::<Vec<_>>() })
    } else {
        json!({ "uint32": words })
    }
}

fn from_field(field: &Field, value: &Value, data: bool) -> Json {
    match (field.ty, value) {
        (_, Value::Null) => Json::Null,
        (Type::Byte, Value::Bytes(bytes))
            if !data && (field.name == F::pCode || bytes.len() > LONGEST_SHOWN) =>
        {
            json!({ "bytes": bytes.len() })
        }
        (Type::Byte | Type::Char, Value::Bytes(bytes)) => hex(bytes).into(),
        (Type::Next, _) => {
            let links = value.items().iter().filter_map(Value::as_struct);
            links.map(|link| json!({ link.def.name: from_struct(link, data) })).collect()
        }
        (_, Value::List(items)) => items.iter().map(|item| from_element(field.ty, item, data)).collect(),
        _ => from_element(field.ty, value, data),
    }
}

fn from_element(ty: Type, value: &Value, data: bool) -> Json {
    let number = value.num();
    match (ty, value) {
        (_, Value::Null) => Json::Null,
        (_, Value::Struct(inner)) => from_struct(inner, data),
        (_, Value::Bytes(text)) => {
            str::from_utf8(text).map_or_else(|_| json!({ "hex": hex(text) }), Json::from)
        }
        (Type::I32, _) => (number as i32).into(),
        (Type::F32, _) => from_float(f32::from_bits(number as u32)),
        (Type::Bool, _) if number <= 1 => (number == 1).into(),
        (Type::Enum(def), _) => def.find(number).map_or(number.into(), |known| known.name.into()),
        (Type::Flags(def) | Type::Flags64(def), _) if number != 0 => {
            def.describe_bits(number).join("|").into()
        }
        _ => number.into(),
    }
}

/// JSON has no NaN or infinity, and its readers lose the sign of zero; those go as bits.
fn from_float(float: f32) -> Json {
    let shortest =
        float.to_string().parse::<f64>().ok().filter(|wide| (*wide as f32).to_bits() == float.to_bits());
    match float.is_finite() && float.to_bits() != (-0f32).to_bits() {
        true => shortest.unwrap_or(float.into()).into(),
        false => format!("{:#010x}", float.to_bits()).into(),
    }
}

pub fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

fn to_bytes(json: &Json) -> Result<Vec<u8>> {
    let Some(text) = json.as_str() else {
        let hint = if json.get("bytes").is_some() { "; the dump was made without --data" } else { "" };
        invalid!("expected a string of hex digits{hint}");
    };
    let digits: Option<Vec<u32>> =
        text.chars().filter(|one| !one.is_whitespace()).map(|one| one.to_digit(16)).collect();
    match digits.filter(|digits| digits.len().is_multiple_of(2)) {
        Some(digits) => Ok(digits.chunks(2).map(|pair| (pair[0] << 4 | pair[1]) as u8).collect()),
        None => invalid!("expected pairs of hex digits"),
    }
}

pub fn to_struct(def: &'static StructDef, json: &Json) -> Result<Struct> {
    let Some(object) = json.as_object() else {
        invalid!("expected an object for {}, found {}", def.name, brief(json))
    };
    if def == &s::VkClearColorValue || def == &s::VkClearValue && object.contains_key("depthStencil") {
        return to_union(def, object);
    }
    let known = |key: &&String| {
        def.fields.iter().any(|field| field.name.as_str() == *key && !matches!(field.ty, Type::Skip))
    };
    if let Some(stranger) = object.keys().find(|key| !known(key)) {
        invalid!("{} has no field {stranger:?}", def.name);
    }
    let mut target = Struct::new(def);
    for (field, value) in target.entries_mut() {
        match (object.get(field.name.as_str()), field.ty) {
            (_, Type::Skip) | (None, Type::Next) => {}
            (None, _) => invalid!("the field {} is missing", field.name.as_str()),
            (Some(json), _) => {
                *value = to_field(field, json, def).map_err(|error| error.within(field.name.as_str()))?
            }
        }
    }
    check_lengths(&target)?;
    Ok(target)
}

fn to_union(def: &'static StructDef, object: &Map<String, Json>) -> Result<Struct> {
    let (Some((arm, json)), 1) = (object.iter().next(), object.len()) else {
        invalid!("a union takes exactly one arm")
    };
    let (ty, items) = match (arm.as_str(), json.as_array().filter(|items| items.len() == 4)) {
        ("depthStencil", _) if def == &s::VkClearValue => {
            let value = to_struct(&s::VkClearDepthStencilValue, json)?;
            let Some(value) = value.view::<VkClearDepthStencilValue>() else {
                invalid!("expected depth and stencil")
            };
            return Ok(VkClearValue::from_words([value.depth().to_bits(), value.stencil(), 0, 0]).into());
        }
        ("float32", Some(items)) => (Type::F32, items),
        ("int32", Some(items)) => (Type::I32, items),
        ("uint32", Some(items)) => (Type::U32, items),
        _ => invalid!("expected float32, int32 or uint32 with four values"),
    };
    let mut words = [0; 4];
    for (word, item) in words.iter_mut().zip(items) {
        *word = to_element(ty, item)?.num() as u32;
    }
    Ok(VkClearColorValue::default().with_uint32(words).into())
}

fn to_field(field: &Field, json: &Json, owner: &StructDef) -> Result<Value> {
    let value = match (field.ty, field.shape, json) {
        (Type::Next, _, Json::Array(links)) if links.len() <= limits::CHAIN => {
            links.iter().map(|link| to_link(owner, link)).collect::<Result<_>>()?
        }
        (Type::Next, ..) => invalid!("expected an array of at most {} structs", limits::CHAIN),
        (_, Shape::Pointer | Shape::Array(_), Json::Null) => Value::Null,
        (_, Shape::One | Shape::Pointer, _) => to_element(field.ty, json)?,
        (Type::Byte | Type::Char, ..) => Value::Bytes(to_bytes(json)?),
        (_, _, Json::Array(items)) => {
            let element =
                |(at, item)| to_element(field.ty, item).map_err(|error| error.within(format!("[{at}]")));
            items.iter().enumerate().map(element).collect::<Result<_>>()?
        }
        _ => invalid!("expected an array, found {}", brief(json)),
    };
    match field.shape {
        Shape::Fixed(count) if value.count() != Some(count.into()) => invalid!("expected {count} elements"),
        _ => Ok(value),
    }
}

fn to_link(head: &StructDef, json: &Json) -> Result<Struct> {
    let Some((name, body)) =
        json.as_object().filter(|object| object.len() == 1).and_then(|object| object.iter().next())
    else {
        invalid!("expected an object whose one key is a struct's name");
    };
    let Some(def) = s::BY_STRUCTURE_TYPE.iter().find(|def| def.name == name) else {
        invalid!("unknown struct {name:?}")
    };
    let link = to_struct(def, body).map_err(|error| error.within(name))?;
    check_link(head, &link)?;
    Ok(link)
}

pub fn to_element(ty: Type, json: &Json) -> Result<Value> {
    let number = match (ty, json) {
        (Type::Struct(def), _) => return Ok(to_struct(def, json)?.into()),
        (Type::Text, Json::Null) => return Ok(Value::Null),
        (Type::Text, Json::String(text)) => return wire::text(text.as_bytes()),
        (Type::Text, _) => return wire::text(&to_bytes(&json["hex"])?),
        (Type::F32, Json::Number(number)) => number.as_f64().map(|wide| (wide as f32).to_bits().into()),
        (Type::F32, Json::String(text)) if !text.starts_with("0x") => {
            text.parse().ok().map(|float: f32| float.to_bits().into())
        }
        (Type::I32, Json::Number(number)) => {
            number.as_i64().and_then(|wide| i32::try_from(wide).ok()).map(|int| (int as u32).into())
        }
        (Type::Bool, Json::Bool(flag)) => Some((*flag).into()),
        (Type::Enum(def) | Type::Flags(def) | Type::Flags64(def), Json::String(text)) => {
            Some(to_mask(def, text)?)
        }
        (_, Json::String(text)) => constant(text, ty),
        // Tools that keep numbers as doubles round VK_WHOLE_SIZE up to 2^64.
        (Type::U64, Json::Number(number))
            if number.as_u64().is_none() && number.as_f64() == Some(u64::MAX as f64) =>
        {
            Some(u64::MAX)
        }
        _ => json.as_u64(),
    };
    match number.filter(|number| ty.holds(*number)) {
        Some(number) => Ok(Value::Num(number)),
        None => invalid!("{} is not a valid {}-bit value here", brief(json), 8 * ty.size()),
    }
}

fn constant(text: &str, ty: Type) -> Option<u64> {
    const ALL_ONES: [&str; 6] = [
        "VK_WHOLE_SIZE",
        "VK_REMAINING_MIP_LEVELS",
        "VK_REMAINING_ARRAY_LAYERS",
        "VK_ATTACHMENT_UNUSED",
        "VK_QUEUE_FAMILY_IGNORED",
        "VK_SUBPASS_EXTERNAL",
    ];
    match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None if ALL_ONES.contains(&text) => Some(u64::MAX >> (64 - 8 * ty.size())),
        None => text.parse().ok(),
    }
}

fn to_mask(def: &EnumDef, text: &str) -> Result<u64> {
    text.split('|').map(str::trim).try_fold(0, |mask, part| {
        let named = def.values.iter().find(|known| known.name == part).map(|known| known.value());
        match named.or_else(|| constant(part, Type::U64)) {
            Some(value) => Ok(mask | value),
            None => invalid!("{part:?} is not a value of {}", def.name),
        }
    })
}

fn brief(json: &Json) -> String {
    json.to_string().chars().take(40).collect()
}
