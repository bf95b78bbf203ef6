/* Sparse binds and submissions that take turns, each waiting for a semaphore from the last. */
#pragma once

#include "common.h"

typedef struct {
    VkSemaphore bound, used;
    VkFence fence; /* of the last binds */
    bool is_used; /* `used` has a signal that nothing has waited for */
} Binder;

/* Opens the device with sparse binding on the main queue, on top of `features`. */
Binder gpu_open_with_binder(VkPhysicalDeviceFeatures features);
VkDeviceMemory allocate_pages(const char *name, VkMemoryRequirements needs, uint32_t pages,
                              VkMemoryPropertyFlags flags);
void submit_binds(Binder *binder, VkBindSparseInfo info);
/* Submits the commands behind the last binds, and waits for the fences of both. */
void run_after_binds(Binder *binder, VkCommandBuffer cmd);
