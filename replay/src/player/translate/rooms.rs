//! Buffers of replay's own, which commands name by address.

use crate::error::{Error, Result};
use crate::player::memory::Memory;
use crate::player::objects::Objects;
use ash::vk::{self, BufferUsageFlags as Usage};
use vkrepro_api::view::*;
use vkrepro_api::{Id, Kind, limits};

/// No device asks more of an address.
const BASE_ALIGNMENT: u64 = 4096;
const FIRST_BYTES: u64 = 256 << 10;

#[derive(Clone, Copy, PartialEq)]
pub struct Purpose {
    /// It may have bits beyond the first 31.
    pub usage: u64,
    pub host_writes: bool,
    pub memory_types: u32,
    pub most_bytes: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub struct OwnBuffer {
    pub id: Id,
    pub address: u64,
    size: u64,
    purpose: Purpose,
}

/// A place in one.
#[derive(Clone, Copy, PartialEq)]
pub struct Spot {
    pub buffer: OwnBuffer,
    pub offset: u64,
}

/// Hands out spots that last until the batch is over.
#[derive(Default)]
pub struct Room {
    /// The last is being filled.
    buffers: Vec<OwnBuffer>,
    used: u64,
}

impl Purpose {
    pub fn new(usage: Usage, host_writes: bool) -> Purpose {
        Purpose {
            usage: usage.as_raw().into(),
            host_writes,
            memory_types: u32::MAX,
            most_bytes: limits::RESOURCE_BYTES,
        }
    }
}

impl Spot {
    pub fn address(self) -> u64 {
        self.buffer.address + self.offset
    }
}

impl OwnBuffer {
    pub fn new(objects: &mut Objects, memory: &mut Memory, size: u64, purpose: Purpose) -> Result<OwnBuffer> {
        let (id, usage) =
            (objects.own_id(), purpose.usage | u64::from(Usage::SHADER_DEVICE_ADDRESS.as_raw()));
        let mut info = VkBufferCreateInfo::default().with_size(size);
        match i32::try_from(usage) {
            Ok(narrow) => info.set_usage(Usage::from_raw(narrow as u32)),
            Err(_) => info.push_next(
                VkBufferUsageFlags2CreateInfo::default()
                    .with_usage(vk::BufferUsageFlags2KHR::from_raw(usage)),
            ),
        }
        objects.create(&vkCreateBuffer::default().with_create_info(info).with_buffer(Some(id)).into())?;
        memory.back_with(objects, (Kind::Buffer, id), purpose.host_writes, |needs| {
            vk::MemoryRequirements {
                alignment: needs.alignment.max(BASE_ALIGNMENT),
                memory_type_bits: needs.memory_type_bits & purpose.memory_types,
                ..needs
            }
        })?;
        let asked = VkBufferDeviceAddressInfo::default().with_buffer(id);
        let address = objects.invoke(&vkGetBufferDeviceAddress::default().with_info(asked).into())?;
        Ok(OwnBuffer { id, address, size, purpose })
    }

    pub fn destroy(self, objects: &mut Objects, memory: &mut Memory) -> Result<()> {
        objects.destroy(self.id);
        memory.release(objects, self.id)
    }
}

impl Room {
    pub fn take(
        &mut self,
        objects: &mut Objects,
        memory: &mut Memory,
        [size, alignment]: [u64; 2],
        purpose: Purpose,
    ) -> Result<Spot> {
        let (offset, last) = (self.used.next_multiple_of(alignment.max(1)), self.buffers.last().copied());
        if size > purpose.most_bytes {
            return Err(Error::Driver(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY));
        }
        let spot = match last.filter(|last| last.purpose == purpose && offset + size.max(1) <= last.size) {
            Some(buffer) => Spot { buffer, offset },
            None => {
                let room = last.map_or(FIRST_BYTES, |last| 2 * last.size).max(size).min(purpose.most_bytes);
                let buffer = OwnBuffer::new(objects, memory, room, purpose)?;
                self.buffers.push(buffer);
                Spot { buffer, offset: 0 }
            }
        };
        self.used = spot.offset + size;
        Ok(spot)
    }

    /// What has been handed out from the last buffer may be handed out again, after a barrier.
    pub fn rewind(&mut self) {
        self.used = 0;
    }

    /// No command needs any spot any more.
    pub fn clear(&mut self, objects: &mut Objects, memory: &mut Memory) -> Result<()> {
        self.rewind();
        let outgrown = self.buffers.len().saturating_sub(1);
        self.buffers.drain(..outgrown).try_for_each(|buffer| buffer.destroy(objects, memory))
    }
}
