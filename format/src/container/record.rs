//! Records: a length, a kind and a body. This is the one module that uses bincode.

use crate::codec::{Source, plain};
use serde::{Serialize, de::DeserializeOwned};
use vkrepro_api::{Call, CallId, Error, Id, MAX_PARAMS, Result, invalid, limits, wire};
use vkrepro_tracking::Fact;

pub const CALL: u8 = wire::CALL_RECORD;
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
