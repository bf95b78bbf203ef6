/* The dynamic state of Vulkan 1.3. Each setting decides whether a tile is drawn. */
#include "board.h"

#include "shaders/mesh.vert.h"

static void set_depth(VkCommandBuffer cmd, float depth) {
    vkCmdSetViewport(cmd, 0, 1, &(VkViewport){0, 0, SIDE, SIDE, depth, depth});
}

/* Draws the last tile again. */
static void redraw(const Board *board, uint32_t texel) {
    push_color(board, texel);
    vkCmdDraw(board->cmd, 3, 1, 0, 0);
}

static void depth_tiles(Board *board) {
    VkCommandBuffer cmd = board->cmd;
    set_depth(cmd, 0.75f);
    draw_tile(board, RED, RED);
    vkCmdSetDepthTestEnable(cmd, VK_TRUE);
    draw_tile(board, RED, BLACK);
    vkCmdSetDepthCompareOp(cmd, VK_COMPARE_OP_GREATER);
    draw_tile(board, RED, GREEN);
    redraw(board, GREEN);
    vkCmdSetDepthWriteEnable(cmd, VK_TRUE);
    draw_tile(board, BLUE, BLUE);
    redraw(board, GREEN);

    /* How far a bias moves the depth is up to the device, so that depth is not written. */
    vkCmdSetDepthWriteEnable(cmd, VK_FALSE);
    set_depth(cmd, 0.5f);
    vkCmdSetDepthBias(cmd, 1024, 0, 0);
    draw_tile(board, WHITE, BLACK);
    vkCmdSetDepthBiasEnable(cmd, VK_TRUE);
    draw_tile(board, WHITE, WHITE);
    vkCmdSetDepthBias(cmd, -1024, 0, 0);
    draw_tile(board, WHITE, BLACK);
    vkCmdSetDepthTestEnable(cmd, VK_FALSE);
}

/* Writes 0x3c through the mask 0x0f, and then looks for the 0x0c. */
static void stencil_tiles(Board *board) {
    const VkStencilFaceFlags faces = VK_STENCIL_FACE_FRONT_AND_BACK;
    const VkStencilOp keep = VK_STENCIL_OP_KEEP;
    const struct {
        uint32_t reference, mask, expected;
    } probes[] = {{0x0c, 0xff, GREEN}, {0x3c, 0xff, RED}, {0x3c, 0x0f, GREEN}};
    VkCommandBuffer cmd = board->cmd;
    vkCmdSetStencilTestEnable(cmd, VK_TRUE);
    vkCmdSetStencilWriteMask(cmd, faces, 0x0f);
    for (size_t i = 0; i < COUNT(probes); i++) {
        vkCmdSetStencilCompareMask(cmd, faces, probes[i].mask);
        vkCmdSetStencilOp(cmd, faces, keep, VK_STENCIL_OP_REPLACE, keep, VK_COMPARE_OP_ALWAYS);
        vkCmdSetStencilReference(cmd, faces, 0x3c);
        draw_tile(board, RED, probes[i].expected);
        vkCmdSetStencilOp(cmd, faces, keep, keep, keep, VK_COMPARE_OP_EQUAL);
        vkCmdSetStencilReference(cmd, faces, probes[i].reference);
        redraw(board, GREEN);
    }
}

