/* What current engines do, one habit a case. Commands that a test may break are tagged. */
#include "harness/harness.h"

extern const Case result_cases[];
extern const Case undefined_cases[];
extern const Case host_write_cases[];
extern const Case wide_mapping_cases[];
extern const Case alias_cases[];
extern const Case address_cases[];
extern const Case carry_over_cases[];
extern const Case damage_cases[];
extern const Case cached_shader_cases[];
extern const Case external_cases[];

int main(int argc, char **argv) {
    const Case *tables[] = {
        result_cases,
        undefined_cases,
        host_write_cases,
        wide_mapping_cases,
        alias_cases,
        address_cases,
        carry_over_cases,
        damage_cases,
        cached_shader_cases,
        external_cases,
        NULL,
    };
    return run_cases(argc, argv, tables);
}
