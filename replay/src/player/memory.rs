//! Memory for the device at hand.
//!
//! Each captured allocation gets a mirror, in which its buffers and linear images keep their
//! offsets, so that host writes and overlaps work as they did. A resource that this device cannot
//! put at its offset moves out to memory of its own; if it overlaps another, it stays, and starts
//! early by some padding. Optimally tiled images always have their own.

use super::Player;
use super::device::Device;
use super::linear::Rows;
use crate::gpus::{Gpu, Gpus};
use crate::plan::Plan;
use crate::{Error, Result};
use ash::vk::{self, Handle, MemoryPropertyFlags as Flags};
use gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::rc::{Rc, Weak};
use vkrepro_api::{Call, CallId as C, F, Id, Kind, Struct};
use vkrepro_format::codec::Handles;
use vkrepro_format::container::is_zero;
use vkrepro_format::state::{Binding, Map, State, swapchain_image_info};
use vkrepro_snapshot::Owned;
use vkrepro_snapshot::usage::Stated;
use vkrepro_tracking::HostWrite;

const BLOCK_BYTES: [u64; 2] = [4 << 20, 128 << 20];

/// Some device memory, mapped if the host can see it.
pub struct Block {
    memory: vk::DeviceMemory,
    offset: u64,
    size: u64,
    type_index: u32,
    pointer: Option<std::ptr::NonNull<u8>>,
    source: Source,
}

enum Source {
    Pooled(Allocation),
    Whole { _memory: Owned<vk::DeviceMemory> },
}

/// A buffer or linear image that the host writes, outside its mirror.
struct Moved {
    id: Id,
    span: Range<u64>,
    block: Rc<Block>,
    rows: Option<Rows>,
}

#[derive(Default)]
struct Mirror {
    block: Option<Rc<Block>>,
    moved: Vec<Moved>,
}

pub struct Memory {
    mirrors: Map<Mirror>,
    /// Memory that a resource has to itself, or shares with images that alias it exactly.
    own: Map<(Id, Rc<Block>)>,
    aliases: FxHashMap<Binding, Weak<Block>>,
    paddings: Map<u64>,
    /// What any buffer needs.
    buffers: vk::MemoryRequirements,
    types: Vec<u32>,
    pub stated_usage: Map<Stated>,
    /// Images that cannot be read (`true`) or written (`false`).
    pub uncopyable: FxHashSet<(Id, bool)>,
    allocator: Allocator,
}

fn out_of_memory(error: gpu_allocator::AllocationError) -> Error {
    match error {
        gpu_allocator::AllocationError::OutOfMemory => vk::Result::ERROR_OUT_OF_DEVICE_MEMORY.into(),
        other => Error::invalid(format!("memory cannot be allocated: {other}")),
    }
}

impl Block {
    /// The part of `range` that lies in the block, if the host can see it.
    #[allow(clippy::mut_from_ref)]
    pub fn bytes(&self, range: Range<u64>) -> &mut [u8] {
        let (start, end) = (range.start.min(self.size), range.end.min(self.size));
        // SAFETY: the range lies in the mapping, the GPU is idle between calls, and no caller keeps the slice.
        self.pointer.filter(|_| start < end).map_or(&mut [], |pointer| unsafe {
            std::slice::from_raw_parts_mut(pointer.as_ptr().add(start as usize), (end - start) as usize)
        })
    }

    pub fn write(&self, offset: u64, bytes: &[u8]) {
        let target = self.bytes(offset..offset.saturating_add(bytes.len() as u64));
        let length = target.len();
        target.copy_from_slice(&bytes[..length]);
    }

    /// The layer took mapped memory to start as zeros.
    fn zero(&self) {
        self.bytes(0..self.size)
            .chunks_mut(1 << 16)
            .filter(|chunk| !is_zero(chunk))
            .for_each(|chunk| chunk.fill(0));
    }
}

