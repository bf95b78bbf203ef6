//! Binds sparse memory. A buffer's parts go to the mirrors of their allocations, at the offsets that they had. An
//! image's tiles get pages, and its mip tails, which may start at another level here, get memory of their own.

use super::memory::Memory;
use super::objects::Objects;
use crate::error::{Error, Result};
use ash::vk::{self, Handle};
use rustc_hash::FxHashSet;
use vkrepro_api::view::{VkBindSparseInfo, VkSparseBufferMemoryBindInfo};
use vkrepro_api::{CallId, Id, Kind};
use vkrepro_format::codec::Handles;
use vkrepro_snapshot::Queue;
use vkrepro_tracking::Subresource;
use vkrepro_tracking::state::{Binding, Image, Map, State, Tile, places_in};
use vkrepro_verify::findings::{CallRef, Missing};

/// What of each image has memory of its own. It keeps that.
#[derive(Default)]
pub struct Backed(Map<Own>);

#[derive(Default)]
struct Own {
    /// By offset.
    tails: FxHashSet<u64>,
    subresources: FxHashSet<Subresource>,
}

pub struct Binder<'a> {
    pub state: &'a State,
    pub objects: &'a Objects,
    pub memory: &'a mut Memory,
    pub queue: Option<Queue>,
    /// Of the call.
    pub index: u64,
}

/// A sparse image as this device lays it out, and the binds that are gathered for it.
struct Target<'a> {
    id: Id,
    image: &'a Image,
    page: vk::MemoryRequirements,
    aspects: Vec<vk::SparseImageMemoryRequirements>,
    tiles: Vec<vk::SparseImageMemoryBind>,
    tails: Vec<vk::SparseMemoryBind>,
}

impl Backed {
    pub fn forget(&mut self, id: Id) {
        self.0.remove(&id);
    }
}

