/* For the traits that the test driver imitates. */
#pragma once

#include "resources.h"

/* The bytes of uncached memory that this process has read; 0 on any other driver. */
uint64_t uncached_reads(void);
/* A timeline that has been exported, and a second handle into which it has been imported.
 * The device must have VK_KHR_external_semaphore_fd. */
VkSemaphore make_exported_timeline(VkSemaphore *imported);
/* Either half of a queue family's transfer of a whole image, which keeps its layout. */
void hand_over(VkCommandBuffer cmd, const Image *image, uint32_t from_family, uint32_t to_family);
