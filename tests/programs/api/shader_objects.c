/* Draws with shader objects and no pipeline, with and without tessellation. */
#include "board.h"
#include "newer_calls.h"

#include "shaders/cover.vert.h"
#include "shaders/flat.frag.h"
#include "shaders/triangle.tesc.h"
#include "shaders/triangle.tese.h"

enum { VERTEX, CONTROL, EVALUATION, FRAGMENT, STAGES };

static const VkShaderStageFlagBits stages[STAGES] = {
    VK_SHADER_STAGE_VERTEX_BIT,
    VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
    VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
    VK_SHADER_STAGE_FRAGMENT_BIT,
};

/* Makes the shader again from its own binary, unless the device refuses that. */
static VkShaderEXT through_binary(VkShaderEXT shader, VkShaderCreateInfoEXT info) {
    CHECK(PROC(vkGetShaderBinaryDataEXT)(gpu.device, shader, &info.codeSize, NULL));
    void *binary = aligned_alloc(16, align_up(info.codeSize, 16));
    CHECK(PROC(vkGetShaderBinaryDataEXT)(gpu.device, shader, &info.codeSize, binary));
    info.codeType = VK_SHADER_CODE_TYPE_BINARY_EXT;
    info.pCode = binary;
    VkShaderEXT again;
    VkResult result = PROC(vkCreateShadersEXT)(gpu.device, 1, &info, NULL, &again);
    free(binary);
    if (result == VK_ERROR_INCOMPATIBLE_SHADER_BINARY_EXT) {
        return shader;
    }
    CHECK(result);
    PROC(vkDestroyShaderEXT)(gpu.device, shader, NULL);
    return again;
}

static void make_shaders(VkShaderEXT shaders[STAGES]) {
    const struct {
        const uint32_t *code;
        size_t size;
        VkShaderStageFlags next;
    } sources[STAGES] = {
        {cover_vert, sizeof cover_vert, stages[CONTROL] | stages[FRAGMENT]},
        {triangle_tesc, sizeof triangle_tesc, stages[EVALUATION]},
        {triangle_tese, sizeof triangle_tese, stages[FRAGMENT]},
        {flat_frag, sizeof flat_frag, 0},
    };
    const VkPushConstantRange constants = {VK_SHADER_STAGE_ALL, 0, PUSH_CONSTANT_SIZE};
    VkShaderCreateInfoEXT infos[STAGES];
    for (int i = 0; i < STAGES; i++) {
        infos[i] = (VkShaderCreateInfoEXT){
            STYPE(SHADER_CREATE_INFO_EXT),
            .stage = stages[i],
            .nextStage = sources[i].next,
            .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
            .codeSize = sources[i].size,
            .pCode = sources[i].code,
            .pName = "main",
            .pushConstantRangeCount = 1,
            .pPushConstantRanges = &constants,
        };
    }
    CHECK(PROC(vkCreateShadersEXT)(gpu.device, STAGES, infos, NULL, shaders));
    shaders[FRAGMENT] = through_binary(shaders[FRAGMENT], infos[FRAGMENT]);
}

