//! Barriers that order everything, for the commands that replay and the editing tools add.

use super::structs::{VkImageMemoryBarrier, VkImageSubresourceRange, VkMemoryBarrier, vkCmdPipelineBarrier};
use crate::call::Call;
use crate::value::Id;
use ash::vk;

fn all_access() -> vk::AccessFlags {
    vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE
}

impl VkImageMemoryBarrier {
    /// It changes a layout, and orders every access.
    pub fn transition(image: Id, range: VkImageSubresourceRange, [old, new]: [vk::ImageLayout; 2]) -> Self {
        Self::default()
            .with_src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .with_dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .with_src_access_mask(all_access())
            .with_dst_access_mask(all_access())
            .with_old_layout(old)
            .with_new_layout(new)
            .with_image(image)
            .with_subresource_range(range)
    }
}

impl vkCmdPipelineBarrier {
    /// It orders everything, and is for no command buffer yet.
    pub fn full() -> Self {
        let memory =
            VkMemoryBarrier::default().with_src_access_mask(all_access()).with_dst_access_mask(all_access());
        Self::default()
            .with_src_stage_mask(vk::PipelineStageFlags::ALL_COMMANDS)
            .with_dst_stage_mask(vk::PipelineStageFlags::ALL_COMMANDS)
            .with_memory_barriers(vec![memory])
    }
}

impl Call {
    /// `vkCmdPipelineBarrier::full`, as a call.
    pub fn full_barrier() -> Call {
        vkCmdPipelineBarrier::full().into()
    }
}
