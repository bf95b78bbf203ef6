/* Crashes, loses the device, or hangs it. A hung device accepts submissions and never runs them. */
#include "failures.h"
#include "stage.h"

#include <stdatomic.h>
#include <unistd.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CmdFillBuffer)                                                                         \
    REPLACE(BeginCommandBuffer)                                                                    \
    REPLACE(QueueSubmit)                                                                           \
    REPLACE(QueueSubmit2)                                                                          \
    REPLACE(QueueWaitIdle)                                                                         \
    REPLACE(DeviceWaitIdle)                                                                        \
    REPLACE(WaitForFences)                                                                         \
    REPLACE(GetFenceStatus)                                                                        \
    REPLACE(WaitSemaphores)
DEFINE_STAGE(failures_stage,
             settings.fault == FAULT_CRASH_FILL || settings.fault == FAULT_CRASH_SUBMIT ||
                 settings.fault == FAULT_LOSE_DEVICE || settings.fault == FAULT_HANG_PARTIAL_MSAA,
             COMMANDS);

static Table hanging_commands;
static atomic_bool hung;
static atomic_bool lost;

void hang_when_submitted(VkCommandBuffer cmd) {
    table_put(&hanging_commands, cmd, &(bool){true}, sizeof(bool));
}

/* A real access, unlike raise(), faults again after a handler that returns. */
static void crash(void) {
    volatile int *volatile nowhere = NULL;
    *nowhere = 0;
}

static void CmdFillBuffer(VkCommandBuffer cmd, VkBuffer buffer, VkDeviceSize offset,
                          VkDeviceSize size, uint32_t data) {
    if (strikes_value(FAULT_CRASH_FILL, &data)) {
        crash();
    }
    next.CmdFillBuffer(cmd, buffer, offset, size, data);
}

static VkResult BeginCommandBuffer(VkCommandBuffer cmd, const VkCommandBufferBeginInfo *info) {
    table_remove(&hanging_commands, cmd);
    return next.BeginCommandBuffer(cmd, info);
}

static void note_submitted(VkCommandBuffer cmd) {
    if (table_get(&hanging_commands, cmd)) {
        hung = true;
    }
}

static bool submission_fails(void) {
    if (strikes(FAULT_CRASH_SUBMIT)) {
        crash();
    }
    if (strikes(FAULT_LOSE_DEVICE)) {
        lost = true;
    }
    return lost || hung;
}

static VkResult QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos,
                            VkFence fence) {
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t j = 0; j < infos[i].commandBufferCount; j++) {
            note_submitted(infos[i].pCommandBuffers[j]);
        }
    }
    if (submission_fails()) {
        return lost ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
    }
    return next.QueueSubmit(queue, count, infos, fence);
}

static VkResult QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *infos,
                             VkFence fence) {
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t j = 0; j < infos[i].commandBufferInfoCount; j++) {
            note_submitted(infos[i].pCommandBufferInfos[j].commandBuffer);
        }
    }
    if (submission_fails()) {
        return lost ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
    }
    return next.QueueSubmit2(queue, count, infos, fence);
}

static VkResult idle_result(VkResult result) {
    while (hung) {
        pause();
    }
    return lost ? VK_ERROR_DEVICE_LOST : result;
}

static VkResult QueueWaitIdle(VkQueue queue) {
    return idle_result(next.QueueWaitIdle(queue));
}

static VkResult DeviceWaitIdle(VkDevice device) {
    return idle_result(next.DeviceWaitIdle(device));
}

static VkResult WaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all,
                              uint64_t timeout) {
    return lost ? VK_ERROR_DEVICE_LOST : next.WaitForFences(device, count, fences, all, timeout);
}

static VkResult GetFenceStatus(VkDevice device, VkFence fence) {
    return lost ? VK_ERROR_DEVICE_LOST : next.GetFenceStatus(device, fence);
}

static VkResult WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout) {
    return lost ? VK_ERROR_DEVICE_LOST : next.WaitSemaphores(device, info, timeout);
}
