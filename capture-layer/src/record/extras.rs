//! The arguments that the tables cannot describe, because another object says what they are.

use super::process::Process;
use super::{forms, host_copy};
use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId as C, FormatDef, Id, Kind, MAX_PARAMS, StructDef, structs as s};
use vkrepro_format::codec::{Lifter, Source};
use vkrepro_tracking::state::{DescriptorArray, State};

#[inline]
fn is_build(id: C) -> bool {
    matches!(id, C::vkCmdBuildAccelerationStructuresKHR | C::vkCmdBuildAccelerationStructuresIndirectKHR)
}

/// Whether a `vkCmd` call needs `complete`.
#[inline]
pub fn applies_to_command(id: C) -> bool {
    matches!(id, C::vkCmdPushDescriptorSetWithTemplate | C::vkCmdPushDescriptorSetWithTemplate2)
        || id.begins_pass()
        || id == C::vkCmdClearAttachments
        || is_build(id)
}

/// # Safety
/// `call` was lifted from `slots`, the arguments of a valid call.
pub unsafe fn complete(process: &mut Process<'_>, slots: &[u64; MAX_PARAMS], call: &mut Call) {
    let descriptors = &process.state.descriptors;
    // SAFETY: each pointer is read as the call's signature and its template describe it.
    unsafe {
        let scratch = process
            .device
            .filter(|_| is_build(call.id))
            .and_then(|device| forms::scratch_sizes(device, call, slots[2]));
        match call.typed_mut() {
            ArgsMut::vkCmdBuildAccelerationStructuresKHR(call) => {
                call.set_scratch_sizes(scratch);
                call.infos_mut().iter().for_each(scrub_build);
            }
            ArgsMut::vkCmdBuildAccelerationStructuresIndirectKHR(call) => {
                call.set_scratch_sizes(scratch);
                call.infos_mut().iter().for_each(scrub_build);
            }
            ArgsMut::vkGetDescriptorEXT(call) => {
                call.descriptor_info_mut().into_iter().for_each(scrub_descriptor)
            }
            ArgsMut::vkUpdateDescriptorSetWithTemplate(call) => {
                let Some(template) = descriptors.template(call.descriptor_update_template()) else { return };
                call.set_data(template_writes(
                    process,
                    template,
                    call.descriptor_set().non_null(),
                    slots[3] as _,
                ));
            }
            ArgsMut::vkCmdPushDescriptorSetWithTemplate(call) => {
                let Some(template) = descriptors.template(call.descriptor_update_template()) else { return };
                call.set_data(template_writes(process, template, None, slots[4] as _));
                call.set_pipeline_bind_point(template.pipeline_bind_point());
            }
            ArgsMut::vkCmdPushDescriptorSetWithTemplate2(call) => {
                let Ok(info) = call.push_descriptor_set_with_template_info_mut() else { return };
                let Some(template) = descriptors.template(info.descriptor_update_template()) else { return };
                let data = (*(slots[1] as *const vk::PushDescriptorSetWithTemplateInfoKHR)).p_data;
                info.set_data(template_writes(process, template, None, data.cast()));
                call.set_pipeline_bind_point(template.pipeline_bind_point());
            }
            ArgsMut::vkCopyMemoryToImage(call) => {
                let Ok(info) = call.copy_memory_to_image_info_mut() else { return };
                host_copy::take_texels(process, &*(slots[1] as *const vk::CopyMemoryToImageInfoEXT), info);
            }
            ArgsMut::vkCmdClearAttachments(call) => {
                call.attachments_mut().iter().for_each(scrub_attachment_clear)
            }
            ArgsMut::vkCmdBeginRendering(call) => {
                call.rendering_info_mut().into_iter().for_each(scrub_rendering)
            }
            ArgsMut::vkCmdBeginRenderPass(call) => {
                scrub_render_pass(process.state, call.render_pass_begin_mut())
            }
            ArgsMut::vkCmdBeginRenderPass2(call) => {
                scrub_render_pass(process.state, call.render_pass_begin_mut())
            }
            // The generator refuses any other pointer whose length it does not know.
            _ => {}
        }
    }
}

/// The structs at some addresses.
///
/// # Safety
/// There is a valid struct of `def`, which is `T`'s table, at each.
unsafe fn structs_at<T: View + Clone>(
    process: &mut Process<'_>,
    def: &'static StructDef,
    places: impl Iterator<Item = *const u8>,
) -> Option<Vec<T>> {
    // SAFETY: passed on to the caller.
    places.map(|at| unsafe { Lifter::new(process).structure(def, at) }.view().cloned()).collect()
}

