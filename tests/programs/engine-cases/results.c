/* Results that are easy to lose before anything has compared them. */
#include "scenes.h"

#include "shaders/add_bindless.comp.h"
#include "shaders/increment.comp.h"

static Job count_into(const Buffer *output) {
    Job job = counting_job(output);
    run_job(&job, (JobConstants){{1}}, 1);
    expect_ramp(output->name, output->data, WORDS, 1);
    return job;
}

static void mapped_result(void) {
    gpu_open(NULL);
    Buffer output = host_buffer("output", BYTES, STORAGE);
    count_into(&output);
}

typedef enum { FREED, REUSED, LAST } Fate;

static void result_between_presents(Fate fate) {
    Swapchain window = open_any_window((Needs){0});
    present_color(&window, RED);
    Buffer output = host_buffer("output", BYTES, STORAGE);
    Job job = count_into(&output);
    if (fate == FREED) {
        destroy_buffer(&output);
    } else if (fate == REUSED) {
        run_job(&job, (JobConstants){{9000}}, 0);
    }
    if (fate != LAST) {
        present_color(&window, GREEN);
    }
    close_window(&window);
}

static void freed_before_present(void) {
    result_between_presents(FREED);
}

static void reused_before_present(void) {
    result_between_presents(REUSED);
}

static void after_last_present(void) {
    result_between_presents(LAST);
}

/* The first job's buffer is read and freed while the second runs. Tags 1 and 2 make them slow. */
static void two_jobs_in_flight(void) {
    gpu_open(NULL);
    Buffer data[] = {host_buffer("first", BYTES, STORAGE), host_buffer("second", BYTES, STORAGE)};
    VkFence fences[] = {make_fence(), make_fence()};
    for (uint32_t i = 0; i < COUNT(data); i++) {
        Job job = make_job(SHADER(increment_comp), &data[i], NULL);
        memset(data[i].data, 0x10, BYTES);
        VkCommandBuffer cmd = begin_commands();
        dispatch_job(cmd, &job, WORDS, (JobConstants){0}, i + 1);
        end_commands(cmd);
        submit(cmd, (Submission){.fence = fences[i]});
    }
    for (uint32_t i = 0; i < COUNT(data); i++) {
        wait_fence(fences[i]);
        expect_filled(&data[i], 0x10101011);
        destroy_buffer(&data[i]);
    }
}

/* Twice in one command buffer: zeroes a buffer of a bindless array, then adds to it. */
static void bindless_twice(void) {
    enum { SLOTS = 64, START = 7 };
    gpu_open(&(Needs){
        .features.shaderStorageBufferArrayDynamicIndexing = VK_TRUE,
        .v12 = {.runtimeDescriptorArray = VK_TRUE, .descriptorBindingPartiallyBound = VK_TRUE},
    });
    Buffer data[] = {host_buffer("first", BYTES, STORAGE), host_buffer("second", BYTES, STORAGE)};
    VkDescriptorSetLayoutBinding array = BINDING(0, STORAGE_BUFFER);
    array.descriptorCount = SLOTS;
    VkDescriptorSetLayout layout;
    VkDescriptorSet set =
        make_bindless_set(1, &array, VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT, &layout);
    Job job = {make_kernel(SHADER(add_bindless_comp), layout, NULL), set};
    for (uint32_t i = 0; i < COUNT(data); i++) {
        VkWriteDescriptorSet write = descriptor_write(set, 0, array.descriptorType);
        write.dstArrayElement = i;
        write.pBufferInfo = &(VkDescriptorBufferInfo){data[i].handle, 0, BYTES};
        vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
    }
    VkCommandBuffer cmd = begin_commands();
    for (uint32_t i = 0; i < COUNT(data); i++) {
        fill(cmd, &data[i], 0, BYTES, 0);
        dispatch_job(cmd, &job, WORDS, (JobConstants){{i, START}}, COUNT(data) - i);
    }
    run(cmd);
    expect_ramp("first", data[0].data, WORDS, START);
    expect_ramp("second", data[1].data, WORDS, START);
}

const Case result_cases[] = {
    {"mapped-result", mapped_result},
    {"freed-before-present", freed_before_present},
    {"reused-before-present", reused_before_present},
    {"after-last-present", after_last_present},
    {"two-jobs-in-flight", two_jobs_in_flight},
    {"bindless-twice", bindless_twice},
    {0},
};
