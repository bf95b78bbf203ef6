/* Command buffers, submission, and short forms of the transfer commands. */
#pragma once

#include "device.h"
#include "resources.h"

/* R8G8B8A8_UNORM texels. Every device stores these colours exactly. */
#define BLACK 0xff000000u
#define RED 0xff0000ffu
#define GREEN 0xff00ff00u
#define BLUE 0xffff0000u
#define WHITE 0xffffffffu

typedef struct {
    const Queue *queue; /* the main queue if null */
    VkSemaphore wait, signal;
    uint64_t wait_value, signal_value; /* for timelines */
    VkFence fence;
} Submission;

VkCommandPool make_command_pool(uint32_t family);
VkCommandBuffer allocate_commands(VkCommandPool pool, VkCommandBufferLevel level);
void restart_commands(VkCommandBuffer cmd);
VkCommandBuffer begin_commands_in(VkCommandPool pool);
VkCommandBuffer begin_commands(void);
/* Makes the writes visible to later commands and to the host, and ends the command buffer. */
void end_commands(VkCommandBuffer cmd);
/* Submits an ended command buffer. Any thread may call this. */
void submit(VkCommandBuffer cmd, Submission submission);
void submit_and_wait(VkCommandBuffer cmd);
/* Ends, submits and waits. */
void run(VkCommandBuffer cmd);
/* How many times `submit` has been called. */
unsigned submission_count(void);

/* Orders all earlier writes before all later access. */
void barrier(VkCommandBuffer cmd);
/* A barrier that also moves the whole image to `layout`. */
void transition(VkCommandBuffer cmd, Image *image, VkImageLayout layout);

VkClearColorValue color_of(uint32_t texel);
/* Each of these brings the barrier or transition that it needs. */
void fill(VkCommandBuffer cmd, const Buffer *buffer, VkDeviceSize offset, VkDeviceSize size,
          uint32_t value);
void copy_buffer(VkCommandBuffer cmd, const Buffer *from, const Buffer *to);
void clear_color_range(VkCommandBuffer cmd, Image *image, VkClearColorValue color,
                       VkImageSubresourceRange range);
void clear_color(VkCommandBuffer cmd, Image *image, VkClearColorValue color);
void clear_depth_stencil(VkCommandBuffer cmd, Image *image, VkImageAspectFlags aspects, float depth,
                         uint32_t stencil);
/* Copies tightly packed texels into mip 0, through a new staging buffer. */
void upload_image(VkCommandBuffer cmd, Image *image, const void *texels, size_t size);
