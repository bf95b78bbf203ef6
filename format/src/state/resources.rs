//! Memory, buffers, images, their views, swapchains and query pools.

use super::{Object, State};
use crate::api::{CallId as C, F, FormatDef, Kind, structs as s};
use crate::error::invalid;
use crate::texel::{Aspect, Texel};
use crate::{Call, Counter, HostLayout, Id, ImageFacts, Plane, Result, Struct, limits};
use ash::vk;
use std::ops::Range;

pub struct Memory {
    pub size: u64,
    pub host_visible: bool,
    pub buffers: Vec<Id>,
    pub images: Vec<Id>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Binding {
    pub memory: Id,
    pub offset: u64,
}

pub struct Buffer {
    pub size: u64,
    pub usage: u64,
    pub flags: u32,
    pub binding: Option<Binding>,
    /// Known once the program has asked for it.
    pub address: Option<u64>,
}

pub struct BufferView {
    pub buffer: Id,
    pub offset: u64,
    pub range: u64,
    pub format: u32,
}

#[derive(Clone)]
pub struct Image {
    pub format: &'static FormatDef,
    pub kind: vk::ImageType,
    pub extent: [u32; 3],
    pub mips: u32,
    pub layers: u32,
    pub samples: u32,
    pub linear: bool,
    pub concurrent: bool,
    pub flags: u32,
    pub usage: u32,
    pub stencil_usage: Option<u32>,
    pub initial_layout: u32,
    pub swapchain: Id,
    pub binding: Option<Binding>,
    pub facts: Option<ImageFacts>,
}

#[derive(Clone)]
pub struct ImageView {
    pub image: Id,
    pub format: &'static FormatDef,
    pub aspects: u32,
    pub mips: Range<u32>,
    /// Slices, for a 2D view of a 3D image.
    pub layers: Range<u32>,
    pub of_slices: bool,
}

#[derive(Clone)]
pub struct QueryPool {
    pub kind: vk::QueryType,
    pub count: u32,
    /// Numbers in each query's result.
    pub values: u64,
}

impl Buffer {
    /// Where it is in its memory.
    pub fn span(&self) -> Option<Range<u64>> {
        self.binding.map(|binding| binding.offset..binding.offset + self.size)
    }
}

impl Image {
    /// From a `VkImageCreateInfo`.
    pub fn new(info: &Struct) -> Result<Image> {
        let Some(format) = FormatDef::find(info.u32(F::format)) else {
            invalid!("format {} is unknown", info.u32(F::format))
        };
        let stencil = info.chained(&s::VkImageStencilUsageCreateInfo);
        let image = Image {
            format,
            kind: vk::ImageType::from_raw(info.i32(F::imageType)),
            extent: [F::width, F::height, F::depth].map(|side| info.at(F::extent).u32(side)),
            mips: info.u32(F::mipLevels),
            layers: info.u32(F::arrayLayers),
            samples: info.u32(F::samples),
            linear: info.flag(F::tiling),
            concurrent: info.flag(F::sharingMode),
            flags: info.u32(F::flags),
            usage: info.u32(F::usage),
            stencil_usage: (!stencil.is_empty()).then(|| stencil.u32(F::stencilUsage)),
            initial_layout: info.u32(F::initialLayout),
            swapchain: Id::NULL,
            binding: None,
            facts: None,
        };
        let sides = image.extent.iter().all(|side| (1..=limits::IMAGE_SIDE).contains(side));
        let levels =
            sides && (1..=image.extent.iter().max().map_or(0, |side| side.ilog2() + 1)).contains(&image.mips);
        let shape = match image.kind {
            vk::ImageType::TYPE_3D => image.layers == 1 && image.samples == 1,
            vk::ImageType::TYPE_2D => {
                image.extent[2] == 1 && image.samples.is_power_of_two() && image.samples <= 64
            }
            vk::ImageType::TYPE_1D => image.extent[1..] == [1, 1] && image.samples == 1,
            _ => false,
        };
        if !levels
            || !shape
            || !(1..=limits::SUBRESOURCES).contains(&(u64::from(image.mips) * u64::from(image.layers)))
        {
            invalid!(
                "the image's size, type, samples, mip levels or layers are not valid, or are over the limits"
            );
        }
        let bytes = format.aspects(u32::MAX).map(|aspect| image.plane_bytes(aspect, 0)).sum::<u64>();
        if bytes.saturating_mul(image.layers.into()) > limits::RESOURCE_BYTES {
            invalid!("the image is larger than the limit of {} bytes", limits::RESOURCE_BYTES);
        }
        let rows = [image.extent[1], image.extent[2], image.samples, image.layers].map(u64::from);
        if rows.iter().product::<u64>() > limits::IMAGE_ROWS {
            invalid!("the image has more rows than the limit of {}", limits::IMAGE_ROWS);
        }
        Ok(image)
    }

