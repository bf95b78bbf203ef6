//! Memory, buffers, their views and query pools.

use crate::Counter;
use ash::vk;
use std::ops::Range;
use vkrepro_api::Id;

pub struct Memory {
    pub size: u64,
    pub host_visible: bool,
    pub buffers: Vec<Id>,
    pub images: Vec<Id>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Binding {
    pub memory: Id,
    pub offset: u64,
}

pub struct Buffer {
    pub size: u64,
    pub usage: u64,
    pub flags: u32,
    pub binding: Option<Binding>,
    /// Known once the program has asked for it.
    pub address: Option<u64>,
}

pub struct BufferView {
    pub buffer: Id,
    pub offset: u64,
    pub range: u64,
    pub format: u32,
}

#[derive(Clone)]
pub struct QueryPool {
    pub kind: vk::QueryType,
    pub count: u32,
    /// Numbers in each query's result.
    pub values: u64,
}

impl Buffer {
    /// Where it is in its memory.
    pub fn span(&self) -> Option<Range<u64>> {
        self.binding.map(|binding| binding.offset..binding.offset + self.size)
    }
}

impl QueryPool {
    pub fn counter(&self, precise: bool) -> Counter {
        match self.kind {
            vk::QueryType::OCCLUSION if precise => Counter::Samples,
            vk::QueryType::OCCLUSION => Counter::Any,
            vk::QueryType::TIMESTAMP => Counter::Time,
            vk::QueryType::PIPELINE_STATISTICS => Counter::Statistics,
            _ => Counter::Primitives,
        }
    }

    /// Bytes of one query's 64-bit results.
    pub fn stride(&self) -> u64 {
        8 * self.values
    }
}
