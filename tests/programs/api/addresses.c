/* A shader writes through a buffer device address, which reaches it by a different way in each
 * case. The address points into the middle of its buffer. */
#include "harness/harness.h"

#include "shaders/address.comp.h"

/* As in the shader. */
typedef enum { PUSHED, SPECIALIZED, FROM_TABLE, STORE_IN_TABLE } Mode;
enum { WORDS = 16, FIRST_VALUE = 500 };

enum { OFFSET = 64 };

typedef struct {
    Buffer target, table;
    VkDeviceAddress address;
    Kernel kernel;
    VkCommandBuffer cmd;
} Job;

static Job begin_job(bool specialized, VkMemoryPropertyFlags table_memory) {
    gpu_open(&(Needs){.v12.bufferDeviceAddress = VK_TRUE});
    const VkBufferUsageFlags storage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | BUFFER_TRANSFERS;
    Job job;
    job.target = device_buffer("target", 256, storage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
    job.table = make_buffer("table", sizeof job.address, storage, table_memory);
    VkBufferDeviceAddressInfo info = {STYPE(BUFFER_DEVICE_ADDRESS_INFO), NULL, job.target.handle};
    job.address = vkGetBufferDeviceAddress(gpu.device, &info) + OFFSET;

    const VkSpecializationMapEntry halves[] = {{0, 0, 4}, {1, 4, 4}};
    VkSpecializationInfo constants = {COUNT(halves), halves, sizeof job.address, &job.address};
    VkDescriptorSetLayout layout = make_set_layout(0, 1, &BINDING(0, STORAGE_BUFFER));
    job.kernel = make_kernel(SHADER(address_comp), layout, specialized ? &constants : NULL);
    VkDescriptorSet set = make_set(layout);
    write_buffer(set, 0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                 (VkDescriptorBufferInfo){job.table.handle, 0, VK_WHOLE_SIZE});
    job.cmd = begin_commands();
    fill(job.cmd, &job.target, 0, VK_WHOLE_SIZE, 0);
    bind_kernel(job.cmd, &job.kernel, set);
    return job;
}

static void dispatch(const Job *job, Mode mode, VkDeviceAddress pushed) {
    const uint32_t constants[] = {(uint32_t)pushed, pushed >> 32, mode};
    barrier(job->cmd);
    vkCmdPushConstants(job->cmd, job->kernel.layout, VK_SHADER_STAGE_ALL, 0, sizeof constants,
                       constants);
    vkCmdDispatch(job->cmd, 1, 1, 1);
}

static void finish_job(const Job *job, Mode mode) {
    dispatch(job, mode, mode == PUSHED ? job->address : 0);
    run(job->cmd);
    const uint8_t *bytes = read_buffer(&job->target);
    expect_words("target", bytes, 0, OFFSET / 4, 0);
    expect_ramp("target", bytes + OFFSET, WORDS, FIRST_VALUE);
}

static void pushed(void) {
    Job job = begin_job(false, DEVICE_MEMORY);
    finish_job(&job, PUSHED);
}

static void specialized(void) {
    Job job = begin_job(true, DEVICE_MEMORY);
    finish_job(&job, SPECIALIZED);
}

static void mapped(void) {
    Job job = begin_job(false, HOST_MEMORY);
    memcpy(job.table.data, &job.address, sizeof job.address);
    finish_job(&job, FROM_TABLE);
}

static void uploaded(void) {
    Job job = begin_job(false, DEVICE_MEMORY);
    Buffer staging = host_buffer("staging", sizeof job.address, 0);
    memcpy(staging.data, &job.address, sizeof job.address);
    copy_buffer(job.cmd, &staging, &job.table);
    finish_job(&job, FROM_TABLE);
}

static void updated(void) {
    Job job = begin_job(false, DEVICE_MEMORY);
    vkCmdUpdateBuffer(job.cmd, job.table.handle, 0, sizeof job.address, &job.address);
    finish_job(&job, FROM_TABLE);
}

static void stored(void) {
    Job job = begin_job(false, DEVICE_MEMORY);
    dispatch(&job, STORE_IN_TABLE, job.address);
    finish_job(&job, FROM_TABLE);
    expect_bytes("table", read_buffer(&job.table), &job.address, sizeof job.address);
}

const Case address_cases[] = {
    {"address-pushed", pushed},
    {"address-specialized", specialized},
    {"address-mapped", mapped},
    {"address-uploaded", uploaded},
    {"address-updated", updated},
    {"address-stored", stored},
    {0},
};
