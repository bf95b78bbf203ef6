/* What vkMapMemory returns: a second mapping of the pages, apart from the one that the real driver
 * works on, so that only the host's accesses go through it. */
#pragma once

#include "settings.h"

#include <stddef.h>

typedef struct {
    uintptr_t start, end;
} AddressRange;

static inline bool has_own_mappings(void) {
    return HAS(UNCACHED) || HAS(BLIND_SCAN);
}

uint8_t *open_mapping(uint8_t *pages, size_t size, bool uncached);
void close_mapping(uint8_t *mapping, size_t size);
