/* A chained hash table. One lock serves all tables. */
#include "table.h"

#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct TableEntry {
    struct TableEntry *next;
    const void *handle;
    max_align_t record[];
} Entry;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* The link that points to the handle's entry, or the null link at the end of its chain. */
static Entry **find(Table *table, const void *handle) {
    Entry **link = &table->buckets[(uintptr_t)handle % TABLE_BUCKETS];
    while (*link && (*link)->handle != handle) {
        link = &(*link)->next;
    }
    return link;
}

void *table_put(Table *table, const void *handle, const void *record, size_t size) {
    Entry *entry = malloc(sizeof *entry + size);
    entry->handle = handle;
    memcpy(entry->record, record, size);
    pthread_mutex_lock(&lock);
    Entry **link = find(table, handle);
    entry->next = *link ? (*link)->next : NULL;
    free(*link);
    *link = entry;
    pthread_mutex_unlock(&lock);
    return entry->record;
}

void *table_get(Table *table, const void *handle) {
    pthread_mutex_lock(&lock);
    Entry *entry = *find(table, handle);
    pthread_mutex_unlock(&lock);
    return entry ? entry->record : NULL;
}

void table_remove(Table *table, const void *handle) {
    pthread_mutex_lock(&lock);
    Entry **link = find(table, handle);
    Entry *entry = *link;
    if (entry) {
        *link = entry->next;
    }
    pthread_mutex_unlock(&lock);
    free(entry);
}
