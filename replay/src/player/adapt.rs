//! Edits a call's arguments for the device at hand.

use super::Player;
use crate::plan::is_soft;
use crate::{Result, portable};
use ash::vk::{self, PipelineStageFlags as Stage};
use vkrepro_api::{Call, CallId as C, EnumDef, F, Id, Struct, Type, Value, enums as e, structs as s};
use vkrepro_snapshot::usage::{self, Stated};
use vkrepro_tracking::state::State;

/// Fields that hold a buffer, each with the field that holds an offset into it.
const OFFSETS: [(F, F); 6] = [
    (F::buffer, F::offset),
    (F::dstBuffer, F::dstOffset),
    (F::countBuffer, F::countBufferOffset),
    (F::counterBuffer, F::counterBufferOffset),
    (F::pBuffers, F::pOffsets),
    (F::pCounterBuffers, F::pCounterBufferOffsets),
];

impl Player<'_> {
    /// Unless it does, a call with only plain parameters goes to the driver as it is.
    #[inline]
    pub(super) fn moves_buffers(&self) -> bool {
        self.addresses.any_moved() || self.shadows.is_some() || self.memory.has_padding()
    }

    #[inline]
    pub(super) fn adapt(&mut self, state: &State, call: &mut Call) -> Result<()> {
        if self.addresses.any_moved() {
            self.addresses.relocate_call(call);
        }
        if self.shadows.is_some() {
            self.use_shadows(state, call)?;
        }
        if self.memory.has_padding() {
            call.walk_mut(&mut |owner| self.pad_offsets(owner));
        }
        if portable::is_plain(call.id) {
            return Ok(());
        }
        let id = call.output();
        match call.id {
            C::vkCreateImage => call.structs_mut(F::pCreateInfo).for_each(|info| self.adapt_image(id, info)),
            C::vkCreateBuffer => {
                call.structs_mut(F::pCreateInfo).for_each(|info| self.adapt_buffer(id, info))
            }
            C::vkCreateImageView | C::vkCreateFramebuffer => {
                call.structs_mut(F::pCreateInfo).for_each(|info| self.adapt_view(state, info))
            }
            C::vkCmdWaitEvents | C::vkCmdWaitEvents2
                if call.ids(F::pEvents).any(|id| self.plan.host_events.contains(&id)) =>
            {
                wait_as_barrier(call)
            }
            C::vkCreateGraphicsPipelines => call.walk_mut(&mut fill_ignored_blending),
            C::vkCreateDescriptorSetLayout if self.plan.emulates_push => {
                let push = vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR.as_raw();
                call.structs_mut(F::pCreateInfo).for_each(|info| info.change_bits(F::flags, 0, push));
            }
            _ => {}
        }
        let own = state
            .command_buffers
            .get(&call.subject())
            .map_or(self.recording_family(), |commands| commands.family);
        call.walk_mut(&mut |owner| {
            portable::map_families(owner, own, &|family| self.device.family(family));
            self.adapt_fields(owner);
        });
        Ok(())
    }

    fn adapt_fields(&self, owner: &mut Struct) {
        for (field, value) in owner.entries_mut() {
            match field.ty {
                Type::Enum(def) if std::ptr::eq(def, &e::VkFormat) && !self.plan.formats.is_empty() => {
                    value
                        .items_mut()
                        .iter_mut()
                        .for_each(|item| *item = self.format(item.num() as u32).into());
                }
                Type::Flags(def) | Type::Flags64(def) if is_soft(def) => {
                    value
                        .items_mut()
                        .iter_mut()
                        .for_each(|item| *item = self.known_bits(def, item.num()).into());
                }
                _ => {}
            }
        }
        if !self.plan.enabled.has_any(s::VkImageFormatListCreateInfo.providers) {
            owner.retain_structs(F::pNext, |link| link.def != &s::VkImageFormatListCreateInfo);
        }
        for (field, limit) in
            [(F::maxAnisotropy, "maxSamplerAnisotropy"), (F::mipLodBias, "maxSamplerLodBias")]
        {
            if let Some(most) = owner
                .has(field)
                .then(|| self.gpu.profile.limits.get(limit)?.first())
                .flatten()
                .map(|most| most.abs() as f32)
            {
                owner.set(field, owner.f32(field).clamp(-most, most).to_bits());
            }
        }
    }

    pub(super) fn format(&self, captured: u32) -> u32 {
        self.plan.formats.get(&captured).copied().unwrap_or(captured)
    }

    /// Drops the bits of things that are not enabled. A stage gives way to its nearest neighbour.
    fn known_bits(&self, def: &'static EnumDef, mask: u64) -> u64 {
        let enabled = &self.plan.enabled;
        let stages = def.name.starts_with("VkPipelineStage");
        if !stages && mask == u64::from(vk::ShaderStageFlags::ALL.as_raw()) {
            return mask;
        }
        let replacement = |bit: u64| {
            let stage = Stage::from_raw(if stages { bit as u32 } else { 0 });
            let feature = match stage {
                Stage::GEOMETRY_SHADER => "geometryShader",
                Stage::TESSELLATION_CONTROL_SHADER | Stage::TESSELLATION_EVALUATION_SHADER => {
                    "tessellationShader"
                }
                Stage::TASK_SHADER_EXT => "taskShader",
                Stage::MESH_SHADER_EXT => "meshShader",
                _ => "",
            };
            let provided = def.find(bit).is_some_and(|known| enabled.has_any(known.providers));
            match () {
                () if provided && (feature.is_empty() || enabled.features.contains(feature)) => bit,
                () if !feature.is_empty() => Stage::VERTEX_SHADER.as_raw().into(),
                () if stages => Stage::DRAW_INDIRECT.as_raw().into(),
                () => 0,
            }
        };
        vkrepro_api::bits(mask).fold(0, |all, bit| all | replacement(bit))
    }

    /// Returns with `info` widened for reading and writing, as far as the device allows.
    pub(super) fn adapt_image(&mut self, id: Id, info: &mut Struct) {
        let dropped = self.plan.dropped_usage.get(&id).copied().unwrap_or(0);
        info.walk_mut(&mut |owner| {
            [F::usage, F::stencilUsage].into_iter().for_each(|field| owner.change_bits(field, 0, dropped))
        });
        self.adapt_fields(info);
        self.memory.stated_usage.insert(id, Stated::of(info));
        usage::widen_image(info, vk::ImageUsageFlags::empty());
        for extra in [usage::for_reading(info), usage::for_writing(info)] {
            let mut wider = info.clone();
            usage::widen_image(&mut wider, extra);
            if self.gpus.supports_image(self.gpu, &wider) {
                *info = wider;
            } else {
                self.memory.uncopyable.insert((id, extra == usage::for_reading(info)));
            }
        }
    }

    fn adapt_buffer(&self, id: Id, info: &mut Struct) {
        usage::widen_buffer(info, vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST);
        info.set(F::size, info.u64(F::size) + self.memory.padding(id));
        if let Some(address) = self.plan.opaque_addresses.get(&id) {
            info.change_bits(F::flags, vk::BufferCreateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY.as_raw(), 0);
            *info = info.clone().chain(
                Struct::new(&s::VkBufferOpaqueCaptureAddressCreateInfo)
                    .with(F::opaqueCaptureAddress, *address),
            );
        }
    }

    /// For the create info of a view or a framebuffer.
    fn adapt_view(&self, state: &State, info: &mut Struct) {
        let image = info.id(F::image);
        let dropped = self.plan.dropped_usage.get(&image).copied().unwrap_or(0);
        info.walk_mut(&mut |owner| {
            let by_format = owner
                .nums(F::pViewFormats)
                .filter_map(|format| self.plan.dropped_by_format.get(&(format as u32)));
            owner.change_bits(F::usage, 0, by_format.fold(dropped, |all, bits| all | bits));
        });
        let imageless =
            self.plan.enabled.features.contains("imagelessFramebuffer") && state.images.contains_key(&image);
        usage::narrow_view(info, self.memory.stated_usage.get(&image).copied().filter(|_| imageless));
    }

    /// A padded buffer starts early, so every offset into it moves up.
    fn pad_offsets(&self, owner: &mut Struct) {
        for (buffers, offsets) in OFFSETS {
            let pads: Vec<u64> = owner.ids(buffers).map(|id| self.memory.padding(id)).collect();
            if owner.has(offsets) && pads.iter().any(|pad| *pad != 0) {
                let moved = pads
                    .iter()
                    .enumerate()
                    .map(|(nth, pad)| owner.nth(offsets, nth).unwrap_or(0).saturating_add(*pad));
                let moved: Value = if matches!(owner.get(buffers), Value::List(_)) {
                    moved.collect()
                } else {
                    moved.sum::<u64>().into()
                };
                owner.set(offsets, moved);
            }
        }
        let [from, to] = [F::srcBuffer, F::dstBuffer].map(|side| self.memory.padding(owner.id(side)));
        for region in owner.structs_mut(F::pRegions).filter(|_| from + to != 0) {
            let fields = if region.has(F::bufferOffset) {
                vec![(F::bufferOffset, from + to)]
            } else {
                vec![(F::srcOffset, from), (F::dstOffset, to)]
            };
            fields
                .into_iter()
                .for_each(|(field, pad)| region.set(field, region.u64(field).saturating_add(pad)));
        }
    }
}

