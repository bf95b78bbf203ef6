/* Casts a scene's rays with ray queries, and checks what they hit. */
#pragma once

#include "scene.h"

enum { QUERY_BYTES = TEXELS * sizeof(uint32_t) };

/* The push constants of shaders/query.glsl. */
typedef struct {
    VkDeviceAddress structure; /* only for the shader that has no descriptor of it */
    uint32_t mask;
    uint16_t salt, slice; /* a slice of the results has a word for each ray */
} QueryConstants;

typedef struct {
    Kernel kernel;
    VkDescriptorSet set;
    Results results;
} Queries;

/* The same as gpu_open_with_structures, with ray queries too. */
void gpu_open_with_queries(Needs needs, bool indirect_builds);
/* The structure is at binding 0, and the results at binding 1. */
VkDescriptorSetLayout make_query_set_layout(VkDescriptorSetLayoutCreateFlags flags);
Queries make_queries(const Structure *top, uint32_t slices);
/* A barrier, and a dispatch of the bound pipeline. */
void dispatch_queries(VkCommandBuffer cmd, VkPipelineLayout layout, QueryConstants constants);
void expect_hits(const uint32_t *results, const Scene *scene, QueryConstants constants,
                 uint32_t round);
/* Casts the rays, runs the commands and checks the hits. */
void run_queries(VkCommandBuffer cmd, const Queries *queries, const Scene *scene, uint32_t mask,
                 uint32_t round);
