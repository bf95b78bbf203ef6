/* Bytes that have no right value, beside or before bytes that do. */
#include "scenes.h"

#include "shaders/checker.frag.h"
#include "shaders/cover.vert.h"
#include "shaders/no_output.frag.h"
#include "shaders/store_image.comp.h"

static void write_timestamps(VkCommandBuffer cmd, const Buffer *buffer) {
    uint32_t count = buffer->size / sizeof(uint64_t);
    VkQueryPool pool = make_query_pool(VK_QUERY_TYPE_TIMESTAMP, count, 0);
    vkCmdResetQueryPool(cmd, pool, 0, count);
    for (uint32_t i = 0; i < count; i++) {
        vkCmdWriteTimestamp(cmd, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, i);
    }
    vkCmdCopyQueryPoolResults(cmd, pool, 0, count, buffer->handle, 0, sizeof(uint64_t),
                              VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
}

/* A quarter of the bytes that it writes are timestamps. */
static void timestamps_beside_a_fill(void) {
    gpu_open(NULL);
    Buffer times = host_buffer("timestamps", 64, 0), filled = host_buffer("filled", 192, 0);
    VkCommandBuffer cmd = begin_commands();
    write_timestamps(cmd, &times);
    fill(cmd, &filled, 0, VK_WHOLE_SIZE, 0x600d600d);
    run(cmd);
    expect_filled(&filled, 0x600d600d);
}

/* A staging buffer takes timestamps. The host then writes a table over them, and uploads that. */
static void restaged(void) {
    enum { SIZE = 256 };
    gpu_open(NULL);
    Buffer staging = host_buffer("staging", SIZE, 0), table = device_buffer("table", SIZE, 0);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &table, 0, SIZE, 0);
    write_timestamps(cmd, &staging);
    run(cmd);
    write_noise(staging.data, SIZE, 1);
    cmd = begin_commands();
    TAGGED(cmd, 1, copy_buffer(cmd, &staging, &table));
    run(cmd);
    expect_bytes("table", read_buffer(&table), staging.data, SIZE);
}

static VkOffset3D far_corner(const Image *image, uint32_t mip) {
    VkExtent3D extent = mip_extent(image, mip);
    return (VkOffset3D){extent.width, extent.height, 1};
}

/* An atlas is filled in all but its last row, red above green, and blits make its mips. */
static void mips_of_partial_atlas(void) {
    enum { ATLAS = 64, MIPS = 4, RED_ROWS = 16 };
    gpu_open(NULL);
    Image atlas = make_image("atlas", (ImageSpec){.width = ATLAS, .height = ATLAS, .mips = MIPS});
    Buffer staging = host_buffer("staging", 4 * ATLAS * ATLAS, 0);
    for (uint32_t i = 0; i < ATLAS * ATLAS; i++) {
        ((uint32_t *)staging.data)[i] = i / ATLAS < RED_ROWS ? RED : GREEN;
    }
    VkBufferImageCopy rows = {0, 0, 0, FIRST_LAYER, {0}, {ATLAS, ATLAS - 1, 1}};
    VkCommandBuffer cmd = begin_commands();
    transition(cmd, &atlas, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyBufferToImage(cmd, staging.handle, atlas.handle, atlas.layout, 1, &rows);
    for (uint32_t mip = 1; mip < MIPS; mip++) {
        VkImageBlit halve = {
            {COLOR, mip - 1, 0, 1}, {{0}, far_corner(&atlas, mip - 1)},
            {COLOR, mip, 0, 1},     {{0}, far_corner(&atlas, mip)},
        };
        barrier(cmd);
        TAGGED(cmd, mip,
               vkCmdBlitImage(cmd, atlas.handle, atlas.layout, atlas.handle, atlas.layout, 1,
                              &halve, VK_FILTER_LINEAR));
    }
    run(cmd);
    expect_words("mip 1", read_image(&atlas, COLOR, 1), 0, ATLAS / 2 * RED_ROWS / 2, RED);
}

/* A copy makes a buffer undefined. A shader then writes its first half. */
static void shader_defines_bytes(void) {
    gpu_open(NULL);
    Buffer fresh = device_buffer("fresh", 2 * BYTES, 0);
    Buffer output = device_buffer("output", 2 * BYTES, STORAGE);
    VkCommandBuffer cmd = begin_commands();
    copy_buffer(cmd, &fresh, &output);
    run(cmd);
    Job job = counting_job(&output);
    run_job(&job, (JobConstants){{1}}, 1);
    expect_ramp("output", read_buffer(&output), WORDS, 1);
}

static void shader_over_timestamps(void) {
    gpu_open(NULL);
    Buffer output = host_buffer("output", BYTES, STORAGE);
    VkCommandBuffer cmd = begin_commands();
    write_timestamps(cmd, &output);
    run(cmd);
    Job job = counting_job(&output);
    run_job(&job, (JobConstants){{1}}, 1);
    expect_ramp("output", output.data, WORDS, 1);
}

/* An image's contents are discarded. A shader then writes its top half. */
static void shader_defines_texels(void) {
    const VkRect2D half = {.extent = {SIDE, SIDE / 2}};
    gpu_open(NULL);
    Image picture = make_image("picture", (ImageSpec){.usage = VK_IMAGE_USAGE_STORAGE_BIT});
    VkDescriptorSetLayout layout = make_set_layout(0, 1, &BINDING(0, STORAGE_IMAGE));
    Kernel kernel = make_kernel(SHADER(store_image_comp), layout, NULL);
    VkDescriptorSet set = make_set(layout);
    write_image(set, 0, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                (VkDescriptorImageInfo){NULL, make_view(&picture), VK_IMAGE_LAYOUT_GENERAL});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &picture, color_of(RED));
    run(cmd);
    cmd = begin_commands();
    picture.layout = VK_IMAGE_LAYOUT_UNDEFINED;
    transition(cmd, &picture, VK_IMAGE_LAYOUT_GENERAL);
    bind_kernel(cmd, &kernel, set);
    TAGGED(cmd, 1, vkCmdDispatch(cmd, half.extent.width, half.extent.height, 1));
    run(cmd);
    expect_inside("picture", read_image(&picture, COLOR, 0), SIDE, half, GREEN);
}

