/* Every submission signals a fence of its own, and raises a timeline to its number. */
#include "queue.h"
#include "record.h"

#include <stdatomic.h>
#include <unistd.h>

enum { POLL_MICROSECONDS = 100, PATIENCE_SECONDS = 20 };

static VkCommandBuffer command_buffers[MAX_SUBMISSIONS];
static VkFence fences[MAX_SUBMISSIONS + 1];
static VkSemaphore progress, gate;
static unsigned submitted;
/* A word for each submission. */
static Buffer flags;

static Swapchain window;
static struct {
    uint32_t image;
    VkSemaphore acquired, drawn;
} frame;

static Needs needs_of_plan(void) {
    Needs needs = {.v12.timelineSemaphore = VK_TRUE};
    needs.v12.bufferDeviceAddress = plan.with[WITH_ADDRESSES];
    if (plan.with[WITH_BINDLESS]) {
        needs.features.shaderStorageBufferArrayDynamicIndexing = VK_TRUE;
        needs.features.shaderStorageImageArrayDynamicIndexing = VK_TRUE;
        needs.v12.runtimeDescriptorArray = VK_TRUE;
        needs.v12.descriptorBindingPartiallyBound = VK_TRUE;
        needs.v12.descriptorBindingUpdateUnusedWhilePending = VK_TRUE;
        needs.v12.descriptorBindingStorageBufferUpdateAfterBind = VK_TRUE;
        needs.v12.descriptorBindingStorageImageUpdateAfterBind = VK_TRUE;
    }
    return needs;
}

void open_queue(void) {
    Needs needs = needs_of_plan();
    if (plan.with[WITH_WINDOW]) {
        window = open_window(&headless_system, needs);
    } else {
        gpu_open(&needs);
    }
    progress = make_timeline();
    gate = make_timeline();
    if (plan.with[WITH_POLLING]) {
        flags = host_buffer("flags", 4 * (MAX_SUBMISSIONS + 1), 0);
        memset(flags.data, 0, flags.size);
    }
}

void close_queue(void) {
    if (window.handle) {
        close_window(&window);
    }
    gpu_close();
}

static void host_barrier(VkCommandBuffer cmd, bool to_host) {
    const VkPipelineStageFlags device = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkPipelineStageFlags both = device | VK_PIPELINE_STAGE_HOST_BIT;
    VkMemoryBarrier memory = {
        STYPE(MEMORY_BARRIER),
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
    };
    vkCmdPipelineBarrier(cmd, to_host ? device : both, to_host ? both : device, 0, 1, &memory, 0,
                         NULL, 0, NULL);
}

static void record_frame(VkCommandBuffer cmd, Region shown) {
    frame.acquired = make_semaphore();
    frame.drawn = make_semaphore();
    CHECK(vkAcquireNextImageKHR(gpu.device, window.handle, UINT64_MAX, frame.acquired,
                                VK_NULL_HANDLE, &frame.image));
    Image *image = &window.images[frame.image];
    image->layout = VK_IMAGE_LAYOUT_UNDEFINED;
    clear_color(cmd, image, color_of(BLUE));
    if (words_in(shown)) {
        VkBufferImageCopy region =
            buffer_image_copy(shown, (Region){.width = shown.width, .height = shown.height});
        barrier(cmd);
        vkCmdCopyBufferToImage(cmd, objects[shown.resource].buffer.handle, image->handle,
                               image->layout, 1, &region);
    }
    transition(cmd, image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
}

/* A batch that presents or raises a flag is submitted next, and only once. */
void record_batch(const Batch *batch) {
    VkCommandBuffer *cmd = &command_buffers[batch->command_buffer];
    *cmd = *cmd ? *cmd : allocate_commands(gpu.queue.pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    restart_commands(*cmd);
    if (plan.with[WITH_GATES]) {
        host_barrier(*cmd, false);
    }
    for (unsigned i = 0; i < batch->command_count; i++) {
        record_command(*cmd, &plan.commands[batch->first_command + i]);
    }
    if (batch->presents) {
        record_frame(*cmd, batch->shown);
    }
    if (batch->raises_flag) {
        host_barrier(*cmd, true);
        vkCmdFillBuffer(*cmd, flags.handle, 4 * (submitted + 1), 4, 1);
    }
    end_commands(*cmd);
}

static void present(void) {
    VkPresentInfoKHR info = {
        STYPE(PRESENT_INFO_KHR),
        .waitSemaphoreCount = 1,
        .pWaitSemaphores = &frame.drawn,
        .swapchainCount = 1,
        .pSwapchains = &window.handle,
        .pImageIndices = &frame.image,
    };
    CHECK(vkQueuePresentKHR(gpu.queue.handle, &info));
}

void submit_batch(const Step *step) {
    const Batch *batch = &plan.batches[step->index];
    const uint64_t values[] = {step->submission, 0};
    VkTimelineSemaphoreSubmitInfo timelines = {
        STYPE(TIMELINE_SEMAPHORE_SUBMIT_INFO),
        .waitSemaphoreValueCount = step->gated || batch->presents,
        .pWaitSemaphoreValues = values,
        .signalSemaphoreValueCount = 1 + batch->presents,
        .pSignalSemaphoreValues = values,
    };
    VkSubmitInfo info = {
        STYPE(SUBMIT_INFO),
        .pNext = &timelines,
        .waitSemaphoreCount = timelines.waitSemaphoreValueCount,
        .pWaitSemaphores = step->gated ? &gate : &frame.acquired,
        .pWaitDstStageMask = &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT},
        .commandBufferCount = 1,
        .pCommandBuffers = &command_buffers[batch->command_buffer],
        .signalSemaphoreCount = timelines.signalSemaphoreValueCount,
        .pSignalSemaphores = (VkSemaphore[]){progress, frame.drawn},
    };
    submitted = step->submission;
    fences[submitted] = make_fence();
    CHECK(vkQueueSubmit(gpu.queue.handle, 1, &info, fences[submitted]));
    if (batch->presents) {
        present();
    }
}

void open_gate(unsigned submission) {
    signal_timeline(gate, submission);
}

static bool is_done(unsigned submission, WaitKind how) {
    if (how == POLL_FLAG) {
        return atomic_load((atomic_uint *)flags.data + submission);
    }
    if (how == POLL_FENCE) {
        VkResult status = vkGetFenceStatus(gpu.device, fences[submission]);
        CHECK(status);
        return status == VK_SUCCESS;
    }
    uint64_t reached;
    CHECK(vkGetSemaphoreCounterValue(gpu.device, progress, &reached));
    return reached >= submission;
}

static void poll_until_done(unsigned submission, WaitKind how) {
    double start = seconds_now();
    while (!is_done(submission, how)) {
        if (seconds_now() - start > PATIENCE_SECONDS) {
            fail("polling never showed the end of submission %u", submission);
        }
        usleep(POLL_MICROSECONDS);
    }
}

void wait_for(unsigned submission, WaitKind how) {
    switch (how) {
    case FOR_FENCE:
        wait_fence(fences[submission]);
        break;
    case FOR_QUEUE:
        CHECK(vkQueueWaitIdle(gpu.queue.handle));
        break;
    case FOR_DEVICE:
        CHECK(vkDeviceWaitIdle(gpu.device));
        break;
    case FOR_TIMELINE:
        wait_timeline(progress, submission);
        break;
    default:
        poll_until_done(submission, how);
    }
}
