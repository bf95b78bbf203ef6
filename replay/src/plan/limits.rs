//! The device limits and format features that a struct or call needs.

use super::Planner;
use ash::vk::{self, DescriptorType as D, FormatFeatureFlags as Feature};
use vkrepro_api::{F, Struct, enums};
use vkrepro_tracking::state::State;

/// In a struct or call, a field that must not be over a limit.
const CEILINGS: &[(&str, F, &str)] = &[
    ("VkPipelineLayoutCreateInfo", F::setLayoutCount, "maxBoundDescriptorSets"),
    ("VkSubpassDescription", F::colorAttachmentCount, "maxColorAttachments"),
    ("VkSubpassDescription2", F::colorAttachmentCount, "maxColorAttachments"),
    ("VkRenderingInfo", F::colorAttachmentCount, "maxColorAttachments"),
    ("VkRenderingInfo", F::layerCount, "maxFramebufferLayers"),
    ("VkFramebufferCreateInfo", F::width, "maxFramebufferWidth"),
    ("VkFramebufferCreateInfo", F::height, "maxFramebufferHeight"),
    ("VkFramebufferCreateInfo", F::layers, "maxFramebufferLayers"),
    ("VkPipelineViewportStateCreateInfo", F::viewportCount, "maxViewports"),
    ("VkPipelineVertexInputStateCreateInfo", F::vertexAttributeDescriptionCount, "maxVertexInputAttributes"),
    ("VkPipelineVertexInputStateCreateInfo", F::vertexBindingDescriptionCount, "maxVertexInputBindings"),
    ("VkVertexInputBindingDescription", F::stride, "maxVertexInputBindingStride"),
    ("VkVertexInputAttributeDescription", F::offset, "maxVertexInputAttributeOffset"),
    ("VkPipelineTessellationStateCreateInfo", F::patchControlPoints, "maxTessellationPatchSize"),
    ("VkWriteDescriptorSetInlineUniformBlock", F::dataSize, "maxInlineUniformBlockSize"),
    ("VkBufferCreateInfo", F::size, "maxBufferSize"),
    ("vkCmdDrawIndirect", F::drawCount, "maxDrawIndirectCount"),
    ("vkCmdDrawIndexedIndirect", F::drawCount, "maxDrawIndirectCount"),
    ("vkCmdDrawMultiEXT", F::drawCount, "maxMultiDrawCount"),
];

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

