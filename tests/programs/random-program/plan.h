/* A random program as data. It depends on the seed and the features alone, never on the device.
 * Every resource holds 32-bit words: a buffer's are in a row, an image's are R32_UINT texels. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan.h>

enum {
    MAX_ALLOCATIONS = 64,
    MAX_RESOURCES = 96,
    MAX_COMMANDS = 256,
    MAX_SUBMISSIONS = 16,
    MAX_STEPS = 512,
    BINDLESS_SLOTS = 64,
    MAX_SIDE = 32,
    MAX_WORDS = MAX_SIDE * MAX_SIDE,
    /* No device has a larger atom, or aligns descriptors to more. */
    ATOM_WORDS = 64,
    /* How far the second of two overlapping buffers lies behind the first. */
    OVERLAP_SHIFT = 256,
};

/* Each seed uses some of these, with the given chance in a hundred. */
#define FEATURES(X)                                                                                \
    X(DISPATCHES, "dispatches", 85)                                                                \
    X(DRAWS, "draws", 50)                                                                          \
    X(BLITS, "blits", 35)                                                                          \
    X(DONT_CARE, "dont-care", 40)                                                                  \
    X(BINDLESS, "bindless", 50)                                                                    \
    X(ADDRESSES, "addresses", 55)                                                                  \
    X(ADDRESS_HALVES, "address-halves", 60)                                                        \
    X(ADDRESS_TABLES, "address-tables", 60)                                                        \
    X(ALIASES, "aliases", 55)                                                                      \
    X(TRANSIENTS, "transients", 45)                                                                \
    X(CACHED_MEMORY, "cached-memory", 40)                                                          \
    X(LARGE_ALLOCATIONS, "large-allocations", 30)                                                  \
    X(HELD_VALUES, "held-values", 60)                                                              \
    X(UNDEFINED_COPIES, "undefined-copies", 40)                                                    \
    X(EARLY_FREES, "early-frees", 55)                                                              \
    X(RESUBMISSION, "resubmission", 45)                                                            \
    X(POLLING, "polling", 40)                                                                      \
    X(THREAD, "thread", 45)                                                                        \
    X(GATES, "gates", 30)                                                                          \
    X(WINDOW, "window", 35)                                                                        \
    X(RANGE, "range", 55)

#define FEATURE_ENUMERATOR(id, name, chance) WITH_##id,
typedef enum { FEATURES(FEATURE_ENUMERATOR) FEATURE_COUNT } Feature;

/* The last two fall back to coherent memory on a device that lacks them. */
typedef enum { IN_DEVICE, IN_COHERENT, IN_CACHED, IN_MAPPED_DEVICE } MemoryKind;

typedef enum {
    NEIGHBOURS,          /* one or more resources, side by side */
    OVERLAPPING_BUFFERS, /* two, which share some words */
    ALIASED_IMAGES,      /* two, with VK_IMAGE_CREATE_ALIAS_BIT */
    ROWS_OVER_IMAGE,     /* a linear image, and a buffer over it */
    SPANNED_IMAGE,       /* a buffer, whose unused end lies over an image */
    TAKING_TURNS,        /* transient resources, of which one at a time has contents */
} Sharing;

typedef struct {
    Sharing sharing;
    MemoryKind memory;
    bool large; /* the resources lie in the middle of more than 1 MiB */
    unsigned first_resource, resource_count;
} Allocation;

/* ROWS is a buffer over a linear image, whose words are found by the image's row pitch. */
typedef enum { BUFFER, ROWS, IMAGE, LINEAR_IMAGE } Shape;

typedef struct {
    Shape shape;
    unsigned allocation;
    unsigned width, height; /* a BUFFER's height is 1 */
    /* Defined aliases have the same contents: those of this resource, from this word on. */
    unsigned contents, first_word;
    VkImageLayout layout; /* between commands */
    unsigned slot;        /* in the bindless arrays */
} Resource;

