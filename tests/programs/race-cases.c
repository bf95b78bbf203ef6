/* Programs whose results depend on the order in which a GPU works, and one that only seems to. */
#include "harness/harness.h"
#include "harness/jobs.h"

#include "shaders/append.comp.h"
#include "shaders/increment.comp.h"

enum { CANDIDATES = 1 << 20, KEPT = CANDIDATES / 4, RACED_BYTES = 4096, STRIPES = 4 };

/* Valid, but the order of the list may differ on each run. */
static void atomic_order(void) {
    gpu_open(NULL);
    Buffer list = host_buffer("list", (1 + KEPT) * sizeof(uint32_t), STORAGE);
    Job job = make_job(SHADER(append_comp), &list, NULL);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &list, 0, VK_WHOLE_SIZE, 0);
    dispatch_job(cmd, &job, CANDIDATES, (JobConstants){0}, 0);
    run(cmd);
    expect_words("count", list.data, 0, 1, KEPT);
}

/* Invalid: the copy may read the buffer before or after the fill. */
static void copy_after_fill(VkPipelineStageFlags barrier_source) {
    gpu_open(NULL);
    Buffer from = host_buffer("from", RACED_BYTES, 0), to = host_buffer("to", RACED_BYTES, 0);
    memset(from.data, 1, RACED_BYTES);
    VkCommandBuffer cmd = begin_commands();
    vkCmdFillBuffer(cmd, from.handle, 0, RACED_BYTES, 42);
    if (barrier_source) {
        VkMemoryBarrier memory = {STYPE(MEMORY_BARRIER), NULL, VK_ACCESS_SHADER_WRITE_BIT,
                                  VK_ACCESS_TRANSFER_READ_BIT};
        vkCmdPipelineBarrier(cmd, barrier_source, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 1, &memory, 0,
                             NULL, 0, NULL);
    }
    vkCmdCopyBuffer(cmd, from.handle, to.handle, 1, &(VkBufferCopy){.size = RACED_BYTES});
    run(cmd);
}

static void no_barrier(void) {
    copy_after_fill(0);
}

static void wrong_stage(void) {
    copy_after_fill(VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT);
}

/* Invalid: the shader may read the buffer before or after the fill. */
static void shader_reads(void) {
    gpu_open(NULL);
    Buffer words = host_buffer("words", RACED_BYTES, STORAGE);
    Job job = make_job(SHADER(increment_comp), &words, NULL);
    VkCommandBuffer cmd = begin_commands();
    vkCmdFillBuffer(cmd, words.handle, 0, RACED_BYTES, 42);
    bind_kernel(cmd, &job.kernel, job.set);
    vkCmdPushConstants(cmd, job.kernel.layout, VK_SHADER_STAGE_ALL, 0, 4, &(uint32_t){0});
    vkCmdDispatch(cmd, 1, 1, 1);
    run(cmd);
}

static VkRect2D stripe(uint32_t index) {
    return (VkRect2D){{0, index * SIDE / STRIPES}, {SIDE, SIDE / STRIPES}};
}

/* Valid: the three parts are one render pass, which needs no barrier and clears only once. */
static void resumed_pass(void) {
    static const uint32_t colors[STRIPES] = {RED, GREEN, BLUE, WHITE};
    static const VkRenderingFlags parts[] = {
        VK_RENDERING_SUSPENDING_BIT,
        VK_RENDERING_RESUMING_BIT | VK_RENDERING_SUSPENDING_BIT,
        VK_RENDERING_RESUMING_BIT,
    };
    gpu_open(&(Needs){.v13.dynamicRendering = true});
    Image target = make_target("target", (ImageSpec){0});
    VkRenderingAttachmentInfo color = {
        STYPE(RENDERING_ATTACHMENT_INFO),
        .imageView = make_view(&target),
        .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clearValue.color = color_of(colors[STRIPES - 1]),
    };
    VkCommandBuffer cmd = begin_commands();
    transition(cmd, &target, color.imageLayout);
    for (uint32_t i = 0; i < COUNT(parts); i++) {
        VkRenderingInfo info = {
            STYPE(RENDERING_INFO),
            .flags = parts[i],
            .renderArea = FULL_AREA,
            .layerCount = 1,
            .colorAttachmentCount = 1,
            .pColorAttachments = &color,
        };
        vkCmdBeginRendering(cmd, &info);
        clear_box(cmd, stripe(i), color_of(colors[i]));
        vkCmdEndRendering(cmd);
    }
    run(cmd);
    const void *texels = read_image(&target, COLOR, 0);
    for (uint32_t i = 0; i < STRIPES; i++) {
        expect_inside(target.name, texels, SIDE, stripe(i), colors[i]);
    }
}

int main(int argc, char **argv) {
    static const Case cases[] = {
        {"atomic-order", atomic_order},
        {"no-barrier", no_barrier},
        {"wrong-stage", wrong_stage},
        {"shader-reads", shader_reads},
        {"resumed-pass", resumed_pass},
        {0},
    };
    return run_cases(argc, argv, (const Case *[]){cases, NULL});
}
