/* Paints colour that the specification leaves undefined, where lavapipe happens to keep or zero it:
 * an attachment that is loaded with DONT_CARE, and one that a draw's fragment shader has no output
 * for. The second covers the whole dynamic scissor, so it is legal only if the draw does too. */
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateRenderPass)                                                                      \
    REPLACE(CreateShaderModule)                                                                    \
    REPLACE(CreateGraphicsPipelines)                                                               \
    REPLACE(BeginCommandBuffer)                                                                    \
    REPLACE(CmdBeginRenderPass)                                                                    \
    REPLACE(CmdBeginRendering)                                                                     \
    REPLACE(CmdBindPipeline)                                                                       \
    REPLACE(CmdSetScissor)                                                                         \
    REPLACE(CmdDraw)                                                                               \
    CALL(CmdClearAttachments)
DEFINE_STAGE(undefined_color_stage, settings.fault == FAULT_UNDEFINED_COLOR, COMMANDS);

typedef struct {
    uint32_t unwritten;
    VkRect2D scissor;
} Recording;

/* A bit for each colour attachment: those that a render pass does not load, that a shader module
 * has outputs for, or that a pipeline leaves undefined. */
static Table masks;
static Table recordings;

static uint32_t mask_of(const void *handle) {
    const uint32_t *mask = table_get(&masks, handle);
    return mask ? *mask : 0;
}

static void paint(VkCommandBuffer cmd, uint32_t mask, VkRect2D area) {
    for (uint32_t i = 0; mask >> i; i++) {
        VkClearAttachment odd = {VK_IMAGE_ASPECT_COLOR_BIT, i, {{{0.8f, 0.2f, 0.6f, 0.4f}}}};
        if (mask >> i & 1 && area.extent.width && strikes(FAULT_UNDEFINED_COLOR)) {
            next.CmdClearAttachments(cmd, 1, &odd, 1, &(VkClearRect){area, 0, 1});
        }
    }
}

static VkResult CreateRenderPass(VkDevice device, const VkRenderPassCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkRenderPass *pass) {
    uint32_t mask = 0;
    for (uint32_t i = 0; i < info->pSubpasses[0].colorAttachmentCount; i++) {
        uint32_t index = info->pSubpasses[0].pColorAttachments[i].attachment;
        if (index != VK_ATTACHMENT_UNUSED &&
            info->pAttachments[index].loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE) {
            mask |= 1 << i;
        }
    }
    VkResult result = next.CreateRenderPass(device, info, allocator, pass);
    if (result == VK_SUCCESS) {
        table_put(&masks, *pass, &mask, sizeof mask);
    }
    return result;
}

/* Every location from that of an array on counts as an output, since types are not followed. */
static uint32_t output_locations(const uint32_t *code, size_t words) {
    enum { HEADER_WORDS = 5, ID_BOUND = 3 };
    enum { OP_TYPE_ARRAY = 28, OP_TYPE_POINTER = 32, OP_VARIABLE = 59, OP_DECORATE = 71 };
    enum { DECORATION_LOCATION = 30, STORAGE_OUTPUT = 3 };
    struct {
        uint32_t location_bit;
        bool array;
    } *ids = calloc(code[ID_BOUND], sizeof *ids);
    uint32_t mask = 0;
    for (const uint32_t *op = code + HEADER_WORDS; op < code + words; op += *op >> 16) {
        uint16_t opcode = *op;
        if (opcode == OP_DECORATE && op[2] == DECORATION_LOCATION && op[3] < 32) {
            ids[op[1]].location_bit = 1u << op[3];
        } else if (opcode == OP_TYPE_ARRAY || opcode == OP_TYPE_POINTER) {
            ids[op[1]].array = opcode == OP_TYPE_ARRAY || ids[op[3]].array;
        } else if (opcode == OP_VARIABLE && op[3] == STORAGE_OUTPUT) {
            mask |= ids[op[1]].array ? -ids[op[2]].location_bit : ids[op[2]].location_bit;
        }
    }
    free(ids);
    return mask;
}

