//! What the layer does when memory, images and devices come and go.

use super::devices::Gpu;
use crate::adjust::create_info;
use crate::invocation::Invocation;
use crate::memory::Mapped;
use crate::next::Device;
use crate::os::{self, WriteWatch};
use crate::record::Recorder;
use ash::vk::{self, Handle};
use parking_lot::Mutex;
use std::sync::Arc;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId as C, Id, Kind};
use vkrepro_tracking::state::{Image, State};
use vkrepro_tracking::{Entry, Fact, HostLayout, ImageFacts};

/// Serves the program's mappings from ours, and drops what we keep before its object goes. This
/// goes on after the capture has ended.
pub fn keep_mappings(gpu: &Mutex<Gpu>, invocation: &mut Invocation<'_>) {
    let slots = invocation.slots;
    // SAFETY: the call is valid, so its structs can be read and its output written.
    unsafe {
        let (memory, mapping) = match invocation.id {
            C::vkMapMemory => (slots[1], Some((slots[2], slots[5]))),
            C::vkMapMemory2 => {
                let info = &*(slots[1] as *const vk::MemoryMapInfoKHR);
                (info.memory.as_raw(), Some((info.offset, slots[2])))
            }
            C::vkUnmapMemory | C::vkFreeMemory | C::vkDestroyDevice => (slots[1], None),
            C::vkUnmapMemory2 => ((*(slots[1] as *const vk::MemoryUnmapInfoKHR)).memory.as_raw(), None),
            _ => return,
        };
        let gpu = &mut *gpu.lock();
        if invocation.id == C::vkDestroyDevice {
            gpu.devices.retain(|_, work| work.device.ash.handle().as_raw() != slots[0]);
        }
        if matches!(invocation.id, C::vkFreeMemory | C::vkDestroyDevice) {
            let ends = |key: &(u64, u64), _: &mut Id| {
                key.0 == slots[0] && (key.1 == memory || invocation.id == C::vkDestroyDevice)
            };
            let ended: Vec<Id> = match invocation.id {
                C::vkFreeMemory => gpu.memory_ids.remove(&(slots[0], memory)).into_iter().collect(),
                _ => gpu.memory_ids.extract_if(ends).map(|(_, id)| id).collect(),
            };
            return ended.iter().for_each(|id| drop(gpu.memories.remove(id)));
        }
        let Some(mapped) = gpu.memory_ids.get(&(slots[0], memory)).and_then(|id| gpu.memories.get_mut(id))
        else {
            return;
        };
        mapped.set_program_has_it(mapping.is_some());
        mapping.into_iter().for_each(|(offset, out)| {
            (out as *mut *mut u8).write(mapped.pointer.wrapping_add(offset as usize))
        });
        invocation.answer(vk::Result::SUCCESS);
    }
}

impl Gpu {
    pub(super) fn follow_resources(
        &mut self,
        recorder: &mut Recorder,
        invocation: &Invocation<'_>,
        call: &Call,
    ) {
        let (id, state) = (call.output(), &recorder.tracker.state);
        let (Some(device), handle) = (invocation.device, recorder.handles.handle(id)) else {
            return;
        };
        match (call.typed(), handle) {
            (Args::vkAllocateMemory(allocate), Some(handle)) => {
                let info = allocate.allocate_info().ok();
                let visible =
                    info.filter(|_| state.memories.get(&id).is_some_and(|memory| memory.host_visible));
                if visible.is_some_and(|info| self.map(device, id, info, handle).is_err()) {
                    recorder.note_once(Fact::Unrecorded(
                        "the host's writes to memory that the layer could not map".into(),
                    ));
                }
            }
            (Args::vkCreateImage(_) | Args::vkCreateSwapchainKHR(_), Some(handle)) => {
                self.unreadable.extend((!create_info::is_readable(invocation)).then_some(id));
                if let Some(image) = state.images.get(&id) {
                    recorder.add(Entry::ImageFacts(image_facts(
                        device,
                        id,
                        image,
                        vk::Image::from_raw(handle),
                    )));
                }
            }
            (Args::vkAcquireNextImageKHR(acquire), _) => self.acquire(state, call, acquire.image_index()),
            (Args::vkAcquireNextImage2KHR(acquire), _) => self.acquire(state, call, acquire.image_index()),
            _ => {}
        }
    }