static void begin_rendering(Board *board) {
    transition(board->cmd, &board->color, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    VkRenderingAttachmentInfo attachment = {
        STYPE(RENDERING_ATTACHMENT_INFO),
        .imageView = board->pass.views[0],
        .imageLayout = board->color.layout,
        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clearValue.color = color_of(BLACK),
    };
    VkRenderingInfo info = {
        STYPE(RENDERING_INFO),
        .renderArea = FULL_AREA,
        .layerCount = 1,
        .colorAttachmentCount = 1,
        .pColorAttachments = &attachment,
    };
    vkCmdBeginRendering(board->cmd, &info);
}

/* All that a pipeline would hold. Clockwise triangles are drawn. */
static void set_state(const Board *board) {
    VkCommandBuffer cmd = board->cmd;
    vkCmdSetViewportWithCount(cmd, 1, &board->graphics.viewport);
    vkCmdSetRasterizerDiscardEnable(cmd, VK_FALSE);
    vkCmdSetPrimitiveTopology(cmd, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
    vkCmdSetPrimitiveRestartEnable(cmd, VK_FALSE);
    vkCmdSetCullMode(cmd, VK_CULL_MODE_BACK_BIT);
    vkCmdSetFrontFace(cmd, VK_FRONT_FACE_CLOCKWISE);
    vkCmdSetDepthTestEnable(cmd, VK_FALSE);
    vkCmdSetDepthWriteEnable(cmd, VK_FALSE);
    vkCmdSetDepthBiasEnable(cmd, VK_FALSE);
    vkCmdSetStencilTestEnable(cmd, VK_FALSE);
    PROC(vkCmdSetVertexInputEXT)(cmd, 0, NULL, 0, NULL);
    PROC(vkCmdSetRasterizationStreamEXT)(cmd, 0);
    PROC(vkCmdSetPolygonModeEXT)(cmd, VK_POLYGON_MODE_FILL);
    PROC(vkCmdSetRasterizationSamplesEXT)(cmd, VK_SAMPLE_COUNT_1_BIT);
    PROC(vkCmdSetSampleMaskEXT)(cmd, VK_SAMPLE_COUNT_1_BIT, &(VkSampleMask){1});
    PROC(vkCmdSetAlphaToCoverageEnableEXT)(cmd, VK_FALSE);
    PROC(vkCmdSetColorBlendEnableEXT)(cmd, 0, 1, &(VkBool32){VK_FALSE});
    PROC(vkCmdSetColorWriteMaskEXT)(cmd, 0, 1, &(VkColorComponentFlags){0xf});
}

static void draw(Board *board, uint32_t texel, uint32_t expected) {
    VkRect2D tile = next_tile(board, expected);
    vkCmdSetScissorWithCount(board->cmd, 1, &tile);
    push_color(board, texel);
    vkCmdDraw(board->cmd, 3, 1, 0, 0);
}

static void shader_objects(void) {
    VkPhysicalDeviceTransformFeedbackFeaturesEXT streams = {
        STYPE(PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT),
        .transformFeedback = VK_TRUE,
    };
    OneFeature objects = {STYPE(PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT), &streams, VK_TRUE};
    gpu_open(&(Needs){
        .extensions = {"VK_EXT_shader_object", "VK_EXT_transform_feedback"},
        .features.tessellationShader = VK_TRUE,
        .v13.dynamicRendering = VK_TRUE,
        .chain = &objects,
    });
    VkShaderEXT shaders[STAGES];
    make_shaders(shaders);
    Board board;
    open_board(&board, PLAIN);
    VkCommandBuffer cmd = board.cmd;
    begin_rendering(&board);
    set_state(&board);
    const VkShaderEXT plain[STAGES] = {[VERTEX] = shaders[VERTEX], [FRAGMENT] = shaders[FRAGMENT]};
    PROC(vkCmdBindShadersEXT)(cmd, STAGES, stages, plain);
    draw(&board, RED, RED);

    PROC(vkCmdBindShadersEXT)(cmd, 2, &stages[CONTROL], &shaders[CONTROL]);
    vkCmdSetPrimitiveTopology(cmd, VK_PRIMITIVE_TOPOLOGY_PATCH_LIST);
    PROC(vkCmdSetPatchControlPointsEXT)(cmd, 3);
    PROC(vkCmdSetTessellationDomainOriginEXT)(cmd, VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT);
    draw(&board, GREEN, BLACK);
    PROC(vkCmdSetTessellationDomainOriginEXT)(cmd, VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT);
    draw(&board, GREEN, GREEN);
    /* Three vertices are now too few for a patch. */
    PROC(vkCmdSetPatchControlPointsEXT)(cmd, 4);
    draw(&board, BLUE, BLACK);
    vkCmdEndRendering(cmd);
    run_board(&board);
    for (int i = 0; i < STAGES; i++) {
        PROC(vkDestroyShaderEXT)(gpu.device, shaders[i], NULL);
    }
}

const Case shader_object_cases[] = {
    {"shader-objects", shader_objects},
    {0},
};
