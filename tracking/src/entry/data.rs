//! Bulk bytes, and the host's writes of them.

use serde::{Deserialize, Serialize};
use std::ops::Range;
use vkrepro_api::Id;

/// Bulk bytes, in pieces that a trace stores once each.
#[derive(Clone, PartialEq, Eq, Debug, Default, Serialize, Deserialize)]
pub struct Data {
    pub len: u64,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Piece {
    Zeros(u64),
    /// The number of a chunk, counted from the start of the trace.
    Chunk(u64),
    #[serde(rename = "base64", with = "inline_bytes")]
    Inline(Vec<u8>),
}

/// Plain bytes in a trace, and base64 in JSON.
mod inline_bytes {
    use base64::{Engine, engine::general_purpose::STANDARD};
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(bytes: &[u8], out: S) -> Result<S::Ok, S::Error> {
        if out.is_human_readable() {
            out.serialize_str(&STANDARD.encode(bytes))
        } else {
            out.serialize_bytes(bytes)
        }
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(input: D) -> Result<Vec<u8>, D::Error> {
        match input.is_human_readable() {
            true => STANDARD.decode(String::deserialize(input)?).map_err(D::Error::custom),
            false => <&[u8]>::deserialize(input).map(<[u8]>::to_vec),
        }
    }
}

/// Bytes that the program wrote to mapped memory.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct HostWrite {
    pub memory: Id,
    /// Pairs of a gap to skip and a length to write, from offset 0 on.
    pub runs: Vec<(u64, u64)>,
    pub data: Data,
}

impl From<Vec<u8>> for Data {
    fn from(bytes: Vec<u8>) -> Data {
        Data {
            len: bytes.len() as u64,
            pieces: if bytes.is_empty() { vec![] } else { vec![Piece::Inline(bytes)] },
        }
    }
}

impl HostWrite {
    /// `ranges` ascend and do not overlap.
    pub fn new(memory: Id, ranges: &[Range<u64>], data: Data) -> HostWrite {
        let ends = std::iter::once(0).chain(ranges.iter().map(|range| range.end));
        let runs =
            ranges.iter().zip(ends).map(|(range, before)| (range.start - before, range.end - range.start));
        HostWrite { memory, runs: runs.collect(), data }
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<u64>> + '_ {
        self.runs.iter().scan(0u64, |end, (gap, len)| {
            let start = end.saturating_add(*gap);
            *end = start.saturating_add(*len);
            Some(start..*end)
        })
    }

    /// Each run's offset in the memory, with its bytes out of the loaded `data`.
    pub fn split<'a>(&'a self, mut data: &'a [u8]) -> impl Iterator<Item = (u64, &'a [u8])> {
        self.ranges().map_while(move |range| {
            Some((range.start, data.split_off(..(range.end - range.start) as usize)?))
        })
    }
}
