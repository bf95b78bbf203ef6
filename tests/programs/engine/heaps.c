/* Allocates heaps and places buffers in them, with a gap after each. */
#include "heaps.h"
#include "harness/harness.h"
#include "harness/jobs.h"

enum { STRIDE = 2 * HEAP_BUFFER_SIZE };

static VkDeviceMemory make_heap(unsigned slots, uint32_t memory_types) {
    VkMemoryAllocateFlagsInfo addressable = {
        STYPE(MEMORY_ALLOCATE_FLAGS_INFO),
        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT,
    };
    VkMemoryRequirements whole = {(VkDeviceSize)slots * STRIDE, STRIDE, memory_types};
    return allocate(whole, DEVICE_MEMORY, &addressable);
}

HeapBuffer *make_heap_buffers(unsigned count, unsigned heaps) {
    const VkBufferCreateInfo info = {
        STYPE(BUFFER_CREATE_INFO),
        .size = HEAP_BUFFER_SIZE,
        .usage = ADDRESSED_STORAGE | BUFFER_TRANSFERS,
    };
    const unsigned slots = (count + heaps - 1) / heaps;
    HeapBuffer *buffers = calloc(count, sizeof *buffers);
    VkDeviceMemory heap = VK_NULL_HANDLE;
    for (unsigned i = 0; i < count; i++) {
        Buffer buffer = {0};
        CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer.handle));
        if (i % slots == 0) {
            heap = make_heap(slots, buffer_requirements(&buffer).memoryTypeBits);
        }
        bind_buffer(&buffer, heap, (VkDeviceSize)(i % slots) * STRIDE);
        buffers[i] = (HeapBuffer){OWN(buffer.handle), address_of(&buffer)};
    }
    return buffers;
}
