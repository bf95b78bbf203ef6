//! Opaque capture addresses, with which the same driver can give replay the very same buffer
//! addresses. Where a driver lacks them, replay relocates addresses instead.

use super::verbatim;
use crate::invocation::Invocation;
use crate::next::{Instance, LoaderInfo};
use crate::record::Recorder;
use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, MAX_PARAMS, Struct, structs as s};
use vkrepro_format::codec::Arena;

/// A `VkDeviceCreateInfo` of ours, and all that it points to.
pub struct CreateInfo {
    address: u64,
    _storage: (Struct, Arena, Vec<LoaderInfo>),
}

impl CreateInfo {
    pub fn address(&self) -> u64 {
        self.address
    }
}

/// The program's create info with the feature added, if it uses addresses and the device has it.
///
/// # Safety
/// The arguments are those of a valid `vkCreateDevice`.
pub unsafe fn enable_opaque(
    instance: &Instance,
    physical: vk::PhysicalDevice,
    original: &vk::DeviceCreateInfo<'_>,
) -> Option<CreateInfo> {
    // SAFETY: passed on to the caller; the loader's links are copied whole, and joined to ours.
    unsafe {
        let (mut info, whole) = verbatim::copy(&s::VkDeviceCreateInfo, std::ptr::from_ref(original) as u64);
        let mut uses_addresses = false;
        info.each_mut(|features: &mut AddressFeatures| {
            uses_addresses |= features.buffer_device_address();
            features.set_buffer_device_address_capture_replay(features.buffer_device_address());
        });
        if !uses_addresses
            || !whole
            || !vkrepro_snapshot::profile(&instance.ash, physical, instance.api_version)
                .features
                .contains("bufferDeviceAddressCaptureReplay")
        {
            return None;
        }
        let arena = Arena::default();
        let head = verbatim::lower(&info, &arena)? as *mut vk::DeviceCreateInfo;
        let chain = std::iter::successors(original.p_next.cast::<vk::BaseInStructure>().as_ref(), |link| {
            link.p_next.as_ref()
        });
        let loader_links = chain.filter(|link| link.s_type == vk::StructureType::LOADER_DEVICE_CREATE_INFO);
        let mut links: Vec<LoaderInfo> = loader_links.map(|link| *std::ptr::from_ref(link).cast()).collect();
        for link in links.iter_mut().rev() {
            link.next = (*head).p_next;
            (*head).p_next = std::ptr::from_mut(link).cast();
        }
        Some(CreateInfo { address: head as u64, _storage: (info, arena, links) })
    }
}

/// A sparse buffer, or one for imported memory, cannot be given a chosen address.
fn buffer_has_own_address(info: &VkBufferCreateInfo) -> bool {
    let wide = info.next().map(VkBufferUsageFlags2CreateInfo::usage);
    let external =
        info.next().is_some_and(|link: &VkExternalMemoryBufferCreateInfo| !link.handle_types().is_empty());
    let addressed = info.usage().contains(vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS)
        || wide.is_some_and(|usage| usage.contains(vk::BufferUsageFlags2KHR::SHADER_DEVICE_ADDRESS));
    addressed && !external && !info.flags().contains(vk::BufferCreateFlags::SPARSE_BINDING)
}

/// Imported memory cannot be given a chosen address.
fn memory_has_own_address(info: &VkMemoryAllocateInfo) -> bool {
    let flags = info.next().map(VkMemoryAllocateFlagsInfo::flags);
    flags.is_some_and(|flags| flags.contains(vk::MemoryAllocateFlags::DEVICE_ADDRESS))
        && info.tree().find::<ImportedMemory>().is_none()
}

pub fn mark_buffer(info: &mut VkBufferCreateInfo, widens_usage: bool) {
    if buffer_has_own_address(info) {
        // Replay may have to write it, and must create it exactly alike.
        if widens_usage {
            vkrepro_snapshot::usage::add_to_buffer(info, vk::BufferUsageFlags::TRANSFER_DST);
        }
        info.set_flags(info.flags() | vk::BufferCreateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY);
    }
}

pub fn mark_memory(info: &mut VkMemoryAllocateInfo) {
    let marked = memory_has_own_address(info);
    if let Some(link) = info.next_mut::<VkMemoryAllocateFlagsInfo>().filter(|_| marked) {
        link.set_flags(link.flags() | vk::MemoryAllocateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY);
    }
}

/// The call that asks for the opaque address of what `made` made, naming that as `object`.
fn question(made: &Call, object: Id) -> Option<Call> {
    if made.find().is_some_and(buffer_has_own_address) && made.view::<vkCreateBuffer>().is_some() {
        let info = VkBufferDeviceAddressInfo::default().with_buffer(object);
        return Some(
            vkGetBufferOpaqueCaptureAddress::default().with_device(made.subject()).with_info(info).into(),
        );
    }
    made.view::<vkAllocateMemory>()?.allocate_info().ok().filter(|info| memory_has_own_address(info))?;
    let info = VkDeviceMemoryOpaqueCaptureAddressInfo::default().with_memory(object);
    Some(vkGetDeviceMemoryOpaqueCaptureAddress::default().with_device(made.subject()).with_info(info).into())
}

/// After a buffer or memory has been made, asks for its opaque address and records the question.
pub fn record_opaque(invocation: &Invocation<'_>, recorder: &mut Recorder, made: &Call) {
    let Some(device) = invocation.device.filter(|device| device.opaque_addresses) else { return };
    let asked = recorder.handles.handle(made.output()).and_then(|handle| question(made, Id(handle)));
    let (Some(asked), Some(recorded)) = (asked, question(made, made.output())) else { return };
    let (arena, mut slots) = (Arena::default(), [0; MAX_PARAMS]);
    let info = asked.entries().find_map(|(_, value)| verbatim::lower(value.as_struct()?, &arena));
    let Some((info, function)) = info.zip(device.next.get(asked.id)) else { return };
    slots[..2].copy_from_slice(&[invocation.slots[0], info]);
    // SAFETY: the object was made with the capture-replay flag, on a device with the feature.
    let result = unsafe { asked.id.invoke(function, &slots) };
    recorder.record(&Call { result, ..recorded }, None);
}
