/* Creates, signals and waits for synchronisation objects and queries. */
#include "harness.h"

VkFence make_fence(void) {
    VkFenceCreateInfo info = {STYPE(FENCE_CREATE_INFO)};
    VkFence fence;
    CHECK(vkCreateFence(gpu.device, &info, NULL, &fence));
    return OWN(fence);
}

void wait_fence(VkFence fence) {
    CHECK(vkWaitForFences(gpu.device, 1, &fence, VK_TRUE, UINT64_MAX));
}

static VkSemaphore make_chained_semaphore(const void *chain) {
    VkSemaphoreCreateInfo info = {STYPE(SEMAPHORE_CREATE_INFO), chain};
    VkSemaphore semaphore;
    CHECK(vkCreateSemaphore(gpu.device, &info, NULL, &semaphore));
    return OWN(semaphore);
}

VkSemaphore make_semaphore(void) {
    return make_chained_semaphore(NULL);
}

VkSemaphore make_timeline(void) {
    VkSemaphoreTypeCreateInfo type = {
        STYPE(SEMAPHORE_TYPE_CREATE_INFO),
        .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE,
    };
    return make_chained_semaphore(&type);
}

void signal_timeline(VkSemaphore timeline, uint64_t value) {
    VkSemaphoreSignalInfo info = {STYPE(SEMAPHORE_SIGNAL_INFO), NULL, timeline, value};
    CHECK(vkSignalSemaphore(gpu.device, &info));
}

void wait_timeline(VkSemaphore timeline, uint64_t value) {
    VkSemaphoreWaitInfo info = {
        STYPE(SEMAPHORE_WAIT_INFO),
        .semaphoreCount = 1,
        .pSemaphores = &timeline,
        .pValues = &value,
    };
    CHECK(vkWaitSemaphores(gpu.device, &info, UINT64_MAX));
}

VkEvent make_event(void) {
    VkEventCreateInfo info = {STYPE(EVENT_CREATE_INFO)};
    VkEvent event;
    CHECK(vkCreateEvent(gpu.device, &info, NULL, &event));
    return OWN(event);
}

VkQueryPool make_query_pool(VkQueryType type, uint32_t count,
                            VkQueryPipelineStatisticFlags statistics) {
    VkQueryPoolCreateInfo info = {
        STYPE(QUERY_POOL_CREATE_INFO),
        .queryType = type,
        .queryCount = count,
        .pipelineStatistics = statistics,
    };
    VkQueryPool pool;
    CHECK(vkCreateQueryPool(gpu.device, &info, NULL, &pool));
    return OWN(pool);
}

uint64_t query_result(VkQueryPool pool, uint32_t query) {
    uint64_t value = 0;
    CHECK(vkGetQueryPoolResults(gpu.device, pool, query, 1, sizeof value, &value, sizeof value,
                                VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT));
    return value;
}
