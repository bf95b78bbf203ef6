/* Generated indexed draws, from a stream and a count that a compute shader writes. Each binds its
 * own vertices and indices, and paints one stripe. */
#pragma once

#include "generator.h"

/* It points into itself. */
typedef struct {
    Image target;
    Pass pass;
    VkPipeline pipeline;
    VkPipelineLayout layout;
    Buffer mesh, stream, count, readback;
    Job writer;
    Generator generator;
} Draws;

/* Uploads the mesh, in one submission. */
void open_draws(Draws *draws);
void record_draws(VkCommandBuffer cmd, Draws *draws, uint32_t round);
void expect_draws(const Draws *draws, uint32_t round);
