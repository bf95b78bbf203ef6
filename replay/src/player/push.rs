//! Push descriptors on a device that lacks them: each push becomes a fresh set, and a bind.

use super::Player;
use super::descriptors::pool_sizes;
use crate::{Error, Result};
use ash::vk::{self, Handle};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use vkrepro_api::{Call, CallId as C, F, Id, Kind, Value};
use vkrepro_format::codec::Handles;
use vkrepro_snapshot::Owned;
use vkrepro_tracking::state::{DescriptorSet, Map, SetLayout};

const SETS_IN_A_POOL: u32 = 64;

#[derive(Default)]
pub struct Pushes {
    /// The sets of each pipeline layout, kept after the program destroys it.
    pub layouts: Map<Vec<Arc<SetLayout>>>,
    recordings: Map<Recording>,
}

#[derive(Default)]
struct Recording {
    /// By bind point and set number. A push changes only the descriptors that it names.
    pushed: FxHashMap<(u32, u32), DescriptorSet>,
    /// For each set layout, the pool in use and how many sets it has left.
    open: Map<(vk::DescriptorPool, u32)>,
    pools: Vec<Owned<vk::DescriptorPool>>,
    sets: Vec<Id>,
}

impl Player<'_> {
    /// A command buffer starts again, or is gone.
    pub(super) fn drop_pushed_sets(&mut self, command_buffer: Id) {
        for set in
            self.pushes.recordings.remove(&command_buffer).into_iter().flat_map(|recording| recording.sets)
        {
            self.objects.forget(set);
        }
    }

    /// The `vkCmdBindDescriptorSets` that does what a `vkCmdPushDescriptorSet` does.
    pub(super) fn push_as_set(&mut self, call: &Call) -> Result<Call> {
        let layout = self
            .pushes
            .layouts
            .get(&call.id(F::layout))
            .and_then(|sets| sets.get(call.u32(F::set) as usize))
            .cloned();
        let handle =
            layout.as_ref().and_then(|layout| self.objects.handle(Kind::DescriptorSetLayout, layout.id));
        let Some((layout, handle)) = layout.zip(handle) else {
            return Err(Error::invalid("the pipeline layout has no such set"));
        };
        let id = self.objects.own_id();
        let (device, recording) =
            (&self.device.ash, self.pushes.recordings.entry(call.subject()).or_default());
        let (pool, left) = recording.open.entry(layout.id).or_default();
        // SAFETY: the pool has room for the set, and lives until its command buffer starts again.
        let set = unsafe {
            if *left == 0 {
                let sizes = pool_sizes([&*layout].into_iter(), SETS_IN_A_POOL);
                let made = Owned::new(
                    device,
                    device.create_descriptor_pool(
                        &vk::DescriptorPoolCreateInfo::default().max_sets(SETS_IN_A_POOL).pool_sizes(&sizes),
                        None,
                    ),
                )?;
                (*pool, *left) = (*made, SETS_IN_A_POOL);
                recording.pools.push(made);
            }
            *left -= 1;
            device.allocate_descriptor_sets(
                &vk::DescriptorSetAllocateInfo::default()
                    .descriptor_pool(*pool)
                    .set_layouts(&[vk::DescriptorSetLayout::from_raw(handle)]),
            )?[0]
        };
        recording.sets.push(id);
        let pushed = recording.pushed.entry((call.u32(F::pipelineBindPoint), call.u32(F::set))).or_default();
        if pushed.layout.bindings != layout.bindings {
            *pushed = DescriptorSet::new(layout);
        }
        call.structs(F::pDescriptorWrites).for_each(|write| pushed.write(write));
        let writes: Value = pushed.writes(id, |_| true).into_iter().collect();
        self.objects.insert(Kind::DescriptorSet, id, set.as_raw());
        self.invoke(
            &Call::new(C::vkUpdateDescriptorSets).with(F::device, id).with(F::pDescriptorWrites, writes),
        )?;
        Ok(call
            .recast(C::vkCmdBindDescriptorSets)
            .with(F::firstSet, call.u32(F::set))
            .with(F::pDescriptorSets, Value::List(vec![id.into()])))
    }
}
