//! Text for a call or another entry.

use crate::terminal::{count, json_line, plain, size};
use serde_json::Value as Json;
use vkrepro_api::view::VkClearColorValue;
use vkrepro_api::{Call, F, Id, Struct, Type, Value, enums};
use vkrepro_format::codec::json;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{Entry, Snapshot, UNFINISHED};

/// Longer data is cut short; `--json` has all of it.
const LONGEST_HEX: usize = 64;

fn object(state: &State, id: Id) -> String {
    match state.objects.get(&id).and_then(|object| object.name.as_ref()) {
        _ if id.is_null() => "null".into(),
        Some(name) => format!("{id} \"{}\"", plain(name)),
        None => id.to_string(),
    }
}

fn leaf(json: &Json) -> String {
    match json {
        Json::String(text)
            if text.len() > LONGEST_HEX && text.bytes().all(|byte| byte.is_ascii_hexdigit()) =>
        {
            format!("{}... ({})", &text[..LONGEST_HEX], size(text.len() as u64 / 2))
        }
        Json::String(text) => plain(text),
        Json::Array(items) => format!("[{}]", items.iter().map(leaf).collect::<Vec<_>>().join(", ")),
        Json::Object(fields) => format!(
            "{{{}}}",
            fields
                .iter()
                .map(|(name, value)| format!("{name}: {}", leaf(value)))
                .collect::<Vec<_>>()
                .join(", ")
        ),
        other => other.to_string(),
    }
}

/// `shown` is the struct's JSON, which already has its enums, flags and floats in words.
fn fields(state: &State, owner: &Struct, shown: &Json) -> String {
    if owner.view::<VkClearColorValue>().is_some() {
        return leaf(shown).trim_matches(['{', '}']).into();
    }
    let one = |(field, value): (&vkrepro_api::Field, &Value)| {
        let own = shown.get(field.name.as_str())?;
        let item = |value: &Value, own: &Json| match (field.ty, value) {
            (Type::Next, Value::Struct(link)) => {
                format!("{} {{{}}}", link.def.name, fields(state, link, &own[link.def.name]))
            }
            (_, Value::Struct(inner)) => format!("{{{}}}", fields(state, inner, own)),
            (Type::Handle(_) | Type::AnyHandle, Value::Num(id)) => object(state, Id(*id)),
            (Type::Text, Value::Bytes(_)) => json_line(own),
            (Type::U32, Value::Num(word)) if field.name == F::data => format!("{word:#010x}"),
            (Type::U64, Value::Num(ash::vk::WHOLE_SIZE))
                if matches!(field.name, F::size | F::range | F::pSizes) =>
            {
                "VK_WHOLE_SIZE".into()
            }
            _ => leaf(own),
        };
        let text = match value {
            Value::List(items) => format!(
                "[{}]",
                items
                    .iter()
                    .enumerate()
                    .map(|(at, value)| item(value, &own[at]))
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
            _ => item(value, own),
        };
        Some(format!("{}: {text}", field.name.as_str()))
    };
    owner.entries().filter_map(one).collect::<Vec<_>>().join(", ")
}

/// A struct's fields, with a line for each once they no longer fit on one.
pub fn laid_out(state: &State, owner: &Struct) -> String {
    let mut shown = json::from_struct(owner, false);
    shown.as_object_mut().into_iter().for_each(|all| _ = all.remove("commandBuffer"));
    let mut out = String::new();
    lay_out(&fields(state, owner, &shown), 0, &mut out);
    out
}

/// Each character outside quotes, with its place and how deep in brackets it is.
fn outside_quotes(text: &str) -> impl Iterator<Item = (usize, char, usize)> {
    let (mut depth, mut is_quoted, mut is_escaped) = (0usize, false, false);
    text.char_indices().filter_map(move |(at, character)| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = character == '\\' && !was_escaped;
        is_quoted ^= character == '"' && !was_escaped;
        depth = depth.saturating_sub(usize::from(!is_quoted && matches!(character, '}' | ']')));
        let own = (!is_quoted).then_some((at, character, depth));
        depth += usize::from(!is_quoted && matches!(character, '{' | '['));
        own
    })
}

fn lay_out(list: &str, indent: usize, out: &mut String) {
    const WIDTH: usize = 72;
    const DEEPEST: usize = 12;
    let commas = outside_quotes(list)
        .filter(|(_, character, depth)| (*character, *depth) == (',', 0))
        .map(|(at, ..)| at);
    let mut start = 0;
    for end in commas.chain([list.len()]) {
        let item = list[std::mem::replace(&mut start, end + 1)..end].trim();
        let opening =
            outside_quotes(item).find(|(_, character, _)| matches!(character, '{' | '[')).map(|(at, ..)| at);
        out.push_str(&"  ".repeat(indent));
        match opening.filter(|_| item.len() > WIDTH && indent < DEEPEST && item.ends_with(['}', ']'])) {
            Some(at) => {
                out.push_str(if at == 0 { "-" } else { item[..at].trim_end() });
                out.push('\n');
                lay_out(&item[at + 1..item.len() - 1], indent + 1, out);
            }
            None => out.extend([item, "\n"]),
        }
    }
}

pub fn call(state: &State, call: &Call) -> String {
    let result = match call.result {
        UNFINISHED => " never returned".into(),
        0 => String::new(),
        result if call.id.returns_result() => format!(" = {}", enums::VkResult.describe(result)),
        result => format!(" = {result:#x}"),
    };
    format!("{}({}){result}", call.id.name(), fields(state, call, &json::from_struct(call, false)))
}

pub fn other(state: &State, entry: &Entry) -> Option<String> {
    let contents = |snapshot: &Snapshot| {
        format!(
            "{}: {}",
            plain(&state.label(snapshot.resource)),
            size(snapshot.parts.iter().fold(0, |sum, part| part.data.len.saturating_add(sum)))
        )
    };
    match entry {
        Entry::HostWrite(write) => Some(format!(
            "host write to memory {}: {} in {}",
            write.memory,
            size(write.data.len),
            count(write.runs.len() as u64, "range")
        )),
        Entry::Restore(snapshot) => Some(format!("earlier contents of {}", contents(snapshot))),
        Entry::Check(snapshot) if snapshot.is_put_off() => {
            Some(format!("checkpoint of {}: passed over", plain(&state.label(snapshot.resource))))
        }
        Entry::Check(snapshot) if snapshot.parts.iter().any(vkrepro_tracking::Part::is_sketch) => {
            Some(format!("checkpoint of {}, with digests", contents(snapshot)))
        }
        Entry::Check(snapshot) => Some(format!("checkpoint of {}", contents(snapshot))),
        _ => None,
    }
}
