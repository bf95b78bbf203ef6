//! The calls that make, bind and end memory, buffers, images, swapchains and query pools.

use super::images::{Image, ImageView, swapchain_image};
use super::objects::{Map, Object};
use super::resources::{Binding, Buffer, BufferView, Memory, QueryPool};
use super::store::State;
use crate::UNFINISHED;
use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Id, Kind, Result, invalid, limits};

/// Every effect on an image is repeated for each of its twins, so a trace must not have them without end.
const MOST_TWINS: usize = 64;

fn checked_size(size: u64) -> Result<u64> {
    if size > limits::RESOURCE_BYTES {
        invalid!("{size} bytes are over the limit of {}", limits::RESOURCE_BYTES);
    }
    Ok(size)
}

fn buffer(info: &VkBufferCreateInfo) -> Result<Buffer> {
    let wide = info.next::<VkBufferUsageFlags2CreateInfo>();
    let usage = wide.map_or(info.usage().as_raw().into(), |wide| wide.usage().as_raw());
    Ok(Buffer {
        size: checked_size(info.size())?,
        usage,
        flags: info.flags().as_raw(),
        binding: None,
        address: None,
    })
}

fn buffer_view(info: &VkBufferViewCreateInfo) -> BufferView {
    let format = info.format().as_raw() as u32;
    BufferView { buffer: info.buffer(), offset: info.offset(), range: info.range(), format }
}

fn query_pool(info: &VkQueryPoolCreateInfo) -> Result<QueryPool> {
    let (kind, count) = (info.query_type(), info.query_count());
    let values = match kind {
        vk::QueryType::PIPELINE_STATISTICS => info.pipeline_statistics().as_raw().count_ones().max(1).into(),
        vk::QueryType::TRANSFORM_FEEDBACK_STREAM_EXT => 2,
        _ => 1,
    };
    if count > limits::ELEMENTS {
        invalid!("{count} queries are over the limit of {}", limits::ELEMENTS);
    }
    Ok(QueryPool { kind, count, values })
}

impl State {
    /// `made` is the first object that the call hands out, and `result` what it returned.
    pub(super) fn apply_resource(
        &mut self,
        call: ResourceCall<'_>,
        made: Option<Id>,
        result: u64,
    ) -> Result<()> {
        use ResourceCall::*;
        match (call, made) {
            (vkBindBufferMemory(bind), _) => self.bind_buffer(bind.as_ref())?,
            (vkBindImageMemory(bind), _) => self.bind_image(bind.as_ref())?,
            (vkBindBufferMemory2(call), _) => {
                call.bind_infos().try_for_each(|one| self.bind_buffer(one.as_ref()))?
            }
            (vkBindImageMemory2(call), _) => {
                call.bind_infos().try_for_each(|one| self.bind_image(one.as_ref()))?
            }
            (vkGetBufferDeviceAddress(_), _) if result == UNFINISHED => {}
            (vkGetBufferDeviceAddress(call), _) => {
                self.has_addresses = true;
                if let Some(buffer) = self.buffers.get_mut(&call.info()?.buffer()) {
                    let id = call.info()?.buffer();
                    if let Some(old) = buffer.address.replace(result) {
                        self.opaque.addresses.remove(old..old.saturating_add(buffer.size), id);
                    }
                    self.opaque.addresses.insert(result..result.saturating_add(buffer.size), id);
                }
            }
            (_, None) => {}
            (vkAllocateMemory(call), Some(id)) => {
                self.add_memory(id, call.device(), call.allocate_info()?)?
            }
            (vkCreateBuffer(call), Some(id)) => self.add_buffer(id, buffer(call.create_info()?)?),
            (vkCreateBufferView(call), Some(id)) => {
                _ = self.buffer_views.insert(id, buffer_view(call.create_info()?))
            }
            (vkCreateImage(call), Some(id)) => {
                let image = Image::from_info(call.create_info()?)?;
                self.sparse.images.extend(image.is_sparse().then(|| (id, Default::default())));
                self.images.insert(id, image);
            }
            (vkCreateImageView(call), Some(id)) => {
                let info = call.create_info()?;
                self.image_views
                    .extend(self.images.get(&info.image()).map(|image| (id, ImageView::new(info, image))));
            }
            (vkCreateSwapchainKHR(call), Some(id)) => {
                self.swapchains.insert(id, (call.create_info()?.tree().clone(), Vec::new()));
                self.devices.get_mut(&call.device()).into_iter().for_each(|device| device.swapchains += 1);
            }
            (vkGetSwapchainImagesKHR(call), Some(_)) => {
                self.add_swapchain_images(call.swapchain(), call.swapchain_images().unwrap_or_default())?;
            }
            (vkCreateQueryPool(call), Some(id)) => {
                _ = self.query_pools.insert(id, query_pool(call.create_info()?)?)
            }
        }
        Ok(())
    }

    /// A sparse buffer stands in for its own memory, so that its regions can be told from all others.
    fn add_buffer(&mut self, id: Id, mut buffer: Buffer) {
        if buffer.is_sparse() {
            buffer.binding = Some(Binding { memory: id, offset: 0 });
            self.sparse.add_buffer(id);
        }
        self.buffers.insert(id, buffer);
    }

