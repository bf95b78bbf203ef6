/* Workloads for benchmarks, in the shape of a current engine. They check no results. */
#include "harness/harness.h"
#include "workloads.h"

int main(int argc, char **argv) {
    const char *name = argc > 1 ? argv[1] : "";
    if (strcmp(name, "jobs") == 0 && argc == 5) {
        run_jobs(parse_count(argv[2]), parse_count(argv[3]), parse_count(argv[4]));
    } else if (strcmp(name, "frame") == 0 && argc <= 3) {
        run_frame(argc == 3 ? parse_amount(argv[2]) : 1);
    } else if (strcmp(name, "deferred") == 0 && argc == 2) {
        run_deferred();
    } else if (strcmp(name, "multisampled") == 0 && argc == 2) {
        run_multisampled();
    } else {
        usage("jobs BUFFERS JOBS FRAMES | frame [SCALE] | deferred | multisampled");
    }
    gpu_close();
    return exit_status();
}
