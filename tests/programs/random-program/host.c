/* Reads and writes mapped words. */
#include "host.h"
#include "dice.h"
#include "objects.h"

#include <pthread.h>
#include <unistd.h>

/* The second thread writes in bursts, so that some fall before, in and after the submission. */
enum { BURSTS = 6, BURST_GAP_MICROSECONDS = 200 };

static uint64_t digest;
static pthread_t writer;

uint64_t current_digest(void) {
    return digest;
}

void read_words(const Step *step) {
    volatile uint32_t *words = begin_host_access(step->region);
    for (unsigned n = 0; n < words_in(step->region); n++) {
        if (step->defined[n]) {
            digest = scramble(digest + words[n] + 1);
        }
    }
}

void write_words(const Step *step) {
    volatile uint32_t *words = begin_host_access(step->region);
    uint32_t value = step->value ^ (step->pattern == FROM_DIGEST ? digest : 0);
    for (unsigned n = 0; n < words_in(step->region); n++) {
        if (step->pattern == SAME_AGAIN) {
            words[n] = words[n];
        } else {
            words[n] = step->pattern == CONSTANT ? value : noise_word(value, n);
        }
    }
    end_host_write(step->region);
}

static void *write_in_bursts(void *argument) {
    const Step *step = argument;
    volatile uint32_t *words = begin_host_access(step->region);
    for (unsigned burst = 0; burst < BURSTS; burst++) {
        usleep(BURST_GAP_MICROSECONDS);
        for (unsigned n = burst; n < words_in(step->region); n += BURSTS) {
            words[n] = noise_word(step->value, n);
        }
    }
    return NULL;
}

void start_writing(const Step *step) {
    if (pthread_create(&writer, NULL, write_in_bursts, (void *)step) != 0) {
        fail("cannot start a thread");
    }
}

void finish_writing(void) {
    pthread_join(writer, NULL);
}
