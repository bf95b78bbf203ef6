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

impl Buffer {
    pub const PREPROCESS_USAGE: u64 = 1 << 31;

    /// Whether a driver keeps acceleration structures or prepared commands in it.
    pub fn holds_opaque_bytes(&self) -> bool {
        let structures = u64::from(ash::vk::BufferUsageFlags::ACCELERATION_STRUCTURE_STORAGE_KHR.as_raw());
        self.usage & (structures | Buffer::PREPROCESS_USAGE) != 0
    }

    /// Whether it is for preparing generated commands, and not for shaders too.
    pub fn is_only_for_preprocessing(&self) -> bool {
        let storage = u64::from(ash::vk::BufferUsageFlags::STORAGE_BUFFER.as_raw());
        self.usage & (storage | Buffer::PREPROCESS_USAGE) == Buffer::PREPROCESS_USAGE
    }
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
            _ if self.measures_structures() => Counter::Time,
            vk::QueryType::PIPELINE_STATISTICS => Counter::Statistics,
            _ => Counter::Primitives,
        }
    }

    /// Whether its results are the sizes of acceleration structures, which every driver has its own of.
    pub fn measures_structures(&self) -> bool {
        use vk::QueryType as Q;
        matches!(
            self.kind,
            Q::ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR
                | Q::ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR
                | Q::ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR
                | Q::ACCELERATION_STRUCTURE_SIZE_KHR
        )
    }

    /// Bytes of one query's 64-bit results.
    pub fn stride(&self) -> u64 {
        8 * self.values
    }
}