    /// A mip level's size in texels.
    pub fn level(&self, mip: u32) -> [u32; 3] {
        self.extent.map(|side| side.checked_shr(mip).unwrap_or(0).max(1))
    }

    /// A plane's size in stored elements: across, down, and slices times samples.
    pub fn grid(&self, aspect: Aspect, mip: u32) -> [u64; 3] {
        let ([width, height, depth], [across, down]) = (self.level(mip), self.format.footprint(aspect));
        [
            width.div_ceil(across).into(),
            height.div_ceil(down).into(),
            u64::from(depth) * u64::from(self.samples),
        ]
    }

    pub fn texel(&self, aspect: Aspect) -> Texel {
        self.format.texel(aspect)
    }

    pub fn plane_bytes(&self, aspect: Aspect, mip: u32) -> u64 {
        self.grid(aspect, mip).iter().product::<u64>() * self.texel(aspect).bytes()
    }

    pub fn has_plane(&self, plane: Plane) -> bool {
        self.format.has(plane.aspect) && plane.mip < self.mips && plane.layer < self.layers
    }

    /// The planes that lie in both the image and the given ranges.
    pub fn planes_in(
        &self,
        aspects: u32,
        mips: Range<u32>,
        layers: Range<u32>,
    ) -> impl Iterator<Item = Plane> + use<> {
        let (mips, layers) = (mips.start..mips.end.min(self.mips), layers.start..layers.end.min(self.layers));
        self.format.aspects(aspects).flat_map(move |aspect| {
            let layers = layers.clone();
            mips.clone().flat_map(move |mip| layers.clone().map(move |layer| Plane { aspect, mip, layer }))
        })
    }

    pub fn planes(&self) -> impl Iterator<Item = Plane> + use<> {
        self.planes_in(u32::MAX, 0..self.mips, 0..self.layers)
    }

    /// The planes of a `VkImageSubresourceRange` or `VkImageSubresourceLayers`.
    pub fn planes_of(&self, range: &Struct) -> impl Iterator<Item = Plane> + use<> {
        let mips = match range.has(F::mipLevel) {
            true => counted(range.u32(F::mipLevel), 1),
            false => counted(range.u32(F::baseMipLevel), range.u32(F::levelCount)),
        };
        self.planes_in(
            range.u32(F::aspectMask),
            mips,
            counted(range.u32(F::baseArrayLayer), range.u32(F::layerCount)),
        )
    }

    /// Where it is in its memory.
    pub fn span(&self) -> Option<Range<u64>> {
        let (binding, facts) = (self.binding?, self.facts.as_ref()?);
        Some(binding.offset..binding.offset.saturating_add(facts.size))
    }

    /// Where the capturing driver had each row of a linear image's plane, from the image's start.
    pub fn host_rows(&self, plane: Plane) -> impl Iterator<Item = Range<u64>> + '_ {
        let ([width, rows, slices], size) = (
            self.grid(plane.aspect, plane.mip),
            self.facts.as_ref().map_or(0, |facts| facts.size.min(limits::RESOURCE_BYTES)),
        );
        let length = width * self.texel(plane.aspect).bytes();
        let layout = self.host_layouts().iter().find(|(own, _)| *own == plane).map(|(_, layout)| *layout);
        let start = move |nth: u64| {
            layout?
                .offset
                .checked_add(layout?.row_pitch.checked_mul(nth % rows)?)?
                .checked_add(layout?.slice_pitch.checked_mul(nth / rows)?)
        };
        (0..rows * slices)
            .map_while(start)
            .take_while(move |start| start.saturating_add(length) <= size)
            .map(move |start| start..start + length)
    }

    pub fn host_layouts(&self) -> &[(Plane, HostLayout)] {
        self.facts.as_ref().map_or(&[], |facts| &facts.linear)
    }
}

/// "All remaining" is the largest count, so saturating gives it its meaning.
fn counted(first: u32, count: u32) -> Range<u32> {
    first..first.saturating_add(count)
}

impl QueryPool {
    pub fn counter(&self, precise: bool) -> Counter {
        match self.kind {
            vk::QueryType::OCCLUSION if precise => Counter::Samples,
            vk::QueryType::OCCLUSION => Counter::Any,
            vk::QueryType::TIMESTAMP => Counter::Time,
            vk::QueryType::PIPELINE_STATISTICS => Counter::Statistics,
            _ => Counter::Primitives,
        }
    }

    /// Bytes of one query's 64-bit results.
    pub fn stride(&self) -> u64 {
        8 * self.values
    }
}

