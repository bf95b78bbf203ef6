//! Which features a struct or call uses. vk.xml does not say, so this is a table of ours.

use super::demands::Demands;
use super::limits::view_masks;
use super::lists::DYNAMIC_STATES;
use ash::vk::{
    self, LineRasterizationModeKHR as Lines, PrimitiveTopology as Topology, ShaderStageFlags as Stage,
};
use vkrepro_api::Struct;
use vkrepro_api::view::*;
use vkrepro_tracking::state::State;

/// Each row names a view, when a struct of that type uses a feature, and the feature.
macro_rules! features {
    ($owner:ident, $demands:ident; $($view:ident($it:pat) if $used:expr => $feature:literal,)*) => {$(
        if let Some($it) = $owner.view::<$view>() {
            $demands.feature_if($used, $feature);
        }
    )*};
}

pub fn used_by(owner: &Struct, state: &State, demands: &mut Demands<'_>) {
    fixed_functions(owner, demands);
    resources(owner, demands);
    commands(owner, demands);
    sparse(owner, demands);
    opaque(owner, demands);
    if let Some(info) = owner.view::<VkPipelineShaderStageCreateInfo>() {
        stages(info.stage(), state, demands);
    } else if let Some(info) = owner.view::<VkShaderCreateInfoEXT>() {
        stages(info.stage() | info.next_stage(), state, demands);
    } else if let Some(info) = owner.view::<VkPipelineDynamicStateCreateInfo>() {
        let feature = |state| DYNAMIC_STATES.iter().find(|(own, _)| *own == state);
        info.dynamic_states().filter_map(feature).for_each(|(_, name)| demands.feature(name));
    } else if let Some(info) = owner.view() {
        lines(info, demands);
    } else if let Some(info) = owner.view() {
        binding_flags(info, demands);
    }
}

fn fixed_functions(owner: &Struct, demands: &mut Demands<'_>) {
    let adjacency = Topology::LINE_LIST_WITH_ADJACENCY..=Topology::TRIANGLE_STRIP_WITH_ADJACENCY;
    features! { owner, demands;
        AlphaToOneState(it) if it.alpha_to_one_enable() => "alphaToOne",
        DepthBoundsState(it) if it.depth_bounds_test_enable() => "depthBounds",
        DepthClampState(it) if it.depth_clamp_enable() => "depthClamp",
        LogicOpState(it) if it.logic_op_enable() => "logicOp",
        PolygonModeState(it) if it.polygon_mode() != vk::PolygonMode::FILL => "fillModeNonSolid",
        ProvokingVertexState(it) if it.provoking_vertex_mode() != vk::ProvokingVertexModeEXT::FIRST_VERTEX
            => "provokingVertexLast",
        VkPipelineMultisampleStateCreateInfo(it) if it.sample_shading_enable() => "sampleRateShading",
        LineWidthState(it) if it.line_width() != 1.0 && it.line_width().to_bits() != 0 => "wideLines",
        DepthBiasState(it) if it.depth_bias_clamp() != 0.0 => "depthBiasClamp",
        BlendFactors(it) if blends_second_source(it) => "dualSrcBlend",
        TopologyState(it) if adjacency.contains(&it.topology()) => "geometryShader",
        TopologyState(it) if it.topology() == Topology::PATCH_LIST => "tessellationShader",
        vkCmdSetLineStippleEnableEXT(it) if it.stippled_line_enable() => "stippledBresenhamLines",
        VkPipelineColorBlendStateCreateInfo(it) if blends_independently(it) => "independentBlend",
        VertexDivisor(it) if it.divisor() != 1 => "vertexAttributeInstanceRateDivisor",
        VertexDivisor(it) if it.divisor() == 0 => "vertexAttributeInstanceRateZeroDivisor",
    }
    let viewports =
        |it: &ViewportState| it.viewport_count() > 1 || it.first_viewport().is_some_and(|at| at > 0);
    let scissors = |it: &ScissorState| it.scissor_count() > 1 || it.first_scissor().is_some_and(|at| at > 0);
    demands.feature_if(
        owner.view().is_some_and(viewports) || owner.view().is_some_and(scissors),
        "multiViewport",
    );
    demands.feature_if(view_masks(owner) != 0, "multiview");
    // These commands come with extended dynamic state, but what they set does not.
    let needed = [
        (
            owner.view::<vkCmdSetConservativeRasterizationModeEXT>().is_some(),
            "VK_EXT_conservative_rasterization",
        ),
        (owner.view::<vkCmdSetSampleLocationsEnableEXT>().is_some(), "VK_EXT_sample_locations"),
        (owner.view::<vkCmdSetColorBlendAdvancedEXT>().is_some(), "VK_EXT_blend_operation_advanced"),
    ];
    needed.into_iter().filter(|(is_used, _)| *is_used).for_each(|(_, name)| demands.extension(name));
    let outside = |depth: f32| !depth.is_nan() && !(0.0..=1.0).contains(&depth);
    if owner.view().is_some_and(|it: &VkViewport| outside(it.min_depth()) || outside(it.max_depth()))
        || owner.view().is_some_and(|it: &VkClearDepthStencilValue| outside(it.depth()))
    {
        demands.extension("VK_EXT_depth_range_unrestricted");
    }
}

