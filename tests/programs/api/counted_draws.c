/* Draws whose ranges come from arrays, buffers and counters. Vertex N is a point on texel N. */
#include "board.h"

#include "shaders/feedback.vert.h"
#include "shaders/texels.vert.h"

enum { INDIRECT = VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT };

static void begin_points(Board *board) {
    board->graphics.stages[0].module = SHADER(texels_vert);
    board->graphics.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    begin_board(board, NULL, 0);
    vkCmdSetScissor(board->cmd, 0, 1, &FULL_AREA);
    push_color(board, GREEN);
}

static void should_light(Board *board, int32_t row, int32_t first, uint32_t count) {
    should_be(board, (VkRect2D){{first, row}, {count, 1}}, GREEN);
}

/* The count buffer stops each of the last two draws before its third range. */
static void indirect_draws(Board *board) {
    const VkDrawIndirectCommand plain[] = {{2, 1, 0}, {3, 1, 5}, {4, 1, 10}};
    const VkDrawIndexedIndirectCommand indexed[] = {
        {2, 1, 0, SIDE}, {3, 1, 4, SIDE}, {1, 1, 2, 2 * SIDE}, {2, 1, 6, 2 * SIDE}, {1, 1, 0, 99},
    };
    VkBuffer ranges = buffer_holding("ranges", INDIRECT, plain, sizeof plain).handle;
    VkBuffer index_ranges = buffer_holding("index ranges", INDIRECT, indexed, sizeof indexed).handle;
    VkBuffer count = buffer_holding("count", INDIRECT, (uint32_t[]){0, 2}, 8).handle;
    const uint32_t stride = sizeof indexed[0];
    vkCmdDrawIndexedIndirect(board->cmd, index_ranges, 0, 2, stride);
    should_light(board, 1, 8, 2);
    should_light(board, 1, 12, 3);
    vkCmdDrawIndexedIndirectCount(board->cmd, index_ranges, 2 * stride, count, 4, 3, stride);
    should_light(board, 2, 10, 1);
    should_light(board, 2, 14, 2);
    vkCmdDrawIndirectCount(board->cmd, ranges, 0, count, 4, 3, sizeof plain[0]);
    should_light(board, 0, 0, 2);
    should_light(board, 0, 5, 3);
}

/* Each array is drawn packed, and then with a stride that skips its second element. */
static void multi_draws(Board *board) {
    const VkMultiDrawInfoEXT plain[] = {{3 * SIDE, 2}, {3 * SIDE + 4, 3}, {4 * SIDE, 5},
                                        {4 * SIDE + 6, 1}, {4 * SIDE + 8, 2}};
    PROC(vkCmdDrawMultiEXT)(board->cmd, 2, plain, 1, 0, sizeof plain[0]);
    should_light(board, 3, 0, 2);
    should_light(board, 3, 4, 3);
    PROC(vkCmdDrawMultiEXT)(board->cmd, 2, &plain[2], 1, 0, 2 * sizeof plain[0]);
    should_light(board, 4, 0, 5);
    should_light(board, 4, 8, 2);

    const VkMultiDrawIndexedInfoEXT indexed[] = {{0, 1, 5 * SIDE}, {2, 2, 5 * SIDE}, {5, 3, 0}};
    PROC(vkCmdDrawMultiIndexedEXT)(board->cmd, 2, indexed, 1, 0, sizeof indexed[0], NULL);
    should_light(board, 5, 8, 1);
    should_light(board, 5, 10, 2);
    PROC(vkCmdDrawMultiIndexedEXT)(board->cmd, 2, indexed, 1, 0, 2 * sizeof indexed[0],
                                   &(int32_t){6 * SIDE});
    should_light(board, 6, 8, 1);
    should_light(board, 6, 13, 3);
}