/// The `VkImageCreateInfo` that a swapchain's images behave as if they had.
pub fn swapchain_image_info(swapchain: &Struct) -> Struct {
    let mutable = swapchain.any(F::flags, vk::SwapchainCreateFlagsKHR::MUTABLE_FORMAT.as_raw());
    let flags = vk::ImageCreateFlags::MUTABLE_FORMAT | vk::ImageCreateFlags::EXTENDED_USAGE;
    let info = Struct::new(&s::VkImageCreateInfo)
        .with(F::flags, if mutable { flags.as_raw() } else { 0 })
        .with(F::imageType, vk::ImageType::TYPE_2D.as_raw())
        .with(F::format, swapchain.u32(F::imageFormat))
        .with(F::extent, swapchain.at(F::imageExtent).recast(&s::VkExtent3D).with(F::depth, 1))
        .with(F::mipLevels, 1)
        .with(F::arrayLayers, swapchain.u32(F::imageArrayLayers))
        .with(F::samples, 1)
        .with(F::usage, swapchain.u32(F::imageUsage))
        .with(F::sharingMode, swapchain.u32(F::imageSharingMode))
        .with(F::pQueueFamilyIndices, swapchain.get(F::pQueueFamilyIndices).clone());
    match swapchain.chained(&s::VkImageFormatListCreateInfo) {
        formats if formats.is_empty() => info,
        formats => info.chain(formats.clone()),
    }
}

fn checked_size(size: u64) -> Result<u64> {
    if size > limits::RESOURCE_BYTES {
        invalid!("{size} bytes are over the limit of {}", limits::RESOURCE_BYTES);
    }
    Ok(size)
}

impl State {
    pub(super) fn apply_resources(&mut self, call: &Call) -> Result<()> {
        let (info, id) = (call.info(), call.output());
        match call.id {
            C::vkBindBufferMemory | C::vkBindImageMemory => self.bind(call)?,
            C::vkBindBufferMemory2 | C::vkBindImageMemory2 => {
                call.structs(F::pBindInfos).try_for_each(|one| self.bind(one))?
            }
            C::vkGetBufferDeviceAddress if call.result != crate::UNFINISHED => {
                self.has_addresses = true;
                self.buffers
                    .get_mut(&info.id(F::buffer))
                    .into_iter()
                    .for_each(|buffer| buffer.address = Some(call.result));
            }
            _ if id.is_null() => {}
            C::vkAllocateMemory => {
                let types =
                    self.devices.get(&call.subject()).map_or(&[][..], |device| &device.info.memory_types);
                let flags = types.get(info.u32(F::memoryTypeIndex) as usize).copied().unwrap_or(0);
                let host_visible = flags & vk::MemoryPropertyFlags::HOST_VISIBLE.as_raw() != 0;
                let size = checked_size(info.u64(F::allocationSize))?;
                self.memories
                    .insert(id, Memory { size, host_visible, buffers: Vec::new(), images: Vec::new() });
            }
            C::vkCreateBuffer => {
                let usage = Some(info.chained(&s::VkBufferUsageFlags2CreateInfo))
                    .filter(|wide| !wide.is_empty())
                    .unwrap_or(info);
                let (size, usage) = (checked_size(info.u64(F::size))?, usage.u64(F::usage));
                self.buffers.insert(
                    id,
                    Buffer { size, usage, flags: info.u32(F::flags), binding: None, address: None },
                );
            }
            C::vkCreateBufferView => {
                let (buffer, offset, range) = (info.id(F::buffer), info.u64(F::offset), info.u64(F::range));
                self.buffer_views
                    .insert(id, BufferView { buffer, offset, range, format: info.u32(F::format) });
            }
            C::vkCreateImage => drop(self.images.insert(id, Image::new(info)?)),
            C::vkCreateImageView => self.add_view(id, info),
            C::vkCreateSwapchainKHR => {
                self.swapchains.insert(id, (info.clone(), Vec::new()));
                self.devices.get_mut(&call.subject()).into_iter().for_each(|device| device.swapchains += 1);
            }
            C::vkGetSwapchainImagesKHR => {
                let swapchain = call.id(F::swapchain);
                let Some((info, images)) = self.swapchains.get_mut(&swapchain) else { return Ok(()) };
                let image = Image { swapchain, ..Image::new(&swapchain_image_info(info))? };
                for id in call.ids(F::pSwapchainImages).skip(images.len()).collect::<Vec<_>>() {
                    images.push(id);
                    self.images.entry(id).or_insert_with(|| image.clone());
                }
            }
            C::vkCreateQueryPool => {
                let (kind, count) =
                    (vk::QueryType::from_raw(info.i32(F::queryType)), info.u32(F::queryCount));
                let values = match kind {
                    vk::QueryType::PIPELINE_STATISTICS => {
                        info.u32(F::pipelineStatistics).count_ones().max(1).into()
                    }
                    vk::QueryType::TRANSFORM_FEEDBACK_STREAM_EXT => 2,
                    _ => 1,
                };
                if count > limits::ELEMENTS {
                    invalid!("{count} queries are over the limit of {}", limits::ELEMENTS);
                }
                self.query_pools.insert(id, QueryPool { kind, count, values });
            }
            _ => {}
        }
        Ok(())
    }

