//! Which buffer offsets in descriptors are too fine for this device.

use super::decisions::Plan;
use ash::vk::DescriptorType as D;
use vkrepro_api::view::{Args, vkCmdBindDescriptorSets};
use vkrepro_api::{Call, Id, Result};
use vkrepro_format::profile::Profile;
use vkrepro_tracking::state::{Descriptor, State};

/// Dynamic ranges are counted only to size their copies, which need not go on without end.
const MOST_RANGES: usize = 1 << 20;

/// A buffer, an offset and a length.
pub type BufferRange = (Id, u64, u64);

/// What a descriptor's offset must be a multiple of.
pub fn offset_alignment(profile: &Profile, kind: D) -> u64 {
    let limit = match kind {
        D::UNIFORM_BUFFER | D::UNIFORM_BUFFER_DYNAMIC => "minUniformBufferOffsetAlignment",
        D::STORAGE_BUFFER | D::STORAGE_BUFFER_DYNAMIC => "minStorageBufferOffsetAlignment",
        _ => "minTexelBufferOffsetAlignment",
    };
    profile.limit(limit).unwrap_or(1).max(1)
}

/// What a descriptor reaches.
pub fn reached(state: &State, buffer: Id, offset: u64, range: u64) -> Option<BufferRange> {
    let length = state.buffers.get(&buffer)?.size.checked_sub(offset)?.min(range);
    (length > 0).then_some((buffer, offset, length))
}

/// Each dynamic descriptor that is bound, with the place of its offset.
pub fn dynamic_descriptors(state: &State, bind: &vkCmdBindDescriptorSets) -> Vec<(usize, Descriptor)> {
    let (mut found, mut first) = (Vec::new(), 0);
    if bind.dynamic_offset_count() == 0 {
        return found;
    }
    for set in bind.descriptor_sets().filter_map(|id| state.descriptors.sets.get(&id?)) {
        found.extend(set.dynamic().map(|(at, descriptor)| (first + at, *descriptor)));
        first += set.layout.dynamic_before(u32::MAX);
    }
    found
}

pub fn find_misaligned(call: &Call, state: &State, profile: &Profile, plan: &mut Plan) -> Result<()> {
    let mut note = |kind: D, buffer: Id, offset: u64, range: u64| {
        if !offset.is_multiple_of(offset_alignment(profile, kind)) {
            plan.misaligned.extend(reached(state, buffer, offset, range));
        }
    };
    let writes = match call.typed() {
        Args::vkUpdateDescriptorSets(update) => update.descriptor_writes(),
        Args::vkCmdPushDescriptorSet(push) => push.descriptor_writes(),
        Args::vkCreateBufferView(create) => {
            let info = create.create_info()?;
            note(D::UNIFORM_TEXEL_BUFFER, info.buffer(), info.offset(), info.range());
            return Ok(());
        }
        Args::vkCmdBindDescriptorSets(bind) => {
            dynamic_offsets(bind, state, profile, plan);
            return Ok(());
        }
        _ => return Ok(()),
    };
    for write in writes {
        for info in write.buffer_info().into_iter().flatten() {
            if let Some(buffer) = info.buffer() {
                note(write.descriptor_type(), buffer, info.offset(), info.range());
            }
        }
    }
    Ok(())
}

fn dynamic_offsets(bind: &vkCmdBindDescriptorSets, state: &State, profile: &Profile, plan: &mut Plan) {
    for (at, descriptor) in dynamic_descriptors(state, bind) {
        let offset = bind.dynamic_offsets().get(at).map_or(0, u64::from);
        plan.misaligned_dynamic |= !offset.is_multiple_of(offset_alignment(profile, descriptor.kind));
        if plan.dynamic_ranges.len() < MOST_RANGES {
            let start = descriptor.offset.saturating_add(offset);
            plan.dynamic_ranges.extend(reached(state, descriptor.target, start, descriptor.range));
        }
    }
}
