/* Drops or spoils the one command that a program has tagged with a number. A tag is a stencil
 * reference that is set before the command, so it reaches the driver from a replay too, and the
 * commands that a layer or a replay adds do not shift it as they shift a count.
 *
 * A spoiled command stays valid, and writes nothing that it should not have written. */
#include "tagged.h"
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(BeginCommandBuffer)                                                                    \
    REPLACE(CmdSetStencilReference)                                                                \
    REPLACE(CmdFillBuffer)                                                                         \
    REPLACE(CmdUpdateBuffer)                                                                       \
    REPLACE(CmdClearColorImage)                                                                    \
    REPLACE(CmdClearAttachments)                                                                   \
    REPLACE(CmdBeginRenderPass)                                                                    \
    REPLACE(CmdCopyBuffer)                                                                         \
    REPLACE(CmdCopyBufferToImage)                                                                  \
    REPLACE(CmdCopyImageToBuffer)                                                                  \
    REPLACE(CmdCopyImage)                                                                          \
    REPLACE(CmdBlitImage)                                                                          \
    REPLACE(CmdDispatch)                                                                           \
    REPLACE(CmdDraw)
DEFINE_STAGE(tagged_stage, settings.dropped_tag || settings.spoiled_tag || settings.stall_ms,
             COMMANDS);

/* As in tests/programs/harness/tags.c. Tag 0 ends the one before. */
enum { TAG_MARK = 0x7a600000, TAG_MASK = 0xfffff };

typedef enum { RUN, DROP, SPOIL } Treatment;

typedef struct {
    uint32_t tag;
    bool used, any;
} Tags;

static Table recordings;

bool holds_tag(VkCommandBuffer cmd) {
    return ((const Tags *)table_get(&recordings, cmd))->any;
}

static VkResult BeginCommandBuffer(VkCommandBuffer cmd, const VkCommandBufferBeginInfo *info) {
    table_put(&recordings, cmd, &(Tags){0}, sizeof(Tags));
    return next.BeginCommandBuffer(cmd, info);
}

static void CmdSetStencilReference(VkCommandBuffer cmd, VkStencilFaceFlags faces, uint32_t value) {
    if ((value & ~TAG_MASK) == TAG_MARK) {
        *(Tags *)table_get(&recordings, cmd) = (Tags){value & TAG_MASK, false, true};
    }
    next.CmdSetStencilReference(cmd, faces, value);
}

static Treatment treatment(VkCommandBuffer cmd) {
    Tags *tags = table_get(&recordings, cmd);
    if (!tags->tag || tags->used) {
        return RUN;
    }
    tags->used = true;
    if (tags->tag == settings.dropped_tag) {
        return DROP;
    }
    return tags->tag == settings.spoiled_tag ? SPOIL : RUN;
}

static void CmdFillBuffer(VkCommandBuffer cmd, VkBuffer buffer, VkDeviceSize offset,
                          VkDeviceSize size, uint32_t data) {
    Treatment how = treatment(cmd);
    if (how != DROP) {
        next.CmdFillBuffer(cmd, buffer, offset, size, data ^ (how == SPOIL));
    }
}

static void CmdUpdateBuffer(VkCommandBuffer cmd, VkBuffer buffer, VkDeviceSize offset,
                            VkDeviceSize size, const void *data) {
    Treatment how = treatment(cmd);
    uint32_t *words = duplicate(data, size);
    words[size / 4 - 1] ^= how == SPOIL;
    if (how != DROP) {
        next.CmdUpdateBuffer(cmd, buffer, offset, size, words);
    }
    free(words);
}

static void CmdClearColorImage(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                               const VkClearColorValue *color, uint32_t count,
                               const VkImageSubresourceRange *ranges) {
    Treatment how = treatment(cmd);
    VkClearColorValue used = *color;
    used.uint32[0] ^= how == SPOIL;
    if (how != DROP) {
        next.CmdClearColorImage(cmd, image, layout, &used, count, ranges);
    }
}

static void CmdClearAttachments(VkCommandBuffer cmd, uint32_t count,
                                const VkClearAttachment *attachments, uint32_t rect_count,
                                const VkClearRect *rects) {
    Treatment how = treatment(cmd);
    VkClearAttachment *used = duplicate(attachments, count * sizeof *used);
    used[0].clearValue.color.uint32[0] ^= how == SPOIL;
    if (how != DROP) {
        next.CmdClearAttachments(cmd, count, used, rect_count, rects);
    }
    free(used);
}

