//! Methods under the names and signatures of the first release, for programs that were built on it.
//! Those that cannot report an error give what was found before it.
#![allow(deprecated)]

use crate::contents::{Contents, Footprint};
use crate::execute::{CopyGeometry, Executor, Listener, Region};
use crate::state::{Batch, CommandBuffer, Descriptor, DescriptorArray, DescriptorSet, Image, State};
use crate::{Quality, Subresource, Tracker};
use ash::vk;
use std::ops::Range;
use vkrepro_api::texel::Aspect;
use vkrepro_api::{Call, CallId, F, Id, Result, Struct, structs as s};

impl Tracker {
    #[deprecated = "use `apply_effects`"]
    pub fn paint(&mut self, call: &Call, batches: &[Batch]) -> Footprint {
        self.apply_effects(call, batches).unwrap_or_default()
    }
}

impl Contents {
    #[deprecated = "use `set_qualities`"]
    pub fn repaint(&mut self, spans: Vec<(Id, Range<u64>, Quality)>) {
        self.set_qualities(spans);
    }
}

impl State {
    #[deprecated = "use `release_batches`"]
    pub fn take_runnable(&mut self) -> Vec<Batch> {
        self.release_batches().unwrap_or_default()
    }
}

impl CommandBuffer {
    #[deprecated = "use `calls`"]
    pub fn decoded(&self, wanted: impl Fn(CallId) -> bool) -> impl Iterator<Item = Call> {
        self.calls(wanted).flatten()
    }
}

impl<L: Listener> Executor<'_, L> {
    #[deprecated = "use `walk_batch`"]
    pub fn run_batch(&mut self, batch: &Batch) {
        self.walk_batch(batch).ok();
    }

    #[deprecated = "use `walk`"]
    pub fn run(&mut self, command_buffer: Id) {
        self.walk(command_buffer).ok();
    }

    #[deprecated = "use `walk_host_command`"]
    pub fn run_host_command(&mut self, call: &Call, index: u64) {
        self.walk_host_command(call, index).ok();
    }
}

impl Descriptor {
    #[deprecated = "use `DescriptorArray::of`"]
    pub fn array_for(kind: vk::DescriptorType) -> F {
        match DescriptorArray::of(kind) {
            DescriptorArray::Images | DescriptorArray::Structures => F::pImageInfo,
            DescriptorArray::Buffers => F::pBufferInfo,
            DescriptorArray::TexelBuffers => F::pTexelBufferView,
        }
    }
}

impl DescriptorSet {
    #[deprecated = "use `update`"]
    pub fn write(&mut self, write: &Struct) {
        write.view().into_iter().for_each(|write| self.update(write));
    }

    #[deprecated = "use `updates`"]
    pub fn writes(&self, set: Id, keep: impl Fn(&Descriptor) -> bool) -> Vec<Struct> {
        self.updates(set, keep).into_iter().map(Struct::from).collect()
    }
}

impl Image {
    #[deprecated = "use `from_info`"]
    pub fn new(info: &Struct) -> Result<Image> {
        match info.view() {
            Some(info) => Image::from_info(info),
            None => vkrepro_api::invalid!("{} is not a VkImageCreateInfo", info.def.name),
        }
    }

    #[deprecated = "use `subresource_bytes`"]
    pub fn plane_bytes(&self, aspect: Aspect, mip: u32) -> u64 {
        self.subresource_bytes(aspect, mip)
    }

    #[deprecated = "use `has_subresource`"]
    pub fn has_plane(&self, plane: Subresource) -> bool {
        self.has_subresource(plane)
    }

    #[deprecated = "use `subresources_in`"]
    pub fn planes_in(
        &self,
        aspects: u32,
        mips: Range<u32>,
        layers: Range<u32>,
    ) -> impl Iterator<Item = Subresource> + use<> {
        self.subresources_in(aspects, mips, layers)
    }

    #[deprecated = "use `subresources`"]
    pub fn planes(&self) -> impl Iterator<Item = Subresource> + use<> {
        self.subresources()
    }

    #[deprecated = "use `subresources_of_range` or `subresources_of_layers`"]
    pub fn planes_of(&self, range: &Struct) -> impl Iterator<Item = Subresource> + use<> {
        let of_range = range.view().map(|range| self.subresources_of_range(range));
        let of_layers = range.view().map(|layers| self.subresources_of_layers(layers));
        of_range.into_iter().flatten().chain(of_layers.into_iter().flatten())
    }
}

impl Region {
    #[deprecated = "use `subresource`"]
    pub fn plane(image: &Image, id: Id, plane: Subresource) -> Option<Region> {
        Region::subresource(image, id, plane)
    }
}

impl CopyGeometry {
    #[deprecated = "use `of`"]
    pub fn new(image: &Image, copy: &Struct) -> CopyGeometry {
        let plain = copy
            .recast(&s::VkBufferImageCopy)
            .with(F::bufferRowLength, copy.u32(F::bufferRowLength) | copy.u32(F::memoryRowLength))
            .with(F::bufferImageHeight, copy.u32(F::bufferImageHeight) | copy.u32(F::memoryImageHeight));
        CopyGeometry::of(image, plain.view().expect("it was made as a VkBufferImageCopy"))
    }
}
