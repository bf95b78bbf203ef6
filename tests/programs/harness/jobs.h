/* Compute jobs, and the addresses and bindless sets through which shaders reach buffers. */
#pragma once

#include "pipelines.h"

enum {
    STORAGE = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
    ADDRESSED_STORAGE = STORAGE | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
    JOB_GROUP_WORDS = 64,
};

typedef struct {
    Kernel kernel;
    VkDescriptorSet set;
} Job;

/* The push constants of a job. */
typedef union {
    uint32_t words[PUSH_CONSTANT_SIZE / 4];
    struct {
        VkDeviceAddress address;
        uint32_t amount;
    };
} JobConstants;

/* The whole of each buffer is a storage buffer, at bindings 0 and 1. Either may be null. */
Job make_job(VkShaderModule module, const Buffer *first, const Buffer *second);
/* A barrier, and a dispatch of one invocation for each word. `tag` may be 0. */
void dispatch_job(VkCommandBuffer cmd, const Job *job, uint32_t words, JobConstants constants,
                  uint32_t tag);

VkDeviceAddress address_of(const Buffer *buffer);
/* A set whose bindings all have `flags`, in a pool of its own. Also gives its layout. */
VkDescriptorSet make_bindless_set(uint32_t count, const VkDescriptorSetLayoutBinding *bindings,
                                  VkDescriptorBindingFlags flags, VkDescriptorSetLayout *layout);
