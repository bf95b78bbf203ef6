/* A swapchain's image belongs to the presentation engine until it has been acquired, and a batch
 * has waited for the acquire's semaphore or the host has seen its fence signalled. */
#include "ownership.h"
#include "stage.h"

#include <pthread.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateSwapchainKHR)                                                                    \
    REPLACE(DestroySwapchainKHR)                                                                   \
    REPLACE(AcquireNextImageKHR)                                                                   \
    REPLACE(AcquireNextImage2KHR)                                                                  \
    REPLACE(WaitForFences)                                                                         \
    REPLACE(GetFenceStatus)                                                                        \
    CALL(GetSwapchainImagesKHR)
DEFINE_STAGE(discrete_acquires_stage, HAS(OWNERSHIP), COMMANDS);

enum { MAX_IMAGES = 16 };

typedef struct Image {
    struct Image *other;
    VkSwapchainKHR swapchain;
    uint32_t index;
    VkImage handle;
    enum { NOT_ACQUIRED, PENDING, ACQUIRED } state;
    VkSemaphore semaphore;
    VkFence fence;
} Image;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Image *images;

static VkResult CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                   const VkAllocationCallbacks *allocator,
                                   VkSwapchainKHR *swapchain) {
    VkResult result = next.CreateSwapchainKHR(device, info, allocator, swapchain);
    if (result != VK_SUCCESS) {
        return result;
    }
    VkImage handles[MAX_IMAGES];
    uint32_t count = MAX_IMAGES;
    REQUIRE(next.GetSwapchainImagesKHR(device, *swapchain, &count, handles) == VK_SUCCESS,
            "a swapchain has too many images");
    pthread_mutex_lock(&lock);
    for (uint32_t i = 0; i < count; i++) {
        images = duplicate(&(Image){images, *swapchain, i, handles[i]}, sizeof(Image));
    }
    pthread_mutex_unlock(&lock);
    return VK_SUCCESS;
}

static void DestroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain,
                                const VkAllocationCallbacks *allocator) {
    pthread_mutex_lock(&lock);
    for (Image **link = &images; *link;) {
        Image *image = *link;
        if (image->swapchain == swapchain) {
            *link = image->other;
            free(image);
        } else {
            link = &image->other;
        }
    }
    pthread_mutex_unlock(&lock);
    next.DestroySwapchainKHR(device, swapchain, allocator);
}

static Image *image_at(VkSwapchainKHR swapchain, uint32_t index) {
    Image *image = images;
    while (image && (image->swapchain != swapchain || image->index != index)) {
        image = image->other;
    }
    REQUIRE(image, "the swapchain has no image %u", index);
    return image;
}

static VkResult note_acquire(VkResult result, VkSwapchainKHR swapchain, const uint32_t *index,
                             VkSemaphore semaphore, VkFence fence) {
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
        pthread_mutex_lock(&lock);
        Image *image = image_at(swapchain, *index);
        image->state = PENDING;
        image->semaphore = semaphore;
        image->fence = fence;
        pthread_mutex_unlock(&lock);
    }
    return result;
}

static VkResult AcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout,
                                    VkSemaphore semaphore, VkFence fence, uint32_t *index) {
    VkResult result = next.AcquireNextImageKHR(device, swapchain, timeout, semaphore, fence, index);
    return note_acquire(result, swapchain, index, semaphore, fence);
}

static VkResult AcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR *info,
                                     uint32_t *index) {
    VkResult result = next.AcquireNextImage2KHR(device, info, index);
    return note_acquire(result, info->swapchain, index, info->semaphore, info->fence);
}

static void note_wait(const void *semaphore_or_fence) {
    pthread_mutex_lock(&lock);
    for (Image *image = images; image; image = image->other) {
        bool its = image->semaphore == semaphore_or_fence || image->fence == semaphore_or_fence;
        image->state = image->state == PENDING && its ? ACQUIRED : image->state;
    }
    pthread_mutex_unlock(&lock);
}

static VkResult GetFenceStatus(VkDevice device, VkFence fence) {
    VkResult result = next.GetFenceStatus(device, fence);
    if (result == VK_SUCCESS) {
        note_wait(fence);
    }
    return result;
}

static VkResult WaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 all,
                              uint64_t timeout) {
    VkResult result = next.WaitForFences(device, count, fences, all, timeout);
    for (uint32_t i = 0; result == VK_SUCCESS && (all || count == 1) && i < count; i++) {
        note_wait(fences[i]);
    }
    return result;
}

void note_acquire_waits(uint32_t count, const VkSemaphore *semaphores) {
    for (uint32_t i = 0; i < count; i++) {
        note_wait(semaphores[i]);
    }
}

void note_present(const VkPresentInfoKHR *info) {
    pthread_mutex_lock(&lock);
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        image_at(info->pSwapchains[i], info->pImageIndices[i])->state = NOT_ACQUIRED;
    }
    pthread_mutex_unlock(&lock);
}

void check_acquired(VkImage handle) {
    pthread_mutex_lock(&lock);
    for (const Image *image = images; image; image = image->other) {
        REQUIRE(image->handle != handle || image->state == ACQUIRED,
                "swapchain image %u is touched %s", image->index,
                image->state == PENDING ? "while its acquire is pending" : "without an acquire");
    }
    pthread_mutex_unlock(&lock);
}
