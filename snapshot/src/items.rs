//! What can be copied, and the queues that do it.

use ash::vk::{self, Handle};
use vkrepro_api::texel::Aspect;
use vkrepro_tracking::state::{Image, QueryPool};
use vkrepro_tracking::{Part, Place, Subresource};

#[derive(Clone, Copy)]
pub struct Queue {
    pub handle: vk::Queue,
    pub family: u32,
    pub flags: vk::QueueFlags,
}

#[derive(Clone, Copy)]
pub enum Item<'a> {
    Buffer { handle: vk::Buffer, offset: u64, size: u64 },
    Plane(SubresourceItem<'a>),
    Queries { handle: vk::QueryPool, pool: &'a QueryPool, offset: u64, size: u64 },
}

#[derive(Clone, Copy)]
pub struct SubresourceItem<'a> {
    pub handle: vk::Image,
    pub image: &'a Image,
    pub plane: Subresource,
    /// Its layout now, and the one to leave it in.
    pub layouts: [vk::ImageLayout; 2],
    /// Whether depth and stencil change layout together.
    pub joint: bool,
}

impl<'a> Item<'a> {
    /// A part of a buffer whose bytes start `padding` into `handle`, or of a query pool.
    pub fn bytes(handle: u64, pool: Option<&'a QueryPool>, part: &Part, padding: u64) -> Item<'a> {
        let (offset, size) =
            (if let Place::Bytes { offset } = part.place { offset + padding } else { 0 }, part.size());
        match pool {
            Some(pool) => Item::Queries { handle: vk::QueryPool::from_raw(handle), pool, offset, size },
            None => Item::Buffer { handle: vk::Buffer::from_raw(handle), offset, size },
        }
    }

    /// `layouts` gives any subresource's layout now, and the one to leave it in.
    pub fn subresource(
        handle: u64,
        image: &'a Image,
        plane: Subresource,
        layouts: impl Fn(Subresource) -> [u32; 2],
    ) -> Item<'a> {
        let [depth, stencil] = [Aspect::Depth, Aspect::Stencil]
            .map(|aspect| image.format.has(aspect).then(|| layouts(Subresource { aspect, ..plane })));
        let own = layouts(plane).map(|layout| vk::ImageLayout::from_raw(layout as i32));
        Item::Plane(SubresourceItem {
            handle: vk::Image::from_raw(handle),
            image,
            plane,
            layouts: own,
            joint: depth.is_some() && depth == stencil,
        })
    }

    pub fn size(&self) -> u64 {
        match self {
            Item::Buffer { size, .. } | Item::Queries { size, .. } => *size,
            Item::Plane(item) => item.image.subresource_bytes(item.plane.aspect, item.plane.mip),
        }
    }

    pub(crate) fn is_plain_copy(&self) -> bool {
        matches!(self, Item::Buffer { .. }) || matches!(self, Item::Plane(item) if item.image.samples == 1)
    }

    /// Whether this queue can read it.
    pub fn is_readable_on(&self, queue: Queue) -> bool {
        let Item::Plane(item) = self else { return true };
        let needs = match item.image.samples {
            1 if item.image.format.is_depth_stencil() => vk::QueueFlags::GRAPHICS,
            1 => vk::QueueFlags::empty(),
            _ if item
                .image
                .texel(item.plane.aspect)
                .layout()
                .channels
                .iter()
                .any(|channel| channel.bits > 32) =>
            {
                return false;
            }
            _ => vk::QueueFlags::COMPUTE,
        };
        queue.flags.contains(needs) && item.layouts[0] != vk::ImageLayout::PREINITIALIZED
    }
}

impl SubresourceItem<'_> {
    pub(crate) fn range(&self, aspect_mask: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
        let (base_mip_level, base_array_layer) = (self.plane.mip, self.plane.layer);
        vk::ImageSubresourceRange {
            aspect_mask,
            base_mip_level,
            level_count: 1,
            base_array_layer,
            layer_count: 1,
        }
    }

    pub(crate) fn region(&self, offset: u64) -> vk::BufferImageCopy {
        let [width, height, depth] = self.image.level(self.plane.mip);
        let [across, down] = if self.image.format.planes.is_empty() {
            [1, 1]
        } else {
            self.image.format.footprint(self.plane.aspect)
        };
        let layers = vk::ImageSubresourceLayers::default()
            .aspect_mask(self.plane.aspect.flags())
            .mip_level(self.plane.mip);
        vk::BufferImageCopy::default()
            .buffer_offset(offset)
            .image_subresource(layers.base_array_layer(self.plane.layer).layer_count(1))
            .image_extent(vk::Extent3D {
                width: width.div_ceil(across),
                height: height.div_ceil(down),
                depth,
            })
    }
}
