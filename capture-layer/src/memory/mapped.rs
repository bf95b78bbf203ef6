//! Finds what the program wrote to mapped memory, by comparing it with a shadow of what the trace
//! already holds. Bytes that the GPU wrote go into the shadow unrecorded, so they never look like
//! host writes: replay would paint the right answer over a wrong one.

use super::shadow::Shadow;
use crate::os::{self, WriteWatch};
use ash::vk;
use rangemap::RangeSet;
use std::ops::Range;
use std::sync::Arc;

/// Smaller allocations are compared faster than the kernel can be asked about them.
const WORTH_WATCHING: u64 = 1 << 20;
/// A watched page costs a fault when it is written. After this many looks in a row that found most
/// of the allocation written, plain comparison is cheaper.
const REWRITES: u32 = 3;

/// A host-visible allocation. The layer maps it once, whole, and serves the program's mappings from
/// that; so unmapping costs nothing, and only what the GPU can read is ever looked at.
pub struct Mapped {
    pub handle: vk::DeviceMemory,
    pub pointer: *mut u8,
    pub size: u64,
    /// The atom size, unless the memory is coherent.
    pub atom: Option<u64>,
    /// Something other than our mapping can write it.
    pub shared: bool,
    pub program_has_it: bool,
    shadow: Option<Shadow>,
    /// What may differ from the shadow, apart from what `watch` has yet to report.
    suspect: RangeSet<u64>,
    watch: Watch,
    rewrites: u32,
    /// What the GPU wrote that no checkpoint holds yet.
    unchecked: RangeSet<u64>,
}

enum Watch {
    Untried(Arc<WriteWatch>),
    On(Arc<WriteWatch>, Range<usize>),
    Off,
}

// SAFETY: the pointer is only used under the GPU lock, while the memory is alive.
unsafe impl Send for Mapped {}

impl Mapped {
    /// # Safety
    /// `pointer` maps `size` bytes until this value is dropped.
    pub unsafe fn new(
        handle: vk::DeviceMemory,
        pointer: *mut u8,
        size: u64,
        atom: Option<u64>,
        shared: bool,
        watch: Option<Arc<WriteWatch>>,
    ) -> Mapped {
        let watch = watch.filter(|_| size >= WORTH_WATCHING && !shared).map_or(Watch::Off, Watch::Untried);
        let suspect = std::iter::once(0..size.max(1)).collect();
        Mapped {
            handle,
            pointer,
            size,
            atom,
            shared,
            program_has_it: false,
            shadow: None,
            suspect,
            watch,
            rewrites: 0,
            unchecked: RangeSet::new(),
        }
    }

    pub fn set_program_has_it(&mut self, has_it: bool) {
        if std::mem::replace(&mut self.program_has_it, has_it) && !matches!(self.watch, Watch::On(..)) {
            self.suspect.insert(0..self.size.max(1));
        }
    }

    fn shadow(&mut self) -> (&mut Shadow, &[u8], &RangeSet<u64>) {
        // SAFETY: promised to `new`. The program may write meanwhile; what is recorded is read from the shadow.
        let live = unsafe { std::slice::from_raw_parts(self.pointer, self.size as usize) };
        (self.shadow.get_or_insert_with(|| Shadow::new(live.len())), live, &self.unchecked)
    }

    /// The bytes that a replay of the trace so far has there.
    pub fn recorded(&mut self, range: Range<u64>) -> &[u8] {
        &self.shadow().0.bytes()[range.start as usize..range.end as usize]
    }

