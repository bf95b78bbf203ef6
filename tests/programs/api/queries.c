/* Queries, read both by the host and by a copy into a buffer. */
#include "harness/harness.h"

static void copy_results(VkCommandBuffer cmd, VkQueryPool pool, const Buffer *results) {
    vkCmdCopyQueryPoolResults(cmd, pool, 0, results->size / 8, results->handle, 0, 8,
                              VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
}

static void query_a_draw(VkQueryPool pool, VkQueryControlFlags flags, uint64_t expected) {
    Buffer results = device_buffer("results", 8, 0);
    Image color = make_target("color", (ImageSpec){0});
    VkCommandBuffer cmd = begin_commands();
    draw_queried_box(cmd, &color, pool, flags);
    copy_results(cmd, pool, &results);
    run(cmd);
    EXPECT(query_result(pool, 0) == expected);
    expect_bytes("results", read_buffer(&results), &expected, sizeof expected);
}

static void occlusion(void) {
    gpu_open(&(Needs){.features.occlusionQueryPrecise = VK_TRUE});
    query_a_draw(make_query_pool(VK_QUERY_TYPE_OCCLUSION, 1, 0), VK_QUERY_CONTROL_PRECISE_BIT,
                 BOX.extent.width * BOX.extent.height);
}

static void statistics(void) {
    gpu_open(&(Needs){.features.pipelineStatisticsQuery = VK_TRUE});
    const VkFlags vertices = VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT;
    query_a_draw(make_query_pool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1, vertices), 0, 3);
}

/* The buffer of results differs on every run. */
static void timestamps(void) {
    gpu_open(&(Needs){.v12.hostQueryReset = VK_TRUE});
    VkQueryPool pool = make_query_pool(VK_QUERY_TYPE_TIMESTAMP, 2, 0);
    Buffer buffer = device_buffer("buffer", 4096, 0);
    Buffer results = device_buffer("results", 16, 0);
    vkResetQueryPool(gpu.device, pool, 0, 2);
    VkCommandBuffer cmd = begin_commands();
    vkCmdWriteTimestamp(cmd, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, pool, 0);
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, 1);
    vkCmdWriteTimestamp(cmd, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, 1);
    copy_results(cmd, pool, &results);
    run(cmd);
    const uint64_t *ticks = read_buffer(&results);
    EXPECT(ticks[0] <= ticks[1]);
    EXPECT(query_result(pool, 1) == ticks[1]);
    expect_filled(&buffer, 1);
}

const Case query_cases[] = {
    {"occlusion-query", occlusion},
    {"statistics-query", statistics},
    {"timestamp-query", timestamps},
    {0},
};
