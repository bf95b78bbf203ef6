/* Mistakes that a forgiving GPU hides, and programs that only look like them. Each culprit is
 * the only command with its count of groups or its kind. */
#include "harness/draws.h"
#include "harness/harness.h"
#include "harness/jobs.h"

#include "shaders/blend_history.comp.h"
#include "shaders/increment.comp.h"

enum { WORDS = 5 * JOB_GROUP_WORDS, BYTES = WORDS * sizeof(uint32_t), HALF = 0x3f000000 };

static void increment(VkCommandBuffer cmd, const Job *job, uint32_t first, uint32_t groups) {
    bind_kernel(cmd, &job->kernel, job->set);
    vkCmdPushConstants(cmd, job->kernel.layout, VK_SHADER_STAGE_ALL, 0, 4, &first);
    vkCmdDispatch(cmd, groups, 1, 1);
}

/* A harmless dispatch, one of five groups that reads `history` from word `first` on, and another. */
static void blend_history(bool clears, uint32_t weight, uint32_t first) {
    gpu_open(NULL);
    Buffer history = device_buffer("history", BYTES, STORAGE);
    Buffer result = device_buffer("result", BYTES, STORAGE);
    Job blend = make_job(SHADER(blend_history_comp), &history, &result);
    Job count = make_job(SHADER(increment_comp), &result, NULL);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &result, 0, VK_WHOLE_SIZE, 0);
    if (clears) {
        fill(cmd, &history, 0, VK_WHOLE_SIZE, HALF);
    }
    dispatch_job(cmd, &count, JOB_GROUP_WORDS, (JobConstants){0}, 0);
    dispatch_job(cmd, &blend, WORDS, (JobConstants){.words = {weight, first}}, 0);
    dispatch_job(cmd, &count, JOB_GROUP_WORDS, (JobConstants){0}, 0);
    run(cmd);
}

static void unwritten_buffer(void) {
    blend_history(false, HALF, 0);
}

/* Zero times what is not a number is not zero. */
static void unwritten_with_no_weight(void) {
    blend_history(false, 0, 0);
}

static void reads_past_the_end(void) {
    blend_history(true, HALF, 3);
}

static void cleared_buffer(void) {
    blend_history(true, HALF, 0);
}

static void unwritten_texture(void) {
    gpu_open(NULL);
    Image history = make_image("history", (ImageSpec){.usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    Image target = make_target("target", (ImageSpec){0});
    VkCommandBuffer cmd = begin_commands();
    draw_texture(cmd, &history, &target);
    run(cmd);
}

static void draw_on_dont_care(bool blends) {
    gpu_open(NULL);
    Image target = make_target("target", (ImageSpec){0});
    Pass pass = make_pass((PassSpec){.color = &target, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
    Graphics graphics;
    describe_flat(&graphics, &pass);
    graphics.blend_attachment.blendEnable = blends;
    graphics.blend_attachment.srcColorBlendFactor = VK_BLEND_FACTOR_ONE;
    graphics.blend_attachment.dstColorBlendFactor = VK_BLEND_FACTOR_ONE;
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    draw_flat(cmd, &graphics, BOX, 0x40404040);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    read_image(&target, COLOR, 0);
}

static void blends_on_dont_care(void) {
    draw_on_dont_care(true);
}

static void covers_dont_care(void) {
    draw_on_dont_care(false);
}

/* One group, and then with no barrier two groups from word `first` on. */
static void two_dispatches(uint32_t first) {
    gpu_open(NULL);
    Buffer words = device_buffer("words", BYTES, STORAGE);
    Buffer result = device_buffer("result", BYTES, STORAGE);
    Job count = make_job(SHADER(increment_comp), &words, NULL);
    Job blend = make_job(SHADER(blend_history_comp), &words, &result);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &words, 0, VK_WHOLE_SIZE, HALF);
    barrier(cmd);
    increment(cmd, &count, 0, 1);
    bind_kernel(cmd, &blend.kernel, blend.set);
    const uint32_t constants[] = {0x4b000000, first};
    vkCmdPushConstants(cmd, blend.kernel.layout, VK_SHADER_STAGE_ALL, 0, 8, constants);
    vkCmdDispatch(cmd, 2, 1, 1);
    run(cmd);
}

static void racing_dispatches(void) {
    two_dispatches(0);
}

static void disjoint_dispatches(void) {
    two_dispatches(JOB_GROUP_WORDS);
}

static void writes_past_the_end(void) {
    gpu_open(NULL);
    Buffer words = host_buffer("words", BYTES, STORAGE);
    Job count = make_job(SHADER(increment_comp), &words, NULL);
    VkCommandBuffer cmd = begin_commands();
    increment(cmd, &count, 0, 1);
    barrier(cmd);
    increment(cmd, &count, 0, 6);
    run(cmd);
}

/* Only the validation layer knows this rule. */
static void copies_in_the_wrong_layout(void) {
    gpu_open(NULL);
    Image picture = make_image("picture", (ImageSpec){0});
    Buffer copy = host_buffer("copy", TEXELS * sizeof(uint32_t), 0);
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &picture, color_of(RED));
    transition(cmd, &picture, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    VkBufferImageCopy region = {.imageSubresource = {COLOR, 0, 0, 1}, .imageExtent = {SIDE, SIDE, 1}};
    vkCmdCopyImageToBuffer(cmd, picture.handle, picture.layout, copy.handle, 1, &region);
    run(cmd);
}

int main(int argc, char **argv) {
    static const Case cases[] = {
        {"unwritten-buffer", unwritten_buffer},
        {"unwritten-with-no-weight", unwritten_with_no_weight},
        {"unwritten-texture", unwritten_texture},
        {"blends-on-dont-care", blends_on_dont_care},
        {"racing-dispatches", racing_dispatches},
        {"reads-past-the-end", reads_past_the_end},
        {"writes-past-the-end", writes_past_the_end},
        {"copies-in-the-wrong-layout", copies_in_the_wrong_layout},
        {"cleared-buffer", cleared_buffer},
        {"covers-dont-care", covers_dont_care},
        {"disjoint-dispatches", disjoint_dispatches},
        {0},
    };
    return run_cases(argc, argv, (const Case *[]){cases, NULL});
}
