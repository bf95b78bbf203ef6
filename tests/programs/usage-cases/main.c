/* For each rule of valid usage, a call that breaks it and the nearest call that does not. */
#include "scene.h"

#pragma GCC diagnostic ignored "-Woverride-init"

typedef struct {
    /* By command: the end of a VUID, or all of a struct's after "VUID-". */
    const char *names[COMMANDS];
    Scene violate, pass;
} Rule;

#define LIST(...) __VA_ARGS__
/* Each list of fields is in parentheses: those of both scenes, then those of each. */
#define RULE(names, both, violate, pass)                                                           \
    {{names}, {VALID_SCENE, LIST violate, LIST both}, {VALID_SCENE, LIST pass, LIST both}}
#define USUAL .stage = RECORDING

#define BUFFERS(fill, update) [FILL] = fill, [UPDATE] = update
#define IMAGES(color, depth) [CLEAR_COLOR] = color, [CLEAR_DEPTH] = depth
#define BOTH_IMAGES(name) IMAGES(name, name)
#define ATTACHMENTS(name) [CLEAR_ATTACHMENTS] = name
#define EACH(...) __VA_ARGS__
#define TRANSFERS(name) name, name, name, name
#define ALL(name) TRANSFERS(name), name

#define FORMAT(name) .format = VK_FORMAT_##name
#define LAYOUT(name) VK_IMAGE_LAYOUT_##name
#define DEPTH_AND_STENCIL .depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT
#define ONE_SUBRESOURCE .mips = 1, .layers = 1
#define ABOVE_ONE 0x1.000002p0f