impl Memory {
    pub fn new(gpus: &Gpus, gpu: &Gpu, device: &Device, plan: &Plan) -> Result<Memory> {
        let addresses = plan.enabled.features.contains("bufferDeviceAddress");
        let sizes = gpu_allocator::AllocationSizes::new(BLOCK_BYTES[0], BLOCK_BYTES[0]);
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: gpus.instance.clone(),
            device: (*device.ash).clone(),
            physical_device: gpu.physical,
            debug_settings: Default::default(),
            buffer_device_address: addresses,
            allocation_sizes: sizes
                .with_max_device_memblock_size(BLOCK_BYTES[1])
                .with_max_host_memblock_size(BLOCK_BYTES[1]),
        });
        // A buffer with more usages never needs less.
        let every_usage = vk::BufferUsageFlags::from_raw(0x1ff)
            | if addresses { vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS } else { Default::default() };
        // SAFETY: the buffer is valid, and is dropped at once.
        let buffers = unsafe {
            let probe = Owned::new(
                &device.ash,
                device.ash.create_buffer(&vk::BufferCreateInfo::default().size(4).usage(every_usage), None),
            )?;
            device.ash.get_buffer_memory_requirements(*probe)
        };
        let paddings = plan.aliased.iter().map(|(id, offset)| (*id, offset % buffers.alignment.max(1)));
        Ok(Memory {
            mirrors: Map::default(),
            own: Map::default(),
            aliases: FxHashMap::default(),
            paddings: paddings
                .filter(|(id, padding)| *padding != 0 && !plan.opaque_addresses.contains_key(id))
                .collect(),
            buffers,
            types: gpu.profile.info.memory_types.clone(),
            stated_usage: Map::default(),
            uncopyable: FxHashSet::default(),
            allocator: allocator.map_err(out_of_memory)?,
        })
    }

    #[inline]
    pub fn has_padding(&self) -> bool {
        !self.paddings.is_empty()
    }

    pub fn padding(&self, buffer: Id) -> u64 {
        self.paddings.get(&buffer).copied().unwrap_or(0)
    }

    fn allocate(
        &mut self,
        needs: vk::MemoryRequirements,
        host: bool,
        linear: bool,
        scheme: AllocationScheme,
    ) -> Result<Rc<Block>> {
        let coherent = Flags::HOST_VISIBLE | Flags::HOST_COHERENT;
        let wishes = if host {
            [coherent | Flags::HOST_CACHED, coherent]
        } else {
            [Flags::DEVICE_LOCAL, Flags::empty()]
        };
        let special = Flags::LAZILY_ALLOCATED | Flags::PROTECTED | Flags::DEVICE_COHERENT_AMD;
        let suits = |index: &u32, wish: Flags| {
            let flags = Flags::from_raw(self.types[*index as usize]);
            needs.memory_type_bits >> index & 1 != 0 && flags.contains(wish) && !flags.intersects(special)
        };
        let type_index = wishes
            .into_iter()
            .find_map(|wish| (0..self.types.len() as u32).find(|index| suits(index, wish)))
            .ok_or(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY)?;
        let requirements = vk::MemoryRequirements { memory_type_bits: 1 << type_index, ..needs };
        let wanted = AllocationCreateDesc {
            name: "",
            requirements,
            location: gpu_allocator::MemoryLocation::Unknown,
            linear,
            allocation_scheme: scheme,
        };
        let allocation = self.allocator.allocate(&wanted).map_err(out_of_memory)?;
        let pointer = allocation.mapped_ptr().filter(|_| host).map(std::ptr::NonNull::cast);
        // SAFETY: the memory is only bound to, never freed or mapped through this handle.
        let memory = unsafe { allocation.memory() };
        let block = Block {
            memory,
            offset: allocation.offset(),
            size: needs.size,
            type_index,
            pointer,
            source: Source::Pooled(allocation),
        };
        block.zero();
        Ok(Rc::new(block))
    }

    fn free(&mut self, block: Rc<Block>) {
        if let Some(Block { source: Source::Pooled(allocation), .. }) = Rc::into_inner(block) {
            self.allocator.free(allocation).ok();
        }
    }

    /// Takes in the end of a memory, buffer or image.
    pub fn release(&mut self, id: Id) {
        self.stated_usage.remove(&id);
        self.mirrors
            .remove(&id)
            .and_then(|mirror| mirror.block)
            .into_iter()
            .for_each(|block| self.free(block));
        if let Some((memory, block)) = self.own.remove(&id) {
            self.mirrors
                .get_mut(&memory)
                .into_iter()
                .for_each(|mirror| mirror.moved.retain(|moved| moved.id != id));
            self.free(block);
            if self.aliases.len() > 2 * self.own.len() + 64 {
                self.aliases.retain(|_, block| block.strong_count() > 0);
            }
        }
    }

    /// Writes to a captured memory, wherever its bytes now are.
    pub fn write(&self, memory: Id, offset: u64, bytes: &[u8]) {
        let Some(mirror) = self.mirrors.get(&memory) else { return };
        mirror.block.iter().for_each(|block| block.write(offset, bytes));
        mirror.moved.iter().for_each(|moved| moved.write(offset, bytes));
    }
}

