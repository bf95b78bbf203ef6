/* Changes image clears in ways that depend on the image's format. */
#include "formats.h"
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateImage)                                                                           \
    REPLACE(DestroyImage)                                                                          \
    REPLACE(CmdClearColorImage)                                                                    \
    REPLACE(CmdClearDepthStencilImage)
DEFINE_STAGE(image_clears_stage,
             settings.fault == FAULT_UNSWIZZLED_4444 || settings.fault == FAULT_ROUND_OTHER_WAY ||
                 settings.fault == FAULT_WIPE_STENCIL || settings.fault == FAULT_STENCIL_ZERO,
             COMMANDS);

static Table formats;

static VkFormat format_of(VkImage image) {
    const VkFormat *format = table_get(&formats, image);
    return format ? *format : VK_FORMAT_UNDEFINED;
}

static VkResult CreateImage(VkDevice device, const VkImageCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkImage *image) {
    VkResult result = next.CreateImage(device, info, allocator, image);
    if (result == VK_SUCCESS) {
        table_put(&formats, *image, &info->format, sizeof info->format);
    }
    return result;
}

static void DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks *allocator) {
    table_remove(&formats, image);
    next.DestroyImage(device, image, allocator);
}

static void CmdClearColorImage(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                               const VkClearColorValue *color, uint32_t count,
                               const VkImageSubresourceRange *ranges) {
    VkClearColorValue used = *color;
    VkFormat format = format_of(image);
    if (format == VK_FORMAT_B4G4R4A4_UNORM_PACK16 && strikes(FAULT_UNSWIZZLED_4444)) {
        used.float32[0] = color->float32[2];
        used.float32[2] = color->float32[0];
    }
    if (is_unorm8(format) && strikes(FAULT_ROUND_OTHER_WAY)) {
        for (int i = 0; i < 4; i++) {
            /* lavapipe and SwiftShader both give 128. */
            if (used.float32[i] == 0.5f) {
                used.float32[i] = 127 / 255.0f;
            }
        }
    }
    next.CmdClearColorImage(cmd, image, layout, &used, count, ranges);
}

static void CmdClearDepthStencilImage(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                                      const VkClearDepthStencilValue *value, uint32_t count,
                                      const VkImageSubresourceRange *ranges) {
    VkClearDepthStencilValue used = *value;
    VkImageSubresourceRange *used_ranges = duplicate(ranges, count * sizeof *ranges);
    VkImageAspectFlags aspects = 0;
    for (uint32_t i = 0; i < count; i++) {
        aspects |= ranges[i].aspectMask;
    }
    if (aspects & VK_IMAGE_ASPECT_STENCIL_BIT) {
        used.stencil = strikes(FAULT_STENCIL_ZERO) ? 0 : value->stencil;
    } else if (has_depth_and_stencil(format_of(image)) && strikes(FAULT_WIPE_STENCIL)) {
        used.stencil = 0;
        for (uint32_t i = 0; i < count; i++) {
            used_ranges[i].aspectMask |= VK_IMAGE_ASPECT_STENCIL_BIT;
        }
    }
    next.CmdClearDepthStencilImage(cmd, image, layout, &used, count, used_ranges);
    free(used_ranges);
}