    fn add_view(&mut self, id: Id, info: &Struct) {
        let (image_id, range) = (info.id(F::image), info.at(F::subresourceRange));
        let Some(image) = self.images.get(&image_id) else { return };
        let of_slices = image.kind == vk::ImageType::TYPE_3D
            && info.i32(F::viewType) != vk::ImageViewType::TYPE_3D.as_raw();
        let view = ImageView {
            image: image_id,
            format: FormatDef::find(info.u32(F::format)).unwrap_or(image.format),
            aspects: range.u32(F::aspectMask),
            mips: counted(range.u32(F::baseMipLevel), range.u32(F::levelCount)),
            layers: counted(range.u32(F::baseArrayLayer), range.u32(F::layerCount)),
            of_slices,
        };
        self.image_views.insert(id, view);
    }

    fn bind(&mut self, bind: &Struct) -> Result<()> {
        let binding =
            Binding { memory: bind.id(F::memory), offset: checked_size(bind.u64(F::memoryOffset))? };
        let Some(memory) = self.memories.get_mut(&binding.memory) else { return Ok(()) };
        if let Some(buffer) = self.buffers.get_mut(&bind.id(F::buffer)) {
            if buffer.binding.is_some() || binding.offset + buffer.size > memory.size {
                invalid!("buffer {} is bound twice, or does not fit in its memory", bind.id(F::buffer));
            }
            buffer.binding = Some(binding);
            memory.buffers.push(bind.id(F::buffer));
        } else if let Some(image) =
            self.images.get_mut(&bind.id(F::image)).filter(|image| image.binding.is_none())
        {
            image.binding = Some(binding);
            memory.images.push(bind.id(F::image));
        }
        Ok(())
    }

    pub(super) fn learn_image(&mut self, facts: &ImageFacts) {
        if let Some(image) = self.images.get_mut(&facts.image) {
            image.facts = Some(facts.clone());
        }
    }

    pub(super) fn remove_resource(&mut self, id: Id, object: &Object) {
        match object.kind {
            Kind::DeviceMemory => drop(self.memories.remove(&id)),
            Kind::BufferView => drop(self.buffer_views.remove(&id)),
            Kind::ImageView => drop(self.image_views.remove(&id)),
            Kind::QueryPool => drop(self.query_pools.remove(&id)),
            Kind::SwapchainKHR if self.swapchains.remove(&id).is_some() => {
                if let Some(device) = self.devices.get_mut(&object.device) {
                    device.swapchains = device.swapchains.saturating_sub(1);
                }
            }
            Kind::Buffer | Kind::Image => {
                let buffer = self.buffers.remove(&id).and_then(|buffer| buffer.binding);
                let binding = buffer.or(self.images.remove(&id).and_then(|image| image.binding));
                if let Some(memory) = binding.and_then(|binding| self.memories.get_mut(&binding.memory)) {
                    let list =
                        if object.kind == Kind::Buffer { &mut memory.buffers } else { &mut memory.images };
                    list.retain(|other| *other != id);
                }
            }
            _ => {}
        }
    }

    /// Whether the resource has memory behind it, so that it can be read and written.
    pub fn is_backed(&self, id: Id) -> bool {
        let alive = |binding: Option<Binding>| {
            binding.is_some_and(|binding| self.memories.contains_key(&binding.memory))
        };
        match self.images.get(&id) {
            Some(image) => !image.swapchain.is_null() || alive(image.binding),
            None => self
                .buffers
                .get(&id)
                .map_or(self.query_pools.contains_key(&id), |buffer| alive(buffer.binding)),
        }
    }

    /// The images that lie in part of a memory object.
    pub fn images_in(&self, memory: Id, range: Range<u64>) -> impl Iterator<Item = (Id, &Image)> {
        let images = self.memories.get(&memory).into_iter().flat_map(|memory| &memory.images);
        let images = images.filter_map(|id| Some((*id, self.images.get(id)?)));
        images.filter(move |(_, image)| {
            image.span().is_some_and(|span| span.start < range.end && range.start < span.end)
        })
    }

    /// The buffers that lie in part of a memory object, each with its place.
    pub fn buffers_in(&self, memory: Id, range: Range<u64>) -> impl Iterator<Item = (Id, Range<u64>)> {
        let buffers = self.memories.get(&memory).into_iter().flat_map(|memory| &memory.buffers);
        let spans = buffers.filter_map(|id| Some((*id, self.buffers.get(id)?.span()?)));
        spans.filter(move |(_, span)| span.start < range.end && range.start < span.end)
    }
}