/* `fragment` may be null. */
static void draw_green(VkCommandBuffer cmd, PassSpec spec, VkShaderModule fragment, VkRect2D area) {
    Pass pass = make_pass(spec);
    Graphics graphics;
    describe_graphics(&graphics, &pass, make_pipeline_layout(VK_NULL_HANDLE), SHADER(cover_vert),
                      fragment);
    begin_pass(cmd, &pass);
    TAGGED(cmd, 1, draw_flat(cmd, &graphics, area, GREEN));
    vkCmdEndRenderPass(cmd);
}

/* The first stripe is drawn with colour writes on and no colour to write. The rest stays blue. */
static void draw_without_color(VkShaderModule fragment) {
    Image target = make_target("target", (ImageSpec){0});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &target, color_of(BLUE));
    draw_green(cmd, (PassSpec){&target}, fragment, STRIPE(0));
    run(cmd);
    expect_inside("target", read_image(&target, COLOR, 0), SIDE, STRIPE(1), BLUE);
}

static void no_fragment_shader(void) {
    gpu_open(NULL);
    draw_without_color(VK_NULL_HANDLE);
}

static void no_fragment_output(void) {
    gpu_open(NULL);
    draw_without_color(SHADER(no_output_frag));
}

/* Of a target that is not loaded, the fragment shader discards every other texel. */
static void dont_care_discarded(void) {
    gpu_open(NULL);
    Image target = black_target();
    VkCommandBuffer cmd = begin_commands();
    draw_green(cmd, (PassSpec){&target, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE},
               SHADER(checker_frag), FULL_AREA);
    run(cmd);
    const uint32_t *texels = read_image(&target, COLOR, 0);
    for (uint32_t y = 0; y < SIDE; y++) {
        for (uint32_t x = y % 2; x < SIDE; x += 2) {
            EXPECT(texels[y * SIDE + x] == GREEN);
        }
    }
}

/* As with dynamic resolution, only a corner of a target that is not loaded is drawn. */
static void dont_care_scissored(void) {
    const VkRect2D corner = {.extent = {12, 12}};
    gpu_open(NULL);
    Image target = black_target();
    Pass pass = make_pass((PassSpec){&target, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
    Graphics graphics;
    describe_flat(&graphics, &pass);
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    TAGGED(cmd, 1, draw_flat(cmd, &graphics, corner, GREEN));
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_inside("target", read_image(&target, COLOR, 0), SIDE, corner, GREEN);
}

const Case undefined_cases[] = {
    {"timestamps-beside-a-fill", timestamps_beside_a_fill},
    {"restaged", restaged},
    {"mips-of-partial-atlas", mips_of_partial_atlas},
    {"shader-defines-bytes", shader_defines_bytes},
    {"shader-over-timestamps", shader_over_timestamps},
    {"shader-defines-texels", shader_defines_texels},
    {"no-fragment-shader", no_fragment_shader},
    {"no-fragment-output", no_fragment_output},
    {"dont-care-discarded", dont_care_discarded},
    {"dont-care-scissored", dont_care_scissored},
    {0},
};
