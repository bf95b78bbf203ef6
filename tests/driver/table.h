/* A thread-safe map from Vulkan handles to records. A zeroed Table is empty. */
#pragma once

#include <stddef.h>

enum { TABLE_BUCKETS = 1021 };

typedef struct {
    struct TableEntry *buckets[TABLE_BUCKETS];
} Table;

/* Stores a copy of the record in place of any earlier one, and returns the copy. */
void *table_put(Table *table, const void *handle, const void *record, size_t size);
/* Returns null if there is none. The record lives until its handle is removed or put again. */
void *table_get(Table *table, const void *handle);
void table_remove(Table *table, const void *handle);
