//! Finds the state that is set and then replaced, or never used.

use super::purpose::{Purpose, runs_shaders};
use anyhow::Result;
use rustc_hash::FxHashSet;
use vkrepro_api::{Call, Role};
use vkrepro_tracking::execute::selection;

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
    use ash::vk;
    use vkrepro_api::view::{vkCmdBindPipeline, vkCmdPushConstants};
    use vkrepro_api::{CallId, F, Field};
    use vkrepro_tracking::execute::Selection;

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
