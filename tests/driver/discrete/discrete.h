/* The imitated discrete GPU: what it advertises, and what its stages share. */
#pragma once

#include "stage.h"

/* Type 0, which serves every purpose on the real drivers, is here the least convenient. */
enum { TYPE_CACHED, TYPE_DEVICE_LOCAL, TYPE_COHERENT, TYPE_COUNT };
enum { ALL_TYPES = (1 << TYPE_COUNT) - 1 };

enum { FAMILY_GRAPHICS, FAMILY_COMPUTE, FAMILY_TRANSFER, FAMILY_COUNT };
enum { QUEUES_PER_FAMILY = 2 };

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
} Allocation;

Allocation *find_allocation(VkDeviceMemory memory);

/* What a VkQueue of this device points to. All of them feed the one real queue. */
typedef struct {
    uintptr_t loader_data;
    VkDevice device;
    VkQueue real;
} Queue;
