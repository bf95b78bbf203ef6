/* Gives equal samplers one handle value, as the specification allows. */
#include "stage.h"

#include <pthread.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateSampler)                                                                         \
    REPLACE(DestroySampler)
DEFINE_STAGE(shared_handles_stage, settings.fault == FAULT_SHARED_HANDLES, COMMANDS);

typedef struct Shared {
    struct Shared *older;
    VkDevice device;
    VkSamplerCreateInfo info;
    VkSampler handle;
    unsigned references;
} Shared;

static Shared *newest;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static Shared *find_equal(VkDevice device, const VkSamplerCreateInfo *info) {
    /* The members from `flags` on are all 32 bits wide, so no padding lies between them. */
    size_t size = offsetof(VkSamplerCreateInfo, unnormalizedCoordinates) + sizeof(VkBool32) -
                  offsetof(VkSamplerCreateInfo, flags);
    for (Shared *shared = newest; shared; shared = shared->older) {
        if (shared->device == device && memcmp(&shared->info.flags, &info->flags, size) == 0) {
            return shared;
        }
    }
    return NULL;
}

static VkResult CreateSampler(VkDevice device, const VkSamplerCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkSampler *sampler) {
    if (info->pNext || allocator) {
        return next.CreateSampler(device, info, allocator, sampler);
    }
    pthread_mutex_lock(&lock);
    VkResult result = VK_SUCCESS;
    Shared *shared = find_equal(device, info);
    if (shared) {
        shared->references++;
        *sampler = shared->handle;
    } else {
        result = next.CreateSampler(device, info, NULL, sampler);
        if (result == VK_SUCCESS) {
            newest = duplicate(&(Shared){newest, device, *info, *sampler, 1}, sizeof(Shared));
        }
    }
    pthread_mutex_unlock(&lock);
    return result;
}

static void DestroySampler(VkDevice device, VkSampler sampler,
                           const VkAllocationCallbacks *allocator) {
    pthread_mutex_lock(&lock);
    Shared **link = &newest;
    while (*link && (*link)->handle != sampler) {
        link = &(*link)->older;
    }
    Shared *shared = *link;
    if (!shared || --shared->references == 0) {
        next.DestroySampler(device, sampler, allocator);
        *link = shared ? shared->older : NULL;
        free(shared);
    }
    pthread_mutex_unlock(&lock);
}
