/* Submits a fill of 0x11111111 and waits for it, records a fill of 0xdeadf111, and then dies. */
#include "harness/harness.h"

#include <signal.h>
#include <unistd.h>

#ifdef _WIN32
#include <errhandlingapi.h>
#include <processthreadsapi.h>

static void kill_self(void) {
    TerminateProcess(GetCurrentProcess(), 9);
}

static void die_quietly(void) {
    const unsigned no_dialog = 2;
    SetErrorMode(no_dialog);
}
#else
#include <sys/resource.h>

static void kill_self(void) {
    raise(SIGKILL);
}

static void die_quietly(void) {
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
}
#endif

static void exit_abruptly(void) {
    _exit(3);
}

static void write_to_null(void) {
    volatile int *volatile nowhere = NULL;
    *nowhere = 0;
}

static const Case deaths[] = {
    {"abort", abort},
    {"exit", exit_abruptly},
    {"segv", write_to_null},
    {"kill", kill_self},
};

int main(int argc, char **argv) {
    const Case *death = NULL;
    for (size_t i = 0; argc == 2 && i < COUNT(deaths); i++) {
        if (strcmp(argv[1], deaths[i].name) == 0) {
            death = &deaths[i];
        }
    }
    if (!death) {
        usage("abort|exit|segv|kill");
    }
    die_quietly();

    gpu_open(NULL);
    Buffer buffer = host_buffer("survivor", 256, 0);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, 0x11111111);
    run(cmd);
    expect_filled(&buffer, 0x11111111);
    fill(begin_commands(), &buffer, 0, VK_WHOLE_SIZE, 0xdeadf111);
    death->run();
    return EXIT_FAILURE;
}
