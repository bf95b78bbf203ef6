//! Reads the contents of a resource off the device.

use super::devices::Gpu;
use super::host_writes::record_runs;
use crate::memory::Mapped;
use crate::record::Recorder;
use ash::vk::{self, Handle};
use rangemap::RangeSet;
use vkrepro_api::Id;
use vkrepro_snapshot::{Item, Queue};
use vkrepro_tracking::state::{Binding, State};
use vkrepro_tracking::{Fact, Part, Place, Snapshot, Subresource};

impl Gpu {
    /// Where a buffer is, if that is in host-visible memory.
    pub(super) fn mapped_binding(&self, state: &State, id: Id) -> Option<Binding> {
        state.buffers.get(&id)?.binding.filter(|binding| self.memories.contains_key(&binding.memory))
    }

    /// The memory of a buffer or image, if the host can write it through a mapping.
    pub(super) fn host_memory(&self, state: &State, id: Id) -> Option<&Mapped> {
        let linear = || state.images.get(&id).filter(|image| image.linear)?.binding;
        self.memories.get(&state.buffers.get(&id).and_then(|buffer| buffer.binding).or_else(linear)?.memory)
    }

    /// Gives `found` each part of a buffer in host-visible memory, with the bytes that were last pulled.
    pub(super) fn read_mapped(
        &mut self,
        recorder: &mut Recorder,
        binding: Binding,
        parts: &mut [Part],
        mut found: impl FnMut(&mut Recorder, &mut Part, &[u8]),
    ) {
        let Some(memory) = self.memories.get_mut(&binding.memory) else { return };
        for part in parts {
            let range = binding.offset + part.offset()..binding.offset + part.offset() + part.size();
            let unrecorded: RangeSet<u64> = memory.take_unrecorded(&range).into_iter().collect();
            record_runs(recorder, binding.memory, memory, unrecorded.into_iter().collect());
            memory.checked(range.clone());
            found(recorder, part, memory.recorded(range));
        }
    }

    /// Gives `found` each part that has spans and can be read, with its bytes. `layout` gives each
    /// subresource's layout now.
    pub(super) fn read(
        &mut self,
        recorder: &mut Recorder,
        snapshot: &mut Snapshot,
        layout: impl Fn(&Recorder, Subresource) -> u32,
        mut found: impl FnMut(&mut Recorder, &mut Part, &mut [u8]),
    ) {
        let (state, id) = (&recorder.tracker.state, snapshot.resource);
        let (image, pool) = (state.images.get(&id).cloned(), state.query_pools.get(&id).cloned());
        let queue =
            if pool.is_some() { Some(snapshot.queue) } else { self.usable_queue(recorder, snapshot.queue) };
        let (whole, start) = state.sparse.whole_of(id);
        let unreadable = [Some(whole), image.as_ref().map(|image| image.swapchain)]
            .iter()
            .flatten()
            .any(|id| self.unreadable.contains(id));
        let Some(work) =
            self.devices.get_mut(&state.device_of(id)).filter(|_| !unreadable && state.is_backed(id))
        else {
            return;
        };
        let (Some(queue), Some(handle)) =
            (queue.and_then(|queue| work.queue(recorder, queue)), recorder.handles.handle(whole))
        else {
            return;
        };
        let item = |part: &Part| match (part.place, &image) {
            (Place::Plane { plane, .. }, Some(image)) => {
                Item::subresource(handle, image, plane, |at| [layout(recorder, at); 2])
            }
            _ => Item::bytes(handle, pool.as_ref(), part, start),
        };
        let parts = snapshot.parts.iter().enumerate().filter(|(_, part)| !part.spans.is_empty());
        let (places, items): (Vec<usize>, Vec<Item<'_>>) =
            parts.map(|(at, part)| (at, item(part))).filter(|(_, item)| item.is_readable_on(queue)).unzip();
        let acquired_with = self.acquired.pending(state, id).filter(|_| !items.is_empty());
        let outcome = acquired_with
            .and_then(|semaphore| recorder.handles.handle(semaphore))
            .map_or(Ok(()), |semaphore| relay(&work.device.ash, queue, vk::Semaphore::from_raw(semaphore)))
            .and_then(|()| {
                work.copier()?
                    .read(queue, &items, |at, bytes| found(recorder, &mut snapshot.parts[places[at]], bytes))
            });
        acquired_with.into_iter().for_each(|semaphore| self.acquired.waited_for(semaphore));
        note_failure(recorder, outcome);
    }

    /// `read` for buffers that one queue used last, in as few submissions as they fit in.
    pub(super) fn read_buffers(
        &mut self,
        recorder: &mut Recorder,
        snapshots: &mut [Snapshot],
        mut found: impl FnMut(&mut Recorder, Id, &mut Part, &mut [u8]),
    ) {
        let Some(queue) = snapshots.first().and_then(|first| self.usable_queue(recorder, first.queue)) else {
            return;
        };
        let (mut parts, mut items) = (Vec::new(), Vec::new());
        for Snapshot { resource, parts: own, .. } in snapshots {
            let (whole, start) = recorder.tracker.state.sparse.whole_of(*resource);
            if let Some(handle) = recorder.handles.handle(whole).filter(|_| !self.unreadable.contains(&whole))
            {
                items.extend(own.iter().map(|part| Item::bytes(handle, None, part, start)));
                parts.extend(own.iter_mut().map(|part| (*resource, part)));
            }
        }
        let Some(work) = self.devices.get_mut(&recorder.tracker.state.device_of(queue)) else { return };
        let Some(queue) = work.queue(recorder, queue) else { return };
        let outcome = work.copier().and_then(|copier| {
            copier.read(queue, &items, |at, bytes| found(recorder, parts[at].0, parts[at].1, bytes))
        });
        note_failure(recorder, outcome);
    }
}

fn note_failure(recorder: &mut Recorder, outcome: vkrepro_snapshot::Result<()>) {
    if let Err(error) = outcome {
        recorder.note_once(Fact::Unrecorded(format!("some contents, which could not be read back: {error}")));
    }
}

/// Has the queue wait for an acquire's semaphore, and signal it again for the program.
fn relay(device: &ash::Device, queue: Queue, semaphore: vk::Semaphore) -> vkrepro_snapshot::Result<()> {
    let (semaphores, stages) = ([semaphore], [vk::PipelineStageFlags::ALL_COMMANDS]);
    let wait = vk::SubmitInfo::default().wait_semaphores(&semaphores).wait_dst_stage_mask(&stages);
    // SAFETY: the queue is ours under the GPU lock, and the semaphore has a signal pending that nothing waits for.
    Ok(unsafe {
        device.queue_submit(
            queue.handle,
            &[wait, vk::SubmitInfo::default().signal_semaphores(&semaphores)],
            vk::Fence::null(),
        )
    }?)
}