/// A wait must name the host's stage if the host set the event. Where it does not, a barrier does
/// the same job, since a batch runs only once its events are set.
fn wait_as_barrier(call: &mut Call) {
    let mut names_host = false;
    call.walk(&mut |owner| names_host |= owner.any(F::srcStageMask, Stage::HOST.as_raw()));
    match call.get(F::pDependencyInfos).items() {
        _ if names_host => {}
        [] => *call = call.recast(C::vkCmdPipelineBarrier),
        [only] => *call = call.recast(C::vkCmdPipelineBarrier2).with(F::pDependencyInfo, only.clone()),
        _ => {}
    }
}

/// Dynamic state can void the blend attachments, and some drivers and layers read them all the same.
fn fill_ignored_blending(owner: &mut Struct) {
    if owner.def == &s::VkPipelineColorBlendStateCreateInfo && *owner.get(F::pAttachments) == Value::Null {
        const MOST_ATTACHMENTS: u64 = 64;
        let count = owner.u64(F::attachmentCount).min(MOST_ATTACHMENTS);
        let blank = Struct::new(&s::VkPipelineColorBlendAttachmentState);
        owner.set(F::attachmentCount, count);
        owner.set(F::pAttachments, (0..count).map(|_| blank.clone()).collect::<Value>());
    }
}
