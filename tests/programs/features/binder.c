/* Submits sparse binds. */
#include "binder.h"

Binder gpu_open_with_binder(VkPhysicalDeviceFeatures features) {
    features.sparseBinding = VK_TRUE;
    gpu_open(&(Needs){.features = features, .v13.maintenance4 = VK_TRUE});
    VkQueueFamilyProperties families[16];
    uint32_t count = COUNT(families);
    vkGetPhysicalDeviceQueueFamilyProperties(gpu.physical, &count, families);
    if (!(families[gpu.queue.family].queueFlags & VK_QUEUE_SPARSE_BINDING_BIT)) {
        skip("sparse binding on the graphics queue");
    }
    Binder binder = {make_semaphore()};
    binder.used = make_semaphore();
    NAME(binder.bound, "bound");
    NAME(binder.used, "used");
    return binder;
}

VkDeviceMemory allocate_pages(const char *name, VkMemoryRequirements needs, uint32_t pages,
                              VkMemoryPropertyFlags flags) {
    needs.size = pages * needs.alignment;
    VkDeviceMemory memory = allocate(needs, flags, NULL);
    NAME(memory, name);
    return memory;
}

void submit_binds(Binder *binder, VkBindSparseInfo info) {
    binder->fence = make_fence();
    info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
    info.waitSemaphoreCount = binder->is_used;
    info.pWaitSemaphores = &binder->used;
    info.signalSemaphoreCount = 1;
    info.pSignalSemaphores = &binder->bound;
    CHECK(vkQueueBindSparse(gpu.queue.handle, 1, &info, binder->fence));
}

void run_after_binds(Binder *binder, VkCommandBuffer cmd) {
    VkFence done = make_fence();
    end_commands(cmd);
    submit(cmd, (Submission){.wait = binder->bound, .signal = binder->used, .fence = done});
    binder->is_used = true;
    wait_fence(binder->fence);
    wait_fence(done);
    DESTROY(binder->fence);
    DESTROY(done);
}