    fn add_memory(&mut self, id: Id, device: Id, info: &VkMemoryAllocateInfo) -> Result<()> {
        let types = self.devices.get(&device).map_or(&[][..], |device| &device.info.memory_types);
        let flags = types.get(info.memory_type_index() as usize).copied().unwrap_or(0);
        let host_visible = flags & vk::MemoryPropertyFlags::HOST_VISIBLE.as_raw() != 0;
        let size = checked_size(info.allocation_size())?;
        self.memories.insert(id, Memory { size, host_visible, buffers: Vec::new(), images: Vec::new() });
        Ok(())
    }

    fn add_swapchain_images(&mut self, swapchain: Id, ids: List<'_, Option<Id>>) -> Result<()> {
        let Some(info) = self.swapchain_info(swapchain) else { return Ok(()) };
        let image = Image { swapchain, ..Image::from_info(&swapchain_image(info))? };
        let Some((_, known)) = self.swapchains.get_mut(&swapchain) else { return Ok(()) };
        for id in ids.skip(known.len()).map(Option::unwrap_or_default) {
            known.push(id);
            self.images.entry(id).or_insert_with(|| image.clone());
        }
        Ok(())
    }

    fn bind_buffer(&mut self, bind: &BindBuffer) -> Result<()> {
        let binding = Binding { memory: bind.memory(), offset: checked_size(bind.memory_offset())? };
        let (Some(memory), Some(buffer)) =
            (self.memories.get_mut(&binding.memory), self.buffers.get_mut(&bind.buffer()))
        else {
            return Ok(());
        };
        if buffer.binding.is_some() || binding.offset + buffer.size > memory.size {
            invalid!("buffer {} is bound twice, or does not fit in its memory", bind.buffer());
        }
        buffer.binding = Some(binding);
        self.buffer_places.add((binding.memory, &mut memory.buffers), bind.buffer(), buffer.span());
        Ok(())
    }

    /// An image that is bound to a swapchain's names no memory.
    fn bind_image(&mut self, bind: &BindImage) -> Result<()> {
        let offset = checked_size(bind.memory_offset())?;
        if let Some(id) = bind.memory()
            && let Some(memory) = self.memories.get_mut(&id)
            && let Some(image) = self
                .images
                .get_mut(&bind.image())
                .filter(|image| image.binding.is_none() && !image.is_sparse())
        {
            image.binding = Some(Binding { memory: id, offset });
            self.image_places.add((id, &mut memory.images), bind.image(), image.span());
            self.find_aliases(bind.image(), id);
        }
        Ok(())
    }

    fn find_aliases(&mut self, id: Id, memory: Id) {
        let Some(image) = self.images.get(&id) else { return };
        if image.linear {
            self.linear_images.entry(memory).or_default().push(id);
        } else if image.flags & vk::ImageCreateFlags::ALIAS.as_raw() == 0 {
            return;
        }
        let others = self.memories.get(&memory).into_iter().flat_map(|memory| &memory.images).copied();
        let alike =
            |other: &Id| *other != id && self.images.get(other).is_some_and(|other| image.is_twin_of(other));
        for other in others.filter(alike).take(MOST_TWINS).collect::<Vec<_>>() {
            self.twins.entry(other).or_default().push(id);
            self.twins.entry(id).or_default().push(other);
        }
    }

    fn forget_aliases(&mut self, id: Id, memory: Id) {
        let leave = |lists: &mut Map<Vec<Id>>, owner: Id| {
            lists.get_mut(&owner).into_iter().for_each(|list| list.retain(|other| *other != id));
            if lists.get(&owner).is_some_and(Vec::is_empty) {
                lists.remove(&owner);
            }
        };
        leave(&mut self.linear_images, memory);
        self.twins.remove(&id).into_iter().flatten().for_each(|twin| leave(&mut self.twins, twin));
    }

    pub(super) fn remove_resource(&mut self, id: Id, object: &Object) {
        match object.kind {
            Kind::DeviceMemory => {
                self.memories.remove(&id);
                self.buffer_places.free(id);
                self.image_places.free(id);
            }
            Kind::BufferView => drop(self.buffer_views.remove(&id)),
            Kind::ImageView => drop(self.image_views.remove(&id)),
            Kind::QueryPool => drop(self.query_pools.remove(&id)),
            Kind::SwapchainKHR if self.swapchains.remove(&id).is_some() => {
                if let Some(device) = self.devices.get_mut(&object.device) {
                    device.swapchains = device.swapchains.saturating_sub(1);
                }
            }
            Kind::Buffer | Kind::Image => {
                let buffer = self.buffers.remove(&id);
                if let Some((address, size)) = buffer.as_ref().and_then(|own| Some((own.address?, own.size)))
                {
                    self.opaque.addresses.remove(address..address.saturating_add(size), id);
                }
                self.sparse.remove(id);
                let binding = buffer
                    .and_then(|buffer| buffer.binding)
                    .or(self.images.remove(&id).and_then(|image| image.binding));
                let Some(Binding { memory, .. }) = binding else { return };
                let own = self.memories.get_mut(&memory);
                if object.kind == Kind::Buffer {
                    self.buffer_places.remove((memory, own.map(|own| &mut own.buffers)), id);
                } else {
                    self.image_places.remove((memory, own.map(|own| &mut own.images)), id);
                    self.forget_aliases(id, memory);
                }
            }
            _ => {}
        }
    }
}
