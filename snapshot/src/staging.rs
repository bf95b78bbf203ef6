//! The host-visible buffer that contents pass through.

use crate::{Error, Owned, Result};
use ash::vk::{self, MemoryPropertyFlags as Memory};
use std::sync::Arc;

pub struct Staging {
    pub buffer: Owned<vk::Buffer>,
    _memory: Owned<vk::DeviceMemory>,
    pointer: *mut u8,
    pub size: u64,
}

// SAFETY: the mapping belongs to this value alone.
unsafe impl Send for Staging {}

impl Staging {
    pub fn new(device: &Arc<ash::Device>, types: &[u32], size: u64) -> Result<Staging> {
        use vk::BufferUsageFlags as Usage;
        let info = vk::BufferCreateInfo::default()
            .size(size)
            .usage(Usage::TRANSFER_SRC | Usage::TRANSFER_DST | Usage::STORAGE_BUFFER);
        // SAFETY: each call gets valid structs, and objects that were just made on this device.
        unsafe {
            let buffer = Owned::new(device, device.create_buffer(&info, None))?;
            let needs = device.get_buffer_memory_requirements(*buffer);
            let find = |wanted: Memory| {
                (0..types.len()).find(|at| {
                    needs.memory_type_bits >> at & 1 != 0 && Memory::from_raw(types[*at]).contains(wanted)
                })
            };
            let coherent = Memory::HOST_VISIBLE | Memory::HOST_COHERENT;
            let index = find(coherent | Memory::HOST_CACHED)
                .or(find(coherent))
                .ok_or(Error::Impossible("the device has no coherent memory"))?;
            let allocation =
                vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index as u32);
            let memory = Owned::new(device, device.allocate_memory(&allocation, None))?;
            device.bind_buffer_memory(*buffer, *memory, 0)?;
            let pointer = device.map_memory(*memory, 0, vk::WHOLE_SIZE, vk::MemoryMapFlags::empty())?.cast();
            Ok(Staging { buffer, _memory: memory, pointer, size })
        }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the mapping covers the buffer, and every submission that uses it is waited for.
        unsafe { std::slice::from_raw_parts_mut(self.pointer, self.size as usize) }
    }
}
