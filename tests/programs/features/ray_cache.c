/* A bottom level is serialized, as for a cache on disk. It is loaded from those bytes if the device
 * says that they suit it, or if TRUSTS_CACHE is set, and is otherwise built again. */
#include "cases.h"
#include "queries.h"

#include <stdlib.h>

enum { SERIALIZED_ALIGNMENT = 256 };

typedef struct {
    VkDeviceAddress address;
    const uint8_t *bytes;
} Cache;

static VkDeviceSize serialized_size(VkCommandBuffer cmd, const Structure *structure) {
    const VkQueryType type = VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR;
    VkQueryPool pool = make_query_pool(type, 1, 0);
    vkCmdResetQueryPool(cmd, pool, 0, 1);
    barrier(cmd);
    PROC(vkCmdWriteAccelerationStructuresPropertiesKHR)(cmd, 1, &structure->handle, type, pool, 0);
    run(cmd);
    return query_result(pool, 0);
}

static Cache save(Build *build) {
    VkCommandBuffer cmd = begin_commands();
    Structure original = build_structure(cmd, "original", build);
    size_t size = serialized_size(cmd, &original) + SERIALIZED_ALIGNMENT;
    void *zeros = calloc(1, size);
    Buffer buffer = buffer_of("cache", zeros, size, BUILD_INPUT);
    free(zeros);
    VkDeviceSize offset = -address_of(&buffer) % SERIALIZED_ALIGNMENT;
    Cache cache = {address_of(&buffer) + offset, (uint8_t *)buffer.data + offset};
    VkCopyAccelerationStructureToMemoryInfoKHR info = {
        STYPE(COPY_ACCELERATION_STRUCTURE_TO_MEMORY_INFO_KHR),
        .src = original.handle,
        .dst.deviceAddress = cache.address,
        .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR,
    };
    cmd = begin_commands();
    barrier(cmd);
    PROC(vkCmdCopyAccelerationStructureToMemoryKHR)(cmd, &info);
    run(cmd);
    destroy_structure(&original);
    return cache;
}

static bool suits_device(Cache cache) {
    VkAccelerationStructureVersionInfoKHR version = {
        STYPE(ACCELERATION_STRUCTURE_VERSION_INFO_KHR),
        .pVersionData = cache.bytes,
    };
    VkAccelerationStructureCompatibilityKHR answer;
    PROC(vkGetDeviceAccelerationStructureCompatibilityKHR)(gpu.device, &version, &answer);
    return answer == VK_ACCELERATION_STRUCTURE_COMPATIBILITY_COMPATIBLE_KHR;
}

static Structure load(VkCommandBuffer cmd, Cache cache, Build *build) {
    Structure loaded = make_structure_for("loaded", build);
    VkCopyMemoryToAccelerationStructureInfoKHR info = {
        STYPE(COPY_MEMORY_TO_ACCELERATION_STRUCTURE_INFO_KHR),
        .src.deviceAddress = cache.address,
        .dst = loaded.handle,
        .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR,
    };
    barrier(cmd);
    PROC(vkCmdCopyMemoryToAccelerationStructureKHR)(cmd, &info);
    return loaded;
}

void ray_cache(void) {
    gpu_open_with_queries((Needs){0}, false);
    const Row row = {2, 3, MAX_ROW};
    Build bottom_build = {0}, top_build = {0};
    add_row(&bottom_build, "vertices", row);
    Cache cache = save(&bottom_build);

    VkCommandBuffer cmd = begin_commands();
    Structure bottom = getenv("TRUSTS_CACHE") || suits_device(cache)
                           ? load(cmd, cache, &bottom_build)
                           : build_structure(cmd, "built-again", &bottom_build);
    const Scene scene = {{
        {&bottom, {row}, 0, 1, 4, .mask = 1},
        {&bottom, {row}, 3, 8, 2, .mask = 2},
    }};
    add_scene(&top_build, &scene);
    Structure top = build_structure(cmd, "top", &top_build);
    run(cmd);

    Queries queries = make_queries(&top, 1);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        run_queries(begin_commands(), &queries, &scene, 1 + round, round);
    }
    destroy_structure(&top);
    destroy_structure(&bottom);
}
