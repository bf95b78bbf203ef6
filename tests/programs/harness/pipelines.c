/* Creates shader modules and pipelines. */
#include "harness.h"

void gpu_open_with_pipeline_libraries(void) {
    VkPhysicalDeviceGraphicsPipelineLibraryFeaturesEXT features = {
        STYPE(PHYSICAL_DEVICE_GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT),
        .graphicsPipelineLibrary = VK_TRUE,
    };
    gpu_open(&(Needs){
        .extensions = {"VK_KHR_pipeline_library", "VK_EXT_graphics_pipeline_library"},
        .chain = &features,
    });
}

VkShaderModule make_shader(const uint32_t *code, size_t size) {
    VkShaderModuleCreateInfo info = {
        STYPE(SHADER_MODULE_CREATE_INFO),
        .codeSize = size,
        .pCode = code,
    };
    VkShaderModule module;
    CHECK(vkCreateShaderModule(gpu.device, &info, NULL, &module));
    return OWN(module);
}

VkPipelineShaderStageCreateInfo shader_stage(VkShaderStageFlagBits stage, VkShaderModule module) {
    return (VkPipelineShaderStageCreateInfo){
        STYPE(PIPELINE_SHADER_STAGE_CREATE_INFO),
        .stage = stage,
        .module = module,
        .pName = "main",
    };
}

VkPipelineLayout make_pipeline_layout(VkDescriptorSetLayout set_layout) {
    VkPipelineLayoutCreateInfo info = {
        STYPE(PIPELINE_LAYOUT_CREATE_INFO),
        .setLayoutCount = set_layout ? 1 : 0,
        .pSetLayouts = &set_layout,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 0, PUSH_CONSTANT_SIZE},
    };
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(gpu.device, &info, NULL, &layout));
    return OWN(layout);
}

Kernel make_kernel(VkShaderModule module, VkDescriptorSetLayout set_layout,
                   const VkSpecializationInfo *specialization) {
    Kernel kernel = {module, set_layout, make_pipeline_layout(set_layout)};
    VkComputePipelineCreateInfo info = {
        STYPE(COMPUTE_PIPELINE_CREATE_INFO),
        .stage = shader_stage(VK_SHADER_STAGE_COMPUTE_BIT, module),
        .layout = kernel.layout,
    };
    info.stage.pSpecializationInfo = specialization;
    CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL, &kernel.pipeline));
    OWN(kernel.pipeline);
    return kernel;
}

void bind_kernel(VkCommandBuffer cmd, const Kernel *kernel, VkDescriptorSet set) {
    const VkPipelineBindPoint compute = VK_PIPELINE_BIND_POINT_COMPUTE;
    vkCmdBindPipeline(cmd, compute, kernel->pipeline);
    if (set) {
        vkCmdBindDescriptorSets(cmd, compute, kernel->layout, 0, 1, &set, 0, NULL);
    }
}

void describe_graphics(Graphics *graphics, const Pass *pass, VkPipelineLayout layout,
                       VkShaderModule vertex, VkShaderModule fragment) {
    static const VkDynamicState scissor = VK_DYNAMIC_STATE_SCISSOR;
    *graphics = (Graphics){
        .info = {
            STYPE(GRAPHICS_PIPELINE_CREATE_INFO),
            .stageCount = fragment ? 2 : 1,
            .pStages = graphics->stages,
            .pVertexInputState = &graphics->vertex_input,
            .pInputAssemblyState = &graphics->assembly,
            .pViewportState = &graphics->viewports,
            .pRasterizationState = &graphics->raster,
            .pMultisampleState = &graphics->multisample,
            .pDepthStencilState = &graphics->depth_stencil,
            .pColorBlendState = &graphics->blend,
            .pDynamicState = &graphics->dynamic,
            .layout = layout,
            .renderPass = pass->handle,
        },
        .stages = {shader_stage(VK_SHADER_STAGE_VERTEX_BIT, vertex),
                   shader_stage(VK_SHADER_STAGE_FRAGMENT_BIT, fragment)},
        .vertex_input = {STYPE(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO)},
        .assembly = {STYPE(PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO),
                     .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .viewport = {0, 0, pass->area.extent.width, pass->area.extent.height, 0, 1},
        .viewports = {STYPE(PIPELINE_VIEWPORT_STATE_CREATE_INFO), .viewportCount = 1,
                      .pViewports = &graphics->viewport, .scissorCount = 1},
        .raster = {STYPE(PIPELINE_RASTERIZATION_STATE_CREATE_INFO), .lineWidth = 1},
        .multisample = {STYPE(PIPELINE_MULTISAMPLE_STATE_CREATE_INFO),
                        .rasterizationSamples = pass->spec.color->spec.samples},
        .depth_stencil = {STYPE(PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO)},
        .blend_attachment = {.colorWriteMask = 0xf},
        .blend = {STYPE(PIPELINE_COLOR_BLEND_STATE_CREATE_INFO), .attachmentCount = 1,
                  .pAttachments = &graphics->blend_attachment},
        .dynamic = {STYPE(PIPELINE_DYNAMIC_STATE_CREATE_INFO), .dynamicStateCount = 1,
                    .pDynamicStates = &scissor},
    };
}

VkPipeline make_graphics_pipeline(const VkGraphicsPipelineCreateInfo *info, VkPipelineCache cache) {
    VkPipeline pipeline;
    CHECK(vkCreateGraphicsPipelines(gpu.device, cache, 1, info, NULL, &pipeline));
    return OWN(pipeline);
}
