/* Ray tracing, descriptor buffers, generated commands, sparse resources and maintenance8. Each case
 * ends with rounds of one submission each, and prints the number of the last, counted from 1. */
#include "cases.h"
#include "harness/harness.h"

static const Case cases[] = {
    {"ray-query", ray_query},
    {"ray-update", ray_update},
    {"ray-compact", ray_compact},
    {"ray-cache", ray_cache},
    {"ray-pipeline", ray_pipeline},
    {"ray-libraries", ray_libraries},
    {"ray-indirect-build", ray_indirect_build},
    {"descriptor-buffers", descriptor_buffers},
    {"descriptor-heap", descriptor_heap},
    {"generated-commands", generated_commands},
    {"sparse-buffer", sparse_buffer},
    {"sparse-image", sparse_image},
    {"maintenance8", maintenance8},
    {0},
};

int main(int argc, char **argv) {
    int status = run_cases(argc, argv, (const Case *[]){cases, NULL});
    if (submission_count()) {
        printf("%u\n", submission_count());
    }
    return status;
}
