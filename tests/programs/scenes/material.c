/* Turns a material into a pipeline and a descriptor set, and binds them. */
#include "canvas.h"

static void bind_textures(Canvas *canvas, const Material *material) {
    const VkDescriptorType type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    VkDescriptorSetLayoutBinding bindings[MAX_TEXTURES];
    uint32_t count = 0;
    for (; count < MAX_TEXTURES && material->textures[count].imageView; count++) {
        bindings[count] = BINDING(count, COMBINED_IMAGE_SAMPLER);
    }
    VkDescriptorSetLayout set_layout = make_set_layout(0, count, bindings);
    VkPipelineLayoutCreateInfo layout = {
        STYPE(PIPELINE_LAYOUT_CREATE_INFO),
        .setLayoutCount = 1,
        .pSetLayouts = &set_layout,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 0, sizeof(Object)},
    };
    CHECK(vkCreatePipelineLayout(gpu.device, &layout, NULL, &canvas->layout));
    OWN(canvas->layout);
    if (count == 0) {
        return;
    }
    VkDescriptorPoolCreateInfo pool = {
        STYPE(DESCRIPTOR_POOL_CREATE_INFO),
        .maxSets = 1,
        .poolSizeCount = 1,
        .pPoolSizes = &(VkDescriptorPoolSize){type, count},
    };
    VkDescriptorSet set = make_set_in(&pool, set_layout);
    for (uint32_t i = 0; i < count; i++) {
        write_image(set, i, type, material->textures[i]);
    }
    vkCmdBindDescriptorSets(canvas->cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, canvas->layout, 0, 1,
                            &set, 0, NULL);
}

static void describe_geometry(Graphics *graphics, Geometry geometry) {
    static const VkVertexInputBindingDescription binding = {0, sizeof(Vertex)};
    static const VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
        {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)},
        {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)},
    };
    if (geometry != NO_MESH) {
        graphics->vertex_input.vertexBindingDescriptionCount = 1;
        graphics->vertex_input.pVertexBindingDescriptions = &binding;
        graphics->vertex_input.vertexAttributeDescriptionCount = COUNT(attributes);
        graphics->vertex_input.pVertexAttributeDescriptions = attributes;
    }
    if (geometry == WIRE_MESH) {
        graphics->raster.polygonMode = VK_POLYGON_MODE_LINE;
    } else if (geometry == MESH_LINES) {
        graphics->assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    } else if (geometry == MESH_POINTS) {
        graphics->assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    }
}

static void describe_tests(Graphics *graphics, const Material *material) {
    VkPipelineDepthStencilStateCreateInfo *tests = &graphics->depth_stencil;
    tests->depthTestEnable = true;
    tests->depthWriteEnable = material->blending == OPAQUE;
    tests->depthCompareOp = VK_COMPARE_OP_LESS;
    if (material->masking != NO_STENCIL) {
        bool marks = material->masking == MARKS_STENCIL;
        tests->stencilTestEnable = true;
        tests->front = tests->back = (VkStencilOpState){
            .passOp = marks ? VK_STENCIL_OP_REPLACE : VK_STENCIL_OP_KEEP,
            .compareOp = marks ? VK_COMPARE_OP_ALWAYS : VK_COMPARE_OP_NOT_EQUAL,
            .compareMask = 0xff,
            .writeMask = 0xff,
            .reference = 1,
        };
    }
    if (material->depth_bias) {
        graphics->raster.depthBiasEnable = true;
        graphics->raster.depthBiasConstantFactor = 1.25f;
        graphics->raster.depthBiasSlopeFactor = 2.75f;
    }
}

static VkPipelineColorBlendAttachmentState blend_state(Blending blending) {
    if (blending == OPAQUE) {
        return (VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf};
    }
    return (VkPipelineColorBlendAttachmentState){
        .blendEnable = true,
        .srcColorBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA,
        .dstColorBlendFactor =
            blending == ADDED ? VK_BLEND_FACTOR_ONE : VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
        .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
        .colorWriteMask = 0xf,
    };
}

void use_material(Canvas *canvas, Material material) {
    bind_textures(canvas, &material);
    Graphics graphics;
    describe_graphics(&graphics, &canvas->pass, canvas->layout, material.vertex, material.fragment);
    describe_geometry(&graphics, material.geometry);
    if (canvas->targets.depth) {
        describe_tests(&graphics, &material);
    }
    VkPipelineColorBlendAttachmentState blends[MAX_COLORS];
    for (uint32_t i = 0; i < MAX_COLORS; i++) {
        blends[i] = blend_state(material.blending);
    }
    graphics.blend.attachmentCount = canvas->color_count;
    graphics.blend.pAttachments = blends;
    vkCmdBindPipeline(canvas->cmd, VK_PIPELINE_BIND_POINT_GRAPHICS,
                      make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE));
    vkCmdSetScissor(canvas->cmd, 0, 1, &canvas->pass.area);
}
