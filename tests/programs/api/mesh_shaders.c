/* The three mesh draws. Each fills as many texels of a row as it has workgroups. */
#include "board.h"

#include "shaders/columns.mesh.h"

/* Mesh shaders need SPIR-V 1.4. The build writes 1.0, which for this shader differs in no more
 * than the version word. */
static VkShaderModule make_mesh_shader(void) {
    uint32_t code[COUNT(columns_mesh)];
    memcpy(code, columns_mesh, sizeof code);
    code[1] = 0x00010400;
    return SHADER(code);
}

static void aim_at_row(Board *board, int32_t row, uint32_t expected_texels) {
    vkCmdSetScissor(board->cmd, 0, 1, &(VkRect2D){{0, row}, {SIDE, 1}});
    should_be(board, (VkRect2D){{0, row}, {expected_texels, 1}}, GREEN);
}

static void mesh_shaders(void) {
    VkPhysicalDeviceMeshShaderFeaturesEXT mesh = {
        STYPE(PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT),
        .meshShader = VK_TRUE,
    };
    gpu_open(&(Needs){
        .extensions = {"VK_EXT_mesh_shader"},
        .features.multiDrawIndirect = VK_TRUE,
        .v12.drawIndirectCount = VK_TRUE,
        .chain = &mesh,
    });
    const VkDrawMeshTasksIndirectCommandEXT draws[] = {{5, 1, 1}, {7, 1, 1}, {9, 1, 1}, {11, 1, 1}};
    const uint32_t stride = sizeof draws[0];
    const VkBufferUsageFlags indirect = VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
    Buffer arguments = buffer_holding("arguments", indirect, draws, sizeof draws);
    Buffer count = buffer_holding("count", indirect, (uint32_t[]){0, 2}, 8);
    Board board;
    open_board(&board, PLAIN);
    board.graphics.stages[0] = shader_stage(VK_SHADER_STAGE_MESH_BIT_EXT, make_mesh_shader());
    board.graphics.info.pVertexInputState = NULL;
    board.graphics.info.pInputAssemblyState = NULL;
    begin_board(&board, NULL, 0);
    VkCommandBuffer cmd = board.cmd;
    push_color(&board, GREEN);
    aim_at_row(&board, 0, 3);
    PROC(vkCmdDrawMeshTasksEXT)(cmd, 3, 1, 1);
    aim_at_row(&board, 1, 7);
    PROC(vkCmdDrawMeshTasksIndirectEXT)(cmd, arguments.handle, 0, 2, stride);
    aim_at_row(&board, 2, 9);
    PROC(vkCmdDrawMeshTasksIndirectCountEXT)(cmd, arguments.handle, stride, count.handle, 4, 3,
                                             stride);
    finish_board(&board);
}

const Case mesh_shader_cases[] = {
    {"mesh-shaders", mesh_shaders},
    {0},
};
