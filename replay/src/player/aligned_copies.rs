//! Buffer offsets that are finer than this device allows. A descriptor gets an aligned copy of its
//! range, which is filled before each command that reaches it and copied back after a write.

use super::memory::{Memory, Paddings};
use super::notes::Notes;
use super::objects::Objects;
use crate::error::{Error, Result};
use crate::plan::{BufferRange, Plan, dynamic_descriptors, offset_alignment, reached};
use ash::vk::{self, BufferUsageFlags as Usage, DescriptorType as D};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Kind};
use vkrepro_format::profile::Profile;
use vkrepro_tracking::execute::Region;
use vkrepro_tracking::state::{Descriptor, State};

/// No device may ask for more.
const ALIGNMENT: u64 = 256;
/// Room for ranges that padding misaligns, which the plan cannot foresee.
const SPARE_BYTES: u64 = 64 << 20;
const MOST_BYTES: u64 = 2 << 30;

const NOTE: &str =
    "buffer ranges at offsets finer than this device allows were reached through aligned copies";

pub struct AlignedCopies<'a> {
    profile: &'a Profile,
    paddings: Paddings,
    /// A dynamic descriptor must be redirected before its offsets are known, so if any is, all are.
    redirects_dynamic: bool,
    buffer: Id,
    size: u64,
    used: u64,
    /// Where the copy of each range is.
    slots: FxHashMap<BufferRange, u64>,
}

impl<'a> AlignedCopies<'a> {
    /// `None` if no descriptor can need a copy.
    pub fn new(
        plan: &Plan,
        profile: &'a Profile,
        objects: &mut Objects,
        memory: &mut Memory,
    ) -> Result<Option<Self>> {
        let paddings = memory.paddings().clone();
        if plan.misaligned.is_empty() && !plan.misaligned_dynamic && !paddings.any() {
            return Ok(None);
        }
        let ranges = plan.misaligned.iter().chain(&plan.dynamic_ranges);
        let planned: u64 = ranges.map(|range| range.2.next_multiple_of(ALIGNMENT)).sum();
        let size = (planned + if paddings.any() { SPARE_BYTES } else { ALIGNMENT }).min(MOST_BYTES);
        let usage = Usage::TRANSFER_SRC
            | Usage::TRANSFER_DST
            | Usage::UNIFORM_TEXEL_BUFFER
            | Usage::STORAGE_TEXEL_BUFFER
            | Usage::UNIFORM_BUFFER
            | Usage::STORAGE_BUFFER;
        let (buffer, info) =
            (objects.own_id(), VkBufferCreateInfo::default().with_size(size).with_usage(usage));
        objects.create(&vkCreateBuffer::default().with_create_info(info).with_buffer(Some(buffer)).into())?;
        memory.back(objects, Kind::Buffer, buffer)?;
        let (redirects_dynamic, slots) = (plan.misaligned_dynamic, FxHashMap::default());
        Ok(Some(AlignedCopies { profile, paddings, redirects_dynamic, buffer, size, used: 0, slots }))
    }

    fn slot(&mut self, range: BufferRange) -> Result<u64> {
        if !self.slots.contains_key(&range) {
            if self.used + range.2 > self.size {
                return Err(Error::Driver(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY));
            }
            self.slots.insert(range, self.used);
            self.used += range.2.next_multiple_of(ALIGNMENT);
        }
        Ok(self.slots[&range])
    }

    fn is_redirected(&self, kind: D, buffer: Id, offset: u64) -> bool {
        Descriptor::is_dynamic(kind) && self.redirects_dynamic
            || !offset
                .wrapping_add(self.paddings.of(buffer))
                .is_multiple_of(offset_alignment(self.profile, kind))
    }

    /// What a descriptor must name in place of its range, if that is anything else.
    fn stand_in(
        &mut self,
        state: &State,
        kind: D,
        (buffer, offset, length): BufferRange,
        notes: &mut Notes,
    ) -> Result<Option<BufferRange>> {
        let Some(range) =
            reached(state, buffer, offset, length).filter(|_| self.is_redirected(kind, buffer, offset))
        else {
            return Ok(None);
        };
        let offset = if Descriptor::is_dynamic(kind) { 0 } else { self.slot(range)? };
        notes.add(NOTE.into());
        if state.sparse.has_buffer(buffer) {
            notes.depart(
                buffer,
                format!(
                    "{} is sparse, and is named at an offset that is finer than this device allows",
                    state.label(buffer)
                ),
            );
        }
        Ok(Some((self.buffer, offset, range.2)))
    }

