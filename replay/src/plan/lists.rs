//! What we know about extensions and features that vk.xml does not say.

use ash::vk::DynamicState as Dynamic;
use vkrepro_api::{StructDef, Type, structs as s};

/// Extensions that change what other calls mean or allow, so that their use cannot be seen.
pub const SILENT: &[&str] = &[
    "VK_EXT_border_color_swizzle",
    "VK_EXT_depth_clamp_zero_one",
    "VK_EXT_depth_range_unrestricted",
    "VK_EXT_descriptor_indexing",
    "VK_EXT_dynamic_rendering_unused_attachments",
    "VK_EXT_image_robustness",
    "VK_EXT_legacy_vertex_attributes",
    "VK_EXT_nested_command_buffer",
    "VK_EXT_pipeline_library_group_handles",
    "VK_EXT_pipeline_robustness",
    "VK_EXT_primitive_topology_list_restart",
    "VK_EXT_rgba10x6_formats",
    "VK_EXT_robustness2",
    "VK_EXT_scalar_block_layout",
    "VK_EXT_shader_atomic_float2",
    "VK_EXT_texel_buffer_alignment",
    "VK_EXT_vertex_attribute_robustness",
    "VK_EXT_ycbcr_image_arrays",
    "VK_KHR_depth_clamp_zero_one",
    "VK_KHR_format_feature_flags2",
    "VK_KHR_image_format_list",
    "VK_KHR_maintenance1",
    "VK_KHR_maintenance2",
    "VK_KHR_maintenance3",
    "VK_KHR_maintenance4",
    "VK_KHR_maintenance5",
    "VK_KHR_maintenance6",
    "VK_KHR_maintenance7",
    "VK_KHR_maintenance8",
    "VK_KHR_ray_tracing_maintenance1",
    "VK_KHR_relaxed_block_layout",
    "VK_KHR_robustness2",
    "VK_KHR_separate_depth_stencil_layouts",
    "VK_KHR_shader_subgroup_extended_types",
    "VK_KHR_shader_subgroup_uniform_control_flow",
    "VK_KHR_synchronization2",
    "VK_KHR_unified_image_layouts",
    "VK_KHR_uniform_buffer_standard_layout",
    "VK_KHR_zero_initialize_workgroup_memory",
];

/// Extensions with a feature that did not go into the core with them.
pub const KEEP_A_FEATURE: &[&str] = &["VK_EXT_texel_buffer_alignment"];

/// Features whose every use is seen in a call or in a shader's capabilities, so that an unused one need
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

/// Features that replay has no use for, whatever the program did.
pub const UNNEEDED: &[&str] = &[
    "bufferDeviceAddressCaptureReplay",
    "hostImageCopy",
    "hostQueryReset",
    "pipelineCreationCacheControl",
    "privateData",
    "timelineSemaphore",
    "globalPriorityQuery",
    "protectedMemory",
];

/// Extensions that need no feature, and the feature that stands for each in the core.
pub const IMPLIED: &[(&str, &str)] = &[
    ("VK_KHR_draw_indirect_count", "drawIndirectCount"),
    ("VK_KHR_sampler_mirror_clamp_to_edge", "samplerMirrorClampToEdge"),
    ("VK_KHR_shader_draw_parameters", "shaderDrawParameters"),
    ("VK_KHR_push_descriptor", "pushDescriptor"),
    ("VK_EXT_descriptor_indexing", "descriptorIndexing"),
    ("VK_EXT_sampler_filter_minmax", "samplerFilterMinmax"),
    ("VK_EXT_shader_viewport_index_layer", "shaderOutputLayer"),
    ("VK_EXT_shader_viewport_index_layer", "shaderOutputViewportIndex"),
];

