/* The discrete GPU's memory types, all carved from the real driver's type 0. The program sees
 * cached memory through a copy, which only flushes and invalidations bring into step. */
#include "discrete.h"

#include <inttypes.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(AllocateMemory)                                                                        \
    REPLACE(FreeMemory)                                                                            \
    REPLACE(MapMemory)                                                                             \
    REPLACE(UnmapMemory)                                                                           \
    REPLACE(FlushMappedMemoryRanges)                                                               \
    REPLACE(InvalidateMappedMemoryRanges)                                                          \
    REPLACE(GetMemoryHostPointerPropertiesEXT)                                                     \
    REPLACE(GetMemoryFdPropertiesKHR)
DEFINE_STAGE(discrete_memory_stage, settings.discrete, COMMANDS);

enum { PAGE = 4096 };

static Table allocations;

Allocation *find_allocation(VkDeviceMemory memory) {
    Allocation *allocation = table_get(&allocations, memory);
    REQUIRE(allocation, "%p is not allocated memory", (void *)memory);
    return allocation;
}

static VkResult AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                               const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    Allocation allocation = {info->memoryTypeIndex, info->allocationSize};
    REQUIRE(allocation.type < TYPE_COUNT, "there is no memory type %u", allocation.type);
    VkMemoryAllocateInfo used = *info;
    used.memoryTypeIndex = 0;
    VkResult result = next.AllocateMemory(device, &used, allocator, memory);
    if (result != VK_SUCCESS) {
        return result;
    }
    if (allocation.type == TYPE_CACHED) {
        void *real = NULL;
        next.MapMemory(device, *memory, 0, VK_WHOLE_SIZE, 0, &real);
        allocation.real = real;
        allocation.cache = aligned_alloc(PAGE, align_up(allocation.size, PAGE));
        REQUIRE(real && allocation.cache, "cannot set up cached memory");
        memcpy(allocation.cache, real, allocation.size);
    }
    table_put(&allocations, *memory, &allocation, sizeof allocation);
    return VK_SUCCESS;
}

static void FreeMemory(VkDevice device, VkDeviceMemory memory,
                       const VkAllocationCallbacks *allocator) {
    if (memory) {
        free(find_allocation(memory)->cache);
        table_remove(&allocations, memory);
    }
    next.FreeMemory(device, memory, allocator);
}

static VkResult MapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset,
                          VkDeviceSize size, VkMemoryMapFlags flags, void **data) {
    Allocation *allocation = find_allocation(memory);
    VkDeviceSize end = size == VK_WHOLE_SIZE ? allocation->size : offset + size;
    REQUIRE(allocation->type != TYPE_DEVICE_LOCAL, "device-local memory cannot be mapped");
    REQUIRE(allocation->mapped_end == 0, "the memory is mapped already");
    REQUIRE(offset < end && end <= allocation->size, "the mapping leaves its allocation");
    allocation->mapped_end = end;
    if (allocation->cache) {
        *data = allocation->cache + offset;
        return VK_SUCCESS;
    }
    return next.MapMemory(device, memory, offset, size, flags, data);
}

static void UnmapMemory(VkDevice device, VkDeviceMemory memory) {
    Allocation *allocation = find_allocation(memory);
    allocation->mapped_end = 0;
    if (!allocation->cache) {
        next.UnmapMemory(device, memory);
    }
}

typedef enum { FLUSH, INVALIDATE } Direction;

static void synchronize(const VkMappedMemoryRange *range, Direction direction) {
    const Allocation *allocation = find_allocation(range->memory);
    VkDeviceSize start = range->offset;
    VkDeviceSize end = range->size == VK_WHOLE_SIZE ? allocation->mapped_end : start + range->size;
    REQUIRE(start < end && end <= allocation->mapped_end, "the range is not mapped");
    REQUIRE(start % ATOM_SIZE == 0 && (end % ATOM_SIZE == 0 || end == allocation->size),
            "bytes %" PRIu64 " to %" PRIu64 " are not whole atoms of %d", start, end, ATOM_SIZE);
    if (allocation->cache && direction == FLUSH) {
        memcpy(allocation->real + start, allocation->cache + start, end - start);
    } else if (allocation->cache) {
        memcpy(allocation->cache + start, allocation->real + start, end - start);
    }
}

static VkResult FlushMappedMemoryRanges(VkDevice device, uint32_t count,
                                        const VkMappedMemoryRange *ranges) {
    (void)device;
    for (uint32_t i = 0; i < count; i++) {
        synchronize(&ranges[i], FLUSH);
    }
    return VK_SUCCESS;
}

static VkResult InvalidateMappedMemoryRanges(VkDevice device, uint32_t count,
                                             const VkMappedMemoryRange *ranges) {
    (void)device;
    for (uint32_t i = 0; i < count; i++) {
        synchronize(&ranges[i], INVALIDATE);
    }
    return VK_SUCCESS;
}

static VkResult GetMemoryHostPointerPropertiesEXT(VkDevice device,
                                                  VkExternalMemoryHandleTypeFlagBits type,
                                                  const void *pointer,
                                                  VkMemoryHostPointerPropertiesEXT *out) {
    VkResult result = next.GetMemoryHostPointerPropertiesEXT(device, type, pointer, out);
    out->memoryTypeBits = 1 << TYPE_COHERENT;
    return result;
}

static VkResult GetMemoryFdPropertiesKHR(VkDevice device, VkExternalMemoryHandleTypeFlagBits type,
                                         int fd, VkMemoryFdPropertiesKHR *out) {
    VkResult result = next.GetMemoryFdPropertiesKHR(device, type, fd, out);
    out->memoryTypeBits = 1 << TYPE_DEVICE_LOCAL | 1 << TYPE_COHERENT;
    return result;
}
