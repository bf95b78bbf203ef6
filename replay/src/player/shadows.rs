//! Buffer offsets that are finer than this device allows. A descriptor gets an aligned copy of its
//! range, which is filled before each command that reaches it and copied back after a write.

use super::Player;
use crate::plan::{dynamic_descriptors, offset_alignment, reached};
use crate::{Error, Result};
use ash::vk::{self, DescriptorType as D};
use rustc_hash::FxHashMap;
use vkrepro_api::{Call, CallId as C, F, Id, Kind, Struct, Value, structs as s};
use vkrepro_tracking::execute::Region;
use vkrepro_tracking::state::{Descriptor, State};

/// No device may ask for more.
const ALIGNMENT: u64 = 256;
/// Room for ranges that padding misaligns, which the plan cannot foresee.
const SPARE_BYTES: u64 = 64 << 20;
const MOST_BYTES: u64 = 2 << 30;

pub struct Shadows {
    buffer: Id,
    size: u64,
    used: u64,
    /// Where the copy of each buffer, offset and length is.
    slots: FxHashMap<(Id, u64, u64), u64>,
    /// The captured family of the command buffer that is being recorded.
    pub family: u32,
}

impl Shadows {
    fn slot(&mut self, range: (Id, u64, u64)) -> Result<u64> {
        if !self.slots.contains_key(&range) {
            if self.used + range.2 > self.size {
                return Err(Error::Driver(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY));
            }
            self.slots.insert(range, self.used);
            self.used += range.2.next_multiple_of(ALIGNMENT);
        }
        Ok(self.slots[&range])
    }
}

impl Player<'_> {
    pub(super) fn make_shadows(&mut self) -> Result<()> {
        let plan = &self.plan;
        if plan.misaligned.is_empty() && !plan.misaligned_dynamic && !self.memory.has_padding() {
            return Ok(());
        }
        let planned: u64 = plan
            .misaligned
            .iter()
            .chain(&plan.dynamic_ranges)
            .map(|range| range.2.next_multiple_of(ALIGNMENT))
            .sum();
        let size =
            (planned + if self.memory.has_padding() { SPARE_BYTES } else { ALIGNMENT }).min(MOST_BYTES);
        let buffer = self.objects.own_id();
        let info = Struct::new(&s::VkBufferCreateInfo).with(F::size, size).with(F::usage, 0x3f);
        self.create(
            &Call::new(C::vkCreateBuffer)
                .with(F::device, buffer)
                .with(F::pCreateInfo, info)
                .with(F::pBuffer, buffer),
        )?;
        self.back(Kind::Buffer, buffer)?;
        self.shadows = Some(Shadows { buffer, size, used: 0, slots: FxHashMap::default(), family: 0 });
        Ok(())
    }

    pub(super) fn recording_family(&self) -> u32 {
        self.shadows.as_ref().map_or(0, |shadows| shadows.family)
    }

    /// A dynamic descriptor must be redirected before its offsets are known, so then all are.
    fn is_redirected(&self, kind: D, buffer: Id, offset: u64) -> bool {
        Descriptor::is_dynamic(kind) && self.plan.misaligned_dynamic
            || !offset
                .wrapping_add(self.memory.padding(buffer))
                .is_multiple_of(offset_alignment(&self.gpu.profile, kind))
    }

    /// `info` has a buffer, an offset and a range.
    fn redirect(&mut self, state: &State, kind: D, info: &mut Struct) -> Result<()> {
        let (buffer, offset) = (info.id(F::buffer), info.u64(F::offset));
        let range = reached(state, buffer, offset, info.u64(F::range))
            .filter(|_| self.is_redirected(kind, buffer, offset));
        if let Some((range, shadows)) = range.zip(self.shadows.as_mut()) {
            info.set(F::offset, if Descriptor::is_dynamic(kind) { 0 } else { shadows.slot(range)? });
            info.set(F::buffer, shadows.buffer);
            info.set(F::range, range.2);
            self.note(
                "buffer ranges at offsets finer than this device allows were reached through aligned copies"
                    .into(),
            );
        }
        Ok(())
    }

    pub(super) fn use_shadows(&mut self, state: &State, call: &mut Call) -> Result<()> {
        if call.id == C::vkCreateBufferView {
            return call
                .structs_mut(F::pCreateInfo)
                .try_for_each(|info| self.redirect(state, D::UNIFORM_TEXEL_BUFFER, info));
        }
        for write in call.structs_mut(F::pDescriptorWrites) {
            let kind = D::from_raw(write.i32(F::descriptorType));
            write.structs_mut(F::pBufferInfo).try_for_each(|info| self.redirect(state, kind, info))?;
        }
        if call.id == C::vkCmdBindDescriptorSets && call.flag(F::dynamicOffsetCount) {
            let mut offsets = vec![0; call.get(F::pDynamicOffsets).items().len()];
            for (at, descriptor) in dynamic_descriptors(state, call) {
                let Some(offset) = call.nth(F::pDynamicOffsets, at) else { continue };
                let range = reached(
                    state,
                    descriptor.target,
                    descriptor.offset.saturating_add(offset),
                    descriptor.range,
                );
                offsets[at] = match (
                    self.is_redirected(descriptor.kind, descriptor.target, descriptor.offset),
                    range,
                    &mut self.shadows,
                ) {
                    (false, ..) => offset,
                    (true, Some(range), Some(shadows)) => shadows.slot(range)?,
                    _ => 0,
                };
            }
            call.set(F::pDynamicOffsets, offsets.into_iter().collect::<Value>());
        }
        Ok(())
    }

    /// The commands that copy the shadowed ones among some regions into their slots, or back.
    pub(super) fn shadow_copies(&self, state: &State, regions: &[Region], back: bool) -> Vec<Call> {
        let Some(shadows) = &self.shadows else { return Vec::new() };
        let range = |region: &Region| {
            Some((
                region.resource,
                region.offset - state.buffers.get(&region.resource)?.binding?.offset,
                region.bytes(),
            ))
        };
        let ranges: std::collections::BTreeSet<_> =
            regions.iter().filter_map(range).filter(|range| shadows.slots.contains_key(range)).collect();
        let copies = ranges.iter().map(|range| {
            let mut sides =
                [(range.0, range.1 + self.memory.padding(range.0)), (shadows.buffer, shadows.slots[range])];
            sides.rotate_left(back.into());
            let region = Struct::new(&s::VkBufferCopy)
                .with(F::srcOffset, sides[0].1)
                .with(F::dstOffset, sides[1].1)
                .with(F::size, range.2);
            Call::new(C::vkCmdCopyBuffer)
                .with(F::srcBuffer, sides[0].0)
                .with(F::dstBuffer, sides[1].0)
                .with(F::pRegions, Value::List(vec![region.into()]))
        });
        let barrier = || (!ranges.is_empty()).then(Call::full_barrier);
        barrier().into_iter().chain(copies).chain(barrier()).collect()
    }
}
