/* Fills fresh allocations with noise, as the specification allows. */
#include "stage.h"

#include <stdatomic.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(AllocateMemory)                                                                        \
    CALL(MapMemory)                                                                                \
    CALL(UnmapMemory)
DEFINE_STAGE(garbage_stage, settings.fault == FAULT_GARBAGE, COMMANDS);

/* The seed is the allocation's number, so a run repeats and no two allocations agree. */
static void write_noise(uint8_t *bytes, size_t size) {
    static atomic_uint allocations;
    uint64_t state = ++allocations;
    for (size_t i = 0; i < size; i++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        bytes[i] = state >> 56;
    }
}

static VkResult AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                               const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    bool imported =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR) ||
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
    VkResult result = next.AllocateMemory(device, info, allocator, memory);
    void *data;
    if (result == VK_SUCCESS && !imported && strikes(FAULT_GARBAGE) &&
        next.MapMemory(device, *memory, 0, VK_WHOLE_SIZE, 0, &data) == VK_SUCCESS) {
        write_noise(data, info->allocationSize);
        next.UnmapMemory(device, *memory);
    }
    return result;
}
