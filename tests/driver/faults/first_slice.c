/* Clears only the first slice of a 3D image. Vulkan has no such clear, so each 3D image gets a
 * companion of one slice, which is cleared in its place and then copied into it. */
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateImage)                                                                           \
    REPLACE(DestroyImage)                                                                          \
    REPLACE(CmdClearColorImage)                                                                    \
    CALL(GetImageMemoryRequirements)                                                               \
    CALL(AllocateMemory)                                                                           \
    CALL(FreeMemory)                                                                               \
    CALL(BindImageMemory)                                                                          \
    CALL(CmdPipelineBarrier)                                                                       \
    CALL(CmdCopyImage)
DEFINE_STAGE(first_slice_stage, settings.fault == FAULT_FIRST_SLICE, COMMANDS);

typedef struct {
    VkImage image;
    VkDeviceMemory memory;
    VkExtent3D extent;
    uint32_t original_mips;
} Companion;

static const VkImageSubresourceRange whole_companion = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
static Table companions;

static Companion make_companion(VkDevice device, const VkImageCreateInfo *original) {
    VkImageCreateInfo info = {
        STYPE(IMAGE_CREATE_INFO),
        .imageType = VK_IMAGE_TYPE_3D,
        .format = original->format,
        .extent = {original->extent.width, original->extent.height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    };
    Companion companion = {.extent = info.extent, .original_mips = original->mipLevels};
    REQUIRE(next.CreateImage(device, &info, NULL, &companion.image) == VK_SUCCESS,
            "cannot create the companion of a 3D image");
    VkMemoryRequirements needs;
    next.GetImageMemoryRequirements(device, companion.image, &needs);
    VkMemoryAllocateInfo allocation = {
        STYPE(MEMORY_ALLOCATE_INFO),
        .allocationSize = needs.size,
        .memoryTypeIndex = __builtin_ctz(needs.memoryTypeBits),
    };
    REQUIRE(next.AllocateMemory(device, &allocation, NULL, &companion.memory) == VK_SUCCESS,
            "cannot allocate the companion of a 3D image");
    next.BindImageMemory(device, companion.image, companion.memory, 0);
    return companion;
}

static VkResult CreateImage(VkDevice device, const VkImageCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkImage *image) {
    VkResult result = next.CreateImage(device, info, allocator, image);
    if (result == VK_SUCCESS && info->extent.depth > 1) {
        Companion companion = make_companion(device, info);
        table_put(&companions, *image, &companion, sizeof companion);
    }
    return result;
}

static void DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks *allocator) {
    const Companion *companion = table_get(&companions, image);
    if (companion) {
        next.DestroyImage(device, companion->image, NULL);
        next.FreeMemory(device, companion->memory, NULL);
        table_remove(&companions, image);
    }
    next.DestroyImage(device, image, allocator);
}

static void make_general(VkCommandBuffer cmd, VkImage image, VkImageLayout from) {
    VkImageMemoryBarrier barrier = {
        STYPE(IMAGE_MEMORY_BARRIER),
        .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT | VK_ACCESS_TRANSFER_WRITE_BIT,
        .oldLayout = from,
        .newLayout = VK_IMAGE_LAYOUT_GENERAL,
        .image = image,
        .subresourceRange = whole_companion,
    };
    const VkPipelineStageFlags transfer = VK_PIPELINE_STAGE_TRANSFER_BIT;
    next.CmdPipelineBarrier(cmd, transfer, transfer, 0, 0, NULL, 0, NULL, 1, &barrier);
}

static uint32_t at_mip(uint32_t size, uint32_t mip) {
    return size >> mip ? size >> mip : 1;
}

static void CmdClearColorImage(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                               const VkClearColorValue *color, uint32_t count,
                               const VkImageSubresourceRange *ranges) {
    const Companion *companion = table_get(&companions, image);
    if (!companion || !strikes(FAULT_FIRST_SLICE)) {
        next.CmdClearColorImage(cmd, image, layout, color, count, ranges);
        return;
    }
    const VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    const VkExtent3D extent = companion->extent;
    make_general(cmd, companion->image, VK_IMAGE_LAYOUT_UNDEFINED);
    next.CmdClearColorImage(cmd, companion->image, general, color, 1, &whole_companion);
    make_general(cmd, companion->image, general);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = ranges[i].baseMipLevel;
        bool remaining = ranges[i].levelCount == VK_REMAINING_MIP_LEVELS;
        uint32_t end = remaining ? companion->original_mips : first + ranges[i].levelCount;
        for (uint32_t mip = first; mip < end; mip++) {
            VkImageCopy region = {
                .srcSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                .dstSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, mip, 0, 1},
                .extent = {at_mip(extent.width, mip), at_mip(extent.height, mip), 1},
            };
            next.CmdCopyImage(cmd, companion->image, general, image, layout, 1, &region);
        }
    }
}
