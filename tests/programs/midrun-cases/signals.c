/* The captured submission waits for something that an earlier one signalled. */
#include "announce.h"

enum { VALUE = 0x0c020c02 };

/* An earlier fill, and a copy of its result to capture. Both are still being recorded. */
typedef struct {
    Buffer filled, copied;
    VkCommandBuffer earlier, captured;
} Pair;

static Pair begin_pair(void) {
    Pair pair;
    pair.filled = device_buffer("filled", 256, 0);
    pair.copied = device_buffer("copied", 256, 0);
    pair.earlier = begin_commands();
    pair.captured = begin_commands();
    fill(pair.earlier, &pair.filled, 0, VK_WHOLE_SIZE, VALUE);
    return pair;
}

static void submit_pair(const Pair *pair, Submission earlier, Submission captured) {
    end_commands(pair->earlier);
    submit(pair->earlier, earlier);
    copy_buffer(pair->captured, &pair->filled, &pair->copied);
    end_commands(pair->captured);
    captured.fence = make_fence();
    announce_next_submission();
    submit(pair->captured, captured);
    if (earlier.fence) {
        wait_fence(earlier.fence);
    }
    wait_fence(captured.fence);
    expect_filled(&pair->copied, VALUE);
}

static void earlier_fence(void) {
    gpu_open(NULL);
    Pair pair = begin_pair();
    submit_pair(&pair, (Submission){.fence = make_fence()}, (Submission){0});
}

static void earlier_semaphore(void) {
    gpu_open(NULL);
    Pair pair = begin_pair();
    VkSemaphore semaphore = make_semaphore();
    submit_pair(&pair, (Submission){.signal = semaphore}, (Submission){.wait = semaphore});
}

static void earlier_timeline(void) {
    gpu_open(&(Needs){.v12.timelineSemaphore = VK_TRUE});
    Pair pair = begin_pair();
    VkSemaphore timeline = make_timeline();
    signal_timeline(timeline, 3);
    submit_pair(&pair, (Submission){.signal = timeline, .signal_value = 7},
                (Submission){NULL, timeline, timeline, .wait_value = 7, .signal_value = 8});
}

static void earlier_event(void) {
    gpu_open(NULL);
    Pair pair = begin_pair();
    VkEvent event = make_event();
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_TRANSFER_BIT;
    vkCmdSetEvent(pair.earlier, event, stage);
    vkCmdWaitEvents(pair.captured, 1, &event, stage, stage, 0, NULL, 0, NULL, 0, NULL);
    submit_pair(&pair, (Submission){0}, (Submission){0});
}

/* The captured submission copies, and waits for, the result of an earlier occlusion query. */
static void earlier_query(void) {
    gpu_open(&(Needs){.features.occlusionQueryPrecise = VK_TRUE});
    Image color = make_target("color", (ImageSpec){0});
    Buffer result = device_buffer("result", 4, 0);
    VkQueryPool queries = make_query_pool(VK_QUERY_TYPE_OCCLUSION, 1, 0);
    VkCommandBuffer cmd = begin_commands();
    draw_queried_box(cmd, &color, queries, VK_QUERY_CONTROL_PRECISE_BIT);
    run(cmd);

    cmd = begin_commands();
    vkCmdCopyQueryPoolResults(cmd, queries, 0, 1, result.handle, 0, 4, VK_QUERY_RESULT_WAIT_BIT);
    run_announced(cmd);
    const uint32_t samples = BOX.extent.width * BOX.extent.height;
    EXPECT(query_result(queries, 0) == samples);
    expect_filled(&result, samples);
}

const Case signal_cases[] = {
    {"fence", earlier_fence},
    {"semaphore", earlier_semaphore},
    {"timeline", earlier_timeline},
    {"event", earlier_event},
    {"query", earlier_query},
    {0},
};
