//! What the layer keeps about each device and its memory, behind the GPU lock.

use super::budget::Budget;
use super::pending::Pending;
use super::swapchains::Acquired;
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
use vkrepro_snapshot::{Copier, Owned, Queue};
use vkrepro_tracking::Place;
use vkrepro_tracking::state::{Batch, Map};

pub(super) type Locked<'a> = MutexGuard<'a, Recorder>;

pub struct Gpu {
    pub(super) settings: &'static Settings,
    pub(super) budget: Budget,
    pub(super) devices: Map<Work>,
    pub(super) memories: Map<Mapped>,
    /// Mapped memory by device and handle, which works after the capture has ended too.
    pub(super) memory_ids: FxHashMap<(u64, u64), Id>,
    pub(super) watch: Option<Option<Arc<WriteWatch>>>,
    /// The queues and devices that a thread is using without our lock.
    pub busy: Vec<Id>,
    /// Images and swapchains that lack the usage to be read.
    pub(super) unreadable: FxHashSet<Id>,
    pub(super) acquired: Acquired,
    /// How the GPU can copy out of each allocation that is slow for the host to read.
    pub(super) windows: Map<Window>,
    /// Contents that were read before blocked work took their queue, for a range that is about to start.
    pub(super) stash: Map<Vec<(Place, Vec<u8>)>>,
}

/// A buffer through which an allocation can be read.
pub(super) enum Window {
    /// The allocation is dedicated to this one of the program's.
    Dedicated(Id),
    /// Ours, with its size.
    Own(Owned<vk::Buffer>, u64),
    None,
}

/// What the layer has on one device.
pub(super) struct Work {
    pub(super) device: &'static Device,
    pub(super) copier: Option<Copier>,
    pub(super) pending: Pending,
    pub(super) checkpoint_due: bool,
    /// The last batch that the program submitted.
    pub(super) latest: Option<Batch>,
    /// Whether the driver has been asked what it does with discarded contents.
    pub(super) probed: bool,
}

impl Gpu {
    pub fn new(settings: &'static Settings) -> Gpu {
        Gpu {
            settings,
            budget: Budget::new(
                settings.check == Check::Auto && !settings.keeps_all,
                settings.extent != Extent::Whole,
            ),
            devices: Map::default(),
            memories: Map::default(),
            memory_ids: FxHashMap::default(),
            watch: None,
            busy: Vec::new(),
            unreadable: FxHashSet::default(),
            acquired: Acquired::default(),
            windows: Map::default(),
            stash: Map::default(),
        }
    }

    pub fn add_device(&mut self, id: Id, device: &'static Device) {
        self.devices.insert(
            id,
            Work {
                device,
                copier: None,
                pending: Pending::new(device.ash.clone()),
                checkpoint_due: false,
                latest: None,
                probed: false,
            },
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
        let binds_later =
            state.schedule.blocked().any(|batch| batch.queue == queue && batch.binds().is_some());
        !stuck && !binds_later && !self.busy.contains(&queue) && !self.busy.contains(&device)
    }

    /// That queue, or else another of its family, if our own work can go on it now.
    pub(super) fn usable_queue(&self, recorder: &Recorder, queue: Id) -> Option<Id> {
        let state = &recorder.tracker.state;
        let family = state.families.get(&queue)?;
        let sisters =
            state.queues_of(state.device_of(queue)).filter(|other| state.families.get(other) == Some(family));
        std::iter::once(queue).chain(sisters).find(|queue| self.can_use(recorder, *queue))
    }

    pub fn has_old_work(&self) -> bool {
        self.devices.values().any(|work| work.pending.has_old_work())
    }

    /// Whether contents are read at all: for checkpoints, or to start a range.
    pub(super) fn reads_contents(&self) -> bool {
        self.settings.reads_contents()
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
