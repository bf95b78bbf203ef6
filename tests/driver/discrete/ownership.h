/* Who may touch an image: the queue family that owns it, and for a swapchain's, only a program that
 * has waited for its acquire. The scheduler reports work in the order in which it runs. */
#pragma once

#include <vulkan/vulkan.h>

typedef enum {
    USE_KEEPS,    /* reads the contents, or moves them to another layout */
    USE_WRITES,   /* needs none of the earlier contents */
    USE_DISCARDS, /* a transition from the undefined layout */
    USE_TRANSFERS,
} UseKind;

typedef struct {
    UseKind kind;
    VkImage image;
    VkImageSubresourceRange range;
    uint32_t from_family, to_family; /* of a transfer */
} ImageUse;

/* In image_uses.c: what a command buffer does to images, in order. */
const ImageUse *image_uses(VkCommandBuffer cmd, uint32_t *count);

/* In ownership.c. */
void check_ownership(uint32_t family, uint32_t count, const VkCommandBuffer *commands);

/* In acquires.c. */
void note_acquire_waits(uint32_t count, const VkSemaphore *semaphores);
void note_present(const VkPresentInfoKHR *info);
void check_acquired(VkImage image);
