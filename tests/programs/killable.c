/* Four threads record fills until the process is killed. Each fill's data is thread << 24 | counter,
 * with counters from 1. FILE holds one 32-bit word a thread: the counter of its last fill that
 * returned. A trace of the killed process must hold at least those fills. */
#include "harness/harness.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

enum { THREADS = 4, FILLS_PER_SUBMISSION = 64, COUNTER_LIMIT = 1 << 24 };

static _Atomic uint32_t *returned;

static void map_counters(const char *path) {
    const size_t size = THREADS * sizeof *returned;
    int fd = open(path, O_RDWR | O_CREAT | O_TRUNC, 0644);
    if (fd < 0 || ftruncate(fd, size) != 0) {
        fail("cannot write %s", path);
    }
    returned = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (returned == MAP_FAILED) {
        fail("cannot map %s", path);
    }
    close(fd);
}

static void work(unsigned thread) {
    Buffer buffer = device_buffer("counters", FILLS_PER_SUBMISSION * 4, 0);
    VkCommandBuffer cmd = begin_commands_in(make_command_pool(gpu.queue.family));
    for (uint32_t counter = 1; counter < COUNTER_LIMIT; counter++) {
        uint32_t slot = counter % FILLS_PER_SUBMISSION;
        vkCmdFillBuffer(cmd, buffer.handle, slot * 4, 4, thread << 24 | counter);
        returned[thread] = counter;
        if (slot == 0) {
            run(cmd);
            restart_commands(cmd);
        }
    }
    /* A larger counter would run into the thread's number. */
    for (;;) {
        pause();
    }
}

int main(int argc, char **argv) {
    if (argc != 2) {
        usage("FILE");
    }
    map_counters(argv[1]);
    gpu_open(NULL);
    run_threads(THREADS, work);
    return EXIT_FAILURE;
}
