//! Some device memory, mapped if the host can see it. No reference to the mapped bytes leaves this
//! file, since blocks are shared.

use ash::vk;
use gpu_allocator::vulkan::Allocation;
use std::ops::Range;
use std::ptr::NonNull;
use vkrepro_format::container::is_zero;
use vkrepro_snapshot::Owned;

/// Memory is tested for zeros in steps of this size, so that untouched pages stay so.
const ZEROING_STEP: usize = 1 << 16;

pub struct Block {
    source: Source,
    size: u64,
    type_index: u32,
    pointer: Option<NonNull<u8>>,
}

pub enum Source {
    Pooled(Allocation),
    Whole(Owned<vk::DeviceMemory>),
}

impl Block {
    /// Mapped memory is zeroed, since the layer took it to start so.
    ///
    /// # Safety
    /// `pointer` is to `size` bytes that stay mapped as long as the block lives. Nothing else on the
    /// host touches them, and the GPU is idle whenever the block is used.
    pub unsafe fn new(source: Source, size: u64, type_index: u32, pointer: Option<NonNull<u8>>) -> Block {
        if let Some(pointer) = pointer {
            // SAFETY: passed on to the caller.
            let bytes = unsafe { std::slice::from_raw_parts_mut(pointer.as_ptr(), size as usize) };
            bytes.chunks_mut(ZEROING_STEP).filter(|chunk| !is_zero(chunk)).for_each(|chunk| chunk.fill(0));
        }
        Block { source, size, type_index, pointer }
    }

    pub fn into_source(self) -> Source {
        self.source
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn is_whole(&self) -> bool {
        matches!(self.source, Source::Whole(_))
    }

    pub fn is_mapped(&self) -> bool {
        self.pointer.is_some()
    }

    /// The memory object, and where the block starts in it.
    pub fn place(&self) -> (vk::DeviceMemory, u64) {
        match &self.source {
            // SAFETY: the memory is only bound to, never freed or mapped through this handle.
            Source::Pooled(allocation) => (unsafe { allocation.memory() }, allocation.offset()),
            Source::Whole(memory) => (**memory, 0),
        }
    }

    pub fn holds(&self, needs: &vk::MemoryRequirements, offset: u64) -> bool {
        needs.memory_type_bits >> self.type_index & 1 != 0
            && (self.place().1 + offset).is_multiple_of(needs.alignment.max(1))
            && offset + needs.size <= self.size
    }

    /// The start and length of the part of `range` that lies in the mapping.
    fn mapped(&self, range: Range<u64>) -> Option<(*mut u8, usize)> {
        let length = range.end.min(self.size).checked_sub(range.start)?;
        Some((self.pointer?.as_ptr().wrapping_add(range.start as usize), length as usize))
    }

    /// As much of `range` as the host can see.
    pub fn read(&self, range: Range<u64>) -> Vec<u8> {
        let Some((start, length)) = self.mapped(range) else { return Vec::new() };
        // SAFETY: the bytes lie in the mapping, and nothing writes them meanwhile.
        unsafe { std::slice::from_raw_parts(start, length) }.to_vec()
    }

    /// What does not fit, or the host cannot see, is not written.
    pub fn write(&self, offset: u64, bytes: &[u8]) {
        if let Some((start, length)) = self.mapped(offset..offset.saturating_add(bytes.len() as u64)) {
            // SAFETY: the target lies in the mapping, to which there is no reference.
            unsafe { start.copy_from_nonoverlapping(bytes.as_ptr(), length) };
        }
    }
}
