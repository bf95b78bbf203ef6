//! Finds the state that is set and then replaced, or never used.

use super::purpose::{Purpose, runs_shaders};
use anyhow::Result;
use ash::vk;
use rustc_hash::FxHashSet;
use vkrepro_api::view::{Args, BindDescriptorSets, PushConstants};
use vkrepro_api::{Call, Id, Role};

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

/// For each command, whether it is state that no draw or dispatch sees.
pub fn dead_state<'a>(
    commands: impl DoubleEndedIterator<Item = &'a Call>,
    used_after: bool,
) -> Result<Vec<bool>> {
    let (mut used, mut replaced, mut dead) = (used_after, FxHashSet::default(), Vec::new());
    for call in commands.rev() {
        let purpose = Purpose::of(call.id);
        if runs_shaders(call.id) || purpose == Purpose::Bracket {
            used = true;
            replaced.clear();
        }
        let is_replaced = call.id.role() == Role::State && !replaced.insert((call.id, selection(call)?));
        dead.push(purpose == Purpose::State && (!used || is_replaced));
    }
    dead.reverse();
    Ok(dead)
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::view::{vkCmdBindPipeline, vkCmdPushConstants};
    use vkrepro_api::{CallId, F, Field};

    fn pipeline(point: vk::PipelineBindPoint) -> Call {
        vkCmdBindPipeline::default().with_pipeline_bind_point(point).into()
    }

    fn dead(calls: &[Call]) -> Vec<bool> {
        dead_state(calls.iter(), false).unwrap()
    }

    #[test]
    fn state_is_dead_when_replaced_before_a_draw_or_set_after_the_last() {
        let (bind, draw) = (pipeline(vk::PipelineBindPoint::GRAPHICS), Call::new(CallId::vkCmdDraw));
        let calls = [bind.clone(), bind.clone(), draw.clone(), bind.clone(), draw, bind];
        assert_eq!(dead(&calls), [true, false, false, false, false, true]);
        assert!(!dead_state(calls.iter(), true).unwrap()[5]);
    }

    #[test]
    fn another_bind_point_or_range_replaces_nothing() {
        let push =
            |offset| Call::from(vkCmdPushConstants::default().with_offset(offset).with_values(vec![0; 4]));
        let [graphics, compute] =
            [vk::PipelineBindPoint::GRAPHICS, vk::PipelineBindPoint::COMPUTE].map(pipeline);
        let calls = [graphics, compute, push(0), push(4), push(0), Call::new(CallId::vkCmdDraw)];
        assert_eq!(dead(&calls), [false, false, true, false, false, false]);
    }

    #[test]
    fn pushed_descriptors_add_up() {
        let calls = [CallId::vkCmdPushDescriptorSet, CallId::vkCmdPushDescriptorSet, CallId::vkCmdDispatch];
        assert_eq!(dead(&calls.map(Call::new)), [false; 3]);
    }

    #[test]
    fn every_call_that_names_a_range_has_a_selection() {
        let selects = |field: &Field| {
            field.name.as_str().starts_with("first")
                || matches!(field.name, F::faceMask | F::pipelineBindPoint | F::stageFlags)
        };
        for id in CallId::ALL.iter().filter(|id| id.role() == Role::State) {
            if id.params().fields.iter().any(selects) {
                assert!(selection(&Call::new(*id)).unwrap() != Selection::All, "{}", id.name());
            }
        }
    }
}