static void many_draws(void) {
    VkPhysicalDeviceMultiDrawFeaturesEXT multi = {
        STYPE(PHYSICAL_DEVICE_MULTI_DRAW_FEATURES_EXT),
        .multiDraw = VK_TRUE,
    };
    gpu_open(&(Needs){
        .extensions = {"VK_EXT_multi_draw"},
        .features.multiDrawIndirect = VK_TRUE,
        .v12.drawIndirectCount = VK_TRUE,
        .chain = &multi,
    });
    const uint16_t order[] = {8, 9, 10, 11, 12, 13, 14, 15};
    Buffer indices =
        buffer_holding("indices", VK_BUFFER_USAGE_INDEX_BUFFER_BIT, order, sizeof order);
    Board board;
    open_board(&board, PLAIN);
    begin_points(&board);
    vkCmdBindIndexBuffer(board.cmd, indices.handle, 0, VK_INDEX_TYPE_UINT16);
    indirect_draws(&board);
    multi_draws(&board);
    finish_board(&board);
}

/* Records a whole pass that streams one word a vertex, inside query 0. */
static void stream_out(Board *board, uint32_t vertices, VkBuffer counter, VkQueryPool pool) {
    Buffer stream =
        device_buffer("stream", vertices * 4, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT);
    Graphics graphics;
    describe_graphics(&graphics, &board->pass, board->graphics.info.layout, SHADER(feedback_vert),
                      VK_NULL_HANDLE);
    graphics.raster.rasterizerDiscardEnable = VK_TRUE;
    const VkDeviceSize start = 0;
    VkCommandBuffer cmd = board->cmd;
    vkCmdResetQueryPool(cmd, pool, 0, 1);
    begin_pass(cmd, &board->pass);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS,
                      make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE));
    vkCmdSetScissor(cmd, 0, 1, &FULL_AREA);
    PROC(vkCmdBindTransformFeedbackBuffersEXT)(cmd, 0, 1, &stream.handle, &start, &stream.size);
    PROC(vkCmdBeginQueryIndexedEXT)(cmd, pool, 0, 0, 0);
    PROC(vkCmdBeginTransformFeedbackEXT)(cmd, 0, 0, NULL, NULL);
    vkCmdDraw(cmd, vertices, 1, 0, 0);
    PROC(vkCmdEndTransformFeedbackEXT)(cmd, 0, 1, &counter, &start);
    PROC(vkCmdEndQueryIndexedEXT)(cmd, pool, 0, 0);
    vkCmdEndRenderPass(cmd);
    barrier(cmd);
}

/* Draws as many points as transform feedback wrote vertices. */
static void byte_count(void) {
    enum { VERTICES = 9 };
    VkPhysicalDeviceTransformFeedbackFeaturesEXT features = {
        STYPE(PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT),
        .transformFeedback = VK_TRUE,
    };
    gpu_open(&(Needs){.extensions = {"VK_EXT_transform_feedback"}, .chain = &features});
    VkPhysicalDeviceTransformFeedbackPropertiesEXT able = {
        STYPE(PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_PROPERTIES_EXT)};
    VkPhysicalDeviceProperties2 properties = {STYPE(PHYSICAL_DEVICE_PROPERTIES_2), &able};
    vkGetPhysicalDeviceProperties2(gpu.physical, &properties);
    if (!able.transformFeedbackDraw || !able.transformFeedbackQueries) {
        skip("transform feedback draws and queries");
    }
    Buffer counter = device_buffer(
        "counter", 4, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT | INDIRECT);
    VkQueryPool pool = make_query_pool(VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT, 1, 0);
    Board board;
    open_board(&board, PLAIN);
    stream_out(&board, VERTICES, counter.handle, pool);
    begin_points(&board);
    PROC(vkCmdDrawIndirectByteCountEXT)(board.cmd, 1, 0, counter.handle, 0, 0, 4);
    should_light(&board, 0, 0, VERTICES);
    finish_board(&board);
    uint32_t triangles[2];
    CHECK(vkGetQueryPoolResults(gpu.device, pool, 0, 1, sizeof triangles, triangles,
                                sizeof triangles, VK_QUERY_RESULT_WAIT_BIT));
    expect_words("triangles written and needed", triangles, 0, 2, VERTICES / 3);
}

const Case counted_draw_cases[] = {
    {"many-draws", many_draws},
    {"draw-byte-count", byte_count},
    {0},
};
