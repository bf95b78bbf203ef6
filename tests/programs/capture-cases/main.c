/* Valid programs that are hard to record faithfully. */
#include "harness/harness.h"

extern const Case memory_cases[];
extern const Case ignored_cases[];
extern const Case timing_cases[];
extern const Case process_cases[];

int main(int argc, char **argv) {
    const Case *tables[] = {
        memory_cases,
        ignored_cases,
        timing_cases,
        process_cases,
        NULL,
    };
    return run_cases(argc, argv, tables);
}
