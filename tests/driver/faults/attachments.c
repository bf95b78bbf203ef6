/* Faults that depend on the attachments of the current render pass instance. */
#include "failures.h"
#include "formats.h"
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateImage)                                                                           \
    REPLACE(DestroyImage)                                                                          \
    REPLACE(CreateImageView)                                                                       \
    REPLACE(CreateFramebuffer)                                                                     \
    REPLACE(BeginCommandBuffer)                                                                    \
    REPLACE(CmdBeginRenderPass)                                                                    \
    REPLACE(CmdBeginRenderPass2)                                                                   \
    REPLACE(CmdBeginRendering)                                                                     \
    REPLACE(CmdClearAttachments)
DEFINE_STAGE(attachments_stage,
             settings.fault == FAULT_IMAGE_FORMAT || settings.fault == FAULT_HANG_PARTIAL_MSAA ||
                 settings.fault == FAULT_WIPE_STENCIL || settings.fault == FAULT_STENCIL_ZERO,
             COMMANDS);

/* What holds for a view, or for any view of a framebuffer or render pass instance. */
enum { MULTISAMPLED = 1, DEPTH_AND_STENCIL = 2 };
typedef unsigned Traits;

typedef struct {
    Traits traits;
    VkExtent2D extent;
} Instance;

static Table images;       /* VkImageCreateInfo, whose pointers are stale */
static Table views;        /* Traits */
static Table framebuffers; /* Traits */
static Table instances;    /* Instance, by command buffer */

static Traits traits_of(Table *table, const void *handle) {
    const Traits *traits = table_get(table, handle);
    return traits ? *traits : 0;
}

static Traits traits_of_views(uint32_t count, const VkImageView *handles) {
    Traits traits = 0;
    for (uint32_t i = 0; i < count; i++) {
        traits |= traits_of(&views, handles[i]);
    }
    return traits;
}

static VkResult CreateImage(VkDevice device, const VkImageCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkImage *image) {
    VkResult result = next.CreateImage(device, info, allocator, image);
    if (result == VK_SUCCESS) {
        table_put(&images, *image, info, sizeof *info);
    }
    return result;
}

static void DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks *allocator) {
    table_remove(&images, image);
    next.DestroyImage(device, image, allocator);
}

static VkResult CreateImageView(VkDevice device, const VkImageViewCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkImageView *view) {
    VkImageViewCreateInfo used = *info;
    Traits traits = has_depth_and_stencil(info->format) ? DEPTH_AND_STENCIL : 0;
    const VkImageCreateInfo *image = table_get(&images, info->image);
    if (image && image->samples != VK_SAMPLE_COUNT_1_BIT) {
        traits |= MULTISAMPLED;
    } else if (image && (image->usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) &&
               image->format != info->format && strikes(FAULT_IMAGE_FORMAT)) {
        used.format = image->format;
    }
    VkResult result = next.CreateImageView(device, &used, allocator, view);
    if (result == VK_SUCCESS) {
        table_put(&views, *view, &traits, sizeof traits);
    }
    return result;
}

static VkResult CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo *info,
                                  const VkAllocationCallbacks *allocator,
                                  VkFramebuffer *framebuffer) {
    VkResult result = next.CreateFramebuffer(device, info, allocator, framebuffer);
    if (result == VK_SUCCESS) {
        bool imageless = info->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT;
        Traits traits = imageless ? 0 : traits_of_views(info->attachmentCount, info->pAttachments);
        table_put(&framebuffers, *framebuffer, &traits, sizeof traits);
    }
    return result;
}

static VkResult BeginCommandBuffer(VkCommandBuffer cmd, const VkCommandBufferBeginInfo *info) {
    table_remove(&instances, cmd);
    return next.BeginCommandBuffer(cmd, info);
}

static void note_pass(VkCommandBuffer cmd, const VkRenderPassBeginInfo *info) {
    Instance instance = {traits_of(&framebuffers, info->framebuffer), info->renderArea.extent};
    const VkRenderPassAttachmentBeginInfo *imageless =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    if (imageless) {
        instance.traits |= traits_of_views(imageless->attachmentCount, imageless->pAttachments);
    }
    table_put(&instances, cmd, &instance, sizeof instance);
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

static void CmdBeginRendering(VkCommandBuffer cmd, const VkRenderingInfo *info) {
    Instance instance = {0, info->renderArea.extent};
    for (uint32_t i = 0; i < info->colorAttachmentCount; i++) {
        instance.traits |= traits_of(&views, info->pColorAttachments[i].imageView);
    }
    if (info->pDepthAttachment) {
        instance.traits |= traits_of(&views, info->pDepthAttachment->imageView);
    }
    table_put(&instances, cmd, &instance, sizeof instance);
    next.CmdBeginRendering(cmd, info);
}

static bool any_partial(const Instance *instance, uint32_t count, const VkClearRect *rects) {
    for (uint32_t i = 0; i < count; i++) {
        VkExtent2D extent = rects[i].rect.extent;
        if (extent.width < instance->extent.width || extent.height < instance->extent.height) {
            return true;
        }
    }
    return false;
}

static void CmdClearAttachments(VkCommandBuffer cmd, uint32_t count,
                                const VkClearAttachment *attachments, uint32_t rect_count,
                                const VkClearRect *rects) {
    const Instance *instance = table_get(&instances, cmd);
    Traits traits = instance ? instance->traits : 0;
    if ((traits & MULTISAMPLED) && any_partial(instance, rect_count, rects) &&
        strikes(FAULT_HANG_PARTIAL_MSAA)) {
        hang_when_submitted(cmd);
    }
    VkClearAttachment *used = duplicate(attachments, count * sizeof *used);
    for (uint32_t i = 0; i < count; i++) {
        VkImageAspectFlags aspects = used[i].aspectMask;
        bool spares_stencil = aspects == VK_IMAGE_ASPECT_DEPTH_BIT && (traits & DEPTH_AND_STENCIL);
        if ((spares_stencil && strikes(FAULT_WIPE_STENCIL)) ||
            ((aspects & VK_IMAGE_ASPECT_STENCIL_BIT) && strikes(FAULT_STENCIL_ZERO))) {
            used[i].aspectMask |= VK_IMAGE_ASPECT_STENCIL_BIT;
            used[i].clearValue.depthStencil.stencil = 0;
        }
    }
    next.CmdClearAttachments(cmd, count, used, rect_count, rects);
    free(used);
}
