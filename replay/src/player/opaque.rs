//! Buffers that ask for the very address that they had. A driver may refuse that, for the buffer or
//! for its memory; the buffer is then made plainly, and its addresses are relocated.

use super::objects::Objects;
use crate::error::Result;
use ash::vk;
use vkrepro_api::view::{View, VkBufferOpaqueCaptureAddressCreateInfo, vkCreateBuffer};
use vkrepro_api::{Call, Id};
use vkrepro_tracking::state::Map;

#[derive(Default)]
pub struct OpaqueBuffers {
    /// How to make plainly each that got its address and has no memory yet.
    unbound: Map<Call>,
}

impl OpaqueBuffers {
    pub fn create(&mut self, objects: &mut Objects, plain: &vkCreateBuffer, address: u64) -> Result<()> {
        let mut asking = plain.clone();
        let info = asking.create_info_mut()?;
        info.set_flags(info.flags() | vk::BufferCreateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY);
        info.push_next(
            VkBufferOpaqueCaptureAddressCreateInfo::default().with_opaque_capture_address(address),
        );
        let plain = Call::from(plain.clone());
        if objects.create(&asking.into()).is_err() {
            return objects.create(&plain);
        }
        self.unbound.insert(plain.output(), plain);
        Ok(())
    }

    /// Nothing can refer to a buffer before it is bound, so it can still be made again.
    pub fn before_binding(&mut self, objects: &mut Objects, id: Id, memory_has_address: bool) -> Result<()> {
        let Some(plain) = self.unbound.remove(&id).filter(|_| !memory_has_address) else { return Ok(()) };
        objects.destroy(id);
        objects.create(&plain)
    }

    pub fn forget(&mut self, id: Id) {
        self.unbound.remove(&id);
    }
}