/// Dynamic states with a feature of their own.
pub const DYNAMIC_STATES: &[(Dynamic, &str)] = &[
    (Dynamic::LOGIC_OP_EXT, "extendedDynamicState2LogicOp"),
    (Dynamic::PATCH_CONTROL_POINTS_EXT, "extendedDynamicState2PatchControlPoints"),
    (Dynamic::ALPHA_TO_COVERAGE_ENABLE_EXT, "extendedDynamicState3AlphaToCoverageEnable"),
    (Dynamic::ALPHA_TO_ONE_ENABLE_EXT, "extendedDynamicState3AlphaToOneEnable"),
    (Dynamic::COLOR_BLEND_ADVANCED_EXT, "extendedDynamicState3ColorBlendAdvanced"),
    (Dynamic::COLOR_BLEND_ENABLE_EXT, "extendedDynamicState3ColorBlendEnable"),
    (Dynamic::COLOR_BLEND_EQUATION_EXT, "extendedDynamicState3ColorBlendEquation"),
    (Dynamic::COLOR_WRITE_MASK_EXT, "extendedDynamicState3ColorWriteMask"),
    (Dynamic::CONSERVATIVE_RASTERIZATION_MODE_EXT, "extendedDynamicState3ConservativeRasterizationMode"),
    (Dynamic::DEPTH_CLAMP_ENABLE_EXT, "extendedDynamicState3DepthClampEnable"),
    (Dynamic::DEPTH_CLIP_ENABLE_EXT, "extendedDynamicState3DepthClipEnable"),
    (Dynamic::DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, "extendedDynamicState3DepthClipNegativeOneToOne"),
    (
        Dynamic::EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT,
        "extendedDynamicState3ExtraPrimitiveOverestimationSize",
    ),
    (Dynamic::LINE_RASTERIZATION_MODE_EXT, "extendedDynamicState3LineRasterizationMode"),
    (Dynamic::LINE_STIPPLE_ENABLE_EXT, "extendedDynamicState3LineStippleEnable"),
    (Dynamic::LOGIC_OP_ENABLE_EXT, "extendedDynamicState3LogicOpEnable"),
    (Dynamic::POLYGON_MODE_EXT, "extendedDynamicState3PolygonMode"),
    (Dynamic::PROVOKING_VERTEX_MODE_EXT, "extendedDynamicState3ProvokingVertexMode"),
    (Dynamic::RASTERIZATION_SAMPLES_EXT, "extendedDynamicState3RasterizationSamples"),
    (Dynamic::RASTERIZATION_STREAM_EXT, "extendedDynamicState3RasterizationStream"),
    (Dynamic::SAMPLE_LOCATIONS_ENABLE_EXT, "extendedDynamicState3SampleLocationsEnable"),
    (Dynamic::SAMPLE_MASK_EXT, "extendedDynamicState3SampleMask"),
    (Dynamic::TESSELLATION_DOMAIN_ORIGIN_EXT, "extendedDynamicState3TessellationDomainOrigin"),
];

/// These features change results, so they are enabled only where the program enabled them.
pub static ROBUSTNESS: &[&StructDef] = &[
    &s::VkPhysicalDeviceImageRobustnessFeatures,
    &s::VkPhysicalDevicePipelineRobustnessFeatures,
    &s::VkPhysicalDeviceRobustness2FeaturesKHR,
    &s::VkPhysicalDeviceVertexAttributeRobustnessFeaturesEXT,
];

static WHOLE_VERSIONS: &[&StructDef] = &[
    &s::VkPhysicalDeviceVulkan11Features,
    &s::VkPhysicalDeviceVulkan12Features,
    &s::VkPhysicalDeviceVulkan13Features,
    &s::VkPhysicalDeviceVulkan14Features,
];

pub fn feature_names(def: &StructDef) -> impl Iterator<Item = &'static str> + use<> {
    def.fields.iter().filter(|field| matches!(field.ty, Type::Bool)).map(|field| field.name.as_str())
}

/// The feature structs, those that gather a whole version's first.
pub fn feature_structs() -> impl Iterator<Item = &'static StructDef> {
    let gathers = |def: &&StructDef| WHOLE_VERSIONS.contains(def);
    let all = || s::VkPhysicalDeviceFeatures2.extensions();
    all().filter(gathers).chain(all().filter(move |def| !gathers(def)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::Provider;

    #[test]
    fn every_listed_name_is_in_the_tables() {
        for name in SILENT.iter().chain(KEEP_A_FEATURE).chain(IMPLIED.iter().map(|(name, _)| name)) {
            assert!(Provider::named(name).is_some(), "{name}");
        }
        let all = feature_structs().chain([&s::VkPhysicalDeviceFeatures]);
        let features: Vec<&str> = all.flat_map(feature_names).collect();
        let paired = IMPLIED.iter().map(|(_, name)| name).chain(DYNAMIC_STATES.iter().map(|(_, name)| name));
        for name in FULLY_SEEN.iter().chain(UNNEEDED).chain(paired) {
            assert!(features.contains(name), "{name}");
        }
    }

    #[test]
    fn each_core_version_has_its_struct_of_features() {
        assert_eq!(WHOLE_VERSIONS.len() as u32, Provider::newest_minor_version());
    }
}
