/* Dynamic vertex input, clipping and rasterization, from extensions. */
#include "board.h"

#include "shaders/provoking.frag.h"
#include "shaders/provoking.vert.h"

static void open_device(void) {
    VkPhysicalDeviceVertexInputDynamicStateFeaturesEXT input = {
        STYPE(PHYSICAL_DEVICE_VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT), NULL, VK_TRUE};
    VkPhysicalDeviceDepthClipEnableFeaturesEXT clip = {
        STYPE(PHYSICAL_DEVICE_DEPTH_CLIP_ENABLE_FEATURES_EXT), &input, VK_TRUE};
    VkPhysicalDeviceDepthClipControlFeaturesEXT range = {
        STYPE(PHYSICAL_DEVICE_DEPTH_CLIP_CONTROL_FEATURES_EXT), &clip, VK_TRUE};
    VkPhysicalDeviceProvokingVertexFeaturesEXT provoking = {
        STYPE(PHYSICAL_DEVICE_PROVOKING_VERTEX_FEATURES_EXT), &range, VK_TRUE};
    VkPhysicalDeviceLineRasterizationFeaturesEXT lines = {
        STYPE(PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT),
        .pNext = &provoking,
        .bresenhamLines = VK_TRUE,
        .stippledBresenhamLines = VK_TRUE,
    };
    VkPhysicalDeviceExtendedDynamicState3FeaturesEXT third = {
        STYPE(PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT),
        .pNext = &lines,
        .extendedDynamicState3DepthClampEnable = VK_TRUE,
        .extendedDynamicState3PolygonMode = VK_TRUE,
        .extendedDynamicState3DepthClipEnable = VK_TRUE,
        .extendedDynamicState3ProvokingVertexMode = VK_TRUE,
        .extendedDynamicState3LineRasterizationMode = VK_TRUE,
        .extendedDynamicState3LineStippleEnable = VK_TRUE,
        .extendedDynamicState3DepthClipNegativeOneToOne = VK_TRUE,
    };
    gpu_open(&(Needs){
        .version = VK_API_VERSION_1_3,
        .extensions = {"VK_EXT_vertex_input_dynamic_state", "VK_EXT_depth_clip_enable",
                       "VK_EXT_depth_clip_control", "VK_EXT_provoking_vertex",
                       "VK_EXT_line_rasterization", "VK_EXT_extended_dynamic_state3"},
        .features = {.depthClamp = VK_TRUE, .fillModeNonSolid = VK_TRUE, .wideLines = VK_TRUE},
        .chain = &third,
    });
}

static void open_vertex_board(Board *board, BoardKind kind) {
    open_board(board, kind);
    board->graphics.stages[0].module = SHADER(provoking_vert);
    board->graphics.stages[1].module = SHADER(provoking_frag);
    board->graphics.info.pVertexInputState = NULL;
}

static void bind_positions(VkCommandBuffer cmd, const float (*positions)[3], uint32_t count) {
    VkVertexInputBindingDescription2EXT binding = {
        STYPE(VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT),
        .stride = sizeof *positions,
        .divisor = 1,
    };
    VkVertexInputAttributeDescription2EXT attribute = {
        STYPE(VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT),
        .format = VK_FORMAT_R32G32B32_SFLOAT,
    };
    Buffer vertices = buffer_holding("vertices", VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, positions,
                                     count * sizeof *positions);
    PROC(vkCmdSetVertexInputEXT)(cmd, 1, &binding, 1, &attribute);
    vkCmdBindVertexBuffers(cmd, 0, 1, &vertices.handle, &(VkDeviceSize){0});
}

/* A triangle at z = -0.5 covers a viewport whose depths are 0.5 to 1. It passes the depth test at
 * 0.625, where the range -1 to 1 puts it, and at 0.5, where a clamp does. */
