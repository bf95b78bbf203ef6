/* Appends the size, usage and flags of each image, buffer and swapchain to a file, so that a test
 * can see what a layer has added. */
#include "stage.h"

#include <inttypes.h>
#include <stdio.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateImage)                                                                           \
    REPLACE(CreateBuffer)                                                                          \
    REPLACE(CreateSwapchainKHR)
DEFINE_STAGE(usage_log_stage, settings.usage_log != NULL, COMMANDS);

static void log_usage(const char *kind, bool external, uint64_t width, uint32_t height,
                      VkFlags usage, VkFlags flags) {
    FILE *file = fopen(settings.usage_log, "a");
    REQUIRE(file, "cannot write %s", settings.usage_log);
    fprintf(file, "%s%s %" PRIu64 "x%u usage 0x%x flags 0x%x\n", external ? "external-" : "", kind,
            width, height, usage, flags);
    fclose(file);
}

static VkResult CreateImage(VkDevice device, const VkImageCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkImage *image) {
    log_usage("image", find_in_chain(info, VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO),
              info->extent.width, info->extent.height, info->usage, info->flags);
    return next.CreateImage(device, info, allocator, image);
}

static VkResult CreateBuffer(VkDevice device, const VkBufferCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkBuffer *buffer) {
    log_usage("buffer", find_in_chain(info, VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO),
              info->size, 1, info->usage, info->flags);
    return next.CreateBuffer(device, info, allocator, buffer);
}

static VkResult CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                   const VkAllocationCallbacks *allocator,
                                   VkSwapchainKHR *swapchain) {
    log_usage("swapchain", false, info->imageExtent.width, info->imageExtent.height,
              info->imageUsage, info->flags);
    return next.CreateSwapchainKHR(device, info, allocator, swapchain);
}