fn resources(owner: &Struct, demands: &mut Demands<'_>) {
    use vk::{BufferUsageFlags2KHR as Usage2, SamplerReductionMode as Reduction};
    let block_compressed = vk::Format::BC1_RGB_UNORM_BLOCK..=vk::Format::BC7_SRGB_BLOCK;
    features! { owner, demands;
        VkImageViewCreateInfo(it) if it.view_type() == vk::ImageViewType::CUBE_ARRAY => "imageCubeArray",
        VkImageCreateInfo(it) if block_compressed.contains(&it.format()) => "textureCompressionBC",
        VkImageCreateInfo(it) if stores_samples(it) => "shaderStorageImageMultisample",
        VkBufferCreateInfo(it) if it.usage().contains(vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS)
            => "bufferDeviceAddress",
        VkBufferUsageFlags2CreateInfo(it) if it.usage().contains(Usage2::SHADER_DEVICE_ADDRESS)
            => "bufferDeviceAddress",
        VkSamplerCreateInfo(it) if it.anisotropy_enable() => "samplerAnisotropy",
        VkSamplerCreateInfo(it) if mirrors_once(it) => "samplerMirrorClampToEdge",
        VkSamplerReductionModeCreateInfo(it) if it.reduction_mode() != Reduction::WEIGHTED_AVERAGE
            => "samplerFilterMinmax",
        VkSamplerCustomBorderColorCreateInfoEXT(it) if it.format() == vk::Format::UNDEFINED
            => "customBorderColorWithoutFormat",
        VkSamplerYcbcrConversionCreateInfo(_) if true => "samplerYcbcrConversion",
        VkQueryPoolCreateInfo(it) if it.query_type() == vk::QueryType::PIPELINE_STATISTICS
            => "pipelineStatisticsQuery",
        VkFramebufferCreateInfo(it) if it.flags().contains(vk::FramebufferCreateFlags::IMAGELESS)
            => "imagelessFramebuffer",
        VkAttachmentDescriptionStencilLayout(_) if true => "separateDepthStencilLayouts",
        OfDescriptors(it) if it.descriptor_type() == vk::DescriptorType::INLINE_UNIFORM_BLOCK
            => "inlineUniformBlock",
        VkDescriptorBufferInfo(it) if it.buffer().is_none() => "nullDescriptor",
    }
}

fn commands(owner: &Struct, demands: &mut Demands<'_>) {
    features! { owner, demands;
        VkCommandBufferInheritanceConditionalRenderingInfoEXT(it) if it.conditional_rendering_enable()
            => "inheritedConditionalRendering",
        VkCommandBufferInheritanceInfo(it) if it.occlusion_query_enable() => "inheritedQueries",
        VkCommandBufferInheritanceInfo(it) if !it.pipeline_statistics().is_empty()
            => "pipelineStatisticsQuery",
        BeginQuery(it) if it.flags().contains(vk::QueryControlFlags::PRECISE) => "occlusionQueryPrecise",
        BindIndexBuffer(it) if it.index_type() == vk::IndexType::UINT8_KHR => "indexTypeUint8",
        vkCmdBindVertexBuffers(it) if it.buffers().any(|buffer| buffer.is_none()) => "nullDescriptor",
        vkCmdBindVertexBuffers2(it) if it.buffers().any(|buffer| buffer.is_none()) => "nullDescriptor",
        AtCountOffset(_) if true => "drawIndirectCount",
        Indirect(it) if it.draw_count().or(it.max_draw_count()).is_some_and(|count| count > 1)
            => "multiDrawIndirect",
        VkPipelineRenderingCreateInfo(_) if true => "dynamicRendering",
        VkCommandBufferInheritanceRenderingInfo(_) if true => "dynamicRendering",
        VkRenderingInfo(_) if true => "dynamicRendering",
        VkDependencyInfo(_) if true => "synchronization2",
        vkCmdResetEvent2(_) if true => "synchronization2",
        vkCmdWriteTimestamp2(_) if true => "synchronization2",
        vkCmdSetDepthBounds(_) if true => "depthBounds",
        vkCmdSetLogicOpEXT(_) if true => "extendedDynamicState2LogicOp",
        vkCmdSetPatchControlPointsEXT(_) if true => "extendedDynamicState2PatchControlPoints",
        vkCmdSetDepthClipEnableEXT(_) if true => "depthClipEnable",
        vkCmdSetDepthClipNegativeOneToOneEXT(_) if true => "depthClipControl",
        vkCmdSetRasterizationStreamEXT(_) if true => "transformFeedback",
    }
}

