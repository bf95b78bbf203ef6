/* Acceleration structures and their builds. */
#pragma once

#include "common.h"

enum {
    MAX_GEOMETRIES = 2,
    STRUCTURE_ALIGNMENT = 256, /* the same on every device */
    BUILD_INPUT = ADDRESSED | VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR,
    STRUCTURE_STORAGE = ADDRESSED | VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR,
};

typedef struct {
    VkAccelerationStructureKHR handle;
    VkAccelerationStructureTypeKHR type;
    VkDeviceAddress address;
    VkDeviceSize size;
    Buffer storage; /* empty if the buffer is shared */
} Structure;

typedef struct {
    uint32_t count;
    VkAccelerationStructureGeometryKHR geometries[MAX_GEOMETRIES];
    VkAccelerationStructureBuildRangeInfoKHR ranges[MAX_GEOMETRIES];
    VkBuildAccelerationStructureFlagsKHR flags;
    bool by_pointers; /* ppGeometries in place of pGeometries */
    const VkAccelerationStructureGeometryKHR *pointers[MAX_GEOMETRIES]; /* for describe_build */
} Build;

/* Opens the device with acceleration structures and addresses on top of `needs`. */
void gpu_open_with_structures(Needs needs, bool indirect_builds);

/* These append an opaque geometry, and return its data to adjust. Vertices are three floats. */
VkAccelerationStructureGeometryTrianglesDataKHR *add_triangles(Build *build,
                                                               VkDeviceAddress vertices,
                                                               uint32_t count);
void add_boxes(Build *build, VkDeviceAddress boxes, uint32_t count);
VkAccelerationStructureGeometryInstancesDataKHR *add_instances(Build *build,
                                                               VkDeviceAddress instances,
                                                               uint32_t count);

/* The result points into `build`, and has no structures and no scratch memory yet. */
VkAccelerationStructureBuildGeometryInfoKHR describe_build(Build *build);
VkAccelerationStructureBuildSizesInfoKHR sizes_of(Build *build);
/* The most scratch memory that a build or an update of any of these needs. */
VkDeviceSize scratch_size(uint32_t count, Build *builds);
VkDeviceSize scratch_alignment(void);
/* The address is inside a new buffer, and no better aligned than the device asks. */
VkDeviceAddress make_scratch(VkDeviceSize size);

Structure place_structure(const char *name, VkAccelerationStructureTypeKHR type, VkDeviceSize size,
                          const Buffer *buffer, VkDeviceSize offset);
/* These have a buffer of their own. */
Structure make_structure(const char *name, VkAccelerationStructureTypeKHR type, VkDeviceSize size);
Structure make_structure_for(const char *name, Build *build);
void destroy_structure(Structure *structure);

/* A barrier, and a build. */
void record_build(VkCommandBuffer cmd, Build *build, const Structure *structure,
                  VkDeviceAddress scratch);
/* A new structure, built with scratch memory of its own. */
Structure build_structure(VkCommandBuffer cmd, const char *name, Build *build);
/* The descriptor write points to `chained`, which points to the structure's handle. */
VkWriteDescriptorSet structure_write(VkDescriptorSet set, uint32_t binding,
                                     const Structure *structure,
                                     VkWriteDescriptorSetAccelerationStructureKHR *chained);
