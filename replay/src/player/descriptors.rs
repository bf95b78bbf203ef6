//! Descriptor pools. Some drivers never run out and programs come to rely on it, so when this
//! device's pool does, the sets come from another.

use super::objects::Objects;
use crate::error::{Error, Result};
use ash::vk;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use vkrepro_api::Id;
use vkrepro_api::view::*;
use vkrepro_tracking::state::{Map, SetLayout, State};

#[derive(Default)]
pub struct Pools {
    pools: Map<Pool>,
    overflowed_sets: FxHashSet<Id>,
}

#[derive(Default)]
struct Pool {
    flags: vk::DescriptorPoolCreateFlags,
    /// The pools that took its overflow.
    overflow: Vec<Id>,
}

/// Room for `times` sets of each layout.
pub fn pool_sizes<'a>(
    layouts: impl Iterator<Item = &'a SetLayout>,
    times: u32,
) -> Vec<vk::DescriptorPoolSize> {
    let mut counts = BTreeMap::from([(vk::DescriptorType::SAMPLER, 1u32)]);
    for (kind, count) in layouts.flat_map(|layout| layout.bindings.values()).filter(|(_, count)| *count > 0) {
        let total = counts.entry(*kind).or_default();
        *total = total.saturating_add(count.saturating_mul(times));
    }
    counts.into_iter().map(|(ty, descriptor_count)| vk::DescriptorPoolSize { ty, descriptor_count }).collect()
}

/// A pool with room for just the sets that are asked for.
fn pool_for(state: &State, info: &VkDescriptorSetAllocateInfo) -> VkDescriptorPoolCreateInfo {
    let layouts =
        info.set_layouts().filter_map(|id| state.descriptors.set_layouts.get(&id)).map(|layout| &**layout);
    let bindings = layouts.clone().flat_map(|layout| layout.bindings.values());
    let inline =
        bindings.filter(|(kind, _)| *kind == vk::DescriptorType::INLINE_UNIFORM_BLOCK).count() as u32;
    let size = |size: vk::DescriptorPoolSize| {
        VkDescriptorPoolSize::default().with_ty(size.ty).with_descriptor_count(size.descriptor_count)
    };
    let mut pool = VkDescriptorPoolCreateInfo::default()
        .with_max_sets(info.descriptor_set_count())
        .with_pool_sizes(pool_sizes(layouts, 1).into_iter().map(size).collect());
    if inline > 0 {
        pool.push_next(
            VkDescriptorPoolInlineUniformBlockCreateInfo::default()
                .with_max_inline_uniform_block_bindings(inline),
        );
    }
    pool
}

impl Pools {
    pub fn add(&mut self, id: Id, info: &VkDescriptorPoolCreateInfo) {
        self.pools.insert(id, Pool { flags: info.flags(), overflow: Vec::new() });
    }

    /// A pool is reset, which ends those that took its overflow.
    pub fn reset(&mut self, objects: &mut Objects, id: Id) {
        if let Some(pool) = self.pools.get_mut(&id) {
            pool.overflow.drain(..).for_each(|overflow| objects.destroy(overflow));
        }
    }

    /// Takes in the end of any object.
    pub fn forget(&mut self, objects: &mut Objects, id: Id) {
        self.reset(objects, id);
        self.pools.remove(&id);
        self.overflowed_sets.remove(&id);
    }

    pub fn allocate_sets(
        &mut self,
        state: &State,
        objects: &mut Objects,
        call: &vkAllocateDescriptorSets,
    ) -> Result<()> {
        match objects.create(&call.clone().into()) {
            Err(Error::Driver(result)) if result != vk::Result::ERROR_DEVICE_LOST => {}
            outcome => return outcome,
        }
        let (info, overflow) = (call.allocate_info()?, objects.own_id());
        let pool = self.pools.entry(info.descriptor_pool()).or_default();
        pool.overflow.push(overflow);
        let create =
            vkCreateDescriptorPool::default().with_create_info(pool_for(state, info).with_flags(pool.flags));
        objects.create(&create.with_descriptor_pool(Some(overflow)).into())?;
        self.overflowed_sets.extend(call.descriptor_sets().flatten());
        objects.create(&call.clone().with_allocate_info(info.clone().with_descriptor_pool(overflow)).into())
    }

    /// Sets from an overflow pool go when that pool does.
    pub fn free_sets(&self, objects: &mut Objects, call: &vkFreeDescriptorSets) -> Result<()> {
        let mut call = call.clone();
        call.descriptor_sets_mut()
            .retain_values(|set| set.is_none_or(|set| !self.overflowed_sets.contains(&set)));
        if call.descriptor_set_count() > 0 { objects.create(&call.into()) } else { Ok(()) }
    }
}
