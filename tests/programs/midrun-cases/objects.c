/* The captured submission uses objects whose origins have since changed or gone. */
#include "announce.h"

/* Puts a submission between the setting up and the one to capture. */
static void pass_time(void) {
    Buffer unrelated = device_buffer("unrelated", 256, 0);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &unrelated, 0, VK_WHOLE_SIZE, 1);
    run(cmd);
}

/* A command buffer outlives a buffer that it names, and is never submitted again. */
static void stale_commands(void) {
    gpu_open(NULL);
    Buffer doomed = device_buffer("doomed", 256, 0);
    Buffer kept = device_buffer("kept", 256, 0);
    Buffer result = device_buffer("result", 256, 0);
    VkCommandBuffer stale = begin_commands();
    fill(stale, &doomed, 0, VK_WHOLE_SIZE, 0xc3c3c3c3);
    copy_buffer(stale, &doomed, &kept);
    run(stale);
    destroy_buffer(&doomed);
    pass_time();

    VkCommandBuffer cmd = begin_commands();
    copy_buffer(cmd, &kept, &result);
    run_announced(cmd);
    expect_filled(&result, 0xc3c3c3c3);
}

/* The list of view formats that an image was created with is overwritten afterwards. */
static void overwritten_chain(void) {
    gpu_open(&(Needs){.version = VK_API_VERSION_1_2});
    static VkFormat formats[] = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R32_UINT};
    static VkImageFormatListCreateInfo list = {
        STYPE(IMAGE_FORMAT_LIST_CREATE_INFO),
        .viewFormatCount = COUNT(formats),
        .pViewFormats = formats,
    };
    ImageSpec spec = {.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT, .chain = &list};
    Image image = make_target("image", spec);
    memset(formats, 0xee, sizeof formats);
    memset(&list, 0xee, sizeof list);
    Pass pass = make_pass((PassSpec){&image, .view_format = VK_FORMAT_R32_UINT});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &image, color_of(BLUE));
    run(cmd);

    cmd = begin_commands();
    begin_pass(cmd, &pass);
    clear_box(cmd, BOX, (VkClearColorValue){.uint32 = {0xc4c4c4c4}});
    vkCmdEndRenderPass(cmd);
    run_announced(cmd);
    expect_color_box(&image, BOX, 0xc4c4c4c4, BLUE);
}

/* The template and the set come from two equal layouts. The template, the shader module and the
 * layouts that the pipeline was made with are all destroyed before the pipeline is used. */
static void destroyed_parents(void) {
    gpu_open(&(Needs){.v13.maintenance4 = VK_TRUE});
    Ramp ramp = make_ramp(make_ramp_set_layout(0));
    VkDescriptorUpdateTemplate template =
        make_ramp_template(&ramp, VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET);
    VkDescriptorSetLayout twin = make_ramp_set_layout(0);
    VkDescriptorSet set = make_set(twin);
    vkUpdateDescriptorSetWithTemplate(gpu.device, set, template, ramp.buffers);
    DESTROY(template);
    DESTROY(ramp.kernel.module);
    DESTROY(ramp.kernel.layout);
    DESTROY(ramp.kernel.set_layout);
    ramp.kernel.layout = make_pipeline_layout(twin);
    DESTROY(twin);
    pass_time();

    VkCommandBuffer cmd = begin_commands();
    dispatch_ramp(cmd, &ramp, set);
    run_announced(cmd);
    expect_ramp_output(&ramp);
}

/* The command buffer is recorded early, with a template push whose data is then overwritten. */
static void earlier_template_push(void) {
    gpu_open(&(Needs){.extensions = {"VK_KHR_push_descriptor"}});
    Ramp ramp =
        make_ramp(make_ramp_set_layout(VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR));
    VkDescriptorUpdateTemplate template =
        make_ramp_template(&ramp, VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS_KHR);
    VkCommandBuffer cmd = begin_commands();
    PROC(vkCmdPushDescriptorSetWithTemplateKHR)(cmd, template, ramp.kernel.layout, 0, ramp.buffers);
    dispatch_ramp(cmd, &ramp, VK_NULL_HANDLE);
    end_commands(cmd);
    memset(ramp.buffers, 0xee, sizeof ramp.buffers);
    pass_time();

    announce_next_submission();
    submit_and_wait(cmd);
    expect_ramp_output(&ramp);
}

const Case object_cases[] = {
    {"stale-commands", stale_commands},
    {"overwritten-chain", overwritten_chain},
    {"destroyed-parents", destroyed_parents},
    {"earlier-template-push", earlier_template_push},
    {0},
};