impl Planner<'_> {
    fn at_most(&mut self, value: u64, limit: &str, component: usize) {
        let most = self
            .profile()
            .and_then(|profile| profile.limits.get(limit)?.get(component))
            .map(|most| *most as u64);
        // No device can hold only empty buffers, so that means that it did not say.
        if let Some(most) = most.filter(|most| value > *most && (limit, *most) != ("maxBufferSize", 0)) {
            self.lacks.push(format!("the limit {limit} of at least {value} (it has {most})"));
        }
    }

    pub(super) fn workgroup(&mut self, size: [u32; 3]) {
        (0..3).for_each(|axis| self.at_most(size[axis].into(), "maxComputeWorkGroupSize", axis));
        self.at_most(
            size.iter().fold(1u64, |all, side| all.saturating_mul((*side).into())),
            "maxComputeWorkGroupInvocations",
            0,
        );
    }

    pub(super) fn format_feature(
        &mut self,
        format: u32,
        wanted: Feature,
        of: fn(vkrepro_format::profile::FormatSupport) -> u32,
    ) {
        let format = self.substitute(format);
        if format != 0
            && self.profile().is_some_and(|profile| of(profile.format(format)) & wanted.as_raw() == 0)
        {
            self.lacks
                .push(format!("the format {} with {wanted:?}", enums::VkFormat.describe(format.into())));
        }
    }

    pub(super) fn limit_needs(&mut self, state: &State, owner: &Struct) {
        let name = owner.def.name;
        CEILINGS
            .iter()
            .filter(|(user, ..)| *user == name)
            .for_each(|(_, field, limit)| self.at_most(owner.u64(*field), limit, 0));
        let views = owner.nums(F::pViewMasks).chain([owner.u64(F::viewMask)]).fold(0, |all, mask| all | mask);
        views
            .checked_ilog2()
            .into_iter()
            .for_each(|last| self.at_most(u64::from(last) + 1, "maxMultiviewViewCount", 0));
        let samples = owner.u64(F::rasterizationSamples)
            | if owner.has(F::stencilLoadOp) { owner.u64(F::samples) } else { 0 };
        if samples > 1
            && self
                .profile()
                .and_then(|profile| profile.limit("framebufferColorSampleCounts"))
                .is_some_and(|counts| counts & samples == 0)
        {
            self.lacks.push(format!("rendering with {samples} samples"));
        }
        match name {
            "VkPushConstantRange" => {
                self.at_most(owner.u64(F::offset) + owner.u64(F::size), "maxPushConstantsSize", 0)
            }
            "VkPipelineLayoutCreateInfo" => self.descriptor_totals(state, owner),
            "vkCmdDispatch" | "vkCmdDispatchBase" => {
                [F::groupCountX, F::groupCountY, F::groupCountZ].iter().enumerate().for_each(
                    |(axis, count)| self.at_most(owner.u64(*count), "maxComputeWorkGroupCount", axis),
                );
            }
            "VkWriteDescriptorSet" => {
                let uniform = matches!(
                    D::from_raw(owner.i32(F::descriptorType)),
                    D::UNIFORM_BUFFER | D::UNIFORM_BUFFER_DYNAMIC
                );
                for info in owner.structs(F::pBufferInfo) {
                    let room = state
                        .buffers
                        .get(&info.id(F::buffer))
                        .map_or(0, |buffer| buffer.size.saturating_sub(info.u64(F::offset)));
                    self.at_most(
                        info.u64(F::range).min(room),
                        if uniform { "maxUniformBufferRange" } else { "maxStorageBufferRange" },
                        0,
                    );
                }
            }
            "VkVertexInputAttributeDescription" | "VkVertexInputAttributeDescription2EXT" => {
                self.format_feature(owner.u32(F::format), Feature::VERTEX_BUFFER, |support| support.buffer);
            }
            "VkBufferViewCreateInfo" => self.format_feature(
                owner.u32(F::format),
                Feature::UNIFORM_TEXEL_BUFFER | Feature::STORAGE_TEXEL_BUFFER,
                |support| support.buffer,
            ),
            "VkAttachmentDescription" | "VkAttachmentDescription2" => {
                self.format_feature(
                    owner.u32(F::format),
                    Feature::COLOR_ATTACHMENT | Feature::DEPTH_STENCIL_ATTACHMENT,
                    |support| support.optimal | support.linear,
                );
            }
            "VkImageViewCreateInfo" => {
                self.format_feature(owner.u32(F::format), Feature::from_raw(!0), |support| {
                    support.optimal | support.linear
                })
            }
            "VkPipelineRenderingCreateInfo" => {
                owner.nums(F::pColorAttachmentFormats).for_each(|format| {
                    self.format_feature(format as u32, Feature::COLOR_ATTACHMENT, |support| {
                        support.optimal | support.linear
                    })
                });
                [F::depthAttachmentFormat, F::stencilAttachmentFormat]
                    .iter()
                    .for_each(|field| _ = self.substitute(owner.u32(*field)));
            }
            "vkCmdBlitImage" | "VkBlitImageInfo2" => {
                let filter = if owner.i32(F::filter) == vk::Filter::LINEAR.as_raw() {
                    Feature::SAMPLED_IMAGE_FILTER_LINEAR
                } else {
                    Feature::BLIT_SRC
                };
                for (side, wanted) in [
                    (F::srcImage, Feature::BLIT_SRC),
                    (F::srcImage, filter),
                    (F::dstImage, Feature::BLIT_DST),
                ] {
                    if let Some(image) = state.images.get(&owner.id(side)) {
                        self.format_feature(
                            image.format.value,
                            wanted,
                            if image.linear { |support| support.linear } else { |support| support.optimal },
                        );
                    }
                }
            }
            _ => {}
        }
    }

    /// Sets that are updated after binding have higher limits, so the higher of each pair counts.
    fn descriptor_totals(&mut self, state: &State, info: &Struct) {
        let layouts: Vec<_> =
            info.ids(F::pSetLayouts).filter_map(|id| state.descriptors.set_layouts.get(&id)).collect();
        for (types, noun) in DESCRIPTOR_TOTALS {
            let bindings = layouts.iter().flat_map(|layout| layout.bindings.values());
            let total =
                bindings.filter(|(kind, _)| types.contains(kind)).map(|(_, count)| u64::from(*count)).sum();
            let names = [format!("maxDescriptorSetUpdateAfterBind{noun}"), format!("maxDescriptorSet{noun}")];
            if let Some(limit) =
                names.iter().max_by_key(|name| self.profile().and_then(|profile| profile.limit(name)))
            {
                self.at_most(total, limit, 0);
            }
        }
    }
}
