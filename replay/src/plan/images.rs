//! Whether the device can make each image, perhaps with another depth format or without a usage
//! that the trace never makes of it.

use super::decisions::Plan;
use super::demands::Demands;
use super::stand_ins::{format_name, substitute};
use crate::gpus::{Gpu, Gpus};
use ash::vk::{self, DescriptorType as D, ImageUsageFlags as Usage};
use rustc_hash::FxHashMap;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Result, Struct};
use vkrepro_tracking::state::{State, swapchain_image};

/// All of a create info that decides whether the image can be made.
type Question =
    (vk::ImageCreateFlags, vk::ImageType, vk::Format, [u32; 5], vk::SampleCountFlags, vk::ImageTiling, Usage);

pub struct ImageSupport<'a> {
    gpu: Option<(&'a Gpus, &'a Gpu)>,
    /// The usage that each kind of image has to do without, if it can be made at all.
    answers: FxHashMap<Question, Option<Usage>>,
}

impl<'a> ImageSupport<'a> {
    pub fn new(gpu: Option<(&'a Gpus, &'a Gpu)>) -> Self {
        ImageSupport { gpu, answers: FxHashMap::default() }
    }

    pub fn follow(
        &mut self,
        call: &Call,
        state: &State,
        plan: &mut Plan,
        demands: &mut Demands<'_>,
    ) -> Result<()> {
        match call.typed() {
            Args::vkCreateImage(create) => {
                self.image(create.create_info()?.clone(), &[call.output()], plan, demands)
            }
            Args::vkGetSwapchainImagesKHR(get) => {
                if let Some(info) = state.swapchain_info(get.swapchain()) {
                    self.image(swapchain_image(info), state.swapchain_images(get.swapchain()), plan, demands);
                }
            }
            _ if plan.dropped_usage.is_empty() && plan.formats.is_empty() => {}
            _ => call.walk(&mut |owner| {
                dropped_uses(owner, state, plan, demands);
                depth_bits(owner, state, plan, demands);
            }),
        }
        Ok(())
    }

    fn image(&mut self, mut info: VkImageCreateInfo, ids: &[Id], plan: &mut Plan, demands: &mut Demands<'_>) {
        let Some((gpus, gpu)) = self.gpu else { return };
        let captured = info.format();
        info.set_format(substitute(Some(&gpu.profile), plan, captured));
        let ([width, height, depth], mips, layers) =
            (info.extent().sides(), info.mip_levels(), info.array_layers());
        let size = [width, height, depth, mips, layers];
        let question = (
            info.flags(),
            info.image_type(),
            info.format(),
            size,
            info.samples(),
            info.tiling(),
            info.usage(),
        );
        match *self.answers.entry(question).or_insert_with(|| usage_to_drop(gpus, gpu, &info)) {
            Some(dropped) if dropped.is_empty() => {}
            Some(dropped) => {
                plan.dropped_usage.extend(ids.iter().map(|id| (*id, dropped.as_raw())));
                *plan.dropped_by_format.entry(captured.as_raw() as u32).or_default() |= dropped.as_raw();
                let format = format_name(captured);
                plan.notes.insert(format!("images of {format} went without the unused usage {dropped:?}"));
            }
            None if gpu.profile.format(info.format().as_raw() as u32) == Default::default() => {
                demands.lack(format!("the format {}", format_name(captured)))
            }
            None => demands.lack(format!(
                "{} images of {} at {width}x{height}x{depth} with {} samples, {mips} mip levels and {layers} layers",
                if info.tiling() == vk::ImageTiling::OPTIMAL { "optimally tiled" } else { "linear" },
                format_name(captured),
                info.samples().as_raw(),
            )),
        }
    }
}

fn usage_to_drop(gpus: &Gpus, gpu: &Gpu, info: &VkImageCreateInfo) -> Option<Usage> {
    // The device is not asked about usages that need an extension.
    let core = [
        Usage::TRANSFER_SRC,
        Usage::TRANSFER_DST,
        Usage::SAMPLED,
        Usage::STORAGE,
        Usage::COLOR_ATTACHMENT,
        Usage::DEPTH_STENCIL_ATTACHMENT,
        Usage::TRANSIENT_ATTACHMENT,
        Usage::INPUT_ATTACHMENT,
    ];
    let bits = || core.into_iter().filter(|bit| info.usage().contains(*bit));
    let usage = bits().fold(Usage::empty(), |all, bit| all | bit);
    let supports = |usage: Usage| gpus.can_make_image(gpu, &info.clone().with_usage(usage));
    if supports(usage) {
        return Some(Usage::empty());
    }
    let kept = bits().fold(Usage::empty(), |kept, bit| if supports(kept | bit) { kept | bit } else { kept });
    (!kept.is_empty()).then_some(usage & !kept)
}

