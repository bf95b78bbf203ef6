/* Records the flat and the textured draw. */
#include "harness.h"

#include "shaders/cover.vert.h"
#include "shaders/flat.frag.h"
#include "shaders/texture.frag.h"

Pass black_pass(Image *target) {
    return make_pass((PassSpec){
        .color = target,
        .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clear_color = color_of(BLACK),
    });
}

void describe_flat(Graphics *graphics, const Pass *pass) {
    VkPipelineLayout layout = make_pipeline_layout(VK_NULL_HANDLE);
    describe_graphics(graphics, pass, layout, SHADER(cover_vert), SHADER(flat_frag));
}

void bind_flat(VkCommandBuffer cmd, VkPipeline pipeline, VkPipelineLayout layout, VkRect2D scissor,
               uint32_t texel) {
    VkClearColorValue color = color_of(texel);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdSetScissor(cmd, 0, 1, &scissor);
    vkCmdPushConstants(cmd, layout, VK_SHADER_STAGE_ALL, 0, sizeof color, &color);
}

void draw_flat(VkCommandBuffer cmd, const Graphics *graphics, VkRect2D scissor, uint32_t texel) {
    VkPipeline pipeline = make_graphics_pipeline(&graphics->info, VK_NULL_HANDLE);
    bind_flat(cmd, pipeline, graphics->info.layout, scissor, texel);
    vkCmdDraw(cmd, 3, 1, 0, 0);
}

void draw_queried_box(VkCommandBuffer cmd, Image *target, VkQueryPool pool,
                      VkQueryControlFlags flags) {
    Pass pass = black_pass(target);
    Graphics flat;
    describe_flat(&flat, &pass);
    vkCmdResetQueryPool(cmd, pool, 0, 1);
    begin_pass(cmd, &pass);
    vkCmdBeginQuery(cmd, pool, 0, flags);
    draw_flat(cmd, &flat, BOX, GREEN);
    vkCmdEndQuery(cmd, pool, 0);
    vkCmdEndRenderPass(cmd);
}

VkDescriptorSet describe_textured(Graphics *graphics, const Pass *pass, const Image *texture) {
    VkDescriptorSetLayout set_layout = make_set_layout(0, 1, &BINDING(0, COMBINED_IMAGE_SAMPLER));
    VkPipelineLayout layout = make_pipeline_layout(set_layout);
    describe_graphics(graphics, pass, layout, SHADER(cover_vert), SHADER(texture_frag));
    VkDescriptorSet set = make_set(set_layout);
    VkDescriptorImageInfo image = {make_sampler(), make_view(texture), texture->layout};
    write_image(set, 0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, image);
    return set;
}

void bind_textured(VkCommandBuffer cmd, const Graphics *graphics, VkDescriptorSet set) {
    const VkPipelineBindPoint point = VK_PIPELINE_BIND_POINT_GRAPHICS;
    VkRect2D scissor = {.extent = {graphics->viewport.width, graphics->viewport.height}};
    vkCmdBindPipeline(cmd, point, make_graphics_pipeline(&graphics->info, VK_NULL_HANDLE));
    vkCmdBindDescriptorSets(cmd, point, graphics->info.layout, 0, 1, &set, 0, NULL);
    vkCmdSetScissor(cmd, 0, 1, &scissor);
}

void draw_texture(VkCommandBuffer cmd, Image *texture, Image *target) {
    transition(cmd, texture, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    Pass pass = black_pass(target);
    Graphics graphics;
    VkDescriptorSet set = describe_textured(&graphics, &pass, texture);
    begin_pass(cmd, &pass);
    bind_textured(cmd, &graphics, set);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRenderPass(cmd);
}
