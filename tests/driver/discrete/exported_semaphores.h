/* Semaphores that share a payload. */
#pragma once

#include <vulkan/vulkan.h>

/* The real semaphore behind a handle: itself, unless another has been imported into it. */
VkSemaphore payload_of(VkSemaphore semaphore);
