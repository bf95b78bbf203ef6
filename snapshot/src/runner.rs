//! Records and runs one command buffer of our own at a time, with a staging buffer beside it.

use crate::items::Queue;
use crate::layouts::Transitions;
use crate::staging::Staging;
use crate::{Owned, Result};
use ash::vk;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Under a layer, makes a new command buffer known to the loader.
pub type Adopt = Box<dyn Fn(vk::CommandBuffer) + Send>;

/// Orders everything before against everything after, the host included.
///
/// # Safety
/// `commands` is being recorded, outside a render pass.
unsafe fn full_barrier(
    device: &ash::Device,
    commands: vk::CommandBuffer,
    images: &[vk::ImageMemoryBarrier<'_>],
) {
    use vk::{AccessFlags as Access, PipelineStageFlags as Stage};
    let memory = vk::MemoryBarrier::default()
        .src_access_mask(Access::MEMORY_WRITE)
        .dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE | Access::HOST_READ);
    let (all, flags) = (Stage::ALL_COMMANDS, vk::DependencyFlags::empty());
    // SAFETY: passed on to the caller.
    unsafe { device.cmd_pipeline_barrier(commands, all, all | Stage::HOST, flags, &[memory], &[], images) }
}

pub struct Runner {
    staging: Option<Staging>,
    pools: FxHashMap<u32, (Owned<vk::CommandPool>, vk::CommandBuffer)>,
    fence: Owned<vk::Fence>,
    pub device: Arc<ash::Device>,
    memory_types: Vec<u32>,
    adopt: Adopt,
}

impl Runner {
    /// # Safety
    /// As for `Copier::new`.
    pub unsafe fn new(device: Arc<ash::Device>, memory_types: Vec<u32>, adopt: Adopt) -> Result<Runner> {
        // SAFETY: passed on to the caller.
        let fence =
            unsafe { Owned::new(&device, device.create_fence(&vk::FenceCreateInfo::default(), None)) }?;
        Ok(Runner { staging: None, pools: FxHashMap::default(), fence, device, memory_types, adopt })
    }

    /// Room for at least `size` bytes.
    pub fn staging(&mut self, size: u64) -> Result<&mut Staging> {
        match self.staging.take().filter(|staging| staging.size >= size) {
            Some(staging) => Ok(self.staging.insert(staging)),
            None => Ok(self.staging.insert(Staging::new(
                &self.device,
                &self.memory_types,
                size.max(1).next_multiple_of(1 << 20),
            )?)),
        }
    }

    /// Runs the commands that `record` adds between two full barriers, and waits for them.
    pub fn run(
        &mut self,
        queue: Queue,
        transitions: &Transitions,
        record: impl FnOnce(&ash::Device, vk::CommandBuffer),
    ) -> Result<()> {
        let device = &self.device;
        // SAFETY: promised to `new`; the command buffer and fence are idle, since every run is waited for.
        unsafe {
            if !self.pools.contains_key(&queue.family) {
                let pool = Owned::new(
                    device,
                    device.create_command_pool(
                        &vk::CommandPoolCreateInfo::default().queue_family_index(queue.family),
                        None,
                    ),
                )?;
                let commands = device.allocate_command_buffers(
                    &vk::CommandBufferAllocateInfo::default().command_pool(*pool).command_buffer_count(1),
                )?[0];
                (self.adopt)(commands);
                self.pools.insert(queue.family, (pool, commands));
            }
            let (pool, commands) = &self.pools[&queue.family];
            device.reset_command_pool(**pool, vk::CommandPoolResetFlags::empty())?;
            device.begin_command_buffer(
                *commands,
                &vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT),
            )?;
            full_barrier(device, *commands, &transitions.before);
            record(device, *commands);
            full_barrier(device, *commands, &transitions.after);
            device.end_command_buffer(*commands)?;
            device.queue_submit(
                queue.handle,
                &[vk::SubmitInfo::default().command_buffers(&[*commands])],
                *self.fence,
            )?;
            device.wait_for_fences(&[*self.fence], true, u64::MAX)?;
            Ok(device.reset_fences(&[*self.fence])?)
        }
    }
}
