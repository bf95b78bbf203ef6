//! Edits the call that made an object, so that it stands alone at the start of a new trace.

use crate::state::State;
use ash::vk;
use std::collections::BTreeMap;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Kind, Len, Shape, Struct};

/// Cuts every counted array of the struct down to its nth element.
fn cut(owner: &mut Struct, nth: usize) {
    for (at, field) in owner.def.fields.iter().enumerate() {
        if matches!(field.shape, Shape::Array(Len::Field(_) | Len::Inside(..))) {
            let mut places = 0..;
            owner.retain_at(at, |_| places.next() == Some(nth));
        }
    }
}

/// Cuts a call that makes or binds several objects down to the nth.
pub fn single(call: &Call, nth: usize) -> Call {
    let mut call = call.clone();
    cut(&mut call, nth);
    call.each_mut(|info: &mut VkCommandBufferAllocateInfo| info.set_command_buffer_count(1));
    call.each_mut(|info: &mut VkDescriptorSetAllocateInfo| info.set_layouts_mut().keep_only(nth));
    call.each_mut(|counts: &mut VkDescriptorSetVariableDescriptorCountAllocateInfo| {
        counts.descriptor_counts_mut().keep_only(nth);
    });
    call
}

/// Removes references that are only hints, and would keep other objects alive for nothing.
pub fn cut_loose(call: &mut Call) {
    call.each_mut(|info: &mut DerivedPipeline| {
        info.set_flags(info.flags() & !vk::PipelineCreateFlags::DERIVATIVE);
        info.set_base_pipeline_index(-1);
        info.set_base_pipeline_handle(None);
    });
    call.each_mut(|info: &mut VkShaderCreateInfoEXT| {
        info.set_flags(info.flags() & !vk::ShaderCreateFlagsEXT::LINK_STAGE)
    });
    call.each_mut(|info: &mut VkSwapchainCreateInfoKHR| info.set_old_swapchain(None));
    call.each_mut(VkMemoryAllocateInfo::remove_next::<VkMemoryDedicatedAllocateInfo>);
    call.each_mut(|create: &mut CreatePipelines| create.set_pipeline_cache(None));
}

/// The calls that fill an execution set with those of its pipelines or shaders that are alive.
pub fn execution_updates(state: &State, set: Id, programs: &BTreeMap<u32, Id>) -> impl Iterator<Item = Call> {
    let of = |kind: Kind| programs.iter().filter(move |(_, id)| state.is(**id, kind));
    let pipelines = of(Kind::Pipeline)
        .map(|(at, id)| VkWriteIndirectExecutionSetPipelineEXT::default().with_index(*at).with_pipeline(*id));
    let shaders = of(Kind::ShaderEXT)
        .map(|(at, id)| VkWriteIndirectExecutionSetShaderEXT::default().with_index(*at).with_shader(*id));
    let device = state.device_of(set);
    let pipelines = vkUpdateIndirectExecutionSetPipelineEXT::default()
        .with_device(device)
        .with_indirect_execution_set(set)
        .with_execution_set_writes(pipelines.collect());
    let shaders = vkUpdateIndirectExecutionSetShaderEXT::default()
        .with_device(device)
        .with_indirect_execution_set(set)
        .with_execution_set_writes(shaders.collect());
    let first = (pipelines.execution_set_write_count() > 0).then(|| pipelines.into());
    first.into_iter().chain((shaders.execution_set_write_count() > 0).then(|| shaders.into()))
}

/// Fences and timeline semaphores are created in the state that they have reached.
pub fn start_as_now(state: &State, id: Id, call: &mut Call) {
    if let Some(signalled) = state.schedule.fences.get(&id) {
        let flags = if *signalled { vk::FenceCreateFlags::SIGNALED } else { vk::FenceCreateFlags::empty() };
        call.each_mut(|info: &mut VkFenceCreateInfo| info.set_flags(flags));
    }
    if let Some(semaphore) = state.schedule.semaphores.get(&id).filter(|semaphore| semaphore.timeline) {
        call.each_mut(|kind: &mut VkSemaphoreTypeCreateInfo| kind.set_initial_value(semaphore.value));
    }
}
