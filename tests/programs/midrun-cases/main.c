/* Programs with one submission that depends on what came before it. Each prints
 * "capture submission N", counted from 1: the one to capture alone. */
#include "harness/harness.h"

extern const Case contents_cases[];
extern const Case object_cases[];
extern const Case signal_cases[];

int main(int argc, char **argv) {
    const Case *tables[] = {
        contents_cases,
        object_cases,
        signal_cases,
        NULL,
    };
    return run_cases(argc, argv, tables);
}
