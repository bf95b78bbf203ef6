//! Stores what work has written.

use super::devices::Gpu;
use super::restores::layout_now;
use crate::memory::ByMemory;
use crate::record::Recorder;
use ash::vk;
use vkrepro_api::Id;
use vkrepro_tracking::{Data, Entry, Fact, Part, Snapshot};

fn store_compared(recorder: &mut Recorder, part: &mut Part, bytes: &[u8]) {
    part.data = if part.spans.iter().all(|(_, quality)| quality.is_compared()) {
        recorder.store(bytes)
    } else {
        let mut bytes = bytes.to_vec();
        part.scrub(&mut bytes);
        recorder.store(&bytes)
    };
}

impl Gpu {
    /// Stores what has been written to the `chosen` resources since their last checkpoint. Returns
    /// whether that is all of it; what cannot be read yet stays due.
    pub(super) fn checkpoint(
        &mut self,
        recorder: &mut Recorder,
        device: Id,
        chosen: impl Fn(&Gpu, &Recorder, Id) -> bool,
    ) -> bool {
        let state = &recorder.tracker.state;
        let wanted = |(id, _): &(Id, Id)| state.device_of(*id) == device && chosen(self, recorder, *id);
        let dirty: Vec<(Id, Id)> = recorder.tracker.contents.dirty().filter(wanted).collect();
        let mut complete = true;
        for (id, queue) in dirty {
            if !self.acquired.has(&recorder.tracker.state, id) {
                recorder.tracker.contents.clean(id);
            } else if self.can_check(recorder, device, id, queue) {
                self.check(recorder, device, id);
            } else {
                complete = false;
            }
        }
        complete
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

    fn check(&mut self, recorder: &mut Recorder, device: Id, id: Id) {
        let tracker = &mut recorder.tracker;
        let Some(mut snapshot) = tracker.contents.take_checkpoint(&tracker.state, id) else { return };
        let linear = tracker.state.images.get(&id).filter(|image| image.linear);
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
            Some(binding) => self.read_mapped(recorder, binding, &mut snapshot.parts, store_compared),
            None => self.read(
                recorder,
                &mut snapshot,
                |recorder, at| layout_now(recorder, id, at),
                |recorder, part, bytes| {
                    part.scrub(bytes);
                    part.data = recorder.store(bytes);
                },
            ),
        }
        let unread = snapshot.parts.extract_if(.., |part| part.data == Data::default());
        snapshot.left_out += unread.map(|part| part.size()).sum::<u64>();
        self.probe_discards(recorder, device, &snapshot);
        recorder.add(Entry::Check(snapshot));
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
