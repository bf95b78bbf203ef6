/* One draw writes a red box, and a later one in the same pass reads it and writes it in blue. */
#include "harness/harness.h"
#include "newer_calls.h"

#include "shaders/swap_input.frag.h"

enum { RESULT, SOURCE, ATTACHMENTS };

/* It points into itself. */
typedef struct {
    Image images[ATTACHMENTS];
    VkImageView views[ATTACHMENTS];
    Graphics writer, reader;
    VkDescriptorSet set;
    VkCommandBuffer cmd;
} Job;

static void begin_job(Job *job, VkImageLayout layout) {
    job->cmd = begin_commands();
    for (int i = 0; i < ATTACHMENTS; i++) {
        job->images[i] = make_target(i == RESULT ? "result" : "source",
                                     (ImageSpec){.usage = VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT});
        job->views[i] = make_view(&job->images[i]);
        clear_color(job->cmd, &job->images[i], color_of(i == RESULT ? WHITE : GREEN));
        transition(job->cmd, &job->images[i], layout);
    }
    const Pass unknown = {.spec.color = &job->images[RESULT], .area = FULL_AREA};
    describe_flat(&job->writer, &unknown);
    VkDescriptorSetLayoutBinding binding = BINDING(0, INPUT_ATTACHMENT);
    binding.stageFlags = VK_SHADER_STAGE_FRAGMENT_BIT;
    VkDescriptorSetLayout set_layout = make_set_layout(0, 1, &binding);
    describe_graphics(&job->reader, &unknown, make_pipeline_layout(set_layout),
                      job->writer.stages[0].module, SHADER(swap_input_frag));
    job->set = make_set(set_layout);
    write_image(job->set, 0, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT,
                (VkDescriptorImageInfo){VK_NULL_HANDLE, job->views[SOURCE], layout});
}

static void bind_reader(const Job *job) {
    const VkPipelineBindPoint point = VK_PIPELINE_BIND_POINT_GRAPHICS;
    vkCmdBindPipeline(job->cmd, point, make_graphics_pipeline(&job->reader.info, VK_NULL_HANDLE));
    vkCmdBindDescriptorSets(job->cmd, point, job->reader.info.layout, 0, 1, &job->set, 0, NULL);
    vkCmdSetScissor(job->cmd, 0, 1, &FULL_AREA);
}

static void finish_job(Job *job) {
    run(job->cmd);
    expect_color_box(&job->images[SOURCE], BOX, RED, GREEN);
    expect_color_box(&job->images[RESULT], BOX, BLUE, GREEN);
}

static VkRenderPass make_two_subpasses(VkFormat format, VkImageLayout layout) {
    const VkAttachmentDescription kept = {
        .format = format,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .initialLayout = layout,
        .finalLayout = layout,
    };
    const VkAttachmentReference source = {SOURCE, layout}, result = {RESULT, layout};
    const VkSubpassDescription steps[] = {
        {.colorAttachmentCount = 1, .pColorAttachments = &source},
        {.inputAttachmentCount = 1, .pInputAttachments = &source, .colorAttachmentCount = 1,
         .pColorAttachments = &result},
    };
    const VkSubpassDependency dependency = {
        .dstSubpass = 1,
        .srcStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
        .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT | VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
        .dependencyFlags = VK_DEPENDENCY_BY_REGION_BIT,
    };
    VkRenderPassCreateInfo info = {
        STYPE(RENDER_PASS_CREATE_INFO),
        .attachmentCount = ATTACHMENTS,
        .pAttachments = (VkAttachmentDescription[]){kept, kept},
        .subpassCount = COUNT(steps),
        .pSubpasses = steps,
        .dependencyCount = 1,
        .pDependencies = &dependency,
    };
    VkRenderPass pass;
    CHECK(vkCreateRenderPass(gpu.device, &info, NULL, &pass));
    return OWN(pass);
}

static void subpasses(void) {
    gpu_open(NULL);
    Job job;
    begin_job(&job, VK_IMAGE_LAYOUT_GENERAL);
    VkRenderPass pass = make_two_subpasses(job.images[0].spec.format, job.images[0].layout);
    VkExtent2D granularity = {0};
    vkGetRenderAreaGranularity(gpu.device, pass, &granularity);
    EXPECT(granularity.width > 0 && granularity.height > 0);
    VkFramebufferCreateInfo framebuffer = {
        STYPE(FRAMEBUFFER_CREATE_INFO), NULL, 0, pass, ATTACHMENTS, job.views, SIDE, SIDE, 1,
    };
    VkRenderPassBeginInfo begin = {STYPE(RENDER_PASS_BEGIN_INFO), .renderPass = pass,
                                   .renderArea = FULL_AREA};
    CHECK(vkCreateFramebuffer(gpu.device, &framebuffer, NULL, &begin.framebuffer));
    OWN(begin.framebuffer);
    job.writer.info.renderPass = job.reader.info.renderPass = pass;
    job.reader.info.subpass = 1;

    vkCmdBeginRenderPass(job.cmd, &begin, VK_SUBPASS_CONTENTS_INLINE);
    draw_flat(job.cmd, &job.writer, BOX, RED);
    vkCmdNextSubpass(job.cmd, VK_SUBPASS_CONTENTS_INLINE);
    bind_reader(&job);
    vkCmdDraw(job.cmd, 3, 1, 0, 0);
    vkCmdEndRenderPass(job.cmd);
    finish_job(&job);
}

