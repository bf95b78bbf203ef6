//! The driver's mapping of an allocation. On a real GPU it is quick to write, and may be very slow
//! to read.

use super::ranges::indices;
use ash::vk;
use std::ops::Range;
use std::sync::Arc;

pub struct Mapping {
    device: Arc<ash::Device>,
    pub handle: vk::DeviceMemory,
    pointer: *mut u8,
    pub size: u64,
    /// The atom size, unless the memory is coherent.
    atom: Option<u64>,
    pub cached: bool,
    pub memory_type: u32,
}

// SAFETY: the mapping belongs to no thread, and is only used under the GPU lock.
unsafe impl Send for Mapping {}

impl Mapping {
    /// Maps all of an allocation.
    ///
    /// # Safety
    /// The memory is host-visible, has this size, type and flags, is not mapped, and outlives the result.
    pub unsafe fn new(
        device: Arc<ash::Device>,
        handle: vk::DeviceMemory,
        size: u64,
        (memory_type, flags): (u32, vk::MemoryPropertyFlags),
        atom: u64,
    ) -> Result<Mapping, vk::Result> {
        // SAFETY: passed on to the caller.
        let pointer =
            unsafe { device.map_memory(handle, 0, vk::WHOLE_SIZE, vk::MemoryMapFlags::empty()) }?.cast();
        let atom = (!flags.contains(vk::MemoryPropertyFlags::HOST_COHERENT)).then_some(atom.max(1));
        Ok(Mapping {
            device,
            handle,
            pointer,
            size,
            atom,
            memory_type,
            cached: flags.contains(vk::MemoryPropertyFlags::HOST_CACHED),
        })
    }

    pub fn pointer(&self) -> *mut u8 {
        self.pointer
    }

    pub fn is_coherent(&self) -> bool {
        self.atom.is_none()
    }

    /// The GPU may write meanwhile, so what is kept is copied out first.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the mapping covers the allocation, as promised to `new`.
        unsafe { std::slice::from_raw_parts(self.pointer, self.size as usize) }
    }

    pub fn read(&mut self, range: &Range<u64>) -> Vec<u8> {
        self.invalidate(range);
        self.bytes()[indices(range)].to_vec()
    }

    /// The whole atoms around `range`, unless the memory is coherent.
    fn atoms(&self, range: &Range<u64>) -> Option<vk::MappedMemoryRange<'static>> {
        let atom = self.atom?;
        let (start, end) = (range.start / atom * atom, range.end.next_multiple_of(atom).min(self.size));
        (start < end)
            .then(|| vk::MappedMemoryRange::default().memory(self.handle).offset(start).size(end - start))
    }

    /// Gives the GPU these ranges of `source`, which is as long as the allocation.
    pub fn write(&mut self, source: &[u8], ranges: &[Range<u64>]) {
        assert_eq!(source.len() as u64, self.size);
        // A flush writes whole atoms back, so the rest of each must be what the GPU has.
        let partial = |range: &&Range<u64>| {
            self.atom.is_some_and(|atom| !range.start.is_multiple_of(atom) || !range.end.is_multiple_of(atom))
        };
        let edges: Vec<_> = ranges.iter().filter(partial).filter_map(|range| self.atoms(range)).collect();
        let atoms: Vec<_> = ranges.iter().filter_map(|range| self.atoms(range)).collect();
        // SAFETY: slicing `source` shows that each range lies in the mapping, and so do the atoms.
        // A device that fails here has been lost, which the program's own next call reports.
        unsafe {
            if !edges.is_empty() {
                self.device.invalidate_mapped_memory_ranges(&edges).ok();
            }
            for range in ranges {
                let bytes = &source[indices(range)];
                self.pointer.add(range.start as usize).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            }
            if !atoms.is_empty() {
                self.device.flush_mapped_memory_ranges(&atoms).ok();
            }
        }
    }

    /// Makes what the GPU wrote to `range` visible, and keeps the bytes next to it.
    pub fn invalidate(&mut self, range: &Range<u64>) {
        let Some(atoms) = self.atoms(range) else { return };
        let edges = [atoms.offset..range.start, range.end..atoms.offset + atoms.size];
        let kept = edges.clone().map(|edge| self.bytes()[indices(&edge)].to_vec());
        // SAFETY: the atoms lie in the mapping.
        unsafe { self.device.invalidate_mapped_memory_ranges(&[atoms]) }.ok();
        for (edge, bytes) in
            edges.into_iter().zip(kept).filter(|(edge, bytes)| self.bytes()[indices(edge)] != **bytes)
        {
            // SAFETY: the edge was just read from there.
            unsafe {
                self.pointer.add(edge.start as usize).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len())
            };
        }
    }
}
