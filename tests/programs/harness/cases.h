/* The command line of a program that holds several cases: `PROGRAM NAME` or `PROGRAM list`. */
#pragma once

#include <stddef.h>

/* A case opens the device that it needs; run_cases closes it. */
typedef struct {
    const char *name;
    void (*run)(void);
} Case;

/* Takes a null-terminated list of tables that each end with an empty case. */
int run_cases(int argc, char **argv, const Case *const *tables);

/* Reads a positive whole number, or ends the program. */
unsigned parse_count(const char *text);
/* Reads a positive number that may have a fraction, or ends the program. */
double parse_amount(const char *text);
