/* Workloads for benchmarks. SCALE multiplies the number of submissions; for record-threads it is
 * the number of threads. Results are checked, except on the mock driver, which computes none. */
#include "harness/harness.h"

enum { KIB = 1024, MIB = 1024 * KIB, CALLS_PER_BATCH = 20000, SLOT_WORDS = 16, SLOT_SIZE = 64 };

static double scale = 1;

static unsigned scaled(unsigned count) {
    return count * scale < 1 ? 1 : count * scale;
}

static uint32_t call_value(uint32_t batch, uint32_t call) {
    return (batch * CALLS_PER_BATCH + call) * 2654435761u;
}

/* Fills and updates take turns. Each has a slot of its own, so none needs a barrier. */
static void record_batch(VkCommandBuffer cmd, const Buffer *buffer, uint32_t batch) {
    for (uint32_t call = 0; call < CALLS_PER_BATCH; call += 2) {
        vkCmdFillBuffer(cmd, buffer->handle, call * SLOT_SIZE, SLOT_SIZE, call_value(batch, call));
        uint32_t words[SLOT_WORDS];
        for (uint32_t i = 0; i < SLOT_WORDS; i++) {
            words[i] = call_value(batch, call + 1) + i;
        }
        vkCmdUpdateBuffer(cmd, buffer->handle, (call + 1) * SLOT_SIZE, SLOT_SIZE, words);
    }
}

/* Two million small calls in 100 submissions. */
static void calls(void) {
    Buffer buffer = device_buffer("slots", CALLS_PER_BATCH * SLOT_SIZE, 0);
    VkCommandBuffer cmd = allocate_commands(gpu.queue.pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    const unsigned batches = scaled(100);
    for (uint32_t batch = 0; batch < batches; batch++) {
        restart_commands(cmd);
        record_batch(cmd, &buffer, batch);
        run(cmd);
    }
    if (computes_results()) {
        const uint32_t *words = read_buffer(&buffer);
        expect_words("slots", words, 0, SLOT_WORDS, call_value(batches - 1, 0));
        expect_ramp("slots", words + SLOT_WORDS, SLOT_WORDS, call_value(batches - 1, 1));
    }
}

static void copy_and_wait(VkCommandBuffer cmd, const Buffer *from, VkDeviceSize offset,
                          const Buffer *to) {
    restart_commands(cmd);
    vkCmdCopyBuffer(cmd, from->handle, to->handle, 1, &(VkBufferCopy){offset, 0, to->size});
    run(cmd);
}

/* 256 MiB stays mapped, and each of 300 submissions reads 4 KiB that has just changed. */
static void mapped(void) {
    Buffer large = host_buffer("mapped", 256 * MIB, 0);
    Buffer page = device_buffer("page", 4 * KIB, 0);
    memset(large.data, 0, large.size);
    VkCommandBuffer cmd = allocate_commands(gpu.queue.pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    uint8_t *changed = NULL;
    for (uint32_t i = 0; i < scaled(300); i++) {
        VkDeviceSize offset = i * 211 * page.size % large.size;
        changed = (uint8_t *)large.data + offset;
        write_noise(changed, page.size, i);
        copy_and_wait(cmd, &large, offset, &page);
    }
    if (computes_results()) {
        expect_bytes("page", read_buffer(&page), changed, page.size);
    }
}

/* The same 4 MiB of noise, 50 times, each time at another offset that is not page-aligned. */
static void upload(void) {
    Buffer staging = host_buffer("staging", 5 * MIB, 0);
    Buffer asset = device_buffer("asset", 4 * MIB, 0);
    uint8_t *noise = malloc(asset.size);
    write_noise(noise, asset.size, 1);
    VkCommandBuffer cmd = allocate_commands(gpu.queue.pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    for (uint32_t i = 0; i < scaled(50); i++) {
        VkDeviceSize offset = (4 + i * 1096) % MIB;
        memcpy((uint8_t *)staging.data + offset, noise, asset.size);
        copy_and_wait(cmd, &staging, offset, &asset);
    }
    if (computes_results()) {
        EXPECT(memcmp(read_buffer(&asset), noise, asset.size) == 0);
    }
    free(noise);
}

enum { BATCHES_PER_THREAD = 50 };

static double recording_seconds[MAX_THREADS];

static void record_on_thread(unsigned thread) {
    Buffer buffer = device_buffer("slots", CALLS_PER_BATCH * SLOT_SIZE, 0);
    VkCommandPool pool = make_command_pool(gpu.queue.family);
    VkCommandBuffer cmd = allocate_commands(pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    for (uint32_t batch = 0; batch < BATCHES_PER_THREAD; batch++) {
        restart_commands(cmd);
        double start = seconds_now();
        record_batch(cmd, &buffer, batch);
        recording_seconds[thread] += seconds_now() - start;
        end_commands(cmd);
    }
    submit_and_wait(cmd);
}

/* Each thread records a million calls. Prints the mean time that a thread spent on one. */
static void record_threads(void) {
    const unsigned threads = scaled(1);
    run_threads(threads, record_on_thread);
    double total = 0;
    for (unsigned i = 0; i < threads; i++) {
        total += recording_seconds[i];
    }
    printf("%.1f ns a call\n", total * 1e9 / threads / BATCHES_PER_THREAD / CALLS_PER_BATCH);
}

int main(int argc, char **argv) {
    static const Case workloads[] = {
        {"calls", calls},
        {"mapped", mapped},
        {"upload", upload},
        {"record-threads", record_threads},
    };
    for (size_t i = 0; (argc == 2 || argc == 3) && i < COUNT(workloads); i++) {
        if (strcmp(argv[1], workloads[i].name) == 0) {
            scale = argc == 3 ? parse_amount(argv[2]) : 1;
            gpu_open(NULL);
            workloads[i].run();
            gpu_close();
            return exit_status();
        }
    }
    usage("calls|mapped|upload|record-threads [SCALE]");
}