static const Rule rules[] = {
    /* The command buffer and the target */
    RULE(ALL("commandBuffer-recording"), (), (.stage = NOT_BEGUN), (USUAL)),
    RULE(ALL("commandBuffer-recording:ended"), (), (.stage = ENDED), (USUAL)),
    RULE(ALL("renderpass"), (), (.misplaced = true), (USUAL)),
    RULE(EACH(NULL, NULL, "commandBuffer-cmdpool", "commandBuffer-cmdpool", "commandBuffer-cmdpool"),
         (), (.transfer_pool = true), (USUAL)),
    /* Every queue family at hand can transfer, so usage.py edits the trace of these two. */
    RULE(BUFFERS("commandBuffer-cmdpool", "commandBuffer-cmdpool"), (.transfer_pool = true), (USUAL),
         (USUAL)),
    RULE(TRANSFERS("commonparent"), (), (.life = FOREIGN), (USUAL)),
    RULE(EACH("dstBuffer-parameter", "dstBuffer-parameter", "image-parameter", "image-parameter"), (),
         (.life = DESTROYED), (USUAL)),
    RULE(EACH("dstBuffer-00031", "dstBuffer-00035", "image-00003", "image-00010"), (),
         (.life = UNBOUND), (USUAL)),
    RULE(EACH("dstBuffer-00031:freed", "dstBuffer-00035:freed", "image-00003:freed",
              "image-00010:freed"),
         (), (.life = FREED), (USUAL)),
    RULE(EACH("dstBuffer-00029", "dstBuffer-00034", "image-00002"), (), (.no_transfer_dst = true),
         (USUAL)),
    RULE(EACH("commandBuffer-01811", "commandBuffer-01813", "commandBuffer-01805",
              "commandBuffer-01807", "commandBuffer-02504"),
         (.protected_target = true), (USUAL), (.protected_pool = true)),
    RULE(EACH("commandBuffer-01812", "commandBuffer-01814", "commandBuffer-01806",
              "commandBuffer-01808", "commandBuffer-02505"),
         (.protected_pool = true), (USUAL), (.protected_target = true)),
    RULE(EACH(NULL, "pData-parameter", "pColor-04961", "pDepthStencil-parameter"), (),
         (.null_value = true), (USUAL)),

    /* Fills and updates */
    RULE(BUFFERS("dstOffset-00024", "dstOffset-00032"), (), (.offset = BYTES), (.offset = BYTES - 4)),
    RULE(BUFFERS("dstOffset-00024:whole-size", NULL), (.size = VK_WHOLE_SIZE), (.offset = BYTES),
         (.offset = BYTES - 4)),
    RULE(BUFFERS("dstOffset-00025", "dstOffset-00036"), (), (.offset = 2), (.offset = 4)),
    RULE(BUFFERS("size-00026", "dataSize-arraylength"), (), (.size = 0), (.size = 4)),
    RULE(BUFFERS("size-00027", "dataSize-00033"), (.offset = 4), (.size = BYTES), (.size = BYTES - 4)),
    RULE(BUFFERS("size-00028", "dataSize-00038"), (), (.size = 6), (.size = 8)),
    RULE(BUFFERS(NULL, "dataSize-00037"), (.bytes = 2 * LARGEST_UPDATE), (.size = LARGEST_UPDATE + 4),
         (.size = LARGEST_UPDATE)),
    RULE(BUFFERS("apiVersion-07894", NULL), (.transfer_pool = true), (USUAL),
         (.extension = "VK_KHR_maintenance1")),

    /* Both image clears */
    RULE(BOTH_IMAGES("rangeCount-arraylength"), (), (.count = 0), (.count = 1)),
    RULE(BOTH_IMAGES("pRanges-parameter"), (), (.null_array = true), (USUAL)),
    RULE(BOTH_IMAGES("imageLayout-parameter"), (), (.layout = 99), (USUAL)),
    RULE(IMAGES("imageLayout-01394", "imageLayout-00012"), (), (.layout = LAYOUT(TRANSFER_SRC_OPTIMAL)),
         (.layout = LAYOUT(GENERAL))),
    RULE(IMAGES("imageLayout-00004", "imageLayout-00011"), (.actual_layout = LAYOUT(GENERAL)),
         (.layout = LAYOUT(TRANSFER_DST_OPTIMAL)), (.layout = LAYOUT(GENERAL))),
    RULE(IMAGES("baseMipLevel-01470", "baseMipLevel-01474"), (.mip_count = VK_REMAINING_MIP_LEVELS),
         (.base_mip = MIPS), (.base_mip = MIPS - 1)),
    RULE(IMAGES("pRanges-01692", "pRanges-01694"), (.base_mip = 1), (.mip_count = MIPS),
         (.mip_count = MIPS - 1)),
    RULE(IMAGES("baseArrayLayer-01472", "baseArrayLayer-01476"),
         (.layer_count = VK_REMAINING_ARRAY_LAYERS), (.base_layer = LAYERS), (.base_layer = LAYERS - 1)),
    RULE(IMAGES("pRanges-01693", "pRanges-01695"), (.base_layer = 1), (.layer_count = LAYERS),
         (.layer_count = LAYERS - 1)),
    RULE(IMAGES("VkImageSubresourceRange-levelCount-01720:color",
                "VkImageSubresourceRange-levelCount-01720:depth"),
         (), (.mip_count = 0), (.mip_count = 1)),
    RULE(IMAGES("VkImageSubresourceRange-layerCount-01721:color",
                "VkImageSubresourceRange-layerCount-01721:depth"),
         (), (.layer_count = 0), (.layer_count = 1)),
    RULE(IMAGES("VkImageSubresourceRange-aspectMask-requiredbitmask:color",
                "VkImageSubresourceRange-aspectMask-requiredbitmask:depth"),
         (), (.aspects = 0), (USUAL)),
    RULE(IMAGES("aspectMask-02498", "aspectMask-02824"), (), (.aspects = COLOR | DEPTH), (USUAL)),

    /* Colour images */
    RULE(IMAGES("image-01993", NULL), (), (FORMAT(R8_USCALED)), (FORMAT(R8_UNORM))),
    RULE(IMAGES("image-01545", NULL), (ONE_SUBRESOURCE), (FORMAT(G8_B8R8_2PLANE_420_UNORM)), (USUAL)),
    RULE(IMAGES("image-00007:compressed", NULL), (), (FORMAT(BC1_RGB_UNORM_BLOCK)), (USUAL)),
    RULE(IMAGES("image-00007:depth", NULL), (), (FORMAT(D16_UNORM)), (FORMAT(R16_UNORM))),
    RULE(EACH([CLEAR_COLOR] = "image-09678", ATTACHMENTS("None-09679")), (), (FORMAT(R64G64B64_UINT)),
         (FORMAT(R64G64_UINT))),

    /* Depth/stencil images */
    RULE(IMAGES(NULL, "image-01994"), (ONE_SUBRESOURCE), (.linear = true), (USUAL)),
    RULE(IMAGES(NULL, "image-00014"), (.aspects = DEPTH), (FORMAT(R16_UNORM)), (FORMAT(D16_UNORM))),
    RULE(IMAGES(NULL, "image-02825"), (FORMAT(D16_UNORM)), (USUAL), (.aspects = DEPTH)),
    RULE(IMAGES(NULL, "image-02826"), (FORMAT(S8_UINT)), (USUAL), (.aspects = STENCIL)),
    RULE(IMAGES(NULL, "pRanges-02658"), (.stencil_usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT),
         (.aspects = STENCIL), (.aspects = DEPTH)),
    RULE(IMAGES(NULL, "pRanges-02659"), (.aspects = STENCIL), (.no_transfer_dst = true), (USUAL)),
    RULE(IMAGES(NULL, "pRanges-02660"), (.aspects = DEPTH), (.no_transfer_dst = true), (USUAL)),
    RULE(IMAGES(NULL, "VkClearDepthStencilValue-depth-00022:above"), (), (.depth = ABOVE_ONE),
         (.depth = 1)),
    RULE(IMAGES(NULL, "VkClearDepthStencilValue-depth-00022:below"), (), (.depth = -0x1p-24f),
         (.depth = 0)),
    RULE(IMAGES(NULL, "VkClearDepthStencilValue-depth-00022:unrestricted"), (.depth = 2), (USUAL),
         (.extension = "VK_EXT_depth_range_unrestricted")),

    /* Attachments. `x` and `y` count from the corner of the render area, which is 8 by 6. */
    RULE(ATTACHMENTS("attachmentCount-arraylength"), (), (.count = 0), (.count = 1)),
    RULE(ATTACHMENTS("rectCount-arraylength"), (), (.rect_count = 0), (.rect_count = 1)),
    RULE(ATTACHMENTS("pAttachments-parameter"), (), (.null_array = true), (USUAL)),
    RULE(ATTACHMENTS("pRects-parameter"), (), (.null_rects = true), (USUAL)),
    RULE(ATTACHMENTS("aspectMask-07271"), (), (.attachment = 1), (.attachment = 0)),
    RULE(ATTACHMENTS("aspectMask-07271:unused"), (), (.attachment = VK_ATTACHMENT_UNUSED), (USUAL)),
    RULE(ATTACHMENTS("aspectMask-07884"), (.depth_format = VK_FORMAT_S8_UINT), (.aspects = DEPTH),
         (.aspects = STENCIL)),
    RULE(ATTACHMENTS("aspectMask-07885"), (.depth_format = VK_FORMAT_D16_UNORM), (.aspects = STENCIL),
         (.aspects = DEPTH)),
    RULE(ATTACHMENTS("colorAttachment-09503"), (.remapped = true), (.location = VK_ATTACHMENT_UNUSED),
         (.location = 0)),
    RULE(ATTACHMENTS("rect-02682"), (), (.width = 0), (.width = 1)),
    RULE(ATTACHMENTS("rect-02683"), (), (.height = 0), (.height = 1)),
    RULE(ATTACHMENTS("pRects-00016:left"), (), (.x = -1), (.x = 0)),
    RULE(ATTACHMENTS("pRects-00016:bottom"), (.width = 8), (.height = 7), (.height = 6)),
    RULE(ATTACHMENTS("layerCount-01934"), (), (.layer_count = 0), (.layer_count = 1)),
    RULE(ATTACHMENTS("pRects-06937"), (.base_layer = 1), (.layer_count = LAYERS),
         (.layer_count = LAYERS - 1)),
    RULE(ATTACHMENTS("baseArrayLayer-00018"), (.view_mask = 3), (.layer_count = 2), (.layer_count = 1)),
    RULE(ATTACHMENTS("VkClearAttachment-aspectMask-00019"), (DEPTH_AND_STENCIL),
         (.aspects = COLOR | DEPTH), (.aspects = DEPTH | STENCIL)),
    RULE(ATTACHMENTS("VkClearAttachment-aspectMask-00020"), (),
         (.aspects = VK_IMAGE_ASPECT_METADATA_BIT), (USUAL)),
    RULE(ATTACHMENTS("VkClearAttachment-aspectMask-02246"), (),
         (.aspects = VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT), (USUAL)),
    RULE(ATTACHMENTS("VkClearAttachment-aspectMask-parameter"), (), (.aspects = COLOR | 0x800), (USUAL)),
    RULE(ATTACHMENTS("VkClearAttachment-aspectMask-requiredbitmask"), (), (.aspects = 0), (USUAL)),
    RULE(ATTACHMENTS("VkClearDepthStencilValue-depth-00022:attachment"),
         (DEPTH_AND_STENCIL, .aspects = DEPTH), (.depth = ABOVE_ONE), (.depth = 1)),
};

static const char *const prefixes[COMMANDS] = {
    "vkCmdFillBuffer-",       "vkCmdUpdateBuffer-", "vkCmdClearColorImage-", "vkCmdClearDepthStencilImage-",
    "vkCmdClearAttachments-",
};

int main(int argc, char **argv) {
    const char *arguments = "list | NAME violate|pass";
    bool list = argc == 2 && strcmp(argv[1], "list") == 0;
    bool violate = argc == 3 && strcmp(argv[2], "violate") == 0;
    if (!list && !violate && (argc != 3 || strcmp(argv[2], "pass") != 0)) {
        usage(arguments);
    }
    for (const Rule *rule = rules; rule < rules + COUNT(rules); rule++) {
        for (Command command = 0; command < COMMANDS; command++) {
            const char *end = rule->names[command];
            if (!end) {
                continue;
            }
            char name[128];
            snprintf(name, sizeof name, "VUID-%s%s", strncmp(end, "Vk", 2) ? prefixes[command] : "", end);
            if (list) {
                puts(name);
            } else if (strcmp(name, argv[1]) == 0) {
                record_scene(command, violate ? &rule->violate : &rule->pass);
                return exit_status();
            }
        }
    }
    if (!list) {
        usage(arguments);
    }
    return 0;
}