static void triangles(void) {
    const VkDynamicState states[] = {
        VK_DYNAMIC_STATE_SCISSOR,
        VK_DYNAMIC_STATE_VERTEX_INPUT_EXT,
        VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT,
        VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT,
        VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT,
        VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT,
        VK_DYNAMIC_STATE_POLYGON_MODE_EXT,
    };
    const float corners[][3] = {{-1, -1, -0.5f}, {3, -1, -0.5f}, {-1, 3, -0.5f}};
    Board board;
    open_vertex_board(&board, WITH_DEPTH);
    board.graphics.viewport.minDepth = 0.5f;
    board.graphics.depth_stencil.depthTestEnable = VK_TRUE;
    board.graphics.depth_stencil.depthCompareOp = VK_COMPARE_OP_GREATER_OR_EQUAL;
    begin_board(&board, states, COUNT(states));
    VkCommandBuffer cmd = board.cmd;
    bind_positions(cmd, corners, COUNT(corners));
    PROC(vkCmdSetPolygonModeEXT)(cmd, VK_POLYGON_MODE_FILL);
    PROC(vkCmdSetProvokingVertexModeEXT)(cmd, VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT);
    PROC(vkCmdSetDepthClampEnableEXT)(cmd, VK_FALSE);
    PROC(vkCmdSetDepthClipEnableEXT)(cmd, VK_TRUE);
    PROC(vkCmdSetDepthClipNegativeOneToOneEXT)(cmd, VK_TRUE);
    draw_tile(&board, RED, RED);
    PROC(vkCmdSetDepthClipNegativeOneToOneEXT)(cmd, VK_FALSE);
    draw_tile(&board, RED, BLACK);
    PROC(vkCmdSetDepthClampEnableEXT)(cmd, VK_TRUE);
    draw_tile(&board, RED, BLACK);
    PROC(vkCmdSetDepthClipEnableEXT)(cmd, VK_FALSE);
    draw_tile(&board, RED, RED);
    PROC(vkCmdSetProvokingVertexModeEXT)(cmd, VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT);
    draw_tile(&board, RED, BLUE);
    /* No edge comes near this tile. */
    PROC(vkCmdSetPolygonModeEXT)(cmd, VK_POLYGON_MODE_LINE);
    draw_tile(&board, RED, BLACK);
    finish_board(&board);
}

/* Draws from the first texel of `row` to beyond its last. */
static void draw_line(VkCommandBuffer cmd, uint32_t row) {
    const float x = 1.0f / SIDE - 1, y = (2 * row + 1.0f) / SIDE - 1;
    const float ends[][3] = {{x, y, 0}, {x + 2, y, 0}};
    bind_positions(cmd, ends, COUNT(ends));
    vkCmdDraw(cmd, COUNT(ends), 1, 0, 0);
}

static void lines(void) {
    const VkDynamicState states[] = {
        VK_DYNAMIC_STATE_SCISSOR,
        VK_DYNAMIC_STATE_VERTEX_INPUT_EXT,
        VK_DYNAMIC_STATE_LINE_WIDTH,
        VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT,
        VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT,
        VK_DYNAMIC_STATE_LINE_STIPPLE_EXT,
    };
    const uint32_t length = SIDE - 2; /* the scissor cuts off the end, where devices differ */
    Board board;
    open_vertex_board(&board, PLAIN);
    board.graphics.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    begin_board(&board, states, COUNT(states));
    VkCommandBuffer cmd = board.cmd;
    vkCmdSetScissor(cmd, 0, 1, &(VkRect2D){{0, 0}, {length, SIDE}});
    push_color(&board, GREEN);
    PROC(vkCmdSetLineRasterizationModeEXT)(cmd, VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT);
    PROC(vkCmdSetLineStippleEXT)(cmd, 2, 0x000f);
    PROC(vkCmdSetLineStippleEnableEXT)(cmd, VK_FALSE);
    vkCmdSetLineWidth(cmd, 3);
    draw_line(cmd, 4);
    should_be(&board, (VkRect2D){{0, 3}, {length, 3}}, GREEN);
    PROC(vkCmdSetLineStippleEnableEXT)(cmd, VK_TRUE);
    vkCmdSetLineWidth(cmd, 1);
    draw_line(cmd, 10);
    should_be(&board, (VkRect2D){{0, 10}, {8, 1}}, GREEN);
    finish_board(&board);
}

static void raster_state(void) {
    open_device();
    triangles();
    lines();
}

const Case raster_state_cases[] = {
    {"raster-state", raster_state},
    {0},
};
