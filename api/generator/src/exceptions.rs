//! What vk.xml does not say: which fields stay out of a trace, when a pointer is
//! ignored, and which arm of a union holds every bit.

use crate::registry::Member;

/// Structs that no recorded call reaches, but that a device profile is read from.
pub const PROFILE_ROOTS: &[&str] = &["VkPhysicalDeviceFeatures2", "VkPhysicalDeviceProperties2"];

/// Unions with no selector are stored through the one arm that covers all of their bytes.
pub const UNION_ARMS: &[(&str, &str)] = &[("VkClearColorValue", "uint32"), ("VkClearValue", "color")];

/// Types that only mean something inside the captured process.
pub const PROCESS_TYPES: &[&str] =
    &["VkAllocationCallbacks", "VkDeferredOperationKHR", "VkPhysicalDevice", "int"];

/// Enums and bitmasks that ash knows by an older name, or with `None`, not at all.
pub const ASH_NAMES: &[(&str, Option<&str>)] = &[
    ("VkAccessFlags3KHR", None),
    ("VkBufferUsageFlags2", Some("BufferUsageFlags2KHR")),
    ("VkDepthClampModeEXT", None),
    ("VkHostImageCopyFlags", Some("HostImageCopyFlagsEXT")),
    ("VkIndirectCommandsInputModeFlagsEXT", None),
    ("VkIndirectCommandsLayoutUsageFlagsEXT", None),
    ("VkIndirectCommandsTokenTypeEXT", None),
    ("VkIndirectExecutionSetInfoTypeEXT", None),
    ("VkLineRasterizationMode", Some("LineRasterizationModeKHR")),
    ("VkMemoryUnmapFlags", Some("MemoryUnmapFlagsKHR")),
    ("VkPipelineCreateFlags2", Some("PipelineCreateFlags2KHR")),
    ("VkPipelineRobustnessBufferBehavior", Some("PipelineRobustnessBufferBehaviorEXT")),
    ("VkPipelineRobustnessImageBehavior", Some("PipelineRobustnessImageBehaviorEXT")),
    ("VkPresentGravityFlagsKHR", Some("PresentGravityFlagsEXT")),
    ("VkPresentScalingFlagsKHR", Some("PresentScalingFlagsEXT")),
    ("VkQueueGlobalPriority", Some("QueueGlobalPriorityKHR")),
];

/// The same for structs that have no structure type.
pub const ASH_SPELLINGS: &[(&str, &str)] =
    &[("VkVertexInputBindingDivisorDescription", "VkVertexInputBindingDivisorDescriptionKHR")];
pub const NEWER_THAN_ASH: &[&str] = &[
    "VkDepthClampRangeEXT",
    "VkIndirectCommandsExecutionSetTokenEXT",
    "VkIndirectCommandsIndexBufferTokenEXT",
    "VkIndirectCommandsPushConstantTokenEXT",
    "VkIndirectCommandsVertexBufferTokenEXT",
];

