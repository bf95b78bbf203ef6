//! Serves the program's mappings, and drops ours before their memory goes. This goes on after the
//! capture has ended, so it reads the call's arguments as they are.

use super::devices::Gpu;
use crate::invocation::Invocation;
use crate::os::WriteWatch;
use crate::record::Recorder;
use ash::vk::{self, Handle};
use parking_lot::Mutex;
use std::sync::Arc;
use vkrepro_api::{CallId as C, Id};

/// Returns whether the program has been given a mirror. `following` says whether the tracker still
/// sees every call.
pub fn serve_mappings(
    gpu: &Mutex<Gpu>,
    recorder: &Mutex<Recorder>,
    following: bool,
    invocation: &mut Invocation<'_>,
) -> bool {
    let slots = invocation.slots;
    // SAFETY: the call is valid, so its structs can be read.
    let (handle, wanted) = unsafe {
        match invocation.id {
            C::vkMapMemory => (slots[1], Some((slots[2], slots[5]))),
            C::vkMapMemory2 => {
                let info = &*(slots[1] as *const vk::MemoryMapInfoKHR);
                (info.memory.as_raw(), Some((info.offset, slots[2])))
            }
            C::vkUnmapMemory => (slots[1], None),
            C::vkUnmapMemory2 => ((*(slots[1] as *const vk::MemoryUnmapInfoKHR)).memory.as_raw(), None),
            _ => return false,
        }
    };
    let gpu = &mut *gpu.lock();
    let Some(id) = gpu.memory_ids.get(&(slots[0], handle)).copied() else { return false };
    invocation.answer(vk::Result::SUCCESS);
    let Some((offset, out)) = wanted else {
        gpu.memories.get_mut(&id).into_iter().for_each(|memory| memory.unmap());
        return false;
    };
    let pointer = gpu.map(following.then(|| recorder.lock()).as_deref_mut(), id);
    // SAFETY: the call is valid, so its output can be written.
    unsafe { (out as *mut *mut u8).write(pointer.wrapping_add(offset as usize)) };
    gpu.memories.get(&id).is_some_and(|memory| memory.is_mirrored())
}

/// `Gpu::drop_mappings`, for a call that has not been through the GPU lock.
pub fn drop_mappings(gpu: &Mutex<Gpu>, invocation: &Invocation<'_>) {
    if matches!(invocation.id, C::vkFreeMemory | C::vkDestroyDevice) {
        gpu.lock().drop_mappings(invocation);
    }
}

impl Gpu {
    fn map(&mut self, mut recorder: Option<&mut Recorder>, id: Id) -> *mut u8 {
        recorder.iter_mut().for_each(|recorder| recorder.tracker.contents.mapped(id));
        let mirrored = recorder.as_ref().is_some_and(|recorder| recorder.wants_mirrors());
        let wants_watch = mirrored && self.settings.userfaultfd;
        let watch = wants_watch
            .then(|| self.watch.get_or_insert_with(|| WriteWatch::open().map(Arc::new)).clone())
            .flatten();
        let Some(memory) = self.memories.get_mut(&id) else { return std::ptr::null_mut() };
        let (pointer, whole) = (memory.map(mirrored, watch), [memory.whole()].into_iter().collect());
        if let Some(recorder) = recorder.filter(|_| memory.is_mirrored()) {
            recorder.serves_mirrors = true;
            let queue = recorder.tracker.any_queue(recorder.tracker.state.device_of(id));
            self.catch_up(recorder, queue, &[(id, whole)].into());
        }
        pointer
    }

    pub(super) fn drop_mappings(&mut self, invocation: &Invocation<'_>) {
        let [device, handle, ..] = *invocation.slots;
        let ended: Vec<Id> = match invocation.id {
            C::vkFreeMemory => self.memory_ids.remove(&(device, handle)).into_iter().collect(),
            C::vkDestroyDevice => {
                self.devices.retain(|_, work| work.device.ash.handle().as_raw() != device);
                self.memory_ids.extract_if(|key, _| key.0 == device).map(|(_, id)| id).collect()
            }
            _ => return,
        };
        ended.iter().for_each(|id| drop((self.windows.remove(id), self.memories.remove(id))));
    }
}
