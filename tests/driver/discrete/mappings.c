/* Places all mappings in one reserved range, so that signal handlers know them by address. */
#include "mappings.h"
#include "blind_scan.h"
#include "pages.h"
#include "stage.h"
#include "uncached.h"

#include <pthread.h>
#include <sys/mman.h>

#define RESERVED_SIZE (64ull << 30)

typedef struct Mapping {
    struct Mapping *higher;
    AddressRange range;
} Mapping;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static AddressRange reserved;
static Mapping *lowest;

static uintptr_t reserve(void *address, size_t size) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (address ? MAP_FIXED : 0);
    void *start = mmap(address, size, PROT_NONE, flags, -1, 0);
    REQUIRE(start != MAP_FAILED, "cannot reserve addresses for mappings");
    return (uintptr_t)start;
}

static void set_up(void) {
    reserved.start = reserve(NULL, RESERVED_SIZE);
    reserved.end = reserved.start + RESERVED_SIZE;
    if (HAS(UNCACHED)) {
        start_counting_reads(reserved);
    }
    if (HAS(BLIND_SCAN)) {
        hide_from_scans(reserved);
    }
}

/* The first gap that fits. The page after each mapping stays closed, to catch overruns. */
static uint8_t *take_gap(size_t size) {
    uintptr_t start = reserved.start;
    Mapping **link = &lowest;
    for (; *link && (*link)->range.start < start + size + PAGE; link = &(*link)->higher) {
        start = (*link)->range.end + PAGE;
    }
    REQUIRE(start + size <= reserved.end, "too much memory is mapped");
    *link = duplicate(&(Mapping){*link, {start, start + size}}, sizeof(Mapping));
    return (uint8_t *)start;
}

uint8_t *open_mapping(uint8_t *pages, size_t size, bool uncached) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_up);
    size = align_up(size, PAGE);
    pthread_mutex_lock(&lock);
    uint8_t *mapping = take_gap(size);
    pthread_mutex_unlock(&lock);
    /* With an old size of 0, this maps shared pages once more. */
    REQUIRE(mremap(pages, 0, size, MREMAP_MAYMOVE | MREMAP_FIXED, mapping) == mapping,
            "cannot map memory a second time");
    if (uncached) {
        set_uncached(mapping, size, true);
    }
    return mapping;
}

void close_mapping(uint8_t *mapping, size_t size) {
    size = align_up(size, PAGE);
    if (HAS(UNCACHED)) {
        set_uncached(mapping, size, false);
    }
    reserve(mapping, size);
    pthread_mutex_lock(&lock);
    Mapping **link = &lowest;
    while ((*link)->range.start != (uintptr_t)mapping) {
        link = &(*link)->higher;
    }
    Mapping *closed = *link;
    *link = closed->higher;
    pthread_mutex_unlock(&lock);
    free(closed);
}
