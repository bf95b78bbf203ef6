//! What vk.xml does not say: which fields stay out of a trace, when a pointer is
//! ignored, and which arm of a union holds every bit.

/// Structs that no recorded call reaches, but that a device profile is read from.
pub const PROFILE_ROOTS: &[&str] = &["VkPhysicalDeviceFeatures2", "VkPhysicalDeviceProperties2"];

/// Unions are stored through the one arm that covers all of their bytes.
pub const UNION_ARMS: &[(&str, &str)] = &[("VkClearColorValue", "uint32"), ("VkClearValue", "color")];

/// Types that only mean something inside the captured process.
pub const PROCESS_TYPES: &[&str] = &["VkAllocationCallbacks", "VkPhysicalDevice", "int"];

/// Enums and bitmasks that ash knows by an older name, or with `None`, not at all.
pub const ASH_NAMES: &[(&str, Option<&str>)] = &[
    ("VkBufferUsageFlags2", Some("BufferUsageFlags2KHR")),
    ("VkDepthClampModeEXT", None),
    ("VkHostImageCopyFlags", Some("HostImageCopyFlagsEXT")),
    ("VkLineRasterizationMode", Some("LineRasterizationModeKHR")),
    ("VkMemoryUnmapFlags", Some("MemoryUnmapFlagsKHR")),
    ("VkPipelineCreateFlags2", Some("PipelineCreateFlags2KHR")),
    ("VkPipelineRobustnessBufferBehavior", Some("PipelineRobustnessBufferBehaviorEXT")),
    ("VkPipelineRobustnessImageBehavior", Some("PipelineRobustnessImageBehaviorEXT")),
    ("VkPresentGravityFlagsKHR", Some("PresentGravityFlagsEXT")),
    ("VkPresentScalingFlagsKHR", Some("PresentScalingFlagsEXT")),
    ("VkQueueGlobalPriority", Some("QueueGlobalPriorityKHR")),
];

pub enum Treatment {
    /// Left out of the trace.
    Skip,
    /// An array of this type that carries its own length, filled in by the layer.
    OwnLength(&'static str),
    /// A pointer that is read only when this `Rule` holds.
    When(&'static str),
}

/// Parameters that the trace adds to a call, so that it stands without the template.
pub fn added_parameter(call: &str) -> Option<(&'static str, &'static str)> {
    matches!(call, "vkCmdPushDescriptorSetWithTemplate" | "vkCmdPushDescriptorSetWithTemplate2")
        .then_some(("pipelineBindPoint", "VkPipelineBindPoint"))
}

pub fn treatment(owner: &str, field: &str) -> Option<Treatment> {
    use Treatment::{OwnLength, Skip, When};
    Some(match (owner, field) {
        (_, "pUserData" | "pTag" | "tagSize")
        | ("VkPipelineCacheCreateInfo", "initialDataSize" | "pInitialData")
        | ("VkLayerSettingsCreateInfoEXT", "settingCount" | "pSettings")
        | ("VkDeviceCreateInfo", "enabledLayerCount" | "ppEnabledLayerNames")
        | ("vkSetPrivateData", "data")
        | ("vkGetPrivateData", "pData")
        | ("vkGetMemoryHostPointerPropertiesEXT", "pHostPointer") => Skip,

        ("vkUpdateDescriptorSetWithTemplate", "pData")
        | ("vkCmdPushDescriptorSetWithTemplate" | "VkPushDescriptorSetWithTemplateInfo", "pData") => {
            OwnLength("VkWriteDescriptorSet")
        }
        ("VkMemoryToImageCopy", "pHostPointer") => OwnLength("void"),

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
