//! Brings what the GPU wrote to host-visible memory into its shadow, and the program's mirror.

use super::devices::{Gpu, Window};
use crate::memory::{ByMemory, Mapped, Results};
use crate::next::Device;
use crate::record::Recorder;
use ash::vk::{self, Handle};
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_snapshot::{Item, Owned};

/// The host reads uncached memory at a few megabytes a second, so for more than this the GPU copies it.
const SLOW_BYTES: u64 = 64 << 10;
const COPY_BYTES: u64 = 16 << 20;
/// How often memory that the GPU is still writing is read, for two readings that agree.
const READINGS: usize = 4;

/// A buffer over as much of the memory as one can cover.
fn own_window(device: &Device, memory: &Mapped, memory_type: u32) -> Option<Window> {
    let make = |size: u64| {
        let info = vk::BufferCreateInfo::default().size(size).usage(vk::BufferUsageFlags::TRANSFER_SRC);
        // SAFETY: the struct is valid, and the buffer is dropped before its memory is freed.
        unsafe {
            let buffer = Owned::new(&device.ash, device.ash.create_buffer(&info, None)).ok()?;
            Some((device.ash.get_buffer_memory_requirements(*buffer), buffer, size))
        }
    };
    let whole = memory.mapping.size;
    let fits = |(needs, ..): &(vk::MemoryRequirements, _, _)| {
        needs.size <= whole && needs.memory_type_bits >> memory_type & 1 != 0
    };
    let (_, buffer, size) = [whole, whole.saturating_sub(SLOW_BYTES)]
        .into_iter()
        .filter(|size| *size > 0)
        .filter_map(make)
        .find(fits)?;
    // SAFETY: the memory is of a type and size that the buffer takes, and is dedicated to nothing.
    unsafe { device.ash.bind_buffer_memory(*buffer, memory.mapping.handle, 0) }.ok()?;
    Some(Window::Own(buffer, size))
}

impl Gpu {
    /// The handle and size of a buffer at the start of the memory.
    fn window(&mut self, recorder: &Recorder, id: Id) -> Option<(vk::Buffer, u64)> {
        let state = &recorder.tracker.state;
        let (device, memory) = (self.devices.get(&state.device_of(id))?.device, self.memories.get(&id)?);
        let memory_type = memory.mapping.memory_type;
        match self
            .windows
            .entry(id)
            .or_insert_with(|| own_window(device, memory, memory_type).unwrap_or(Window::None))
        {
            Window::Own(buffer, size) => Some((**buffer, *size)),
            Window::Dedicated(buffer) if !self.unreadable.contains(buffer) => {
                let size = state.buffers.get(buffer).filter(|buffer| buffer.binding.is_some())?.size;
                Some((vk::Buffer::from_raw(recorder.handles.handle(*buffer)?), size))
            }
            Window::Dedicated(_) | Window::None => None,
        }
    }

    /// Has the GPU copy what it can of the ranges, and takes those out of the list.
    fn pull_by_copy(
        &mut self,
        recorder: &Recorder,
        queue: Id,
        id: Id,
        ranges: &mut Vec<Range<u64>>,
        results: &mut Results,
    ) -> Option<()> {
        let (queue, (handle, size)) = (self.usable_queue(recorder, queue)?, self.window(recorder, id)?);
        let (work, memory) =
            (self.devices.get_mut(&recorder.tracker.state.device_of(id))?, self.memories.get_mut(&id)?);
        let pieces = |range: &Range<u64>| {
            let end = range.end.min(size);
            (range.start..end)
                .step_by(COPY_BYTES as usize)
                .map(move |start| start..end.min(start + COPY_BYTES))
        };
        let pieces: Vec<Range<u64>> = ranges.iter().flat_map(pieces).collect();
        let items: Vec<_> = pieces
            .iter()
            .map(|piece| Item::Buffer { handle, offset: piece.start, size: piece.end - piece.start })
            .collect();
        let queue = work.queue(recorder, queue)?;
        work.copier()
            .ok()?
            .read(queue, &items, |at, bytes| _ = memory.pull(&pieces[at], Some(bytes), results))
            .ok()?;
        *ranges = ranges
            .iter()
            .map(|range| range.start.max(size)..range.end)
            .filter(|range| !range.is_empty())
            .collect();
        Some(())
    }

