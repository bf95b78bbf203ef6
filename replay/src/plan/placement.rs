//! Where resources lie in memory, and which buffer offsets are too fine for this device.

use super::Planner;
use ash::vk::DescriptorType as D;
use vkrepro_api::{Call, CallId as C, F, Id, Kind, limits};
use vkrepro_format::profile::Profile;
use vkrepro_tracking::UNFINISHED;
use vkrepro_tracking::state::{Descriptor, Map, State};

/// The size of each live allocation or image that replay gives memory, and their sum.
#[derive(Default)]
pub struct Allocated {
    sizes: Map<u64>,
    total: u64,
}

/// What a descriptor's offset must be a multiple of.
pub fn offset_alignment(profile: &Profile, kind: D) -> u64 {
    let limit = match kind {
        D::UNIFORM_BUFFER | D::UNIFORM_BUFFER_DYNAMIC => "minUniformBufferOffsetAlignment",
        D::STORAGE_BUFFER | D::STORAGE_BUFFER_DYNAMIC => "minStorageBufferOffsetAlignment",
        _ => "minTexelBufferOffsetAlignment",
    };
    profile.limit(limit).unwrap_or(1).max(1)
}

/// The buffer, offset and length that a descriptor reaches.
pub fn reached(state: &State, buffer: Id, offset: u64, range: u64) -> Option<(Id, u64, u64)> {
    let length = state.buffers.get(&buffer)?.size.checked_sub(offset)?.min(range);
    (length > 0).then_some((buffer, offset, length))
}

/// Each dynamic descriptor that a `vkCmdBindDescriptorSets` binds, with the place of its offset.
pub fn dynamic_descriptors(state: &State, call: &Call) -> Vec<(usize, Descriptor)> {
    let (mut found, mut first) = (Vec::new(), 0);
    for set in call
        .ids(F::pDescriptorSets)
        .filter(|_| call.flag(F::dynamicOffsetCount))
        .filter_map(|id| state.descriptors.sets.get(&id))
    {
        found.extend(set.dynamic().map(|(at, descriptor)| (first + at, *descriptor)));
        first += set.layout.dynamic_before(u32::MAX);
    }
    found
}

impl Planner<'_> {
    pub(super) fn reach(&mut self, memory: Id, end: u64) {
        let extent = self.plan.extents.entry(memory).or_default();
        *extent = end.min(limits::RESOURCE_BYTES).max(*extent);
    }

    pub(super) fn release(&mut self, ended: &[(Kind, Id)]) {
        self.allocated.total -=
            ended.iter().filter_map(|(_, id)| self.allocated.sizes.remove(id)).sum::<u64>();
    }

    fn allocate(&mut self, id: Id, size: u64) {
        self.allocated.total += size;
        self.allocated.total -= self.allocated.sizes.insert(id, size).unwrap_or(0);
        if self.allocated.total > limits::ALLOCATED_BYTES {
            self.lacks.push(format!(
                "more live memory than vkrepro's limit of {} GiB",
                limits::ALLOCATED_BYTES >> 30
            ));
        }
    }

    pub(super) fn place(&mut self, state: &State, call: &Call) {
        match call.id {
            C::vkGetBufferOpaqueCaptureAddress | C::vkGetDeviceMemoryOpaqueCaptureAddress
                if call.result != UNFINISHED && call.result != 0 =>
            {
                self.plan
                    .opaque_addresses
                    .insert(call.info().id(F::buffer).max(call.info().id(F::memory)), call.result);
            }
            C::vkAllocateMemory if !call.output().is_null() => {
                self.allocate(call.output(), call.info().u64(F::allocationSize))
            }
            C::vkBindBufferMemory | C::vkBindBufferMemory2 | C::vkBindImageMemory | C::vkBindImageMemory2 => {
                call.walk(&mut |bind| self.bound(state, bind.id(F::buffer).max(bind.id(F::image))));
            }
            _ => {}
        }
    }

    fn bound(&mut self, state: &State, id: Id) {
        let buffer = state.buffers.get(&id).and_then(|buffer| buffer.binding.zip(buffer.span()));
        let linear = state
            .images
            .get(&id)
            .filter(|image| image.linear)
            .and_then(|image| image.binding.zip(image.span()));
        let Some((binding, span)) = buffer.or(linear) else { return };
        self.reach(
            binding.memory,
            span.end.min(state.memories.get(&binding.memory).map_or(0, |memory| memory.size)),
        );
        let buffers: Vec<_> = state.buffers_in(binding.memory, span.clone()).collect();
        if buffers.len() + state.images_in(binding.memory, span).filter(|(_, image)| image.linear).count() > 1
        {
            self.plan.aliased.extend(buffers.into_iter().map(|(id, span)| (id, span.start)));
        }
    }

    pub(super) fn descriptor_offsets(&mut self, state: &State, call: &Call) {
        let Some(profile) = self.profile() else { return };
        let mut note = |kind: D, buffer: Id, offset: u64, range: u64| {
            let misaligned = !offset.is_multiple_of(offset_alignment(profile, kind));
            self.plan.misaligned.extend(reached(state, buffer, offset, range).filter(|_| misaligned));
        };
        match call.id {
            C::vkCreateBufferView => note(
                D::UNIFORM_TEXEL_BUFFER,
                call.info().id(F::buffer),
                call.info().u64(F::offset),
                call.info().u64(F::range),
            ),
            C::vkUpdateDescriptorSets | C::vkCmdPushDescriptorSet => {
                for write in call.structs(F::pDescriptorWrites) {
                    let kind = D::from_raw(write.i32(F::descriptorType));
                    write.structs(F::pBufferInfo).for_each(|info| {
                        note(kind, info.id(F::buffer), info.u64(F::offset), info.u64(F::range))
                    });
                }
            }
            C::vkCmdBindDescriptorSets => {
                for (at, descriptor) in dynamic_descriptors(state, call) {
                    let offset = call.nth(F::pDynamicOffsets, at).unwrap_or(0);
                    self.plan.misaligned_dynamic |=
                        !offset.is_multiple_of(offset_alignment(profile, descriptor.kind));
                    if self.plan.dynamic_ranges.len() < MOST_RANGES {
                        self.plan.dynamic_ranges.extend(reached(
                            state,
                            descriptor.target,
                            descriptor.offset.saturating_add(offset),
                            descriptor.range,
                        ));
                    }
                }
            }
            _ => {}
        }
    }
}

/// Dynamic ranges are counted only to size their copies, which need not go on without end.
const MOST_RANGES: usize = 1 << 20;
