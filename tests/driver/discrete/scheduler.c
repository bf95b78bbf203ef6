/* Feeds the discrete GPU's queues into the one real queue. A batch is held back until whatever it
 * waits for has gone ahead of it, so that a queue that waits never blocks the one that signals.
 * Late work is also held back until its time has come. */
#include "discrete.h"
#include "exported_semaphores.h"
#include "faults/tagged.h"
#include "ownership.h"
#include "sparse.h"

#include <pthread.h>
#include <time.h>
#include <unistd.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateSemaphore)                                                                       \
    REPLACE(SignalSemaphore)                                                                       \
    REPLACE(QueueSubmit)                                                                           \
    REPLACE(QueueSubmit2)                                                                          \
    REPLACE(QueueBindSparse)                                                                       \
    REPLACE(QueuePresentKHR)                                                                       \
    REPLACE(QueueWaitIdle)                                                                         \
    REPLACE(DeviceWaitIdle)                                                                        \
    REPLACE(GetQueryPoolResults)                                                                   \
    CALL(CreateFence)                                                                              \
    CALL(WaitForFences)                                                                            \
    CALL(DestroyFence)
DEFINE_STAGE(discrete_scheduler_stage, settings.discrete, COMMANDS);

enum { NS_PER_MS = 1000000, NS_PER_S = 1000000000 };

typedef struct {
    uint32_t count;
    VkSemaphore *handles;
    uint64_t *values;
} Semaphores;

typedef struct Batch {
    struct Batch *later;
    const Queue *queue;
    Semaphores waits, signals;
    uint32_t command_count;
    VkCommandBuffer *commands;
    VkBindSparseInfo *binds; /* in place of commands */
    VkFence fence;
    uint64_t due; /* when late work may start; 0 once it may */
} Batch;

/* The lock guards the held batches, the timelines' values and the real queues. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t released = PTHREAD_COND_INITIALIZER;
static Batch *held;
/* For each timeline, the value that it reaches with no further release. */
static Table timelines;
/* The process in which the timer runs, if it does: a fork inherits no threads. */
static pid_t timer_process;
static pthread_cond_t timer_changed = PTHREAD_COND_INITIALIZER;

static Semaphores make_semaphores(uint32_t count) {
    return (Semaphores){count, calloc(count, sizeof(VkSemaphore)), calloc(count, sizeof(uint64_t))};
}

static Batch *hold(VkQueue queue, uint32_t waits, uint32_t commands, uint32_t signals) {
    Batch batch = {
        .queue = (const Queue *)queue,
        .waits = make_semaphores(waits),
        .signals = make_semaphores(signals),
        .command_count = commands,
        .commands = calloc(commands, sizeof(VkCommandBuffer)),
    };
    Batch **link = &held;
    while (*link) {
        link = &(*link)->later;
    }
    *link = duplicate(&batch, sizeof batch);
    return *link;
}

static void free_batch(Batch *batch) {
    free(batch->waits.handles);
    free(batch->waits.values);
    free(batch->signals.handles);
    free(batch->signals.values);
    free(batch->commands);
    free_binds(batch->binds);
    free(batch);
}

static bool signalled_earlier(const Batch *batch, VkSemaphore semaphore) {
    for (const Batch *earlier = held; earlier != batch; earlier = earlier->later) {
        for (uint32_t i = 0; i < earlier->signals.count; i++) {
            if (earlier->signals.handles[i] == semaphore) {
                return true;
            }
        }
    }
    return false;
}

static bool is_ready(const Batch *batch) {
    if (batch->due) {
        return false;
    }
    for (const Batch *earlier = held; earlier != batch; earlier = earlier->later) {
        if (earlier->queue == batch->queue) {
            return false;
        }
    }
    for (uint32_t i = 0; i < batch->waits.count; i++) {
        VkSemaphore semaphore = batch->waits.handles[i];
        const uint64_t *reached = table_get(&timelines, semaphore);
        if (reached ? *reached < batch->waits.values[i] : signalled_earlier(batch, semaphore)) {
            return false;
        }
    }
    return true;
}

