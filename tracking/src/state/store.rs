//! All live objects, and questions about them.

use super::command_buffers::CommandBuffer;
use super::descriptors::{Descriptor, Descriptors};
use super::images::{Image, ImageView};
use super::objects::{Device, Map, Object};
use super::opaque::Opaque;
use super::outputs::ColorOutput;
use super::passes::{Framebuffer, RenderPass};
use super::pipelines::{Module, Pipeline};
use super::places::Places;
use super::resources::{Binding, Buffer, BufferView, Memory, QueryPool};
use super::schedule::Schedule;
use super::sparse::Sparse;
use super::spirv::Shader;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;
use vkrepro_api::view::{VkPresentInfoKHR, VkSwapchainCreateInfoKHR};
use vkrepro_api::{Call, Id, Kind, Struct};

#[derive(Default)]
pub struct State {
    pub objects: Map<Object>,
    pub devices: Map<Device>,
    /// The family of each queue and command pool.
    pub families: Map<u32>,
    pub memories: Map<Memory>,
    pub buffers: Map<Buffer>,
    pub buffer_views: Map<BufferView>,
    pub images: Map<Image>,
    pub image_views: Map<ImageView>,
    pub query_pools: Map<QueryPool>,
    pub render_passes: Map<Arc<RenderPass>>,
    pub framebuffers: Map<Framebuffer>,
    pub shaders: Map<Arc<Shader>>,
    pub pipelines: Map<Pipeline>,
    pub descriptors: Descriptors,
    pub command_buffers: Map<CommandBuffer>,
    /// Each swapchain's create info and images.
    pub swapchains: Map<(Struct, Vec<Id>)>,
    pub schedule: Schedule,
    pub opaque: Opaque,
    pub sparse: Sparse,
    /// Presents and submissions so far, counting those before the trace.
    pub frames: u64,
    pub submits: u64,
    /// Whether the program has asked for any buffer's address.
    pub has_addresses: bool,
    pub(super) buffer_places: Places,
    pub(super) image_places: Places,
    pub(super) modules: Map<Module>,
    pub(super) color_outputs: Map<ColorOutput>,
    /// For each image, the others that are made and bound alike, and so have the same contents.
    pub(super) twins: Map<Vec<Id>>,
    /// The linear images in each memory that has any.
    pub(super) linear_images: Map<Vec<Id>>,
    pub(super) has_secondaries: bool,
    pub(super) children: Map<FxHashSet<Id>>,
    pub(super) protected_pools: FxHashSet<Id>,
}

impl State {
    pub fn is(&self, id: Id, kind: Kind) -> bool {
        self.objects.get(&id).is_some_and(|object| object.kind == kind)
    }

    pub fn device_of(&self, id: Id) -> Id {
        self.objects.get(&id).map_or(Id::NULL, |object| object.device)
    }

    /// The `VkQueueFlags` that a family had on the capturing device.
    pub fn family_flags(&self, device: Id, family: u32) -> Option<u32> {
        Some(self.devices.get(&device)?.info.queue_families.get(family as usize)?.0)
    }

    /// The program's name for an object, or else its kind and id.
    pub fn label(&self, id: Id) -> String {
        match self.sparse.whole_of(id) {
            (whole, 0) if whole != id => return self.label(whole),
            (whole, start @ 1..) => return format!("{} from byte {start}", self.label(whole)),
            _ => {}
        }
        let noun = match self.objects.get(&id) {
            Some(Object { name: Some(name), .. }) => return name.clone(),
            Some(Object { kind: Kind::Image, parent, .. }) if !parent.is_null() => "swapchain image",
            Some(Object { kind: Kind::Image, .. }) => "image",
            Some(Object { kind: Kind::Buffer, .. }) => "buffer",
            Some(Object { kind: Kind::QueryPool, .. }) => "query pool",
            Some(Object { kind: Kind::AccelerationStructureKHR, .. }) => "acceleration structure",
            _ => "object",
        };
        format!("{noun} {id}")
    }

    /// Whether the resource has memory behind it, so that it can be read and written.
    pub fn is_backed(&self, id: Id) -> bool {
        let alive = |binding: Option<Binding>| {
            binding.is_some_and(|binding| self.memories.contains_key(&binding.memory))
        };
        match self.images.get(&id) {
            Some(image) if image.is_sparse() => self.sparse.images.get(&id).is_some_and(|own| {
                (image.has_tiles() || own.is_whole(image))
                    && own.memories().all(|id| self.memories.contains_key(&id))
            }),
            Some(image) => !image.swapchain.is_null() || alive(image.binding),
            None => self.buffers.get(&id).map_or(self.query_pools.contains_key(&id), |buffer| {
                buffer.is_sparse() || alive(buffer.binding)
            }),
        }
    }

