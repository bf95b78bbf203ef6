//! Commands that replay records itself, in a command buffer of its own.

use super::notes::Notes;
use super::objects::Objects;
use crate::error::Result;
use crate::portable;
use ash::vk::Handle;
use vkrepro_api::view::{VkCopyMemoryToImageInfo, VkMemoryToImageCopy};
use vkrepro_api::{Call, Id, Kind};
use vkrepro_snapshot::{Copier, Queue};
use vkrepro_tracking::execute::CopyGeometry;
use vkrepro_tracking::state::State;

pub struct OwnCommands<'a> {
    pub copier: &'a mut Copier,
    pub objects: &'a mut Objects,
    pub queue: Queue,
}

impl OwnCommands<'_> {
    /// Runs commands that have been adapted to the device.
    pub fn run(self, calls: &mut [Call]) -> Result<()> {
        self.run_with(calls, Id::NULL, &[])
    }

    /// The commands may name as `source` a buffer that holds `bytes`.
    pub fn run_with(self, calls: &mut [Call], source: Id, bytes: &[u8]) -> Result<()> {
        let (own, mut outcome) = (self.objects.own_id(), Ok(()));
        self.copier.upload(self.queue, bytes, |commands, buffer| {
            // SAFETY: the copier made both on this device, and they are forgotten before it goes on.
            unsafe {
                self.objects.insert(Kind::CommandBuffer, own, commands.as_raw());
                self.objects.insert(Kind::Buffer, source, buffer.as_raw());
            }
            outcome = calls.iter_mut().try_for_each(|call| {
                call.set_subject(own);
                self.objects.invoke(call).map(drop)
            });
            self.objects.forget(own);
            self.objects.forget(source);
        })?;
        outcome
    }

    pub fn run_host_command(self, state: &State, call: &Call, notes: &mut Notes) -> Result<()> {
        if call.find().is_some_and(|info| lacks_bytes(state, info)) {
            notes
                .add("a host copy to an image was skipped, because the trace does not hold its bytes".into());
            return Ok(());
        }
        let (source, (bytes, offsets)) = (self.objects.own_id(), portable::host_copy_bytes(call)?);
        let aspects_of = |image| portable::barrier_aspects(state, image);
        self.run_with(&mut portable::queue_commands(call, aspects_of, source, &offsets)?, source, &bytes)
    }
}

fn lacks_bytes(state: &State, info: &VkCopyMemoryToImageInfo) -> bool {
    let Some(image) = state.images.get(&info.dst_image()) else { return false };
    let is_short = |region: &VkMemoryToImageCopy| {
        CopyGeometry::of(image, region.as_ref()).bytes() > region.host_pointer().len() as u64
    };
    info.regions().any(is_short)
}
