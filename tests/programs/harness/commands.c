/* Records and submits commands. */
#include "harness.h"

#include <pthread.h>
#include <stdatomic.h>

static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_uint submissions;

VkCommandPool make_command_pool(uint32_t family) {
    VkCommandPoolCreateInfo info = {
        STYPE(COMMAND_POOL_CREATE_INFO),
        .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
        .queueFamilyIndex = family,
    };
    VkCommandPool pool;
    CHECK(vkCreateCommandPool(gpu.device, &info, NULL, &pool));
    return OWN(pool);
}

VkCommandBuffer allocate_commands(VkCommandPool pool, VkCommandBufferLevel level) {
    VkCommandBufferAllocateInfo info = {STYPE(COMMAND_BUFFER_ALLOCATE_INFO), NULL, pool, level, 1};
    VkCommandBuffer cmd;
    CHECK(vkAllocateCommandBuffers(gpu.device, &info, &cmd));
    return cmd;
}

void restart_commands(VkCommandBuffer cmd) {
    VkCommandBufferBeginInfo info = {STYPE(COMMAND_BUFFER_BEGIN_INFO)};
    CHECK(vkBeginCommandBuffer(cmd, &info));
}

VkCommandBuffer begin_commands_in(VkCommandPool pool) {
    VkCommandBuffer cmd = allocate_commands(pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    restart_commands(cmd);
    return cmd;
}

VkCommandBuffer begin_commands(void) {
    return begin_commands_in(gpu.queue.pool);
}

static void memory_barrier(VkCommandBuffer cmd, VkPipelineStageFlags later_stages) {
    VkMemoryBarrier memory = {
        STYPE(MEMORY_BARRIER),
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
    };
    vkCmdPipelineBarrier(cmd, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, later_stages, 0, 1, &memory, 0,
                         NULL, 0, NULL);
}

void end_commands(VkCommandBuffer cmd) {
    memory_barrier(cmd, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT);
    CHECK(vkEndCommandBuffer(cmd));
}

void submit(VkCommandBuffer cmd, Submission submission) {
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    VkTimelineSemaphoreSubmitInfo values = {
        STYPE(TIMELINE_SEMAPHORE_SUBMIT_INFO),
        .waitSemaphoreValueCount = submission.wait != VK_NULL_HANDLE,
        .pWaitSemaphoreValues = &submission.wait_value,
        .signalSemaphoreValueCount = submission.signal != VK_NULL_HANDLE,
        .pSignalSemaphoreValues = &submission.signal_value,
    };
    VkSubmitInfo info = {
        STYPE(SUBMIT_INFO),
        .pNext = submission.wait_value || submission.signal_value ? &values : NULL,
        .waitSemaphoreCount = values.waitSemaphoreValueCount,
        .pWaitSemaphores = &submission.wait,
        .pWaitDstStageMask = &stage,
        .commandBufferCount = 1,
        .pCommandBuffers = &cmd,
        .signalSemaphoreCount = values.signalSemaphoreValueCount,
        .pSignalSemaphores = &submission.signal,
    };
    const Queue *queue = submission.queue ? submission.queue : &gpu.queue;
    pthread_mutex_lock(&queue_lock);
    submissions++;
    CHECK(vkQueueSubmit(queue->handle, 1, &info, submission.fence));
    pthread_mutex_unlock(&queue_lock);
}

void submit_and_wait(VkCommandBuffer cmd) {
    VkFence fence = make_fence();
    submit(cmd, (Submission){.fence = fence});
    wait_fence(fence);
    DESTROY(fence);
}

void run(VkCommandBuffer cmd) {
    end_commands(cmd);
    submit_and_wait(cmd);
}

unsigned submission_count(void) {
    return submissions;
}

void barrier(VkCommandBuffer cmd) {
    memory_barrier(cmd, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
}

void transition(VkCommandBuffer cmd, Image *image, VkImageLayout layout) {
    VkImageMemoryBarrier change = {
        STYPE(IMAGE_MEMORY_BARRIER),
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
        .oldLayout = image->layout,
        .newLayout = layout,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image->handle,
        .subresourceRange = whole_image(image),
    };
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vkCmdPipelineBarrier(cmd, all, all, 0, 0, NULL, 0, NULL, 1, &change);
    image->layout = layout;
}

VkClearColorValue color_of(uint32_t texel) {
    VkClearColorValue color;
    for (int i = 0; i < 4; i++) {
        color.float32[i] = (texel >> 8 * i & 0xff) / 255.0f;
    }
    return color;
}

void fill(VkCommandBuffer cmd, const Buffer *buffer, VkDeviceSize offset, VkDeviceSize size,
          uint32_t value) {
    barrier(cmd);
    vkCmdFillBuffer(cmd, buffer->handle, offset, size, value);
}

void copy_buffer(VkCommandBuffer cmd, const Buffer *from, const Buffer *to) {
    VkBufferCopy region = {.size = from->size < to->size ? from->size : to->size};
    barrier(cmd);
    vkCmdCopyBuffer(cmd, from->handle, to->handle, 1, &region);
}

void clear_color_range(VkCommandBuffer cmd, Image *image, VkClearColorValue color,
                       VkImageSubresourceRange range) {
    transition(cmd, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdClearColorImage(cmd, image->handle, image->layout, &color, 1, &range);
}

void clear_color(VkCommandBuffer cmd, Image *image, VkClearColorValue color) {
    clear_color_range(cmd, image, color, whole_image(image));
}

void clear_depth_stencil(VkCommandBuffer cmd, Image *image, VkImageAspectFlags aspects, float depth,
                         uint32_t stencil) {
    VkClearDepthStencilValue value = {depth, stencil};
    VkImageSubresourceRange range = whole_image(image);
    range.aspectMask = aspects;
    transition(cmd, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdClearDepthStencilImage(cmd, image->handle, image->layout, &value, 1, &range);
}

void upload_image(VkCommandBuffer cmd, Image *image, const void *texels, size_t size) {
    Buffer staging = host_buffer("staging", size, 0);
    memcpy(staging.data, texels, size);
    VkBufferImageCopy region = {
        .imageSubresource = {image->aspects, 0, 0, image->spec.layers},
        .imageExtent = mip_extent(image, 0),
    };
    transition(cmd, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyBufferToImage(cmd, staging.handle, image->handle, image->layout, 1, &region);
}
