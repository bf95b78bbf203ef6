/* What the driver wraps of Vulkan 1.4, for headers that are older. */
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
