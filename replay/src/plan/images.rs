//! Whether the device can make each image, perhaps with another depth format or without a usage
//! that the trace never makes of it.

use super::Planner;
use ash::vk::{self, DescriptorType as D, Format, ImageUsageFlags as Usage};
use vkrepro_api::{Call, CallId as C, F, Id, Struct, enums};
use vkrepro_format::state::{State, swapchain_image_info};

/// For each depth format, those that can stand in for it, the closest first.
const STAND_INS: &[(Format, &[Format])] = &[
    (Format::D24_UNORM_S8_UINT, &[Format::D32_SFLOAT_S8_UINT]),
    (Format::D32_SFLOAT_S8_UINT, &[Format::D24_UNORM_S8_UINT]),
    (Format::D16_UNORM_S8_UINT, &[Format::D24_UNORM_S8_UINT, Format::D32_SFLOAT_S8_UINT]),
    (Format::X8_D24_UNORM_PACK32, &[Format::D32_SFLOAT]),
    (Format::D32_SFLOAT, &[Format::X8_D24_UNORM_PACK32]),
];

fn format_name(format: u32) -> String {
    enums::VkFormat.describe(format.into())
}

impl Planner<'_> {
    /// The format that replay uses for a captured one.
    pub(super) fn substitute(&mut self, format: u32) -> u32 {
        let Some(profile) = self.profile() else { return format };
        let usable = |format: u32| {
            profile.format(format).optimal & vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT.as_raw() != 0
        };
        let candidates = STAND_INS
            .iter()
            .filter(|(missing, _)| missing.as_raw() as u32 == format && !usable(format))
            .flat_map(|(_, all)| *all);
        let Some(other) = candidates.map(|other| other.as_raw() as u32).find(|other| usable(*other)) else {
            return format;
        };
        if self.plan.formats.insert(format, other).is_none() {
            self.plan.notes.insert(format!(
                "{} stood in for {}, and decoded values were compared",
                format_name(other),
                format_name(format)
            ));
        }
        other
    }

    pub(super) fn image_needs(&mut self, state: &State, call: &Call) {
        match call.id {
            C::vkCreateImage => self.image(call.info().clone(), &[call.output()]),
            C::vkGetSwapchainImagesKHR => {
                if let Some((info, images)) = state.swapchains.get(&call.id(F::swapchain)) {
                    self.image(swapchain_image_info(info), images);
                }
            }
            _ if self.plan.dropped_usage.is_empty() && self.plan.formats.is_empty() => {}
            _ => call.walk(&mut |owner| self.image_uses(state, owner)),
        }
    }

    fn image(&mut self, mut info: Struct, ids: &[Id]) {
        let Some((gpus, gpu)) = self.gpu else { return };
        let captured_format = info.u32(F::format);
        info.set(F::format, self.substitute(captured_format));
        let usage = info.u32(F::usage) & 0xff;
        let extent = [F::width, F::height, F::depth].map(|side| info.at(F::extent).u64(side));
        let key = [
            F::flags,
            F::imageType,
            F::format,
            F::mipLevels,
            F::arrayLayers,
            F::samples,
            F::tiling,
            F::usage,
        ]
        .map(|field| info.u64(field));
        let verdict = *self.image_verdicts.entry([&key[..], &extent].concat()).or_insert_with(|| {
            let supports = |usage: u32| gpus.supports_image(gpu, &info.clone().with(F::usage, usage));
            if supports(usage) {
                return Some(0);
            }
            let kept = vkrepro_api::bits(usage.into())
                .fold(0, |kept, bit| if supports(kept | bit as u32) { kept | bit as u32 } else { kept });
            (kept != 0).then_some(usage & !kept)
        });
        match verdict {
            Some(0) => {}
            Some(dropped) => {
                self.plan.dropped_usage.extend(ids.iter().map(|id| (*id, dropped)));
                *self.plan.dropped_by_format.entry(captured_format).or_default() |= dropped;
                self.plan.notes.insert(format!(
                    "images of {} went without the unused usage {:?}",
                    format_name(captured_format),
                    Usage::from_raw(dropped)
                ));
            }
            None if gpu.profile.format(info.u32(F::format)) == Default::default() => {
                self.lacks.push(format!("the format {}", format_name(captured_format)))
            }
            None => self.lacks.push(format!(
                "{} images of {} at {}x{}x{} with {} samples, {} mip levels and {} layers",
                if info.flag(F::tiling) { "linear" } else { "optimally tiled" },
                format_name(captured_format),
                extent[0],
                extent[1],
                extent[2],
                info.u32(F::samples),
                info.u32(F::mipLevels),
                info.u32(F::arrayLayers)
            )),
        }
    }

    fn image_uses(&mut self, state: &State, owner: &Struct) {
        let attached = Usage::COLOR_ATTACHMENT | Usage::DEPTH_STENCIL_ATTACHMENT;
        let mut uses =
            vec![(owner.id(F::srcImage), Usage::TRANSFER_SRC), (owner.id(F::dstImage), Usage::TRANSFER_DST)];
        let image_of = |view: Id| state.image_views.get(&view).map_or(Id::NULL, |view| view.image);
        match owner.def.name {
            "vkCmdClearColorImage" | "vkCmdClearDepthStencilImage" => {
                uses.push((owner.id(F::image), Usage::TRANSFER_DST))
            }
            "VkFramebufferCreateInfo" | "VkRenderPassAttachmentBeginInfo" => {
                uses.extend(owner.ids(F::pAttachments).map(|view| (image_of(view), attached)))
            }
            "VkRenderingAttachmentInfo" => uses.extend(
                [F::imageView, F::resolveImageView].map(|field| (image_of(owner.id(field)), attached)),
            ),
            "VkWriteDescriptorSet" => {
                let usage = match D::from_raw(owner.i32(F::descriptorType)) {
                    D::STORAGE_IMAGE => Usage::STORAGE,
                    D::INPUT_ATTACHMENT => Usage::INPUT_ATTACHMENT,
                    _ => Usage::SAMPLED,
                };
                uses.extend(
                    owner.structs(F::pImageInfo).map(|info| (image_of(info.id(F::imageView)), usage)),
                );
            }
            _ => {}
        }
        for (image, usage) in uses.iter().filter_map(|(id, usage)| {
            Some((state.images.get(id)?, usage.as_raw() & self.plan.dropped_usage.get(id)?))
        }) {
            self.lacks.extend((usage != 0).then(|| {
                format!("the format {} with the usage {:?}", image.format.name, Usage::from_raw(usage))
            }));
        }
        // Depth that comes from a buffer has the bits of the captured format. Depth that goes to one can be decoded, if it is as wide.
        let copies_depth = owner.structs(F::pRegions).any(|region| {
            region.at(F::imageSubresource).any(F::aspectMask, vk::ImageAspectFlags::DEPTH.as_raw())
        });
        let image = state
            .images
            .get(&owner.id(F::dstImage).max(owner.id(F::srcImage)))
            .filter(|image| self.plan.formats.contains_key(&image.format.value));
        if let Some(image) = image
            .filter(|image| copies_depth && (owner.has(F::dstImage) || image.format.components[0].1 == 16))
        {
            self.lacks.push(format!(
                "the format {}, whose depth bits the program copies to or from a buffer",
                image.format.name
            ));
        }
    }
}
