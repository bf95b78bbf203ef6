//! What the layer does when memory, buffers, images and swapchains come and go.

use super::devices::{Gpu, Window};
use crate::adjust::create_info;
use crate::invocation::Invocation;
use crate::memory::{ByMemory, Mapped, Mapping};
use crate::next::Device;
use crate::os;
use crate::record::Recorder;
use ash::vk::{self, Handle};
use rangemap::RangeSet;
use std::ops::Range;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Kind, Role};
use vkrepro_tracking::state::{Image, State};
use vkrepro_tracking::{Entry, Fact, HostLayout, ImageFacts, Subresource};

/// Where a buffer or a linear image is: the bytes that mean something to the host.
fn host_place(state: &State, id: Id) -> Option<(Id, Range<u64>)> {
    let buffer = state.buffers.get(&id).and_then(|buffer| buffer.binding.zip(buffer.span()));
    let linear =
        state.images.get(&id).filter(|image| image.linear).and_then(|image| image.binding.zip(image.span()));
    buffer.or(linear).map(|(binding, span)| (binding.memory, span)).filter(|(_, span)| !span.is_empty())
}

impl Gpu {
    /// For a call that is ordered on return, once the tracker has it.
    pub(super) fn follow_resources(
        &mut self,
        recorder: &mut Recorder,
        invocation: &Invocation<'_>,
        call: &Call,
    ) {
        let (id, state) = (call.output(), &recorder.tracker.state);
        let (Some(device), handle) = (invocation.device, recorder.handles.handle(id)) else { return };
        match (call.typed(), handle) {
            (Args::vkAllocateMemory(allocate), Some(handle)) => {
                let info = allocate.allocate_info().ok();
                let visible =
                    info.filter(|_| state.memories.get(&id).is_some_and(|memory| memory.host_visible));
                let added = visible.map(|info| self.add_memory(device, id, info, handle));
                if self.memories.get(&id).is_some_and(Mapped::was_mapped) {
                    recorder.tracker.contents.mapped(id);
                }
                if let Some(Err(_)) = added {
                    recorder.note_once(Fact::Unrecorded(
                        "the host's writes to memory that the layer could not map".into(),
                    ));
                }
            }
            (
                Args::vkCreateBuffer(_) | Args::vkCreateImage(_) | Args::vkCreateSwapchainKHR(_),
                Some(handle),
            ) => {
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
            (Args::vkAcquireNextImageKHR(acquire), _) => self.acquire(call, acquire.image_index()),
            (Args::vkAcquireNextImage2KHR(acquire), _) => self.acquire(call, acquire.image_index()),
            _ => {}
        }
    }

    /// For a call that is ordered on entry, before the tracker has it.
    pub(super) fn follow_entry(&mut self, recorder: &Recorder, call: &Call) {
        let state = &recorder.tracker.state;
        if let Some((memory, span)) =
            call.find().and_then(|info: &VkCopyImageToMemoryInfo| host_place(state, info.src_image()))
        {
            self.push_only(recorder, &[(memory, [span].into_iter().collect())].into());
        }
        let image =
            call.view().and_then(vkDestroyImage::image).and_then(|id| Some((id, state.images.get(&id)?)));
        let Some((id, (binding, span))) =
            image.and_then(|(id, image)| Some((id, image.binding.zip(image.span())?)))
        else {
            return;
        };
        let Some(memory) = self.memories.get_mut(&binding.memory).filter(|_| !span.is_empty()) else {
            return;
        };
        let images = state
            .images_in(binding.memory, span.clone())
            .filter(|(other, _)| *other != id)
            .filter_map(|(_, image)| image.span());
        let others = images.chain(state.buffers_in(binding.memory, span.clone()).map(|(_, span)| span));
        others
            .filter(|span| !span.is_empty())
            .collect::<RangeSet<u64>>()
            .gaps(&span)
            .for_each(|gap| memory.vacate(&gap));
    }

    /// The same, once the driver has had it.
    pub(super) fn follow_exit(&mut self, recorder: &mut Recorder, device: Id, call: &Call) {
        if call.id.role() != Role::BindMemory {
            return;
        }
        let (mut bound, mut shown) = (Vec::new(), ByMemory::new());
        call.each(|bind: &BindBuffer| bound.push(bind.buffer()));
        call.each(|bind: &BindImage| bound.push(bind.image()));
        for (id, span) in bound.into_iter().filter_map(|id| host_place(&recorder.tracker.state, id)) {
            let Some(memory) = self.memories.get_mut(&id) else { continue };
            memory.occupy(&span);
            shown.entry(id).or_default().extend(memory.is_shown().then_some(span));
        }
        self.catch_up(recorder, recorder.tracker.any_queue(device), &shown);
    }

    fn acquire(&mut self, call: &Call, index: Option<u32>) {
        if let Some((info, index)) = call.find::<AcquireImage>().zip(index) {
            self.acquired.acquire(info.swapchain(), index, info.semaphore());
        }
    }

    fn add_memory(
        &mut self,
        device: &Device,
        id: Id,
        info: &VkMemoryAllocateInfo,
        handle: u64,
    ) -> Result<(), vk::Result> {
        let imported =
            info.tree().links().filter_map(ImportedMemory::of).any(|link| !link.handle_type().is_empty());
        let shared = imported
            || info.next().is_some_and(|link: &VkExportMemoryAllocateInfo| !link.handle_types().is_empty());
        let flags = device.info.memory_types.get(info.memory_type_index() as usize).copied().unwrap_or(0);
        let kind = (info.memory_type_index(), vk::MemoryPropertyFlags::from_raw(flags));
        let zeroed = device.is_cpu && !imported;
        // SAFETY: the memory is host-visible and new, so the program does not have it yet. It stays
        // mapped until it is freed. A software driver's is ordinary memory.
        let mapping = unsafe {
            let atom = device
                .instance
                .ash
                .get_physical_device_properties(device.physical)
                .limits
                .non_coherent_atom_size;
            let mapping = Mapping::new(
                device.ash.clone(),
                vk::DeviceMemory::from_raw(handle),
                info.allocation_size(),
                kind,
                atom,
            )?;
            // It is the process's heap, with whatever the program freed in it.
            if zeroed {
                os::zero(mapping.pointer(), mapping.size as usize);
            }
            mapping
        };
        let dedicated = info.next::<VkMemoryDedicatedAllocateInfo>();
        match dedicated.map(|to| (to.buffer(), to.image())) {
            Some((Some(buffer), _)) => _ = self.windows.insert(id, Window::Dedicated(buffer)),
            _ if shared || dedicated.is_some_and(|to| to.image().is_some()) => {
                _ = self.windows.insert(id, Window::None)
            }
            _ => {}
        }
        self.memories.insert(id, Mapped::new(mapping, shared, zeroed));
        self.memory_ids.insert((device.ash.handle().as_raw(), handle), id);
        Ok(())
    }

    pub(super) fn forget(&mut self, call: &Call, ended: &[(Kind, Id)]) {
        if let Some(info) =
            call.view::<vkReleaseSwapchainImagesKHR>().and_then(|call| call.release_info().ok())
        {
            info.image_indices().for_each(|index| self.acquired.release(info.swapchain(), index));
        }
        for (kind, id) in ended {
            self.unreadable.remove(id);
            self.stash.remove(id);
            match kind {
                Kind::SwapchainKHR => self.acquired.forget(*id),
                Kind::Semaphore => self.acquired.waited_for(*id),
                _ => {}
            }
        }
    }
}

/// The subresources of a sparse image that are in a mip tail, each with that tail.
fn mip_tails(device: &Device, image: &Image, handle: vk::Image) -> Vec<(Subresource, HostLayout)> {
    // SAFETY: the image is alive.
    let all = unsafe { device.ash.get_image_sparse_memory_requirements(handle) };
    let tails = |own: vk::SparseImageMemoryRequirements| {
        let is_single = own.format_properties.flags.contains(vk::SparseImageFormatFlags::SINGLE_MIPTAIL);
        let (aspects, stride) = (
            own.format_properties.aspect_mask.as_raw(),
            if is_single { 0 } else { own.image_mip_tail_stride },
        );
        image.subresources_in(aspects, own.image_mip_tail_first_lod..u32::MAX, 0..u32::MAX).map(move |at| {
            let offset = own.image_mip_tail_offset + u64::from(at.layer) * stride;
            (at, HostLayout { offset, row_pitch: own.image_mip_tail_size, slice_pitch: 0 })
        })
    };
    all.into_iter().flat_map(tails).collect()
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
            linear: if image.has_tiles() { mip_tails(device, image, handle) } else { layouts.collect() },
        }
    }
}
