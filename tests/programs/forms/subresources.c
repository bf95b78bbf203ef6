/* Clears of some of an image's mips, layers and slices, and the forms of a buffer range. */
#include "harness/harness.h"

enum { MIPS = 4, LAYERS = 3 };

static bool covers(const VkImageSubresourceRange *range, uint32_t mip, uint32_t layer) {
    return mip >= range->baseMipLevel && mip - range->baseMipLevel < range->levelCount &&
           layer >= range->baseArrayLayer && layer - range->baseArrayLayer < range->layerCount;
}

/* Clears all of an image to 1.0, then the ranges to 0.25 in one call. */
static void clear_ranges(VkFormat format, uint32_t count, const VkImageSubresourceRange *ranges) {
    gpu_open(NULL);
    Image image = make_target("image", (ImageSpec){format, 20, 12, .mips = MIPS, .layers = LAYERS});
    VkCommandBuffer cmd = begin_commands();
    if (image.aspects == COLOR) {
        clear_color(cmd, &image, (VkClearColorValue){{1}});
        barrier(cmd);
        vkCmdClearColorImage(cmd, image.handle, image.layout, &(VkClearColorValue){{0.25f}}, count,
                             ranges);
    } else {
        clear_depth_stencil(cmd, &image, DEPTH, 1, 0);
        barrier(cmd);
        vkCmdClearDepthStencilImage(cmd, image.handle, image.layout,
                                    &(VkClearDepthStencilValue){0.25f}, count, ranges);
    }
    run(cmd);
    for (uint32_t mip = 0; mip < MIPS; mip++) {
        const void *data = read_image(&image, image.aspects, mip);
        size_t texels = mip_extent(&image, mip).width * mip_extent(&image, mip).height;
        for (uint32_t layer = 0; layer < LAYERS; layer++) {
            bool cleared = false;
            for (uint32_t i = 0; i < count; i++) {
                cleared |= covers(&ranges[i], mip, layer);
            }
            expect_words("image", data, layer * texels, texels, float_bits(cleared ? 0.25f : 1));
        }
    }
}

static void mips(void) {
    clear_ranges(VK_FORMAT_R32_SFLOAT, 1, &(VkImageSubresourceRange){COLOR, 1, 2, 0, LAYERS});
}

static void layers(void) {
    const VkImageSubresourceRange ranges[] = {{COLOR, 0, 1, 1, 1}, {COLOR, 2, 1, 0, 2}};
    clear_ranges(VK_FORMAT_R32_SFLOAT, COUNT(ranges), ranges);
}

static void remaining(void) {
    VkImageSubresourceRange rest = {COLOR, 1, VK_REMAINING_MIP_LEVELS, 1, VK_REMAINING_ARRAY_LAYERS};
    clear_ranges(VK_FORMAT_R32_SFLOAT, 1, &rest);
}

static void depth_ranges(void) {
    const VkImageSubresourceRange ranges[] = {
        {DEPTH, 0, 1, 1, 1},
        {DEPTH, 2, VK_REMAINING_MIP_LEVELS, 1, VK_REMAINING_ARRAY_LAYERS},
    };
    clear_ranges(VK_FORMAT_D32_SFLOAT, COUNT(ranges), ranges);
}

static void volume(void) {
    gpu_open(NULL);
    Image image = make_image("volume", (ImageSpec){.depth = 6, .mips = 2});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &image, color_of(BLUE));
    clear_color_range(cmd, &image, color_of(RED), (VkImageSubresourceRange){COLOR, 1, 1, 0, 1});
    run(cmd);
    expect_color(&image, BLUE);
    expect_words("volume", read_image(&image, COLOR, 1), 0, TEXELS / 4 * 3, RED);
}

static void buffer_ranges(void) {
    gpu_open(NULL);
    Buffer buffer = device_buffer("buffer", 64, 0);
    const uint32_t expected[16] = {1, 2, 1, 1, 7, 8, 9, 1, 1, 1, 1, 1, 3, 3, 3, 3};
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, 1);
    fill(cmd, &buffer, 4, 4, 2);
    fill(cmd, &buffer, 48, VK_WHOLE_SIZE, 3);
    vkCmdUpdateBuffer(cmd, buffer.handle, 16, 12, &expected[4]);
    run(cmd);
    expect_bytes("buffer", read_buffer(&buffer), expected, sizeof expected);
}

const Case subresource_cases[] = {
    {"mips", mips},
    {"layers", layers},
    {"remaining", remaining},
    {"depth-ranges", depth_ranges},
    {"3d", volume},
    {"buffer-ranges", buffer_ranges},
    {0},
};
