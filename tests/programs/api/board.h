/* A black picture for many small draws, and the picture that they should leave. */
#pragma once

#include "harness/harness.h"

enum { TILE = 4 }; /* texels along a tile's side */

/* It points into itself. */
typedef struct {
    Image color, depth, samples;
    Pass pass;
    Graphics graphics; /* of the flat draw, to adjust before begin_board */
    VkCommandBuffer cmd;
    uint32_t tiles; /* used so far */
    uint32_t expected[TEXELS];
    int tolerance; /* of each channel */
} Board;

/* Depth starts at 0.5 and stencil at 0. Four samples are resolved into `color`. */
typedef enum { PLAIN, WITH_DEPTH, WITH_FOUR_SAMPLES } BoardKind;

/* Begins the command buffer. */
void open_board(Board *board, BoardKind kind);
/* Begins the pass and binds the pipeline. With no `states`, only the scissor is dynamic. */
void begin_board(Board *board, const VkDynamicState *states, uint32_t count);
/* Ends the pass, and does what run_board does. */
void finish_board(Board *board);
/* Runs the commands and checks the picture. */
void run_board(Board *board);

void push_color(const Board *board, uint32_t texel);
void should_be(Board *board, VkRect2D area, uint32_t texel);
/* Takes the next tile, which should end up as `expected`. */
VkRect2D next_tile(Board *board, uint32_t expected);
/* Sets the scissor to the next tile, and draws the first three vertices in `texel`. */
void draw_tile(Board *board, uint32_t texel, uint32_t expected);

/* A mapped buffer that holds a copy of `data`. */
Buffer buffer_holding(const char *name, VkBufferUsageFlags usage, const void *data, size_t size);
