//! Push descriptors on a device that lacks them: each push becomes a fresh set, and a bind.

use super::descriptors::pool_sizes;
use super::device::Device;
use super::objects::Objects;
use crate::error::{Error, Result};
use ash::vk::{self, Handle};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;
use vkrepro_api::view::{vkCmdBindDescriptorSets, vkCmdPushDescriptorSet, vkUpdateDescriptorSets};
use vkrepro_api::{Id, Kind};
use vkrepro_format::codec::Handles;
use vkrepro_snapshot::Owned;
use vkrepro_tracking::state::{DescriptorSet, Map, SetLayout, State};

const SETS_IN_A_POOL: u32 = 64;

pub struct Pushes {
    /// The sets of each pipeline layout, kept after the program destroys it.
    layouts: Map<Vec<Arc<SetLayout>>>,
    recordings: Map<Recording>,
    device: Rc<Device>,
}

#[derive(Default)]
struct Recording {
    /// By bind point and set number. A push changes only the descriptors that it names.
    pushed: FxHashMap<(vk::PipelineBindPoint, u32), DescriptorSet>,
    /// For each set layout, the pool in use and how many sets it has left.
    open: Map<(vk::DescriptorPool, u32)>,
    pools: Vec<Owned<vk::DescriptorPool>>,
    sets: Vec<Id>,
}

impl Recording {
    /// # Safety
    /// `handle` is that layout on `device`, and the recording is dropped before the device.
    unsafe fn allocate(
        &mut self,
        device: &Arc<ash::Device>,
        layout: &SetLayout,
        handle: vk::DescriptorSetLayout,
    ) -> Result<vk::DescriptorSet> {
        let (pool, left) = self.open.entry(layout.id).or_default();
        if *left == 0 {
            let sizes = pool_sizes([layout].into_iter(), SETS_IN_A_POOL);
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_IN_A_POOL).pool_sizes(&sizes);
            // SAFETY: the struct is valid, and the pool lives until its command buffer starts again.
            let made = unsafe { Owned::new(device, device.create_descriptor_pool(&info, None)) }?;
            (*pool, *left) = (*made, SETS_IN_A_POOL);
            self.pools.push(made);
        }
        *left -= 1;
        let handles = [handle];
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(*pool).set_layouts(&handles);
        // SAFETY: the pool has room for a set of that layout.
        Ok(unsafe { device.allocate_descriptor_sets(&info) }?[0])
    }
}

impl Pushes {
    pub fn new(device: &Rc<Device>) -> Pushes {
        Pushes { layouts: Map::default(), recordings: Map::default(), device: device.clone() }
    }

    pub fn keep_layout(&mut self, state: &State, id: Id) {
        self.layouts.extend(state.descriptors.pipeline_layouts.get(&id).map(|sets| (id, sets.clone())));
    }

    /// A command buffer starts again, or is gone.
    pub fn drop_sets(&mut self, objects: &mut Objects, command_buffer: Id) {
        if let Some(recording) = self.recordings.remove(&command_buffer) {
            recording.sets.iter().for_each(|set| objects.forget(*set));
        }
    }

    pub fn drop_all_sets(&mut self, objects: &mut Objects) {
        for (_, recording) in self.recordings.drain() {
            recording.sets.iter().for_each(|set| objects.forget(*set));
        }
    }

    /// The bind that does what a push does.
    pub fn bind_for(
        &mut self,
        objects: &mut Objects,
        push: &vkCmdPushDescriptorSet,
    ) -> Result<vkCmdBindDescriptorSets> {
        let layout = self.layouts.get(&push.layout()).and_then(|sets| sets.get(push.set() as usize));
        let handle = layout.and_then(|layout| objects.handle(Kind::DescriptorSetLayout, layout.id));
        let Some((layout, handle)) = layout.zip(handle) else {
            return Err(Error::invalid("the pipeline layout has no such set"));
        };
        let (id, recording) = (objects.own_id(), self.recordings.entry(push.command_buffer()).or_default());
        // SAFETY: the layout is live, recordings are dropped before the device, and the set is
        // forgotten when its pool goes.
        unsafe {
            let set =
                recording.allocate(&self.device.ash, layout, vk::DescriptorSetLayout::from_raw(handle))?;
            objects.insert(Kind::DescriptorSet, id, set.as_raw());
        }
        recording.sets.push(id);
        let pushed = recording.pushed.entry((push.pipeline_bind_point(), push.set())).or_default();
        if pushed.layout.bindings != layout.bindings {
            *pushed = DescriptorSet::new(layout.clone());
        }
        push.descriptor_writes().for_each(|write| pushed.update(write));
        objects.invoke(
            &vkUpdateDescriptorSets::default().with_descriptor_writes(pushed.updates(id, |_| true)).into(),
        )?;
        Ok(vkCmdBindDescriptorSets::default()
            .with_command_buffer(push.command_buffer())
            .with_pipeline_bind_point(push.pipeline_bind_point())
            .with_layout(push.layout())
            .with_first_set(push.set())
            .with_descriptor_sets(vec![Some(id)]))
    }
}
