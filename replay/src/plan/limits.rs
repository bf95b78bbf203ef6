//! The device limits and format features that a struct or call needs.

use super::decisions::Plan;
use super::demands::Demands;
use super::stand_ins::{format_name, substitute};
use ash::vk::{self, DescriptorType as D, FormatFeatureFlags as Feature};
use vkrepro_api::Struct;
use vkrepro_api::view::*;
use vkrepro_format::profile::FormatSupport;
use vkrepro_tracking::state::State;

/// Descriptor types that count together, and the limit on them in a whole pipeline layout.
const DESCRIPTOR_TOTALS: &[(&[D], &str)] = &[
    (&[D::SAMPLER, D::COMBINED_IMAGE_SAMPLER], "Samplers"),
    (&[D::UNIFORM_BUFFER, D::UNIFORM_BUFFER_DYNAMIC], "UniformBuffers"),
    (&[D::UNIFORM_BUFFER_DYNAMIC], "UniformBuffersDynamic"),
    (&[D::STORAGE_BUFFER, D::STORAGE_BUFFER_DYNAMIC], "StorageBuffers"),
    (&[D::STORAGE_BUFFER_DYNAMIC], "StorageBuffersDynamic"),
    (&[D::SAMPLED_IMAGE, D::COMBINED_IMAGE_SAMPLER, D::UNIFORM_TEXEL_BUFFER], "SampledImages"),
    (&[D::STORAGE_IMAGE, D::STORAGE_TEXEL_BUFFER], "StorageImages"),
    (&[D::INPUT_ATTACHMENT], "InputAttachments"),
];

/// Which of a format's sets of features counts.
type Features = fn(FormatSupport) -> u32;
const IN_BUFFERS: Features = |support| support.buffer;
const IN_IMAGES: Features = |support| support.optimal | support.linear;

pub fn needed_by(owner: &Struct, state: &State, plan: &mut Plan, demands: &mut Demands<'_>) {
    ceilings(owner, demands);
    if let Some(last) = view_masks(owner).checked_ilog2() {
        demands.at_most(u64::from(last) + 1, "maxMultiviewViewCount", 0);
    }
    sample_counts(owner, demands);
    sizes(owner, state, demands);
    formats(owner, state, plan, demands);
}

/// Every view that the struct renders to.
pub fn view_masks(owner: &Struct) -> u32 {
    match owner.view::<VkRenderPassMultiviewCreateInfo>() {
        Some(info) => info.view_masks().fold(0, |all, mask| all | mask),
        None => owner.view().map_or(0, OfViews::view_mask),
    }
}

/// Fields that must not be over a limit.
fn ceilings(owner: &Struct, demands: &mut Demands<'_>) {
    macro_rules! ceilings {
        ($($view:ident.$field:ident <= $limit:literal,)*) => {$(
            if let Some(view) = owner.view::<$view>() {
                demands.at_most(view.$field().into(), $limit, 0);
            }
        )*};
    }
    ceilings! {
        VkPipelineLayoutCreateInfo.set_layout_count <= "maxBoundDescriptorSets",
        SubpassDescription.color_attachment_count <= "maxColorAttachments",
        VkRenderingInfo.color_attachment_count <= "maxColorAttachments",
        VkRenderingInfo.layer_count <= "maxFramebufferLayers",
        VkFramebufferCreateInfo.width <= "maxFramebufferWidth",
        VkFramebufferCreateInfo.height <= "maxFramebufferHeight",
        VkFramebufferCreateInfo.layers <= "maxFramebufferLayers",
        VkPipelineViewportStateCreateInfo.viewport_count <= "maxViewports",
        VkPipelineVertexInputStateCreateInfo.vertex_attribute_description_count <= "maxVertexInputAttributes",
        VkPipelineVertexInputStateCreateInfo.vertex_binding_description_count <= "maxVertexInputBindings",
        VkVertexInputBindingDescription.stride <= "maxVertexInputBindingStride",
        VkVertexInputAttributeDescription.offset <= "maxVertexInputAttributeOffset",
        VkPipelineTessellationStateCreateInfo.patch_control_points <= "maxTessellationPatchSize",
        VkWriteDescriptorSetInlineUniformBlock.data_size <= "maxInlineUniformBlockSize",
        VkRayTracingPipelineCreateInfoKHR.max_pipeline_ray_recursion_depth <= "maxRayRecursionDepth",
        VkIndirectCommandsLayoutCreateInfoEXT.token_count <= "maxIndirectCommandsTokenCount",
        VkBufferCreateInfo.size <= "maxBufferSize",
        vkCmdDrawIndirect.draw_count <= "maxDrawIndirectCount",
        vkCmdDrawIndexedIndirect.draw_count <= "maxDrawIndirectCount",
        vkCmdDrawMultiEXT.draw_count <= "maxMultiDrawCount",
    }
}

