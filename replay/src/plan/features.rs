//! Which features a struct or call uses. vk.xml does not say, so this is a table of ours.

use ash::vk::{
    self, BlendFactor, DynamicState as Dynamic, PrimitiveTopology as Topology, ShaderStageFlags as Stage,
};
use vkrepro_api::{F, FormatDef, Struct, enums, structs as s};
use vkrepro_tracking::state::State;

/// Features whose every use is seen here or in a shader's capabilities, so that an unused one need
/// not be asked for. Any other that the program enabled is enabled if the device has it.
pub const FULLY_SEEN: &[&str] = &[
    "alphaToOne",
    "depthBiasClamp",
    "depthBounds",
    "depthClamp",
    "dualSrcBlend",
    "fillModeNonSolid",
    "geometryShader",
    "imageCubeArray",
    "imagelessFramebuffer",
    "logicOp",
    "occlusionQueryPrecise",
    "pipelineStatisticsQuery",
    "sampleRateShading",
    "shaderClipDistance",
    "shaderCullDistance",
    "shaderFloat16",
    "shaderFloat64",
    "shaderInt16",
    "shaderInt64",
    "shaderInt8",
    "shaderResourceMinLod",
    "tessellationShader",
    "wideLines",
    "samplerYcbcrConversion",
    "dynamicRendering",
    "bufferDeviceAddress",
    "multiDrawIndirect",
    "drawIndirectCount",
];

