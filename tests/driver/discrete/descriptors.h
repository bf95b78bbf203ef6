/* The discrete GPU's descriptors and set layouts, for descriptor buffers. */
#pragma once

#include "stage.h"

enum { DESCRIPTOR_BUFFER_ALIGNMENT = 64, MOST_SETS = 8 };

typedef struct SetLayout SetLayout;

/* Null unless the set is for descriptor buffers. The result outlives both kinds of layout. */
const SetLayout *set_layout_in(VkPipelineLayout layout, uint32_t set);
/* Writes a set as lavapipe lays it out. It is cut short where `from` ends. */
void translate_set(const SetLayout *layout, const uint8_t *from, size_t from_size, uint8_t *to,
                   size_t to_size);
