/* The Vulkan objects of a plan's allocations and resources. */
#pragma once

#include "harness/harness.h"
#include "plan.h"

typedef struct {
    char name[16];
    Buffer buffer;
    Image image;
    VkImageView view;
    VkDeviceSize offset;      /* in its allocation */
    VkSubresourceLayout rows; /* of ROWS */
} Object;

extern Object objects[MAX_RESOURCES];

void create_allocation(unsigned index);
void destroy_allocation(unsigned index);

/* In bytes, within its buffer. */
VkDeviceSize offset_of(Region region);
/* The host's access to mapped words lies between these, which invalidate and flush if need be. */
volatile uint32_t *begin_host_access(Region region);
void end_host_write(Region region);