    /// Whether an object, and whatever it is a view of, is alive.
    pub(crate) fn is_usable(&self, id: Id) -> bool {
        let viewed = self.image_views.get(&id).map(|view| view.image);
        let id = viewed.or(self.buffer_views.get(&id).map(|view| view.buffer)).unwrap_or(id);
        let has_memory = |object: &Object| match object.kind {
            Kind::Buffer | Kind::Image => self.is_backed(id),
            Kind::AccelerationStructureKHR => {
                self.opaque.structures.get(&id).is_some_and(|own| self.is_backed(own.buffer))
            }
            _ => true,
        };
        id.is_null() || self.objects.get(&id).is_some_and(has_memory)
    }

    pub(crate) fn can_use(&self, descriptor: &Descriptor) -> bool {
        self.is_usable(descriptor.target) && self.is_usable(descriptor.sampler)
    }

    /// The images that lie in part of a memory object.
    pub fn images_in(&self, memory: Id, range: Range<u64>) -> impl Iterator<Item = (Id, &Image)> {
        let list = self.memories.get(&memory).map_or(&[][..], |memory| &memory.images);
        let near = self.image_places.near(memory, list, range.clone());
        let images = near.filter_map(|id| Some((id, self.images.get(&id)?)));
        images.filter(move |(_, image)| image.overlaps(&range))
    }

    /// The buffers that lie in part of a memory object, each with its place.
    pub fn buffers_in(&self, memory: Id, range: Range<u64>) -> impl Iterator<Item = (Id, Range<u64>)> {
        let list = self.memories.get(&memory).map_or(&[][..], |memory| &memory.buffers);
        let near = self.buffer_places.near(memory, list, range.clone());
        let spans = near.filter_map(|id| Some((id, self.buffers.get(&id)?.span()?)));
        spans.filter(move |(_, span)| span.start < range.end && range.start < span.end)
    }

    /// The object, and the buffers, images and query pools whose contents go when it does.
    pub fn resources_of(&self, id: Id) -> Vec<Id> {
        let bound = self.memories.get(&id).into_iter().flat_map(|one| one.buffers.iter().chain(&one.images));
        let mut all: Vec<Id> = bound.chain(self.swapchain_images(id)).copied().chain([id]).collect();
        all.extend(self.pieces_in(id, 0..u64::MAX).map(|(piece, ..)| piece));
        let tiled = self.sparse.images.iter().filter(|_| self.memories.contains_key(&id));
        all.extend(
            tiled.filter(|(_, own)| own.memories().any(|memory| memory == id)).map(|(image, _)| *image),
        );
        if self.is(id, Kind::Device) {
            let resources = self.buffers.keys().chain(self.images.keys()).chain(self.query_pools.keys());
            all.extend(resources.filter(|own| self.device_of(**own) == id));
        }
        all.sort_unstable();
        all
    }

    /// The queues that the program has asked a device for.
    pub fn queues_of(&self, device: Id) -> impl Iterator<Item = Id> + '_ {
        self.families
            .keys()
            .copied()
            .filter(move |id| self.is(*id, Kind::Queue) && self.device_of(*id) == device)
    }

    /// Whether any image may have contents in common with another resource.
    #[inline]
    pub(crate) fn has_defined_aliases(&self) -> bool {
        !self.twins.is_empty() || !self.linear_images.is_empty()
    }

    /// The other images that have an image's contents, because they are made and bound alike.
    pub fn twins_of(&self, image: Id) -> &[Id] {
        self.twins.get(&image).map_or(&[], Vec::as_slice)
    }

    /// The linear images that lie in part of a memory object.
    pub fn linear_images_in(&self, memory: Id, range: Range<u64>) -> impl Iterator<Item = (Id, &Image)> {
        let images = self.linear_images.get(&memory).into_iter().flatten();
        images
            .filter_map(|id| Some((*id, self.images.get(id)?)))
            .filter(move |(_, image)| image.overlaps(&range))
    }

    pub(crate) fn color_output(&self, program: Id) -> Option<&ColorOutput> {
        self.color_outputs.get(&program)
    }

    pub fn swapchain_info(&self, swapchain: Id) -> Option<&VkSwapchainCreateInfoKHR> {
        self.swapchains.get(&swapchain)?.0.view()
    }

    /// The images that the program has asked for so far.
    pub fn swapchain_images(&self, swapchain: Id) -> &[Id] {
        self.swapchains.get(&swapchain).map_or(&[], |(_, images)| images)
    }

    /// The images that a call shows, if it is a present.
    pub fn presented(&self, call: &Call) -> Vec<Id> {
        let info = call.find::<VkPresentInfoKHR>();
        let pairs = info.into_iter().flat_map(|info| info.swapchains().zip(info.image_indices()));
        pairs
            .filter_map(|(swapchain, at)| self.swapchain_images(swapchain).get(at as usize).copied())
            .collect()
    }
}
