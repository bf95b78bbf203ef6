/* Valid programs whose calls depend on the device that runs them, so that a replay on another
 * device has to adapt. */
#include "harness/harness.h"

/* Buffers and then images, as close together in one allocation as the device allows. */
static void tight_packing(void) {
    enum { PAIRS = 4 };
    gpu_open(NULL);
    Buffer buffers[PAIRS];
    Image images[PAIRS];
    VkDeviceSize offsets[2 * PAIRS];
    VkMemoryRequirements total = {.memoryTypeBits = ~0u};
    for (int i = 0; i < 2 * PAIRS; i++) {
        char name[32];
        snprintf(name, sizeof name, "%s %d", i < PAIRS ? "buffer" : "image", i % PAIRS);
        VkMemoryRequirements needs;
        if (i < PAIRS) {
            buffers[i] = unbound_buffer(strdup(name), 100 + 36 * i, BUFFER_TRANSFERS, NULL);
            needs = buffer_requirements(&buffers[i]);
        } else {
            images[i - PAIRS] = unbound_image(strdup(name), (ImageSpec){VK_FORMAT_R32_UINT, i, 7});
            needs = image_requirements(&images[i - PAIRS]);
        }
        if (i == PAIRS) {
            total.size = align_up(total.size, gpu.properties.limits.bufferImageGranularity);
        }
        offsets[i] = align_up(total.size, needs.alignment);
        total.size = offsets[i] + needs.size;
        total.memoryTypeBits &= needs.memoryTypeBits;
    }
    VkDeviceMemory memory = allocate(total, DEVICE_MEMORY, NULL);
    VkCommandBuffer cmd = begin_commands();
    for (uint32_t i = 0; i < PAIRS; i++) {
        bind_buffer(&buffers[i], memory, offsets[i]);
        bind_image(&images[i], memory, offsets[PAIRS + i]);
        fill(cmd, &buffers[i], 0, VK_WHOLE_SIZE, 0xb0 + i);
        clear_color(cmd, &images[i], (VkClearColorValue){.uint32 = {0xc0 + i}});
    }
    run(cmd);
    for (uint32_t i = 0; i < PAIRS; i++) {
        expect_filled(&buffers[i], 0xb0 + i);
        expect_color(&images[i], 0xc0 + i);
    }
}

/* One half of handing a buffer from the transfer queue to the main one. */
static void hand_over(VkCommandBuffer cmd, const Buffer *buffer) {
    VkBufferMemoryBarrier transfer = {
        STYPE(BUFFER_MEMORY_BARRIER),
        .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT,
        .srcQueueFamilyIndex = gpu.transfer.family,
        .dstQueueFamilyIndex = gpu.queue.family,
        .buffer = buffer->handle,
        .size = VK_WHOLE_SIZE,
    };
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_TRANSFER_BIT;
    vkCmdPipelineBarrier(cmd, stage, stage, 0, 0, NULL, 1, &transfer, 0, NULL);
}

/* Fills on the transfer queue and copies on the main one. */
static void fill_across_queues(VkSemaphore semaphore, bool wait_first) {
    Buffer filled = device_buffer("filled", 1024, 0);
    Buffer copied = host_buffer("copied", 1024, 0);
    VkCommandBuffer producer = begin_commands_in(gpu.transfer.pool);
    fill(producer, &filled, 0, VK_WHOLE_SIZE, 0xb2b2b2b2);
    hand_over(producer, &filled);
    end_commands(producer);
    VkCommandBuffer consumer = begin_commands();
    hand_over(consumer, &filled);
    copy_buffer(consumer, &filled, &copied);
    end_commands(consumer);

    const uint64_t value = wait_first ? 1 : 0;
    Submission signalling = {.queue = &gpu.transfer, .signal = semaphore, .signal_value = value};
    Submission waiting = {.wait = semaphore, .wait_value = value, .fence = make_fence()};
    if (wait_first) {
        submit(consumer, waiting);
        submit(producer, signalling);
    } else {
        submit(producer, signalling);
        submit(consumer, waiting);
    }
    wait_fence(waiting.fence);
    expect_filled(&copied, 0xb2b2b2b2);
}

