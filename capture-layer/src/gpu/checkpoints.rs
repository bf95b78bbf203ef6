//! Reads contents back: before work, what the trace lacks; after it, what it wrote.

use super::devices::{Gpu, Locked};
use crate::memory::Mapped;
use crate::record::Recorder;
use vkrepro_api::Id;
use vkrepro_snapshot::Item;
use vkrepro_tracking::contents::Footprint;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{Data, Entry, Fact, Place, Snapshot, Subresource};

impl Gpu {
    /// Fills in the data of every part that has spans and can be read. `keep_undefined` is for
    /// restores, which must also repeat what a program finds in memory that it never set.
    fn read(
        &mut self,
        recorder: &mut Recorder,
        snapshot: &mut Snapshot,
        layout: impl Fn(&Recorder, Subresource) -> u32,
        keep_undefined: bool,
    ) {
        let (state, id) = (&recorder.tracker.state, snapshot.resource);
        let (image, pool) = (state.images.get(&id).cloned(), state.query_pools.get(&id).cloned());
        let binding = state.buffers.get(&id).and_then(|buffer| buffer.binding);
        if let Some((memory, base)) =
            binding.and_then(|binding| Some((self.memories.get_mut(&binding.memory)?, binding.offset)))
        {
            return read_mapped(recorder, memory, base, snapshot, keep_undefined);
        }
        let usable = self.can_use(recorder, snapshot.queue) || pool.is_some();
        let readable = !self.unreadable.contains(&id)
            && image.as_ref().is_none_or(|image| !self.unreadable.contains(&image.swapchain));
        let Some(work) =
            self.devices.get_mut(&state.device_of(id)).filter(|_| usable && readable && state.is_backed(id))
        else {
            return;
        };
        let (Some(queue), Some(handle)) = (work.queue(recorder, snapshot.queue), recorder.handles.handle(id))
        else {
            return;
        };
        let items =
            snapshot.parts.iter().enumerate().filter(|(_, part)| !part.spans.is_empty()).map(|(at, part)| {
                match (part.place, &image) {
                    (Place::Plane { plane, .. }, Some(image)) => {
                        (at, Item::subresource(handle, image, plane, |plane| [layout(recorder, plane); 2]))
                    }
                    _ => (at, Item::bytes(handle, pool.as_ref(), part, 0)),
                }
            });
        let (places, items): (Vec<usize>, Vec<Item<'_>>) =
            items.filter(|(_, item)| item.is_readable_on(queue)).unzip();
        let found = |at: usize, bytes: &mut [u8]| {
            let part = &mut snapshot.parts[places[at]];
            if !keep_undefined {
                part.scrub(bytes);
            }
            part.data = recorder.store(bytes);
        };
        if let Err(error) = work.copier().and_then(|copier| copier.read(queue, &items, found)) {
            recorder
                .note_once(Fact::Unrecorded(format!("some contents, which could not be read back: {error}")));
        }
    }

    /// Stores the contents from before some work that it needs and the trace lacks.
    pub(super) fn restore(&mut self, recorder: &mut Locked<'_>, device: Id, footprint: &mut Footprint) {
        if footprint.restores.is_empty() {
            return;
        }
        self.retire(recorder, device, true);
        let is_cpu = self.devices.get(&device).is_some_and(|work| work.device.is_cpu);
        for (id, mut snapshot) in std::mem::take(&mut footprint.restores) {
            let state = &recorder.tracker.state;
            let (is_image, is_pool) = (state.images.contains_key(&id), state.query_pools.contains_key(&id));
            let defined =
                snapshot.parts.iter().flat_map(|part| &part.spans).any(|(_, quality)| quality.is_compared());
            // On a real GPU, moving an image out of the undefined layout writes to its memory.
            let harmless = defined || is_cpu || !is_shared(state, id);
            if is_pool {
                snapshot
                    .parts
                    .iter_mut()
                    .for_each(|part| part.data = recorder.store(&vec![0; part.size() as usize]));
            } else if harmless && self.owns(state, id) {
                let before = |recorder: &Recorder, plane| {
                    let known = footprint.layouts_before.get(&(id, plane)).copied();
                    known.unwrap_or_else(|| {
                        recorder.tracker.contents.layout(&recorder.tracker.state, id, plane)
                    })
                };
                self.read(recorder, &mut snapshot, before, true);
            }
            let mut missed = false;
            for part in snapshot.parts.iter_mut().filter(|part| part.data == Data::default()) {
                missed |= std::mem::take(&mut part.spans).iter().any(|(_, quality)| quality.is_compared());
            }
            snapshot.parts.retain(|part| {
                !part.spans.is_empty() || matches!(part.place, Place::Plane { layout: 1.., .. })
            });
            if missed && (is_image || recorder.extent != crate::settings::Extent::Whole) {
                let label = recorder.tracker.state.label(id);
                recorder.note_once(Fact::Unrecorded(format!(
                    "the earlier contents of {label}, which could not be read back"
                )));
            }
            if !snapshot.parts.is_empty() {
                recorder.add(Entry::Restore(snapshot));
            }
        }
    }

    /// A swapchain's image may be touched only between acquiring and presenting it.
    fn owns(&self, state: &State, id: Id) -> bool {
        state.images.get(&id).is_none_or(|image| image.swapchain.is_null() || self.acquired.contains(&id))
    }

    /// Stores what has been written since the last checkpoint. What cannot be read yet stays due.
    pub(super) fn checkpoint(&mut self, recorder: &mut Recorder, device: Id) {
        let state = &recorder.tracker.state;
        let dirty: Vec<(Id, Id)> =
            recorder.tracker.contents.dirty().filter(|(id, _)| state.device_of(*id) == device).collect();
        if !dirty.is_empty() && self.devices.get(&device).is_none_or(|work| !work.pending.is_quiet()) {
            return;
        }
        let mut postponed = false;
        for (id, queue) in dirty {
            let (state, contents) = (&recorder.tracker.state, &recorder.tracker.contents);
            let mapped = state
                .buffers
                .get(&id)
                .and_then(|buffer| buffer.binding)
                .is_some_and(|binding| self.memories.contains_key(&binding.memory));
            if !self.owns(state, id) {
                recorder.tracker.contents.clean(id);
            } else if !mapped && (!self.can_use(recorder, queue) || contents.is_released(id)) {
                postponed = true;
            } else {
                self.check(recorder, device, id);
            }
        }
        self.devices.get_mut(&device).into_iter().for_each(|work| work.checkpoint_due = postponed);
    }

    fn check(&mut self, recorder: &mut Recorder, device: Id, id: Id) {
        let tracker = &mut recorder.tracker;
        let Some(mut snapshot) = tracker.contents.take_checkpoint(&tracker.state, id) else { return };
        // A linear image is read through the GPU, which sees what the host has written since.
        if let Some((binding, span)) = tracker
            .state
            .images
            .get(&id)
            .filter(|image| image.linear)
            .and_then(|image| image.binding.zip(image.span()))
        {
            let reads =
                [(binding.memory, Some(span).filter(|span| !span.is_empty()).into_iter().collect())].into();
            self.record_host_writes(recorder, device, &reads);
        }
        self.read(
            recorder,
            &mut snapshot,
            |recorder, plane| recorder.tracker.contents.layout(&recorder.tracker.state, id, plane),
            false,
        );
        snapshot.left_out += snapshot
            .parts
            .extract_if(.., |part| part.data == Data::default())
            .map(|part| part.size())
            .sum::<u64>();
        recorder.add(Entry::Check(snapshot));
    }
}

/// The same as `Gpu::read`, for a buffer at `base` in mapped memory.
fn read_mapped(
    recorder: &mut Recorder,
    memory: &mut Mapped,
    base: u64,
    snapshot: &mut Snapshot,
    keep_undefined: bool,
) {
    for part in &mut snapshot.parts {
        let range = base + part.offset()..base + part.offset() + part.size();
        if keep_undefined {
            memory.absorb(range.clone());
        }
        memory.checked(range.clone());
        part.data = if part.spans.iter().all(|(_, quality)| quality.is_compared()) || keep_undefined {
            recorder.store(memory.recorded(range))
        } else {
            let mut bytes = memory.recorded(range).to_vec();
            part.scrub(&mut bytes);
            recorder.store(&bytes)
        };
    }
}

/// Whether another resource lies in some of an image's memory.
fn is_shared(state: &State, id: Id) -> bool {
    let place = state.images.get(&id).and_then(|image| image.binding.zip(image.span()));
    place.is_some_and(|(binding, span)| {
        state.images_in(binding.memory, span.clone()).count() + state.buffers_in(binding.memory, span).count()
            > 1
    })
}
