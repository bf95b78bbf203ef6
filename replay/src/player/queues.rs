//! The device's queues. A batch comes here only once all that it waits for has happened, and is waited
//! for in turn, so the program's semaphores and fences are not needed.

use super::device::Device;
use super::families::Families;
use super::objects::Objects;
use crate::error::Result;
use ash::vk::{self, Handle};
use std::collections::BTreeMap;
use std::rc::Rc;
use vkrepro_api::view::QueueRequest;
use vkrepro_api::{Id, Kind};
use vkrepro_format::codec::Handles;
use vkrepro_snapshot::Queue;
use vkrepro_tracking::state::{Batch, Map};

pub struct Queues {
    families: Families,
    made: BTreeMap<u32, Vec<Queue>>,
    by_id: Map<Queue>,
    device: Rc<Device>,
}

impl Queues {
    /// `own` has the flags and the number of queues of each of the device's families.
    ///
    /// # Safety
    /// The device was made with the queues that `families` counts.
    pub unsafe fn new(device: &Rc<Device>, families: Families, own: &[(u32, u32)]) -> Queues {
        let queue = |family: u32, index| Queue {
            // SAFETY: passed on to the caller.
            handle: unsafe { device.ash.get_device_queue(family, index) },
            family,
            flags: vk::QueueFlags::from_raw(own[family as usize].0),
        };
        let all =
            |(family, count): (&u32, &u32)| (*family, (0..*count).map(|at| queue(*family, at)).collect());
        Queues {
            made: families.counts.iter().map(all).collect(),
            families,
            by_id: Map::default(),
            device: device.clone(),
        }
    }

    pub fn families(&self) -> &Families {
        &self.families
    }

    pub fn add(&mut self, id: Id, request: &QueueRequest) {
        let all = &self.made[&self.families.stand_in(request.queue_family_index())];
        self.by_id.insert(id, all[request.queue_index() as usize % all.len()]);
    }

    pub fn main(&self) -> Queue {
        self.made[&self.families.main][0]
    }

    pub fn sparse(&self) -> Option<Queue> {
        Some(self.made[&self.families.sparse?][0])
    }

    /// The first queue of the family that stands in for a captured one.
    pub fn of_family(&self, captured: u32) -> Queue {
        self.made[&self.families.stand_in(captured)][0]
    }

    pub fn get(&self, id: Id) -> Queue {
        self.by_id.get(&id).copied().unwrap_or_else(|| self.main())
    }

    /// Runs a batch to its end.
    ///
    /// # Safety
    /// Each of its command buffers is among `objects`, is primary, and has been fully recorded.
    pub unsafe fn run(&self, objects: &Objects, batch: &Batch) -> Result<()> {
        let handles = batch.command_buffers.iter().filter_map(|id| objects.handle(Kind::CommandBuffer, *id));
        let handles: Vec<_> = handles.map(vk::CommandBuffer::from_raw).collect();
        let (queue, submit) =
            (self.get(batch.queue).handle, vk::SubmitInfo::default().command_buffers(&handles));
        if !handles.is_empty() {
            // SAFETY: the caller vouches for the command buffers, and nothing else uses the queue.
            unsafe {
                self.device.ash.queue_submit(queue, &[submit], vk::Fence::null())?;
                self.device.ash.queue_wait_idle(queue)?;
            }
        }
        Ok(())
    }
}
