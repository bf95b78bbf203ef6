/* A small compute job: it reads a number from the uniform buffer at binding 0, and writes that
 * number and its successors to the storage buffer at binding 1. */
#pragma once

#include "pipelines.h"

enum { RAMP_START = 1000, RAMP_GROUP_WORDS = 4, RAMP_GROUPS = 16 };

typedef struct {
    Kernel kernel;
    Buffer input, output;
    VkDescriptorBufferInfo buffers[2]; /* also the data for make_ramp_template's template */
} Ramp;

VkDescriptorSetLayout make_ramp_set_layout(VkDescriptorSetLayoutCreateFlags flags);
Ramp make_ramp(VkDescriptorSetLayout set_layout);
/* The writes point into `ramp`. */
void describe_ramp_writes(const Ramp *ramp, VkDescriptorSet set, VkWriteDescriptorSet writes[2]);
VkDescriptorSet make_ramp_set(const Ramp *ramp);
VkDescriptorUpdateTemplate make_ramp_template(const Ramp *ramp, VkDescriptorUpdateTemplateType type);
/* `set` is null if the descriptors were pushed. */
void dispatch_ramp(VkCommandBuffer cmd, const Ramp *ramp, VkDescriptorSet set);
void expect_ramp_output(const Ramp *ramp);
