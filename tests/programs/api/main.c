/* The rest of the API that real programs use, one feature a case. */
#include "harness/harness.h"

extern const Case compute_cases[];
extern const Case descriptor_cases[];
extern const Case graphics_cases[];
extern const Case pipeline_cases[];
extern const Case query_cases[];
extern const Case synchronization_cases[];
extern const Case address_cases[];
extern const Case external_cases[];
extern const Case host_copy_cases[];

int main(int argc, char **argv) {
    const Case *tables[] = {
        compute_cases,
        descriptor_cases,
        graphics_cases,
        pipeline_cases,
        query_cases,
        synchronization_cases,
        address_cases,
        external_cases,
        host_copy_cases,
        NULL,
    };
    return run_cases(argc, argv, tables);
}
