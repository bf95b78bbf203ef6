/* The imitated discrete GPU: what it advertises, and what its stages share. */
#pragma once

#include "stage.h"

/* Type 0, which serves every purpose on the real drivers, is here the least convenient. */
enum { TYPE_CACHED, TYPE_DEVICE_LOCAL, TYPE_COHERENT, TYPE_MAPPABLE_LOCAL, TYPE_CACHED_COHERENT };

/* The last two types come with uncached memory. */
static inline uint32_t type_count(void) {
    return 1 + (HAS(UNCACHED) ? TYPE_CACHED_COHERENT : TYPE_COHERENT);
}

static inline uint32_t all_types(void) {
    return (1u << type_count()) - 1;
}

enum { FAMILY_GRAPHICS, FAMILY_COMPUTE, FAMILY_TRANSFER, FAMILY_COUNT };
enum { QUEUES_PER_FAMILY = 2 };

/* Where the real driver has sparse binding at all. */
static inline bool binds_sparse(uint32_t family) {
    return family != FAMILY_COMPUTE;
}

enum {
    OFFSET_ALIGNMENT = 256,
    ATOM_SIZE = 256,
    BUFFER_ALIGNMENT = 1024,
    IMAGE_ALIGNMENT = 16384,
};

typedef struct {
    uint32_t type;
    VkDeviceSize size;
    /* Of TYPE_CACHED only: the real bytes, and the copy that the program maps. */
    uint8_t *real, *cache;
    VkDeviceSize mapped_end;
    uint8_t *mapping; /* from open_mapping, while the program has one */
} Allocation;

Allocation *find_allocation(VkDeviceMemory memory);
/* Aborts unless the memory from `offset` on meets `needs`. */
void check_memory(const char *what, VkMemoryRequirements needs, VkDeviceMemory memory,
                  VkDeviceSize offset);

/* What a VkQueue of this device points to. All of them feed the one real queue. */
typedef struct {
    uintptr_t loader_data;
    VkDevice device;
    uint32_t family;
    VkQueue real;
} Queue;
