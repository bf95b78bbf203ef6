/* Sets up, records and checks generated draws. */
#include "generated_draws.h"

#include "features-shaders/write_draws.comp.h"
#include "shaders/flat.frag.h"
#include "shaders/mesh.vert.h"

/* These two are also in write_draws.comp. */
typedef struct {
    float color[4];
    VkBindVertexBufferIndirectCommandEXT vertices;
    VkBindIndexBufferIndirectCommandEXT indices;
    VkDrawIndexedIndirectCommand draw;
    uint32_t unused[3];
} Sequence;

typedef struct {
    float corners[4][2];
    uint16_t indices[8];
} Stripe;

static void upload_mesh(Draws *draws) {
    Stripe stripes[SEQUENCES];
    for (uint32_t i = 0; i < SEQUENCES; i++) {
        float left = 2.0f * i / SEQUENCES - 1, right = left + 2.0f / SEQUENCES;
        stripes[i] = (Stripe){{{left, -1}, {right, -1}, {left, 1}, {right, 1}}, {0, 1, 2, 2, 1, 3}};
    }
    draws->mesh = device_buffer("mesh", sizeof stripes,
                                ADDRESSED | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
                                    VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
    VkCommandBuffer cmd = begin_commands();
    vkCmdUpdateBuffer(cmd, draws->mesh.handle, 0, sizeof stripes, stripes);
    run(cmd);
}

static void make_pipeline(Draws *draws) {
    const VkDynamicState states[] = {VK_DYNAMIC_STATE_SCISSOR,
                                     VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE};
    const VkVertexInputBindingDescription binding = {0};
    const VkVertexInputAttributeDescription position = {.format = VK_FORMAT_R32G32_SFLOAT};
    draws->layout = make_pipeline_layout(VK_NULL_HANDLE);
    Graphics graphics;
    describe_graphics(&graphics, &draws->pass, draws->layout, SHADER(mesh_vert), SHADER(flat_frag));
    graphics.vertex_input.vertexBindingDescriptionCount = 1;
    graphics.vertex_input.pVertexBindingDescriptions = &binding;
    graphics.vertex_input.vertexAttributeDescriptionCount = 1;
    graphics.vertex_input.pVertexAttributeDescriptions = &position;
    graphics.dynamic.dynamicStateCount = COUNT(states);
    graphics.dynamic.pDynamicStates = states;
    draws->pipeline = make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE);
    NAME(draws->pipeline, "stripes");
}

void open_draws(Draws *draws) {
    *draws = (Draws){make_target("target", (ImageSpec){0})};
    draws->pass = black_pass(&draws->target);
    upload_mesh(draws);
    make_pipeline(draws);
    draws->stream = device_buffer("draw-stream", SEQUENCES * sizeof(Sequence), STREAM | STORAGE);
    draws->count = device_buffer("draw-count", sizeof(uint32_t), STREAM | STORAGE);
    draws->readback = host_buffer("target-readback", TEXELS * sizeof(uint32_t), 0);
    draws->writer = make_job(SHADER(write_draws_comp), &draws->stream, &draws->count);
    const VkIndirectCommandsVertexBufferTokenEXT vertices = {0};
    const VkIndirectCommandsIndexBufferTokenEXT indices = {
        VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT,
    };
    const VkIndirectCommandsLayoutTokenEXT tokens[] = {
        push_token(offsetof(Sequence, color)),
        {STYPE(INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT),
         .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT, .data.pVertexBuffer = &vertices,
         .offset = offsetof(Sequence, vertices)},
        {STYPE(INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT),
         .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT, .data.pIndexBuffer = &indices,
         .offset = offsetof(Sequence, indices)},
        {STYPE(INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT),
         .type = VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT,
         .offset = offsetof(Sequence, draw)},
    };
    GeneratorSpec spec = {
        .name = "draw-preprocess",
        .layout = {
            .shaderStages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT,
            .indirectStride = sizeof(Sequence),
            .pipelineLayout = draws->layout,
            .tokenCount = COUNT(tokens),
            .pTokens = tokens,
        },
        .pipeline = draws->pipeline,
        .stream = &draws->stream,
    };
    open_generator(&draws->generator, spec);
    draws->generator.info.sequenceCountAddress = address_of(&draws->count);
}

void record_draws(VkCommandBuffer cmd, Draws *draws, uint32_t round) {
    JobConstants constants = {0};
    constants.address = address_of(&draws->mesh);
    constants.amount = round;
    dispatch_job(cmd, &draws->writer, JOB_GROUP_WORDS, constants, 0);
    barrier(cmd);
    begin_pass(cmd, &draws->pass);
    bind_flat(cmd, draws->pipeline, draws->layout, FULL_AREA, WHITE);
    PROC(vkCmdExecuteGeneratedCommandsEXT)(cmd, VK_FALSE, &draws->generator.info);
    vkCmdEndRenderPass(cmd);
    copy_out(cmd, &draws->target, FULL_AREA.extent, &draws->readback, 0);
}

void expect_draws(const Draws *draws, uint32_t round) {
    const uint32_t colors[] = {RED, GREEN, BLUE};
    uint32_t expected[TEXELS];
    for (uint32_t i = 0; i < TEXELS; i++) {
        uint32_t stripe = i % SIDE * SEQUENCES / SIDE;
        expected[i] = stripe <= round ? colors[(stripe + round) % COUNT(colors)] : BLACK;
    }
    expect_round("target", round, draws->readback.data, expected, TEXELS);
}
