//! A live buffer or image, and what the driver says about its memory.

use super::block::Block;
use super::linear::Rows;
use crate::error::Result;
use crate::player::device::Device;
use crate::player::objects::Objects;
use ash::vk::{self, Handle};
use gpu_allocator::vulkan::AllocationScheme;
use vkrepro_api::{Id, Kind};
use vkrepro_format::codec::Handles;
use vkrepro_tracking::state::Image;

/// It borrows the objects, so it cannot be destroyed meanwhile.
pub struct Resource<'a> {
    device: &'a Device,
    handle: ResourceHandle,
}

#[derive(Clone, Copy)]
enum ResourceHandle {
    Buffer(vk::Buffer),
    Image(vk::Image),
}

/// What a resource needs of its memory.
#[derive(Clone, Copy)]
pub struct Needs {
    pub requirements: vk::MemoryRequirements,
    pub scheme: AllocationScheme,
}

impl Needs {
    pub fn shared(requirements: vk::MemoryRequirements) -> Needs {
        Needs { requirements, scheme: AllocationScheme::GpuAllocatorManaged }
    }

    /// Enough for a buffer over the resource too, with an alignment's worth to spare, if that can be had.
    pub fn with_room_for(self, buffer: vk::MemoryRequirements) -> Needs {
        let vk::MemoryRequirements { size, alignment, memory_type_bits } = self.requirements;
        let both = vk::MemoryRequirements {
            size: size + buffer.alignment,
            alignment: alignment.max(buffer.alignment),
            memory_type_bits: memory_type_bits & buffer.memory_type_bits,
        };
        if self.can_share() && both.memory_type_bits != 0 { Needs::shared(both) } else { self }
    }

    /// Whether the memory may hold other resources too.
    pub fn can_share(&self) -> bool {
        self.scheme == AllocationScheme::GpuAllocatorManaged
    }
}

impl<'a> Resource<'a> {
    pub fn find(objects: &'a Objects, kind: Kind, id: Id) -> Option<Self> {
        let raw = objects.handle(kind, id)?;
        let handle = match kind {
            Kind::Buffer => ResourceHandle::Buffer(vk::Buffer::from_raw(raw)),
            Kind::Image => ResourceHandle::Image(vk::Image::from_raw(raw)),
            _ => return None,
        };
        Some(Resource { device: objects.device(), handle })
    }

    pub fn needs(&self) -> Needs {
        let device = &self.device.ash;
        let mut dedicated = vk::MemoryDedicatedRequirements::default();
        let mut needs = vk::MemoryRequirements2::default().push_next(&mut dedicated);
        // SAFETY: the handle is live, and the newer calls are made only where they exist.
        unsafe {
            match (self.handle, self.device.minor_version) {
                (ResourceHandle::Buffer(buffer), 0) => {
                    needs.memory_requirements = device.get_buffer_memory_requirements(buffer)
                }
                (ResourceHandle::Buffer(buffer), _) => device.get_buffer_memory_requirements2(
                    &vk::BufferMemoryRequirementsInfo2::default().buffer(buffer),
                    &mut needs,
                ),
                (ResourceHandle::Image(image), 0) => {
                    needs.memory_requirements = device.get_image_memory_requirements(image)
                }
                (ResourceHandle::Image(image), _) => device.get_image_memory_requirements2(
                    &vk::ImageMemoryRequirementsInfo2::default().image(image),
                    &mut needs,
                ),
            }
        }
        let requirements = needs.memory_requirements;
        let scheme = match self.handle {
            _ if dedicated.requires_dedicated_allocation == vk::FALSE => {
                AllocationScheme::GpuAllocatorManaged
            }
            ResourceHandle::Buffer(buffer) => AllocationScheme::DedicatedBuffer(buffer),
            ResourceHandle::Image(image) => AllocationScheme::DedicatedImage(image),
        };
        Needs { requirements, scheme }
    }

    /// `None` unless this is a linear image that is laid out here otherwise than it was.
    ///
    /// # Safety
    /// `image` describes this resource.
    pub unsafe fn rows(&self, image: &Image) -> Option<Rows> {
        let (ResourceHandle::Image(handle), true) = (self.handle, image.linear) else { return None };
        // SAFETY: the image is live and linear, and is asked only about subresources that it has.
        Rows::new(image, |subresource| unsafe {
            self.device.ash.get_image_subresource_layout(handle, subresource)
        })
    }

    /// # Safety
    /// The resource has no memory yet, and that place in a block of its device meets its needs.
    pub unsafe fn attach(&self, block: &Block, offset: u64) -> Result<()> {
        let (device, (memory, start)) = (&self.device.ash, block.place());
        // SAFETY: passed on to the caller.
        Ok(unsafe {
            match self.handle {
                ResourceHandle::Buffer(buffer) => device.bind_buffer_memory(buffer, memory, start + offset),
                ResourceHandle::Image(image) => device.bind_image_memory(image, memory, start + offset),
            }
        }?)
    }
}
