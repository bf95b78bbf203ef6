/* A valid program that a seed chooses. It prints what a test should capture, which command the test
 * should break, and a digest of all that it read back, which is the same on every honest device. */
#include "harness/harness.h"
#include "plan.h"

#include <inttypes.h>

#define ARGUMENTS "SEED [--describe] [--without FEATURE,...]"

static void forbid(char *list, bool forbidden[FEATURE_COUNT]) {
    for (const char *name; (name = strsep(&list, ","));) {
        Feature feature = 0;
        while (feature < FEATURE_COUNT && strcmp(name, feature_names[feature]) != 0) {
            feature++;
        }
        if (feature == FEATURE_COUNT) {
            fprintf(stderr, "'%s' is not a feature; plan.h lists them\n", name);
            exit(EXIT_USAGE);
        }
        forbidden[feature] = true;
    }
}

int main(int argc, char **argv) {
    bool describing = false, forbidden[FEATURE_COUNT] = {0};
    if (argc < 2) {
        usage(ARGUMENTS);
    }
    for (int i = 2; i < argc; i++) {
        if (strcmp(argv[i], "--describe") == 0) {
            describing = true;
        } else if (strcmp(argv[i], "--without") == 0 && i + 1 < argc) {
            forbid(argv[++i], forbidden);
        } else {
            usage(ARGUMENTS);
        }
    }
    make_plan(parse_count(argv[1]), forbidden);
    if (*plan.capture) {
        printf("capture %s\n", plan.capture);
    }
    if (plan.faulty_tag) {
        printf("%s %u\n", plan.spoil ? "spoil" : "drop", plan.faulty_tag);
    }
    if (describing) {
        describe_plan();
    } else {
        printf("digest %016" PRIx64 "\n", run_plan());
    }
    return exit_status();
}
