/* What only `api` uses of extensions that are newer than the oldest headers we build with. */
#pragma once

#include "harness/newer_vulkan.h"

/* The feature struct of an extension that has one feature. */
typedef struct {
    VkStructureType sType;
    void *pNext;
    VkBool32 enabled;
} OneFeature;

#ifndef VK_KHR_map_memory2
#define VK_STRUCTURE_TYPE_MEMORY_MAP_INFO_KHR 1000271000
#define VK_STRUCTURE_TYPE_MEMORY_UNMAP_INFO_KHR 1000271001

typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkFlags flags;
    VkDeviceMemory memory;
    VkDeviceSize offset, size;
} VkMemoryMapInfoKHR;

typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkFlags flags;
    VkDeviceMemory memory;
} VkMemoryUnmapInfoKHR;

typedef VkResult (*PFN_vkMapMemory2KHR)(VkDevice, const VkMemoryMapInfoKHR *, void **);
typedef VkResult (*PFN_vkUnmapMemory2KHR)(VkDevice, const VkMemoryUnmapInfoKHR *);
#endif

#ifndef VK_KHR_maintenance5
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR 1000470000
#define VK_STRUCTURE_TYPE_RENDERING_AREA_INFO_KHR 1000470003
#define VK_STRUCTURE_TYPE_DEVICE_IMAGE_SUBRESOURCE_INFO_KHR 1000470004

typedef struct {
    VkStructureType sType;
    const void *pNext;
    uint32_t viewMask, colorAttachmentCount;
    const VkFormat *pColorAttachmentFormats;
    VkFormat depthAttachmentFormat, stencilAttachmentFormat;
} VkRenderingAreaInfoKHR;

typedef struct {
    VkStructureType sType;
    const void *pNext;
    const VkImageCreateInfo *pCreateInfo;
    const VkImageSubresource2EXT *pSubresource;
} VkDeviceImageSubresourceInfoKHR;

typedef void (*PFN_vkCmdBindIndexBuffer2KHR)(VkCommandBuffer, VkBuffer, VkDeviceSize, VkDeviceSize,
                                             VkIndexType);
typedef void (*PFN_vkGetRenderingAreaGranularityKHR)(VkDevice, const VkRenderingAreaInfoKHR *,
                                                     VkExtent2D *);
typedef void (*PFN_vkGetDeviceImageSubresourceLayoutKHR)(VkDevice,
                                                         const VkDeviceImageSubresourceInfoKHR *,
                                                         VkSubresourceLayout2EXT *);
typedef PFN_vkGetImageSubresourceLayout2EXT PFN_vkGetImageSubresourceLayout2KHR;
#endif

#ifndef VK_KHR_maintenance6
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES_KHR 1000545000
#define VK_STRUCTURE_TYPE_BIND_DESCRIPTOR_SETS_INFO_KHR 1000545003
#define VK_STRUCTURE_TYPE_PUSH_CONSTANTS_INFO_KHR 1000545004
#define VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_INFO_KHR 1000545005
#define VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO_KHR 1000545006

typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkShaderStageFlags stageFlags;
    VkPipelineLayout layout;
    uint32_t firstSet, descriptorSetCount;
    const VkDescriptorSet *pDescriptorSets;
    uint32_t dynamicOffsetCount;
    const uint32_t *pDynamicOffsets;
} VkBindDescriptorSetsInfoKHR;

typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkPipelineLayout layout;
    VkShaderStageFlags stageFlags;
    uint32_t offset, size;
    const void *pValues;
} VkPushConstantsInfoKHR;

typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkShaderStageFlags stageFlags;
    VkPipelineLayout layout;
    uint32_t set, descriptorWriteCount;
    const VkWriteDescriptorSet *pDescriptorWrites;
} VkPushDescriptorSetInfoKHR;

typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkDescriptorUpdateTemplate descriptorUpdateTemplate;
    VkPipelineLayout layout;
    uint32_t set;
    const void *pData;
} VkPushDescriptorSetWithTemplateInfoKHR;

typedef void (*PFN_vkCmdBindDescriptorSets2KHR)(VkCommandBuffer,
                                                const VkBindDescriptorSetsInfoKHR *);
typedef void (*PFN_vkCmdPushConstants2KHR)(VkCommandBuffer, const VkPushConstantsInfoKHR *);
typedef void (*PFN_vkCmdPushDescriptorSet2KHR)(VkCommandBuffer, const VkPushDescriptorSetInfoKHR *);
typedef void (*PFN_vkCmdPushDescriptorSetWithTemplate2KHR)(
    VkCommandBuffer, const VkPushDescriptorSetWithTemplateInfoKHR *);
#endif

#ifndef VK_KHR_dynamic_rendering_local_read
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR 1000232000
#define VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR 1000232001
#define VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO_KHR 1000232002
#define VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ_KHR 1000232000

typedef struct {
    VkStructureType sType;
    const void *pNext;
    uint32_t colorAttachmentCount;
    const uint32_t *pColorAttachmentLocations;
} VkRenderingAttachmentLocationInfoKHR;

typedef struct {
    VkStructureType sType;
    const void *pNext;
    uint32_t colorAttachmentCount;
    const uint32_t *pColorAttachmentInputIndices;
    const uint32_t *pDepthInputAttachmentIndex, *pStencilInputAttachmentIndex;
} VkRenderingInputAttachmentIndexInfoKHR;

typedef void (*PFN_vkCmdSetRenderingAttachmentLocationsKHR)(
    VkCommandBuffer, const VkRenderingAttachmentLocationInfoKHR *);
typedef void (*PFN_vkCmdSetRenderingInputAttachmentIndicesKHR)(
    VkCommandBuffer, const VkRenderingInputAttachmentIndexInfoKHR *);
#endif

#ifndef VK_EXT_attachment_feedback_loop_dynamic_state
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_FEATURES_EXT      \
    1000524000
#define VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT 1000524000

typedef void (*PFN_vkCmdSetAttachmentFeedbackLoopEnableEXT)(VkCommandBuffer, VkImageAspectFlags);
#endif
