/* Short names for the structs of a build. */
#pragma once

#include <vulkan/vulkan.h>

typedef VkAccelerationStructureBuildGeometryInfoKHR BuildInfo;
typedef VkAccelerationStructureGeometryKHR Geometry;
typedef VkAccelerationStructureBuildRangeInfoKHR Range;
typedef VkAccelerationStructureInstanceKHR Instance;

static inline const Geometry *geometry_at(const BuildInfo *info, uint32_t index) {
    return info->pGeometries ? &info->pGeometries[index] : info->ppGeometries[index];
}

/* Reads through lavapipe's device addresses, so it is for host steps. */
static inline const Instance *instance_at(const Geometry *geometry, Range range, uint32_t index) {
    const VkAccelerationStructureGeometryInstancesDataKHR *data = &geometry->geometry.instances;
    const void *start = (const char *)data->data.hostAddress + range.primitiveOffset;
    return data->arrayOfPointers ? ((const Instance *const *)start)[index]
                                 : (const Instance *)start + index;
}
