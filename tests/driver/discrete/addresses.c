/* Keeps a list of the buffers that have addresses. */
#include "addresses.h"
#include "stage.h"

#include <pthread.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateBuffer)                                                                          \
    REPLACE(DestroyBuffer)                                                                         \
    REPLACE(GetBufferDeviceAddress)
DEFINE_STAGE(discrete_addresses_stage, settings.discrete, COMMANDS);

typedef struct Span {
    VkDeviceSize size;
    VkDeviceAddress start;
    struct Span *older, **link; /* `link` points to this span, and is null outside the list */
} Span;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Span *newest;
static Table spans;

static void forget(VkBuffer buffer) {
    pthread_mutex_lock(&lock);
    Span *span = table_get(&spans, buffer);
    if (span && span->link) {
        *span->link = span->older;
        if (span->older) {
            span->older->link = span->link;
        }
    }
    table_remove(&spans, buffer);
    pthread_mutex_unlock(&lock);
}

static VkResult CreateBuffer(VkDevice device, const VkBufferCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkBuffer *buffer) {
    VkResult result = next.CreateBuffer(device, info, allocator, buffer);
    if (result == VK_SUCCESS) {
        /* The handle may be that of a buffer which outlived its device. */
        forget(*buffer);
        table_put(&spans, *buffer, &(Span){info->size}, sizeof(Span));
    }
    return result;
}

static void DestroyBuffer(VkDevice device, VkBuffer buffer,
                          const VkAllocationCallbacks *allocator) {
    forget(buffer);
    next.DestroyBuffer(device, buffer, allocator);
}

static VkDeviceAddress GetBufferDeviceAddress(VkDevice device,
                                              const VkBufferDeviceAddressInfo *info) {
    VkDeviceAddress address = next.GetBufferDeviceAddress(device, info);
    pthread_mutex_lock(&lock);
    Span *span = table_get(&spans, info->buffer);
    if (span && !span->link) {
        *span = (Span){span->size, address, newest, &newest};
        if (newest) {
            newest->link = &span->older;
        }
        newest = span;
    }
    pthread_mutex_unlock(&lock);
    return address;
}

VkDeviceSize room_at(VkDeviceAddress address) {
    VkDeviceSize most = 0;
    pthread_mutex_lock(&lock);
    for (const Span *span = newest; span; span = span->older) {
        VkDeviceSize offset = address - span->start;
        if (offset < span->size && span->size - offset > most) {
            most = span->size - offset;
        }
    }
    pthread_mutex_unlock(&lock);
    return most;
}
