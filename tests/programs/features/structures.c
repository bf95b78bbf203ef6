/* Creates and builds acceleration structures. */
#include "structures.h"

void gpu_open_with_structures(Needs needs, bool indirect_builds) {
    VkPhysicalDeviceAccelerationStructureFeaturesKHR features = {
        STYPE(PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR),
        .pNext = needs.chain,
        .accelerationStructure = VK_TRUE,
        .accelerationStructureIndirectBuild = indirect_builds,
    };
    memmove(needs.extensions + 2, needs.extensions, (MAX_EXTENSIONS - 2) * sizeof(char *));
    needs.extensions[0] = "VK_KHR_acceleration_structure";
    needs.extensions[1] = "VK_KHR_deferred_host_operations";
    needs.v12.bufferDeviceAddress = VK_TRUE;
    needs.chain = &features;
    gpu_open(&needs);
}

static VkAccelerationStructureGeometryDataKHR *add_geometry(Build *build, VkGeometryTypeKHR type,
                                                            uint32_t count) {
    build->ranges[build->count].primitiveCount = count;
    build->geometries[build->count] = (VkAccelerationStructureGeometryKHR){
        STYPE(ACCELERATION_STRUCTURE_GEOMETRY_KHR),
        .geometryType = type,
        .flags = VK_GEOMETRY_OPAQUE_BIT_KHR,
    };
    return &build->geometries[build->count++].geometry;
}

VkAccelerationStructureGeometryTrianglesDataKHR *add_triangles(Build *build,
                                                               VkDeviceAddress vertices,
                                                               uint32_t count) {
    VkAccelerationStructureGeometryDataKHR *data =
        add_geometry(build, VK_GEOMETRY_TYPE_TRIANGLES_KHR, count);
    data->triangles = (VkAccelerationStructureGeometryTrianglesDataKHR){
        STYPE(ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR),
        .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
        .vertexData = {vertices},
        .vertexStride = 3 * sizeof(float),
        .maxVertex = 3 * count - 1,
        .indexType = VK_INDEX_TYPE_NONE_KHR,
    };
    return &data->triangles;
}

void add_boxes(Build *build, VkDeviceAddress boxes, uint32_t count) {
    add_geometry(build, VK_GEOMETRY_TYPE_AABBS_KHR, count)->aabbs =
        (VkAccelerationStructureGeometryAabbsDataKHR){
            STYPE(ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR),
            .data = {boxes},
            .stride = sizeof(VkAabbPositionsKHR),
        };
}

VkAccelerationStructureGeometryInstancesDataKHR *add_instances(Build *build,
                                                               VkDeviceAddress instances,
                                                               uint32_t count) {
    VkAccelerationStructureGeometryDataKHR *data =
        add_geometry(build, VK_GEOMETRY_TYPE_INSTANCES_KHR, count);
    data->instances = (VkAccelerationStructureGeometryInstancesDataKHR){
        STYPE(ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR),
        .data = {instances},
    };
    return &data->instances;
}

VkAccelerationStructureBuildGeometryInfoKHR describe_build(Build *build) {
    for (uint32_t i = 0; i < build->count; i++) {
        build->pointers[i] = &build->geometries[i];
    }
    bool top = build->geometries[0].geometryType == VK_GEOMETRY_TYPE_INSTANCES_KHR;
    return (VkAccelerationStructureBuildGeometryInfoKHR){
        STYPE(ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR),
        .type = top ? VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR
                    : VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR,
        .flags = build->flags,
        .geometryCount = build->count,
        .pGeometries = build->by_pointers ? NULL : build->geometries,
        .ppGeometries = build->by_pointers ? build->pointers : NULL,
    };
}

VkAccelerationStructureBuildSizesInfoKHR sizes_of(Build *build) {
    VkAccelerationStructureBuildGeometryInfoKHR info = describe_build(build);
    uint32_t counts[MAX_GEOMETRIES];
    for (uint32_t i = 0; i < MAX_GEOMETRIES; i++) {
        counts[i] = build->ranges[i].primitiveCount;
    }
    VkAccelerationStructureBuildSizesInfoKHR sizes = {
        STYPE(ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR),
    };
    PROC(vkGetAccelerationStructureBuildSizesKHR)(
        gpu.device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info, counts, &sizes);
    return sizes;
}

