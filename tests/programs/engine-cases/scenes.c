/* Sets up and checks the shared scenes. */
#include "scenes.h"

#include "shaders/count_up.comp.h"
#include "shaders/first_row.comp.h"

const uint32_t stripe_colors[FRAMES] = {RED, GREEN, BLUE, WHITE};

Image black_target(void) {
    Image target = make_target("target", (ImageSpec){0});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &target, color_of(BLACK));
    transition(cmd, &target, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    run(cmd);
    return target;
}

void draw_textured_area(VkCommandBuffer cmd, const Pass *pass, const Graphics *graphics,
                        VkDescriptorSet set, VkRect2D area, uint32_t tag) {
    begin_pass(cmd, pass);
    set_tag(cmd, tag);
    bind_textured(cmd, graphics, set);
    vkCmdSetScissor(cmd, 0, 1, &area);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    set_tag(cmd, 0);
    vkCmdEndRenderPass(cmd);
}

void expect_stripes(Image *image) {
    const void *texels = read_image(image, COLOR, 0);
    for (int i = 0; i < FRAMES; i++) {
        expect_inside(image->name, texels, SIDE, STRIPE(i), stripe_colors[i]);
    }
}

Job counting_job(const Buffer *output) {
    return make_job(SHADER(count_up_comp), output, NULL);
}

void run_job(const Job *job, JobConstants constants, uint32_t tag) {
    VkCommandBuffer cmd = begin_commands();
    dispatch_job(cmd, job, WORDS, constants, tag);
    run(cmd);
}

Job first_row_job(const Image *texture, const Buffer *output) {
    const VkDescriptorSetLayoutBinding both[] = {BINDING(0, COMBINED_IMAGE_SAMPLER),
                                                 BINDING(1, STORAGE_BUFFER)};
    VkDescriptorSetLayout layout = make_set_layout(0, COUNT(both), both);
    Job job = {make_kernel(SHADER(first_row_comp), layout, NULL), make_set(layout)};
    write_image(job.set, 0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                (VkDescriptorImageInfo){make_sampler(), make_view(texture), texture->layout});
    write_buffer(job.set, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                 (VkDescriptorBufferInfo){output->handle, 0, VK_WHOLE_SIZE});
    return job;
}

Swapchain open_any_window(Needs needs) {
    const WindowSystem *system = any_window_system();
    if (!system) {
        skip("a window system");
    }
    return open_window(system, needs);
}
