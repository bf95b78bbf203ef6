/* Clears inside each kind of render pass. Most load blue and then clear a red box. */
#include "harness/harness.h"

static Pass blue_pass(PassSpec spec) {
    spec.load = VK_ATTACHMENT_LOAD_OP_CLEAR;
    spec.clear_color = color_of(BLUE);
    spec.clear_depth = (VkClearDepthStencilValue){1, 0x11};
    return make_pass(spec);
}

static void run_red_box(const Pass *pass) {
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, pass);
    clear_box(cmd, BOX, color_of(RED));
    if (pass->spec.depth) {
        clear_depth_box(cmd, BOX, DEPTH | STENCIL, 0.25f, 0x5a);
    }
    vkCmdEndRenderPass(cmd);
    run(cmd);
}

static void multisampled(void) {
    gpu_open(NULL);
    Image color = make_target("color", (ImageSpec){.samples = VK_SAMPLE_COUNT_4_BIT});
    ImageSpec spec = {depth_stencil_format(), .samples = VK_SAMPLE_COUNT_4_BIT};
    Image depth = make_target("depth-stencil", spec);
    Image resolved = make_target("resolved", (ImageSpec){0});
    Pass pass = blue_pass((PassSpec){&color, &depth, &resolved});
    run_red_box(&pass);
    expect_color_box(&resolved, BOX, RED, BLUE);
}

static void depth_attachment(void) {
    gpu_open(NULL);
    Image color = make_target("color", (ImageSpec){0});
    Image depth = make_target("depth-stencil", (ImageSpec){depth_stencil_format()});
    Pass pass = blue_pass((PassSpec){&color, &depth});
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    clear_depth_box(cmd, FULL_AREA, STENCIL, 0, 0x5a);
    clear_depth_box(cmd, FULL_AREA, DEPTH, 0.25f, 0);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_depth(&depth, 0.25f);
    expect_stencil(&depth, 0x5a);
}

static void imageless(void) {
    gpu_open(&(Needs){.v12.imagelessFramebuffer = VK_TRUE});
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = blue_pass((PassSpec){&color, .imageless = true});
    run_red_box(&pass);
    expect_color_box(&color, BOX, RED, BLUE);
}

/* Views 0 and 2 of three; layer 1 stays green. */
static void multiview(void) {
    gpu_open(&(Needs){.v11.multiview = VK_TRUE});
    Image color = make_target("color", (ImageSpec){.layers = 3});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &color, color_of(GREEN));
    run(cmd);
    Pass pass = blue_pass((PassSpec){&color, .view_mask = 5});
    run_red_box(&pass);
    const uint32_t *texels = read_image(&color, COLOR, 0);
    expect_box("view 0", texels, pass.area.extent, BOX, RED, BLUE);
    expect_words("layer 1", texels, TEXELS, TEXELS, GREEN);
    expect_box("view 2", texels + 2 * TEXELS, pass.area.extent, BOX, RED, BLUE);
}

/* One call with two rectangles, in different layers. */
static void layered(void) {
    gpu_open(NULL);
    Image color = make_target("color", (ImageSpec){.layers = 3});
    Pass pass = blue_pass((PassSpec){&color});
    const VkClearRect rects[] = {{BOX, 1, 1}, {FULL_AREA, 2, 1}};
    VkClearAttachment red = {COLOR, 0, {.color = color_of(RED)}};
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    vkCmdClearAttachments(cmd, 1, &red, COUNT(rects), rects);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    const uint32_t *texels = read_image(&color, COLOR, 0);
    expect_words("layer 0", texels, 0, TEXELS, BLUE);
    expect_box("layer 1", texels + TEXELS, pass.area.extent, BOX, RED, BLUE);
    expect_words("layer 2", texels, 2 * TEXELS, TEXELS, RED);
}

/* Two subpasses, each with another image as its colour attachment 0. */
static VkRenderPass make_two_subpasses(void) {
    const VkImageLayout layout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    VkAttachmentDescription2 attachments[2];
    VkAttachmentReference2 references[2];
    VkSubpassDescription2 subpasses[2];
    for (uint32_t i = 0; i < 2; i++) {
        attachments[i] = (VkAttachmentDescription2){
            STYPE(ATTACHMENT_DESCRIPTION_2),
            .format = VK_FORMAT_R8G8B8A8_UNORM,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .finalLayout = layout,
        };
        references[i] = (VkAttachmentReference2){STYPE(ATTACHMENT_REFERENCE_2), NULL, i, layout};
        subpasses[i] = (VkSubpassDescription2){
            STYPE(SUBPASS_DESCRIPTION_2),
            .colorAttachmentCount = 1,
            .pColorAttachments = &references[i],
        };
    }
    VkRenderPassCreateInfo2 info = {
        STYPE(RENDER_PASS_CREATE_INFO_2),
        .attachmentCount = 2,
        .pAttachments = attachments,
        .subpassCount = 2,
        .pSubpasses = subpasses,
    };
    VkRenderPass pass;
    CHECK(vkCreateRenderPass2(gpu.device, &info, NULL, &pass));
    return OWN(pass);
}

