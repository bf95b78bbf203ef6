/* Many like commands, each with a tag of its own, among which one can be broken. */
#include <stdio.h>

#include "harness/draws.h"
#include "harness/harness.h"
#include "harness/jobs.h"
#include "harness/tags.h"

#include "shaders/blend_history.comp.h"

enum { COLUMNS = 8, ROWS = 5, TILE = 16, LINKS = 6, WORDS = 4 * JOB_GROUP_WORDS };

static void label(VkCommandBuffer cmd, const char *name) {
    PROC(vkCmdBeginDebugUtilsLabelEXT)
    (cmd, &(VkDebugUtilsLabelEXT){STYPE(DEBUG_UTILS_LABEL_EXT), .pLabelName = name});
}

/* Tile N, from 1, has the tag N and the red N. Each lies over a strip of the one before. */
static void tiles(void) {
    gpu_open(NULL);
    Image picture =
        make_target("picture", (ImageSpec){.width = (COLUMNS + 1) * TILE, .height = ROWS * TILE});
    Pass pass = black_pass(&picture);
    Graphics graphics;
    describe_flat(&graphics, &pass);
    const VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_STENCIL_REFERENCE};
    graphics.dynamic.dynamicStateCount = COUNT(dynamic);
    graphics.dynamic.pDynamicStates = dynamic;
    VkPipeline pipeline = make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE);
    VkPipelineLayout layout = graphics.info.layout;
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    for (uint32_t row = 0; row < ROWS; row++) {
        label(cmd, row == 2 ? "middle <b>row</b>" : "row");
        for (uint32_t column = 0; column < COLUMNS; column++) {
            uint32_t tag = 1 + row * COLUMNS + column;
            VkRect2D tile = {{column * TILE, row * TILE}, {TILE + TILE / 4, TILE}};
            uint32_t color = (column % 2 ? GREEN : BLUE) | tag;
            bind_flat(cmd, pipeline, layout, tile, color);
            TAGGED(cmd, tag, vkCmdDraw(cmd, 3, 1, 0, 0));
        }
        PROC(vkCmdEndDebugUtilsLabelEXT)(cmd);
    }
    vkCmdEndRenderPass(cmd);
    run(cmd);
}

/* Dispatch N, from 1, has the tag N and makes `link-N` of the link before. */
static void chain(void) {
    static char names[LINKS + 1][8];
    Buffer links[LINKS + 1];
    gpu_open(NULL);
    VkCommandBuffer cmd = begin_commands();
    for (uint32_t i = 0; i <= LINKS; i++) {
        snprintf(names[i], sizeof names[i], "link-%u", i);
        links[i] = device_buffer(names[i], WORDS * sizeof(float), STORAGE);
        fill(cmd, &links[i], 0, VK_WHOLE_SIZE, 0);
        if (i > 0) {
            Job job = make_job(SHADER(blend_history_comp), &links[i - 1], &links[i]);
            dispatch_job(cmd, &job, WORDS, (JobConstants){.words = {0x40000000}}, i);
        }
    }
    run(cmd);
}

int main(int argc, char **argv) {
    static const Case cases[] = {{"tiles", tiles}, {"chain", chain}, {0}};
    return run_cases(argc, argv, (const Case *[]){cases, NULL});
}
