//! Images and their views.

use super::resources::Binding;
use crate::{HostLayout, ImageFacts, Subresource};
use ash::vk;
use std::ops::Range;
use vkrepro_api::texel::{Aspect, Texel};
use vkrepro_api::view::*;
use vkrepro_api::{FormatDef, Id, Result, invalid, limits};

/// `VK_IMAGE_LAYOUT_UNDEFINED`, in the form in which traces hold layouts.
pub const UNDEFINED_LAYOUT: u32 = layout_number(vk::ImageLayout::UNDEFINED);

pub const fn layout_number(layout: vk::ImageLayout) -> u32 {
    layout.as_raw() as u32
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

impl Image {
    pub fn from_info(info: &VkImageCreateInfo) -> Result<Image> {
        let number = info.format().as_raw() as u32;
        let Some(format) = FormatDef::find(number) else { invalid!("format {number} is unknown") };
        let stencil = info.next::<VkImageStencilUsageCreateInfo>();
        let image = Image {
            format,
            kind: info.image_type(),
            extent: info.extent().sides(),
            mips: info.mip_levels(),
            layers: info.array_layers(),
            samples: info.samples().as_raw(),
            linear: info.tiling() != vk::ImageTiling::OPTIMAL,
            concurrent: info.sharing_mode() != vk::SharingMode::EXCLUSIVE,
            flags: info.flags().as_raw(),
            usage: info.usage().as_raw(),
            stencil_usage: stencil.map(|stencil| stencil.stencil_usage().as_raw()),
            initial_layout: layout_number(info.initial_layout()),
            swapchain: Id::NULL,
            binding: None,
            facts: None,
        };
        image.check_limits()?;
        Ok(image)
    }

    fn check_limits(&self) -> Result<()> {
        let sides = self.extent.iter().all(|side| (1..=limits::IMAGE_SIDE).contains(side));
        let levels =
            sides && (1..=self.extent.iter().max().map_or(0, |side| side.ilog2() + 1)).contains(&self.mips);
        let shape = match self.kind {
            vk::ImageType::TYPE_3D => self.layers == 1 && self.samples == 1,
            vk::ImageType::TYPE_2D => {
                self.extent[2] == 1 && self.samples.is_power_of_two() && self.samples <= 64
            }
            vk::ImageType::TYPE_1D => self.extent[1..] == [1, 1] && self.samples == 1,
            _ => false,
        };
        let subresources = u64::from(self.mips) * u64::from(self.layers);
        if !levels || !shape || !(1..=limits::SUBRESOURCES).contains(&subresources) {
            invalid!(
                "the image's size, type, samples, mip levels or layers are not valid, or are over the limits"
            );
        }
        let bytes =
            self.format.aspects(u32::MAX).map(|aspect| self.subresource_bytes(aspect, 0)).sum::<u64>();
        if bytes.saturating_mul(self.layers.into()) > limits::RESOURCE_BYTES {
            invalid!("the image is larger than the limit of {} bytes", limits::RESOURCE_BYTES);
        }
        let rows = [self.extent[1], self.extent[2], self.samples, self.layers].map(u64::from);
        if rows.iter().product::<u64>() > limits::IMAGE_ROWS {
            invalid!("the image has more rows than the limit of {}", limits::IMAGE_ROWS);
        }
        Ok(())
    }

    /// A mip level's size in texels.
    pub fn level(&self, mip: u32) -> [u32; 3] {
        self.extent.map(|side| side.checked_shr(mip).unwrap_or(0).max(1))
    }

    /// A subresource's size in stored elements: across, down, and slices times samples.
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

    pub fn subresource_bytes(&self, aspect: Aspect, mip: u32) -> u64 {
        self.grid(aspect, mip).iter().product::<u64>() * self.texel(aspect).bytes()
    }

    pub fn has_subresource(&self, at: Subresource) -> bool {
        self.format.has(at.aspect) && at.mip < self.mips && at.layer < self.layers
    }

    /// The subresources that lie in both the image and the given ranges.
    pub fn subresources_in(
        &self,
        aspects: u32,
        mips: Range<u32>,
        layers: Range<u32>,
    ) -> impl Iterator<Item = Subresource> + use<> {
        let (mips, layers) = (mips.start..mips.end.min(self.mips), layers.start..layers.end.min(self.layers));
        self.format.aspects(aspects).flat_map(move |aspect| {
            let layers = layers.clone();
            mips.clone()
                .flat_map(move |mip| layers.clone().map(move |layer| Subresource { aspect, mip, layer }))
        })
    }

    pub fn subresources(&self) -> impl Iterator<Item = Subresource> + use<> {
        self.subresources_in(u32::MAX, 0..self.mips, 0..self.layers)
    }

    pub fn subresources_of_range(
        &self,
        range: &VkImageSubresourceRange,
    ) -> impl Iterator<Item = Subresource> + use<> {
        let mips = counted(range.base_mip_level(), range.level_count());
        self.subresources_in(
            range.aspect_mask().as_raw(),
            mips,
            counted(range.base_array_layer(), range.layer_count()),
        )
    }

    pub fn subresources_of_layers(
        &self,
        layers: &VkImageSubresourceLayers,
    ) -> impl Iterator<Item = Subresource> + use<> {
        let mip = counted(layers.mip_level(), 1);
        self.subresources_in(
            layers.aspect_mask().as_raw(),
            mip,
            counted(layers.base_array_layer(), layers.layer_count()),
        )
    }

    /// The subresources of these aspects that a view of it covers.
    pub fn subresources_of_view(
        &self,
        view: &ImageView,
        aspects: u32,
    ) -> impl Iterator<Item = Subresource> + use<> {
        self.subresources_in(
            aspects,
            view.mips.clone(),
            if view.of_slices { 0..1 } else { view.layers.clone() },
        )
    }

    /// Where it is in its memory.
    pub fn span(&self) -> Option<Range<u64>> {
        let (binding, facts) = (self.binding?, self.facts.as_ref()?);
        Some(binding.offset..binding.offset.saturating_add(facts.size))
    }

    pub(super) fn overlaps(&self, range: &Range<u64>) -> bool {
        self.span().is_some_and(|span| span.start < range.end && range.start < span.end)
    }

    /// Whether the two read their memory alike, so that each has what the other writes.
    pub(super) fn is_twin_of(&self, other: &Image) -> bool {
        let made = |one: &Image| {
            let shape = (one.format.value, one.kind, one.extent, one.mips, one.layers, one.samples);
            (shape, one.linear, one.flags, one.usage, one.stencil_usage, one.binding)
        };
        (self.linear || self.flags & vk::ImageCreateFlags::ALIAS.as_raw() != 0) && made(self) == made(other)
    }

    /// Where the capturing driver had each row of a linear image's subresource, from the image's start.
    pub fn host_rows(&self, at: Subresource) -> impl Iterator<Item = Range<u64>> + '_ {
        let ([width, rows, slices], size) = (
            self.grid(at.aspect, at.mip),
            self.facts.as_ref().map_or(0, |facts| facts.size.min(limits::RESOURCE_BYTES)),
        );
        let length = width * self.texel(at.aspect).bytes();
        let layout = self.host_layouts().iter().find(|(own, _)| *own == at).map(|(_, layout)| *layout);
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

    pub fn host_layouts(&self) -> &[(Subresource, HostLayout)] {
        self.facts.as_ref().filter(|_| !self.has_tiles()).map_or(&[], |facts| &facts.linear)
    }
}

/// "All remaining" is the largest count, so saturating gives it its meaning.
fn counted(first: u32, count: u32) -> Range<u32> {
    first..first.saturating_add(count)
}

impl ImageView {
    pub(super) fn new(info: &VkImageViewCreateInfo, image: &Image) -> ImageView {
        let range = info.subresource_range();
        ImageView {
            image: info.image(),
            format: FormatDef::find(info.format().as_raw() as u32).unwrap_or(image.format),
            aspects: range.aspect_mask().as_raw(),
            mips: counted(range.base_mip_level(), range.level_count()),
            layers: counted(range.base_array_layer(), range.layer_count()),
            of_slices: image.kind == vk::ImageType::TYPE_3D && info.view_type() != vk::ImageViewType::TYPE_3D,
        }
    }
}

/// The create info that a swapchain's images behave as if they had.
pub fn swapchain_image(swapchain: &VkSwapchainCreateInfoKHR) -> VkImageCreateInfo {
    let flags = match swapchain.flags().contains(vk::SwapchainCreateFlagsKHR::MUTABLE_FORMAT) {
        true => vk::ImageCreateFlags::MUTABLE_FORMAT | vk::ImageCreateFlags::EXTENDED_USAGE,
        false => vk::ImageCreateFlags::empty(),
    };
    let [width, height] = swapchain.image_extent().sides();
    let info = VkImageCreateInfo::default()
        .with_flags(flags)
        .with_image_type(vk::ImageType::TYPE_2D)
        .with_format(swapchain.image_format())
        .with_extent(VkExtent3D::from_sides([width, height, 1]))
        .with_mip_levels(1)
        .with_array_layers(swapchain.image_array_layers())
        .with_samples(vk::SampleCountFlags::TYPE_1)
        .with_usage(swapchain.image_usage())
        .with_sharing_mode(swapchain.image_sharing_mode())
        .with_queue_family_indices(swapchain.queue_family_indices().map(Iterator::collect));
    match swapchain.next::<VkImageFormatListCreateInfo>() {
        Some(formats) => info.with_next(formats.clone()),
        None => info,
    }
}
