/* A step is recorded as commands that put it in a mailbox, set one event and wait for another. A
 * thread of the device watches the first event, runs the step, and sets the second. */
#include "host_steps.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(AllocateCommandBuffers)                                                                \
    REPLACE(BeginCommandBuffer)                                                                    \
    REPLACE(DestroyDevice)                                                                         \
    CALL(CreateBuffer)                                                                             \
    CALL(DestroyBuffer)                                                                            \
    CALL(AllocateMemory)                                                                           \
    CALL(FreeMemory)                                                                               \
    CALL(BindBufferMemory)                                                                         \
    CALL(GetBufferDeviceAddress)                                                                   \
    CALL(CreateEvent)                                                                              \
    CALL(DestroyEvent)                                                                             \
    CALL(GetEventStatus)                                                                           \
    CALL(SetEvent)                                                                                 \
    CALL(ResetEvent)                                                                               \
    CALL(CmdPipelineBarrier)                                                                       \
    CALL(CmdUpdateBuffer)                                                                          \
    CALL(CmdSetEvent)                                                                              \
    CALL(CmdWaitEvents)                                                                            \
    CALL(CmdResetEvent)
DEFINE_STAGE(discrete_host_steps_stage, settings.discrete, COMMANDS);

enum { POLL_MICROSECONDS = 200, MAILBOX_MEMORY = 4096 };

typedef struct {
    void (*run)(void *);
    void *data;
} Step;

typedef struct {
    Step step;
    uint8_t arguments[ARGUMENT_ROOM];
} Mailbox;

typedef struct {
    VkDevice device;
    VkBuffer buffer;
    VkDeviceMemory memory;
    Mailbox *mailbox;
    VkEvent asked, done;
    pthread_t thread;
    atomic_bool stopping;
} Runner;

typedef struct Kept {
    struct Kept *older;
    max_align_t bytes[];
} Kept;

typedef struct {
    VkDevice device;
    Kept *newest;
} Recording;

static Table runners, recordings;

static void forget(Recording *recording) {
    while (recording && recording->newest) {
        Kept *kept = recording->newest;
        recording->newest = kept->older;
        free(kept);
    }
}

/* What a freed command buffer kept goes when its handle comes round again. */
static VkResult AllocateCommandBuffers(VkDevice device, const VkCommandBufferAllocateInfo *info,
                                       VkCommandBuffer *cmds) {
    VkResult result = next.AllocateCommandBuffers(device, info, cmds);
    for (uint32_t i = 0; result == VK_SUCCESS && i < info->commandBufferCount; i++) {
        forget(table_get(&recordings, cmds[i]));
        table_put(&recordings, cmds[i], &(Recording){device}, sizeof(Recording));
    }
    return result;
}

static VkResult BeginCommandBuffer(VkCommandBuffer cmd, const VkCommandBufferBeginInfo *info) {
    forget(table_get(&recordings, cmd));
    return next.BeginCommandBuffer(cmd, info);
}

VkDevice device_of(VkCommandBuffer cmd) {
    return ((const Recording *)table_get(&recordings, cmd))->device;
}

void *keep(VkCommandBuffer cmd, const void *data, size_t size) {
    Recording *recording = table_get(&recordings, cmd);
    Kept *kept = calloc(1, sizeof *kept + size);
    REQUIRE(kept, "cannot keep %zu bytes for a command buffer", size);
    kept->older = recording->newest;
    recording->newest = kept;
    return data ? memcpy(kept->bytes, data, size) : kept->bytes;
}

static void *run_steps(void *argument) {
    Runner *runner = argument;
    while (!runner->stopping) {
        if (next.GetEventStatus(runner->device, runner->asked) != VK_EVENT_SET) {
            usleep(POLL_MICROSECONDS);
            continue;
        }
        next.ResetEvent(runner->device, runner->asked);
        runner->mailbox->step.run(runner->mailbox->step.data);
        next.SetEvent(runner->device, runner->done);
    }
    return NULL;
}

static void start_runner(Runner *runner) {
    VkDevice device = runner->device;
    VkBufferCreateInfo buffer = {
        STYPE(BUFFER_CREATE_INFO),
        .size = sizeof(Mailbox),
        .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT |
                 VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT,
    };
    VkMemoryAllocateInfo memory = {STYPE(MEMORY_ALLOCATE_INFO), NULL, MAILBOX_MEMORY};
    VkEventCreateInfo event = {STYPE(EVENT_CREATE_INFO)};
    bool failed = next.CreateBuffer(device, &buffer, NULL, &runner->buffer) ||
                  next.AllocateMemory(device, &memory, NULL, &runner->memory) ||
                  next.BindBufferMemory(device, runner->buffer, runner->memory, 0) ||
                  next.CreateEvent(device, &event, NULL, &runner->asked) ||
                  next.CreateEvent(device, &event, NULL, &runner->done);
    REQUIRE(!failed, "cannot make a mailbox");
    VkBufferDeviceAddressInfo which = {STYPE(BUFFER_DEVICE_ADDRESS_INFO), NULL, runner->buffer};
    runner->mailbox = at_address(next.GetBufferDeviceAddress(device, &which));
    REQUIRE(pthread_create(&runner->thread, NULL, run_steps, runner) == 0, "cannot start a thread");
}

static Runner *runner_of(VkCommandBuffer cmd) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    VkDevice device = device_of(cmd);
    pthread_mutex_lock(&lock);
    Runner *runner = table_get(&runners, device);
    if (!runner) {
        runner = table_put(&runners, device, &(Runner){device}, sizeof(Runner));
        start_runner(runner);
    }
    pthread_mutex_unlock(&lock);
    return runner;
}

static void DestroyDevice(VkDevice device, const VkAllocationCallbacks *allocator) {
    Runner *runner = table_get(&runners, device);
    if (runner) {
        runner->stopping = true;
        pthread_join(runner->thread, NULL);
        next.DestroyEvent(device, runner->asked, NULL);
        next.DestroyEvent(device, runner->done, NULL);
        next.DestroyBuffer(device, runner->buffer, NULL);
        next.FreeMemory(device, runner->memory, NULL);
        table_remove(&runners, device);
    }
    next.DestroyDevice(device, allocator);
}

/* Lavapipe runs these commands inside a render pass too. */
void record_step(VkCommandBuffer cmd, void (*run)(void *), void *data) {
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkMemoryBarrier memory = {
        STYPE(MEMORY_BARRIER), NULL, VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_MEMORY_READ_BIT,
    };
    const Runner *runner = runner_of(cmd);
    next.CmdUpdateBuffer(cmd, runner->buffer, 0, sizeof(Step), &(Step){run, data});
    next.CmdPipelineBarrier(cmd, all, all, 0, 1, &memory, 0, NULL, 0, NULL);
    next.CmdSetEvent(cmd, runner->asked, all);
    next.CmdWaitEvents(cmd, 1, &runner->done, VK_PIPELINE_STAGE_HOST_BIT, all, 1, &memory, 0, NULL,
                       0, NULL);
    next.CmdResetEvent(cmd, runner->done, all);
}

VkDeviceAddress argument_room(VkCommandBuffer cmd) {
    return (uintptr_t)runner_of(cmd)->mailbox->arguments;
}