    /// Pulls ranges that the GPU is done with. It copies them on `queue` where that is quicker.
    pub(super) fn pull(&mut self, recorder: &Recorder, queue: Id, all: &ByMemory) {
        let mut shown = Vec::new();
        let mut slow_bytes = 0;
        for (id, ranges) in all {
            let Some(memory) = self.memories.get(id) else { continue };
            let mut ranges: Vec<_> = ranges.iter().flat_map(|range| memory.initialised(range)).collect();
            let (mut results, bytes) =
                (Results::default(), ranges.iter().map(|range| range.end - range.start).sum::<u64>());
            let by_copy = !memory.mapping.cached && slow_bytes + bytes > SLOW_BYTES;
            if !by_copy || self.pull_by_copy(recorder, queue, *id, &mut ranges, &mut results).is_none() {
                slow_bytes += bytes;
            }
            if let Some(memory) = self.memories.get_mut(id) {
                ranges.iter().for_each(|range| _ = memory.pull(range, None, &mut results));
            }
            shown.push((*id, results));
        }
        self.show(shown);
    }

    /// Pulls into mirrors ranges that the GPU may still be writing. Returns whether anything changed.
    pub(super) fn pull_unfinished(&mut self, all: &ByMemory) -> bool {
        let places: Vec<(Id, Range<u64>)> = all
            .iter()
            .filter_map(|(id, ranges)| {
                Some((*id, self.memories.get(id).filter(|memory| memory.is_mirrored())?, ranges))
            })
            .flat_map(|(id, memory, ranges)| {
                ranges.iter().flat_map(|range| memory.initialised(range)).map(move |range| (id, range))
            })
            .collect();
        let mut read = || -> Vec<Vec<u8>> {
            places
                .iter()
                .filter_map(|(id, range)| Some(self.memories.get_mut(id)?.mapping.read(range)))
                .collect()
        };
        // In one pass, a flag could be read after the GPU set it and its data before.
        let mut readings = read();
        for _ in 1..READINGS {
            if std::mem::replace(&mut readings, read()) == readings {
                break;
            }
        }
        let (mut changed, mut shown) = (false, Vec::<(Id, Results)>::new());
        for ((id, range), bytes) in places.iter().zip(readings) {
            shown.extend(shown.last().is_none_or(|(last, _)| last != id).then(|| (*id, Results::default())));
            if let (Some(memory), Some((_, results))) = (self.memories.get_mut(id), shown.last_mut()) {
                changed |= memory.pull(range, Some(&bytes), results);
            }
        }
        self.show(shown);
        changed
    }

    /// The memory with the least to show goes last, since a flag may have one to itself.
    fn show(&self, mut shown: Vec<(Id, Results)>) {
        shown.sort_by_key(|(_, results)| std::cmp::Reverse(results.waiting()));
        for (id, results) in shown {
            self.memories
                .get(&id)
                .into_iter()
                .zip([results])
                .for_each(|(memory, results)| memory.show(results));
        }
    }

    /// Pulls those parts of some ranges that were left behind.
    pub(super) fn catch_up(&mut self, recorder: &Recorder, queue: Id, wanted: &ByMemory) {
        let behind = |(id, ranges): (&Id, &rangemap::RangeSet<u64>)| {
            let memory =
                self.memories.get(id).filter(|memory| memory.needs_results(true, self.reads_contents()))?;
            let behind: rangemap::RangeSet<u64> =
                ranges.iter().flat_map(|range| memory.behind(range)).collect();
            (!behind.is_empty()).then_some((*id, behind))
        };
        let behind: ByMemory = wanted.iter().filter_map(behind).collect();
        self.pull(recorder, queue, &behind);
    }

    /// Exchanges all of every mirror with the GPU, for when nothing says what work touches.
    pub fn exchange_all(&mut self) {
        let mirrored = self.memories.iter_mut().filter(|(_, memory)| memory.is_mirrored());
        let all: ByMemory = mirrored
            .map(|(id, memory)| {
                let whole = [memory.whole()].into_iter().collect();
                let changes = memory.push(&whole, &whole, 0);
                memory.postpone(changes);
                (*id, whole)
            })
            .collect();
        self.pull_unfinished(&all);
    }
}
