/* Holds a fill back until something orders it, as a GPU that overlaps its work may. */
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(BeginCommandBuffer)                                                                    \
    REPLACE(EndCommandBuffer)                                                                      \
    REPLACE(CmdFillBuffer)                                                                         \
    REPLACE(CmdPipelineBarrier)                                                                    \
    REPLACE(CmdPipelineBarrier2)                                                                   \
    REPLACE(CmdSetEvent)                                                                           \
    REPLACE(CmdSetEvent2)                                                                          \
    REPLACE(CmdExecuteCommands)                                                                    \
    REPLACE(CmdBeginRenderPass)                                                                    \
    REPLACE(CmdBeginRenderPass2)                                                                   \
    REPLACE(CmdBeginRendering)
DEFINE_STAGE(late_fill_stage, settings.fault == FAULT_LATE_FILL, COMMANDS);

#define COVERING_STAGES                                                                            \
    (VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT | VK_PIPELINE_STAGE_2_CLEAR_BIT |                        \
     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT)

typedef struct {
    VkBuffer buffer;
    VkDeviceSize offset, size;
    uint32_t value;
} Fill;

static Table held; /* one Fill at most for each command buffer */

static void release(VkCommandBuffer cmd) {
    const Fill *fill = table_get(&held, cmd);
    if (fill) {
        next.CmdFillBuffer(cmd, fill->buffer, fill->offset, fill->size, fill->value);
        table_remove(&held, cmd);
    }
}

static VkResult BeginCommandBuffer(VkCommandBuffer cmd, const VkCommandBufferBeginInfo *info) {
    table_remove(&held, cmd);
    return next.BeginCommandBuffer(cmd, info);
}

static VkResult EndCommandBuffer(VkCommandBuffer cmd) {
    release(cmd);
    return next.EndCommandBuffer(cmd);
}

static void CmdFillBuffer(VkCommandBuffer cmd, VkBuffer buffer, VkDeviceSize offset,
                          VkDeviceSize size, uint32_t value) {
    if (strikes(FAULT_LATE_FILL) && !table_get(&held, cmd)) {
        table_put(&held, cmd, &(Fill){buffer, offset, size, value}, sizeof(Fill));
    } else {
        next.CmdFillBuffer(cmd, buffer, offset, size, value);
    }
}

static void CmdPipelineBarrier(VkCommandBuffer cmd, VkPipelineStageFlags from,
                               VkPipelineStageFlags to, VkDependencyFlags flags,
                               uint32_t memory_count, const VkMemoryBarrier *memory,
                               uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                               uint32_t image_count, const VkImageMemoryBarrier *images) {
    if (from & COVERING_STAGES) {
        release(cmd);
    }
    next.CmdPipelineBarrier(cmd, from, to, flags, memory_count, memory, buffer_count, buffers,
                            image_count, images);
}

static void CmdPipelineBarrier2(VkCommandBuffer cmd, const VkDependencyInfo *info) {
    VkPipelineStageFlags2 from = 0;
    for (uint32_t i = 0; i < info->memoryBarrierCount; i++) {
        from |= info->pMemoryBarriers[i].srcStageMask;
    }
    for (uint32_t i = 0; i < info->bufferMemoryBarrierCount; i++) {
        from |= info->pBufferMemoryBarriers[i].srcStageMask;
    }
    for (uint32_t i = 0; i < info->imageMemoryBarrierCount; i++) {
        from |= info->pImageMemoryBarriers[i].srcStageMask;
    }
    if (from & COVERING_STAGES) {
        release(cmd);
    }
    next.CmdPipelineBarrier2(cmd, info);
}

/* Each of these may order the fill in a way that this stage does not follow. */
#define RELEASING(name, arguments, ...)                                                            \
    static void name(VkCommandBuffer cmd, __VA_ARGS__) {                                           \
        release(cmd);                                                                              \
        next.name arguments;                                                                       \
    }

RELEASING(CmdSetEvent, (cmd, event, stages), VkEvent event, VkPipelineStageFlags stages)
RELEASING(CmdSetEvent2, (cmd, event, info), VkEvent event, const VkDependencyInfo *info)
RELEASING(CmdExecuteCommands, (cmd, count, inner), uint32_t count, const VkCommandBuffer *inner)
RELEASING(CmdBeginRenderPass, (cmd, info, contents), const VkRenderPassBeginInfo *info,
          VkSubpassContents contents)
RELEASING(CmdBeginRenderPass2, (cmd, info, subpass), const VkRenderPassBeginInfo *info,
          const VkSubpassBeginInfo *subpass)
RELEASING(CmdBeginRendering, (cmd, info), const VkRenderingInfo *info)
