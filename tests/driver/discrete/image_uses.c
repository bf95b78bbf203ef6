/* Notes the images that each command buffer names in barriers, transfers and attachments. Access
 * through descriptors is not followed. */
#include "ownership.h"
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateImageView)                                                                       \
    REPLACE(CreateFramebuffer)                                                                     \
    REPLACE(BeginCommandBuffer)                                                                    \
    REPLACE(CmdExecuteCommands)                                                                    \
    REPLACE(CmdPipelineBarrier)                                                                    \
    REPLACE(CmdPipelineBarrier2)                                                                   \
    REPLACE(CmdWaitEvents)                                                                         \
    REPLACE(CmdWaitEvents2)                                                                        \
    REPLACE(CmdClearColorImage)                                                                    \
    REPLACE(CmdClearDepthStencilImage)                                                             \
    REPLACE(CmdCopyImage)                                                                          \
    REPLACE(CmdCopyImage2)                                                                         \
    REPLACE(CmdBlitImage)                                                                          \
    REPLACE(CmdBlitImage2)                                                                         \
    REPLACE(CmdResolveImage)                                                                       \
    REPLACE(CmdResolveImage2)                                                                      \
    REPLACE(CmdCopyBufferToImage)                                                                  \
    REPLACE(CmdCopyBufferToImage2)                                                                 \
    REPLACE(CmdCopyImageToBuffer)                                                                  \
    REPLACE(CmdCopyImageToBuffer2)                                                                 \
    REPLACE(CmdBeginRenderPass)                                                                    \
    REPLACE(CmdBeginRenderPass2)                                                                   \
    REPLACE(CmdBeginRendering)
DEFINE_STAGE(discrete_image_uses_stage, HAS(OWNERSHIP), COMMANDS);

enum { MAX_ATTACHMENTS = 20 };

typedef struct {
    uint32_t count, room;
    ImageUse *uses;
} Recording;

typedef struct {
    uint32_t count;
    VkImageView views[MAX_ATTACHMENTS];
} Framebuffer;

/* A view's record is the use that drawing to it makes. */
static Table recordings, views, framebuffers;

const ImageUse *image_uses(VkCommandBuffer cmd, uint32_t *count) {
    const Recording *recording = table_get(&recordings, cmd);
    *count = recording->count;
    return recording->uses;
}

static void note(VkCommandBuffer cmd, ImageUse use) {
    Recording *recording = table_get(&recordings, cmd);
    if (recording->count == recording->room) {
        recording->room = 2 * recording->room + 16;
        recording->uses = realloc(recording->uses, recording->room * sizeof use);
    }
    recording->uses[recording->count++] = use;
}

static VkResult CreateImageView(VkDevice device, const VkImageViewCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkImageView *view) {
    VkResult result = next.CreateImageView(device, info, allocator, view);
    if (result == VK_SUCCESS) {
        ImageUse use = {USE_WRITES, info->image, info->subresourceRange};
        table_put(&views, *view, &use, sizeof use);
    }
    return result;
}

static VkResult CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo *info,
                                  const VkAllocationCallbacks *allocator, VkFramebuffer *handle) {
    Framebuffer framebuffer = {
        info->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT ? 0 : info->attachmentCount,
    };
    REQUIRE(framebuffer.count <= MAX_ATTACHMENTS, "a framebuffer has too many attachments");
    for (uint32_t i = 0; i < framebuffer.count; i++) {
        framebuffer.views[i] = info->pAttachments[i];
    }
    VkResult result = next.CreateFramebuffer(device, info, allocator, handle);
    if (result == VK_SUCCESS) {
        table_put(&framebuffers, *handle, &framebuffer, sizeof framebuffer);
    }
    return result;
}

static VkResult BeginCommandBuffer(VkCommandBuffer cmd, const VkCommandBufferBeginInfo *info) {
    Recording *recording = table_get(&recordings, cmd);
    if (recording) {
        recording->count = 0;
    } else {
        table_put(&recordings, cmd, &(Recording){0}, sizeof(Recording));
    }
    return next.BeginCommandBuffer(cmd, info);
}

static void CmdExecuteCommands(VkCommandBuffer cmd, uint32_t count,
                               const VkCommandBuffer *secondaries) {
    for (uint32_t i = 0; i < count; i++) {
        const Recording *inner = table_get(&recordings, secondaries[i]);
        for (uint32_t j = 0; j < inner->count; j++) {
            note(cmd, inner->uses[j]);
        }
    }
    next.CmdExecuteCommands(cmd, count, secondaries);
}

