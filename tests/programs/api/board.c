/* Draws on a board and checks it. */
#include "board.h"

void open_board(Board *board, BoardKind kind) {
    *board = (Board){.color = make_target("color", (ImageSpec){0})};
    PassSpec spec = {
        .color = &board->color,
        .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clear_color = color_of(BLACK),
        .clear_depth = {0.5f, 0},
    };
    if (kind == WITH_DEPTH) {
        board->depth = make_target("depth", (ImageSpec){.format = depth_stencil_format()});
        spec.depth = &board->depth;
    } else if (kind == WITH_FOUR_SAMPLES) {
        board->samples = make_target("samples", (ImageSpec){.samples = VK_SAMPLE_COUNT_4_BIT});
        spec.color = &board->samples;
        spec.resolve = &board->color;
    }
    board->pass = make_pass(spec);
    describe_flat(&board->graphics, &board->pass);
    should_be(board, FULL_AREA, BLACK);
    board->cmd = begin_commands();
}

void begin_board(Board *board, const VkDynamicState *states, uint32_t count) {
    if (states) {
        board->graphics.dynamic.dynamicStateCount = count;
        board->graphics.dynamic.pDynamicStates = states;
    }
    begin_pass(board->cmd, &board->pass);
    vkCmdBindPipeline(board->cmd, VK_PIPELINE_BIND_POINT_GRAPHICS,
                      make_graphics_pipeline(&board->graphics.info, VK_NULL_HANDLE));
}

void finish_board(Board *board) {
    vkCmdEndRenderPass(board->cmd);
    run_board(board);
}

static bool is_near(uint32_t a, uint32_t b, int tolerance) {
    for (int shift = 0; shift < 32; shift += 8) {
        if (abs((uint8_t)(a >> shift) - (uint8_t)(b >> shift)) > tolerance) {
            return false;
        }
    }
    return true;
}

void run_board(Board *board) {
    run(board->cmd);
    const uint32_t *texels = read_image(&board->color, COLOR, 0);
    for (uint32_t i = 0; i < TEXELS; i++) {
        if (!is_near(texels[i], board->expected[i], board->tolerance)) {
            expect(false, "color: texel %u,%u is 0x%08x, not 0x%08x", i % SIDE, i / SIDE, texels[i],
                   board->expected[i]);
            return;
        }
    }
}

void push_color(const Board *board, uint32_t texel) {
    VkClearColorValue color = color_of(texel);
    vkCmdPushConstants(board->cmd, board->graphics.info.layout, VK_SHADER_STAGE_ALL, 0,
                       sizeof color, &color);
}

void should_be(Board *board, VkRect2D area, uint32_t texel) {
    for (uint32_t y = 0; y < area.extent.height; y++) {
        for (uint32_t x = 0; x < area.extent.width; x++) {
            board->expected[(area.offset.y + y) * SIDE + area.offset.x + x] = texel;
        }
    }
}

VkRect2D next_tile(Board *board, uint32_t expected) {
    const uint32_t across = SIDE / TILE, index = board->tiles++;
    if (index >= across * across) {
        fail("the board is full");
    }
    VkRect2D tile = {{index % across * TILE, index / across * TILE}, {TILE, TILE}};
    should_be(board, tile, expected);
    return tile;
}

void draw_tile(Board *board, uint32_t texel, uint32_t expected) {
    VkRect2D tile = next_tile(board, expected);
    vkCmdSetScissor(board->cmd, 0, 1, &tile);
    push_color(board, texel);
    vkCmdDraw(board->cmd, 3, 1, 0, 0);
}

Buffer buffer_holding(const char *name, VkBufferUsageFlags usage, const void *data, size_t size) {
    Buffer buffer = host_buffer(name, size, usage);
    memcpy(buffer.data, data, size);
    return buffer;
}