impl Binder<'_> {
    /// The state has taken the binds in.
    pub fn run(&mut self, backed: &mut Backed, binds: &VkBindSparseInfo) -> Result<()> {
        binds.buffer_binds().try_for_each(|all| self.buffer(all))?;
        for all in binds.image_opaque_binds() {
            self.image(backed, all.image(), Vec::new())?;
        }
        for all in binds.image_binds() {
            let Some(image) = self.state.images.get(&all.image()) else { continue };
            let tiles =
                all.binds().map(|bind| image.tiles_of(bind)).collect::<vkrepro_api::Result<Vec<_>>>()?;
            self.image(backed, all.image(), tiles.concat())?;
        }
        Ok(())
    }

    fn lacks(&self, what: String) -> Error {
        Error::Unsupported(vec![Missing {
            what,
            first_needed_by: CallRef::new(self.index, CallId::vkQueueBindSparse),
        }])
    }

    fn submit(&self, info: vk::BindSparseInfo<'_>) -> Result<()> {
        let queue = self.queue.ok_or_else(|| self.lacks("a queue that binds sparse memory".into()))?.handle;
        let device = &self.objects.device().ash;
        // SAFETY: the resources are live and sparse, and each bind has memory that meets their needs.
        unsafe {
            device.queue_bind_sparse(queue, &[info], vk::Fence::null())?;
            Ok(device.queue_wait_idle(queue)?)
        }
    }

    fn buffer(&mut self, all: &VkSparseBufferMemoryBindInfo) -> Result<()> {
        let handle = self
            .objects
            .handle(Kind::Buffer, all.buffer())
            .filter(|_| self.state.sparse.has_buffer(all.buffer()));
        let Some(buffer) = handle.map(vk::Buffer::from_raw) else { return Ok(()) };
        // SAFETY: the buffer is live.
        let needs = unsafe { self.objects.device().ash.get_buffer_memory_requirements(buffer) };
        let (mut binds, page) = (Vec::new(), needs.alignment.max(1));
        for bind in all.binds().filter(|bind| bind.resource_offset() < needs.size && bind.size() > 0) {
            let (resource_offset, size) =
                (bind.resource_offset(), bind.size().min(needs.size - bind.resource_offset()));
            let place = match bind.memory().filter(|id| self.state.memories.contains_key(id)) {
                Some(memory) => {
                    let binding = Binding { memory, offset: bind.memory_offset() };
                    self.memory.place_part(self.state, binding, vk::MemoryRequirements { size, ..needs })?
                }
                None => Some(Default::default()),
            };
            let Some((memory, memory_offset)) =
                place.filter(|_| resource_offset % page == 0 && size % page == 0)
            else {
                return Err(self.lacks(format!(
                    "sparse buffers with pages as small as the capturing device's (it has {page} bytes)"
                )));
            };
            binds.push(vk::SparseMemoryBind {
                resource_offset,
                size,
                memory,
                memory_offset,
                flags: Default::default(),
            });
        }
        let info = [vk::SparseBufferMemoryBindInfo::default().buffer(buffer).binds(&binds)];
        if binds.is_empty() { Ok(()) } else { self.submit(vk::BindSparseInfo::default().buffer_binds(&info)) }
    }

    fn image(&mut self, backed: &mut Backed, id: Id, tiles: Vec<(Tile, Option<Binding>)>) -> Result<()> {
        let (state, device) = (self.state, &self.objects.device().ash);
        let both = state.images.get(&id).filter(|image| image.has_tiles()).zip(state.sparse.images.get(&id));
        let Some(((image, residency), handle)) =
            both.zip(self.objects.handle(Kind::Image, id).map(vk::Image::from_raw))
        else {
            return Ok(());
        };
        // SAFETY: the image is live.
        let (needs, aspects) = unsafe {
            (
                device.get_image_memory_requirements(handle),
                device.get_image_sparse_memory_requirements(handle),
            )
        };
        let page = vk::MemoryRequirements { size: needs.alignment, ..needs };
        let (mut target, own) = (
            Target { id, image, page, aspects, tiles: Vec::new(), tails: Vec::new() },
            backed.0.entry(id).or_default(),
        );
        for metadata in target
            .aspects
            .clone()
            .iter()
            .filter(|one| one.format_properties.aspect_mask == vk::ImageAspectFlags::METADATA)
        {
            (0..image.layers).try_for_each(|layer| self.tail(&mut target, own, metadata, layer))?;
        }
        for at in image.subresources().filter(|at| residency.has_all_of(image, *at)) {
            for place in
                places_in(image.tile_grid(at)).filter(|_| !own.subresources.contains(&at)).collect::<Vec<_>>()
            {
                self.tile(&mut target, own, (at, place), Some(None))?;
            }
            own.subresources.insert(at);
        }
        for (tile, page) in tiles.into_iter().filter(|((at, _), _)| !residency.has_all_of(image, *at)) {
            own.subresources.remove(&tile.0);
            self.tile(&mut target, own, tile, page.map(Some))?;
        }
        let tiles = [vk::SparseImageMemoryBindInfo::default().image(handle).binds(&target.tiles)];
        let tails = [vk::SparseImageOpaqueMemoryBindInfo::default().image(handle).binds(&target.tails)];
        let info = vk::BindSparseInfo::default().image_binds(&tiles[..usize::from(!target.tiles.is_empty())]);
        self.submit(info.image_opaque_binds(&tails[..usize::from(!target.tails.is_empty())]))
    }

    /// With no `page` it is unbound. Otherwise that has the captured page, if it had one to itself.
    fn tile(
        &mut self,
        target: &mut Target<'_>,
        own: &mut Own,
        tile @ (at, _): Tile,
        page: Option<Option<Binding>>,
    ) -> Result<()> {
        let (image, aspect_mask) = (target.image, at.aspect.flags());
        let layout = target
            .aspects
            .iter()
            .find(|one| one.format_properties.aspect_mask.contains(aspect_mask))
            .copied();
        let is_standard = |one: &vk::SparseImageMemoryRequirements| {
            let vk::Extent3D { width, height, depth } = one.format_properties.image_granularity;
            [width, height, depth].map(u64::from) == image.tile_sides(at.aspect)
        };
        let Some(layout) = layout.filter(is_standard) else {
            return Err(self
                .lacks(format!("sparse images of {} with tiles of the standard shape", image.format.name)));
        };
        if at.mip >= layout.image_mip_tail_first_lod {
            return if page.is_some() { self.tail(target, own, &layout, at.layer) } else { Ok(()) };
        }
        let (memory, memory_offset) =
            page.map(|page| self.memory.page(target.id, page, target.page)).transpose()?.unwrap_or_default();
        let ([x, y, z], [width, height, depth]) = image.tile_texels(tile);
        target.tiles.push(vk::SparseImageMemoryBind {
            subresource: vk::ImageSubresource { aspect_mask, mip_level: at.mip, array_layer: at.layer },
            offset: vk::Offset3D { x: x as i32, y: y as i32, z: z as i32 },
            extent: vk::Extent3D { width, height, depth },
            memory,
            memory_offset,
            flags: Default::default(),
        });
        Ok(())
    }

    fn tail(
        &mut self,
        target: &mut Target<'_>,
        own: &mut Own,
        layout: &vk::SparseImageMemoryRequirements,
        layer: u32,
    ) -> Result<()> {
        let is_single = layout.format_properties.flags.contains(vk::SparseImageFormatFlags::SINGLE_MIPTAIL);
        let resource_offset = layout.image_mip_tail_offset
            + if is_single { 0 } else { u64::from(layer) * layout.image_mip_tail_stride };
        let size = layout.image_mip_tail_size;
        if size > 0 && own.tails.insert(resource_offset) {
            let (memory, memory_offset) =
                self.memory.page(target.id, None, vk::MemoryRequirements { size, ..target.page })?;
            let is_metadata = layout.format_properties.aspect_mask == vk::ImageAspectFlags::METADATA;
            let flags = if is_metadata { vk::SparseMemoryBindFlags::METADATA } else { Default::default() };
            target.tails.push(vk::SparseMemoryBind { resource_offset, size, memory, memory_offset, flags });
        }
        Ok(())
    }
}
