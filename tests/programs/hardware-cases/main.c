/* Checks that the test driver has each trait of a real GPU. A case fails on a driver without it.
 * The cases of misuse.c succeed there, and the test driver must abort them. */
#include "harness/harness.h"

extern const Case mapping_cases[];
extern const Case device_cases[];
extern const Case misuse_cases[];

int main(int argc, char **argv) {
    const Case *tables[] = {mapping_cases, device_cases, misuse_cases, NULL};
    return run_cases(argc, argv, tables);
}