impl Moved {
    fn write(&self, offset: u64, bytes: &[u8]) {
        let (start, end) = (offset.max(self.span.start), (offset + bytes.len() as u64).min(self.span.end));
        if start < end {
            let (at, bytes) =
                (start - self.span.start, &bytes[(start - offset) as usize..(end - offset) as usize]);
            match &self.rows {
                Some(rows) => rows.write(at, bytes, |offset, row| self.block.write(offset, row)),
                None => self.block.write(at, bytes),
            }
        }
    }
}

impl Player<'_> {
    fn mirror(&mut self, state: &State, id: Id) -> Result<Rc<Block>> {
        if let Some(block) = self.memory.mirrors.get(&id).and_then(|mirror| mirror.block.clone()) {
            return Ok(block);
        }
        let (host, extent) = state.memories.get(&id).map_or((false, 0), |memory| {
            (memory.host_visible, self.plan.extents.get(&id).map_or(0, |end| memory.size.min(*end)))
        });
        let buffers = self.memory.buffers;
        // The last resource may need more room here than it had.
        let needs =
            vk::MemoryRequirements { size: extent + 2 * buffers.size.max(buffers.alignment), ..buffers };
        let block = self.memory.allocate(needs, host, true, AllocationScheme::GpuAllocatorManaged)?;
        Ok(self.memory.mirrors.entry(id).or_default().block.insert(block).clone())
    }

    /// Memory with an opaque address must be made just as it was. Any other waits until it is needed.
    pub(super) fn allocate(&mut self, call: &Call) -> Result<()> {
        let (id, size, type_index) =
            (call.output(), call.info().u64(F::allocationSize), call.info().u32(F::memoryTypeIndex));
        let Some((address, flags)) =
            self.plan.opaque_addresses.get(&id).zip(self.memory.types.get(type_index as usize))
        else {
            return Ok(());
        };
        let (flags, device) = (Flags::from_raw(*flags), &self.device.ash);
        let mut wanted =
            vk::MemoryOpaqueCaptureAddressAllocateInfo::default().opaque_capture_address(*address);
        let mut kind = vk::MemoryAllocateFlagsInfo::default().flags(
            vk::MemoryAllocateFlags::DEVICE_ADDRESS | vk::MemoryAllocateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY,
        );
        let info = vk::MemoryAllocateInfo::default()
            .allocation_size(size)
            .memory_type_index(type_index)
            .push_next(&mut wanted)
            .push_next(&mut kind);
        if flags.contains(Flags::HOST_VISIBLE) && !flags.contains(Flags::HOST_COHERENT) {
            return Ok(());
        }
        // SAFETY: the feature is enabled and the type exists; the block owns the memory and its mapping.
        let block = unsafe {
            // If the address is taken, relocation does the job.
            let Ok(memory) = Owned::new(device, device.allocate_memory(&info, None)) else { return Ok(()) };
            let pointer = flags
                .contains(Flags::HOST_VISIBLE)
                .then(|| device.map_memory(*memory, 0, vk::WHOLE_SIZE, Default::default()))
                .transpose()?;
            Block {
                memory: *memory,
                offset: 0,
                size,
                type_index,
                pointer: pointer.and_then(|pointer| std::ptr::NonNull::new(pointer.cast())),
                source: Source::Whole { _memory: memory },
            }
        };
        block.zero();
        self.memory.mirrors.entry(id).or_default().block = Some(Rc::new(block));
        Ok(())
    }

    /// What a buffer or image needs of its memory.
    fn requirements(&self, kind: Kind, handle: u64) -> (vk::MemoryRequirements, AllocationScheme) {
        let (device, buffer, image) =
            (&self.device.ash, vk::Buffer::from_raw(handle), vk::Image::from_raw(handle));
        let mut dedicated = vk::MemoryDedicatedRequirements::default();
        let mut needs = vk::MemoryRequirements2::default().push_next(&mut dedicated);
        // SAFETY: the handle is live and of that kind, and the newer calls are made only where they exist.
        unsafe {
            match (kind, self.plan.enabled.minor_version) {
                (Kind::Buffer, 0) => {
                    needs.memory_requirements = device.get_buffer_memory_requirements(buffer)
                }
                (Kind::Buffer, _) => device.get_buffer_memory_requirements2(
                    &vk::BufferMemoryRequirementsInfo2::default().buffer(buffer),
                    &mut needs,
                ),
                (_, 0) => needs.memory_requirements = device.get_image_memory_requirements(image),
                _ => device.get_image_memory_requirements2(
                    &vk::ImageMemoryRequirementsInfo2::default().image(image),
                    &mut needs,
                ),
            }
        }
        let needs = needs.memory_requirements;
        match (dedicated.requires_dedicated_allocation != vk::FALSE, kind) {
            (true, Kind::Buffer) => (needs, AllocationScheme::DedicatedBuffer(buffer)),
            (true, _) => (needs, AllocationScheme::DedicatedImage(image)),
            _ => (needs, AllocationScheme::GpuAllocatorManaged),
        }
    }

    fn attach(&self, kind: Kind, handle: u64, block: &Block, offset: u64) -> Result<()> {
        // SAFETY: the resource is live and unbound, and the place meets its requirements.
        Ok(unsafe {
            match kind {
                Kind::Buffer => self.device.ash.bind_buffer_memory(
                    vk::Buffer::from_raw(handle),
                    block.memory,
                    block.offset + offset,
                ),
                _ => self.device.ash.bind_image_memory(
                    vk::Image::from_raw(handle),
                    block.memory,
                    block.offset + offset,
                ),
            }
        }?)
    }

    /// Gives a buffer or image memory of its own, outside any captured allocation.
    pub(super) fn back(&mut self, kind: Kind, id: Id) -> Result<()> {
        let Some(handle) = self.objects.handle(kind, id) else { return Ok(()) };
        let (needs, scheme) = self.requirements(kind, handle);
        let block = self.memory.allocate(needs, false, kind == Kind::Buffer, scheme)?;
        self.memory.own.insert(id, (Id::NULL, block.clone()));
        self.objects.mark_bound(id);
        self.attach(kind, handle, &block, 0)
    }

    /// `bind` is a binding call or one of its structs.
    pub(super) fn bind(&mut self, state: &State, bind: &Struct) -> Result<()> {
        let (kind, id) = if bind.has(F::buffer) {
            (Kind::Buffer, bind.id(F::buffer))
        } else {
            (Kind::Image, bind.id(F::image))
        };
        let handle = self
            .objects
            .handle(kind, id)
            .ok_or_else(|| Error::invalid(format!("{id} is not a live Vk{kind:?}")))?;
        let (buffer, image) = (state.buffers.get(&id), state.images.get(&id));
        if self.objects.is_bound(id) {
            return Ok(());
        }
        let Some(binding) =
            buffer.and_then(|buffer| buffer.binding).or(image.and_then(|image| image.binding))
        else {
            return self.back(kind, id);
        };
        self.objects.mark_bound(id);
        let (needs, scheme) = self.requirements(kind, handle);
        let pooled = scheme == AllocationScheme::GpuAllocatorManaged;
        let Some(span) = buffer
            .and_then(|buffer| buffer.span())
            .or(image.filter(|image| image.linear).and_then(|image| image.span()))
        else {
            let aliases =
                pooled && image.is_some_and(|image| image.flags & vk::ImageCreateFlags::ALIAS.as_raw() != 0);
            let twin = self
                .memory
                .aliases
                .get(&binding)
                .and_then(Weak::upgrade)
                .filter(|block| aliases && block.holds(&needs, 0));
            let block = twin.map_or_else(|| self.memory.allocate(needs, false, false, scheme), Ok)?;
            self.memory.aliases.extend(aliases.then(|| (binding, Rc::downgrade(&block))));
            self.memory.own.insert(id, (binding.memory, block.clone()));
            return self.attach(kind, handle, &block, 0);
        };
        let rows = image.and_then(|image| Rows::new(&self.device.ash, vk::Image::from_raw(handle), image));
        let (mirror, offset) =
            (self.mirror(state, binding.memory)?, binding.offset.saturating_sub(self.memory.padding(id)));
        if pooled && rows.is_none() && mirror.holds(&needs, offset) {
            return self.attach(kind, handle, &mirror, offset);
        }
        if state.buffers_in(binding.memory, span.clone()).any(|(other, _)| other != id) {
            self.note(format!(
                "{} shares memory with a buffer in a way that this device cannot repeat",
                state.label(id)
            ));
        }
        let block = self.memory.allocate(needs, mirror.pointer.is_some(), true, scheme)?;
        self.memory.own.insert(id, (binding.memory, block.clone()));
        let moved = Moved { id, span: offset..span.end, block: block.clone(), rows };
        moved.write(offset, mirror.bytes(offset..span.end));
        self.memory.mirrors.entry(binding.memory).or_default().moved.extend(mirror.pointer.map(|_| moved));
        self.attach(kind, handle, &block, 0)
    }

    pub(super) fn write_memory(&mut self, state: &State, write: &HostWrite, bytes: &mut [u8]) -> Result<()> {
        self.mirror(state, write.memory)?;
        let mut rest = bytes;
        for range in write.ranges() {
            let Some(run) = rest.split_off_mut(..(range.end - range.start) as usize) else { break };
            self.addresses.relocate_host_write(write.memory, range.start, run);
            self.memory.write(write.memory, range.start, run);
        }
        Ok(())
    }

    /// Offscreen images stand in for a swapchain's.
    pub(super) fn make_swapchain_images(&mut self, state: &State, call: &Call) -> Result<()> {
        let Some((swapchain, _)) = state.swapchains.get(&call.id(F::swapchain)) else { return Ok(()) };
        for (_, id) in
            call.outputs().filter(|(kind, id)| self.objects.handle(*kind, *id).is_none()).collect::<Vec<_>>()
        {
            self.forward(
                state,
                Call::new(C::vkCreateImage)
                    .with(F::device, call.subject())
                    .with(F::pCreateInfo, swapchain_image_info(swapchain))
                    .with(F::pImage, id),
            )?;
            self.back(Kind::Image, id)?;
        }
        Ok(())
    }
}

impl Block {
    fn holds(&self, needs: &vk::MemoryRequirements, offset: u64) -> bool {
        needs.memory_type_bits >> self.type_index & 1 != 0
            && (self.offset + offset).is_multiple_of(needs.alignment.max(1))
            && offset + needs.size <= self.size
    }
}
