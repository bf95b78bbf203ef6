/* One call of one of the five commands, and the objects around it. */
#pragma once

#include "harness/harness.h"

typedef enum { FILL, UPDATE, CLEAR_COLOR, CLEAR_DEPTH, CLEAR_ATTACHMENTS, COMMANDS } Command;

enum { BYTES = 256, LARGEST_UPDATE = 65536, MIPS = 2, LAYERS = 3 };
/* Stands for colour, or for depth and stencil, whichever the command clears. */
#define USUAL_ASPECTS UINT32_MAX

typedef struct {
    /* The device and the command buffer */
    const char *extension;
    bool transfer_pool, protected_pool;
    enum { RECORDING, NOT_BEGUN, ENDED } stage;
    bool misplaced; /* on the wrong side of vkCmdBeginRenderPass */

    /* The buffer, the image or the colour attachment */
    enum { BOUND, UNBOUND, FREED, DESTROYED, FOREIGN } life;
    bool protected_target, no_transfer_dst, linear;
    VkDeviceSize bytes;
    VkFormat format; /* zero for one that suits the command */
    uint32_t mips, layers;
    VkImageUsageFlags stencil_usage;
    VkImageLayout actual_layout; /* if given, the image is moved to it and the work is submitted */

    /* The render pass */
    VkFormat depth_format;
    uint32_t view_mask;
    bool remapped; /* dynamic rendering, with the colour attachment at `location` */
    uint32_t location;

    /* The arguments */
    VkDeviceSize offset, size;
    VkImageLayout layout;
    VkImageAspectFlags aspects;
    uint32_t base_mip, mip_count, base_layer, layer_count;
    uint32_t count, rect_count; /* `count` is of ranges or attachments */
    uint32_t attachment;
    int32_t x, y;
    uint32_t width, height;
    float depth;
    bool null_value, null_array, null_rects;
} Scene;

/* A scene that is valid for every command, for later initialisers to override. */
#define VALID_SCENE                                                                                \
    .bytes = BYTES, .mips = MIPS, .layers = LAYERS, .size = 4,                                     \
    .layout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, .aspects = USUAL_ASPECTS, .mip_count = 1,      \
    .layer_count = 1, .count = 1, .rect_count = 1, .width = 1, .height = 1

/* Opens a device, records the call, and closes the device. */
void record_scene(Command command, const Scene *scene);
