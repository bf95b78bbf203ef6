//! Stores the contents from before some work that it needs and the trace lacks.

use super::devices::{Gpu, Locked};
use super::pending::Wait;
use crate::memory::ByMemory;
use crate::record::Recorder;
use crate::settings::Extent;
use vkrepro_api::Id;
use vkrepro_tracking::contents::{Footprint, strangers};
use vkrepro_tracking::state::{Batch, UNDEFINED_LAYOUT};
use vkrepro_tracking::{Data, Entry, Fact, Origin, Part, Place, Quality, Snapshot, Subresource};

/// A restore must also repeat what a program finds in memory that it never set, so nothing is scrubbed.
fn store(recorder: &mut Recorder, part: &mut Part, bytes: &[u8]) {
    part.data = recorder.store(bytes);
}

impl Gpu {
    /// `released` are the images that belonged to no queue family before the work. Returns the restores
    /// that cannot be read now, but can once the work, which leaves them as they are, is over.
    pub(super) fn restore(
        &mut self,
        recorder: &mut Locked<'_>,
        device: Id,
        footprint: &mut Footprint,
        released: &[Id],
    ) -> Vec<Snapshot> {
        let mut late = Vec::new();
        if !footprint.restores.is_empty() {
            self.retire(recorder, device, Wait::ForAll);
        }
        super::structures::restore_structures(recorder, footprint);
        for (id, mut snapshot) in std::mem::take(&mut footprint.restores) {
            let state = &recorder.tracker.state;
            let reachable = !released.contains(&id) && self.usable_queue(recorder, snapshot.queue).is_some();
            if let Some(binding) = self.mapped_binding(state, id) {
                let ranges = snapshot
                    .parts
                    .iter()
                    .map(|part| binding.offset + part.offset()..binding.offset + part.offset() + part.size());
                let ranges: ByMemory = [(binding.memory, ranges.collect())].into();
                self.catch_up(recorder, snapshot.queue, &ranges);
                self.read_mapped(recorder, binding, &mut snapshot.parts, store);
            } else if state.query_pools.contains_key(&id) {
                self.read_queries(recorder, &mut snapshot);
            } else if reachable {
                self.read_before(recorder, &mut snapshot, footprint);
            } else if !self.unstash(recorder, &mut snapshot) && contents_stay(recorder, id) {
                late.push(snapshot);
                continue;
            }
            add_restore(recorder, snapshot);
        }
        late
    }

    pub(super) fn restore_late(&mut self, recorder: &mut Locked<'_>, late: Vec<Snapshot>) {
        for mut snapshot in late {
            let id = snapshot.resource;
            if !recorder.tracker.contents.is_released(id) {
                self.read(
                    recorder,
                    &mut snapshot,
                    |recorder, at| layout_now(recorder, id, at),
                    |recorder, part, bytes| store(recorder, part, bytes),
                );
            }
            add_restore(recorder, snapshot);
        }
    }

    fn read_before(&mut self, recorder: &mut Recorder, snapshot: &mut Snapshot, footprint: &Footprint) {
        let (state, id) = (&recorder.tracker.state, snapshot.resource);
        let defined = snapshot.parts.iter().any(Part::is_compared);
        let is_cpu = self.devices.get(&state.device_of(id)).is_some_and(|work| work.device.is_cpu);
        // On a real GPU, moving an image out of the undefined layout writes to the memory that it shares.
        let is_shared = || {
            state.images.get(&id).is_some_and(|image| !image.linear) && strangers(state, id).next().is_some()
        };
        let is_harmless = |part: &Part| match part.place {
            Place::Plane { plane, .. } => {
                part.spans.is_empty() || recorder.tracker.contents.was_readable(id, plane)
            }
            Place::Bytes { .. } => true,
        };
        if (defined || is_cpu || snapshot.parts.iter().all(is_harmless) || !is_shared())
            && self.acquired.has(state, id)
        {
            let before = |recorder: &Recorder, at| {
                footprint
                    .layouts_before
                    .get(&(id, at))
                    .copied()
                    .unwrap_or_else(|| layout_now(recorder, id, at))
            };
            self.read(recorder, snapshot, before, |recorder, part, bytes| store(recorder, part, bytes));
        }
    }