/// An image that is sparse but must be bound whole is replayed as an ordinary one.
fn sparse(owner: &Struct, demands: &mut Demands<'_>) {
    use vk::{BufferCreateFlags as Buffer, ImageCreateFlags as Image};
    let tiled = |it: &VkImageCreateInfo, kind| {
        it.flags().contains(Image::SPARSE_RESIDENCY) && it.image_type() == kind
    };
    let with = |it: &VkImageCreateInfo, samples| {
        tiled(it, vk::ImageType::TYPE_2D) && it.samples().as_raw() == samples
    };
    features! { owner, demands;
        VkBufferCreateInfo(it) if it.flags().contains(Buffer::SPARSE_BINDING) => "sparseBinding",
        VkBufferCreateInfo(it) if it.flags().contains(Buffer::SPARSE_RESIDENCY) => "sparseResidencyBuffer",
        VkBufferCreateInfo(it) if it.flags().contains(Buffer::SPARSE_ALIASED) => "sparseResidencyAliased",
        VkImageCreateInfo(it) if it.flags().contains(Image::SPARSE_ALIASED) => "sparseResidencyAliased",
        VkImageCreateInfo(it) if tiled(it, vk::ImageType::TYPE_2D) => "sparseResidencyImage2D",
        VkImageCreateInfo(it) if tiled(it, vk::ImageType::TYPE_3D) => "sparseResidencyImage3D",
        VkImageCreateInfo(it) if with(it, 2) => "sparseResidency2Samples",
        VkImageCreateInfo(it) if with(it, 4) => "sparseResidency4Samples",
        VkImageCreateInfo(it) if with(it, 8) => "sparseResidency8Samples",
        VkImageCreateInfo(it) if with(it, 16) => "sparseResidency16Samples",
    }
}

fn opaque(owner: &Struct, demands: &mut Demands<'_>) {
    let in_buffer = vk::DescriptorSetLayoutCreateFlags::DESCRIPTOR_BUFFER_EXT;
    features! { owner, demands;
        VkAccelerationStructureCreateInfoKHR(_) if true => "accelerationStructure",
        VkRayTracingPipelineCreateInfoKHR(_) if true => "rayTracingPipeline",
        vkCmdTraceRaysIndirectKHR(_) if true => "rayTracingPipelineTraceRaysIndirect",
        vkCmdTraceRaysIndirect2KHR(_) if true => "rayTracingPipelineTraceRaysIndirect2",
        VkIndirectCommandsLayoutCreateInfoEXT(_) if true => "deviceGeneratedCommands",
        VkDescriptorSetLayoutCreateInfo(it) if it.flags().contains(in_buffer) => "descriptorBuffer",
    }
    // Replay keeps these in buffers of its own, which it names by address.
    let has_storage = owner.view::<VkAccelerationStructureCreateInfoKHR>().is_some();
    demands.feature_if(has_storage, "bufferDeviceAddress");
    if owner.view::<vkCmdCopyMemoryToAccelerationStructureKHR>().is_some() {
        demands.lack(
            "the driver's own bytes of a serialized acceleration structure, which vkrepro does not replay"
                .into(),
        );
    }
}

fn blends_second_source(blend: &BlendFactors) -> bool {
    let factors = [
        blend.src_color_blend_factor(),
        blend.dst_color_blend_factor(),
        blend.src_alpha_blend_factor(),
        blend.dst_alpha_blend_factor(),
    ];
    // An equation alone does not say whether blending is on.
    blend.blend_enable().unwrap_or(true)
        && factors.iter().any(|factor| *factor >= vk::BlendFactor::SRC1_COLOR)
}

