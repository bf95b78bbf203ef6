/* What the environment asks of the driver. README.md describes the variables. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define FAULTS(X)                                                                                  \
    X(FILL, "fill")                                                                                \
    X(UNSTEADY_FILL, "unsteady-fill")                                                              \
    X(UPDATE, "update")                                                                            \
    X(CLEAR_COLOR, "clear-color")                                                                  \
    X(CLEAR_DEPTH, "clear-depth")                                                                  \
    X(CLEAR_ATTACHMENTS, "clear-attachments")                                                      \
    X(DROP_DRAW, "drop-draw")                                                                      \
    X(DROP_DISPATCH, "drop-dispatch")                                                              \
    X(DROP_TRACE, "drop-trace")                                                                    \
    X(DROP_BUILD, "drop-build")                                                                    \
    X(DROP_BIND, "drop-bind")                                                                      \
    X(DROP_GENERATED, "drop-generated")                                                            \
    X(DROP_DESCRIPTOR_OFFSETS, "drop-descriptor-offsets")                                          \
    X(WRONG_SAMPLER, "wrong-sampler")                                                              \
    X(WRONG_CONSTANT, "wrong-constant")                                                            \
    X(WRONG_SHADER_CONSTANT, "wrong-shader-constant")                                              \
    X(FILL_ALIGN, "fill-align")                                                                    \
    X(WHOLE_SIZE_ROUND_UP, "whole-size-round-up")                                                  \
    X(WHOLE_SIZE_OFFSET_TWICE, "whole-size-offset-twice")                                          \
    X(UNSWIZZLED_4444, "unswizzled-4444")                                                          \
    X(FIRST_SLICE, "first-slice")                                                                  \
    X(WIPE_STENCIL, "wipe-stencil")                                                                \
    X(STENCIL_ZERO, "stencil-zero")                                                                \
    X(IMAGE_FORMAT, "image-format")                                                                \
    X(HANG_PARTIAL_MSAA, "hang-partial-msaa")                                                      \
    X(CRASH_FILL, "crash-fill")                                                                    \
    X(CRASH_SUBMIT, "crash-submit")                                                                \
    X(LOSE_DEVICE, "lose-device")                                                                  \
    X(ROUND_OTHER_WAY, "round-other-way")                                                          \
    X(GARBAGE, "garbage")                                                                          \
    X(LATE_FILL, "late-fill")                                                                      \
    X(UNDEFINED_COLOR, "undefined-color")                                                          \
    X(SHARED_HANDLES, "shared-handles")                                                            \
    X(MEMORY_ADDRESS_TAKEN, "memory-address-taken")                                                \
    X(BUFFER_ADDRESS_TAKEN, "buffer-address-taken")

/* What real GPUs do beyond the plain discrete mode. */
#define TRAITS(X)                                                                                  \
    X(UNCACHED, "uncached")                                                                        \
    X(BLIND_SCAN, "blind-scan")                                                                    \
    X(LATE_WORK, "late-work")                                                                      \
    X(LOW_ADDRESSES, "low-addresses")                                                              \
    X(OPAQUE_ADDRESSES, "opaque-addresses")                                                        \
    X(EXPORTED_SEMAPHORES, "exported-semaphores")                                                  \
    X(MODULE_IDENTIFIERS, "module-identifiers")                                                    \
    X(OWNERSHIP, "ownership")

#define FAULT_ENUMERATOR(id, name) FAULT_##id,
typedef enum { FAULT_NONE, FAULTS(FAULT_ENUMERATOR) } Fault;
#define TRAIT_ENUMERATOR(id, name) TRAIT_##id,
typedef enum { TRAITS(TRAIT_ENUMERATOR) TRAIT_COUNT } Trait;

typedef struct {
    const char *real;
    Fault fault;
    uint64_t nth; /* 0 for every call */
    bool has_value;
    uint32_t value;
    uint64_t dropped_tag, spoiled_tag; /* 0 for none */
    uint64_t stall_ms;
    bool discrete;
    bool traits[TRAIT_COUNT];
    uint64_t delay_ms;
    const char *reads_log;
    const char *shader_cache;
    const char *hide;
    uint32_t api_version; /* 0 for the real one */
    bool updated;
    const char *log;
    const char *usage_log;
} Settings;

extern Settings settings;

#define HAS(trait) (settings.traits[TRAIT_##trait])

void read_settings(void);
/* Counts a call that `fault` could affect, and says whether it does. */
bool strikes(Fault fault);
/* The same, for a call whose data or clear value starts at `data`. */
bool strikes_value(Fault fault, const void *data);
bool is_hidden(const char *name);

void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Aborts with a message unless the condition holds. */
#define REQUIRE(condition, ...) ((condition) ? (void)0 : (complain(__VA_ARGS__), abort()))
