/* Turns a plan's commands into Vulkan's. */
#pragma once

#include "objects.h"

/* With its barriers and its tag. It finds and leaves each image in that image's own layout. */
void record_command(VkCommandBuffer cmd, const Command *command);
/* `buffer` gives the place in the buffer, and `image` the box. */
VkBufferImageCopy buffer_image_copy(Region buffer, Region image);
