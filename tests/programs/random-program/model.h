/* What the planner must know to keep a program valid: which words are defined, and which
 * submissions may still be using them. */
#pragma once

#include "plan.h"

/* A COMMON value is one that memory might hold by chance, such as zero. */
typedef enum { UNDEFINED, COMMON, UNIQUE } WordState;

typedef struct {
    uint8_t state;
    uint8_t used_by, written_by; /* the last submissions */
} Word;

typedef struct {
    Word words[MAX_RESOURCES][OVERLAP_SHIFT + MAX_WORDS];
    bool usable[MAX_RESOURCES];
    bool live[MAX_ALLOCATIONS];
    unsigned allocation_used_by[MAX_ALLOCATIONS];
    unsigned submitted;
    unsigned retired; /* the last submission that Vulkan has said is complete */
    unsigned visible; /* the last one that the host knows to be done with memory */
} Model;

extern Model model;

Word *word_of(Region region, unsigned n);
bool is_defined(Region region);
bool is_mapped(unsigned resource);
bool is_coherent(unsigned resource);
/* The submission that must be done before the host reads, or writes, a region. */
unsigned host_must_await(Region region, bool writes);

bool is_possible(const Command *command);
/* Both belong to the submission after the last one. */
void apply_command(Command *command);
void apply_read(Region region);
void apply_host_write(const Step *step);
