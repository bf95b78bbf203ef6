/* Textured spheres in front of a large one that fills the picture. The inputs take 1.1 MB. */
#pragma once

#include "gbuffer.h"

typedef struct {
    Buffer vertices, indices;
    VkDescriptorSet set;
    VkPipelineLayout layout;
    VkPipeline pipeline;
} Meshes;

/* Uploads the inputs in one submission. */
Meshes make_meshes(GBuffer *gbuffer);
/* Records a whole render pass. The spheres move from frame to frame. */
void draw_meshes(VkCommandBuffer cmd, const Meshes *meshes, GBuffer *gbuffer, unsigned frame);