VkDeviceSize scratch_size(uint32_t count, Build *builds) {
    VkDeviceSize most = 0;
    for (uint32_t i = 0; i < count; i++) {
        VkAccelerationStructureBuildSizesInfoKHR sizes = sizes_of(&builds[i]);
        most = sizes.buildScratchSize > most ? sizes.buildScratchSize : most;
        most = sizes.updateScratchSize > most ? sizes.updateScratchSize : most;
    }
    return most;
}

VkDeviceSize scratch_alignment(void) {
    VkPhysicalDeviceAccelerationStructurePropertiesKHR properties = {
        STYPE(PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_PROPERTIES_KHR),
    };
    get_properties(&properties);
    return properties.minAccelerationStructureScratchOffsetAlignment;
}

VkDeviceAddress make_scratch(VkDeviceSize size) {
    VkDeviceSize alignment = scratch_alignment();
    Buffer buffer = make_buffer("scratch", size + alignment, ADDRESSED_STORAGE, DEVICE_MEMORY);
    return align_up(address_of(&buffer) + 1, alignment);
}

Structure place_structure(const char *name, VkAccelerationStructureTypeKHR type, VkDeviceSize size,
                          const Buffer *buffer, VkDeviceSize offset) {
    VkAccelerationStructureCreateInfoKHR info = {
        STYPE(ACCELERATION_STRUCTURE_CREATE_INFO_KHR),
        .buffer = buffer->handle,
        .offset = offset,
        .size = size,
        .type = type,
    };
    Structure structure = {.type = type, .size = size};
    CHECK(PROC(vkCreateAccelerationStructureKHR)(gpu.device, &info, NULL, &structure.handle));
    name_object(VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR, (uint64_t)structure.handle, name);
    VkAccelerationStructureDeviceAddressInfoKHR which = {
        STYPE(ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR),
        .accelerationStructure = structure.handle,
    };
    structure.address = PROC(vkGetAccelerationStructureDeviceAddressKHR)(gpu.device, &which);
    return structure;
}

Structure make_structure(const char *name, VkAccelerationStructureTypeKHR type, VkDeviceSize size) {
    char storage_name[64];
    snprintf(storage_name, sizeof storage_name, "%s-storage", name);
    Buffer storage = make_buffer(storage_name, size, STRUCTURE_STORAGE, DEVICE_MEMORY);
    Structure structure = place_structure(name, type, size, &storage, 0);
    structure.storage = storage;
    structure.storage.name = name;
    return structure;
}

Structure make_structure_for(const char *name, Build *build) {
    VkDeviceSize size = sizes_of(build).accelerationStructureSize;
    return make_structure(name, describe_build(build).type, size);
}

void destroy_structure(Structure *structure) {
    PROC(vkDestroyAccelerationStructureKHR)(gpu.device, structure->handle, NULL);
    if (structure->storage.handle) {
        destroy_buffer(&structure->storage);
    }
}

void record_build(VkCommandBuffer cmd, Build *build, const Structure *structure,
                  VkDeviceAddress scratch) {
    VkAccelerationStructureBuildGeometryInfoKHR info = describe_build(build);
    info.dstAccelerationStructure = structure->handle;
    info.scratchData.deviceAddress = scratch;
    const VkAccelerationStructureBuildRangeInfoKHR *ranges = build->ranges;
    barrier(cmd);
    PROC(vkCmdBuildAccelerationStructuresKHR)(cmd, 1, &info, &ranges);
}

Structure build_structure(VkCommandBuffer cmd, const char *name, Build *build) {
    Structure structure = make_structure_for(name, build);
    record_build(cmd, build, &structure, make_scratch(scratch_size(1, build)));
    return structure;
}

VkWriteDescriptorSet structure_write(VkDescriptorSet set, uint32_t binding,
                                     const Structure *structure,
                                     VkWriteDescriptorSetAccelerationStructureKHR *chained) {
    *chained = (VkWriteDescriptorSetAccelerationStructureKHR){
        STYPE(WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR),
        .accelerationStructureCount = 1,
        .pAccelerationStructures = &structure->handle,
    };
    VkWriteDescriptorSet write =
        descriptor_write(set, binding, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR);
    write.pNext = chained;
    return write;
}
