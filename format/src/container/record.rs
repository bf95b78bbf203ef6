//! Records: a length, a kind and a body. This is the one module that uses bincode.

use crate::api::{CallId, MAX_PARAMS};
use crate::codec::wire::{self, put_number, take_bytes, take_number};
use crate::codec::{Source, plain};
use crate::error::invalid;
use crate::{Call, Error, Fact, Id, Result, limits};
use serde::{Serialize, de::DeserializeOwned};

pub const CALL: u8 = 0;
pub const CHUNK: u8 = 1;
pub const HOST_WRITE: u8 = 2;
pub const RESTORE: u8 = 3;
pub const CHECK: u8 = 4;
pub const IMAGE_FACTS: u8 = 5;
pub const FACT: u8 = 6;
/// Added to a kind whose body is stored as bulk data.
pub const PACKED: u8 = 0x80;

/// Larger bodies are packed, so that equal shaders and updates are stored once.
pub const LARGEST_PLAIN: usize = 8192;

fn config() -> impl bincode::config::Config {
    bincode::config::standard().with_limit::<{ limits::RECORD_BYTES as usize }>()
}

pub fn serialize(value: &impl Serialize, out: &mut Vec<u8>) -> Result<()> {
    bincode::serde::encode_into_std_write(value, out, config())
        .map(drop)
        .map_err(|error| Error::Invalid(error.to_string()))
}

pub fn deserialize<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    match bincode::serde::borrow_decode_from_slice(bytes, config()) {
        Ok((value, used)) if used == bytes.len() => Ok(value),
        Ok(_) => invalid!("a record is longer than its contents"),
        Err(error) => invalid!("a record cannot be read ({error})"),
    }
}

pub fn fact(body: &[u8]) -> Result<Fact> {
    if body.len() as u64 > limits::FACT_BYTES {
        invalid!("a fact of {} bytes is over the limit of {}", body.len(), limits::FACT_BYTES);
    }
    deserialize(body)
}

#[inline]
pub fn put_head(out: &mut Vec<u8>, kind: u8, body_bytes: usize) {
    put_number(out, body_bytes as u64);
    out.push(kind);
}

/// The kind and body of the first record.
#[inline]
pub fn take<'a>(input: &mut &'a [u8]) -> Result<(u8, &'a [u8])> {
    let length = take_number(input)?;
    let record = take_bytes(input, length.saturating_add(1))?;
    Ok((record[0], &record[1..]))
}

/// The encoded calls in a run of whole call records.
pub fn calls_in(mut records: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(
        move || if records.is_empty() { None } else { take(&mut records).ok().map(|(_, body)| body) },
    )
}

/// Encodes one call at a time into storage that is used again.
#[derive(Default)]
pub struct CallBuffer {
    bytes: Vec<u8>,
    start: usize,
}

impl CallBuffer {
    /// Room in front of the body for the longest length and the kind.
    const HEAD: usize = 8;

    #[inline]
    pub fn encode(&mut self, call: &Call) {
        self.restart();
        wire::encode(call, &mut self.bytes);
        self.put_length();
    }

    /// Encodes a command with only plain parameters from the program's arguments, and returns its
    /// command buffer. For any other call, returns `None`.
    ///
    /// # Safety
    /// `slots` are the arguments of a valid call of `id`.
    #[inline]
    pub unsafe fn encode_plain(
        &mut self,
        id: CallId,
        slots: &[u64; MAX_PARAMS],
        source: &mut impl Source,
    ) -> Option<Id> {
        self.restart();
        // SAFETY: passed on to the caller.
        unsafe { plain::encode(id, slots, source, &mut self.bytes) }.inspect(|_| self.put_length())
    }

    #[inline]
    fn restart(&mut self) {
        self.bytes.clear();
        self.bytes.extend_from_slice(&[CALL; Self::HEAD]);
    }

    #[inline]
    fn put_length(&mut self) {
        let length = self.bytes.len() - Self::HEAD;
        let digits = (length | 1).ilog2() as usize / 7 + 1;
        self.start = Self::HEAD - 1 - digits;
        for digit in 0..digits {
            let more = if digit + 1 < digits { 0x80 } else { 0 };
            self.bytes[self.start + digit] = (length >> (7 * digit)) as u8 & 0x7f | more;
        }
    }

    #[inline]
    pub fn body(&self) -> &[u8] {
        &self.bytes[Self::HEAD..]
    }

    /// The whole record, unless it is so large that a writer must pack it.
    #[inline]
    pub fn plain_record(&self) -> Option<&[u8]> {
        (self.body().len() <= LARGEST_PLAIN).then(|| &self.bytes[self.start..])
    }
}

/// Appends an encoded call as a record.
#[inline]
pub(crate) fn put_call(out: &mut Vec<u8>, body: &[u8]) {
    put_head(out, CALL, body.len());
    out.extend_from_slice(body);
}
