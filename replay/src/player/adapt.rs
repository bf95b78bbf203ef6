//! Edits a call's structs, enums and masks for the device at hand.

use super::families::Families;
use super::fields;
use super::images::Images;
use super::memory::Paddings;
use crate::error::Result;
use crate::gpus::{Gpu, Gpus};
use crate::plan::Plan;
use crate::portable;
use ash::vk;
use std::rc::Rc;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};
use vkrepro_format::profile::Profile;
use vkrepro_snapshot::usage;
use vkrepro_tracking::state::State;

pub struct Adapter<'a> {
    profile: &'a Profile,
    plan: Rc<Plan>,
    images: Images<'a>,
}

impl<'a> Adapter<'a> {
    pub fn new(gpus: &'a Gpus, gpu: &'a Gpu, plan: &Rc<Plan>) -> Self {
        Adapter { profile: &gpu.profile, plan: plan.clone(), images: Images::new(gpus, gpu, plan) }
    }

    pub fn profile(&self) -> &Profile {
        self.profile
    }

    pub fn images(&self) -> &Images<'a> {
        &self.images
    }

    pub fn forget(&mut self, id: Id) {
        self.images.forget(id);
    }

    pub fn adapt(
        &mut self,
        state: &State,
        call: &mut Call,
        families: &Families,
        paddings: &Paddings,
    ) -> Result<()> {
        let id = call.output();
        match call.typed_mut() {
            ArgsMut::vkCreateImage(create) => self.images.adapt_image(id, create.create_info_mut()?),
            ArgsMut::vkCreateImageView(create) => self.images.adapt_view(create.create_info_mut()?),
            ArgsMut::vkCreateFramebuffer(create) => self.images.adapt_framebuffer(create.create_info_mut()?),
            ArgsMut::vkCreateBuffer(create) => adapt_buffer(create.create_info_mut()?, paddings.of(id)),
            ArgsMut::vkCreateGraphicsPipelines(create) => create.tree_mut().each_mut(fill_ignored_blending),
            ArgsMut::vkCreateDescriptorSetLayout(create) if self.plan.emulates_push => {
                let info = create.create_info_mut()?;
                info.set_flags(info.flags() & !vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR);
            }
            _ => {}
        }
        let for_host = |wait: &WaitEvents| wait.events().any(|id| self.plan.host_events.contains(&id));
        if call.view().is_some_and(for_host)
            && let Some(barrier) = wait_as_barrier(call)
        {
            *call = barrier;
        }
        let own = state.command_buffers.get(&call.subject()).map_or(0, |commands| commands.family);
        call.walk_mut(&mut |owner| {
            portable::map_families(owner, own, &|family| families.stand_in(family));
            fields::adapt(owner, &self.plan, self.profile);
        });
        Ok(())
    }
}

fn adapt_buffer(info: &mut VkBufferCreateInfo, padding: u64) {
    usage::add_to_buffer(info, vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST);
    info.set_size(info.size() + padding);
    info.set_flags(info.flags() & !vk::BufferCreateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY);
}

/// A wait must name the host's stage if the host set the event. Where it does not, a barrier does
/// the same job, since a batch runs only once its events are set.
fn wait_as_barrier(call: &Call) -> Option<Call> {
    match call.typed() {
        Args::vkCmdWaitEvents(wait) if !wait.src_stage_mask().contains(vk::PipelineStageFlags::HOST) => {
            let barrier = vkCmdPipelineBarrier::default()
                .with_command_buffer(wait.command_buffer())
                .with_src_stage_mask(wait.src_stage_mask())
                .with_dst_stage_mask(wait.dst_stage_mask())
                .with_memory_barriers(wait.memory_barriers().cloned().collect())
                .with_buffer_memory_barriers(wait.buffer_memory_barriers().cloned().collect())
                .with_image_memory_barriers(wait.image_memory_barriers().cloned().collect());
            Some(barrier.into())
        }
        Args::vkCmdWaitEvents2(wait) if wait.dependency_infos().len() == 1 => {
            let only = wait.dependency_infos().get(0).filter(|only| !waits_for_host(only))?;
            let barrier = vkCmdPipelineBarrier2::default().with_command_buffer(wait.command_buffer());
            Some(barrier.with_dependency_info(only.clone()).into())
        }
        _ => None,
    }
}

fn waits_for_host(info: &VkDependencyInfo) -> bool {
    (info.memory_barriers().map(VkMemoryBarrier2::src_stage_mask))
        .chain(info.buffer_memory_barriers().map(VkBufferMemoryBarrier2::src_stage_mask))
        .chain(info.image_memory_barriers().map(VkImageMemoryBarrier2::src_stage_mask))
        .any(|stages| stages.contains(vk::PipelineStageFlags2::HOST))
}

/// Dynamic state can void the blend attachments, and some drivers and layers read them all the same.
fn fill_ignored_blending(info: &mut VkPipelineColorBlendStateCreateInfo) {
    const MOST_ATTACHMENTS: u32 = 64;
    if info.attachments().is_none() {
        let count = info.attachment_count().min(MOST_ATTACHMENTS);
        info.set_attachments(Some(vec![Default::default(); count as usize]));
    }
}
