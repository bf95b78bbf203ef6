/* Events, and the synchronization2 commands. */
#include "harness/harness.h"

static void wait_event(VkCommandBuffer cmd, VkEvent event, VkPipelineStageFlags stage,
                       VkAccessFlags written) {
    VkMemoryBarrier memory = {STYPE(MEMORY_BARRIER), NULL, written, VK_ACCESS_TRANSFER_READ_BIT};
    vkCmdWaitEvents(cmd, 1, &event, stage, VK_PIPELINE_STAGE_TRANSFER_BIT, 1, &memory, 0, NULL, 0,
                    NULL);
}

/* One event is set by the host and one by the device; each guards a copy. */
static void events(void) {
    gpu_open(NULL);
    Buffer input = host_buffer("input", 256, 0);
    Buffer middle = device_buffer("middle", 256, 0);
    Buffer output = device_buffer("output", 256, 0);
    VkEvent written = make_event();
    VkEvent copied = make_event();
    const VkBufferCopy all = {.size = 256};
    VkCommandBuffer cmd = begin_commands();
    wait_event(cmd, written, VK_PIPELINE_STAGE_HOST_BIT, VK_ACCESS_HOST_WRITE_BIT);
    vkCmdCopyBuffer(cmd, input.handle, middle.handle, 1, &all);
    vkCmdSetEvent(cmd, copied, VK_PIPELINE_STAGE_TRANSFER_BIT);
    wait_event(cmd, copied, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_WRITE_BIT);
    vkCmdCopyBuffer(cmd, middle.handle, output.handle, 1, &all);
    vkCmdResetEvent(cmd, written, VK_PIPELINE_STAGE_TRANSFER_BIT);
    memset(input.data, 0xe7, input.size);
    CHECK(vkSetEvent(gpu.device, written));
    run(cmd);
    EXPECT(vkGetEventStatus(gpu.device, written) == VK_EVENT_RESET);
    EXPECT(vkGetEventStatus(gpu.device, copied) == VK_EVENT_SET);
    CHECK(vkResetEvent(gpu.device, copied));
    expect_filled(&output, 0xe7e7e7e7);
}

static void transition_2(VkCommandBuffer cmd, Image *image, VkImageLayout layout) {
    VkImageMemoryBarrier2 change = {
        STYPE(IMAGE_MEMORY_BARRIER_2),
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT,
        .dstAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
        .oldLayout = image->layout,
        .newLayout = layout,
        .image = image->handle,
        .subresourceRange = whole_image(image),
    };
    VkDependencyInfo dependency = {
        STYPE(DEPENDENCY_INFO),
        .imageMemoryBarrierCount = 1,
        .pImageMemoryBarriers = &change,
    };
    vkCmdPipelineBarrier2(cmd, &dependency);
    image->layout = layout;
}

static void submit_2(VkCommandBuffer cmd, VkSemaphore timeline) {
    VkCommandBufferSubmitInfo commands = {STYPE(COMMAND_BUFFER_SUBMIT_INFO), NULL, cmd};
    VkSemaphoreSubmitInfo signal = {
        STYPE(SEMAPHORE_SUBMIT_INFO),
        .semaphore = timeline,
        .value = 1,
        .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
    };
    VkSubmitInfo2 info = {
        STYPE(SUBMIT_INFO_2),
        .commandBufferInfoCount = 1,
        .pCommandBufferInfos = &commands,
        .signalSemaphoreInfoCount = 1,
        .pSignalSemaphoreInfos = &signal,
    };
    CHECK(vkQueueSubmit2(gpu.queue.handle, 1, &info, VK_NULL_HANDLE));
}

static void synchronization_2(void) {
    gpu_open(&(Needs){.v12.timelineSemaphore = VK_TRUE, .v13.synchronization2 = VK_TRUE});
    Image image = make_image("image", (ImageSpec){0});
    Buffer output = host_buffer("output", TEXELS * 4, 0);
    VkEvent cleared = make_event();
    VkMemoryBarrier2 memory = {
        STYPE(MEMORY_BARRIER_2),
        .srcStageMask = VK_PIPELINE_STAGE_2_CLEAR_BIT,
        .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_2_COPY_BIT,
        .dstAccessMask = VK_ACCESS_2_TRANSFER_READ_BIT,
    };
    VkDependencyInfo dependency = {STYPE(DEPENDENCY_INFO), NULL, 0, 1, &memory};
    const VkClearColorValue green = color_of(GREEN);
    const VkImageSubresourceRange all = whole_image(&image);
    VkBufferImageCopy region = {.imageSubresource = {COLOR, 0, 0, 1}, {0}, {SIDE, SIDE, 1}};

    VkCommandBuffer cmd = begin_commands();
    transition_2(cmd, &image, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdClearColorImage(cmd, image.handle, image.layout, &green, 1, &all);
    vkCmdSetEvent2(cmd, cleared, &dependency);
    vkCmdWaitEvents2(cmd, 1, &cleared, &dependency);
    vkCmdCopyImageToBuffer(cmd, image.handle, image.layout, output.handle, 1, &region);
    vkCmdResetEvent2(cmd, cleared, VK_PIPELINE_STAGE_2_COPY_BIT);
    end_commands(cmd);
    VkSemaphore timeline = make_timeline();
    submit_2(cmd, timeline);
    wait_timeline(timeline, 1);
    CHECK(vkQueueWaitIdle(gpu.queue.handle));
    expect_filled(&output, GREEN);
}

const Case synchronization_cases[] = {
    {"events", events},
    {"synchronization2", synchronization_2},
    {0},
};
