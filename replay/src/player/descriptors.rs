//! Descriptor pools. Some drivers never run out and programs come to rely on it, so when this
//! device's pool does, the sets come from another.

use super::Player;
use crate::{Error, Result};
use ash::vk;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use vkrepro_api::{Call, CallId as C, F, Id, Struct, Value, structs as s};
use vkrepro_tracking::state::{Map, SetLayout, State};

#[derive(Default)]
pub struct Pools {
    /// Each pool's flags, and the pools that took its overflow.
    pools: Map<(u32, Vec<Id>)>,
    overflowed_sets: FxHashSet<Id>,
}

impl Pools {
    /// Returns the overflow pools that go with the object.
    pub fn remove(&mut self, id: Id) -> Vec<Id> {
        self.overflowed_sets.remove(&id);
        self.pools.remove(&id).map_or(Vec::new(), |(_, overflow)| overflow)
    }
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

impl Player<'_> {
    pub(super) fn follow_descriptors(&mut self, state: &State, call: &Call) {
        match call.id {
            C::vkCreateDescriptorPool => {
                drop(self.pools.pools.insert(call.output(), (call.info().u32(F::flags), Vec::new())))
            }
            C::vkResetDescriptorPool => {
                let overflow = self
                    .pools
                    .pools
                    .get_mut(&call.id(F::descriptorPool))
                    .map(|(_, overflow)| std::mem::take(overflow));
                overflow.into_iter().flatten().for_each(|pool| self.destroy_now(pool));
            }
            C::vkCreatePipelineLayout if self.plan.emulates_push => {
                self.pushes.layouts.extend(
                    state
                        .descriptors
                        .pipeline_layouts
                        .get(&call.output())
                        .map(|sets| (call.output(), sets.clone())),
                );
            }
            _ => {}
        }
    }

    pub(super) fn allocate_sets(&mut self, state: &State, call: &Call) -> Result<()> {
        match self.create(call) {
            Err(Error::Driver(result)) if result != vk::Result::ERROR_DEVICE_LOST => {}
            outcome => return outcome,
        }
        let (info, pool) = (call.info(), self.objects.own_id());
        let layouts = info
            .ids(F::pSetLayouts)
            .filter_map(|id| state.descriptors.set_layouts.get(&id))
            .map(|layout| &**layout);
        let inline = layouts
            .clone()
            .flat_map(|layout| layout.bindings.values())
            .filter(|(kind, _)| *kind == vk::DescriptorType::INLINE_UNIFORM_BLOCK)
            .count();
        let size = |size: vk::DescriptorPoolSize| {
            Struct::new(&s::VkDescriptorPoolSize)
                .with(F::type_, size.ty.as_raw())
                .with(F::descriptorCount, size.descriptor_count)
        };
        let (flags, overflow) = self.pools.pools.entry(info.id(F::descriptorPool)).or_default();
        overflow.push(pool);
        let sizes: Value = pool_sizes(layouts, 1).into_iter().map(size).collect();
        let mut wanted = Struct::new(&s::VkDescriptorPoolCreateInfo)
            .with(F::flags, *flags)
            .with(F::maxSets, info.u32(F::descriptorSetCount))
            .with(F::pPoolSizes, sizes);
        if inline > 0 {
            wanted = wanted.chain(
                Struct::new(&s::VkDescriptorPoolInlineUniformBlockCreateInfo)
                    .with(F::maxInlineUniformBlockBindings, inline as u64),
            );
        }
        self.create(
            &Call::new(C::vkCreateDescriptorPool)
                .with(F::device, call.subject())
                .with(F::pCreateInfo, wanted)
                .with(F::pDescriptorPool, pool),
        )?;
        self.pools.overflowed_sets.extend(call.outputs().map(|(_, id)| id));
        self.create(&call.clone().with(F::pAllocateInfo, info.clone().with(F::descriptorPool, pool)))
    }

    /// Sets from an overflow pool go when that pool does.
    pub(super) fn free_sets(&mut self, mut call: Call) -> Result<()> {
        call.retain(F::pDescriptorSets, |set| !self.pools.overflowed_sets.contains(&Id(set.num())));
        if call.flag(F::descriptorSetCount) { self.create(&call) } else { Ok(()) }
    }
}
