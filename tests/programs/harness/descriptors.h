/* Descriptor set layouts, sets and writes. */
#pragma once

#include <vulkan/vulkan.h>

#define BINDING(index, type)                                                                       \
    ((VkDescriptorSetLayoutBinding){(index), VK_DESCRIPTOR_TYPE_##type, 1, VK_SHADER_STAGE_ALL})

VkDescriptorSetLayout make_set_layout(VkDescriptorSetLayoutCreateFlags flags, uint32_t count,
                                      const VkDescriptorSetLayoutBinding *bindings);
/* A set in a pool of its own, which has room for two descriptors of each Vulkan 1.0 type. */
VkDescriptorSet make_set(VkDescriptorSetLayout layout);
VkDescriptorSet make_set_in(const VkDescriptorPoolCreateInfo *pool, VkDescriptorSetLayout layout);

/* A write of one descriptor, whose array the caller fills in. */
VkWriteDescriptorSet descriptor_write(VkDescriptorSet set, uint32_t binding, VkDescriptorType type);
void write_buffer(VkDescriptorSet set, uint32_t binding, VkDescriptorType type,
                  VkDescriptorBufferInfo buffer);
void write_image(VkDescriptorSet set, uint32_t binding, VkDescriptorType type,
                 VkDescriptorImageInfo image);
