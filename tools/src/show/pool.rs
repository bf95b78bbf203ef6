//! How data gets into a page: packed, and each value once.

use base64::Engine;
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};
use std::io::Write;
use vkrepro_api::texel::Texel;

/// Values that many things share, each kept once and named by its place.
#[derive(Default)]
pub struct Pool {
    pub values: Vec<Json>,
    places: FxHashMap<String, usize>,
}

impl Pool {
    pub fn add(&mut self, value: Json) -> usize {
        *self.places.entry(value.to_string()).or_insert_with(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }
}

pub fn base64(bytes: &[u8]) -> String {
    base64::engine::general_purpose::STANDARD.encode(bytes)
}

/// Deflated, in base64.
pub fn packed(bytes: &[u8]) -> String {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(4));
    // Writing to memory does not fail.
    base64(&packer.write_all(bytes).and_then(|()| packer.finish()).unwrap_or_default())
}

pub fn texel(texel: Texel) -> Json {
    let layout = texel.layout();
    let channel = |one: &vkrepro_api::texel::Channel| json!({ "letter": one.letter, "shift": one.shift, "bits": one.bits, "numeric": format!("{:?}", one.numeric) });
    json!({ "bytes": layout.bytes, "shared": layout.has_shared_exponent(), "channels": layout.channels.iter().map(channel).collect::<Vec<_>>() })
}
