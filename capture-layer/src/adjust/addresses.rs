//! Opaque capture addresses, with which the same driver can give replay the very same buffer
//! addresses. Where a driver lacks them, replay relocates addresses instead.

use super::{Verbatim, copy};
use crate::intercept::Invocation;
use crate::loader::LoaderInfo;
use crate::loader::dispatch::Instance;
use crate::record::Recorder;
use ash::vk;
use vkrepro_api::{Call, CallId as C, F, Id, MAX_PARAMS, Struct, structs as s};
use vkrepro_format::codec::Arena;

const ADDRESS_USAGE: u32 = vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS.as_raw();
const ADDRESS_MEMORY: u32 = vk::MemoryAllocateFlags::DEVICE_ADDRESS.as_raw();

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
        let (mut info, whole) = copy(&s::VkDeviceCreateInfo, std::ptr::from_ref(original) as u64);
        let features = info.structs_mut(F::pNext).find(|link| link.flag(F::bufferDeviceAddress))?;
        features.set(F::bufferDeviceAddressCaptureReplay, true);
        if !whole
            || !vkrepro_snapshot::profile(&instance.ash, physical, instance.api_version)
                .features
                .contains("bufferDeviceAddressCaptureReplay")
        {
            return None;
        }
        let arena = Arena::default();
        let head = arena.lower_struct(&info, &Verbatim::default()).ok()?.cast::<vk::DeviceCreateInfo>();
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

fn has_addresses(info: &Struct) -> bool {
    let usage = info.u32(F::usage) | info.chained(&s::VkBufferUsageFlags2CreateInfo).u32(F::usage);
    usage & ADDRESS_USAGE != 0 || info.chained(&s::VkMemoryAllocateFlagsInfo).any(F::flags, ADDRESS_MEMORY)
}

pub fn mark_buffer(info: &mut Struct) {
    if has_addresses(info) {
        // Replay may have to write it, and must create it exactly alike.
        vkrepro_snapshot::usage::widen_buffer(info, vk::BufferUsageFlags::TRANSFER_DST);
        info.change_bits(F::flags, vk::BufferCreateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY.as_raw(), 0);
    }
}

/// Imported memory cannot be given a chosen address.
fn is_own(info: &Struct) -> bool {
    !info.structs(F::pNext).any(|link| link.has(F::handleType))
}

pub fn mark_memory(info: &mut Struct) {
    if has_addresses(info) && is_own(info) {
        let flags = info.structs_mut(F::pNext).filter(|link| link.def == &s::VkMemoryAllocateFlagsInfo);
        flags.for_each(|link| {
            link.change_bits(F::flags, vk::MemoryAllocateFlags::DEVICE_ADDRESS_CAPTURE_REPLAY.as_raw(), 0)
        });
    }
}

/// After a buffer or memory has been made, asks for its opaque address and records the question.
pub fn record_opaque(invocation: &Invocation<'_>, recorder: &mut Recorder, made: &Call) {
    let Some(device) = invocation.device.filter(|device| device.adjustments.opaque_addresses) else { return };
    let (id, info, name) = match made.id {
        C::vkCreateBuffer => (C::vkGetBufferOpaqueCaptureAddress, &s::VkBufferDeviceAddressInfo, F::buffer),
        C::vkAllocateMemory => {
            (C::vkGetDeviceMemoryOpaqueCaptureAddress, &s::VkDeviceMemoryOpaqueCaptureAddressInfo, F::memory)
        }
        _ => return,
    };
    let handles = &invocation.session.handles;
    let question = |object: Id| Struct::new(info).with(name, object);
    let wanted = has_addresses(made.info()) && is_own(made.info());
    let Some((handle, function)) = handles.handle(made.output()).zip(device.next.get(id)).filter(|_| wanted)
    else {
        return;
    };
    let (arena, mut slots) = (Arena::default(), [0; MAX_PARAMS]);
    let Ok(address) = arena.lower_struct(&question(Id(handle)), &Verbatim::default()) else { return };
    slots[..2].copy_from_slice(&[invocation.slots[0], address as u64]);
    // SAFETY: the object was made with the capture-replay flag, on a device with the feature.
    let result = unsafe { id.invoke(function, &slots) };
    recorder.record(
        &Call {
            result,
            ..Call::new(id).with(F::device, made.subject()).with(F::pInfo, question(made.output()))
        },
        None,
        handles,
    );
}