fn sample_counts(owner: &Struct, demands: &mut Demands<'_>) {
    let samples = owner.view().map(SampleCountState::rasterization_samples);
    let samples = samples.or_else(|| owner.view().map(AttachmentDescription::samples));
    let Some(samples) = samples.map(|samples| u64::from(samples.as_raw())).filter(|samples| *samples > 1)
    else {
        return;
    };
    let counts = demands.profile().and_then(|profile| profile.limit("framebufferColorSampleCounts"));
    if counts.is_some_and(|counts| counts & samples == 0) {
        demands.lack(format!("rendering with {samples} samples"));
    }
}

fn sizes(owner: &Struct, state: &State, demands: &mut Demands<'_>) {
    if let Some(range) = owner.view::<VkPushConstantRange>() {
        demands.at_most(u64::from(range.offset()) + u64::from(range.size()), "maxPushConstantsSize", 0);
    } else if let Some(info) = owner.view() {
        descriptor_totals(info, state, demands);
    } else if let Some(dispatch) = owner.view::<DirectDispatch>() {
        let counts = [dispatch.group_count_x(), dispatch.group_count_y(), dispatch.group_count_z()];
        (0..3).for_each(|axis| demands.at_most(counts[axis].into(), "maxComputeWorkGroupCount", axis));
    } else if let Some(write) = owner.view::<VkWriteDescriptorSet>() {
        let limit = match write.descriptor_type() {
            D::UNIFORM_BUFFER | D::UNIFORM_BUFFER_DYNAMIC => "maxUniformBufferRange",
            _ => "maxStorageBufferRange",
        };
        for info in write.buffer_info().into_iter().flatten() {
            if let Some(buffer) = info.buffer().and_then(|id| state.buffers.get(&id)) {
                demands.at_most(info.range().min(buffer.size.saturating_sub(info.offset())), limit, 0);
            }
        }
    }
}

/// Sets that are updated after binding have higher limits, so the higher of each pair counts.
fn descriptor_totals(info: &VkPipelineLayoutCreateInfo, state: &State, demands: &mut Demands<'_>) {
    let layouts: Vec<_> =
        info.set_layouts().filter_map(|id| state.descriptors.set_layouts.get(&id?)).collect();
    for (types, noun) in DESCRIPTOR_TOTALS {
        let bindings = layouts.iter().flat_map(|layout| layout.bindings.values());
        let total =
            bindings.filter(|(kind, _)| types.contains(kind)).map(|(_, count)| u64::from(*count)).sum();
        let names = [format!("maxDescriptorSetUpdateAfterBind{noun}"), format!("maxDescriptorSet{noun}")];
        if let Some(limit) =
            names.iter().max_by_key(|name| demands.profile().and_then(|profile| profile.limit(name)))
        {
            demands.at_most(total, limit, 0);
        }
    }
}

fn formats(owner: &Struct, state: &State, plan: &mut Plan, demands: &mut Demands<'_>) {
    let profile = demands.profile();
    let mut needs_any = |format: vk::Format, wanted: Feature, among: Features| {
        let format = substitute(profile, plan, format);
        let lacking = profile
            .is_some_and(|profile| among(profile.format(format.as_raw() as u32)) & wanted.as_raw() == 0);
        if lacking && format != vk::Format::UNDEFINED {
            demands.lack(format!("the format {} with {wanted:?}", format_name(format)));
        }
    };
    if let Some(attribute) = owner.view::<VertexAttribute>() {
        needs_any(attribute.format(), Feature::VERTEX_BUFFER, IN_BUFFERS);
    } else if let Some(view) = owner.view::<VkBufferViewCreateInfo>() {
        needs_any(view.format(), Feature::UNIFORM_TEXEL_BUFFER | Feature::STORAGE_TEXEL_BUFFER, IN_BUFFERS);
    } else if let Some(attachment) = owner.view::<AttachmentDescription>() {
        needs_any(
            attachment.format(),
            Feature::COLOR_ATTACHMENT | Feature::DEPTH_STENCIL_ATTACHMENT,
            IN_IMAGES,
        );
    } else if let Some(view) = owner.view::<VkImageViewCreateInfo>() {
        needs_any(view.format(), !Feature::empty(), IN_IMAGES);
    } else if let Some(blit) = owner.view::<BlitImage>() {
        let filter = match blit.filter() {
            vk::Filter::LINEAR => Feature::SAMPLED_IMAGE_FILTER_LINEAR,
            _ => Feature::BLIT_SRC,
        };
        let (from, to) = (blit.src_image(), blit.dst_image());
        for (id, wanted) in [(from, Feature::BLIT_SRC), (from, filter), (to, Feature::BLIT_DST)] {
            let Some(image) = state.images.get(&id) else { continue };
            let among: Features =
                if image.linear { |support| support.linear } else { |support| support.optimal };
            needs_any(vk::Format::from_raw(image.format.value as i32), wanted, among);
        }
    } else if let Some(rendering) = owner.view::<VkPipelineRenderingCreateInfo>() {
        for format in rendering.color_attachment_formats().into_iter().flatten() {
            needs_any(format, Feature::COLOR_ATTACHMENT, IN_IMAGES);
        }
        substitute(profile, plan, rendering.depth_attachment_format());
        substitute(profile, plan, rendering.stencil_attachment_format());
    }
}
