//! The rules of vkCmdFillBuffer and vkCmdUpdateBuffer.

use super::Audit;
use ash::vk::{self, QueueFlags};
use vkrepro_api::{F, Value};

const LARGEST_UPDATE: u64 = 65536;

/// The numbers of the rules that both commands have.
struct Shared {
    offset_inside: &'static str,
    offset_aligned: &'static str,
    usage: &'static str,
    memory: &'static str,
    protection: [&'static str; 2],
}

impl Audit<'_> {
    /// Returns the bytes from the offset to the buffer's end.
    fn destination(&mut self, rules: &Shared) -> Option<u64> {
        self.placement(false, QueueFlags::TRANSFER | QueueFlags::GRAPHICS | QueueFlags::COMPUTE);
        let (state, id, offset) = (self.state, self.call.id(F::dstBuffer), self.call.u64(F::dstOffset));
        self.require(offset % 4 == 0, rules.offset_aligned, || {
            format!("dstOffset is {offset}, not a multiple of 4")
        });
        self.require(state.buffers.contains_key(&id), "dstBuffer-parameter", || {
            "dstBuffer is not a live buffer".into()
        });
        let buffer = state.buffers.get(&id)?;
        self.require(offset < buffer.size, rules.offset_inside, || {
            format!("dstOffset is {offset}, but {} has {} bytes", state.label(id), buffer.size)
        });
        let writable = buffer.usage & u64::from(vk::BufferUsageFlags::TRANSFER_DST.as_raw()) != 0;
        self.require(writable, rules.usage, || {
            format!("{} lacks VK_BUFFER_USAGE_TRANSFER_DST_BIT", state.label(id))
        });
        let flags = vk::BufferCreateFlags::from_raw(buffer.flags);
        self.bound(id, buffer.binding, flags.contains(vk::BufferCreateFlags::SPARSE_BINDING), rules.memory);
        if flags.contains(vk::BufferCreateFlags::PROTECTED) || self.is_protected() {
            self.protection(id, flags.contains(vk::BufferCreateFlags::PROTECTED), rules.protection);
        }
        buffer.size.checked_sub(offset)
    }

    pub(super) fn fill(&mut self) {
        let room = self.destination(&Shared {
            offset_inside: "dstOffset-00024",
            offset_aligned: "dstOffset-00025",
            usage: "dstBuffer-00029",
            memory: "dstBuffer-00031",
            protection: ["commandBuffer-01811", "commandBuffer-01812"],
        });
        let size = self.call.u64(F::size);
        if size != vk::WHOLE_SIZE {
            self.require(size > 0, "size-00026", || "size is 0".into());
            self.require(room.is_none_or(|room| size <= room), "size-00027", || {
                format!("size is {size}, but only {} bytes follow dstOffset", room.unwrap_or(0))
            });
            self.require(size.is_multiple_of(4), "size-00028", || {
                format!("size is {size}, not a multiple of 4")
            });
        }
        let transfer_only = self
            .queue_flags()
            .is_some_and(|flags| !flags.intersects(QueueFlags::GRAPHICS | QueueFlags::COMPUTE));
        let old = self.device().is_some_and(|device| device.info.device_api_version < vk::API_VERSION_1_1);
        self.require(!transfer_only || !old || self.has_extension("VK_KHR_maintenance1"), "apiVersion-07894", || {
            "it is for a transfer-only queue of a Vulkan 1.0 device, and VK_KHR_maintenance1 is not enabled".into()
        });
    }

    pub(super) fn update(&mut self) {
        let room = self.destination(&Shared {
            offset_inside: "dstOffset-00032",
            offset_aligned: "dstOffset-00036",
            usage: "dstBuffer-00034",
            memory: "dstBuffer-00035",
            protection: ["commandBuffer-01813", "commandBuffer-01814"],
        });
        let size = self.call.u64(F::dataSize);
        self.require(room.is_none_or(|room| size <= room), "dataSize-00033", || {
            format!("dataSize is {size}, but only {} bytes follow dstOffset", room.unwrap_or(0))
        });
        self.require(size <= LARGEST_UPDATE, "dataSize-00037", || {
            format!("dataSize is {size}, more than {LARGEST_UPDATE}")
        });
        self.require(size.is_multiple_of(4), "dataSize-00038", || {
            format!("dataSize is {size}, not a multiple of 4")
        });
        self.require(size > 0, "dataSize-arraylength", || "dataSize is 0".into());
        self.require(size == 0 || *self.call.get(F::pData) != Value::Null, "pData-parameter", || {
            "pData is null".into()
        });
    }
}
