/* What a real GPU's queues and addresses are like. */
#include "harness/harness.h"
#include "harness/imitation.h"
#include "harness/jobs.h"

#include "shaders/add_at_address.comp.h"

#include <stdatomic.h>
#include <unistd.h>

enum { SIZE = 4 * JOB_GROUP_WORDS };

/* Needs a delay of 200 ms. The work then runs with no further call to help it along. */
static void late_work(void) {
    enum { LEAST_MILLISECONDS = 200, PATIENCE_SECONDS = 20 };
    gpu_open(NULL);
    Buffer flag = host_buffer("flag", 4, 0);
    memset(flag.data, 0, flag.size);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &flag, 0, flag.size, 1);
    end_commands(cmd);
    double start = seconds_now();
    submit(cmd, (Submission){0});
    EXPECT(!atomic_load((atomic_uint *)flag.data));
    while (!atomic_load((atomic_uint *)flag.data) && seconds_now() - start < PATIENCE_SECONDS) {
        usleep(1000);
    }
    EXPECT(seconds_now() - start >= LEAST_MILLISECONDS / 1000.0);
    expect_filled(&flag, 1);
}

static void expect_shader_reaches(const Buffer *buffer, VkDeviceAddress address) {
    Job job = make_job(SHADER(add_at_address_comp), NULL, NULL);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, buffer, 0, SIZE, 5);
    dispatch_job(cmd, &job, JOB_GROUP_WORDS, (JobConstants){.address = address, 2}, 0);
    run(cmd);
    expect_filled(buffer, 7);
}

static void low_addresses(void) {
    gpu_open(&(Needs){.v12.bufferDeviceAddress = VK_TRUE});
    Buffer buffer = device_buffer("buffer", SIZE, ADDRESSED_STORAGE);
    EXPECT(address_of(&buffer) <= UINT32_MAX);
    expect_shader_reaches(&buffer, address_of(&buffer));
}

typedef struct {
    uint64_t buffer, memory;
} Opaque;

/* Asks for the addresses in `opaque` unless they are 0, and stores those that it gets. */
static Buffer replayable_buffer(Opaque *opaque) {
    VkBufferOpaqueCaptureAddressCreateInfo for_buffer = {
        STYPE(BUFFER_OPAQUE_CAPTURE_ADDRESS_CREATE_INFO), NULL, opaque->buffer,
    };
    Buffer buffer = {"replayable", .size = SIZE, .usage = ADDRESSED_STORAGE | BUFFER_TRANSFERS};
    VkBufferCreateInfo info = {
        STYPE(BUFFER_CREATE_INFO),
        &for_buffer, VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT, SIZE, buffer.usage,
    };
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer.handle));
    OWN(buffer.handle);
    VkMemoryOpaqueCaptureAddressAllocateInfo for_memory = {
        STYPE(MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO), NULL, opaque->memory,
    };
    VkMemoryAllocateFlagsInfo flags = {
        STYPE(MEMORY_ALLOCATE_FLAGS_INFO),
        &for_memory,
        VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT |
            VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT,
    };
    bind_buffer(&buffer, allocate(buffer_requirements(&buffer), DEVICE_MEMORY, &flags), 0);
    opaque->buffer = vkGetBufferOpaqueCaptureAddress(
        gpu.device, &(VkBufferDeviceAddressInfo){STYPE(BUFFER_DEVICE_ADDRESS_INFO), NULL,
                                                 buffer.handle});
    VkDeviceMemoryOpaqueCaptureAddressInfo question = {
        STYPE(DEVICE_MEMORY_OPAQUE_CAPTURE_ADDRESS_INFO), NULL, buffer.memory,
    };
    opaque->memory = vkGetDeviceMemoryOpaqueCaptureAddress(gpu.device, &question);
    return buffer;
}

/* A second device gets the second buffer's address back, though it has made no first one. */
static void opaque_addresses(void) {
    const Needs needs = {
        .v12 = {.bufferDeviceAddress = VK_TRUE, .bufferDeviceAddressCaptureReplay = VK_TRUE},
    };
    gpu_open(&needs);
    Opaque opaque = {0};
    replayable_buffer(&(Opaque){0});
    Buffer buffer = replayable_buffer(&opaque);
    VkDeviceAddress address = address_of(&buffer);
    gpu_close_device();
    gpu_open_device(&needs);
    buffer = replayable_buffer(&opaque);
    if (address_of(&buffer) != address) {
        fail("the buffer has another address");
    }
    expect_shader_reaches(&buffer, address);
}

static void exported_semaphores(void) {
    enum { SETTLE_NANOSECONDS = 50000000 };
    gpu_open(&(Needs){
        .extensions = {VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME},
        .v12.timelineSemaphore = VK_TRUE,
    });
    VkSemaphore imported, timeline = make_exported_timeline(&imported);
    VkFence fence = make_fence();
    VkCommandBuffer cmd = begin_commands();
    end_commands(cmd);
    submit(cmd, (Submission){NULL, timeline, timeline, 1, 2, fence});
    EXPECT(vkWaitForFences(gpu.device, 1, &fence, VK_TRUE, SETTLE_NANOSECONDS) == VK_TIMEOUT);
    signal_timeline(imported, 1);
    wait_timeline(imported, 2);
}

const Case device_cases[] = {
    {"late-work", late_work},
    {"low-addresses", low_addresses},
    {"opaque-addresses", opaque_addresses},
    {"exported-semaphores", exported_semaphores},
    {0},
};
