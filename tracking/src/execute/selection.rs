//! Which earlier state a command that sets state replaces.

use ash::vk;
use vkrepro_api::view::{Args, BindDescriptorSets, PushConstants};
use vkrepro_api::{Call, Id, Result};

/// Which of the state that its kind of call can set one call does set.
#[derive(PartialEq, Eq, Hash)]
pub enum Selection {
    All,
    BindPoint(vk::PipelineBindPoint),
    Faces(vk::StencilFaceFlags),
    /// The first binding, viewport, rectangle or attachment, and how many.
    Slots(u32, u32),
    IndexBytes(u64),
    Sets(Option<vk::PipelineBindPoint>, Option<vk::ShaderStageFlags>, Option<Id>, [u32; 2]),
    Constants(vk::ShaderStageFlags, Option<Id>, [u32; 2]),
}

fn sets(bind: &BindDescriptorSets) -> Selection {
    let range = [bind.first_set(), bind.descriptor_set_count()];
    Selection::Sets(bind.pipeline_bind_point(), bind.stage_flags(), bind.layout(), range)
}

fn constants(push: &PushConstants) -> Selection {
    Selection::Constants(push.stage_flags(), push.layout(), [push.offset(), push.size()])
}

/// A test holds this against the tables, so that no call with a range is taken to set everything.
pub fn selection(call: &Call) -> Result<Selection> {
    use Args::*;
    use Selection::{Faces, Slots};
    Ok(match call.typed() {
        vkCmdBindPipeline(bind) => Selection::BindPoint(bind.pipeline_bind_point()),
        vkCmdBindDescriptorSets(bind) => sets(bind.as_ref()),
        vkCmdBindDescriptorSets2(bind) => sets(bind.bind_descriptor_sets_info()?.as_ref()),
        vkCmdPushConstants(push) => constants(push.as_ref()),
        vkCmdPushConstants2(push) => constants(push.push_constants_info()?.as_ref()),
        vkCmdBindIndexBuffer2(bind) => Selection::IndexBytes(bind.size()),
        vkCmdBindVertexBuffers(bind) => Slots(bind.first_binding(), bind.binding_count()),
        vkCmdBindVertexBuffers2(bind) => Slots(bind.first_binding(), bind.binding_count()),
        vkCmdBindTransformFeedbackBuffersEXT(bind) => Slots(bind.first_binding(), bind.binding_count()),
        vkCmdSetViewport(set) => Slots(set.first_viewport(), set.viewport_count()),
        vkCmdSetViewportWithCount(set) => Slots(0, set.viewport_count()),
        vkCmdSetScissor(set) => Slots(set.first_scissor(), set.scissor_count()),
        vkCmdSetScissorWithCount(set) => Slots(0, set.scissor_count()),
        vkCmdSetDiscardRectangleEXT(set) => {
            Slots(set.first_discard_rectangle(), set.discard_rectangle_count())
        }
        vkCmdSetColorBlendAdvancedEXT(set) => Slots(set.first_attachment(), set.attachment_count()),
        vkCmdSetColorBlendEnableEXT(set) => Slots(set.first_attachment(), set.attachment_count()),
        vkCmdSetColorBlendEquationEXT(set) => Slots(set.first_attachment(), set.attachment_count()),
        vkCmdSetColorWriteMaskEXT(set) => Slots(set.first_attachment(), set.attachment_count()),
        vkCmdSetColorWriteEnableEXT(set) => Slots(0, set.attachment_count()),
        vkCmdSetStencilCompareMask(set) => Faces(set.face_mask()),
        vkCmdSetStencilOp(set) => Faces(set.face_mask()),
        vkCmdSetStencilReference(set) => Faces(set.face_mask()),
        vkCmdSetStencilWriteMask(set) => Faces(set.face_mask()),
        _ => Selection::All,
    })
}