/* Uses a transfer-only queue where there is one. */
static void transfer_queue(void) {
    gpu_open(&(Needs){.transfer_queue = true});
    fill_across_queues(make_semaphore(), false);
}

/* Submits the wait before the signal, which a single queue cannot run in that order. */
static void wait_before_signal(void) {
    gpu_open(&(Needs){.transfer_queue = true, .v12.timelineSemaphore = VK_TRUE});
    if (gpu.transfer.family == gpu.queue.family) {
        skip("a transfer-only queue");
    }
    fill_across_queues(make_timeline(), true);
}

/* The host writes a linear image whose rows need padding. */
static void linear_image(void) {
    enum { WIDTH = 33, HEIGHT = 9 };
    gpu_open(NULL);
    Image linear = make_image("linear", (ImageSpec){0, WIDTH, HEIGHT, .linear = true});
    VkSubresourceLayout layout;
    vkGetImageSubresourceLayout(gpu.device, linear.handle, &(VkImageSubresource){COLOR}, &layout);
    uint8_t *data = map(linear.memory);
    for (uint32_t y = 0; y < HEIGHT; y++) {
        uint32_t *row = (uint32_t *)(data + layout.offset + y * layout.rowPitch);
        for (uint32_t x = 0; x < WIDTH; x++) {
            row[x] = BLACK + y * WIDTH + x;
        }
    }
    expect_ramp("linear", read_image(&linear, COLOR, 0), WIDTH * HEIGHT, BLACK);
}

/* Enables an extension and its feature, and uses neither. Of lavapipe and SwiftShader, each takes
 * one that the other lacks. */
static void unused_extension(void) {
    VkPhysicalDeviceConditionalRenderingFeaturesEXT conditional = {
        STYPE(PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT),
        .conditionalRendering = VK_TRUE,
    };
    VkPhysicalDevicePipelineRobustnessFeaturesEXT robustness = {
        STYPE(PHYSICAL_DEVICE_PIPELINE_ROBUSTNESS_FEATURES_EXT),
        .pipelineRobustness = VK_TRUE,
    };
    gpu_open_instance(NULL);
    Needs needs = {.extensions = {"VK_EXT_conditional_rendering"}, .chain = &conditional};
    if (!has_extension(needs.extensions[0])) {
        needs = (Needs){.extensions = {"VK_EXT_pipeline_robustness"}, .chain = &robustness};
    }
    gpu_open_device(&needs);
    Buffer buffer = device_buffer("buffer", 256, 0);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, 0xb4b4b4b4);
    run(cmd);
    expect_filled(&buffer, 0xb4b4b4b4);
}

typedef enum { BEFORE_WRITER, AFTER_WRITER, AFTER_WRITE, BIND_TIMES } BindTime;

/* Two buffers overlap by half. One is filled, and the shared half is read through the other. */
static void alias(BindTime reader_bound, bool writer_is_lower, uint32_t value) {
    enum { HALF = 4096 };
    Buffer writer = unbound_buffer("writer", 2 * HALF, BUFFER_TRANSFERS, NULL);
    Buffer reader = unbound_buffer("reader", 2 * HALF, BUFFER_TRANSFERS, NULL);
    Buffer seen = host_buffer("seen", HALF, 0);
    VkMemoryRequirements needs = buffer_requirements(&writer);
    if (HALF % needs.alignment != 0) {
        skip("a small enough buffer alignment");
    }
    needs.size = HALF + buffer_requirements(&reader).size;
    VkDeviceMemory memory = allocate(needs, DEVICE_MEMORY, NULL);
    VkDeviceSize reader_offset = writer_is_lower ? HALF : 0;

    if (reader_bound == BEFORE_WRITER) {
        bind_buffer(&reader, memory, reader_offset);
    }
    bind_buffer(&writer, memory, HALF - reader_offset);
    if (reader_bound == AFTER_WRITER) {
        bind_buffer(&reader, memory, reader_offset);
    }
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &writer, 0, VK_WHOLE_SIZE, value);
    run(cmd);
    if (reader_bound == AFTER_WRITE) {
        bind_buffer(&reader, memory, reader_offset);
    }
    cmd = begin_commands();
    VkBufferCopy shared_half = {HALF - reader_offset, 0, HALF};
    vkCmdCopyBuffer(cmd, reader.handle, seen.handle, 1, &shared_half);
    run(cmd);
    expect_filled(&seen, value);
}

