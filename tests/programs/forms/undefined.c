/* Resources that are partly undefined when they are copied on to a buffer. Only the defined part
 * is checked; the rest differs from one device or run to the next. */
#include "harness/harness.h"

#include "shaders/store_image.comp.h"

static void expect_defined(Image *image, VkRect2D box, uint32_t texel) {
    expect_inside(image->name, read_image(image, COLOR, 0), SIDE, box, texel);
}

static void dont_care(void) {
    gpu_open(NULL);
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = make_pass((PassSpec){&color, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    clear_box(cmd, BOX, color_of(RED));
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_defined(&color, BOX, RED);
}

/* The samples are thrown away, and only their resolve is stored. */
static void discarded(void) {
    gpu_open(NULL);
    Image samples = make_target("samples", (ImageSpec){.samples = VK_SAMPLE_COUNT_4_BIT});
    Image resolved = make_target("resolved", (ImageSpec){0});
    Pass pass = make_pass((PassSpec){
        .color = &samples,
        .resolve = &resolved,
        .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
        .discard = true,
    });
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    clear_box(cmd, BOX, color_of(RED));
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_defined(&resolved, BOX, RED);
}

static void partial_buffer(void) {
    gpu_open(NULL);
    Buffer buffer = device_buffer("buffer", 1024, 0);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &buffer, 256, 128, 0xdef1dead);
    run(cmd);
    expect_words("buffer", read_buffer(&buffer), 64, 32, 0xdef1dead);
}

static void partial_draw(void) {
    gpu_open(NULL);
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = make_pass((PassSpec){&color, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
    /* The viewport, and not the scissor, keeps the triangle in the top left quarter. */
    Graphics flat;
    describe_flat(&flat, &pass);
    flat.viewport.width = SIDE / 2;
    flat.viewport.height = SIDE / 2;
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    draw_flat(cmd, &flat, FULL_AREA, GREEN);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_defined(&color, (VkRect2D){{0, 0}, {SIDE / 2, SIDE / 2}}, GREEN);
}

static void partial_store(void) {
    gpu_open(NULL);
    Image image = make_image("storage", (ImageSpec){.usage = VK_IMAGE_USAGE_STORAGE_BIT});
    VkDescriptorSetLayout layout = make_set_layout(0, 1, &BINDING(0, STORAGE_IMAGE));
    Kernel kernel = make_kernel(SHADER(store_image_comp), layout, NULL);
    VkDescriptorSet set = make_set(layout);
    VkDescriptorImageInfo info = {VK_NULL_HANDLE, make_view(&image), VK_IMAGE_LAYOUT_GENERAL};
    write_image(set, 0, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, info);
    VkCommandBuffer cmd = begin_commands();
    transition(cmd, &image, VK_IMAGE_LAYOUT_GENERAL);
    bind_kernel(cmd, &kernel, set);
    vkCmdDispatch(cmd, 5, 7, 1);
    run(cmd);
    expect_defined(&image, (VkRect2D){{0, 0}, {5, 7}}, GREEN);
}

const Case undefined_cases[] = {
    {"undefined-dont-care", dont_care},
    {"undefined-discarded", discarded},
    {"undefined-buffer", partial_buffer},
    {"undefined-draw", partial_draw},
    {"undefined-storage", partial_store},
    {0},
};
