//! Command buffers, whose commands stay encoded until they run.

use vkrepro_api::wire::{self, calls_in, put_call};
use vkrepro_api::{Call, CallId, Result};

#[derive(Default)]
pub struct CommandBuffer {
    pub secondary: bool,
    pub protected: bool,
    pub family: u32,
    pub begin: Option<Call>,
    pub ended: bool,
    records: Vec<u8>,
    indices: Vec<u64>,
}

impl CommandBuffer {
    pub(super) fn new(secondary: bool, protected: bool, family: u32) -> CommandBuffer {
        CommandBuffer { secondary, protected, family, ..CommandBuffer::default() }
    }

    /// Each encoded command with its index in the trace, or 0 where that is not known.
    pub fn commands(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.indices.iter().copied().chain(std::iter::repeat(0)).zip(calls_in(&self.records))
    }

    /// The commands whose id passes `wanted`, decoded.
    pub fn calls(&self, wanted: impl Fn(CallId) -> bool) -> impl Iterator<Item = Result<Call>> {
        let is_wanted = move |body: &&[u8]| wire::peek(body).ok().is_none_or(|(id, _)| wanted(id));
        calls_in(&self.records).filter(is_wanted).map(wire::decode)
    }

    pub(super) fn push(&mut self, body: &[u8], index: Option<u64>) {
        put_call(&mut self.records, body);
        self.indices.extend(index);
    }

    pub(super) fn extend(&mut self, records: &[u8]) {
        self.records.extend_from_slice(records);
    }

    pub(super) fn reset(&mut self) {
        (self.begin, self.ended) = (None, false);
        self.records.clear();
        self.indices.clear();
    }
}
