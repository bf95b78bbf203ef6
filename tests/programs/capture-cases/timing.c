/* Programs whose results depend on when a wait ends. */
#include "harness/harness.h"

#include <unistd.h>

enum { SETTLE_MICROSECONDS = 50000, POLL_MICROSECONDS = 100 };

static struct {
    Swapchain swapchain;
    VkSemaphore timeline;
    Buffer buffer;
} shared;

static void wait_or_present(unsigned thread) {
    if (thread == 0) {
        wait_timeline(shared.timeline, 1);
        return;
    }
    usleep(SETTLE_MICROSECONDS);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &shared.buffer, 0, VK_WHOLE_SIZE, 0xa6a6a6a6);
    run(cmd);
    if (shared.swapchain.handle) {
        present_color(&shared.swapchain, GREEN);
    }
    signal_timeline(shared.timeline, 1);
}

/* One thread blocks on a value that another signals after presenting. With no window system, the
 * second thread only submits. */
static void wait_across_present(void) {
    const Needs needs = {.v12.timelineSemaphore = VK_TRUE};
    const WindowSystem *system = any_window_system();
    if (system) {
        shared.swapchain = open_window(system, needs);
    } else {
        gpu_open(&needs);
    }
    shared.timeline = make_timeline();
    shared.buffer = device_buffer("buffer", 256, 0);
    run_threads(2, wait_or_present);
    expect_filled(&shared.buffer, 0xa6a6a6a6);
    if (system) {
        close_window(&shared.swapchain);
    }
}

/* Writes the input of work that is submitted already, and then lets it run. */
static void late_write(void) {
    gpu_open(&(Needs){.v12.timelineSemaphore = VK_TRUE});
    Buffer input = host_buffer("input", 256, 0);
    Buffer output = device_buffer("output", 256, 0);
    VkSemaphore timeline = make_timeline();
    memset(input.data, 0xee, input.size);
    VkCommandBuffer cmd = begin_commands();
    copy_buffer(cmd, &input, &output);
    end_commands(cmd);
    submit(cmd, (Submission){NULL, timeline, timeline, .wait_value = 1, .signal_value = 2});
    memset(input.data, 0xa7, input.size);
    signal_timeline(timeline, 1);
    wait_timeline(timeline, 2);
    expect_filled(&output, 0xa7a7a7a7);
}

typedef enum { FENCE, EVENT, QUERY, POLLED_KINDS } Polled;

static bool is_done(Polled polled, VkFence fence, VkEvent event, VkQueryPool queries) {
    uint64_t ticks;
    VkResult result;
    if (polled == FENCE) {
        result = vkGetFenceStatus(gpu.device, fence);
    } else if (polled == EVENT) {
        result = vkGetEventStatus(gpu.device, event);
    } else {
        result = vkGetQueryPoolResults(gpu.device, queries, 0, 1, sizeof ticks, &ticks,
                                       sizeof ticks, VK_QUERY_RESULT_64_BIT);
    }
    CHECK(result);
    return result == VK_SUCCESS || result == VK_EVENT_SET;
}

/* Polls, and overwrites the source of a copy as soon as the poll succeeds. */
static void poll_then_reuse(Polled polled) {
    Buffer delay = device_buffer("delay", 8 << 20, 0);
    Buffer source = host_buffer("source", 4096, 0);
    Buffer copied = device_buffer("copied", 4096, 0);
    VkFence fence = make_fence();
    VkEvent event = make_event();
    VkQueryPool queries = make_query_pool(VK_QUERY_TYPE_TIMESTAMP, 1, 0);
    memset(source.data, 0xa8, source.size);
    VkCommandBuffer cmd = begin_commands();
    vkCmdResetQueryPool(cmd, queries, 0, 1);
    run(cmd);

    cmd = begin_commands();
    fill(cmd, &delay, 0, VK_WHOLE_SIZE, 0x01020304);
    copy_buffer(cmd, &source, &copied);
    barrier(cmd);
    vkCmdSetEvent(cmd, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    vkCmdWriteTimestamp(cmd, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, queries, 0);
    end_commands(cmd);
    submit(cmd, (Submission){.fence = fence});
    while (!is_done(polled, fence, event, queries)) {
        usleep(POLL_MICROSECONDS);
    }
    memset(source.data, 0xee, source.size);
    expect_filled(&copied, 0xa8a8a8a8);
}

static void polling(void) {
    gpu_open(NULL);
    for (Polled polled = 0; polled < POLLED_KINDS; polled++) {
        poll_then_reuse(polled);
    }
}

const Case timing_cases[] = {
    {"wait-across-present", wait_across_present},
    {"write-after-submit", late_write},
    {"polls-for-completion", polling},
    {0},
};
