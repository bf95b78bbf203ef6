/* A render pass into three colour attachments and depth, which are all cleared and stored. */
#pragma once

#include "harness/pipelines.h"

enum { ALBEDO, NORMALS, MATERIAL, GBUFFER_COLORS, GBUFFER_DEPTH = GBUFFER_COLORS, GBUFFER_IMAGES };

typedef struct {
    uint32_t width, height;
    VkSampleCountFlagBits samples;
    VkFormat formats[GBUFFER_COLORS];
} GBufferSpec;

typedef struct {
    Image images[GBUFFER_IMAGES];
    Image resolved[GBUFFER_COLORS]; /* only if multisampled */
    VkRenderPass pass;
    VkFramebuffer framebuffer;
    VkRect2D area;
} GBuffer;

/* 1920 by 1080, with one sample. */
extern const GBufferSpec full_hd_gbuffer;

GBuffer make_gbuffer(const GBufferSpec *spec);
/* Tests and writes depth, and has no dynamic state. `vertex_input` may be null. */
VkPipeline make_gbuffer_pipeline(GBuffer *gbuffer, VkPipelineLayout layout, VkShaderModule vertex,
                                 VkShaderModule fragment,
                                 const VkPipelineVertexInputStateCreateInfo *vertex_input);
/* Moves the images to their attachment layouts first. */
void begin_gbuffer(VkCommandBuffer cmd, GBuffer *gbuffer, VkSubpassContents contents);