fn blends_independently(info: &VkPipelineColorBlendStateCreateInfo) -> bool {
    let mut attachments = info.attachments().into_iter().flatten();
    attachments.next().is_some_and(|first| attachments.any(|other| other != first))
}

fn stores_samples(info: &VkImageCreateInfo) -> bool {
    info.samples().as_raw() > 1 && info.usage().contains(vk::ImageUsageFlags::STORAGE)
}

fn mirrors_once(info: &VkSamplerCreateInfo) -> bool {
    [info.address_mode_u(), info.address_mode_v(), info.address_mode_w()]
        .contains(&vk::SamplerAddressMode::MIRROR_CLAMP_TO_EDGE)
}

fn stages(stages: Stage, state: &State, demands: &mut Demands<'_>) {
    let tessellation = Stage::TESSELLATION_CONTROL | Stage::TESSELLATION_EVALUATION;
    for (among, feature, with_multiview) in [
        (Stage::GEOMETRY, "geometryShader", "multiviewGeometryShader"),
        (tessellation, "tessellationShader", "multiviewTessellationShader"),
    ] {
        if stages.intersects(among) {
            let mut subpasses = state.render_passes.values().flat_map(|pass| &pass.subpasses);
            demands.feature(feature);
            demands.feature_if(subpasses.any(|subpass| subpass.view_mask != 0), with_multiview);
        }
    }
    demands.feature_if(stages.intersects(Stage::MESH_EXT | Stage::TASK_EXT), "meshShader");
    demands.feature_if(stages.contains(Stage::TASK_EXT), "taskShader");
}

fn lines(info: &VkPipelineRasterizationLineStateCreateInfo, demands: &mut Demands<'_>) {
    let (plain, stippled) = match info.line_rasterization_mode() {
        Lines::RECTANGULAR => (Some("rectangularLines"), "stippledRectangularLines"),
        Lines::BRESENHAM => (Some("bresenhamLines"), "stippledBresenhamLines"),
        Lines::RECTANGULAR_SMOOTH => (Some("smoothLines"), "stippledSmoothLines"),
        _ => (None, "stippledRectangularLines"),
    };
    plain.into_iter().for_each(|name| demands.feature(name));
    demands.feature_if(info.stippled_line_enable(), stippled);
}

fn binding_flags(layout: &VkDescriptorSetLayoutCreateInfo, demands: &mut Demands<'_>) {
    use vk::{DescriptorBindingFlags as Flags, DescriptorType as D};
    let Some(all) = layout.next::<VkDescriptorSetLayoutBindingFlagsCreateInfo>() else { return };
    for (binding, flags) in layout.bindings().zip(all.binding_flags()) {
        demands.feature_if(flags.contains(Flags::PARTIALLY_BOUND), "descriptorBindingPartiallyBound");
        demands.feature_if(
            flags.contains(Flags::VARIABLE_DESCRIPTOR_COUNT),
            "descriptorBindingVariableDescriptorCount",
        );
        demands.feature_if(
            flags.contains(Flags::UPDATE_UNUSED_WHILE_PENDING),
            "descriptorBindingUpdateUnusedWhilePending",
        );
        let after_bind = match binding.descriptor_type() {
            D::UNIFORM_BUFFER => "descriptorBindingUniformBufferUpdateAfterBind",
            D::STORAGE_BUFFER => "descriptorBindingStorageBufferUpdateAfterBind",
            D::STORAGE_IMAGE => "descriptorBindingStorageImageUpdateAfterBind",
            D::UNIFORM_TEXEL_BUFFER => "descriptorBindingUniformTexelBufferUpdateAfterBind",
            D::STORAGE_TEXEL_BUFFER => "descriptorBindingStorageTexelBufferUpdateAfterBind",
            D::ACCELERATION_STRUCTURE_KHR => "descriptorBindingAccelerationStructureUpdateAfterBind",
            D::INLINE_UNIFORM_BLOCK => "descriptorBindingInlineUniformBlockUpdateAfterBind",
            _ => "descriptorBindingSampledImageUpdateAfterBind",
        };
        demands.feature_if(flags.contains(Flags::UPDATE_AFTER_BIND), after_bind);
    }
}
