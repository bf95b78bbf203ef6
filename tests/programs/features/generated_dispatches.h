/* Generated dispatches from a stream that the host writes. Each picks a kernel from an execution
 * set, and pushes the address at which that stores. */
#pragma once

#include "generator.h"

enum { KERNELS = 3 };

/* Pipelines are preprocessed explicitly, and shader objects are not. */
typedef struct {
    bool objects;
    VkPipelineLayout layout;
    VkPipeline pipelines[KERNELS];
    VkShaderEXT shaders[KERNELS];
    Buffer stream, output, readback;
    Generator generator;
} Dispatches;

void open_dispatches(Dispatches *dispatches, bool objects);
void record_dispatches(VkCommandBuffer cmd, const Dispatches *dispatches, uint32_t round);
void expect_dispatches(const Dispatches *dispatches, uint32_t round);
void close_dispatches(Dispatches *dispatches);