static void aliasing(void) {
    gpu_open(NULL);
    for (BindTime time = 0; time < BIND_TIMES; time++) {
        alias(time, true, 0xb5000000 + time);
        alias(time, false, 0xb5000100 + time);
    }
}

/* Buffers of odd sizes, written in ranges of odd sizes at odd offsets. */
static void odd_ranges(void) {
    gpu_open(NULL);
    Buffer source = host_buffer("source", 1021, 0);
    Buffer odd = device_buffer("odd", 1021, 0);
    Buffer tiny = device_buffer("tiny", 3, 0);
    uint8_t expected[1021];
    write_noise(expected, sizeof expected, 6);
    memcpy(source.data, expected, sizeof expected);
    const VkBufferCopy regions[] = {{1, 3, 1}, {7, 13, 101}, {2, 1018, 3}};

    VkCommandBuffer cmd = begin_commands();
    copy_buffer(cmd, &source, &odd);
    copy_buffer(cmd, &source, &tiny);
    run(cmd);
    cmd = begin_commands();
    vkCmdCopyBuffer(cmd, source.handle, odd.handle, COUNT(regions), regions);
    fill(cmd, &odd, 516, 12, 0xb6b6b6b6);
    run(cmd);

    for (size_t i = 0; i < COUNT(regions); i++) {
        const uint8_t *from = (uint8_t *)source.data + regions[i].srcOffset;
        memcpy(expected + regions[i].dstOffset, from, regions[i].size);
    }
    memset(expected + 516, 0xb6, 12);
    expect_bytes("odd", read_buffer(&odd), expected, sizeof expected);
    expect_bytes("tiny", read_buffer(&tiny), source.data, tiny.size);
}

/* Flushes its input and invalidates its output, in cached memory, which need not be coherent. */
static void cached_memory(void) {
    gpu_open(NULL);
    const VkMemoryPropertyFlags cached =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    Buffer input = make_buffer("input", 1024, BUFFER_TRANSFERS, cached);
    Buffer output = make_buffer("output", 1024, BUFFER_TRANSFERS, cached);
    VkMappedMemoryRange range = {STYPE(MAPPED_MEMORY_RANGE), NULL, input.memory, 0, VK_WHOLE_SIZE};
    write_noise(input.data, input.size, 7);
    CHECK(vkFlushMappedMemoryRanges(gpu.device, 1, &range));
    VkCommandBuffer cmd = begin_commands();
    copy_buffer(cmd, &input, &output);
    run(cmd);
    range.memory = output.memory;
    CHECK(vkInvalidateMappedMemoryRanges(gpu.device, 1, &range));
    expect_bytes("output", output.data, input.data, output.size);
}

static const Case cases[] = {
    {"tight-packing", tight_packing},
    {"transfer-queue", transfer_queue},
    {"wait-before-signal", wait_before_signal},
    {"linear-row-pitch", linear_image},
    {"unused-extension", unused_extension},
    {"overlapping-buffers", aliasing},
    {"odd-ranges", odd_ranges},
    {"non-coherent", cached_memory},
    {0},
};

int main(int argc, char **argv) {
    return run_cases(argc, argv, (const Case *[]){cases, NULL});
}