    fn acquire(&mut self, state: &State, call: &Call, index: Option<u32>) {
        let images =
            call.find().map_or(&[][..], |info: &AcquireImage| state.swapchain_images(info.swapchain()));
        self.acquired.extend(index.and_then(|index| images.get(index as usize)));
    }

    fn map(
        &mut self,
        device: &Device,
        id: Id,
        info: &VkMemoryAllocateInfo,
        handle: u64,
    ) -> Result<(), vk::Result> {
        let (size, memory) = (info.allocation_size(), vk::DeviceMemory::from_raw(handle));
        let imported =
            info.tree().links().filter_map(ImportedMemory::of).any(|link| !link.handle_type().is_empty());
        let shared = imported
            || info.next().is_some_and(|link: &VkExportMemoryAllocateInfo| !link.handle_types().is_empty());
        let flags = device.info.memory_types.get(info.memory_type_index() as usize).copied().unwrap_or(0);
        let watch = self
            .watch
            .get_or_insert_with(|| self.settings.userfaultfd.then(WriteWatch::open).flatten().map(Arc::new))
            .clone();
        // SAFETY: the memory is host-visible and new, so the program does not have it yet; it stays mapped until it is freed.
        let mapped = unsafe {
            let pointer =
                device.ash.map_memory(memory, 0, vk::WHOLE_SIZE, vk::MemoryMapFlags::empty())?.cast();
            // A software driver's memory is the process's heap, with whatever the program freed in it.
            if device.is_cpu && !imported {
                os::zero(pointer, size as usize);
            }
            let coherent = flags & vk::MemoryPropertyFlags::HOST_COHERENT.as_raw() != 0;
            let atom = (!coherent).then(|| {
                device
                    .instance
                    .ash
                    .get_physical_device_properties(device.physical)
                    .limits
                    .non_coherent_atom_size
                    .max(1)
            });
            Mapped::new(memory, pointer, size, atom, shared, watch)
        };
        self.memories.insert(id, mapped);
        self.memory_ids.insert((device.ash.handle().as_raw(), handle), id);
        Ok(())
    }

    pub(super) fn forget(&mut self, call: &Call, ended: &[(Kind, Id)], state: &State) {
        let released = call.find::<VkReleaseSwapchainImagesInfoKHR>().into_iter().flat_map(|info| {
            info.image_indices()
                .filter_map(|index| state.swapchain_images(info.swapchain()).get(index as usize))
        });
        for id in ended.iter().map(|(_, id)| id).chain(released) {
            self.acquired.remove(id);
            self.unreadable.remove(id);
        }
    }
}

fn image_facts(device: &Device, id: Id, image: &Image, handle: vk::Image) -> ImageFacts {
    let disjoint = image.flags & vk::ImageCreateFlags::DISJOINT.as_raw() != 0;
    // SAFETY: the image is alive; only a linear one is asked for its layout, and a disjoint one is asked nothing.
    unsafe {
        let support = device.instance.ash.get_physical_device_format_properties(
            device.physical,
            vk::Format::from_raw(image.format.value as i32),
        );
        let layouts = image.subresources().filter(|_| image.linear && !disjoint).map(|plane| {
            let subresource = vk::ImageSubresource {
                aspect_mask: plane.aspect.flags(),
                mip_level: plane.mip,
                array_layer: plane.layer,
            };
            let layout = device.ash.get_image_subresource_layout(handle, subresource);
            let slice_pitch = if image.kind == vk::ImageType::TYPE_3D { layout.depth_pitch } else { 0 };
            (plane, HostLayout { offset: layout.offset, row_pitch: layout.row_pitch, slice_pitch })
        });
        ImageFacts {
            image: id,
            size: if disjoint { 0 } else { device.ash.get_image_memory_requirements(handle).size },
            format_features: if image.linear {
                support.linear_tiling_features
            } else {
                support.optimal_tiling_features
            }
            .as_raw(),
            linear: layouts.collect(),
        }
    }
}
