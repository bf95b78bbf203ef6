/* One 1080p frame: meshes into a G-buffer, lighting into a float image, and tone mapping. */
#include "harness/harness.h"
#include "meshes.h"
#include "workloads.h"

#include "shaders/cover.vert.h"
#include "shaders/engine_lighting.frag.h"
#include "shaders/engine_tone_map.frag.h"

/* A set whose binding i samples input i, which this moves to a layout for that. */
static VkDescriptorSet sample_inputs(VkCommandBuffer cmd, Image *inputs, uint32_t count,
                                     VkDescriptorSetLayout *layout) {
    const VkDescriptorType type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    VkDescriptorSetLayoutBinding bindings[GBUFFER_IMAGES];
    for (uint32_t i = 0; i < count; i++) {
        bindings[i] = BINDING(i, COMBINED_IMAGE_SAMPLER);
    }
    *layout = make_set_layout(0, count, bindings);
    VkDescriptorPoolCreateInfo pool = {
        STYPE(DESCRIPTOR_POOL_CREATE_INFO),
        .maxSets = 1,
        .poolSizeCount = 1,
        .pPoolSizes = &(VkDescriptorPoolSize){type, count},
    };
    VkDescriptorSet set = make_set_in(&pool, *layout);
    VkSampler sampler = make_sampler();
    for (uint32_t i = 0; i < count; i++) {
        transition(cmd, &inputs[i], VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
        write_image(set, i, type,
                    (VkDescriptorImageInfo){sampler, make_view(&inputs[i]), inputs[i].layout});
    }
    return set;
}

/* Records a whole render pass that shades every texel of a new image from `inputs`. */
static Image shade(VkCommandBuffer cmd, const char *name, VkFormat format, VkShaderModule fragment,
                   Image *inputs, uint32_t count) {
    Image target = make_target(name, (ImageSpec){format, inputs->spec.width, inputs->spec.height,
                                                 .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    VkDescriptorSetLayout set_layout;
    VkDescriptorSet set = sample_inputs(cmd, inputs, count, &set_layout);
    VkPipelineLayout layout = make_pipeline_layout(set_layout);
    Pass pass = make_pass((PassSpec){.color = &target, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
    Graphics graphics;
    describe_graphics(&graphics, &pass, layout, SHADER(cover_vert), fragment);

    const VkPipelineBindPoint point = VK_PIPELINE_BIND_POINT_GRAPHICS;
    begin_pass(cmd, &pass);
    vkCmdBindPipeline(cmd, point, make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE));
    vkCmdBindDescriptorSets(cmd, point, layout, 0, 1, &set, 0, NULL);
    vkCmdSetScissor(cmd, 0, 1, &pass.area);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRenderPass(cmd);
    return target;
}

void run_deferred(void) {
    gpu_open(NULL);
    GBuffer gbuffer = make_gbuffer(&full_hd_gbuffer);
    Meshes meshes = make_meshes(&gbuffer);
    VkCommandBuffer cmd = begin_commands();
    draw_meshes(cmd, &meshes, &gbuffer, 0);
    Image lighting = shade(cmd, "lighting", VK_FORMAT_R16G16B16A16_SFLOAT,
                           SHADER(engine_lighting_frag), gbuffer.images, GBUFFER_IMAGES);
    shade(cmd, "picture", VK_FORMAT_R8G8B8A8_UNORM, SHADER(engine_tone_map_frag), &lighting, 1);
    run(cmd);
}
