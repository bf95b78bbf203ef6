/* The discrete GPU's memory types, all carved from the real driver's type 0. The program sees
 * cached memory through a copy, which only flushes and invalidations bring into step. */
#include "discrete.h"
#include "mappings.h"
#include "pages.h"

#include <inttypes.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(AllocateMemory)                                                                        \
    REPLACE(FreeMemory)                                                                            \
    REPLACE(MapMemory)                                                                             \
    REPLACE(MapMemory2)                                                                            \
    REPLACE(UnmapMemory)                                                                           \
    REPLACE(UnmapMemory2)                                                                          \
    REPLACE(FlushMappedMemoryRanges)                                                               \
    REPLACE(InvalidateMappedMemoryRanges)                                                          \
    REPLACE(GetMemoryHostPointerPropertiesEXT)                                                     \
    REPLACE(GetMemoryFdPropertiesKHR)
DEFINE_STAGE(discrete_memory_stage, settings.discrete, COMMANDS);

static Table allocations;

Allocation *find_allocation(VkDeviceMemory memory) {
    Allocation *allocation = table_get(&allocations, memory);
    REQUIRE(allocation, "%p is not allocated memory", (void *)memory);
    return allocation;
}

static uint8_t *make_cache(VkDeviceSize size) {
    return has_own_mappings() ? make_pages(0, size) : aligned_alloc(PAGE, align_up(size, PAGE));
}

static void free_cache(const Allocation *allocation) {
    if (allocation->cache && has_own_mappings()) {
        free_pages(allocation->cache, allocation->size);
    } else {
        free(allocation->cache);
    }
}

static void end_mapping(Allocation *allocation) {
    if (allocation->mapping) {
        close_mapping(allocation->mapping, allocation->size);
    }
    allocation->mapping = NULL;
    allocation->mapped_end = 0;
}

static VkResult AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                               const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    Allocation allocation = {info->memoryTypeIndex, info->allocationSize};
    REQUIRE(allocation.type < type_count(), "there is no memory type %u", allocation.type);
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
        allocation.cache = make_cache(allocation.size);
        REQUIRE(real && allocation.cache, "cannot set up cached memory");
        memcpy(allocation.cache, real, allocation.size);
    }
    table_put(&allocations, *memory, &allocation, sizeof allocation);
    return VK_SUCCESS;
}

static void FreeMemory(VkDevice device, VkDeviceMemory memory,
                       const VkAllocationCallbacks *allocator) {
    if (memory) {
        end_mapping(find_allocation(memory));
        free_cache(find_allocation(memory));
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
    uint8_t *bytes = allocation->cache ? allocation->cache : pages_of(memory);
    if (!bytes) {
        return next.MapMemory(device, memory, offset, size, flags, data);
    }
    if (has_own_mappings()) {
        bool cached = allocation->type == TYPE_CACHED || allocation->type == TYPE_CACHED_COHERENT;
        bytes = open_mapping(bytes, allocation->size, HAS(UNCACHED) && !cached);
        allocation->mapping = bytes;
    }
    *data = bytes + offset;
    return VK_SUCCESS;
}

static VkResult MapMemory2(VkDevice device, const VkMemoryMapInfo *info, void **data) {
    return MapMemory(device, info->memory, info->offset, info->size, info->flags, data);
}

static void UnmapMemory(VkDevice device, VkDeviceMemory memory) {
    Allocation *allocation = find_allocation(memory);
    end_mapping(allocation);
    if (!allocation->cache && !pages_of(memory)) {
        next.UnmapMemory(device, memory);
    }
}

static VkResult UnmapMemory2(VkDevice device, const VkMemoryUnmapInfo *info) {
    UnmapMemory(device, info->memory);
    return VK_SUCCESS;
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
    out->memoryTypeBits = 1 << (HAS(UNCACHED) ? TYPE_CACHED_COHERENT : TYPE_COHERENT);
    return result;
}

static VkResult GetMemoryFdPropertiesKHR(VkDevice device, VkExternalMemoryHandleTypeFlagBits type,
                                         int fd, VkMemoryFdPropertiesKHR *out) {
    VkResult result = next.GetMemoryFdPropertiesKHR(device, type, fd, out);
    out->memoryTypeBits = 1 << TYPE_DEVICE_LOCAL | 1 << TYPE_COHERENT;
    return result;
}
