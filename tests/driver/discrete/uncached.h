/* Counts the host's reads of uncached mappings. */
#pragma once

#include "mappings.h"

/* `range` holds every mapping that will ever be counted. */
void start_counting_reads(AddressRange range);
/* Takes whole pages. Either way they are closed to all access afterwards. */
void set_uncached(uint8_t *mapping, size_t size, bool uncached);
/* The bytes read so far, in whole pages. A page that is read again after this call counts again.
 * The library exports it, for test programs. */
uint64_t test_driver_uncached_reads(void);
