/* Traces one scene with a pipeline that has all of ray_groups.h, and checks the results. */
#pragma once

#include "ray_groups.h"
#include "scene.h"

enum { MAX_SLICES = 3 };

/* Each trace of a round writes one slice of the image and of the results. It points into itself. */
typedef struct {
    Structure triangles, boxes, top;
    Scene scene;
    VkPipelineLayout layout;
    VkDescriptorSet set;
    ShaderTable table;
    Buffer words;
    uint32_t values[GROUPS];
    uint32_t slices;
    Image image;
    Results results;
    Buffer texels;
} Tracer;

/* The same as gpu_open_with_structures, with ray tracing pipelines too. */
void gpu_open_with_tracing(Needs needs, bool indirect_traces);
/* Builds the scene, in one submission. The table has no handles yet. */
void open_tracer(Tracer *tracer, uint32_t slices);
void close_tracer(Tracer *tracer);
/* Gives the records data that depends on `seed`, and copies the table to the device. */
void upload_table(VkCommandBuffer cmd, Tracer *tracer, uint32_t seed);
void bind_tracer(VkCommandBuffer cmd, const Tracer *tracer, VkPipeline pipeline);
/* A barrier, and the push constants of the next trace. */
void select_slice(VkCommandBuffer cmd, const Tracer *tracer, uint32_t round, uint32_t slice);
void trace_directly(VkCommandBuffer cmd, const Tracer *tracer);
/* Runs the commands, and checks every slice. */
void finish_traces(VkCommandBuffer cmd, Tracer *tracer, uint32_t round);