static void note_signal(VkSemaphore semaphore, uint64_t value) {
    uint64_t *reached = table_get(&timelines, semaphore);
    if (reached && *reached < value) {
        *reached = value;
    }
}

static VkResult bind_real(const Batch *batch, const VkTimelineSemaphoreSubmitInfo *values) {
    VkBindSparseInfo info = *batch->binds;
    info.pNext = values;
    info.waitSemaphoreCount = batch->waits.count;
    info.pWaitSemaphores = batch->waits.handles;
    info.signalSemaphoreCount = batch->signals.count;
    info.pSignalSemaphores = batch->signals.handles;
    return next.QueueBindSparse(batch->queue->real, 1, &info, batch->fence);
}

static VkResult submit_real(const Batch *batch) {
    if (HAS(OWNERSHIP)) {
        note_acquire_waits(batch->waits.count, batch->waits.handles);
        check_ownership(batch->queue->family, batch->command_count, batch->commands);
    }
    VkPipelineStageFlags *stages = calloc(batch->waits.count, sizeof *stages);
    for (uint32_t i = 0; i < batch->waits.count; i++) {
        stages[i] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    }
    for (uint32_t i = 0; i < batch->signals.count; i++) {
        note_signal(batch->signals.handles[i], batch->signals.values[i]);
    }
    VkTimelineSemaphoreSubmitInfo values = {
        STYPE(TIMELINE_SEMAPHORE_SUBMIT_INFO),
        .waitSemaphoreValueCount = batch->waits.count,
        .pWaitSemaphoreValues = batch->waits.values,
        .signalSemaphoreValueCount = batch->signals.count,
        .pSignalSemaphoreValues = batch->signals.values,
    };
    VkSubmitInfo info = {
        STYPE(SUBMIT_INFO),
        .pNext = &values,
        .waitSemaphoreCount = batch->waits.count,
        .pWaitSemaphores = batch->waits.handles,
        .pWaitDstStageMask = stages,
        .commandBufferCount = batch->command_count,
        .pCommandBuffers = batch->commands,
        .signalSemaphoreCount = batch->signals.count,
        .pSignalSemaphores = batch->signals.handles,
    };
    VkResult result = batch->binds ? bind_real(batch, &values)
                                   : next.QueueSubmit(batch->queue->real, 1, &info, batch->fence);
    free(stages);
    return result;
}

static VkResult release(void) {
    VkResult result = VK_SUCCESS;
    for (Batch **link = &held; *link;) {
        Batch *batch = *link;
        if (!is_ready(batch)) {
            link = &batch->later;
            continue;
        }
        VkResult submitted = submit_real(batch);
        result = result == VK_SUCCESS ? submitted : result;
        *link = batch->later;
        free_batch(batch);
        link = &held;
    }
    pthread_cond_broadcast(&released);
    return result;
}

static VkResult release_and_unlock(void) {
    VkResult result = release();
    pthread_mutex_unlock(&lock);
    return result;
}

static uint64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * (uint64_t)NS_PER_S + time.tv_nsec;
}

static Batch *next_due(void) {
    Batch *first = NULL;
    for (Batch *batch = held; batch; batch = batch->later) {
        if (batch->due && (!first || batch->due < first->due)) {
            first = batch;
        }
    }
    return first;
}

static void *run_timer(void *unused) {
    pthread_mutex_lock(&lock);
    for (Batch *batch; (batch = next_due());) {
        if (batch->due > now()) {
            struct timespec until = {batch->due / NS_PER_S, batch->due % NS_PER_S};
            pthread_cond_clockwait(&timer_changed, &lock, CLOCK_MONOTONIC, &until);
        } else {
            batch->due = 0;
            VkResult result = release();
            REQUIRE(result == VK_SUCCESS, "late work failed with %d", result);
        }
    }
    timer_process = 0;
    pthread_mutex_unlock(&lock);
    return unused;
}

static uint64_t last_due(void) {
    uint64_t latest = 0;
    for (const Batch *batch = held; batch; batch = batch->later) {
        latest = batch->due > latest ? batch->due : latest;
    }
    return latest;
}

