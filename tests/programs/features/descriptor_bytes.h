/* Writes descriptors into memory, and makes the small resources that they describe. */
#pragma once

#include "common.h"

enum {
    CHOICES = 4,
    RESOURCE_DESCRIPTORS = ADDRESSED | VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT,
    SAMPLER_DESCRIPTORS = ADDRESSED | VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT,
};

/* Things to choose between, all of R32_UINT. Images are 2 by 1, in the general layout. */
typedef struct {
    Buffer words;
    VkDeviceSize stride; /* suits every kind of buffer descriptor */
    VkImageView views[CHOICES];
} Sources;

/* Uploads them, in one submission. */
Sources make_sources(void);
uint32_t source_word(uint32_t choice);
uint32_t source_texel(uint32_t choice, uint32_t x);

VkPhysicalDeviceDescriptorBufferPropertiesEXT descriptor_properties(void);
size_t descriptor_size(VkDescriptorType type);
VkDeviceSize binding_offset(VkDescriptorSetLayout layout, uint32_t binding);
/* The distance between two sets of this layout. */
VkDeviceSize set_stride(VkDescriptorSetLayout layout);

void put_descriptor(void *to, VkDescriptorType type, VkDescriptorDataEXT data);
void put_buffer(void *to, VkDescriptorType type, VkDeviceAddress address, VkDeviceSize range);
/* A descriptor of any type of buffer or image. Only a combined one uses `sampler`. */
void put_source(void *to, VkDescriptorType type, const Sources *sources, uint32_t choice,
                VkSampler sampler);
VkDescriptorBufferBindingInfoEXT binding_of(const Buffer *buffer);
