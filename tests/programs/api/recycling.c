/* Three rounds of work share one descriptor pool, fence, semaphore and command buffer. */
#include "harness/harness.h"

enum { ROUNDS = 3 };

static void expect_supported_layout(void) {
    VkDescriptorSetLayoutCreateInfo info = {
        STYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO),
        .bindingCount = 1,
        .pBindings = &BINDING(0, STORAGE_BUFFER),
    };
    VkDescriptorSetLayoutSupport support = {STYPE(DESCRIPTOR_SET_LAYOUT_SUPPORT)};
    vkGetDescriptorSetLayoutSupport(gpu.device, &info, &support);
    EXPECT(support.supported);
}

/* It has room for one set, so each round needs the last one's set gone. */
static VkDescriptorPool make_small_pool(void) {
    const VkDescriptorPoolSize sizes[] = {
        {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1},
        {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1},
    };
    VkDescriptorPoolCreateInfo info = {
        STYPE(DESCRIPTOR_POOL_CREATE_INFO),
        .flags = VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT,
        .maxSets = 1,
        .poolSizeCount = COUNT(sizes),
        .pPoolSizes = sizes,
    };
    VkDescriptorPool pool;
    CHECK(vkCreateDescriptorPool(gpu.device, &info, NULL, &pool));
    return OWN(pool);
}

static VkDescriptorSet take_set(VkDescriptorPool pool, const Ramp *ramp) {
    VkDescriptorSetAllocateInfo info = {STYPE(DESCRIPTOR_SET_ALLOCATE_INFO), NULL, pool, 1,
                                        &ramp->kernel.set_layout};
    VkDescriptorSet set;
    CHECK(vkAllocateDescriptorSets(gpu.device, &info, &set));
    VkWriteDescriptorSet writes[2];
    describe_ramp_writes(ramp, set, writes);
    vkUpdateDescriptorSets(gpu.device, COUNT(writes), writes, 0, NULL);
    return set;
}

/* A ramp whose pipeline may be dispatched from a base. */
static Ramp make_based_ramp(void) {
    Ramp ramp = make_ramp(make_ramp_set_layout(0));
    VkComputePipelineCreateInfo info = {
        STYPE(COMPUTE_PIPELINE_CREATE_INFO),
        .flags = VK_PIPELINE_CREATE_DISPATCH_BASE_BIT,
        .stage = shader_stage(VK_SHADER_STAGE_COMPUTE_BIT, ramp.kernel.module),
        .layout = ramp.kernel.layout,
    };
    CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL,
                                   &ramp.kernel.pipeline));
    OWN(ramp.kernel.pipeline);
    return ramp;
}

/* Each round writes the next part of the ramp. */
static void recycling(void) {
    const uint32_t bases[ROUNDS + 1] = {0, 3, 9, RAMP_GROUPS};
    gpu_open(&(Needs){.v12.timelineSemaphore = VK_TRUE});
    Queue queue = gpu.queue;
    VkDeviceQueueInfo2 which = {STYPE(DEVICE_QUEUE_INFO_2), .queueFamilyIndex = queue.family};
    vkGetDeviceQueue2(gpu.device, &which, &queue.handle);
    EXPECT(queue.handle == gpu.queue.handle);
    expect_supported_layout();
    Ramp ramp = make_based_ramp();
    VkDescriptorPool pool = make_small_pool();
    Submission submission = {.queue = &queue, .signal = make_timeline(), .fence = make_fence()};
    VkCommandBuffer cmd = allocate_commands(queue.pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        VkDescriptorSet set = take_set(pool, &ramp);
        restart_commands(cmd);
        vkCmdSetDeviceMask(cmd, 1);
        if (round == 0) {
            fill(cmd, &ramp.output, 0, VK_WHOLE_SIZE, 0);
            barrier(cmd);
        }
        bind_kernel(cmd, &ramp.kernel, set);
        vkCmdDispatchBase(cmd, bases[round], 0, 0, bases[round + 1] - bases[round], 1, 1);
        end_commands(cmd);
        submission.signal_value += 10;
        submit(cmd, submission);
        wait_fence(submission.fence);
        /* Lavapipe may signal the fence first. */
        wait_timeline(submission.signal, submission.signal_value);
        uint64_t value;
        CHECK(vkGetSemaphoreCounterValue(gpu.device, submission.signal, &value));
        EXPECT(value == submission.signal_value);

        CHECK(vkResetFences(gpu.device, 1, &submission.fence));
        EXPECT(vkGetFenceStatus(gpu.device, submission.fence) == VK_NOT_READY);
        CHECK(round == 0 ? vkFreeDescriptorSets(gpu.device, pool, 1, &set)
                         : vkResetDescriptorPool(gpu.device, pool, 0));
        vkTrimCommandPool(gpu.device, queue.pool, 0);
    }
    expect_ramp_output(&ramp);
}

const Case recycling_cases[] = {
    {"recycling", recycling},
    {0},
};