static void note_barrier(VkCommandBuffer cmd, ImageUse use, VkImageLayout from, VkImageLayout to) {
    if (use.from_family != use.to_family) {
        note(cmd, use);
    } else if (from != to) {
        use.kind = from == VK_IMAGE_LAYOUT_UNDEFINED ? USE_DISCARDS : USE_KEEPS;
        note(cmd, use);
    }
}

/* Both versions of each struct have the members that these macros name. */
#define NOTE_BARRIERS(count, barriers)                                                             \
    for (uint32_t k = 0; k < (count); k++) {                                                       \
        ImageUse use = {USE_TRANSFERS, (barriers)[k].image, (barriers)[k].subresourceRange,        \
                        (barriers)[k].srcQueueFamilyIndex, (barriers)[k].dstQueueFamilyIndex};     \
        note_barrier(cmd, use, (barriers)[k].oldLayout, (barriers)[k].newLayout);                  \
    }
#define NOTE_REGIONS(kind, image, count, regions, member)                                          \
    for (uint32_t k = 0; k < (count); k++) {                                                       \
        VkImageSubresourceLayers part = (regions)[k].member;                                       \
        note(cmd, (ImageUse){kind, image,                                                          \
                             {0, part.mipLevel, 1, part.baseArrayLayer, part.layerCount}});        \
    }
#define NOTE_BOTH_SIDES(from, to, count, regions)                                                  \
    NOTE_REGIONS(USE_KEEPS, from, count, regions, srcSubresource)                                  \
    NOTE_REGIONS(USE_WRITES, to, count, regions, dstSubresource)

static void CmdPipelineBarrier(VkCommandBuffer cmd, VkPipelineStageFlags before,
                               VkPipelineStageFlags after, VkDependencyFlags flags,
                               uint32_t memory_count, const VkMemoryBarrier *memory,
                               uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                               uint32_t image_count, const VkImageMemoryBarrier *images) {
    NOTE_BARRIERS(image_count, images)
    next.CmdPipelineBarrier(cmd, before, after, flags, memory_count, memory, buffer_count, buffers,
                            image_count, images);
}

static void CmdPipelineBarrier2(VkCommandBuffer cmd, const VkDependencyInfo *info) {
    NOTE_BARRIERS(info->imageMemoryBarrierCount, info->pImageMemoryBarriers)
    next.CmdPipelineBarrier2(cmd, info);
}

static void CmdWaitEvents(VkCommandBuffer cmd, uint32_t count, const VkEvent *events,
                          VkPipelineStageFlags before, VkPipelineStageFlags after,
                          uint32_t memory_count, const VkMemoryBarrier *memory,
                          uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                          uint32_t image_count, const VkImageMemoryBarrier *images) {
    NOTE_BARRIERS(image_count, images)
    next.CmdWaitEvents(cmd, count, events, before, after, memory_count, memory, buffer_count,
                       buffers, image_count, images);
}

static void CmdWaitEvents2(VkCommandBuffer cmd, uint32_t count, const VkEvent *events,
                           const VkDependencyInfo *infos) {
    for (uint32_t i = 0; i < count; i++) {
        NOTE_BARRIERS(infos[i].imageMemoryBarrierCount, infos[i].pImageMemoryBarriers)
    }
    next.CmdWaitEvents2(cmd, count, events, infos);
}

#define CLEAR(name, Value)                                                                         \
    static void name(VkCommandBuffer cmd, VkImage image, VkImageLayout layout, const Value *value, \
                     uint32_t count, const VkImageSubresourceRange *ranges) {                      \
        for (uint32_t i = 0; i < count; i++) {                                                     \
            note(cmd, (ImageUse){USE_WRITES, image, ranges[i]});                                   \
        }                                                                                          \
        next.name(cmd, image, layout, value, count, ranges);                                       \
    }
CLEAR(CmdClearColorImage, VkClearColorValue)
CLEAR(CmdClearDepthStencilImage, VkClearDepthStencilValue)

#define BETWEEN_IMAGES(name, Region)                                                               \
    static void name(VkCommandBuffer cmd, VkImage from, VkImageLayout from_layout, VkImage to,     \
                     VkImageLayout to_layout, uint32_t count, const Region *regions) {             \
        NOTE_BOTH_SIDES(from, to, count, regions)                                                  \
        next.name(cmd, from, from_layout, to, to_layout, count, regions);                          \
    }
