/* Tags, by which the test driver knows the one command that it should drop, spoil or stall. */
#pragma once

#include <vulkan/vulkan.h>

/* Records the one command of `call` under a number from 1. A tag sets the stencil reference, so a
 * draw must have that as dynamic state, or bind its pipeline within `call`. */
#define TAGGED(cmd, tag, call) (set_tag((cmd), (tag)), (call), set_tag((cmd), 0))

void set_tag(VkCommandBuffer cmd, uint32_t tag);
