//! Where blocks come from: a pool, or for an opaque address, an allocation just like the captured one.

use super::block::{Block, Source};
use super::resource::Needs;
use crate::error::{Error, Result};
use crate::gpus::{Gpu, Gpus};
use crate::player::device::Device;
use ash::vk::{self, BufferUsageFlags as Usage, MemoryPropertyFlags as Flags};
use gpu_allocator::vulkan::{AllocationCreateDesc, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationError, AllocationSizes, MemoryLocation};
use std::ptr::NonNull;
use std::rc::Rc;
use vkrepro_snapshot::Owned;

const FIRST_POOL_BYTES: u64 = 4 << 20;
const LARGEST_POOL_BYTES: u64 = 128 << 20;

pub struct Heap {
    types: Vec<u32>,
    has_addresses: bool,
    allocator: Allocator,
    device: Rc<Device>,
}

/// What a block is for.
#[derive(Clone, Copy)]
pub struct Purpose {
    /// The host writes it.
    pub host: bool,
    /// It holds buffers or linear images.
    pub linear: bool,
}

fn allocation_error(error: AllocationError) -> Error {
    match error {
        AllocationError::OutOfMemory => vk::Result::ERROR_OUT_OF_DEVICE_MEMORY.into(),
        other => Error::invalid(format!("memory cannot be allocated: {other}")),
    }
}

impl Heap {
    /// # Safety
    /// The device is of that GPU, and has buffer device addresses enabled if `has_addresses`. No
    /// block outlives the heap.
    pub unsafe fn new(gpus: &Gpus, gpu: &Gpu, device: &Rc<Device>, has_addresses: bool) -> Result<Heap> {
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: gpus.instance.clone(),
            device: (*device.ash).clone(),
            physical_device: gpu.physical,
            debug_settings: Default::default(),
            buffer_device_address: has_addresses,
            allocation_sizes: AllocationSizes::new(FIRST_POOL_BYTES, FIRST_POOL_BYTES)
                .with_max_device_memblock_size(LARGEST_POOL_BYTES)
                .with_max_host_memblock_size(LARGEST_POOL_BYTES),
        });
        let types = gpu.profile.info.memory_types.clone();
        Ok(Heap {
            types,
            has_addresses,
            allocator: allocator.map_err(allocation_error)?,
            device: device.clone(),
        })
    }

    /// What any small buffer needs. One with more usages never needs less.
    pub fn buffer_requirements(&self) -> Result<vk::MemoryRequirements> {
        let usage = Usage::TRANSFER_SRC
            | Usage::TRANSFER_DST
            | Usage::UNIFORM_TEXEL_BUFFER
            | Usage::STORAGE_TEXEL_BUFFER
            | Usage::UNIFORM_BUFFER
            | Usage::STORAGE_BUFFER
            | Usage::INDEX_BUFFER
            | Usage::VERTEX_BUFFER
            | Usage::INDIRECT_BUFFER
            | if self.has_addresses { Usage::SHADER_DEVICE_ADDRESS } else { Usage::empty() };
        let (device, info) = (&self.device.ash, vk::BufferCreateInfo::default().size(4).usage(usage));
        // SAFETY: the buffer is valid, and is dropped at once.
        unsafe {
            let probe = Owned::new(device, device.create_buffer(&info, None))?;
            Ok(device.get_buffer_memory_requirements(*probe))
        }
    }

    fn choose_type(&self, allowed: u32, host: bool) -> Option<u32> {
        let coherent = Flags::HOST_VISIBLE | Flags::HOST_COHERENT;
        let wishes = if host {
            [coherent | Flags::HOST_CACHED, coherent]
        } else {
            [Flags::DEVICE_LOCAL, Flags::empty()]
        };
        let special = Flags::LAZILY_ALLOCATED | Flags::PROTECTED | Flags::DEVICE_COHERENT_AMD;
        let suits = |index: &u32, wish: Flags| {
            let flags = Flags::from_raw(self.types[*index as usize]);
            allowed >> index & 1 != 0 && flags.contains(wish) && !flags.intersects(special)
        };
        wishes.into_iter().find_map(|wish| (0..self.types.len() as u32).find(|index| suits(index, wish)))
    }

    pub fn allocate(&mut self, Needs { requirements, scheme }: Needs, purpose: Purpose) -> Result<Rc<Block>> {
        let type_index = self
            .choose_type(requirements.memory_type_bits, purpose.host)
            .ok_or(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY)?;
        let wanted = AllocationCreateDesc {
            name: "",
            requirements: vk::MemoryRequirements { memory_type_bits: 1 << type_index, ..requirements },
            location: MemoryLocation::Unknown,
            linear: purpose.linear,
            allocation_scheme: scheme,
        };
        let allocation = self.allocator.allocate(&wanted).map_err(allocation_error)?;
        let pointer = allocation.mapped_ptr().filter(|_| purpose.host).map(NonNull::cast);
        // SAFETY: the allocation is fresh and of that size, and stays mapped until `free` takes the block.
        Ok(Rc::new(unsafe { Block::new(Source::Pooled(allocation), requirements.size, type_index, pointer) }))
    }

    /// `None` if the memory cannot be made as it was; relocation then does the job.
    ///
    /// # Safety
    /// The device has capture and replay of addresses enabled.
    pub unsafe fn allocate_at(&self, address: u64, size: u64, type_index: u32) -> Result<Option<Rc<Block>>> {
        let usable =
            |flags: &Flags| !flags.contains(Flags::HOST_VISIBLE) || flags.contains(Flags::HOST_COHERENT);
        let Some(flags) = self.types.get(type_index as usize).copied().map(Flags::from_raw).filter(usable)
        else {
            return Ok(None);
        };
        let mut wanted =
            vk::MemoryOpaqueCaptureAddressAllocateInfo::default().opaque_capture_address(address);
        let mut kind = vk::MemoryAllocateFlagsInfo::default().flags(
            vk::MemoryAllocateFlags::DEVICE_ADDRESS | vk::MemoryAllocateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY,
        );
        let info = vk::MemoryAllocateInfo::default()
            .allocation_size(size)
            .memory_type_index(type_index)
            .push_next(&mut wanted)
            .push_next(&mut kind);
        let device = &self.device.ash;
        // SAFETY: the feature is enabled and the type exists; the block owns the memory and its mapping.
        unsafe {
            let Ok(memory) = Owned::new(device, device.allocate_memory(&info, None)) else { return Ok(None) };
            let map = || device.map_memory(*memory, 0, vk::WHOLE_SIZE, Default::default());
            let pointer = flags.contains(Flags::HOST_VISIBLE).then(map).transpose()?;
            let pointer = pointer.and_then(|pointer| NonNull::new(pointer.cast()));
            Ok(Some(Rc::new(Block::new(Source::Whole(memory), size, type_index, pointer))))
        }
    }

    /// A block goes back only when its last holder frees it.
    pub fn free(&mut self, block: Rc<Block>) -> Result<()> {
        match Rc::into_inner(block).map(Block::into_source) {
            Some(Source::Pooled(allocation)) => self
                .allocator
                .free(allocation)
                .map_err(|error| Error::invalid(format!("memory cannot be freed: {error}"))),
            Some(Source::Whole(_)) | None => Ok(()),
        }
    }
}
