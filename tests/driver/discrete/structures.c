/* The discrete GPU's acceleration structures. Each has a header before lavapipe's structure, which
 * moves its address, and slack behind it, which compaction removes. */
#include "addresses.h"
#include "geometries.h"
#include "host_steps.h"

#include <inttypes.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetPhysicalDeviceProperties2)                                                          \
    REPLACE(GetAccelerationStructureBuildSizesKHR)                                                 \
    REPLACE(CreateAccelerationStructureKHR)                                                        \
    REPLACE(DestroyAccelerationStructureKHR)                                                       \
    REPLACE(GetAccelerationStructureDeviceAddressKHR)                                              \
    REPLACE(CmdBuildAccelerationStructuresKHR)                                                     \
    REPLACE(CmdCopyAccelerationStructureKHR)                                                       \
    REPLACE(CmdWriteAccelerationStructuresPropertiesKHR)
DEFINE_STAGE(discrete_structures_stage, settings.discrete, COMMANDS);

enum { HEADER = 256, SLACK = 512, SCRATCH_ALIGNMENT = 128 };
enum { BUILD_SCRATCH = 2048, UPDATE_SCRATCH = 1024, SCRATCH_PER_PRIMITIVE = 64 };

/* Lavapipe answers a query of a structure's size with the size that it was created with. So a query
 * goes to a stand-in that was created with the answer. */
typedef struct StandIn {
    struct StandIn *older;
    VkAccelerationStructureKHR handle;
} StandIn;

typedef struct {
    VkAccelerationStructureCreateInfoKHR info;
    /* After the last build or copy that was recorded; 0 before the first. */
    VkDeviceSize used, compacted;
    StandIn *stand_ins;
} Structure;

typedef struct {
    Geometry geometry;
    Range range;
} Instances;

static Table structures;
/* Every address that a structure has had. */
static Table addresses;

static void GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                         VkPhysicalDeviceProperties2 *out) {
    next.GetPhysicalDeviceProperties2(physical, out);
    VkPhysicalDeviceAccelerationStructurePropertiesKHR *properties =
        find_in_chain(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_PROPERTIES_KHR);
    if (properties) {
        properties->minAccelerationStructureScratchOffsetAlignment = SCRATCH_ALIGNMENT;
    }
}

static void GetAccelerationStructureBuildSizesKHR(VkDevice device,
                                                  VkAccelerationStructureBuildTypeKHR type,
                                                  const BuildInfo *info, const uint32_t *counts,
                                                  VkAccelerationStructureBuildSizesInfoKHR *out) {
    next.GetAccelerationStructureBuildSizesKHR(device, type, info, counts, out);
    VkDeviceSize real_size = align_up(out->accelerationStructureSize, HEADER);
    out->accelerationStructureSize = HEADER + real_size + SLACK;
    out->buildScratchSize += BUILD_SCRATCH;
    out->updateScratchSize += UPDATE_SCRATCH;
    for (uint32_t i = 0; i < info->geometryCount; i++) {
        out->buildScratchSize += (VkDeviceSize)counts[i] * SCRATCH_PER_PRIMITIVE;
    }
}

static VkResult CreateAccelerationStructureKHR(VkDevice device,
                                               const VkAccelerationStructureCreateInfoKHR *info,
                                               const VkAllocationCallbacks *allocator,
                                               VkAccelerationStructureKHR *handle) {
    REQUIRE(info->size > HEADER, "no acceleration structure fits in %" PRIu64 " bytes", info->size);
    VkAccelerationStructureCreateInfoKHR used = *info;
    used.offset += HEADER;
    used.size -= HEADER;
    VkResult result = next.CreateAccelerationStructureKHR(device, &used, allocator, handle);
    if (result == VK_SUCCESS) {
        Structure structure = {*info};
        structure.info.pNext = NULL;
        table_put(&structures, *handle, &structure, sizeof structure);
    }
    return result;
}

static void DestroyAccelerationStructureKHR(VkDevice device, VkAccelerationStructureKHR handle,
                                            const VkAllocationCallbacks *allocator) {
    Structure *structure = table_get(&structures, handle);
    while (structure && structure->stand_ins) {
        StandIn *stand_in = structure->stand_ins;
        structure->stand_ins = stand_in->older;
        next.DestroyAccelerationStructureKHR(device, stand_in->handle, NULL);
        free(stand_in);
    }
    table_remove(&structures, handle);
    next.DestroyAccelerationStructureKHR(device, handle, allocator);
}

static VkDeviceAddress
GetAccelerationStructureDeviceAddressKHR(VkDevice device,
                                         const VkAccelerationStructureDeviceAddressInfoKHR *info) {
    VkDeviceAddress address = next.GetAccelerationStructureDeviceAddressKHR(device, info);
    table_put(&addresses, at_address(address), &(bool){true}, sizeof(bool));
    return address;
}