    /// A query whose result cannot be had can still be made available, with a value of its own.
    fn read_queries(&mut self, recorder: &mut Recorder, snapshot: &mut Snapshot) {
        self.read(
            recorder,
            snapshot,
            |_, _| UNDEFINED_LAYOUT,
            |recorder, part, bytes| {
                part.scrub(bytes);
                store(recorder, part, bytes);
            },
        );
        for part in snapshot.parts.iter_mut().filter(|part| part.data == Data::default()) {
            part.spans = vec![(part.size(), Quality::UNREPEATABLE)];
            store(recorder, part, &vec![0; part.size() as usize]);
        }
    }

    /// Reads what blocked batches will use, before they take their queue.
    pub(super) fn stash(
        &mut self,
        recorder: &mut Locked<'_>,
        device: Id,
        batches: &[Batch],
        resources: impl Iterator<Item = Id>,
    ) {
        let Some(queue) = batches.first().map(|batch| batch.queue) else { return };
        self.drain(recorder, device);
        for id in resources {
            let (state, contents) = (&recorder.tracker.state, &recorder.tracker.contents);
            if self.mapped_binding(state, id).is_some()
                || contents.is_released(id)
                || !self.acquired.has(state, id)
            {
                continue;
            }
            let whole = |at: Subresource| {
                let (layout, bytes) = (
                    layout_now(recorder, id, at),
                    state.images.get(&id)?.subresource_bytes(at.aspect, at.mip),
                );
                let place = Place::Plane { plane: at, layout };
                (layout != UNDEFINED_LAYOUT).then(|| Part {
                    place,
                    spans: vec![(bytes, Quality::EXACT)],
                    data: Data::default(),
                })
            };
            let subresources = state.images.get(&id).into_iter().flat_map(|image| image.subresources());
            let parts = subresources.filter_map(whole).chain(contents.whole_buffer(state, id)).collect();
            let (queue, mut kept) = (contents.queue_of(id).unwrap_or(queue), Vec::new());
            let mut snapshot = Snapshot { resource: id, queue, parts, left_out: 0, origin: Origin::Device };
            self.read(
                recorder,
                &mut snapshot,
                |recorder, at| layout_now(recorder, id, at),
                |_, part, bytes| kept.push((part.place, bytes.to_vec())),
            );
            self.stash.extend((!kept.is_empty()).then_some((id, kept)));
        }
    }

    /// Returns whether the resource was stashed.
    fn unstash(&self, recorder: &mut Recorder, snapshot: &mut Snapshot) -> bool {
        let Some(kept) = self.stash.get(&snapshot.resource) else { return false };
        for part in snapshot.parts.iter_mut().filter(|part| !part.spans.is_empty()) {
            let holds = |place: &Place| match (*place, part.place) {
                (Place::Plane { plane: one, .. }, Place::Plane { plane: other, .. }) => one == other,
                (Place::Bytes { .. }, Place::Bytes { .. }) => true,
                _ => false,
            };
            let bytes = kept.iter().find(|(place, _)| holds(place)).map(|(_, bytes)| bytes);
            if let Some(bytes) =
                bytes.and_then(|bytes| bytes.get(part.offset() as usize..)?.get(..part.size() as usize))
            {
                store(recorder, part, bytes);
            }
        }
        true
    }
}

pub(super) fn layout_now(recorder: &Recorder, id: Id, at: Subresource) -> u32 {
    recorder.tracker.contents.layout(&recorder.tracker.state, id, at)
}

fn contents_stay(recorder: &Recorder, id: Id) -> bool {
    recorder.tracker.contents.dirty_bytes(&recorder.tracker.state, id) == 0
}

/// Writes what could be read, and says so if defined contents could not.
fn add_restore(recorder: &mut Recorder, mut snapshot: Snapshot) {
    let mut missed = false;
    for part in snapshot.parts.iter_mut().filter(|part| part.data == Data::default()) {
        missed |= part.is_compared();
        part.spans.clear();
    }
    let has_layout =
        |part: &Part| matches!(part.place, Place::Plane { layout, .. } if layout != UNDEFINED_LAYOUT);
    snapshot.parts.retain(|part| !part.spans.is_empty() || has_layout(part));
    let state = &recorder.tracker.state;
    if missed && (state.images.contains_key(&snapshot.resource) || recorder.extent != Extent::Whole) {
        let label = state.label(snapshot.resource);
        recorder.note_once(Fact::Unrecorded(format!(
            "the earlier contents of {label}, which could not be read back"
        )));
    }
    if !snapshot.parts.is_empty() {
        recorder.add(Entry::Restore(snapshot));
    }
}
