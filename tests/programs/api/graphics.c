/* Draws, and the stages and state that they can use. */
#include "board.h"

#include "shaders/feedback.vert.h"
#include "shaders/left_half.geom.h"
#include "shaders/mesh.vert.h"

/* An indexed rectangle from a vertex buffer reproduces a texture of noise. */
static void textured(void) {
    gpu_open(NULL);
    const float corners[][2] = {{-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    const uint16_t order[] = {0, 1, 2, 2, 1, 3};
    Buffer vertices =
        buffer_holding("vertices", VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, corners, sizeof corners);
    Buffer indices =
        buffer_holding("indices", VK_BUFFER_USAGE_INDEX_BUFFER_BIT, order, sizeof order);
    uint32_t texels[TEXELS];
    write_noise(texels, sizeof texels, 1);
    Image texture = make_image("texture", (ImageSpec){.usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    Image color = make_target("color", (ImageSpec){0});
    VkCommandBuffer cmd = begin_commands();
    upload_image(cmd, &texture, texels, sizeof texels);
    transition(cmd, &texture, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);

    Pass pass = black_pass(&color);
    Graphics graphics;
    VkDescriptorSet set = describe_textured(&graphics, &pass, &texture);
    const VkVertexInputBindingDescription binding = {0, sizeof corners[0]};
    const VkVertexInputAttributeDescription position = {0, 0, VK_FORMAT_R32G32_SFLOAT};
    graphics.stages[0].module = SHADER(mesh_vert);
    graphics.vertex_input.vertexBindingDescriptionCount = 1;
    graphics.vertex_input.pVertexBindingDescriptions = &binding;
    graphics.vertex_input.vertexAttributeDescriptionCount = 1;
    graphics.vertex_input.pVertexAttributeDescriptions = &position;
    begin_pass(cmd, &pass);
    bind_textured(cmd, &graphics, set);
    vkCmdBindVertexBuffers(cmd, 0, 1, &vertices.handle, &(VkDeviceSize){0});
    vkCmdBindIndexBuffer(cmd, indices.handle, 0, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(cmd, COUNT(order), 1, 0, 0, 0);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_bytes("color", read_image(&color, COLOR, 0), texels, sizeof texels);
}

static void indirect(void) {
    gpu_open(NULL);
    const VkDrawIndirectCommand draw = {3, 1};
    Buffer arguments =
        buffer_holding("arguments", VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, &draw, sizeof draw);
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = black_pass(&color);
    Graphics flat;
    describe_flat(&flat, &pass);
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    bind_flat(cmd, make_graphics_pipeline(&flat.info, VK_NULL_HANDLE), flat.info.layout, BOX, GREEN);
    vkCmdDrawIndirect(cmd, arguments.handle, 0, 1, sizeof draw);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_color_box(&color, BOX, GREEN, BLACK);
}

/* White is blended down to green by the blend constants; a second draw is culled. */
static void dynamic_state(void) {
    gpu_open(&(Needs){.version = VK_API_VERSION_1_3});
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = black_pass(&color);
    Graphics flat;
    describe_flat(&flat, &pass);
    const VkDynamicState states[] = {
        VK_DYNAMIC_STATE_SCISSOR,         VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT,
        VK_DYNAMIC_STATE_BLEND_CONSTANTS, VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY,
        VK_DYNAMIC_STATE_CULL_MODE,       VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE,
    };
    flat.dynamic.dynamicStateCount = COUNT(states);
    flat.dynamic.pDynamicStates = states;
    flat.viewports.viewportCount = 0;
    flat.viewports.pViewports = NULL;
    flat.blend_attachment.blendEnable = VK_TRUE;
    flat.blend_attachment.srcColorBlendFactor = VK_BLEND_FACTOR_CONSTANT_COLOR;
    flat.blend_attachment.srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE;

    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    vkCmdSetViewportWithCount(cmd, 1, &flat.viewport);
    vkCmdSetBlendConstants(cmd, (float[]){0, 1, 0, 1});
    vkCmdSetPrimitiveTopology(cmd, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
    vkCmdSetRasterizerDiscardEnable(cmd, VK_FALSE);
    vkCmdSetCullMode(cmd, VK_CULL_MODE_NONE);
    draw_flat(cmd, &flat, BOX, WHITE);
    vkCmdSetCullMode(cmd, VK_CULL_MODE_FRONT_AND_BACK);
    vkCmdSetScissor(cmd, 0, 1, &FULL_AREA);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_color_box(&color, BOX, GREEN, BLACK);
}

static void geometry(void) {
    gpu_open(&(Needs){.features.geometryShader = VK_TRUE});
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = black_pass(&color);
    Graphics flat;
    describe_flat(&flat, &pass);
    flat.stages[flat.info.stageCount++] =
        shader_stage(VK_SHADER_STAGE_GEOMETRY_BIT, SHADER(left_half_geom));
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    draw_flat(cmd, &flat, FULL_AREA, GREEN);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_color_box(&color, (VkRect2D){{0, 0}, {SIDE / 2, SIDE}}, GREEN, BLACK);
}

static void transform_feedback(void) {
    enum { VERTICES = 6 };
    VkPhysicalDeviceTransformFeedbackFeaturesEXT features = {
        STYPE(PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT),
        .transformFeedback = VK_TRUE,
    };
    gpu_open(&(Needs){.extensions = {"VK_EXT_transform_feedback"}, .chain = &features});
    Buffer stream =
        device_buffer("stream", VERTICES * 4, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT);
    Buffer counter =
        device_buffer("counter", 4, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT);
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = black_pass(&color);
    Graphics graphics;
    describe_graphics(&graphics, &pass, make_pipeline_layout(VK_NULL_HANDLE), SHADER(feedback_vert),
                      VK_NULL_HANDLE);
    graphics.raster.rasterizerDiscardEnable = VK_TRUE;
    VkPipeline pipeline = make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE);

    const VkDeviceSize start = 0;
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdSetScissor(cmd, 0, 1, &FULL_AREA);
    PROC(vkCmdBindTransformFeedbackBuffersEXT)(cmd, 0, 1, &stream.handle, &start, &stream.size);
    PROC(vkCmdBeginTransformFeedbackEXT)(cmd, 0, 0, NULL, NULL);
    vkCmdDraw(cmd, VERTICES, 1, 0, 0);
    PROC(vkCmdEndTransformFeedbackEXT)(cmd, 0, 1, &counter.handle, &start);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_ramp("stream", read_buffer(&stream), VERTICES, 100);
    expect_filled(&counter, stream.size);
}

const Case graphics_cases[] = {
    {"graphics", textured},
    {"draw-indirect", indirect},
    {"dynamic-state", dynamic_state},
    {"geometry-shader", geometry},
    {"transform-feedback", transform_feedback},
    {0},
};
