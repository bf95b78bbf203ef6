/* Sets up and records compute jobs. */
#include "jobs.h"
#include "harness.h"
#include "tags.h"

enum { MAX_BINDINGS = 4 };

Job make_job(VkShaderModule module, const Buffer *first, const Buffer *second) {
    if (!first && !second) {
        return (Job){make_kernel(module, VK_NULL_HANDLE, NULL)};
    }
    const VkDescriptorSetLayoutBinding both[] = {BINDING(0, STORAGE_BUFFER),
                                                 BINDING(1, STORAGE_BUFFER)};
    VkDescriptorSetLayout layout = make_set_layout(0, COUNT(both), both);
    Job job = {make_kernel(module, layout, NULL), make_set(layout)};
    const Buffer *buffers[] = {first, second};
    for (uint32_t i = 0; i < COUNT(buffers); i++) {
        if (buffers[i]) {
            write_buffer(job.set, i, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                         (VkDescriptorBufferInfo){buffers[i]->handle, 0, VK_WHOLE_SIZE});
        }
    }
    return job;
}

void dispatch_job(VkCommandBuffer cmd, const Job *job, uint32_t words, JobConstants constants,
                  uint32_t tag) {
    barrier(cmd);
    bind_kernel(cmd, &job->kernel, job->set);
    vkCmdPushConstants(cmd, job->kernel.layout, VK_SHADER_STAGE_ALL, 0, sizeof constants,
                       &constants);
    if (tag) {
        TAGGED(cmd, tag, vkCmdDispatch(cmd, words / JOB_GROUP_WORDS, 1, 1));
    } else {
        vkCmdDispatch(cmd, words / JOB_GROUP_WORDS, 1, 1);
    }
}

VkDeviceAddress address_of(const Buffer *buffer) {
    VkBufferDeviceAddressInfo info = {STYPE(BUFFER_DEVICE_ADDRESS_INFO), NULL, buffer->handle};
    return vkGetBufferDeviceAddress(gpu.device, &info);
}

VkDescriptorSet make_bindless_set(uint32_t count, const VkDescriptorSetLayoutBinding *bindings,
                                  VkDescriptorBindingFlags flags, VkDescriptorSetLayout *layout) {
    if (count > MAX_BINDINGS) {
        fail("a bindless set has at most %d bindings", MAX_BINDINGS);
    }
    VkDescriptorBindingFlags all_flags[MAX_BINDINGS];
    VkDescriptorPoolSize sizes[MAX_BINDINGS];
    for (uint32_t i = 0; i < count; i++) {
        all_flags[i] = flags;
        sizes[i] = (VkDescriptorPoolSize){bindings[i].descriptorType, bindings[i].descriptorCount};
    }
    bool after_bind = flags & VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT;
    VkDescriptorSetLayoutBindingFlagsCreateInfo chained = {
        STYPE(DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO), NULL, count, all_flags,
    };
    VkDescriptorSetLayoutCreateInfo info = {
        STYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO),
        .pNext = &chained,
        .flags = after_bind ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT : 0,
        .bindingCount = count,
        .pBindings = bindings,
    };
    CHECK(vkCreateDescriptorSetLayout(gpu.device, &info, NULL, layout));
    OWN(*layout);
    VkDescriptorPoolCreateInfo pool = {
        STYPE(DESCRIPTOR_POOL_CREATE_INFO),
        .flags = after_bind ? VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT : 0,
        .maxSets = 1,
        .poolSizeCount = count,
        .pPoolSizes = sizes,
    };
    return make_set_in(&pool, *layout);
}
