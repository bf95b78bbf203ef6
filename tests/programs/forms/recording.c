/* Commands that run more than once, or not at all. */
#include "harness/harness.h"

/* `pass` is null outside a render pass. */
static void begin_secondary(VkCommandBuffer cmd, const Pass *pass) {
    VkCommandBufferInheritanceInfo inheritance = {STYPE(COMMAND_BUFFER_INHERITANCE_INFO)};
    VkCommandBufferBeginInfo info = {
        STYPE(COMMAND_BUFFER_BEGIN_INFO),
        .flags = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT,
        .pInheritanceInfo = &inheritance,
    };
    if (pass) {
        inheritance.renderPass = pass->handle;
        info.flags |= VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT;
    }
    CHECK(vkBeginCommandBuffer(cmd, &info));
}

/* One secondary runs twice in a primary, which is submitted twice; then both are recorded anew. */
static void secondary(void) {
    gpu_open(NULL);
    Buffer buffer = device_buffer("buffer", 256, 0);
    VkCommandBuffer inner = allocate_commands(gpu.queue.pool, VK_COMMAND_BUFFER_LEVEL_SECONDARY);
    VkCommandBuffer outer = allocate_commands(gpu.queue.pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    for (uint32_t value = 1; value <= 3; value++) {
        begin_secondary(inner, NULL);
        fill(inner, &buffer, 0, VK_WHOLE_SIZE, value);
        end_commands(inner);
        restart_commands(outer);
        vkCmdExecuteCommands(outer, 1, &inner);
        fill(outer, &buffer, 0, VK_WHOLE_SIZE, 0xbad);
        vkCmdExecuteCommands(outer, 1, &inner);
        run(outer);
        submit_and_wait(outer);
        expect_filled(&buffer, value);
        if (value == 1) {
            CHECK(vkResetCommandBuffer(inner, 0));
        } else {
            CHECK(vkResetCommandPool(gpu.device, gpu.queue.pool, 0));
        }
    }
}

/* One secondary, which names no framebuffer, clears a box in two different images. */
static void secondary_in_pass(void) {
    gpu_open(NULL);
    Image images[] = {make_target("first", (ImageSpec){0}), make_target("second", (ImageSpec){0})};
    VkCommandBuffer inner = allocate_commands(gpu.queue.pool, VK_COMMAND_BUFFER_LEVEL_SECONDARY);
    VkCommandBuffer cmd = begin_commands();
    for (size_t i = 0; i < COUNT(images); i++) {
        Pass pass = black_pass(&images[i]);
        pass.spec.secondary = true;
        if (i == 0) {
            begin_secondary(inner, &pass);
            clear_box(inner, BOX, color_of(RED));
            CHECK(vkEndCommandBuffer(inner));
        }
        begin_pass(cmd, &pass);
        vkCmdExecuteCommands(cmd, 1, &inner);
        vkCmdEndRenderPass(cmd);
    }
    run(cmd);
    expect_color_box(&images[0], BOX, RED, BLACK);
    expect_color_box(&images[1], BOX, RED, BLACK);
}

static void begin_condition(VkCommandBuffer cmd, const Buffer *predicate,
                            VkConditionalRenderingFlagsEXT flags) {
    VkConditionalRenderingBeginInfoEXT info = {
        STYPE(CONDITIONAL_RENDERING_BEGIN_INFO_EXT),
        .buffer = predicate->handle,
        .flags = flags,
    };
    PROC(vkCmdBeginConditionalRenderingEXT)(cmd, &info);
}

/* A false condition discards an attachment clear, but not a fill. */
static void conditional(void) {
    VkPhysicalDeviceConditionalRenderingFeaturesEXT features = {
        STYPE(PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT),
        .conditionalRendering = VK_TRUE,
    };
    gpu_open(&(Needs){.extensions = {"VK_EXT_conditional_rendering"}, .chain = &features});
    Buffer zero = device_buffer("predicate", 4, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
    Buffer buffer = device_buffer("buffer", 256, 0);
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = black_pass(&color);

    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &zero, 0, 4, 0);
    barrier(cmd);
    begin_pass(cmd, &pass);
    begin_condition(cmd, &zero, VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT);
    clear_box(cmd, BOX, color_of(GREEN));
    PROC(vkCmdEndConditionalRenderingEXT)(cmd);
    begin_condition(cmd, &zero, 0);
    clear_box(cmd, BOX, color_of(RED));
    PROC(vkCmdEndConditionalRenderingEXT)(cmd);
    vkCmdEndRenderPass(cmd);
    begin_condition(cmd, &zero, 0);
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, 0xc0dec0de);
    PROC(vkCmdEndConditionalRenderingEXT)(cmd);
    run(cmd);
    expect_color_box(&color, BOX, GREEN, BLACK);
    expect_filled(&buffer, 0xc0dec0de);
}

const Case recording_cases[] = {
    {"secondary", secondary},
    {"secondary-in-pass", secondary_in_pass},
    {"conditional", conditional},
    {0},
};
