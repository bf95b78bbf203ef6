/* The forms that clears, fills, updates and the copies around them can take. */
#include "harness/harness.h"

extern const Case subresource_cases[];
extern const Case value_cases[];
extern const Case pass_cases[];
extern const Case recording_cases[];
extern const Case copy_cases[];
extern const Case undefined_cases[];

int main(int argc, char **argv) {
    const Case *tables[] = {
        subresource_cases,
        value_cases,
        pass_cases,
        recording_cases,
        copy_cases,
        undefined_cases,
        NULL,
    };
    return run_cases(argc, argv, tables);
}