pub enum Treatment {
    /// Left out of the trace.
    Skip,
    /// An array of this type that carries its own length, filled in by the layer.
    OwnLength(&'static str),
    /// An output that the trace holds, though it is no handle or count.
    Kept,
    /// A pointer that is read only when this `Rule` holds.
    When(&'static str),
}

/// A parameter that the trace adds to a call, so that it stands without a template or the capturing device.
pub fn added_parameter(call: &str) -> Option<Member> {
    let plain = |name: &str, base: &str| Member { name: name.into(), base: base.into(), ..Member::default() };
    Some(match call {
        "vkCmdPushDescriptorSetWithTemplate" | "vkCmdPushDescriptorSetWithTemplate2" => {
            plain("pipelineBindPoint", "VkPipelineBindPoint")
        }
        "vkGetDescriptorSetLayoutBindingOffsetEXT" => plain("descriptorStride", "VkDeviceSize"),
        "vkCmdBuildAccelerationStructuresKHR" | "vkCmdBuildAccelerationStructuresIndirectKHR" => Member {
            decoration: "const *".into(),
            len: Some("infoCount".into()),
            optional: true,
            ..plain("pScratchSizes", "VkDeviceSize")
        },
        _ => return None,
    })
}

pub fn treatment(owner: &str, field: &str) -> Option<Treatment> {
    use Treatment::{Kept, OwnLength, Skip, When};
    Some(match (owner, field) {
        (_, "pUserData" | "pTag" | "tagSize")
        | ("VkPipelineCacheCreateInfo", "initialDataSize" | "pInitialData")
        | ("VkLayerSettingsCreateInfoEXT", "settingCount" | "pSettings")
        | ("VkDeviceCreateInfo", "enabledLayerCount" | "ppEnabledLayerNames")
        | ("VkAccelerationStructureBuildGeometryInfoKHR", "ppGeometries")
        | ("VkAccelerationStructureVersionInfoKHR", "pVersionData")
        | ("VkOpaqueCaptureDescriptorDataCreateInfoEXT", "opaqueCaptureDescriptorData")
        | ("VkRayTracingShaderGroupCreateInfoKHR", "pShaderGroupCaptureReplayHandle")
        | ("vkSetPrivateData", "data")
        | ("vkGetPrivateData", "pData")
        | ("vkGetMemoryHostPointerPropertiesEXT", "pHostPointer") => Skip,

        ("vkUpdateDescriptorSetWithTemplate", "pData")
        | ("vkCmdPushDescriptorSetWithTemplate" | "VkPushDescriptorSetWithTemplateInfo", "pData") => {
            OwnLength("VkWriteDescriptorSet")
        }
        ("VkMemoryToImageCopy", "pHostPointer") => OwnLength("void"),
        (_, "ppBuildRangeInfos") => OwnLength("VkAccelerationStructureBuildRangeInfoKHR"),
        (_, "ppMaxPrimitiveCounts") => OwnLength("uint32_t"),

        ("vkGetDescriptorEXT", "pDescriptor")
        | ("vkGetDescriptorSetLayoutBindingOffsetEXT", "pOffset")
        | ("vkGetDescriptorSetLayoutSizeEXT", "pLayoutSizeInBytes")
        | ("vkGetRayTracingShaderGroupHandlesKHR", "pData") => Kept,

        (_, "pQueueFamilyIndices") => When("Concurrent"),
        ("VkCommandBufferBeginInfo", "pInheritanceInfo") => When("Secondary"),
        ("VkDescriptorSetLayoutBinding", "pImmutableSamplers") => When("SamplerBinding"),
        ("VkFramebufferCreateInfo", "pAttachments") => When("HasImages"),
        ("VkWriteDescriptorSet", "pImageInfo") => When("ImageDescriptor"),
        ("VkWriteDescriptorSet", "pBufferInfo") => When("BufferDescriptor"),
        ("VkWriteDescriptorSet", "pTexelBufferView") => When("TexelDescriptor"),
        ("VkGraphicsPipelineCreateInfo", "pStages") => When("Stages"),
        ("VkGraphicsPipelineCreateInfo", "pVertexInputState") => When("VertexInput"),
        ("VkGraphicsPipelineCreateInfo", "pInputAssemblyState") => When("InputAssembly"),
        ("VkGraphicsPipelineCreateInfo", "pTessellationState") => When("Tessellation"),
        ("VkGraphicsPipelineCreateInfo", "pViewportState") => When("ViewportState"),
        ("VkGraphicsPipelineCreateInfo", "pRasterizationState") => When("Rasterization"),
        ("VkGraphicsPipelineCreateInfo", "pMultisampleState") => When("Multisample"),
        ("VkGraphicsPipelineCreateInfo", "pDepthStencilState") => When("DepthStencil"),
        ("VkGraphicsPipelineCreateInfo", "pColorBlendState") => When("ColorBlend"),
        ("VkPipelineColorBlendStateCreateInfo", "pAttachments") => When("BlendAttachments"),
        ("VkPipelineMultisampleStateCreateInfo", "pSampleMask") => When("SampleMask"),
        ("VkPipelineViewportStateCreateInfo", "pViewports") => When("Viewports"),
        ("VkPipelineViewportStateCreateInfo", "pScissors") => When("Scissors"),
        ("VkPipelineDiscardRectangleStateCreateInfoEXT", "pDiscardRectangles") => When("DiscardRectangles"),
        ("VkPipelineRenderingCreateInfo", "pColorAttachmentFormats") => When("RenderingFormats"),

        ("VkRenderingAttachmentLocationInfo", "pColorAttachmentLocations")
        | ("vkCmdBeginTransformFeedbackEXT" | "vkCmdEndTransformFeedbackEXT", "pCounterBuffers")
        | ("vkCmdBindTransformFeedbackBuffersEXT", "pSizes") => When("NotNull"),
        ("VkRenderPassBeginInfo", "pClearValues")
        | ("VkRenderingAreaInfo", "pColorAttachmentFormats")
        | ("vkCmdClearColorImage", "pColor")
        | ("vkCmdDrawMultiEXT", "pVertexInfo")
        | ("vkCmdDrawMultiIndexedEXT", "pIndexInfo")
        | ("vkFreeCommandBuffers", "pCommandBuffers")
        | ("vkFreeDescriptorSets", "pDescriptorSets") => When("Always"),
        _ => return None,
    })
}
