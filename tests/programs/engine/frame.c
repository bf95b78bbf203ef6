/* Frames of many tiny draws, recorded by several threads. Each draw finds its place through an
 * address, and its texture and tint in a bindless set. */
#include "bindless.h"
#include "gbuffer.h"
#include "harness/harness.h"
#include "workloads.h"

#include "shaders/engine_object.frag.h"
#include "shaders/engine_object.vert.h"

enum { FRAMES = 3, THREADS = 8, HEAPS = 4 };
enum { DRAWS = 10000, BUFFERS = 20000, DESCRIPTORS = 500000 };

/* The start of each buffer. */
typedef struct {
    float place[4], tint[4];
} Object;

typedef struct {
    VkDeviceAddress object;
    uint32_t texture_slot, tint_slot;
} DrawConstants;

/* What the recording threads share. */
static struct {
    uint32_t draws;
    GBuffer gbuffer;
    Bindless bindless;
    Buffer camera;
    VkDescriptorSet sets[2];
    VkPipelineLayout layout;
    VkPipeline pipeline;
    VkCommandBuffer secondaries[THREADS];
} scene;

static uint32_t scaled(uint32_t count, double scale) {
    if (count * scale > INT32_MAX) {
        fail("the scale %g is too large", scale);
    }
    return count * scale < 1 ? 1 : count * scale;
}

static void open_device(void) {
    gpu_open(&(Needs){
        .features.shaderSampledImageArrayDynamicIndexing = VK_TRUE,
        .features.shaderStorageBufferArrayDynamicIndexing = VK_TRUE,
        .v12.bufferDeviceAddress = VK_TRUE,
        .v12.runtimeDescriptorArray = VK_TRUE,
        .v12.descriptorBindingPartiallyBound = VK_TRUE,
        .v12.descriptorBindingSampledImageUpdateAfterBind = VK_TRUE,
        .v12.descriptorBindingStorageBufferUpdateAfterBind = VK_TRUE,
    });
}

static void upload_objects(VkCommandBuffer cmd, const HeapBuffer *buffers, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        uint16_t noise[2][4];
        write_noise(noise, sizeof noise, i);
        Object object;
        for (int j = 0; j < 4; j++) {
            object.place[j] = noise[0][j] / 65536.0f;
            object.tint[j] = noise[1][j] / 65536.0f;
        }
        vkCmdUpdateBuffer(cmd, buffers[i].handle, 0, sizeof object, &object);
    }
}

static void make_sets_and_pipeline(void) {
    const VkDescriptorSetLayoutBinding bindings[] = {BINDING(0, UNIFORM_BUFFER),
                                                     BINDING(1, SAMPLER)};
    const VkDescriptorSetLayout layouts[] = {scene.bindless.layout,
                                             make_set_layout(0, COUNT(bindings), bindings)};
    scene.camera = host_buffer("camera", 2 * sizeof(float), VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT);
    scene.sets[0] = scene.bindless.set;
    scene.sets[1] = make_set(layouts[1]);
    write_buffer(scene.sets[1], 0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                 (VkDescriptorBufferInfo){scene.camera.handle, 0, VK_WHOLE_SIZE});
    write_image(scene.sets[1], 1, VK_DESCRIPTOR_TYPE_SAMPLER,
                (VkDescriptorImageInfo){make_sampler()});

    VkPipelineLayoutCreateInfo info = {
        STYPE(PIPELINE_LAYOUT_CREATE_INFO),
        .setLayoutCount = COUNT(layouts),
        .pSetLayouts = layouts,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 0, PUSH_CONSTANT_SIZE},
    };
    CHECK(vkCreatePipelineLayout(gpu.device, &info, NULL, &scene.layout));
    OWN(scene.layout);
    scene.pipeline = make_gbuffer_pipeline(&scene.gbuffer, scene.layout, SHADER(engine_object_vert),
                                           SHADER(engine_object_frag), NULL);
}

static void record_draws(unsigned thread) {
    VkCommandBuffer cmd = scene.secondaries[thread];
    VkCommandBufferInheritanceInfo inheritance = {
        STYPE(COMMAND_BUFFER_INHERITANCE_INFO),
        .renderPass = scene.gbuffer.pass,
        .framebuffer = scene.gbuffer.framebuffer,
    };
    VkCommandBufferBeginInfo info = {
        STYPE(COMMAND_BUFFER_BEGIN_INFO),
        .flags = VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT,
        .pInheritanceInfo = &inheritance,
    };
    CHECK(vkBeginCommandBuffer(cmd, &info));
    const VkPipelineBindPoint point = VK_PIPELINE_BIND_POINT_GRAPHICS;
    vkCmdBindPipeline(cmd, point, scene.pipeline);
    vkCmdBindDescriptorSets(cmd, point, scene.layout, 0, COUNT(scene.sets), scene.sets, 0, NULL);
    const Bindless *bindless = &scene.bindless;
    for (uint32_t i = thread; i < scene.draws; i += THREADS) {
        DrawConstants constants = {
            .object = bindless->buffers[2 * i % bindless->buffer_count].address,
            .texture_slot = 23 * i % bindless->sampled_slots,
            .tint_slot = 29 * i % bindless->slots,
        };
        vkCmdPushConstants(cmd, scene.layout, VK_SHADER_STAGE_ALL, 0, sizeof constants, &constants);
        vkCmdDraw(cmd, 3, 1, 0, 0);
    }
    CHECK(vkEndCommandBuffer(cmd));
}

static void draw_frame(VkCommandBuffer cmd, uint32_t frame) {
    restart_commands(cmd);
    run_threads(THREADS, record_draws);
    begin_gbuffer(cmd, &scene.gbuffer, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(cmd, THREADS, scene.secondaries);
    vkCmdEndRenderPass(cmd);
    update_bindless(&scene.bindless, frame);
    const float pan[2] = {0.004f * frame, 0.002f * frame};
    memcpy(scene.camera.data, pan, sizeof pan);
    run(cmd);
}

void run_frame(double scale) {
    const uint32_t descriptors = scaled(DESCRIPTORS, scale), buffer_count = scaled(BUFFERS, scale);
    scene.draws = scaled(DRAWS, scale);
    open_device();
    scene.gbuffer = make_gbuffer(&full_hd_gbuffer);
    HeapBuffer *buffers = make_heap_buffers(buffer_count, HEAPS);
    VkCommandBuffer cmd = begin_commands();
    upload_objects(cmd, buffers, buffer_count);
    scene.bindless = make_bindless(cmd, descriptors, buffers, buffer_count);
    run(cmd);
    printf("%u draws, %u buffers, %u descriptors\n", scene.draws, buffer_count,
           2 * scene.bindless.slots);

    make_sets_and_pipeline();
    for (unsigned i = 0; i < THREADS; i++) {
        VkCommandPool pool = make_command_pool(gpu.queue.family);
        scene.secondaries[i] = allocate_commands(pool, VK_COMMAND_BUFFER_LEVEL_SECONDARY);
    }
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        draw_frame(cmd, frame);
    }
    free(buffers);
}
