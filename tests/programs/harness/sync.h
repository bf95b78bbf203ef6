/* Fences, semaphores, events and query pools. */
#pragma once

#include <vulkan/vulkan.h>

VkFence make_fence(void);
void wait_fence(VkFence fence);
VkSemaphore make_semaphore(void);
VkSemaphore make_timeline(void);
void signal_timeline(VkSemaphore timeline, uint64_t value);
void wait_timeline(VkSemaphore timeline, uint64_t value);
VkEvent make_event(void);
VkQueryPool make_query_pool(VkQueryType type, uint32_t count,
                            VkQueryPipelineStatisticFlags statistics);
/* Waits for a query that has one value. */
uint64_t query_result(VkQueryPool pool, uint32_t query);