static void depth_and_stencil(void) {
    const VkDynamicState states[] = {
        VK_DYNAMIC_STATE_SCISSOR,
        VK_DYNAMIC_STATE_VIEWPORT,
        VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,
        VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
        VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,
        VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE,
        VK_DYNAMIC_STATE_DEPTH_BIAS,
        VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE,
        VK_DYNAMIC_STATE_DEPTH_BOUNDS,
        VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE,
        VK_DYNAMIC_STATE_STENCIL_OP,
        VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK,
        VK_DYNAMIC_STATE_STENCIL_WRITE_MASK,
        VK_DYNAMIC_STATE_STENCIL_REFERENCE,
    };
    const VkStencilFaceFlags faces = VK_STENCIL_FACE_FRONT_AND_BACK;
    const VkStencilOp keep = VK_STENCIL_OP_KEEP;
    Board board;
    open_board(&board, WITH_DEPTH);
    begin_board(&board, states, COUNT(states));
    VkCommandBuffer cmd = board.cmd;
    vkCmdSetDepthTestEnable(cmd, VK_FALSE);
    vkCmdSetDepthWriteEnable(cmd, VK_FALSE);
    vkCmdSetDepthCompareOp(cmd, VK_COMPARE_OP_LESS);
    vkCmdSetDepthBiasEnable(cmd, VK_FALSE);
    vkCmdSetDepthBias(cmd, 0, 0, 0);
    /* These bounds would reject every tile. The test stays off, since lavapipe lacks it. */
    vkCmdSetDepthBounds(cmd, 0, 0.25f);
    vkCmdSetDepthBoundsTestEnable(cmd, VK_FALSE);
    vkCmdSetStencilTestEnable(cmd, VK_FALSE);
    vkCmdSetStencilOp(cmd, faces, keep, keep, keep, VK_COMPARE_OP_NEVER);
    vkCmdSetStencilCompareMask(cmd, faces, 0);
    vkCmdSetStencilWriteMask(cmd, faces, 0);
    vkCmdSetStencilReference(cmd, faces, 0);
    depth_tiles(&board);
    stencil_tiles(&board);
    finish_board(&board);
}

static void draw_strip(Board *board, uint32_t first, uint32_t count, uint32_t expected) {
    VkRect2D tile = next_tile(board, expected);
    vkCmdSetScissorWithCount(board->cmd, 1, &tile);
    vkCmdDrawIndexed(board->cmd, count, 1, first, 0, 0);
}

/* A clockwise strip, whose vertices are further apart than the pipeline says. */
static void strips(void) {
    const VkDynamicState states[] = {
        VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT,
        VK_DYNAMIC_STATE_FRONT_FACE,
        VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE,
        VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE,
    };
    const float corners[][3] = {{0}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    const uint16_t order[] = {0, 1, 2, 3, 0, 1, 0xffff, 2, 3};
    Buffer vertices =
        buffer_holding("vertices", VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, corners, sizeof corners);
    Buffer indices =
        buffer_holding("indices", VK_BUFFER_USAGE_INDEX_BUFFER_BIT, order, sizeof order);
    const VkVertexInputBindingDescription binding = {0, 2 * sizeof(float)};
    const VkVertexInputAttributeDescription position = {0, 0, VK_FORMAT_R32G32_SFLOAT};
    Board board;
    open_board(&board, PLAIN);
    Graphics *graphics = &board.graphics;
    graphics->stages[0].module = SHADER(mesh_vert);
    graphics->vertex_input.vertexBindingDescriptionCount = 1;
    graphics->vertex_input.pVertexBindingDescriptions = &binding;
    graphics->vertex_input.vertexAttributeDescriptionCount = 1;
    graphics->vertex_input.pVertexAttributeDescriptions = &position;
    graphics->assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    graphics->raster.cullMode = VK_CULL_MODE_BACK_BIT;
    graphics->viewports.scissorCount = 0;
    begin_board(&board, states, COUNT(states));

    VkCommandBuffer cmd = board.cmd;
    const VkDeviceSize stride = sizeof corners[0], size = 4 * stride;
    vkCmdBindVertexBuffers2(cmd, 0, 1, &vertices.handle, &stride, &size, &stride);
    vkCmdBindIndexBuffer(cmd, indices.handle, 0, VK_INDEX_TYPE_UINT16);
    push_color(&board, GREEN);
    vkCmdSetPrimitiveRestartEnable(cmd, VK_FALSE);
    vkCmdSetFrontFace(cmd, VK_FRONT_FACE_COUNTER_CLOCKWISE);
    draw_strip(&board, 0, 4, BLACK);
    vkCmdSetFrontFace(cmd, VK_FRONT_FACE_CLOCKWISE);
    draw_strip(&board, 0, 4, GREEN);
    vkCmdSetPrimitiveRestartEnable(cmd, VK_TRUE);
    draw_strip(&board, 4, 5, BLACK);
    finish_board(&board);
}

static void core_state(void) {
    gpu_open(&(Needs){.version = VK_API_VERSION_1_3});
    depth_and_stencil();
    strips();
}

const Case core_state_cases[] = {
    {"core-state", core_state},
    {0},
};
