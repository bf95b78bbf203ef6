//! Text files as editors and shells save them.

use std::borrow::Cow;
use vkrepro_api::{Result, invalid};

/// Decodes JSON text in UTF-8, UTF-16 or UTF-32. Without a byte-order mark, the zero bytes around
/// the first character, which in JSON is ASCII, tell them apart.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (width, big_endian) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => (4, false),
        [0, 0, ..] => (4, true),
        [0xff, 0xfe, ..] | [_, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, ..] => (2, true),
        _ => match str::from_utf8(bytes) {
            Ok(text) => return Ok(text.trim_start_matches('\u{feff}').into()),
            Err(error) => {
                let line = bytes[..error.valid_up_to()].split(|byte| *byte == b'\n').count();
                invalid!("line {line} is not valid UTF-8; save the file as UTF-8");
            }
        },
    };
    let join = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = bytes
        .chunks(width)
        .map(|unit| if big_endian { unit.iter().fold(0, join) } else { unit.iter().rfold(0, join) });
    let text: Option<String> = match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(std::result::Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    match text {
        Some(text) => Ok(text.trim_start_matches('\u{feff}').to_string().into()),
        None => invalid!("the text is not valid UTF-{}; save the file as UTF-8", 8 * width),
    }
}