/* Delays overlap, as latency does. Stalls add up, as slow work does. */
static void delay_if_late(Batch *batch) {
    uint64_t start = now();
    uint64_t delay_ms = HAS(LATE_WORK) && batch->command_count ? settings.delay_ms : 0;
    for (uint32_t i = 0; settings.stall_ms && i < batch->command_count; i++) {
        if (holds_tag(batch->commands[i])) {
            start = last_due() > start ? last_due() : start;
            delay_ms += settings.stall_ms;
        }
    }
    if (delay_ms == 0) {
        return;
    }
    batch->due = start + delay_ms * NS_PER_MS;
    pthread_cond_signal(&timer_changed);
    if (timer_process != getpid()) {
        pthread_t timer;
        REQUIRE(pthread_create(&timer, NULL, run_timer, NULL) == 0, "cannot start a thread");
        pthread_detach(timer);
        timer_process = getpid();
    }
}

/* For the real driver's calls that expect to have seen all that was submitted before them. */
static void lock_when_all_are_due(void) {
    pthread_mutex_lock(&lock);
    uint64_t latest = last_due();
    while (next_due() && next_due()->due <= latest) {
        pthread_cond_wait(&released, &lock);
    }
}

static VkResult finish_submission(VkQueue queue, Batch *last, VkFence fence) {
    if (fence) {
        (last ? last : hold(queue, 0, 0, 0))->fence = fence;
    }
    return release_and_unlock();
}

static VkResult CreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkSemaphore *semaphore) {
    const VkSemaphoreTypeCreateInfo *type =
        find_in_chain(info, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    VkResult result = next.CreateSemaphore(device, info, allocator, semaphore);
    if (result == VK_SUCCESS && type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE) {
        table_put(&timelines, *semaphore, &type->initialValue, sizeof type->initialValue);
    } else if (result == VK_SUCCESS) {
        /* The handle may once have been a timeline's. */
        table_remove(&timelines, *semaphore);
    }
    return result;
}

static VkResult SignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo *info) {
    pthread_mutex_lock(&lock);
    note_signal(info->semaphore, info->value);
    VkResult signalled = next.SignalSemaphore(device, info);
    VkResult submitted = release_and_unlock();
    return signalled == VK_SUCCESS ? submitted : signalled;
}

static void copy_semaphores(Semaphores *to, const VkSemaphore *handles, uint32_t value_count,
                            const uint64_t *values) {
    for (uint32_t i = 0; i < to->count; i++) {
        to->handles[i] = payload_of(handles[i]);
        to->values[i] = values && i < value_count ? values[i] : 0;
    }
}

static const VkTimelineSemaphoreSubmitInfo *values_in(const void *chain) {
    static const VkTimelineSemaphoreSubmitInfo no_values;
    const VkTimelineSemaphoreSubmitInfo *values =
        find_in_chain(chain, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
    return values ? values : &no_values;
}

static VkResult QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos,
                            VkFence fence) {
    Batch *batch = NULL;
    pthread_mutex_lock(&lock);
    for (const VkSubmitInfo *info = infos; info < infos + count; info++) {
        const VkTimelineSemaphoreSubmitInfo *values = values_in(info);
        batch = hold(queue, info->waitSemaphoreCount, info->commandBufferCount,
                     info->signalSemaphoreCount);
        copy_semaphores(&batch->waits, info->pWaitSemaphores, values->waitSemaphoreValueCount,
                        values->pWaitSemaphoreValues);
        copy_semaphores(&batch->signals, info->pSignalSemaphores, values->signalSemaphoreValueCount,
                        values->pSignalSemaphoreValues);
        for (uint32_t i = 0; i < batch->command_count; i++) {
            batch->commands[i] = info->pCommandBuffers[i];
        }
        delay_if_late(batch);
    }
    return finish_submission(queue, batch, fence);
}

