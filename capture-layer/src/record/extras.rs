//! The arguments that the tables cannot describe, because another object says what they are.

use super::Process;
use ash::vk;
use vkrepro_api::{Call, CallId as C, F, Id, Kind, MAX_PARAMS, Struct, Value, limits, structs as s};
use vkrepro_format::codec::{Lifter, Source};
use vkrepro_format::execute::host_copy_bytes;
use vkrepro_tracking::state::Descriptor;

/// Whether a `vkCmd` call needs `complete`.
#[inline]
pub fn applies_to_command(id: C) -> bool {
    matches!(id, C::vkCmdPushDescriptorSetWithTemplate | C::vkCmdPushDescriptorSetWithTemplate2)
        || id.begins_pass()
        || id == C::vkCmdClearAttachments
}

/// # Safety
/// `call` was lifted from `slots`, the arguments of a valid call.
pub unsafe fn complete(process: &mut Process<'_>, slots: &[u64; MAX_PARAMS], call: &mut Call) {
    let template = process.state.descriptors.templates.get(&call.info().id(F::descriptorUpdateTemplate));
    // SAFETY: each pointer is read as the call's signature and its template describe it.
    unsafe {
        match (call.id, template) {
            (C::vkUpdateDescriptorSetWithTemplate, Some(template)) => {
                let writes = template_writes(process, template, call.id(F::descriptorSet), slots[3] as _);
                call.set(F::pData, writes);
            }
            (C::vkCmdPushDescriptorSetWithTemplate, Some(template)) => {
                call.set(F::pData, template_writes(process, template, Id::NULL, slots[4] as _));
                call.set(F::pipelineBindPoint, template.u32(F::pipelineBindPoint));
            }
            (C::vkCmdPushDescriptorSetWithTemplate2, Some(template)) => {
                let data = (*(slots[1] as *const vk::PushDescriptorSetWithTemplateInfoKHR)).p_data;
                let writes = template_writes(process, template, Id::NULL, data.cast());
                call.structs_mut(F::pPushDescriptorSetWithTemplateInfo)
                    .for_each(|info| info.set(F::pData, writes.clone()));
                call.set(F::pipelineBindPoint, template.u32(F::pipelineBindPoint));
            }
            (C::vkCopyMemoryToImage, _) => {
                host_copy(process, &*(slots[1] as *const vk::CopyMemoryToImageInfoEXT), call)
            }
            _ => scrub_clear_values(process, call),
        }
    }
}

/// A template's data as the plain writes that it stands for.
unsafe fn template_writes(process: &mut Process<'_>, template: &Struct, set: Id, data: *const u8) -> Value {
    let write = |entry: &Struct| {
        let (kind, count) = (
            vk::DescriptorType::from_raw(entry.i32(F::descriptorType)),
            entry.u32(F::descriptorCount) as usize,
        );
        let write = entry.recast(&s::VkWriteDescriptorSet).with(F::dstSet, set);
        // SAFETY: the program's data has an element at each of the entry's places.
        unsafe {
            let first = data.add(entry.u64(F::offset) as usize);
            if kind == vk::DescriptorType::INLINE_UNIFORM_BLOCK {
                let bytes = std::slice::from_raw_parts(first, count).to_vec();
                return write
                    .chain(Struct::new(&s::VkWriteDescriptorSetInlineUniformBlock).with(F::pData, bytes));
            }
            let array = Descriptor::array_for(kind);
            let places = (0..count).map(|at| first.add(at * entry.u64(F::stride) as usize));
            let items = places.map(|at| match array {
                F::pTexelBufferView => {
                    Value::from(process.id(Kind::BufferView, at.cast::<u64>().read_unaligned()))
                }
                F::pBufferInfo => Lifter::new(process).structure(&s::VkDescriptorBufferInfo, at).into(),
                _ => Lifter::new(process).structure(&s::VkDescriptorImageInfo, at).into(),
            });
            write.with(array, items.collect::<Value>())
        }
    };
    template
        .structs(F::pDescriptorUpdateEntries)
        .filter(|entry| entry.flag(F::descriptorCount))
        .map(write)
        .collect()
}

unsafe fn host_copy(process: &mut Process<'_>, info: &vk::CopyMemoryToImageInfoEXT<'_>, call: &mut Call) {
    let Some(image) = process.state.images.get(&call.info().id(F::dstImage)) else { return };
    if !info.flags.is_empty() {
        return process.left_out("a host copy to an image in the driver's own layout".into());
    }
    let mut room = limits::RECORD_BYTES - (1 << 20);
    for (at, region) in
        call.structs_mut(F::pCopyMemoryToImageInfo).flat_map(|info| info.structs_mut(F::pRegions)).enumerate()
    {
        let size = host_copy_bytes(image, region);
        let Some(left) = room.checked_sub(size) else {
            return process.left_out(format!("a host copy of {size} bytes to an image"));
        };
        room = left;
        // SAFETY: the program's memory holds every texel of each region.
        let bytes = unsafe {
            std::slice::from_raw_parts((*info.p_regions.add(at)).p_host_pointer.cast::<u8>(), size as usize)
        };
        region.set(F::pHostPointer, bytes.to_vec());
    }
}

/// Programs leave the unused words of a clear value as they found them on the stack.
fn scrub_clear_values(process: &Process<'_>, call: &mut Call) {
    let keep = |value: &mut Struct, words: [bool; 4]| {
        for color in value.structs_mut(F::color) {
            let kept = color.nums(F::uint32).zip(words).map(|(word, keep)| if keep { word } else { 0 });
            color.set(F::uint32, kept.collect::<Value>());
        }
    };
    let clears = |operation: vk::AttachmentLoadOp| operation == vk::AttachmentLoadOp::CLEAR;
    let pass = process.state.render_passes.get(&call.info().id(F::renderPass));
    match call.id {
        C::vkCmdClearAttachments => {
            for clear in call
                .structs_mut(F::pAttachments)
                .filter(|clear| !clear.any(F::aspectMask, vk::ImageAspectFlags::COLOR.as_raw()))
            {
                clear.structs_mut(F::clearValue).for_each(|value| keep(value, [true, true, false, false]));
            }
        }
        C::vkCmdBeginRendering => {
            for info in call.structs_mut(F::pRenderingInfo) {
                for (name, color) in [
                    (F::pColorAttachments, true),
                    (F::pDepthAttachment, false),
                    (F::pStencilAttachment, false),
                ] {
                    for attachment in info.structs_mut(name) {
                        let used = clears(vk::AttachmentLoadOp::from_raw(attachment.i32(F::loadOp)));
                        attachment
                            .structs_mut(F::clearValue)
                            .for_each(|value| keep(value, [used, used, used && color, used && color]));
                    }
                }
            }
        }
        C::vkCmdBeginRenderPass | C::vkCmdBeginRenderPass2 => {
            let Some(pass) = pass else { return };
            for (at, value) in call
                .structs_mut(F::pRenderPassBegin)
                .flat_map(|info| info.structs_mut(F::pClearValues))
                .enumerate()
            {
                let words = pass.attachments.get(at).map_or([false; 4], |attachment| {
                    let [main, stencil] = attachment.load.map(clears);
                    let depth = vkrepro_api::FormatDef::find(attachment.format)
                        .is_some_and(|format| format.is_depth_stencil());
                    if depth { [main || stencil, main || stencil, false, false] } else { [main; 4] }
                });
                keep(value, words);
            }
        }
        _ => {}
    }
}
