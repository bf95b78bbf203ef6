/* Many small storage buffers with addresses, suballocated from device-local heaps. */
#pragma once

#include <vulkan/vulkan.h>

enum { HEAP_BUFFER_SIZE = 8192 };

typedef struct {
    VkBuffer handle;
    VkDeviceAddress address;
} HeapBuffer;

/* The caller frees the array. */
HeapBuffer *make_heap_buffers(unsigned count, unsigned heaps);
