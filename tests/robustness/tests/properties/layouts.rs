//! The sizes in the API tables agree with ash, which another generator made from the registry.

use ash::vk;
use vkrepro_api::{Shape, structs};

macro_rules! sizes {
    ($($name:ident)*) => { [$((concat!("Vk", stringify!($name)), size_of::<vk::$name>())),*] };
}

#[test]
fn sizes_agree_with_ash() {
    let sample = sizes! {
        AcquireNextImageInfoKHR AttachmentDescription AttachmentDescriptionStencilLayout AttachmentReference2
        AttachmentSampleLocationsEXT BindBufferMemoryInfo BindImageMemoryInfo BindImagePlaneMemoryInfo
        BlitImageInfo2 BufferCopy2 BufferDeviceAddressInfo BufferImageCopy2 BufferMemoryBarrier2
        BufferOpaqueCaptureAddressCreateInfo CalibratedTimestampInfoKHR ClearColorValue ClearRect
        ColorBlendAdvancedEXT CommandBufferAllocateInfo CommandBufferInheritanceConditionalRenderingInfoEXT
        CommandBufferInheritanceRenderingInfo CommandPoolCreateInfo ComputePipelineCreateInfo
        ConformanceVersion CopyBufferToImageInfo2 CopyImageInfo2 DebugMarkerMarkerInfoEXT
        DebugMarkerObjectTagInfoEXT DebugUtilsLabelEXT DebugUtilsObjectNameInfoEXT DependencyInfo
        DepthBiasRepresentationInfoEXT DescriptorImageInfo DescriptorPoolInlineUniformBlockCreateInfo
        DescriptorSetAllocateInfo DescriptorSetLayoutBindingFlagsCreateInfo
        DescriptorSetVariableDescriptorCountAllocateInfo DescriptorUpdateTemplateEntry DeviceCreateInfo
        DeviceGroupCommandBufferBeginInfo DeviceGroupPresentInfoKHR DeviceGroupSubmitInfo
        DeviceImageMemoryRequirements DevicePrivateDataCreateInfo DeviceQueueInfo2 ExportFenceCreateInfo
        ExportSemaphoreCreateInfo Extent3D ExternalMemoryImageCreateInfo FenceGetFdInfoKHR
        FramebufferAttachmentImageInfo FramebufferCreateInfo GraphicsPipelineLibraryCreateInfoEXT
        HeadlessSurfaceCreateInfoEXT ImageBlit2 ImageCopy2 ImageFormatListCreateInfo ImageMemoryBarrier2
        ImagePlaneMemoryRequirementsInfo ImageResolve2 ImageStencilUsageCreateInfo ImageSubresourceLayers
        ImageSwapchainCreateInfoKHR ImageViewCreateInfo ImageViewSlicedCreateInfoEXT ImportFenceFdInfoKHR
        ImportMemoryHostPointerInfoEXT InputAttachmentAspectReference LayerSettingsCreateInfoEXT
        MemoryAllocateFlagsInfo MemoryBarrier MemoryDedicatedAllocateInfo
        MemoryOpaqueCaptureAddressAllocateInfo MultiDrawIndexedInfoEXT
        MultisampledRenderToSingleSampledInfoEXT MutableDescriptorTypeListEXT Offset3D
        PhysicalDeviceASTCDecodeFeaturesEXT PhysicalDeviceCustomBorderColorFeaturesEXT
        PhysicalDeviceDynamicRenderingUnusedAttachmentsFeaturesEXT PhysicalDeviceFeatures
        PhysicalDeviceFeatures2 PhysicalDeviceFragmentShadingRateFeaturesKHR
        PhysicalDeviceInlineUniformBlockProperties PhysicalDeviceLimits PhysicalDeviceMultiviewFeatures
        PhysicalDevicePresentIdFeaturesKHR PhysicalDeviceProperties PhysicalDeviceProperties2
        PhysicalDeviceRasterizationOrderAttachmentAccessFeaturesEXT PhysicalDeviceShaderFloat16Int8Features
        PhysicalDeviceSubgroupProperties PhysicalDeviceVariablePointersFeatures PhysicalDeviceVulkan11Features
        PhysicalDeviceVulkan11Properties PhysicalDeviceVulkan12Features PhysicalDeviceVulkan12Properties
        PhysicalDeviceVulkan13Features PhysicalDeviceVulkan13Properties
        PhysicalDeviceYcbcrImageArraysFeaturesEXT PipelineCacheCreateInfo PipelineColorBlendAttachmentState
        PipelineColorWriteCreateInfoEXT PipelineDepthStencilStateCreateInfo PipelineDynamicStateCreateInfo
        PipelineInputAssemblyStateCreateInfo PipelineLibraryCreateInfoKHR
        PipelineRasterizationConservativeStateCreateInfoEXT
        PipelineRasterizationProvokingVertexStateCreateInfoEXT PipelineRasterizationStateStreamCreateInfoEXT
        PipelineSampleLocationsStateCreateInfoEXT PipelineShaderStageRequiredSubgroupSizeCreateInfo
        PipelineTessellationStateCreateInfo PipelineViewportDepthClipControlCreateInfoEXT PresentIdKHR
        PresentRegionKHR PrivateDataSlotCreateInfo PushConstantRange Rect2D RenderPassAttachmentBeginInfo
        RenderPassCreateInfo RenderPassInputAttachmentAspectCreateInfo RenderPassSampleLocationsBeginInfoEXT
        RenderingFragmentShadingRateAttachmentInfoKHR ResolveImageInfo2 SampleLocationsInfoEXT
        SamplerCreateInfo SamplerReductionModeCreateInfo SamplerYcbcrConversionInfo SemaphoreGetFdInfoKHR
        SemaphoreSubmitInfo SemaphoreWaitInfo ShaderModuleCreateInfo SparseImageMemoryBind
        SparseImageOpaqueMemoryBindInfo SpecializationInfo StencilOpState SubmitInfo2 SubpassDependency
        SubpassDescription SubpassDescriptionDepthStencilResolve SubpassSampleLocationsEXT
        TimelineSemaphoreSubmitInfo ValidationFlagsEXT VertexInputAttributeDescription2EXT
        VertexInputBindingDescription2EXT WaylandSurfaceCreateInfoKHR WriteDescriptorSetInlineUniformBlock
        XcbSurfaceCreateInfoKHR
    };
    for (name, size) in sample {
        let def = structs::ALL.iter().find(|def| def.name == name).expect(name);
        assert_eq!(usize::from(def.size), size, "{name}");
    }
}

#[test]
fn fields_lie_inside_their_struct_and_apart() {
    for def in structs::ALL {
        let end = def.fields.iter().fold(0, |end, field| {
            assert!(usize::from(field.offset) >= end, "{}::{}", def.name, field.name.as_str());
            usize::from(field.offset)
                + match field.shape {
                    Shape::One => field.ty.size(),
                    Shape::Fixed(count) => usize::from(count) * field.ty.size(),
                    Shape::Pointer | Shape::Array(_) => 8,
                }
        });
        assert!(end <= def.size.into(), "{}", def.name);
    }
}
