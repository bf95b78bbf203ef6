/* The buffers whose device addresses the program has asked for. */
#pragma once

#include <vulkan/vulkan.h>

/* The most bytes that one such buffer has from `address` on; 0 if none holds it. */
VkDeviceSize room_at(VkDeviceAddress address);
