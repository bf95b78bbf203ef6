/* Adds accelerationStructureIndirectBuild. Lavapipe builds the most primitives that are allowed,
 * from copies that a host step makes. The primitives beyond the range are such that no ray hits. */
#include "geometries.h"
#include "host_steps.h"

#include <math.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetPhysicalDeviceFeatures2)                                                            \
    REPLACE(CreateDevice)                                                                          \
    REPLACE(CmdBuildAccelerationStructuresIndirectKHR)                                             \
    CALL(CmdBuildAccelerationStructuresKHR)
DEFINE_STAGE(discrete_indirect_builds_stage, settings.discrete, COMMANDS);

#define FEATURES VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR

enum { VERTEX_SIZE = 16 /* enough for every vertex format */ };

typedef struct {
    Geometry source;
    const Range *range;
    uint32_t most;
    VkTransformMatrixKHR transform;
    size_t size;
    void *primitives;
} Copy;

static void GetPhysicalDeviceFeatures2(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2 *out) {
    next.GetPhysicalDeviceFeatures2(physical, out);
    VkPhysicalDeviceAccelerationStructureFeaturesKHR *features = find_in_chain(out, FEATURES);
    if (features) {
        features->accelerationStructureIndirectBuild = features->accelerationStructure;
    }
}

/* The real driver would refuse the feature, so it is off for the length of the call. */
static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device) {
    VkPhysicalDeviceAccelerationStructureFeaturesKHR *features = find_in_chain(info, FEATURES);
    if (!features || !features->accelerationStructureIndirectBuild) {
        return next.CreateDevice(physical, info, allocator, device);
    }
    features->accelerationStructureIndirectBuild = VK_FALSE;
    VkResult result = next.CreateDevice(physical, info, allocator, device);
    features->accelerationStructureIndirectBuild = VK_TRUE;
    return result;
}

static void copy_triangles(Copy *copy, Range range) {
    const VkAccelerationStructureGeometryTrianglesDataKHR *data = &copy->source.geometry.triangles;
    const uint8_t *vertices = data->vertexData.hostAddress;
    const void *indices = at_address(data->indexData.deviceAddress + range.primitiveOffset);
    for (uint32_t i = 0; i < 3 * range.primitiveCount; i++) {
        size_t offset = range.firstVertex * data->vertexStride;
        if (data->indexType == VK_INDEX_TYPE_NONE_KHR) {
            offset += range.primitiveOffset + i * data->vertexStride;
        } else if (data->indexType == VK_INDEX_TYPE_UINT16) {
            offset += ((const uint16_t *)indices)[i] * data->vertexStride;
        } else {
            offset += ((const uint32_t *)indices)[i] * data->vertexStride;
        }
        memcpy((uint8_t *)copy->primitives + i * VERTEX_SIZE, vertices + offset,
               data->vertexStride < VERTEX_SIZE ? data->vertexStride : VERTEX_SIZE);
    }
    if (data->transformData.deviceAddress) {
        VkDeviceAddress transform = data->transformData.deviceAddress + range.transformOffset;
        memcpy(&copy->transform, at_address(transform), sizeof copy->transform);
    }
}

static void copy_boxes(Copy *copy, Range range) {
    const VkAccelerationStructureGeometryAabbsDataKHR *data = &copy->source.geometry.aabbs;
    VkAabbPositionsKHR *boxes = copy->primitives;
    for (uint32_t i = 0; i < copy->most; i++) {
        VkDeviceAddress box = data->data.deviceAddress + range.primitiveOffset + i * data->stride;
        boxes[i] = i < range.primitiveCount ? *(const VkAabbPositionsKHR *)at_address(box)
                                            : (VkAabbPositionsKHR){.minX = NAN};
    }
}

/* Zeroes make a triangle with no area, and an inactive instance. */
static void copy_primitives(void *data) {
    Copy *copy = data;
    Range range = *copy->range;
    REQUIRE(range.primitiveCount <= copy->most,
            "an indirect build has %u primitives, of at most %u", range.primitiveCount, copy->most);
    memset(copy->primitives, 0, copy->size);
    if (copy->source.geometryType == VK_GEOMETRY_TYPE_TRIANGLES_KHR) {
        copy_triangles(copy, range);
    } else if (copy->source.geometryType == VK_GEOMETRY_TYPE_AABBS_KHR) {
        copy_boxes(copy, range);
    } else {
        for (uint32_t i = 0; i < range.primitiveCount; i++) {
            ((Instance *)copy->primitives)[i] = *instance_at(&copy->source, range, i);
        }
    }
}

/* Records the step that copies a geometry, and describes the copy. */
static Geometry record_copy(VkCommandBuffer cmd, const Geometry *source, VkDeviceAddress range,
                            uint32_t most) {
    Copy *copy = keep(cmd, &(Copy){*source, at_address(range), most}, sizeof(Copy));
    copy->size = (size_t)most * sizeof(Instance); /* the largest kind of primitive */
    copy->primitives = keep(cmd, NULL, copy->size);
    record_step(cmd, copy_primitives, copy);
    Geometry used = *source;
    VkAccelerationStructureGeometryDataKHR *data = &used.geometry;
    if (used.geometryType == VK_GEOMETRY_TYPE_TRIANGLES_KHR) {
        data->triangles.vertexData.hostAddress = copy->primitives;
        data->triangles.vertexStride = VERTEX_SIZE;
        data->triangles.maxVertex = 3 * most;
        data->triangles.indexType = VK_INDEX_TYPE_NONE_KHR;
        if (data->triangles.transformData.deviceAddress) {
            data->triangles.transformData.hostAddress = &copy->transform;
        }
    } else if (used.geometryType == VK_GEOMETRY_TYPE_AABBS_KHR) {
        data->aabbs.data.hostAddress = copy->primitives;
        data->aabbs.stride = sizeof(VkAabbPositionsKHR);
    } else {
        data->instances.data.hostAddress = copy->primitives;
        data->instances.arrayOfPointers = VK_FALSE;
    }
    return used;
}

static void CmdBuildAccelerationStructuresIndirectKHR(VkCommandBuffer cmd, uint32_t count,
                                                      const BuildInfo *infos,
                                                      const VkDeviceAddress *addresses,
                                                      const uint32_t *strides,
                                                      const uint32_t *const *most) {
    for (uint32_t i = 0; i < count; i++) {
        BuildInfo used = infos[i];
        Geometry *geometries = keep(cmd, NULL, used.geometryCount * sizeof *geometries);
        Range *ranges = keep(cmd, NULL, used.geometryCount * sizeof *ranges);
        for (uint32_t j = 0; j < used.geometryCount; j++) {
            VkDeviceAddress range = addresses[i] + j * strides[i];
            geometries[j] = record_copy(cmd, geometry_at(&infos[i], j), range, most[i][j]);
            ranges[j].primitiveCount = most[i][j];
        }
        used.pGeometries = geometries;
        used.ppGeometries = NULL;
        next.CmdBuildAccelerationStructuresKHR(cmd, 1, &used, &(const Range *){ranges});
    }
}