/* A pass cannot be left out, so both faults spoil its clear. */
static void CmdBeginRenderPass(VkCommandBuffer cmd, const VkRenderPassBeginInfo *info,
                               VkSubpassContents contents) {
    VkRenderPassBeginInfo used = *info;
    VkClearValue *values = NULL;
    if (treatment(cmd) != RUN && info->clearValueCount) {
        values = duplicate(info->pClearValues, info->clearValueCount * sizeof *values);
        values[0].color.uint32[0] ^= 1;
        used.pClearValues = values;
    }
    next.CmdBeginRenderPass(cmd, &used, contents);
    free(values);
}

/* Each of these spoils a region, and says whether any of it is left. */
static bool lose_last_word(VkBufferCopy *region) {
    region->size -= region->size < 4 ? region->size : 4;
    return region->size > 0;
}

static bool lose_last_row(VkExtent3D *extent) {
    return extent->height > 1 ? --extent->height : --extent->width;
}

static bool turn_over(VkImageBlit *region) {
    int32_t top = region->srcOffsets[0].y;
    region->srcOffsets[0].y = region->srcOffsets[1].y;
    region->srcOffsets[1].y = top;
    return true;
}

/* Makes `call` with `used`, a copy of the `count` regions, in which `spoil` may change `last`. */
#define WITH_REGIONS(Region, spoil, call)                                                          \
    Treatment how = treatment(cmd);                                                                \
    Region *used = duplicate(regions, count * sizeof *used), *last = &used[count - 1];             \
    count -= how == SPOIL && !spoil;                                                               \
    if (how != DROP && count > 0) {                                                                \
        call;                                                                                      \
    }                                                                                              \
    free(used)

static void CmdCopyBuffer(VkCommandBuffer cmd, VkBuffer from, VkBuffer to, uint32_t count,
                          const VkBufferCopy *regions) {
    WITH_REGIONS(VkBufferCopy, lose_last_word(last),
                 next.CmdCopyBuffer(cmd, from, to, count, used));
}

static void CmdCopyBufferToImage(VkCommandBuffer cmd, VkBuffer from, VkImage to,
                                 VkImageLayout layout, uint32_t count,
                                 const VkBufferImageCopy *regions) {
    WITH_REGIONS(VkBufferImageCopy, lose_last_row(&last->imageExtent),
                 next.CmdCopyBufferToImage(cmd, from, to, layout, count, used));
}

static void CmdCopyImageToBuffer(VkCommandBuffer cmd, VkImage from, VkImageLayout layout,
                                 VkBuffer to, uint32_t count, const VkBufferImageCopy *regions) {
    WITH_REGIONS(VkBufferImageCopy, lose_last_row(&last->imageExtent),
                 next.CmdCopyImageToBuffer(cmd, from, layout, to, count, used));
}

static void CmdCopyImage(VkCommandBuffer cmd, VkImage from, VkImageLayout from_layout, VkImage to,
                         VkImageLayout to_layout, uint32_t count, const VkImageCopy *regions) {
    WITH_REGIONS(VkImageCopy, lose_last_row(&last->extent),
                 next.CmdCopyImage(cmd, from, from_layout, to, to_layout, count, used));
}

static void CmdBlitImage(VkCommandBuffer cmd, VkImage from, VkImageLayout from_layout, VkImage to,
                         VkImageLayout to_layout, uint32_t count, const VkImageBlit *regions,
                         VkFilter filter) {
    WITH_REGIONS(VkImageBlit, turn_over(last),
                 next.CmdBlitImage(cmd, from, from_layout, to, to_layout, count, used, filter));
}

static void CmdDispatch(VkCommandBuffer cmd, uint32_t x, uint32_t y, uint32_t z) {
    Treatment how = treatment(cmd);
    if (how != DROP) {
        next.CmdDispatch(cmd, how == SPOIL ? x / 2 : x, y, z);
    }
}

static void CmdDraw(VkCommandBuffer cmd, uint32_t vertices, uint32_t instances, uint32_t first,
                    uint32_t first_instance) {
    Treatment how = treatment(cmd);
    if (how != DROP) {
        next.CmdDraw(cmd, vertices - (how == SPOIL && vertices), instances, first, first_instance);
    }
}