static void open_for_local_read(void) {
    OneFeature loops = {STYPE(PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_FEATURES_EXT), NULL,
                        VK_TRUE};
    OneFeature state = {STYPE(PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_FEATURES_EXT),
                        &loops, VK_TRUE};
    OneFeature local = {STYPE(PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR), &state,
                        VK_TRUE};
    gpu_open(&(Needs){
        .extensions = {"VK_KHR_dynamic_rendering_local_read",
                       "VK_EXT_attachment_feedback_loop_layout",
                       "VK_EXT_attachment_feedback_loop_dynamic_state"},
        .v13.dynamicRendering = VK_TRUE,
        .chain = &local,
    });
}

static void begin_rendering(const Job *job) {
    VkRenderingAttachmentInfo attachments[ATTACHMENTS];
    for (int i = 0; i < ATTACHMENTS; i++) {
        attachments[i] = (VkRenderingAttachmentInfo){STYPE(RENDERING_ATTACHMENT_INFO), NULL,
                                                     job->views[i], job->images[i].layout};
    }
    VkRenderingInfo info = {
        STYPE(RENDERING_INFO),
        .renderArea = FULL_AREA,
        .layerCount = 1,
        .colorAttachmentCount = ATTACHMENTS,
        .pColorAttachments = attachments,
    };
    vkCmdBeginRendering(job->cmd, &info);
}

static void local_barrier(VkCommandBuffer cmd) {
    VkMemoryBarrier memory = {
        STYPE(MEMORY_BARRIER),
        .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT,
    };
    vkCmdPipelineBarrier(cmd, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                         VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_DEPENDENCY_BY_REGION_BIT, 1,
                         &memory, 0, NULL, 0, NULL);
}

/* Output 0 and input 0 of the shaders are mapped to attachments by commands. */
static void local_read(void) {
    open_for_local_read();
    Job job;
    begin_job(&job, VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ_KHR);
    const uint32_t source[] = {[RESULT] = VK_ATTACHMENT_UNUSED, [SOURCE] = 0};
    const uint32_t result[] = {[RESULT] = 0, [SOURCE] = VK_ATTACHMENT_UNUSED};
    const VkFormat formats[] = {job.images[0].spec.format, job.images[1].spec.format};
    VkPipelineRenderingCreateInfo rendering = {
        STYPE(PIPELINE_RENDERING_CREATE_INFO), NULL, 0, ATTACHMENTS, formats};
    VkRenderingAttachmentLocationInfoKHR outputs = {
        STYPE(RENDERING_ATTACHMENT_LOCATION_INFO_KHR), NULL, ATTACHMENTS, source};
    VkRenderingInputAttachmentIndexInfoKHR inputs = {
        STYPE(RENDERING_INPUT_ATTACHMENT_INDEX_INFO_KHR), NULL, ATTACHMENTS, source};
    const VkPipelineColorBlendAttachmentState blends[] = {job.writer.blend_attachment,
                                                          job.writer.blend_attachment};
    const VkDynamicState states[] = {VK_DYNAMIC_STATE_SCISSOR,
                                     VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT};
    job.writer.blend.attachmentCount = ATTACHMENTS;
    job.writer.blend.pAttachments = blends;
    job.reader.blend = job.writer.blend;
    job.reader.dynamic.dynamicStateCount = COUNT(states);
    job.reader.dynamic.pDynamicStates = states;
    job.writer.info.pNext = job.reader.info.pNext = &rendering;

    begin_rendering(&job);
    PROC(vkCmdSetRenderingAttachmentLocationsKHR)(job.cmd, &outputs);
    rendering.pNext = &outputs;
    draw_flat(job.cmd, &job.writer, BOX, RED);
    local_barrier(job.cmd);
    outputs.pColorAttachmentLocations = result;
    PROC(vkCmdSetRenderingAttachmentLocationsKHR)(job.cmd, &outputs);
    PROC(vkCmdSetRenderingInputAttachmentIndicesKHR)(job.cmd, &inputs);
    outputs.pNext = &inputs;
    bind_reader(&job);
    /* An input attachment that the draw does not write is no feedback loop. */
    PROC(vkCmdSetAttachmentFeedbackLoopEnableEXT)(job.cmd, 0);
    vkCmdDraw(job.cmd, 3, 1, 0, 0);
    vkCmdEndRendering(job.cmd);
    finish_job(&job);
}

const Case input_attachment_cases[] = {
    {"subpasses", subpasses},
    {"local-read", local_read},
    {0},
};
