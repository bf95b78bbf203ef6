/* Many buffers in one heap, and many small jobs that each store through a pushed address. */
#include "harness/jobs.h"
#include "harness/harness.h"
#include "heaps.h"
#include "workloads.h"

#include "shaders/engine_store.comp.h"

void run_jobs(unsigned buffer_count, unsigned jobs, unsigned frames) {
    gpu_open(&(Needs){.v12.bufferDeviceAddress = VK_TRUE});
    HeapBuffer *buffers = make_heap_buffers(buffer_count, 1);
    VkCommandBuffer cmd = begin_commands();
    for (unsigned i = 0; i < buffer_count; i++) {
        vkCmdFillBuffer(cmd, buffers[i].handle, 0, HEAP_BUFFER_SIZE, i);
    }
    run(cmd);

    Job store = make_job(SHADER(engine_store_comp), NULL, NULL);
    for (unsigned frame = 0; frame < frames; frame++) {
        cmd = begin_commands();
        for (unsigned i = 0; i < jobs; i++) {
            JobConstants constants = {0};
            constants.address = buffers[(i * 7 + frame) % buffer_count].address;
            constants.amount = frame;
            dispatch_job(cmd, &store, JOB_GROUP_WORDS, constants, 0);
        }
        run(cmd);
    }
    free(buffers);
}