static VkResult CreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo *info,
                                   const VkAllocationCallbacks *allocator, VkShaderModule *module) {
    VkResult result = next.CreateShaderModule(device, info, allocator, module);
    if (result == VK_SUCCESS) {
        uint32_t mask = output_locations(info->pCode, info->codeSize / 4);
        table_put(&masks, *module, &mask, sizeof mask);
    }
    return result;
}

static uint32_t unwritten_by(const VkGraphicsPipelineCreateInfo *info) {
    if (info->flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR || info->stageCount == 0 ||
        !info->pRasterizationState || info->pRasterizationState->rasterizerDiscardEnable) {
        return 0;
    }
    const VkPipelineColorBlendStateCreateInfo *blend = info->pColorBlendState;
    uint32_t mask = 0;
    for (uint32_t i = 0; blend && blend->pAttachments && i < blend->attachmentCount; i++) {
        mask |= (blend->pAttachments[i].colorWriteMask == 0xf) << i;
    }
    for (uint32_t i = 0; i < info->stageCount; i++) {
        if (info->pStages[i].stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
            mask &= info->pStages[i].module ? ~mask_of(info->pStages[i].module) : 0;
        }
    }
    return mask;
}

static VkResult CreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                        const VkGraphicsPipelineCreateInfo *infos,
                                        const VkAllocationCallbacks *allocator, VkPipeline *out) {
    VkResult result = next.CreateGraphicsPipelines(device, cache, count, infos, allocator, out);
    for (uint32_t i = 0; result == VK_SUCCESS && i < count; i++) {
        table_put(&masks, out[i], &(uint32_t){unwritten_by(&infos[i])}, sizeof(uint32_t));
    }
    return result;
}

static VkResult BeginCommandBuffer(VkCommandBuffer cmd, const VkCommandBufferBeginInfo *info) {
    table_put(&recordings, cmd, &(Recording){0}, sizeof(Recording));
    return next.BeginCommandBuffer(cmd, info);
}

static void CmdBeginRenderPass(VkCommandBuffer cmd, const VkRenderPassBeginInfo *info,
                               VkSubpassContents contents) {
    next.CmdBeginRenderPass(cmd, info, contents);
    if (contents == VK_SUBPASS_CONTENTS_INLINE) {
        paint(cmd, mask_of(info->renderPass), info->renderArea);
    }
}

static void CmdBeginRendering(VkCommandBuffer cmd, const VkRenderingInfo *info) {
    next.CmdBeginRendering(cmd, info);
    for (uint32_t i = 0; !info->flags && i < info->colorAttachmentCount; i++) {
        const VkRenderingAttachmentInfo *color = &info->pColorAttachments[i];
        if (color->imageView && color->loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE) {
            paint(cmd, 1 << i, info->renderArea);
        }
    }
}

static void CmdBindPipeline(VkCommandBuffer cmd, VkPipelineBindPoint point, VkPipeline pipeline) {
    if (point == VK_PIPELINE_BIND_POINT_GRAPHICS) {
        ((Recording *)table_get(&recordings, cmd))->unwritten = mask_of(pipeline);
    }
    next.CmdBindPipeline(cmd, point, pipeline);
}

static void CmdSetScissor(VkCommandBuffer cmd, uint32_t first, uint32_t count,
                          const VkRect2D *scissors) {
    if (first == 0) {
        ((Recording *)table_get(&recordings, cmd))->scissor = scissors[0];
    }
    next.CmdSetScissor(cmd, first, count, scissors);
}

static void CmdDraw(VkCommandBuffer cmd, uint32_t vertices, uint32_t instances, uint32_t first,
                    uint32_t first_instance) {
    const Recording *recording = table_get(&recordings, cmd);
    next.CmdDraw(cmd, vertices, instances, first, first_instance);
    paint(cmd, recording->unwritten, recording->scissor);
}
