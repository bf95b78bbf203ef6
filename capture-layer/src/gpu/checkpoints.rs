//! Stores what work has written, as far as the budget allows.

use super::budget::{Cost, Occasion, TINY_BYTES};
use super::devices::{Gpu, Locked};
use super::pending::Wait;
use super::restores::layout_now;
use crate::memory::ByMemory;
use crate::record::Recorder;
use ash::vk;
use std::time::Instant;
use vkrepro_api::Id;
use vkrepro_format::sketch::Tiling;
use vkrepro_tracking::{Data, Entry, Fact, Part, Place, Snapshot};

/// Most samples of a texel are alike.
const SAMPLES_SHRINK_BY: u64 = 4;

/// Stores a part's bytes, of which those that are never compared are zero; or a sketch of them, if there is no `room`.
fn store(recorder: &mut Recorder, id: Id, part: &mut Part, bytes: &[u8], room: &mut Option<u64>) {
    if let Some(room) = room.as_mut().filter(|_| part.size() > TINY_BYTES) {
        match recorder.estimate(bytes, *room) {
            Some(size) => *room -= size,
            None => {
                let texels = match (part.place, recorder.tracker.state.images.get(&id)) {
                    (Place::Plane { plane: at, .. }, Some(image)) => {
                        Some((image.texel(at.aspect), image.grid(at.aspect, at.mip)))
                    }
                    _ => None,
                };
                let tiling = Tiling::new(part.size(), texels);
                if tiling.bytes() < part.size() {
                    part.data = recorder.store(&tiling.encode(&tiling.tiles(bytes)));
                    return;
                }
            }
        }
    }
    part.data = recorder.store(bytes);
}

/// Returns the note that says so, unless the trace has had one since the resource was last written.
fn put_off(recorder: &mut Recorder, id: Id) -> Option<Snapshot> {
    let note = recorder.tracker.contents.is_dirty(id).then(|| Snapshot::put_off(id));
    recorder.tracker.contents.put_off(id);
    note
}

impl Gpu {
    /// Stores what has been written to these resources since their last checkpoint, after waiting for the work.
    /// Returns whether that is all of it; what cannot be read yet stays due.
    pub(super) fn checkpoint(
        &mut self,
        recorder: &mut Locked<'_>,
        device: Id,
        occasion: Occasion,
        mut ids: Vec<Id>,
    ) -> bool {
        let (started, stored) = (Instant::now(), recorder.appended());
        let is_open = self.budget.open(occasion, started);
        if is_open && occasion == Occasion::Due {
            let overdue = recorder.tracker.contents.overdue().map(|(id, _)| id);
            ids.extend(overdue.filter(|id| recorder.tracker.state.device_of(*id) == device));
        }
        if ids.is_empty() {
            return true;
        }
        if is_open && occasion != Occasion::Mapped {
            self.retire(recorder, device, Wait::ForAll);
        }
        let waited = started.elapsed();
        let (chosen, mut snapshots, complete) =
            self.choose(recorder, device, is_open.then_some(occasion), ids);
        let reads = !chosen.is_empty();
        snapshots.extend(self.take_all(recorder, chosen));
        snapshots.sort_by_key(|snapshot| snapshot.resource);
        for mut snapshot in snapshots {
            let unread = snapshot.parts.extract_if(.., |part| part.data == Data::default());
            snapshot.left_out += unread.map(|part| part.size()).sum::<u64>();
            self.probe_discards(recorder, device, &snapshot);
            recorder.add(Entry::Check(snapshot));
        }
        if is_open && reads {
            self.budget.close(occasion, Instant::now(), waited, recorder.appended().saturating_sub(stored));
        }
        complete
    }

    /// The resources to read, the most wanted first; the notes of those that are put off; and whether no other is left.
    /// With no occasion, there is no time for a checkpoint.
    fn choose(
        &mut self,
        recorder: &mut Recorder,
        device: Id,
        occasion: Option<Occasion>,
        ids: Vec<Id>,
    ) -> (Vec<(Id, Cost)>, Vec<Snapshot>, bool) {
        let (mut chosen, mut notes, mut complete) = (Vec::new(), Vec::new(), true);
        let mut all: Vec<(Id, Cost)> = ids.into_iter().map(|id| (id, self.cost(recorder, id))).collect();
        let picture = recorder.tracker.contents.latest_picture();
        all.sort_by_key(|(id, cost)| (!cost.is_output, cost.has_samples, *id != picture, cost.bytes));
        for (id, cost) in all {
            let Some(queue) = recorder.tracker.contents.unchecked(id) else { continue };
            let (is_new, can_check) =
                (recorder.tracker.contents.is_dirty(id), self.can_check(recorder, device, id, queue));
            let is_tiny_output = cost.is_output && cost.bytes <= TINY_BYTES;
            if !self.acquired.has(&recorder.tracker.state, id) {
                recorder.tracker.contents.clean(id);
            } else if !can_check && (occasion.is_some() || is_tiny_output) {
                complete &= !is_new;
            } else if is_tiny_output || occasion.is_some_and(|occasion| self.budget.admits(occasion, cost)) {
                chosen.push((id, cost));
            } else {
                notes.extend(put_off(recorder, id));
            }
        }
        (chosen, notes, complete)
    }