static void render_pass_2(void) {
    gpu_open(&(Needs){.version = VK_API_VERSION_1_2});
    Image first = make_target("first", (ImageSpec){0});
    Image second = make_target("second", (ImageSpec){0});
    VkImageView views[] = {make_view(&first), make_view(&second)};
    VkFramebufferCreateInfo framebuffer = {
        STYPE(FRAMEBUFFER_CREATE_INFO), NULL, 0, make_two_subpasses(), 2, views, SIDE, SIDE, 1,
    };
    VkRenderPassBeginInfo begin = {
        STYPE(RENDER_PASS_BEGIN_INFO),
        .renderPass = framebuffer.renderPass,
        .renderArea = FULL_AREA,
        .clearValueCount = 2,
        .pClearValues = (VkClearValue[]){{color_of(BLUE)}, {color_of(WHITE)}},
    };
    CHECK(vkCreateFramebuffer(gpu.device, &framebuffer, NULL, &begin.framebuffer));
    OWN(begin.framebuffer);
    const VkSubpassBeginInfo start = {STYPE(SUBPASS_BEGIN_INFO)};
    const VkSubpassEndInfo end = {STYPE(SUBPASS_END_INFO)};

    VkCommandBuffer cmd = begin_commands();
    vkCmdBeginRenderPass2(cmd, &begin, &start);
    clear_box(cmd, BOX, color_of(RED));
    vkCmdNextSubpass2(cmd, &start, &end);
    clear_box(cmd, BOX, color_of(GREEN));
    vkCmdEndRenderPass2(cmd, &end);
    run(cmd);
    first.layout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    second.layout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    expect_color_box(&first, BOX, RED, BLUE);
    expect_color_box(&second, BOX, GREEN, WHITE);
}

static VkRenderingAttachmentInfo rendering_attachment(VkCommandBuffer cmd, Image *image,
                                                      Image *resolved, VkClearValue value) {
    VkRenderingAttachmentInfo attachment = {
        STYPE(RENDERING_ATTACHMENT_INFO),
        .imageView = make_view(image),
        .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clearValue = value,
    };
    transition(cmd, image, VK_IMAGE_LAYOUT_GENERAL);
    if (resolved) {
        transition(cmd, resolved, VK_IMAGE_LAYOUT_GENERAL);
        attachment.resolveMode =
            image->aspects == COLOR ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
        attachment.resolveImageView = make_view(resolved);
        attachment.resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
    }
    return attachment;
}

static void render_dynamically(VkSampleCountFlagBits samples) {
    gpu_open(&(Needs){.v13.dynamicRendering = VK_TRUE});
    Image color = make_target("color", (ImageSpec){0});
    Image depth = make_target("depth-stencil", (ImageSpec){depth_stencil_format()});
    const VkClearValue blue = {color_of(BLUE)};
    const VkClearValue far = {.depthStencil = {0.75f, 0x11}};
    VkRenderingAttachmentInfo attachments[2];
    VkCommandBuffer cmd = begin_commands();
    if (samples == VK_SAMPLE_COUNT_1_BIT) {
        attachments[0] = rendering_attachment(cmd, &color, NULL, blue);
        attachments[1] = rendering_attachment(cmd, &depth, NULL, far);
    } else {
        Image colors = make_target("color samples", (ImageSpec){.samples = samples});
        ImageSpec spec = {depth.spec.format, .samples = samples};
        Image depths = make_target("depth samples", spec);
        attachments[0] = rendering_attachment(cmd, &colors, &color, blue);
        attachments[1] = rendering_attachment(cmd, &depths, &depth, far);
    }
    VkRenderingInfo info = {
        STYPE(RENDERING_INFO),
        .renderArea = FULL_AREA,
        .layerCount = 1,
        .colorAttachmentCount = 1,
        .pColorAttachments = &attachments[0],
        .pDepthAttachment = &attachments[1],
        .pStencilAttachment = &attachments[1],
    };
    vkCmdBeginRendering(cmd, &info);
    clear_box(cmd, BOX, color_of(RED));
    clear_depth_box(cmd, FULL_AREA, STENCIL, 0, 0x5a);
    vkCmdEndRendering(cmd);
    run(cmd);
    expect_color_box(&color, BOX, RED, BLUE);
    expect_depth(&depth, 0.75f);
    expect_stencil(&depth, 0x5a);
}

static void dynamic_rendering(void) {
    render_dynamically(VK_SAMPLE_COUNT_1_BIT);
}

static void dynamic_resolve(void) {
    render_dynamically(VK_SAMPLE_COUNT_4_BIT);
}

const Case pass_cases[] = {
    {"multisampled", multisampled},
    {"depth-attachment", depth_attachment},
    {"imageless", imageless},
    {"multiview", multiview},
    {"layered", layered},
    {"render-pass-2", render_pass_2},
    {"dynamic-rendering", dynamic_rendering},
    {"dynamic-resolve", dynamic_resolve},
    {0},
};