/// A template's data as the plain writes that it stands for.
///
/// # Safety
/// `data` has an element at each of the places that the template gives.
unsafe fn template_writes(
    process: &mut Process<'_>,
    template: &VkDescriptorUpdateTemplateCreateInfo,
    set: Option<Id>,
    data: *const u8,
) -> Vec<VkWriteDescriptorSet> {
    let write = |entry: &VkDescriptorUpdateTemplateEntry| {
        let (kind, count) = (entry.descriptor_type(), entry.descriptor_count());
        let write = VkWriteDescriptorSet::default()
            .with_dst_set(set)
            .with_dst_binding(entry.dst_binding())
            .with_dst_array_element(entry.dst_array_element())
            .with_descriptor_count(count)
            .with_descriptor_type(kind);
        // SAFETY: passed on to the caller.
        unsafe {
            let first = data.add(entry.offset() as usize);
            if kind == vk::DescriptorType::INLINE_UNIFORM_BLOCK {
                let bytes = std::slice::from_raw_parts(first, count as usize).to_vec();
                return write.with_next(VkWriteDescriptorSetInlineUniformBlock::default().with_data(bytes));
            }
            let places = (0..count as usize).map(|at| first.add(at * entry.stride() as usize));
            match DescriptorArray::of(kind) {
                DescriptorArray::Images => {
                    write.with_image_info(structs_at(process, &s::VkDescriptorImageInfo, places))
                }
                DescriptorArray::Buffers => {
                    write.with_buffer_info(structs_at(process, &s::VkDescriptorBufferInfo, places))
                }
                DescriptorArray::TexelBuffers => {
                    let view = |at: *const u8| {
                        process.id(Kind::BufferView, at.cast::<u64>().read_unaligned()).non_null()
                    };
                    write.with_texel_buffer_view(Some(places.map(view).collect()))
                }
                DescriptorArray::Structures => {
                    let one = |at: *const u8| {
                        process
                            .id(Kind::AccelerationStructureKHR, at.cast::<u64>().read_unaligned())
                            .non_null()
                    };
                    write.with_next(
                        VkWriteDescriptorSetAccelerationStructureKHR::default()
                            .with_acceleration_structures(places.map(one).collect()),
                    )
                }
            }
        }
    };
    template.descriptor_update_entries().filter(|entry| entry.descriptor_count() > 0).map(write).collect()
}

/// What is ignored may name an object that is gone before the command runs.
fn scrub_build(info: &mut VkAccelerationStructureBuildGeometryInfoKHR) {
    if info.mode() != vk::BuildAccelerationStructureModeKHR::UPDATE {
        info.set_src_acceleration_structure(None);
    }
}

fn scrub_descriptor(info: &mut VkDescriptorGetInfoEXT) {
    if info.ty() != vk::DescriptorType::COMBINED_IMAGE_SAMPLER {
        info.tree_mut().each_mut(|image: &mut VkDescriptorImageInfo| image.set_sampler(None));
    }
}

/// Programs leave the unused words of a clear value as they found them on the stack.
fn keep_words(value: &mut VkClearValue, used: usize) {
    let mut words = value.color().uint32();
    words[used..].fill(0);
    value.color_mut().set_uint32(words);
}

const COLOR_WORDS: usize = 4;
const DEPTH_STENCIL_WORDS: usize = 2;

fn scrub_attachment_clear(clear: &mut VkClearAttachment) {
    if !clear.aspect_mask().contains(vk::ImageAspectFlags::COLOR) {
        keep_words(clear.clear_value_mut(), DEPTH_STENCIL_WORDS);
    }
}

fn scrub_rendering(info: &mut VkRenderingInfo) {
    let scrub = |attachment: &mut VkRenderingAttachmentInfo, words: usize| {
        let used = if attachment.load_op() == vk::AttachmentLoadOp::CLEAR { words } else { 0 };
        keep_words(attachment.clear_value_mut(), used);
    };
    info.color_attachments_mut().iter().for_each(|one| scrub(one, COLOR_WORDS));
    info.depth_attachment_mut().into_iter().for_each(|one| scrub(one, DEPTH_STENCIL_WORDS));
    info.stencil_attachment_mut().into_iter().for_each(|one| scrub(one, DEPTH_STENCIL_WORDS));
}

fn scrub_render_pass(state: &State, info: Needed<&mut VkRenderPassBeginInfo>) {
    let Ok(info) = info else { return };
    let Some(pass) = state.render_passes.get(&info.render_pass()) else { return };
    for (at, value) in info.clear_values_mut().iter().enumerate() {
        let used = pass.attachments.get(at).map_or(0, |attachment| {
            let [main, stencil] = attachment.load.map(|operation| operation == vk::AttachmentLoadOp::CLEAR);
            match FormatDef::find(attachment.format).is_some_and(FormatDef::is_depth_stencil) {
                true if main || stencil => DEPTH_STENCIL_WORDS,
                false if main => COLOR_WORDS,
                _ => 0,
            }
        });
        keep_words(value, used);
    }
}
