/* Shader modules, pipeline layouts and pipelines. */
#pragma once

#include "passes.h"

/* `code` is an array from one of the headers that the build makes of shaders/. */
#define SHADER(code) make_shader((code), sizeof(code))

enum { PUSH_CONSTANT_SIZE = 16 };

typedef struct {
    VkShaderModule module;
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkPipeline pipeline;
} Kernel;

/* A graphics pipeline's description, to adjust before creating it. It points into itself. */
typedef struct {
    VkGraphicsPipelineCreateInfo info;
    VkPipelineShaderStageCreateInfo stages[3];
    VkPipelineVertexInputStateCreateInfo vertex_input;
    VkPipelineInputAssemblyStateCreateInfo assembly;
    VkViewport viewport;
    VkPipelineViewportStateCreateInfo viewports;
    VkPipelineRasterizationStateCreateInfo raster;
    VkPipelineMultisampleStateCreateInfo multisample;
    VkPipelineDepthStencilStateCreateInfo depth_stencil;
    VkPipelineColorBlendAttachmentState blend_attachment;
    VkPipelineColorBlendStateCreateInfo blend;
    VkPipelineDynamicStateCreateInfo dynamic;
} Graphics;

/* gpu_open, for a program that builds graphics pipelines from libraries. */
void gpu_open_with_pipeline_libraries(void);

VkShaderModule make_shader(const uint32_t *code, size_t size);
VkPipelineShaderStageCreateInfo shader_stage(VkShaderStageFlagBits stage, VkShaderModule module);
/* One set, or none if `set_layout` is null, and push constants for all stages. */
VkPipelineLayout make_pipeline_layout(VkDescriptorSetLayout set_layout);

Kernel make_kernel(VkShaderModule module, VkDescriptorSetLayout set_layout,
                   const VkSpecializationInfo *specialization);
/* `set` may be null. */
void bind_kernel(VkCommandBuffer cmd, const Kernel *kernel, VkDescriptorSet set);

/* Triangles with no vertex input, tests or blending, and a dynamic scissor. */
void describe_graphics(Graphics *graphics, const Pass *pass, VkPipelineLayout layout,
                       VkShaderModule vertex, VkShaderModule fragment);
VkPipeline make_graphics_pipeline(const VkGraphicsPipelineCreateInfo *info, VkPipelineCache cache);
