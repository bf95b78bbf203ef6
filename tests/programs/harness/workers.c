/* Starts and joins threads, and reads the clock. */
#include "harness.h"

#include <pthread.h>
#include <time.h>

typedef struct {
    pthread_t thread;
    void (*work)(unsigned index);
    unsigned index;
} Worker;

static void *start(void *argument) {
    const Worker *worker = argument;
    worker->work(worker->index);
    return NULL;
}

void run_threads(unsigned count, void (*work)(unsigned index)) {
    Worker workers[MAX_THREADS];
    if (count > MAX_THREADS) {
        fail("at most %d threads can run", MAX_THREADS);
    }
    for (unsigned i = 0; i < count; i++) {
        workers[i] = (Worker){.work = work, .index = i};
        if (pthread_create(&workers[i].thread, NULL, start, &workers[i]) != 0) {
            fail("cannot start a thread");
        }
    }
    for (unsigned i = 0; i < count; i++) {
        pthread_join(workers[i].thread, NULL);
    }
}

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec * 1e-9;
}
