/* Creates the G-buffer's images, render pass and pipelines. */
#include "gbuffer.h"
#include "harness/harness.h"

enum { MAX_ATTACHMENTS = GBUFFER_IMAGES + GBUFFER_COLORS };

const GBufferSpec full_hd_gbuffer = {
    1920, 1080, VK_SAMPLE_COUNT_1_BIT,
    {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R8G8B8A8_UNORM},
};

static uint32_t attachment_count(const GBuffer *gbuffer) {
    return gbuffer->resolved[0].handle ? MAX_ATTACHMENTS : GBUFFER_IMAGES;
}

static Image *attachment(GBuffer *gbuffer, uint32_t index) {
    return index < GBUFFER_IMAGES ? &gbuffer->images[index]
                                  : &gbuffer->resolved[index - GBUFFER_IMAGES];
}

static VkImageLayout attachment_layout(uint32_t index) {
    return index == GBUFFER_DEPTH ? VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL
                                  : VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
}

static void make_images(GBuffer *gbuffer, const GBufferSpec *spec) {
    static const char *const names[MAX_ATTACHMENTS] = {
        "albedo", "normals", "material", "depth",
        "resolved albedo", "resolved normals", "resolved material",
    };
    const uint32_t count = spec->samples > VK_SAMPLE_COUNT_1_BIT ? MAX_ATTACHMENTS : GBUFFER_IMAGES;
    for (uint32_t i = 0; i < count; i++) {
        ImageSpec image = {
            .format = i == GBUFFER_DEPTH ? VK_FORMAT_D32_SFLOAT : spec->formats[i % GBUFFER_IMAGES],
            .width = spec->width,
            .height = spec->height,
            .samples = i < GBUFFER_IMAGES ? spec->samples : VK_SAMPLE_COUNT_1_BIT,
            .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
        };
        *attachment(gbuffer, i) = make_target(names[i], image);
    }
}

static void make_render_pass(GBuffer *gbuffer) {
    VkAttachmentDescription descriptions[MAX_ATTACHMENTS];
    VkAttachmentReference references[MAX_ATTACHMENTS];
    const uint32_t count = attachment_count(gbuffer);
    for (uint32_t i = 0; i < count; i++) {
        references[i] = (VkAttachmentReference){i, attachment_layout(i)};
        descriptions[i] = (VkAttachmentDescription){
            .format = attachment(gbuffer, i)->spec.format,
            .samples = attachment(gbuffer, i)->spec.samples,
            .loadOp =
                i < GBUFFER_IMAGES ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_DONT_CARE,
            .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
            .initialLayout = attachment_layout(i),
            .finalLayout = attachment_layout(i),
        };
    }
    VkSubpassDescription subpass = {
        .colorAttachmentCount = GBUFFER_COLORS,
        .pColorAttachments = references,
        .pResolveAttachments = count > GBUFFER_IMAGES ? &references[GBUFFER_IMAGES] : NULL,
        .pDepthStencilAttachment = &references[GBUFFER_DEPTH],
    };
    VkRenderPassCreateInfo info = {
        STYPE(RENDER_PASS_CREATE_INFO),
        .attachmentCount = count,
        .pAttachments = descriptions,
        .subpassCount = 1,
        .pSubpasses = &subpass,
    };
    CHECK(vkCreateRenderPass(gpu.device, &info, NULL, &gbuffer->pass));
    OWN(gbuffer->pass);
}

static void make_framebuffer(GBuffer *gbuffer) {
    VkImageView views[MAX_ATTACHMENTS];
    for (uint32_t i = 0; i < attachment_count(gbuffer); i++) {
        views[i] = make_view(attachment(gbuffer, i));
    }
    VkFramebufferCreateInfo info = {
        STYPE(FRAMEBUFFER_CREATE_INFO),
        .renderPass = gbuffer->pass,
        .attachmentCount = attachment_count(gbuffer),
        .pAttachments = views,
        .width = gbuffer->area.extent.width,
        .height = gbuffer->area.extent.height,
        .layers = 1,
    };
    CHECK(vkCreateFramebuffer(gpu.device, &info, NULL, &gbuffer->framebuffer));
    OWN(gbuffer->framebuffer);
}

GBuffer make_gbuffer(const GBufferSpec *spec) {
    GBuffer gbuffer = {.area.extent = {spec->width, spec->height}};
    make_images(&gbuffer, spec);
    make_render_pass(&gbuffer);
    make_framebuffer(&gbuffer);
    return gbuffer;
}

VkPipeline make_gbuffer_pipeline(GBuffer *gbuffer, VkPipelineLayout layout, VkShaderModule vertex,
                                 VkShaderModule fragment,
                                 const VkPipelineVertexInputStateCreateInfo *vertex_input) {
    Pass pass = {.spec.color = gbuffer->images, .handle = gbuffer->pass, .area = gbuffer->area};
    Graphics graphics;
    describe_graphics(&graphics, &pass, layout, vertex, fragment);
    VkPipelineColorBlendAttachmentState blends[GBUFFER_COLORS];
    for (uint32_t i = 0; i < GBUFFER_COLORS; i++) {
        blends[i] = graphics.blend_attachment;
    }
    graphics.blend.attachmentCount = GBUFFER_COLORS;
    graphics.blend.pAttachments = blends;
    graphics.depth_stencil.depthTestEnable = VK_TRUE;
    graphics.depth_stencil.depthWriteEnable = VK_TRUE;
    graphics.depth_stencil.depthCompareOp = VK_COMPARE_OP_LESS;
    graphics.viewports.pScissors = &gbuffer->area;
    graphics.info.pDynamicState = NULL;
    if (vertex_input) {
        graphics.vertex_input = *vertex_input;
    }
    return make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE);
}

void begin_gbuffer(VkCommandBuffer cmd, GBuffer *gbuffer, VkSubpassContents contents) {
    for (uint32_t i = 0; i < attachment_count(gbuffer); i++) {
        transition(cmd, attachment(gbuffer, i), attachment_layout(i));
    }
    const VkClearValue clears[GBUFFER_IMAGES] = {[GBUFFER_DEPTH].depthStencil.depth = 1};
    VkRenderPassBeginInfo info = {
        STYPE(RENDER_PASS_BEGIN_INFO),
        .renderPass = gbuffer->pass,
        .framebuffer = gbuffer->framebuffer,
        .renderArea = gbuffer->area,
        .clearValueCount = COUNT(clears),
        .pClearValues = clears,
    };
    vkCmdBeginRenderPass(cmd, &info, contents);
}
