/* The pages behind the discrete GPU's memory. They are shared, so they can be mapped twice. */
#pragma once

#include <vulkan/vulkan.h>

enum { PAGE = 4096 };

/* Anywhere if `address` is 0. Returns null if there is no room there. */
uint8_t *make_pages(uintptr_t address, size_t size);
void free_pages(uint8_t *pages, size_t size);
/* Null if the real driver holds the memory itself, as it does all that is imported or exported. */
uint8_t *pages_of(VkDeviceMemory memory);
/* What an allocation can ask for, in any process, to get the same addresses as `memory`. */
uint64_t opaque_address_of(VkDeviceMemory memory);
/* The memory to give the real driver in a sparse bind. `memory` may be null. */
VkDeviceMemory bindable_memory(VkDeviceMemory memory);
