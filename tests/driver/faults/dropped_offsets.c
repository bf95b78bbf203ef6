/* Leaves out a change of descriptor buffer offsets. A set that is not bound at all would crash, so
 * only a call that binds only sets that are bound already can be dropped. */
#include "bind_points.h"
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(BeginCommandBuffer)                                                                    \
    REPLACE(CmdBindDescriptorBuffersEXT)                                                           \
    REPLACE(CmdSetDescriptorBufferOffsetsEXT)                                                      \
    REPLACE(CmdSetDescriptorBufferOffsets2EXT)
DEFINE_STAGE(dropped_offsets_stage, settings.fault == FAULT_DROP_DESCRIPTOR_OFFSETS, COMMANDS);

typedef struct {
    VkPipelineLayout layout;
    uint64_t numbers;
} Sets;

static Sets sets_of(VkPipelineLayout layout, uint32_t first, uint32_t count) {
    return (Sets){layout, ((1ull << count) - 1) << first};
}

/* For each command buffer, the sets that are bound at each bind point. */
static Table last_sets;

static VkResult BeginCommandBuffer(VkCommandBuffer cmd, const VkCommandBufferBeginInfo *info) {
    table_remove(&last_sets, cmd);
    return next.BeginCommandBuffer(cmd, info);
}

static void CmdBindDescriptorBuffersEXT(VkCommandBuffer cmd, uint32_t count,
                                        const VkDescriptorBufferBindingInfoEXT *infos) {
    const Sets none[POINT_COUNT] = {0};
    table_put(&last_sets, cmd, none, sizeof none);
    next.CmdBindDescriptorBuffersEXT(cmd, count, infos);
}

static bool rebinds(VkCommandBuffer cmd, Point point, Sets sets) {
    Sets *last = table_get(&last_sets, cmd);
    if (!last) {
        return false;
    }
    uint64_t bound = last[point].layout == sets.layout ? last[point].numbers : 0;
    last[point] = (Sets){sets.layout, bound | sets.numbers};
    return (sets.numbers & ~bound) == 0;
}

static void CmdSetDescriptorBufferOffsetsEXT(VkCommandBuffer cmd, VkPipelineBindPoint point,
                                             VkPipelineLayout layout, uint32_t first,
                                             uint32_t count, const uint32_t *buffers,
                                             const VkDeviceSize *offsets) {
    bool droppable = rebinds(cmd, point_of(point), sets_of(layout, first, count));
    if (!droppable || !strikes(FAULT_DROP_DESCRIPTOR_OFFSETS)) {
        next.CmdSetDescriptorBufferOffsetsEXT(cmd, point, layout, first, count, buffers, offsets);
    }
}

static void CmdSetDescriptorBufferOffsets2EXT(VkCommandBuffer cmd,
                                              const VkSetDescriptorBufferOffsetsInfoEXT *info) {
    bool droppable = true;
    for (Point point = 0; point < POINT_COUNT; point++) {
        if (has_point(info->stageFlags, point)) {
            Sets sets = sets_of(info->layout, info->firstSet, info->setCount);
            droppable &= rebinds(cmd, point, sets);
        }
    }
    if (!droppable || !strikes(FAULT_DROP_DESCRIPTOR_OFFSETS)) {
        next.CmdSetDescriptorBufferOffsets2EXT(cmd, info);
    }
}