/// Calls `uses` with each feature, or extension with no API of its own, that `owner` uses.
pub fn used_by(owner: &Struct, state: &State, uses: &mut dyn FnMut(&'static str)) {
    let mut when = |holds: bool, name: &'static str| {
        if holds {
            uses(name)
        }
    };
    let flags = |bits: u32| owner.any(F::flags, bits);
    let name = owner.def.name;
    for (field, feature) in SWITCHES {
        when(owner.flag(*field), feature);
    }
    when(owner.has(F::lineWidth) && owner.f32(F::lineWidth) != 1.0 && owner.flag(F::lineWidth), "wideLines");
    when(owner.f32(F::depthBiasClamp) != 0.0, "depthBiasClamp");
    when(
        owner.u32(F::viewportCount).max(owner.u32(F::scissorCount)) > 1
            || owner.flag(F::firstViewport)
            || owner.flag(F::firstScissor),
        "multiViewport",
    );
    let blends = owner.flag(F::blendEnable) || owner.def == &s::VkColorBlendEquationEXT;
    let factors =
        [F::srcColorBlendFactor, F::dstColorBlendFactor, F::srcAlphaBlendFactor, F::dstAlphaBlendFactor];
    when(
        blends && factors.iter().any(|factor| owner.i32(*factor) >= BlendFactor::SRC1_COLOR.as_raw()),
        "dualSrcBlend",
    );
    let topology = Topology::from_raw(owner.i32(F::topology) | owner.i32(F::primitiveTopology));
    when(
        (Topology::LINE_LIST_WITH_ADJACENCY..=Topology::TRIANGLE_STRIP_WITH_ADJACENCY).contains(&topology),
        "geometryShader",
    );
    when(topology == Topology::PATCH_LIST, "tessellationShader");
    when(owner.flag(F::viewMask) || owner.nums(F::pViewMasks).any(|mask| mask != 0), "multiview");
    when(owner.flag(F::stippledLineEnable) && !owner.has(F::lineRasterizationMode), "stippledBresenhamLines");
    let depths = [F::minDepth, F::maxDepth].map(|field| owner.f32(field));
    let cleared = if owner.def == &s::VkClearDepthStencilValue { owner.f32(F::depth) } else { 0.0 };
    when(
        depths.iter().chain([&cleared]).any(|depth| *depth < 0.0 || *depth > 1.0),
        "VK_EXT_depth_range_unrestricted",
    );
    when(
        owner.i32(F::descriptorType) == vk::DescriptorType::INLINE_UNIFORM_BLOCK.as_raw(),
        "inlineUniformBlock",
    );
    when(owner.i32(F::indexType) == vk::IndexType::UINT8_KHR.as_raw(), "indexTypeUint8");
    match name {
        "VkPipelineShaderStageCreateInfo" | "VkShaderCreateInfoEXT" => {
            let stage = Stage::from_raw(owner.u32(F::stage) | owner.u32(F::nextStage));
            let tessellates = stage.intersects(Stage::TESSELLATION_CONTROL | Stage::TESSELLATION_EVALUATION);
            for (holds, features) in [
                (stage.contains(Stage::GEOMETRY), ["geometryShader", "multiviewGeometryShader"]),
                (tessellates, ["tessellationShader", "multiviewTessellationShader"]),
            ] {
                when(holds, features[0]);
                when(
                    holds
                        && state
                            .render_passes
                            .values()
                            .any(|pass| pass.subpasses.iter().any(|subpass| subpass.view_mask != 0)),
                    features[1],
                );
            }
            when(stage.intersects(Stage::MESH_EXT | Stage::TASK_EXT), "meshShader");
            when(stage.contains(Stage::TASK_EXT), "taskShader");
        }
        "VkPipelineColorBlendStateCreateInfo" => {
            let first = owner.structs(F::pAttachments).next();
            when(owner.structs(F::pAttachments).any(|other| Some(other) != first), "independentBlend");
        }
        "VkPipelineDynamicStateCreateInfo" => {
            owner.nums(F::pDynamicStates).filter_map(dynamic_state).for_each(|feature| when(true, feature))
        }
        "VkPipelineRasterizationLineStateCreateInfo" => {
            let modes = [
                ["", "stippledRectangularLines"],
                ["rectangularLines", "stippledRectangularLines"],
                ["bresenhamLines", "stippledBresenhamLines"],
                ["smoothLines", "stippledSmoothLines"],
            ];
            let [plain, stippled] = modes[owner.u32(F::lineRasterizationMode) as usize % modes.len()];
            when(!plain.is_empty(), plain);
            when(owner.flag(F::stippledLineEnable), stippled);
        }
        "VkImageViewCreateInfo" => {
            when(owner.i32(F::viewType) == vk::ImageViewType::CUBE_ARRAY.as_raw(), "imageCubeArray")
        }
        "VkImageCreateInfo" => {
            let format = FormatDef::find(owner.u32(F::format)).map_or("", |format| format.name);
            when(format.contains("_BC"), "textureCompressionBC");
            when(
                owner.u32(F::samples) > 1 && owner.any(F::usage, vk::ImageUsageFlags::STORAGE.as_raw()),
                "shaderStorageImageMultisample",
            );
        }
        "VkBufferCreateInfo" | "VkBufferUsageFlags2CreateInfo" => when(
            owner.any(F::usage, vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS.as_raw()),
            "bufferDeviceAddress",
        ),
        "VkSamplerCreateInfo" => {
            let once = vk::SamplerAddressMode::MIRROR_CLAMP_TO_EDGE.as_raw();
            when(
                [F::addressModeU, F::addressModeV, F::addressModeW]
                    .iter()
                    .any(|mode| owner.i32(*mode) == once),
                "samplerMirrorClampToEdge",
            );
        }
        "VkSamplerReductionModeCreateInfo" => when(owner.flag(F::reductionMode), "samplerFilterMinmax"),
        "VkSamplerCustomBorderColorCreateInfoEXT" => {
            when(!owner.flag(F::format), "customBorderColorWithoutFormat")
        }
        "VkQueryPoolCreateInfo" => when(
            owner.i32(F::queryType) == vk::QueryType::PIPELINE_STATISTICS.as_raw(),
            "pipelineStatisticsQuery",
        ),
        "VkFramebufferCreateInfo" => {
            when(flags(vk::FramebufferCreateFlags::IMAGELESS.as_raw()), "imagelessFramebuffer")
        }
        "VkDescriptorSetLayoutCreateInfo" => binding_flags(owner, &mut when),
        "VkDescriptorBufferInfo" => when(!owner.flag(F::buffer), "nullDescriptor"),
        "VkCommandBufferInheritanceInfo" => {
            when(owner.flag(F::occlusionQueryEnable), "inheritedQueries");
            when(owner.flag(F::pipelineStatistics), "pipelineStatisticsQuery");
        }
        "VkVertexInputBindingDivisorDescription" | "VkVertexInputBindingDescription2EXT" => {
            when(owner.u32(F::divisor) != 1, "vertexAttributeInstanceRateDivisor");
            when(owner.u32(F::divisor) == 0, "vertexAttributeInstanceRateZeroDivisor");
        }
        "vkCmdBeginQuery" | "vkCmdBeginQueryIndexedEXT" => {
            when(flags(vk::QueryControlFlags::PRECISE.as_raw()), "occlusionQueryPrecise")
        }
        "vkCmdDrawIndirect" | "vkCmdDrawIndexedIndirect" | "vkCmdDrawMeshTasksIndirectEXT" => {
            when(owner.u32(F::drawCount) > 1, "multiDrawIndirect")
        }
        "vkCmdDrawIndirectCount" | "vkCmdDrawIndexedIndirectCount" | "vkCmdDrawMeshTasksIndirectCountEXT" => {
            when(true, "drawIndirectCount");
            when(owner.u32(F::maxDrawCount) > 1, "multiDrawIndirect");
        }
        "vkCmdBindVertexBuffers" | "vkCmdBindVertexBuffers2" => {
            when(owner.nums(F::pBuffers).any(|buffer| buffer == 0), "nullDescriptor")
        }
        _ => ALWAYS.iter().filter(|(user, _)| *user == name).for_each(|(_, feature)| when(true, feature)),
    }
}

