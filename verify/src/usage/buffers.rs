//! The rules of vkCmdFillBuffer and vkCmdUpdateBuffer.

use super::audit::Audit;
use ash::vk::{self, QueueFlags};
use vkrepro_api::view::{WriteBuffer, vkCmdFillBuffer};

const LARGEST_UPDATE: u64 = 65536;

/// The numbers of the rules that both commands have.
struct Shared {
    offset_inside: &'static str,
    offset_aligned: &'static str,
    usage: &'static str,
    memory: &'static str,
    protection: [&'static str; 2],
}

/// Returns the bytes from the offset to the buffer's end.
fn destination(audit: &mut Audit<'_>, call: &WriteBuffer, rules: &Shared) -> Option<u64> {
    audit.placement(false, QueueFlags::TRANSFER | QueueFlags::GRAPHICS | QueueFlags::COMPUTE);
    let (state, id, offset) = (audit.state, call.dst_buffer(), call.dst_offset());
    audit.require(offset % 4 == 0, rules.offset_aligned, || {
        format!("dstOffset is {offset}, not a multiple of 4")
    });
    audit.require(state.buffers.contains_key(&id), "dstBuffer-parameter", || {
        "dstBuffer is not a live buffer".into()
    });
    let buffer = state.buffers.get(&id)?;
    audit.require(offset < buffer.size, rules.offset_inside, || {
        format!("dstOffset is {offset}, but {} has {} bytes", state.label(id), buffer.size)
    });
    let writable = buffer.usage & u64::from(vk::BufferUsageFlags::TRANSFER_DST.as_raw()) != 0;
    audit.require(writable, rules.usage, || {
        format!("{} lacks VK_BUFFER_USAGE_TRANSFER_DST_BIT", state.label(id))
    });
    let flags = vk::BufferCreateFlags::from_raw(buffer.flags);
    audit.bound(id, buffer.binding, flags.contains(vk::BufferCreateFlags::SPARSE_BINDING), rules.memory);
    if flags.contains(vk::BufferCreateFlags::PROTECTED) || audit.is_protected() {
        audit.protection(id, flags.contains(vk::BufferCreateFlags::PROTECTED), rules.protection);
    }
    buffer.size.checked_sub(offset)
}

pub fn fill(audit: &mut Audit<'_>, call: &vkCmdFillBuffer) {
    let room = destination(
        audit,
        call.as_ref(),
        &Shared {
            offset_inside: "dstOffset-00024",
            offset_aligned: "dstOffset-00025",
            usage: "dstBuffer-00029",
            memory: "dstBuffer-00031",
            protection: ["commandBuffer-01811", "commandBuffer-01812"],
        },
    );
    let size = call.size();
    if size != vk::WHOLE_SIZE {
        audit.require(size > 0, "size-00026", || "size is 0".into());
        audit.require(room.is_none_or(|room| size <= room), "size-00027", || {
            format!("size is {size}, but only {} bytes follow dstOffset", room.unwrap_or(0))
        });
        audit
            .require(size.is_multiple_of(4), "size-00028", || format!("size is {size}, not a multiple of 4"));
    }
    let transfer_only = audit
        .queue_flags()
        .is_some_and(|flags| !flags.intersects(QueueFlags::GRAPHICS | QueueFlags::COMPUTE));
    let old = audit.device().is_some_and(|device| device.info.device_api_version < vk::API_VERSION_1_1);
    let allowed = !transfer_only || !old || audit.has_extension("VK_KHR_maintenance1");
    audit.require(allowed, "apiVersion-07894", || {
        "it is for a transfer-only queue of a Vulkan 1.0 device, and VK_KHR_maintenance1 is not enabled"
            .into()
    });
}

pub fn update(audit: &mut Audit<'_>, call: &WriteBuffer) {
    let room = destination(
        audit,
        call,
        &Shared {
            offset_inside: "dstOffset-00032",
            offset_aligned: "dstOffset-00036",
            usage: "dstBuffer-00034",
            memory: "dstBuffer-00035",
            protection: ["commandBuffer-01813", "commandBuffer-01814"],
        },
    );
    let size = call.size();
    audit.require(room.is_none_or(|room| size <= room), "dataSize-00033", || {
        format!("dataSize is {size}, but only {} bytes follow dstOffset", room.unwrap_or(0))
    });
    audit.require(size <= LARGEST_UPDATE, "dataSize-00037", || {
        format!("dataSize is {size}, more than {LARGEST_UPDATE}")
    });
    audit.require(size.is_multiple_of(4), "dataSize-00038", || {
        format!("dataSize is {size}, not a multiple of 4")
    });
    audit.require(size > 0, "dataSize-arraylength", || "dataSize is 0".into());
    audit.require(size == 0 || call.p_data().is_some(), "pData-parameter", || "pData is null".into());
}