static VkResult QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo *infos,
                                VkFence fence) {
    Batch *batch = NULL;
    pthread_mutex_lock(&lock);
    for (const VkBindSparseInfo *info = infos; info < infos + count; info++) {
        const VkTimelineSemaphoreSubmitInfo *values = values_in(info);
        batch = hold(queue, info->waitSemaphoreCount, 0, info->signalSemaphoreCount);
        copy_semaphores(&batch->waits, info->pWaitSemaphores, values->waitSemaphoreValueCount,
                        values->pWaitSemaphoreValues);
        copy_semaphores(&batch->signals, info->pSignalSemaphores, values->signalSemaphoreValueCount,
                        values->pSignalSemaphoreValues);
        batch->binds = copy_binds(info);
    }
    return finish_submission(queue, batch, fence);
}

static void copy_semaphore_infos(Semaphores *to, const VkSemaphoreSubmitInfo *infos) {
    for (uint32_t i = 0; i < to->count; i++) {
        to->handles[i] = payload_of(infos[i].semaphore);
        to->values[i] = infos[i].value;
    }
}

static VkResult QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *infos,
                             VkFence fence) {
    Batch *batch = NULL;
    pthread_mutex_lock(&lock);
    for (const VkSubmitInfo2 *info = infos; info < infos + count; info++) {
        batch = hold(queue, info->waitSemaphoreInfoCount, info->commandBufferInfoCount,
                     info->signalSemaphoreInfoCount);
        copy_semaphore_infos(&batch->waits, info->pWaitSemaphoreInfos);
        copy_semaphore_infos(&batch->signals, info->pSignalSemaphoreInfos);
        for (uint32_t i = 0; i < batch->command_count; i++) {
            batch->commands[i] = info->pCommandBufferInfos[i].commandBuffer;
        }
        delay_if_late(batch);
    }
    return finish_submission(queue, batch, fence);
}

/* All that a present waits for must have been submitted, so only lateness can hold it. */
static VkResult QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info) {
    lock_when_all_are_due();
    if (HAS(OWNERSHIP)) {
        note_present(info);
    }
    VkResult result = next.QueuePresentKHR(((const Queue *)queue)->real, info);
    pthread_mutex_unlock(&lock);
    return result;
}

/* A null `queue` stands for all of the device's. */
static bool holds_work(VkDevice device, const Queue *queue) {
    for (const Batch *batch = held; batch; batch = batch->later) {
        if (queue ? batch->queue == queue : batch->queue->device == device) {
            return true;
        }
    }
    return false;
}

static void lock_when_released(VkDevice device, const Queue *queue) {
    pthread_mutex_lock(&lock);
    while (holds_work(device, queue)) {
        pthread_cond_wait(&released, &lock);
    }
}

/* Waits on a fence, so that the other queues stay usable meanwhile. */
static VkResult QueueWaitIdle(VkQueue handle) {
    const Queue *queue = (const Queue *)handle;
    VkFenceCreateInfo info = {STYPE(FENCE_CREATE_INFO)};
    VkFence fence;
    VkResult result = next.CreateFence(queue->device, &info, NULL, &fence);
    if (result != VK_SUCCESS) {
        return result;
    }
    lock_when_released(queue->device, queue);
    result = finish_submission(handle, NULL, fence);
    if (result == VK_SUCCESS) {
        result = next.WaitForFences(queue->device, 1, &fence, VK_TRUE, UINT64_MAX);
    }
    next.DestroyFence(queue->device, fence, NULL);
    return result;
}

static VkResult DeviceWaitIdle(VkDevice device) {
    lock_when_released(device, NULL);
    pthread_mutex_unlock(&lock);
    return next.DeviceWaitIdle(device);
}

static VkResult GetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first,
                                    uint32_t count, size_t size, void *data, VkDeviceSize stride,
                                    VkQueryResultFlags flags) {
    if (flags & VK_QUERY_RESULT_WAIT_BIT) {
        lock_when_all_are_due();
        pthread_mutex_unlock(&lock);
    }
    return next.GetQueryPoolResults(device, pool, first, count, size, data, stride, flags);
}
