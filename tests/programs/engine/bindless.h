/* One update-after-bind set, with an array of sampled images and one of storage buffers. */
#pragma once

#include "heaps.h"

enum { RESIDENT_TEXTURES = 256 };

typedef struct {
    VkDescriptorSetLayout layout;
    VkDescriptorSet set;
    uint32_t slots;         /* of each array */
    uint32_t sampled_slots; /* the later image slots hold textures that have no contents */
    VkImageView textures[RESIDENT_TEXTURES];
    const HeapBuffer *buffers;
    uint32_t buffer_count;
} Bindless;

/* Writes every descriptor, of as many as the device allows, and records the textures' uploads. */
Bindless make_bindless(VkCommandBuffer cmd, uint32_t descriptors, const HeapBuffer *buffers,
                       uint32_t buffer_count);
/* Points a few slots at other resources, as streaming does. */
void update_bindless(const Bindless *bindless, uint32_t frame);
