//! Keeps what acceleration structures are built from, while a trace may still start mid-run.

use super::devices::{Gpu, Locked};
use crate::record::Recorder;
use vkrepro_api::Id;
use vkrepro_snapshot::Item;
use vkrepro_tracking::contents::Footprint;
use vkrepro_tracking::execute::Region;
use vkrepro_tracking::ledger::Made;
use vkrepro_tracking::{Entry, Fact};

impl Gpu {
    /// Comes once the driver has the work, before the program can know it to be over and free its inputs.
    pub(super) fn keep_sources(&mut self, recorder: &mut Locked<'_>, device: Id, made: &Made) {
        self.drain(recorder, device);
        let queue = self.usable_queue(recorder, recorder.tracker.any_queue(device));
        let mut sources = std::mem::take(&mut recorder.sources);
        sources.add(&recorder.tracker.state, made, &mut |region| self.read_region(recorder, queue?, region));
        recorder.sources = sources;
    }

    fn read_region(&mut self, recorder: &Recorder, queue: Id, region: Region) -> Option<Vec<u8>> {
        let state = &recorder.tracker.state;
        let (buffer, start) = state.sparse.whole_of(region.resource);
        let offset = start + region.offset - state.buffers.get(&region.resource)?.binding?.offset;
        let handle = recorder.handles.handle(buffer).filter(|_| !self.unreadable.contains(&buffer))?;
        let work = self.devices.get_mut(&state.device_of(buffer)).filter(|work| work.pending.is_quiet())?;
        let (queue, mut found) = (work.queue(recorder, queue)?, None);
        let item = Item::Buffer { handle: ash::vk::Handle::from_raw(handle), offset, size: region.bytes() };
        work.copier().ok()?.read(queue, &[item], |_, bytes| found = Some(bytes.to_vec())).ok()?;
        found
    }
}

/// Writes the restores of the structures that some work needs, and takes them out of its footprint.
pub(super) fn restore_structures(recorder: &mut Recorder, footprint: &mut Footprint) {
    for restore in recorder.sources.take_restores(&recorder.tracker.state, &mut footprint.restores) {
        if restore.parts.is_empty() {
            let label = recorder.tracker.state.label(restore.resource);
            recorder.note_once(Fact::Unrecorded(format!("what {label} was built from")));
        }
        recorder.add(Entry::Restore(restore));
    }
}
