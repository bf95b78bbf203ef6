/* Picks a case by the name on the command line. */
#include "harness.h"

int run_cases(int argc, char **argv, const Case *const *tables) {
    if (argc != 2) {
        usage("NAME|list");
    }
    bool listing = strcmp(argv[1], "list") == 0;
    for (; *tables; tables++) {
        for (const Case *entry = *tables; entry->name; entry++) {
            if (listing) {
                puts(entry->name);
            } else if (strcmp(argv[1], entry->name) == 0) {
                entry->run();
                gpu_close();
                return exit_status();
            }
        }
    }
    if (!listing) {
        usage("NAME|list");
    }
    return EXIT_SUCCESS;
}

unsigned parse_count(const char *text) {
    char *end;
    long count = strtol(text, &end, 10);
    if (*end || count <= 0 || count > INT32_MAX) {
        fprintf(stderr, "'%s' is not a positive whole number\n", text);
        exit(EXIT_USAGE);
    }
    return count;
}

double parse_amount(const char *text) {
    char *end;
    double amount = strtod(text, &end);
    if (*end || !(amount > 0 && amount < 1e6)) {
        fprintf(stderr, "'%s' is not a positive number below a million\n", text);
        exit(EXIT_USAGE);
    }
    return amount;
}
