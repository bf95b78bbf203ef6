/* Tells the caller which submission to capture. */
#pragma once

#include "harness/harness.h"

static inline void announce_next_submission(void) {
    printf("capture submission %u\n", submission_count() + 1);
}

static inline void run_announced(VkCommandBuffer cmd) {
    announce_next_submission();
    run(cmd);
}