    /// Makes the call's descriptors and dynamic offsets name the copies.
    pub fn redirect(&mut self, state: &State, call: &mut Call, notes: &mut Notes) -> Result<()> {
        let writes = match call.typed_mut() {
            ArgsMut::vkUpdateDescriptorSets(update) => update.descriptor_writes_mut(),
            ArgsMut::vkCmdPushDescriptorSet(push) => push.descriptor_writes_mut(),
            ArgsMut::vkCreateBufferView(create) => {
                return self.redirect_view(state, create.create_info_mut()?, notes);
            }
            ArgsMut::vkCmdBindDescriptorSets(bind) => return self.redirect_offsets(state, bind),
            _ => return Ok(()),
        };
        for write in writes.iter() {
            let kind = write.descriptor_type();
            for info in write.buffer_info_mut().iter() {
                let Some(range) = info.buffer().map(|id| (id, info.offset(), info.range())) else { continue };
                if let Some((buffer, offset, length)) = self.stand_in(state, kind, range, notes)? {
                    info.set_buffer(Some(buffer));
                    info.set_offset(offset);
                    info.set_range(length);
                }
            }
        }
        Ok(())
    }

    fn redirect_view(
        &mut self,
        state: &State,
        info: &mut VkBufferViewCreateInfo,
        notes: &mut Notes,
    ) -> Result<()> {
        let range = (info.buffer(), info.offset(), info.range());
        if let Some((buffer, offset, length)) = self.stand_in(state, D::UNIFORM_TEXEL_BUFFER, range, notes)? {
            info.set_buffer(buffer);
            info.set_offset(offset);
            info.set_range(length);
        }
        Ok(())
    }

    fn redirect_offsets(&mut self, state: &State, bind: &mut vkCmdBindDescriptorSets) -> Result<()> {
        if bind.dynamic_offset_count() == 0 {
            return Ok(());
        }
        let mut offsets = vec![0; bind.dynamic_offsets().len()];
        for (at, Descriptor { kind, target, offset, range, .. }) in dynamic_descriptors(state, bind) {
            let Some(dynamic) = bind.dynamic_offsets().get(at) else { continue };
            if !self.is_redirected(kind, target, offset) {
                offsets[at] = dynamic;
            } else if let Some(range) = reached(state, target, offset.saturating_add(dynamic.into()), range) {
                // `MOST_BYTES` keeps every slot within 32 bits.
                offsets[at] = self.slot(range)? as u32;
            }
        }
        bind.set_dynamic_offsets(offsets);
        Ok(())
    }

    /// Puts around some commands those that fill the copies which they read, and carry back those
    /// which they write.
    pub fn surround(
        &self,
        state: &State,
        commands: Vec<Call>,
        reads: &[Region],
        writes: &[Region],
    ) -> Vec<Call> {
        self.copies(state, reads, false)
            .into_iter()
            .chain(commands)
            .chain(self.copies(state, writes, true))
            .collect()
    }

    fn copies(&self, state: &State, regions: &[Region], back: bool) -> Vec<Call> {
        let range = |region: &Region| {
            let start = state.buffers.get(&region.resource)?.binding?.offset;
            Some((region.resource, region.offset - start, region.bytes()))
        };
        let ranges: BTreeSet<BufferRange> =
            regions.iter().filter_map(range).filter(|range| self.slots.contains_key(range)).collect();
        let copies = ranges.iter().map(|range @ &(buffer, offset, length)| {
            let (original, copy) =
                ((buffer, offset + self.paddings.of(buffer)), (self.buffer, self.slots[range]));
            let (from, to) = if back { (copy, original) } else { (original, copy) };
            let region =
                VkBufferCopy::default().with_src_offset(from.1).with_dst_offset(to.1).with_size(length);
            vkCmdCopyBuffer::default()
                .with_src_buffer(from.0)
                .with_dst_buffer(to.0)
                .with_regions(vec![region])
                .into()
        });
        let barrier = || (!ranges.is_empty()).then(Call::full_barrier);
        barrier().into_iter().chain(copies).chain(barrier()).collect()
    }
}
