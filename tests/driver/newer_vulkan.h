/* What the driver wraps of Vulkan 1.4 and recent extensions, for headers that are older. */
#pragma once

#include <vulkan/vulkan.h>

#ifndef VK_VERSION_1_4
typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkMemoryMapFlags flags;
    VkDeviceMemory memory;
    VkDeviceSize offset, size;
} VkMemoryMapInfo;

typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkFlags flags;
    VkDeviceMemory memory;
} VkMemoryUnmapInfo;

VkResult vkMapMemory2(VkDevice device, const VkMemoryMapInfo *info, void **data);
VkResult vkUnmapMemory2(VkDevice device, const VkMemoryUnmapInfo *info);
typedef __typeof__(vkMapMemory2) *PFN_vkMapMemory2;
typedef __typeof__(vkUnmapMemory2) *PFN_vkUnmapMemory2;
#endif

#ifndef VK_KHR_maintenance6
typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkShaderStageFlags stageFlags;
    VkPipelineLayout layout;
    uint32_t firstSet, setCount;
    const uint32_t *pBufferIndices;
    const VkDeviceSize *pOffsets;
} VkSetDescriptorBufferOffsetsInfoEXT;

void vkCmdSetDescriptorBufferOffsets2EXT(VkCommandBuffer cmd,
                                         const VkSetDescriptorBufferOffsetsInfoEXT *info);
typedef __typeof__(vkCmdSetDescriptorBufferOffsets2EXT) *PFN_vkCmdSetDescriptorBufferOffsets2EXT;
#endif

#ifndef VK_EXT_device_generated_commands
#define VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT 1000572002

VK_DEFINE_NON_DISPATCHABLE_HANDLE(VkIndirectExecutionSetEXT)
VK_DEFINE_NON_DISPATCHABLE_HANDLE(VkIndirectCommandsLayoutEXT)

typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkIndirectExecutionSetEXT indirectExecutionSet;
    VkIndirectCommandsLayoutEXT indirectCommandsLayout;
    uint32_t maxSequenceCount, maxDrawCount;
} VkGeneratedCommandsMemoryRequirementsInfoEXT;

typedef struct {
    VkStructureType sType;
    const void *pNext;
    VkShaderStageFlags shaderStages;
    VkIndirectExecutionSetEXT indirectExecutionSet;
    VkIndirectCommandsLayoutEXT indirectCommandsLayout;
    VkDeviceAddress indirectAddress;
    VkDeviceSize indirectAddressSize;
    VkDeviceAddress preprocessAddress;
    VkDeviceSize preprocessSize;
    uint32_t maxSequenceCount;
    VkDeviceAddress sequenceCountAddress;
    uint32_t maxDrawCount;
} VkGeneratedCommandsInfoEXT;

void vkGetGeneratedCommandsMemoryRequirementsEXT(
    VkDevice device, const VkGeneratedCommandsMemoryRequirementsInfoEXT *info,
    VkMemoryRequirements2 *out);
void vkCmdPreprocessGeneratedCommandsEXT(VkCommandBuffer cmd,
                                         const VkGeneratedCommandsInfoEXT *info,
                                         VkCommandBuffer state);
void vkCmdExecuteGeneratedCommandsEXT(VkCommandBuffer cmd, VkBool32 preprocessed,
                                      const VkGeneratedCommandsInfoEXT *info);
typedef __typeof__(vkGetGeneratedCommandsMemoryRequirementsEXT)
    *PFN_vkGetGeneratedCommandsMemoryRequirementsEXT;
typedef __typeof__(vkCmdPreprocessGeneratedCommandsEXT) *PFN_vkCmdPreprocessGeneratedCommandsEXT;
typedef __typeof__(vkCmdExecuteGeneratedCommandsEXT) *PFN_vkCmdExecuteGeneratedCommandsEXT;
#endif
