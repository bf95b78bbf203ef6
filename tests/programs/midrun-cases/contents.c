/* The captured submission reads image contents that are hard to save and restore. */
#include "announce.h"

/* An earlier pass marks a box in multisampled depth and stencil. The captured draw covers the
 * whole image, and passes the test of `aspect` only inside the box. */
static void test_against_earlier(VkImageAspectFlags aspect) {
    gpu_open(NULL);
    VkFormat format = aspect == DEPTH ? VK_FORMAT_D32_SFLOAT : depth_stencil_format();
    ImageSpec spec = {.samples = VK_SAMPLE_COUNT_4_BIT, .exact_usage = true};
    Image color = make_target("color", spec);
    spec.format = format;
    Image depth = make_target(aspect == DEPTH ? "depth" : "depth-stencil", spec);
    Image resolved = make_target("resolved", (ImageSpec){0});
    Pass earlier = make_pass((PassSpec){
        .color = &color,
        .depth = &depth,
        .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clear_color = color_of(BLUE),
        .clear_depth = {0.25f, 0x11},
    });
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &earlier);
    clear_depth_box(cmd, BOX, aspect, 0.75f, 0xa5);
    vkCmdEndRenderPass(cmd);
    run(cmd);

    Pass pass = make_pass((PassSpec){&color, &depth, &resolved});
    Graphics flat;
    describe_flat(&flat, &pass);
    VkStencilOpState equal = {.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 0xff};
    equal.reference = 0xa5;
    flat.depth_stencil.depthTestEnable = aspect == DEPTH;
    flat.depth_stencil.depthCompareOp = VK_COMPARE_OP_LESS;
    flat.depth_stencil.stencilTestEnable = aspect == STENCIL;
    flat.depth_stencil.front = equal;
    flat.depth_stencil.back = equal;
    cmd = begin_commands();
    begin_pass(cmd, &pass);
    draw_flat(cmd, &flat, FULL_AREA, GREEN);
    vkCmdEndRenderPass(cmd);
    run_announced(cmd);
    expect_color_box(&resolved, BOX, GREEN, BLUE);
}

static void multisampled_depth(void) {
    test_against_earlier(DEPTH);
}

static void multisampled_stencil(void) {
    test_against_earlier(STENCIL);
}

/* Each sample holds another colour, so the resolve is right only if all four are restored. */
static void multisampled_color(void) {
    gpu_open(NULL);
    Image color = make_target("color", (ImageSpec){.samples = VK_SAMPLE_COUNT_4_BIT});
    Image resolved = make_target("resolved", (ImageSpec){0});
    Pass earlier = black_pass(&color);
    Graphics flat;
    describe_flat(&flat, &earlier);
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &earlier);
    for (uint32_t sample = 0; sample < 3; sample++) {
        VkSampleMask mask = 1u << sample;
        flat.multisample.pSampleMask = &mask;
        draw_flat(cmd, &flat, FULL_AREA, BLACK | 0x80u << 8 * sample);
    }
    clear_box(cmd, BOX, color_of(BLUE));
    vkCmdEndRenderPass(cmd);
    run(cmd);

    Pass pass = make_pass((PassSpec){.color = &color, .resolve = &resolved});
    cmd = begin_commands();
    begin_pass(cmd, &pass);
    vkCmdEndRenderPass(cmd);
    run_announced(cmd);
    expect_color_box(&resolved, BOX, BLUE, 0xff202020);
}

/* A BC1 texture, red but for one green block. */
static void compressed(void) {
    gpu_open(&(Needs){.features.textureCompressionBC = VK_TRUE});
    struct {
        uint16_t colors[2];
        uint32_t indices;
    } blocks[TEXELS / 16] = {0};
    for (size_t i = 0; i < COUNT(blocks); i++) {
        blocks[i].colors[0] = i == 5 ? 0x07e0 : 0xf800;
    }
    ImageSpec spec = {
        .format = VK_FORMAT_BC1_RGB_UNORM_BLOCK,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        .exact_usage = true,
    };
    Image texture = make_image("texture", spec);
    Image target = make_target("target", (ImageSpec){0});
    VkCommandBuffer cmd = begin_commands();
    upload_image(cmd, &texture, blocks, sizeof blocks);
    run(cmd);

    cmd = begin_commands();
    draw_texture(cmd, &texture, &target);
    run_announced(cmd);
    expect_color_box(&target, (VkRect2D){{4, 4}, {4, 4}}, GREEN, RED);
}

const Case contents_cases[] = {
    {"multisampled-depth", multisampled_depth},
    {"multisampled-stencil", multisampled_stencil},
    {"multisampled-color", multisampled_color},
    {"compressed", compressed},
    {0},
};
