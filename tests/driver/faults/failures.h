/* Lets another stage make a command buffer hang the device. */
#pragma once

#include <vulkan/vulkan.h>

/* Holds until the command buffer is recorded again. */
void hang_when_submitted(VkCommandBuffer cmd);
