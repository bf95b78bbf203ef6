/* Valid programs that pass on a sound driver, and each fail on a driver with one known kind of bug.
 * The comments name the test driver's faults that they show. */
#include "harness/harness.h"

enum { OLD = 0x11111111, NEW = 0x22222222 };

/* fill-align: a large fill at an offset that is not a multiple of 16. */
static void unaligned_large_fill(void) {
    gpu_open(NULL);
    Buffer buffer = device_buffer("buffer", 8192, 0);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &buffer, 0, buffer.size, OLD);
    fill(cmd, &buffer, 20, 4096, NEW);
    run(cmd);
    const void *data = read_buffer(&buffer);
    expect_words("before the fill", data, 0, 5, OLD);
    expect_words("the fill", data, 5, 1024, NEW);
    expect_words("after the fill", data, 1029, 1019, OLD);
}

/* whole-size-round-up and whole-size-offset-twice: VK_WHOLE_SIZE from an offset, in a buffer whose
 * size is not a multiple of 4. */
static void whole_size(void) {
    gpu_open(NULL);
    uint8_t expected[259];
    memset(expected, OLD & 0xff, sizeof expected);
    Buffer initial = host_buffer("initial", sizeof expected, 0);
    memcpy(initial.data, expected, sizeof expected);
    Buffer buffer = device_buffer("buffer", sizeof expected, 0);
    VkCommandBuffer cmd = begin_commands();
    copy_buffer(cmd, &initial, &buffer);
    fill(cmd, &buffer, 32, VK_WHOLE_SIZE, NEW);
    run(cmd);
    memset(expected + 32, NEW & 0xff, 256 - 32);
    expect_bytes("buffer", read_buffer(&buffer), expected, sizeof expected);
}

/* unswizzled-4444 */
static void packed_4444(void) {
    gpu_open(NULL);
    Image image = make_image("image", (ImageSpec){VK_FORMAT_B4G4R4A4_UNORM_PACK16});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &image, color_of(RED));
    run(cmd);
    expect_repeated("image", read_image(&image, COLOR, 0), TEXELS, &(uint16_t){0x00ff}, 2);
}

/* first-slice: the other slices keep their uploaded contents. */
static void volume(void) {
    gpu_open(NULL);
    Image image = make_image("volume", (ImageSpec){.depth = 4});
    static const uint32_t zeros[TEXELS * 4];
    VkCommandBuffer cmd = begin_commands();
    upload_image(cmd, &image, zeros, sizeof zeros);
    clear_color(cmd, &image, color_of(GREEN));
    run(cmd);
    expect_color(&image, GREEN);
}

/* wipe-stencil and stencil-zero: a clear of both aspects, then of depth alone. */
static void depth_only(void) {
    gpu_open(NULL);
    Image image = make_target("depth-stencil", (ImageSpec){depth_stencil_format()});
    VkCommandBuffer cmd = begin_commands();
    clear_depth_stencil(cmd, &image, DEPTH | STENCIL, 1, 0x5a);
    clear_depth_stencil(cmd, &image, DEPTH, 0.25f, 0x77);
    run(cmd);
    expect_depth(&image, 0.25f);
    expect_stencil(&image, 0x5a);
}

/* image-format: an sRGB image is cleared through a UNORM view, so nothing is encoded. */
static void view_format(void) {
    gpu_open(NULL);
    const uint32_t texel = 0xff996633;
    ImageSpec spec = {VK_FORMAT_R8G8B8A8_SRGB, .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT};
    Image image = make_target("image", spec);
    Pass pass = make_pass((PassSpec){
        .color = &image,
        .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clear_color = color_of(BLACK),
        .view_format = VK_FORMAT_R8G8B8A8_UNORM,
    });
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    clear_box(cmd, BOX, color_of(texel));
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_color_box(&image, BOX, texel, BLACK);
}

/* hang-partial-msaa: one partial clear among harmless commands. */
static void partial_multisampled(void) {
    gpu_open(NULL);
    Buffer buffer = device_buffer("buffer", 256, 0);
    Image samples = make_target("samples", (ImageSpec){.samples = VK_SAMPLE_COUNT_4_BIT});
    Image resolved = make_target("resolved", (ImageSpec){0});
    Pass pass = make_pass((PassSpec){.color = &samples, .resolve = &resolved});
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, OLD);
    begin_pass(cmd, &pass);
    clear_box(cmd, FULL_AREA, color_of(BLUE));
    clear_box(cmd, BOX, color_of(RED));
    vkCmdEndRenderPass(cmd);
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, NEW);
    run(cmd);
    expect_color_box(&resolved, BOX, RED, BLUE);
    expect_filled(&buffer, NEW);
}

/* drop-draw: a draw in each of four scissors. */
static void tiles(void) {
    gpu_open(NULL);
    Image target = make_target("target", (ImageSpec){0});
    Pass pass = black_pass(&target);
    Graphics flat;
    describe_flat(&flat, &pass);
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    for (int32_t i = 0; i < 4; i++) {
        draw_flat(cmd, &flat, (VkRect2D){{i * SIDE / 4, 0}, {SIDE / 4, SIDE}}, GREEN);
    }
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_color(&target, GREEN);
}

static const Case cases[] = {
    {"unaligned-large-fill", unaligned_large_fill},
    {"whole-size-fill", whole_size},
    {"clear-4444", packed_4444},
    {"clear-3d-image", volume},
    {"clear-depth-only", depth_only},
    {"clear-through-view", view_format},
    {"partial-multisampled-clear", partial_multisampled},
    {"tiles", tiles},
    {0},
};

int main(int argc, char **argv) {
    return run_cases(argc, argv, (const Case *[]){cases, NULL});
}
