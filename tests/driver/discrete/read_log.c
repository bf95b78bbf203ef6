/* Appends the count of uncached reads to a file, at each submission and when a device ends. */
#include "stage.h"
#include "uncached.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(QueueSubmit)                                                                           \
    REPLACE(QueueSubmit2)                                                                          \
    REPLACE(DestroyDevice)
DEFINE_STAGE(discrete_read_log_stage, HAS(UNCACHED) && settings.reads_log, COMMANDS);

static void log_reads(const char *event) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static uint64_t logged;
    pthread_mutex_lock(&lock);
    uint64_t total = test_driver_uncached_reads();
    FILE *file = fopen(settings.reads_log, "a");
    REQUIRE(file, "cannot write %s", settings.reads_log);
    fprintf(file, "%s %" PRIu64 " %" PRIu64 "\n", event, total - logged, total);
    fclose(file);
    logged = total;
    pthread_mutex_unlock(&lock);
}

static VkResult QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos,
                            VkFence fence) {
    log_reads("submit");
    return next.QueueSubmit(queue, count, infos, fence);
}

static VkResult QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *infos,
                             VkFence fence) {
    log_reads("submit");
    return next.QueueSubmit2(queue, count, infos, fence);
}

static void DestroyDevice(VkDevice device, const VkAllocationCallbacks *allocator) {
    log_reads("end");
    next.DestroyDevice(device, allocator);
}
