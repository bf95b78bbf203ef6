/* Sparse binds that the scheduler holds back. */
#pragma once

#include <vulkan/vulkan.h>

/* A copy of the binds alone, with no semaphores, as the real driver needs them. */
VkBindSparseInfo *copy_binds(const VkBindSparseInfo *info);
/* `info` may be null. */
void free_binds(VkBindSparseInfo *info);