BETWEEN_IMAGES(CmdCopyImage, VkImageCopy)
BETWEEN_IMAGES(CmdResolveImage, VkImageResolve)

static void CmdBlitImage(VkCommandBuffer cmd, VkImage from, VkImageLayout from_layout, VkImage to,
                         VkImageLayout to_layout, uint32_t count, const VkImageBlit *regions,
                         VkFilter filter) {
    NOTE_BOTH_SIDES(from, to, count, regions)
    next.CmdBlitImage(cmd, from, from_layout, to, to_layout, count, regions, filter);
}

#define BETWEEN_IMAGES_2(name, Info)                                                               \
    static void name(VkCommandBuffer cmd, const Info *info) {                                      \
        NOTE_BOTH_SIDES(info->srcImage, info->dstImage, info->regionCount, info->pRegions)         \
        next.name(cmd, info);                                                                      \
    }
BETWEEN_IMAGES_2(CmdCopyImage2, VkCopyImageInfo2)
BETWEEN_IMAGES_2(CmdResolveImage2, VkResolveImageInfo2)
BETWEEN_IMAGES_2(CmdBlitImage2, VkBlitImageInfo2)

static void CmdCopyBufferToImage(VkCommandBuffer cmd, VkBuffer buffer, VkImage image,
                                 VkImageLayout layout, uint32_t count,
                                 const VkBufferImageCopy *regions) {
    NOTE_REGIONS(USE_WRITES, image, count, regions, imageSubresource)
    next.CmdCopyBufferToImage(cmd, buffer, image, layout, count, regions);
}

static void CmdCopyBufferToImage2(VkCommandBuffer cmd, const VkCopyBufferToImageInfo2 *info) {
    NOTE_REGIONS(USE_WRITES, info->dstImage, info->regionCount, info->pRegions, imageSubresource)
    next.CmdCopyBufferToImage2(cmd, info);
}

static void CmdCopyImageToBuffer(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                                 VkBuffer buffer, uint32_t count,
                                 const VkBufferImageCopy *regions) {
    NOTE_REGIONS(USE_KEEPS, image, count, regions, imageSubresource)
    next.CmdCopyImageToBuffer(cmd, image, layout, buffer, count, regions);
}

static void CmdCopyImageToBuffer2(VkCommandBuffer cmd, const VkCopyImageToBufferInfo2 *info) {
    NOTE_REGIONS(USE_KEEPS, info->srcImage, info->regionCount, info->pRegions, imageSubresource)
    next.CmdCopyImageToBuffer2(cmd, info);
}

static void note_view(VkCommandBuffer cmd, VkImageView view) {
    if (view) {
        note(cmd, *(const ImageUse *)table_get(&views, view));
    }
}

static void note_pass(VkCommandBuffer cmd, const VkRenderPassBeginInfo *info) {
    const Framebuffer *framebuffer = table_get(&framebuffers, info->framebuffer);
    const VkRenderPassAttachmentBeginInfo *imageless =
        find_in_chain(info, VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    for (uint32_t i = 0; i < framebuffer->count; i++) {
        note_view(cmd, framebuffer->views[i]);
    }
    for (uint32_t i = 0; imageless && i < imageless->attachmentCount; i++) {
        note_view(cmd, imageless->pAttachments[i]);
    }
}

static void CmdBeginRenderPass(VkCommandBuffer cmd, const VkRenderPassBeginInfo *info,
                               VkSubpassContents contents) {
    note_pass(cmd, info);
    next.CmdBeginRenderPass(cmd, info, contents);
}

static void CmdBeginRenderPass2(VkCommandBuffer cmd, const VkRenderPassBeginInfo *info,
                                const VkSubpassBeginInfo *subpass) {
    note_pass(cmd, info);
    next.CmdBeginRenderPass2(cmd, info, subpass);
}

static void note_attachment(VkCommandBuffer cmd, const VkRenderingAttachmentInfo *attachment) {
    if (attachment && attachment->imageView) {
        note_view(cmd, attachment->imageView);
        note_view(cmd, attachment->resolveMode ? attachment->resolveImageView : VK_NULL_HANDLE);
    }
}

static void CmdBeginRendering(VkCommandBuffer cmd, const VkRenderingInfo *info) {
    for (uint32_t i = 0; i < info->colorAttachmentCount; i++) {
        note_attachment(cmd, &info->pColorAttachments[i]);
    }
    note_attachment(cmd, info->pDepthAttachment);
    note_attachment(cmd, info->pStencilAttachment);
    next.CmdBeginRendering(cmd, info);
}
