//! What the device lacks belongs to the object that needs it, and spreads to whatever is made from
//! that object. It stops the replay only when it reaches submitted work, so unused objects cost nothing.

use super::decisions::Plan;
use vkrepro_api::view::{VkCopyDescriptorSet, VkWriteDescriptorSet, vkUpdateDescriptorSets};
use vkrepro_api::{Call, CallId as C, Class, Id, Role};
use vkrepro_tracking::state::Map;
use vkrepro_verify::findings::{CallRef, Missing};

const MOST_LISTED: usize = 200;

#[derive(Default)]
pub struct Taints {
    by_object: Map<Vec<Missing>>,
    /// The index of each command buffer's latest `vkBeginCommandBuffer`.
    begins: Map<u64>,
    submitted: Vec<Missing>,
}

impl Taints {
    pub fn is_empty(&self) -> bool {
        self.by_object.is_empty()
    }

    /// What submitted work needs.
    pub fn into_missing(self) -> Vec<Missing> {
        self.submitted
    }

    pub fn begin_recording(&mut self, command_buffer: Id, index: u64) {
        self.begins.insert(command_buffer, index);
        self.by_object.remove(&command_buffer);
    }

    /// Passes on what the call and its inputs lack: to what it makes, changes or submits.
    pub fn spread(&mut self, plan: &mut Plan, index: u64, call: &Call, lacks: Vec<String>) {
        if lacks.is_empty() && self.is_empty() {
            return;
        }
        let own = |what| Missing { what, first_needed_by: CallRef::new(index, call.id) };
        let mut lacks: Vec<Missing> = lacks.into_iter().map(own).collect();
        let inputs = call.inputs().into_iter().filter(|id| *id != call.subject());
        lacks.extend(inputs.filter_map(|id| self.by_object.get(&id)).flatten().cloned());
        if lacks.is_empty() {
            return;
        }
        let targets: Vec<Id> = if let Some(update) = call.view::<vkUpdateDescriptorSets>() {
            let written = update.descriptor_writes().filter_map(VkWriteDescriptorSet::dst_set);
            written.chain(update.descriptor_copies().map(VkCopyDescriptorSet::dst_set)).collect()
        } else if call.id.role() == Role::Update {
            call.inputs().into_iter().skip(1).take(1).collect()
        } else if call.id.class() == Class::Command || call.id == C::vkBeginCommandBuffer {
            plan.doomed.extend(self.begins.get(&call.subject()));
            vec![call.subject()]
        } else if call.id.is_submit() || call.id.is_host_command() || call.id == C::vkAllocateMemory {
            return add_new(&mut self.submitted, &lacks);
        } else {
            plan.unusable.extend(call.outputs().map(|(_, id)| id));
            call.outputs().map(|(_, id)| id).collect()
        };
        targets.into_iter().for_each(|id| add_new(self.by_object.entry(id).or_default(), &lacks));
    }
}

fn add_new(list: &mut Vec<Missing>, more: &[Missing]) {
    for one in more {
        if list.len() < MOST_LISTED && !list.iter().any(|known| known.what == one.what) {
            list.push(one.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::view::*;

    #[test]
    fn a_lack_stops_the_replay_only_when_it_is_submitted() {
        let (pipeline, commands) = (Id(2), Id(3));
        let create = vkCreateComputePipelines::default().with_pipelines(vec![Some(pipeline)]);
        let bind = vkCmdBindPipeline::default().with_command_buffer(commands).with_pipeline(pipeline);
        let batch = VkSubmitInfo::default().with_command_buffers(vec![commands]);
        let (mut taints, mut plan) = (Taints::default(), Plan::default());
        taints.spread(&mut plan, 10, &create.into(), vec!["the feature shaderInt64".into()]);
        taints.begin_recording(commands, 11);
        taints.spread(&mut plan, 12, &bind.into(), Vec::new());
        assert!(plan.unusable.contains(&pipeline) && plan.doomed.contains(&11));
        assert!(taints.submitted.is_empty());

        taints.spread(&mut plan, 13, &vkQueueSubmit::default().with_submits(vec![batch]).into(), Vec::new());
        assert_eq!(Vec::from_iter(taints.into_missing().iter().map(|one| one.first_needed_by.index)), [10]);
    }
}
