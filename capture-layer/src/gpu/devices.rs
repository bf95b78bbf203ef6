//! What the layer keeps about each device and its memory, behind the GPU lock.

use super::pending::Pending;
use crate::memory::Mapped;
use crate::next::Device;
use crate::os::WriteWatch;
use crate::record::Recorder;
use crate::settings::{Check, Extent, Settings};
use ash::vk::{self, Handle};
use parking_lot::MutexGuard;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use vkrepro_api::Id;
use vkrepro_snapshot::{Copier, Queue};
use vkrepro_tracking::state::Map;

pub(super) type Locked<'a> = MutexGuard<'a, Recorder>;

pub struct Gpu {
    pub(super) settings: &'static Settings,
    pub(super) devices: Map<Work>,
    pub(super) memories: Map<Mapped>,
    /// Mapped memory by device and handle, which works after the capture has ended too.
    pub(super) memory_ids: FxHashMap<(u64, u64), Id>,
    pub(super) watch: Option<Option<Arc<WriteWatch>>>,
    /// The queues and devices that a thread is using without our lock.
    pub busy: Vec<Id>,
    /// Images and swapchains that lack the usage to be read.
    pub(super) unreadable: FxHashSet<Id>,
    /// The swapchain images that belong to the program now.
    pub(super) acquired: FxHashSet<Id>,
}

/// What the layer has on one device.
pub(super) struct Work {
    pub(super) device: &'static Device,
    pub(super) copier: Option<Copier>,
    pub(super) pending: Pending,
    pub(super) checkpoint_due: bool,
}

impl Gpu {
    pub fn new(settings: &'static Settings) -> Gpu {
        Gpu {
            settings,
            devices: Map::default(),
            memories: Map::default(),
            memory_ids: FxHashMap::default(),
            watch: None,
            busy: Vec::new(),
            unreadable: FxHashSet::default(),
            acquired: FxHashSet::default(),
        }
    }

    pub fn add_device(&mut self, id: Id, device: &'static Device) {
        self.devices.insert(
            id,
            Work { device, copier: None, pending: Pending::new(device.ash.clone()), checkpoint_due: false },
        );
    }

    pub(super) fn release(&mut self, id: Id) {
        self.busy.iter().position(|other| *other == id).map(|at| self.busy.swap_remove(at));
    }

    /// Whether our own work can go on a queue now, and finish.
    pub(super) fn can_use(&self, recorder: &Recorder, queue: Id) -> bool {
        let state = &recorder.tracker.state;
        let device = state.device_of(queue);
        let stuck = self.devices.get(&device).is_none_or(|work| work.pending.is_stuck(queue));
        !stuck && !self.busy.contains(&queue) && !self.busy.contains(&device)
    }

    /// Whether contents are read at all: for checkpoints, or to start a range.
    pub(super) fn reads_contents(&self) -> bool {
        self.settings.check != Check::None || self.settings.extent != Extent::Whole
    }
}

impl Work {
    pub(super) fn copier(&mut self) -> vkrepro_snapshot::Result<&mut Copier> {
        let device = self.device;
        // SAFETY: the loader's own function, or else the dispatch pointer that it would set.
        let adopt = move |commands: vk::CommandBuffer| unsafe {
            match device.set_loader_data {
                Some(set) => drop(set(device.ash.handle(), commands.as_raw() as _)),
                None => (commands.as_raw() as *mut usize)
                    .write((device.ash.handle().as_raw() as *const usize).read()),
            }
        };
        let copier = match self.copier.take() {
            Some(copier) => copier,
            None => {
                // SAFETY: it is dropped with the device, and used under the GPU lock, which keeps resources and queues ours.
                unsafe { Copier::new(device.ash.clone(), device.info.memory_types.clone(), Box::new(adopt)) }?
            }
        };
        Ok(self.copier.insert(copier))
    }

    pub(super) fn queue(&self, recorder: &Recorder, id: Id) -> Option<Queue> {
        let family = *recorder.tracker.state.families.get(&id)?;
        let flags = vk::QueueFlags::from_raw(self.device.info.queue_families.get(family as usize)?.0);
        Some(Queue { handle: vk::Queue::from_raw(recorder.handles.handle(id)?), family, flags })
    }
}
