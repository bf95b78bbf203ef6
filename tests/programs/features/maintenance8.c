/* Copies between depth and colour images, behind barriers that have the third access flags. */
#include "cases.h"
#include "common.h"

static void transition_with_flags3(VkCommandBuffer cmd, Image *image, VkImageLayout layout) {
    VkMemoryBarrierAccessFlags3KHR flags = {
        STYPE(MEMORY_BARRIER_ACCESS_FLAGS_3_KHR),
        .srcAccessMask3 = VK_ACCESS_3_NONE_KHR,
        .dstAccessMask3 = VK_ACCESS_3_NONE_KHR,
    };
    VkImageMemoryBarrier2 change = {
        STYPE(IMAGE_MEMORY_BARRIER_2),
        .pNext = &flags,
        .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT,
        .dstAccessMask = VK_ACCESS_2_TRANSFER_READ_BIT | VK_ACCESS_2_TRANSFER_WRITE_BIT,
        .oldLayout = image->layout,
        .newLayout = layout,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image->handle,
        .subresourceRange = whole_image(image),
    };
    VkDependencyInfo dependency = {
        STYPE(DEPENDENCY_INFO),
        .imageMemoryBarrierCount = 1,
        .pImageMemoryBarriers = &change,
    };
    vkCmdPipelineBarrier2(cmd, &dependency);
    image->layout = layout;
}

static void copy_row(VkCommandBuffer cmd, Image *from, int32_t from_y, Image *to, int32_t to_y) {
    VkImageCopy region = {
        {from->aspects, 0, 0, 1}, {0, from_y, 0}, {to->aspects, 0, 0, 1}, {0, to_y, 0},
        {SIDE, 1, 1},
    };
    transition_with_flags3(cmd, from, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    transition_with_flags3(cmd, to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyImage(cmd, from->handle, from->layout, to->handle, to->layout, 1, &region);
}

void maintenance8(void) {
    VkPhysicalDeviceMaintenance8FeaturesKHR features = {
        STYPE(PHYSICAL_DEVICE_MAINTENANCE_8_FEATURES_KHR),
        .maintenance8 = VK_TRUE,
    };
    gpu_open(&(Needs){
        .extensions = {"VK_KHR_maintenance8"},
        .v13.synchronization2 = VK_TRUE,
        .chain = &features,
    });
    Image depth = make_target("depth", (ImageSpec){VK_FORMAT_D32_SFLOAT});
    Image color = make_target("color", (ImageSpec){VK_FORMAT_R32_SFLOAT});
    uint32_t depths[TEXELS], colors[TEXELS];
    for (uint32_t i = 0; i < TEXELS; i++) {
        depths[i] = float_bits(i / (2.0f * TEXELS));
        colors[i] = float_bits(1 - i / (2.0f * TEXELS));
    }
    Buffer depth_readback = host_buffer("depth-readback", sizeof depths, 0);
    Buffer color_readback = host_buffer("color-readback", sizeof colors, 0);
    VkCommandBuffer cmd = begin_commands();
    upload_image(cmd, &depth, depths, sizeof depths);
    upload_image(cmd, &color, colors, sizeof colors);
    run(cmd);

    for (uint32_t round = 0; round < ROUNDS; round++) {
        const uint32_t low = round, high = SIDE - 1 - round;
        cmd = begin_commands();
        copy_row(cmd, &depth, high, &color, low);
        memcpy(colors + low * SIDE, depths + high * SIDE, SIDE * sizeof *colors);
        copy_row(cmd, &color, high, &depth, low);
        memcpy(depths + low * SIDE, colors + high * SIDE, SIDE * sizeof *depths);
        copy_out(cmd, &depth, FULL_AREA.extent, &depth_readback, 0);
        copy_out(cmd, &color, FULL_AREA.extent, &color_readback, 0);
        run(cmd);
        expect_round("depth", round, depth_readback.data, depths, TEXELS);
        expect_round("color", round, color_readback.data, colors, TEXELS);
    }
}