    /// Adds to `suspect` whatever of `range` the program may have written since we last looked.
    fn look(&mut self, range: &Range<u64>) {
        let base = self.pointer as usize;
        if let Watch::Untried(watch) = &self.watch {
            let pages = os::whole_pages(base, self.size as usize);
            self.watch = if watch.watch(&pages) { Watch::On(watch.clone(), pages) } else { Watch::Off };
        }
        let Watch::On(watch, pages) = &self.watch else {
            return self.suspect.extend((self.program_has_it || self.shared).then(|| range.clone()));
        };
        let page = os::page_size();
        let asked = ((base + range.start as usize) / page * page).max(pages.start)
            ..(base + range.end as usize).next_multiple_of(page).min(pages.end);
        let written = watch.take_written(asked.clone()).unwrap_or(vec![asked]);
        let rewritten = written.iter().map(|part| part.len() as u64).sum::<u64>() > self.size / 2;
        self.rewrites = if rewritten { self.rewrites + 1 } else { 0 };
        if self.rewrites == REWRITES {
            watch.unwatch(pages);
            self.watch = Watch::Off;
            return self.suspect.insert(0..self.size);
        }
        let edges = [base..pages.start, pages.end..base + self.size as usize];
        self.suspect.extend(
            written
                .into_iter()
                .chain(edges)
                .filter(|part| !part.is_empty())
                .map(|part| (part.start - base) as u64..(part.end - base) as u64),
        );
    }

    /// Moves the program's changes to `range` into the shadow, and returns where they are. `skip`
    /// is what the GPU may be writing now. Changes grow by `margin` bytes where that is harmless.
    pub fn take_changes(
        &mut self,
        range: Range<u64>,
        skip: &RangeSet<u64>,
        margin: usize,
    ) -> Vec<Range<u64>> {
        let mut changes = Vec::new();
        for part in skip.gaps(&(range.start..range.end.min(self.size).max(range.start))) {
            self.look(&part);
            let suspects: Vec<_> = self
                .suspect
                .overlapping(&part)
                .map(|one| one.start.max(part.start)..one.end.min(part.end))
                .collect();
            self.suspect.remove(part);
            let (shadow, live, unchecked) = self.shadow();
            for suspect in suspects {
                let mut at = suspect.start;
                // Among unchecked GPU results, not one byte more than the program changed is recorded.
                for exact in
                    unchecked.overlapping(&suspect).cloned().chain(std::iter::once(suspect.end..suspect.end))
                {
                    let exact = exact.start.max(suspect.start)..exact.end.min(suspect.end);
                    shadow.take_changes(live, at as usize..exact.start as usize, margin, &mut changes);
                    shadow.take_exact_changes(live, exact.start as usize..exact.end as usize, &mut changes);
                    at = exact.end;
                }
            }
        }
        changes
    }

    /// Takes in what the GPU has written to `range`.
    pub fn absorb(&mut self, range: Range<u64>) {
        let range = range.start as usize..range.end.min(self.size) as usize;
        if !range.is_empty() {
            self.unchecked.insert(range.start as u64..range.end as u64);
            let (shadow, live, _) = self.shadow();
            shadow.copy(live, range);
        }
    }

    /// A checkpoint now holds `range`.
    pub fn checked(&mut self, range: Range<u64>) {
        self.unchecked.remove(range);
    }

    /// The whole atoms around `range`, unless the memory is coherent.
    fn atoms(&self, range: &Range<u64>) -> Option<vk::MappedMemoryRange<'static>> {
        let atom = self.atom?;
        let (start, end) = (range.start / atom * atom, range.end.next_multiple_of(atom).min(self.size));
        (start < end)
            .then(|| vk::MappedMemoryRange::default().memory(self.handle).offset(start).size(end - start))
    }

    /// Makes what the GPU wrote to `range` visible, and keeps the program's bytes next to it.
    pub fn invalidate(&mut self, device: &ash::Device, range: &Range<u64>) {
        let Some(atoms) = self.atoms(range) else { return };
        // SAFETY: the atoms lie in the mapping.
        unsafe {
            let live = std::slice::from_raw_parts_mut(self.pointer, self.size as usize);
            let edges = [atoms.offset..range.start, range.end.min(self.size)..atoms.offset + atoms.size]
                .map(|edge| edge.start as usize..edge.end as usize);
            let kept = edges.clone().map(|edge| live[edge].to_vec());
            device.invalidate_mapped_memory_ranges(&[atoms]).ok();
            for (edge, bytes) in edges.into_iter().zip(kept) {
                if live[edge.clone()] != bytes {
                    live[edge].copy_from_slice(&bytes);
                }
            }
        }
    }
}

impl Drop for Mapped {
    fn drop(&mut self) {
        if let Watch::On(watch, pages) = &self.watch {
            watch.unwatch(pages);
        }
    }
}