static void check_instances(void *data) {
    const Instances *instances = data;
    for (uint32_t i = 0; i < instances->range.primitiveCount; i++) {
        VkDeviceAddress address =
            instance_at(&instances->geometry, instances->range, i)->accelerationStructureReference;
        REQUIRE(!address || table_get(&addresses, at_address(address)),
                "instance %u refers to 0x%" PRIx64 ", which is no acceleration structure's address",
                i, address);
    }
}

static void check_scratch(VkDeviceAddress address, VkDeviceSize size) {
    REQUIRE(address % SCRATCH_ALIGNMENT == 0, "the scratch address is not a multiple of %d",
            SCRATCH_ALIGNMENT);
    VkDeviceSize room = room_at(address);
    REQUIRE(size <= room, "a build needs %" PRIu64 " bytes of scratch memory, and has %" PRIu64,
            size, room);
}

static void check_build(VkDevice device, const BuildInfo *info, const Range *ranges) {
    uint32_t *counts = calloc(info->geometryCount, sizeof *counts);
    for (uint32_t i = 0; i < info->geometryCount; i++) {
        counts[i] = ranges[i].primitiveCount;
    }
    VkAccelerationStructureBuildSizesInfoKHR sizes = {
        STYPE(ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR),
    };
    GetAccelerationStructureBuildSizesKHR(device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR,
                                          info, counts, &sizes);
    free(counts);
    Structure *to = table_get(&structures, info->dstAccelerationStructure);
    bool update = info->mode == VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR;
    to->compacted = sizes.accelerationStructureSize - SLACK;
    /* The target of an update may be a compacted structure. */
    bool compact = update && to->info.size < sizes.accelerationStructureSize;
    to->used = compact ? to->compacted : sizes.accelerationStructureSize;
    REQUIRE(to->used <= to->info.size,
            "a build needs a structure of %" PRIu64 " bytes, and has one of %" PRIu64, to->used,
            to->info.size);
    check_scratch(info->scratchData.deviceAddress,
                  update ? sizes.updateScratchSize : sizes.buildScratchSize);
}

static void CmdBuildAccelerationStructuresKHR(VkCommandBuffer cmd, uint32_t count,
                                              const BuildInfo *infos, const Range *const *ranges) {
    for (uint32_t i = 0; i < count; i++) {
        check_build(device_of(cmd), &infos[i], ranges[i]);
        if (infos[i].type == VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR) {
            Instances instances = {*geometry_at(&infos[i], 0), ranges[i][0]};
            record_step(cmd, check_instances, keep(cmd, &instances, sizeof instances));
        }
    }
    next.CmdBuildAccelerationStructuresKHR(cmd, count, infos, ranges);
}

static void CmdCopyAccelerationStructureKHR(VkCommandBuffer cmd,
                                            const VkCopyAccelerationStructureInfoKHR *info) {
    const Structure *from = table_get(&structures, info->src);
    Structure *to = table_get(&structures, info->dst);
    bool compacting = info->mode == VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR;
    to->used = compacting ? from->compacted : from->used;
    to->compacted = from->compacted;
    REQUIRE(to->used <= to->info.size,
            "a copy needs a structure of %" PRIu64 " bytes, and has one of %" PRIu64, to->used,
            to->info.size);
    next.CmdCopyAccelerationStructureKHR(cmd, info);
}

/* A size of 0 is unknown, and the whole structure's is then the safe answer. */
static VkAccelerationStructureKHR make_stand_in(VkDevice device, Structure *structure,
                                                VkDeviceSize size) {
    VkAccelerationStructureCreateInfoKHR info = structure->info;
    info.size = size ? size : info.size;
    StandIn stand_in = {structure->stand_ins};
    VkResult result = next.CreateAccelerationStructureKHR(device, &info, NULL, &stand_in.handle);
    REQUIRE(result == VK_SUCCESS, "cannot make a stand-in for an acceleration structure");
    structure->stand_ins = duplicate(&stand_in, sizeof stand_in);
    return stand_in.handle;
}

static void CmdWriteAccelerationStructuresPropertiesKHR(VkCommandBuffer cmd, uint32_t count,
                                                        const VkAccelerationStructureKHR *handles,
                                                        VkQueryType type, VkQueryPool pool,
                                                        uint32_t first) {
    VkAccelerationStructureKHR *used = duplicate(handles, count * sizeof *handles);
    for (uint32_t i = 0; i < count; i++) {
        Structure *structure = table_get(&structures, handles[i]);
        if (type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR) {
            used[i] = make_stand_in(device_of(cmd), structure, structure->compacted);
        } else if (type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR) {
            used[i] = make_stand_in(device_of(cmd), structure, structure->used);
        }
    }
    next.CmdWriteAccelerationStructuresPropertiesKHR(cmd, count, used, type, pool, first);
    free(used);
}