/// Each image that the struct uses, with the usages that allow it.
fn uses(owner: &Struct, state: &State) -> Vec<(Id, Usage)> {
    let attached = Usage::COLOR_ATTACHMENT | Usage::DEPTH_STENCIL_ATTACHMENT;
    let through = |views: &mut dyn Iterator<Item = Option<Id>>, usage| {
        views.filter_map(|view| Some((state.image_views.get(&view?)?.image, usage))).collect()
    };
    if let Some(copy) = owner.view::<CopyImage>() {
        vec![(copy.src_image(), Usage::TRANSFER_SRC), (copy.dst_image(), Usage::TRANSFER_DST)]
    } else if let Some(blit) = owner.view::<BlitImage>() {
        vec![(blit.src_image(), Usage::TRANSFER_SRC), (blit.dst_image(), Usage::TRANSFER_DST)]
    } else if let Some((image, usage, _)) = bytes_copy(owner) {
        vec![(image, usage)]
    } else if let Some(clear) = owner.view::<ClearImage>() {
        vec![(clear.image(), Usage::TRANSFER_DST)]
    } else if let Some(info) = owner.view::<VkFramebufferCreateInfo>() {
        through(&mut info.attachments().into_iter().flatten(), attached)
    } else if let Some(info) = owner.view::<VkRenderPassAttachmentBeginInfo>() {
        through(&mut info.attachments().map(Some), attached)
    } else if let Some(info) = owner.view::<VkRenderingAttachmentInfo>() {
        through(&mut [info.image_view(), info.resolve_image_view()].into_iter(), attached)
    } else if let Some(write) = owner.view::<VkWriteDescriptorSet>() {
        let usage = match write.descriptor_type() {
            D::STORAGE_IMAGE => Usage::STORAGE,
            D::INPUT_ATTACHMENT => Usage::INPUT_ATTACHMENT,
            _ => Usage::SAMPLED,
        };
        through(&mut write.image_info().into_iter().flatten().map(VkDescriptorImageInfo::image_view), usage)
    } else {
        Vec::new()
    }
}

/// For a copy between an image and plain bytes: the image, its usage, and whether depth is copied.
fn bytes_copy(owner: &Struct) -> Option<(Id, Usage, bool)> {
    let is_depth = |region: &BufferImageCopy| {
        region.image_subresource().aspect_mask().contains(vk::ImageAspectFlags::DEPTH)
    };
    if let Some(copy) = owner.view::<CopyImageToBuffer>() {
        Some((copy.src_image(), Usage::TRANSFER_SRC, copy.regions().any(is_depth)))
    } else if let Some(copy) = owner.view::<CopyBufferToImage>() {
        Some((copy.dst_image(), Usage::TRANSFER_DST, copy.regions().any(is_depth)))
    } else {
        let copy = owner.view::<VkCopyMemoryToImageInfo>()?;
        Some((copy.dst_image(), Usage::TRANSFER_DST, copy.regions().any(|region| is_depth(region.as_ref()))))
    }
}

fn dropped_uses(owner: &Struct, state: &State, plan: &Plan, demands: &mut Demands<'_>) {
    for (id, usage) in uses(owner, state) {
        let Some((image, dropped)) = state.images.get(&id).zip(plan.dropped_usage.get(&id)) else { continue };
        let lacking = usage & Usage::from_raw(*dropped);
        if !lacking.is_empty() {
            demands.lack(format!("the format {} with the usage {lacking:?}", image.format.name));
        }
    }
}

/// Depth that comes from a buffer has the bits of the captured format. Depth that goes to one can be
/// decoded, if it is as wide.
fn depth_bits(owner: &Struct, state: &State, plan: &Plan, demands: &mut Demands<'_>) {
    if let Some((id, usage, true)) = bytes_copy(owner)
        && let Some(format) = state.images.get(&id).map(|image| image.format)
        && plan.formats.contains_key(&format.value)
        && (usage == Usage::TRANSFER_DST || format.components[0].1 == 16)
    {
        demands.lack(format!(
            "the format {}, whose depth bits the program copies to or from a buffer",
            format.name
        ));
    }
}