    fn cost(&self, recorder: &Recorder, id: Id) -> Cost {
        let (state, contents) = (&recorder.tracker.state, &recorder.tracker.contents);
        let image = state.images.get(&id);
        let is_mapped = self.host_memory(state, id).is_some_and(|memory| memory.was_mapped());
        Cost {
            bytes: contents.checkpoint_bytes(state, id),
            is_output: is_mapped
                || state.query_pools.contains_key(&id)
                || image.is_some_and(|image| !image.swapchain.is_null()),
            has_samples: image.is_some_and(|image| image.samples > 1),
        }
    }

    fn can_check(&self, recorder: &Recorder, device: Id, id: Id, queue: Id) -> bool {
        let (state, Some(work)) = (&recorder.tracker.state, self.devices.get(&device)) else { return false };
        match self.mapped_binding(state, id).zip(state.buffers.get(&id).and_then(|buffer| buffer.span())) {
            // Its results have been pulled, so only work that may write it again is in the way.
            Some((binding, span)) => !work.pending.in_flight(binding.memory).overlaps(&span),
            None => {
                work.pending.is_quiet()
                    && self.usable_queue(recorder, queue).is_some()
                    && !recorder.tracker.contents.is_released(id)
            }
        }
    }

    /// Buffers that the host cannot see are read together, since there may be thousands.
    fn take_all(&mut self, recorder: &mut Recorder, chosen: Vec<(Id, Cost)>) -> Vec<Snapshot> {
        let (mut taken, mut buffers, mut of_buffers) = (Vec::new(), Vec::new(), None);
        for (id, cost) in chosen {
            let (tracker, mut room) = (&mut recorder.tracker, self.budget.room_for(cost));
            // An exported program gets samples as floats, so it could not check a sketch of them.
            if cost.has_samples
                && let Some(left) = room.take()
            {
                let rest = left.checked_sub(cost.bytes / SAMPLES_SHRINK_BY);
                self.budget.leave_room(rest);
                if rest.is_none() {
                    taken.extend(put_off(recorder, id));
                    continue;
                }
            }
            let Some(mut snapshot) = tracker.contents.take_checkpoint(&tracker.state, id) else { continue };
            if tracker.state.buffers.contains_key(&id) && self.mapped_binding(&tracker.state, id).is_none() {
                of_buffers = Some(cost);
                buffers.push(snapshot);
            } else {
                self.take_one(recorder, &mut snapshot, &mut room);
                self.budget.leave_room(room);
                taken.push(snapshot);
            }
        }
        let mut room = of_buffers.and_then(|cost| self.budget.room_for(cost));
        buffers.sort_by_key(|snapshot| snapshot.queue);
        for together in buffers.chunk_by_mut(|one, other| one.queue == other.queue) {
            self.read_buffers(recorder, together, |recorder, id, part, bytes| {
                part.scrub(bytes);
                store(recorder, id, part, bytes, &mut room);
            });
        }
        self.budget.leave_room(room);
        taken.extend(buffers);
        taken
    }

    fn take_one(&mut self, recorder: &mut Recorder, snapshot: &mut Snapshot, room: &mut Option<u64>) {
        let id = snapshot.resource;
        let linear = recorder.tracker.state.images.get(&id).filter(|image| image.linear);
        // A linear image is read through the GPU, which sees what the host has written since.
        if let Some((binding, span)) =
            linear.and_then(|image| image.binding.zip(image.span().filter(|span| !span.is_empty())))
        {
            self.record_host_writes(
                recorder,
                &[(binding.memory, [span].into_iter().collect())].into(),
                &ByMemory::new(),
            );
        }
        match self.mapped_binding(&recorder.tracker.state, id) {
            Some(binding) => {
                self.read_mapped(recorder, binding, &mut snapshot.parts, |recorder, part, bytes| {
                    let mut copy = None;
                    if !part.spans.iter().all(|(_, quality)| quality.is_compared()) {
                        part.scrub(copy.insert(bytes.to_vec()));
                    }
                    store(recorder, id, part, copy.as_deref().unwrap_or(bytes), room);
                })
            }
            None => self.read(
                recorder,
                snapshot,
                |recorder, at| layout_now(recorder, id, at),
                |recorder, part, bytes| {
                    part.scrub(bytes);
                    store(recorder, id, part, bytes, room);
                },
            ),
        }
    }

    /// Before the first checkpoint of something that was drawn after a discard, finds out what the
    /// texels that nothing drew hold. Replay needs that to tell them from those of a lost draw.
    fn probe_discards(&mut self, recorder: &mut Recorder, device: Id, snapshot: &Snapshot) -> Option<()> {
        let (state, contents) = (&recorder.tracker.state, &recorder.tracker.contents);
        self.devices.get(&device).filter(|work| !work.probed)?;
        let mut doubts =
            snapshot.parts.iter().flat_map(|part| contents.doubts(state, snapshot.resource, part));
        doubts.find(|(_, doubt)| doubt.targeted && state.images.contains_key(&snapshot.resource))?;
        let queue = self.usable_queue(recorder, recorder.tracker.any_queue(device))?;
        let work = self.devices.get_mut(&device)?;
        let queue =
            work.queue(recorder, queue).filter(|queue| queue.flags.contains(vk::QueueFlags::GRAPHICS))?;
        work.probed = true;
        if !work.copier().ok()?.keeps_discarded(queue).ok()? {
            recorder.note_once(Fact::discards_change_contents());
        }
        Some(())
    }
}
