/* Makes one of the five clear, fill and update commands write a clearly wrong value. */
#include "stage.h"

#include <math.h>
#include <unistd.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CmdFillBuffer)                                                                         \
    REPLACE(CmdUpdateBuffer)                                                                       \
    REPLACE(CmdClearColorImage)                                                                    \
    REPLACE(CmdClearDepthStencilImage)                                                             \
    REPLACE(CmdClearAttachments)
DEFINE_STAGE(wrong_values_stage, settings.fault != FAULT_NONE, COMMANDS);

/* Moves each channel far, whatever the format: zero and floats below a half become 1.0, and the
 * rest become zero. Small integers of either sign are not normal floats, so they become zero. */
static VkClearColorValue wrong_color(VkClearColorValue color) {
    /* Just above 1.0, so that it is not zero when cut down to a narrow integer either. */
    const uint32_t one = 0x3f800001;
    for (int i = 0; i < 4; i++) {
        float value = color.float32[i];
        bool low = value == 0 || (isnormal(value) && value < 0.5f);
        color.uint32[i] = low ? one : 0;
    }
    return color;
}

static VkClearDepthStencilValue wrong_depth_stencil(VkClearDepthStencilValue value) {
    return (VkClearDepthStencilValue){value.depth < 0.5f ? 1 : 0, ~value.stencil & 0xff};
}

static void CmdFillBuffer(VkCommandBuffer cmd, VkBuffer buffer, VkDeviceSize offset,
                          VkDeviceSize size, uint32_t data) {
    data ^= strikes(FAULT_UNSTEADY_FILL) ? (uint32_t)getpid() : 0;
    next.CmdFillBuffer(cmd, buffer, offset, size, strikes_value(FAULT_FILL, &data) ? ~data : data);
}

static void CmdUpdateBuffer(VkCommandBuffer cmd, VkBuffer buffer, VkDeviceSize offset,
                            VkDeviceSize size, const void *data) {
    uint8_t *wrong = NULL;
    if (size >= 4 && strikes_value(FAULT_UPDATE, data)) {
        wrong = duplicate(data, size);
        for (VkDeviceSize i = 0; i < size; i++) {
            wrong[i] ^= 0xff;
        }
    }
    next.CmdUpdateBuffer(cmd, buffer, offset, size, wrong ? wrong : data);
    free(wrong);
}

static void CmdClearColorImage(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                               const VkClearColorValue *color, uint32_t count,
                               const VkImageSubresourceRange *ranges) {
    VkClearColorValue used = strikes_value(FAULT_CLEAR_COLOR, color) ? wrong_color(*color) : *color;
    next.CmdClearColorImage(cmd, image, layout, &used, count, ranges);
}

static void CmdClearDepthStencilImage(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                                      const VkClearDepthStencilValue *value, uint32_t count,
                                      const VkImageSubresourceRange *ranges) {
    VkClearDepthStencilValue used =
        strikes_value(FAULT_CLEAR_DEPTH, value) ? wrong_depth_stencil(*value) : *value;
    next.CmdClearDepthStencilImage(cmd, image, layout, &used, count, ranges);
}

static void CmdClearAttachments(VkCommandBuffer cmd, uint32_t count,
                                const VkClearAttachment *attachments, uint32_t rect_count,
                                const VkClearRect *rects) {
    VkClearAttachment *used = duplicate(attachments, count * sizeof *used);
    if (count > 0 && strikes_value(FAULT_CLEAR_ATTACHMENTS, &used[0].clearValue)) {
        for (uint32_t i = 0; i < count; i++) {
            VkClearValue *value = &used[i].clearValue;
            if (used[i].aspectMask & VK_IMAGE_ASPECT_COLOR_BIT) {
                value->color = wrong_color(value->color);
            } else {
                value->depthStencil = wrong_depth_stencil(value->depthStencil);
            }
        }
    }
    next.CmdClearAttachments(cmd, count, used, rect_count, rects);
    free(used);
}