/// Fields that use a feature whenever they are not zero, in whatever struct or call.
const SWITCHES: &[(F, &str)] = &[
    (F::alphaToOneEnable, "alphaToOne"),
    (F::anisotropyEnable, "samplerAnisotropy"),
    (F::conditionalRenderingEnable, "inheritedConditionalRendering"),
    (F::depthBoundsTestEnable, "depthBounds"),
    (F::depthClampEnable, "depthClamp"),
    (F::logicOpEnable, "logicOp"),
    (F::polygonMode, "fillModeNonSolid"),
    (F::provokingVertexMode, "provokingVertexLast"),
    (F::sampleShadingEnable, "sampleRateShading"),
];

/// Structs and calls that use a feature by being there.
const ALWAYS: &[(&str, &str)] = &[
    ("VkAttachmentDescriptionStencilLayout", "separateDepthStencilLayouts"),
    ("VkDependencyInfo", "synchronization2"),
    ("VkPipelineRenderingCreateInfo", "dynamicRendering"),
    ("VkCommandBufferInheritanceRenderingInfo", "dynamicRendering"),
    ("VkRenderingInfo", "dynamicRendering"),
    ("VkSamplerYcbcrConversionCreateInfo", "samplerYcbcrConversion"),
    ("vkCmdResetEvent2", "synchronization2"),
    ("vkCmdSetDepthBounds", "depthBounds"),
    ("vkCmdSetLogicOpEXT", "extendedDynamicState2LogicOp"),
    ("vkCmdSetPatchControlPointsEXT", "extendedDynamicState2PatchControlPoints"),
    ("vkCmdWriteTimestamp2", "synchronization2"),
];

fn dynamic_state(state: u64) -> Option<&'static str> {
    match Dynamic::from_raw(state as i32) {
        Dynamic::LOGIC_OP_EXT => Some("extendedDynamicState2LogicOp"),
        Dynamic::PATCH_CONTROL_POINTS_EXT => Some("extendedDynamicState2PatchControlPoints"),
        // Each of the third set has a feature of the same name.
        _ => {
            let words = enums::VkDynamicState
                .find(state)?
                .name
                .strip_prefix("VK_DYNAMIC_STATE_")?
                .strip_suffix("_EXT")?
                .replace('_', "");
            let features = s::VkPhysicalDeviceExtendedDynamicState3FeaturesEXT
                .fields
                .iter()
                .map(|field| field.name.as_str());
            features.into_iter().find(|name| {
                name.strip_prefix("extendedDynamicState3")
                    .is_some_and(|rest| rest.eq_ignore_ascii_case(&words))
            })
        }
    }
}

fn binding_flags(layout: &Struct, when: &mut impl FnMut(bool, &'static str)) {
    use vk::{DescriptorBindingFlags as Flags, DescriptorType as D};
    for (binding, flags) in layout
        .structs(F::pBindings)
        .zip(layout.chained(&s::VkDescriptorSetLayoutBindingFlagsCreateInfo).nums(F::pBindingFlags))
    {
        let has = |flag: Flags| flags as u32 & flag.as_raw() != 0;
        when(has(Flags::PARTIALLY_BOUND), "descriptorBindingPartiallyBound");
        when(has(Flags::VARIABLE_DESCRIPTOR_COUNT), "descriptorBindingVariableDescriptorCount");
        when(has(Flags::UPDATE_UNUSED_WHILE_PENDING), "descriptorBindingUpdateUnusedWhilePending");
        let after_bind = match D::from_raw(binding.i32(F::descriptorType)) {
            D::UNIFORM_BUFFER => "descriptorBindingUniformBufferUpdateAfterBind",
            D::STORAGE_BUFFER => "descriptorBindingStorageBufferUpdateAfterBind",
            D::STORAGE_IMAGE => "descriptorBindingStorageImageUpdateAfterBind",
            D::UNIFORM_TEXEL_BUFFER => "descriptorBindingUniformTexelBufferUpdateAfterBind",
            D::STORAGE_TEXEL_BUFFER => "descriptorBindingStorageTexelBufferUpdateAfterBind",
            D::INLINE_UNIFORM_BLOCK => "descriptorBindingInlineUniformBlockUpdateAfterBind",
            _ => "descriptorBindingSampledImageUpdateAfterBind",
        };
        when(has(Flags::UPDATE_AFTER_BIND), after_bind);
    }
}