/* A box of an image. In a buffer, width times height words in a row, from x on. */
typedef struct {
    unsigned resource, x, y, width, height;
} Region;

typedef enum {
    TAKE_OVER, /* starts a resource's turn, or an image's life, with undefined contents */
    FILL,
    UPDATE,
    CLEAR_IMAGE,
    CLEAR_ATTACHMENT,
    CLEAR_ON_LOAD,
    COPY,
    BLIT,
    DISPATCH,
    DRAW,
} CommandKind;

/* How a shader reaches its resources. */
typedef enum {
    BY_DESCRIPTORS,
    BY_BINDLESS,
    BY_PUSHED_ADDRESS,
    BY_ADDRESS_HALVES,
    BY_MAPPED_TABLE,
    BY_UPDATED_TABLE,
    BY_COPIED_TABLE,
    WAY_COUNT,
} Way;

/* Its tag, and its number in a description, is its index plus 1. */
typedef struct {
    CommandKind kind;
    Region from, to; /* `from` is empty if nothing is read */
    uint32_t value;
    Way way;
    bool narrow;      /* descriptors, addresses and the scissor hug the regions */
    bool accumulates; /* a dispatch also reads its target */
    bool dont_care;   /* a draw's pass does not load the image */
    bool mirrors;     /* a blit swaps left and right */
    unsigned first_run, last_run;
    /* If it were left out, undefined bytes might hold the right value by chance. */
    bool may_pass_unseen;
} Command;

/* One command buffer's worth. */
typedef struct {
    unsigned first_command, command_count;
    unsigned command_buffer;
    bool presents;
    Region shown; /* copied to the presented image, unless it is empty */
    bool raises_flag;
} Batch;

typedef enum {
    CREATE,
    DESTROY,
    RECORD,
    SUBMIT,
    OPEN_GATE,
    WAIT,
    HOST_WRITE,
    HOST_READ,
    START_THREAD,
    JOIN_THREAD,
} StepKind;

typedef enum {
    FOR_FENCE,
    FOR_QUEUE,
    FOR_DEVICE,
    FOR_TIMELINE,
    POLL_FENCE,
    POLL_TIMELINE,
    POLL_FLAG, /* in coherent memory, with no call at all */
} WaitKind;

typedef enum { NOISE, CONSTANT, SAME_AGAIN, FROM_DIGEST } Pattern;

typedef struct {
    StepKind kind;
    unsigned index;      /* of the allocation or the batch */
    unsigned submission; /* from 1 */
    bool gated;          /* the submission waits until the host opens its gate */
    WaitKind wait;
    Region region;
    Pattern pattern;
    uint32_t value;
    const bool *defined; /* for each word that the host reads */
} Step;

typedef struct {
    bool with[FEATURE_COUNT];
    unsigned allocation_count, resource_count, command_count, batch_count, step_count;
    Allocation allocations[MAX_ALLOCATIONS];
    Resource resources[MAX_RESOURCES];
    Command commands[MAX_COMMANDS];
    Batch batches[MAX_SUBMISSIONS];
    Step steps[MAX_STEPS];
    /* What a test should capture: "--submits A-B", "--frames A-B", or nothing for the whole run. */
    char capture[32];
    /* The command that a test should break, which runs only within that; 0 if there is none. */
    unsigned faulty_tag;
    bool spoil;
} Plan;

extern Plan plan;
extern const char *const feature_names[FEATURE_COUNT];

void make_plan(uint64_t seed, const bool forbidden[FEATURE_COUNT]);
void describe_plan(void);
/* Runs it on the first device, and returns a digest of all that the host read back. */
uint64_t run_plan(void);

static inline unsigned words_in(Region region) {
    return region.width * region.height;
}

static inline const Resource *resource_of(Region region) {
    return &plan.resources[region.resource];
}

static inline bool is_image(const Resource *resource) {
    return resource->shape >= IMAGE;
}

static inline Region whole(unsigned resource) {
    const Resource *all = &plan.resources[resource];
    return (Region){resource, 0, 0, all->width, all->height};
}
