/* Leaves out a trace, a build, a sparse bind or generated commands. */
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CmdTraceRaysKHR)                                                                       \
    REPLACE(CmdTraceRaysIndirectKHR)                                                               \
    REPLACE(CmdTraceRaysIndirect2KHR)                                                              \
    REPLACE(CmdBuildAccelerationStructuresKHR)                                                     \
    REPLACE(CmdBuildAccelerationStructuresIndirectKHR)                                             \
    REPLACE(QueueBindSparse)                                                                       \
    REPLACE(CmdExecuteGeneratedCommandsEXT)
DEFINE_STAGE(dropped_features_stage,
             settings.fault == FAULT_DROP_TRACE || settings.fault == FAULT_DROP_BUILD ||
                 settings.fault == FAULT_DROP_BIND || settings.fault == FAULT_DROP_GENERATED,
             COMMANDS);

typedef VkStridedDeviceAddressRegionKHR Region;
typedef VkAccelerationStructureBuildGeometryInfoKHR BuildInfo;
typedef VkAccelerationStructureBuildRangeInfoKHR Range;

static void CmdTraceRaysKHR(VkCommandBuffer cmd, const Region *raygen, const Region *miss,
                            const Region *hit, const Region *callable, uint32_t width,
                            uint32_t height, uint32_t depth) {
    if (!strikes(FAULT_DROP_TRACE)) {
        next.CmdTraceRaysKHR(cmd, raygen, miss, hit, callable, width, height, depth);
    }
}

static void CmdTraceRaysIndirectKHR(VkCommandBuffer cmd, const Region *raygen, const Region *miss,
                                    const Region *hit, const Region *callable,
                                    VkDeviceAddress size) {
    if (!strikes(FAULT_DROP_TRACE)) {
        next.CmdTraceRaysIndirectKHR(cmd, raygen, miss, hit, callable, size);
    }
}

static void CmdTraceRaysIndirect2KHR(VkCommandBuffer cmd, VkDeviceAddress arguments) {
    if (!strikes(FAULT_DROP_TRACE)) {
        next.CmdTraceRaysIndirect2KHR(cmd, arguments);
    }
}

/* Rays would crash in a structure that was never built, so each is built with no primitives. */
static void build_empty(VkCommandBuffer cmd, uint32_t count, const BuildInfo *infos) {
    for (uint32_t i = 0; i < count; i++) {
        Range *nothing = calloc(infos[i].geometryCount, sizeof *nothing);
        next.CmdBuildAccelerationStructuresKHR(cmd, 1, &infos[i], &(const Range *){nothing});
        free(nothing);
    }
}

static void CmdBuildAccelerationStructuresKHR(VkCommandBuffer cmd, uint32_t count,
                                              const BuildInfo *infos, const Range *const *ranges) {
    if (strikes(FAULT_DROP_BUILD)) {
        build_empty(cmd, count, infos);
    } else {
        next.CmdBuildAccelerationStructuresKHR(cmd, count, infos, ranges);
    }
}

static void CmdBuildAccelerationStructuresIndirectKHR(VkCommandBuffer cmd, uint32_t count,
                                                      const BuildInfo *infos,
                                                      const VkDeviceAddress *ranges,
                                                      const uint32_t *strides,
                                                      const uint32_t *const *most) {
    if (strikes(FAULT_DROP_BUILD)) {
        build_empty(cmd, count, infos);
    } else {
        next.CmdBuildAccelerationStructuresIndirectKHR(cmd, count, infos, ranges, strides, most);
    }
}

static VkResult QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo *infos,
                                VkFence fence) {
    VkBindSparseInfo *used = duplicate(infos, count * sizeof *infos);
    bool dropped = strikes(FAULT_DROP_BIND);
    for (uint32_t i = 0; dropped && i < count; i++) {
        used[i].bufferBindCount = used[i].imageOpaqueBindCount = used[i].imageBindCount = 0;
    }
    VkResult result = next.QueueBindSparse(queue, count, used, fence);
    free(used);
    return result;
}

static void CmdExecuteGeneratedCommandsEXT(VkCommandBuffer cmd, VkBool32 preprocessed,
                                           const VkGeneratedCommandsInfoEXT *info) {
    if (!strikes(FAULT_DROP_GENERATED)) {
        next.CmdExecuteGeneratedCommandsEXT(cmd, preprocessed, info);
    }
}
