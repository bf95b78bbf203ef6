/* Holds sparse binds to the discrete GPU's queue families and memory types, and copies them. */
#include "sparse.h"
#include "discrete.h"
#include "pages.h"

#include <inttypes.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(QueueBindSparse)                                                                       \
    CALL(GetBufferMemoryRequirements)                                                              \
    CALL(GetImageMemoryRequirements)
DEFINE_STAGE(discrete_sparse_stage, settings.discrete, COMMANDS);

static void check_pages(const char *what, VkMemoryRequirements needs, VkDeviceMemory memory,
                        VkDeviceSize offset, VkDeviceSize size) {
    if (memory) {
        needs.size = size;
        check_memory(what, needs, memory, offset);
    }
}

static void check_opaque(const char *what, VkMemoryRequirements needs, uint32_t count,
                         const VkSparseMemoryBind *binds) {
    for (const VkSparseMemoryBind *bind = binds; bind < binds + count; bind++) {
        REQUIRE(bind->resourceOffset % needs.alignment == 0 &&
                    bind->resourceOffset + bind->size <= needs.size,
                "%s has no pages from %" PRIu64 " to %" PRIu64, what, bind->resourceOffset,
                bind->resourceOffset + bind->size);
        check_pages(what, needs, bind->memory, bind->memoryOffset, bind->size);
    }
}

static void check_binds(VkDevice device, const VkBindSparseInfo *info) {
    VkMemoryRequirements needs;
    for (uint32_t i = 0; i < info->bufferBindCount; i++) {
        const VkSparseBufferMemoryBindInfo *buffer = &info->pBufferBinds[i];
        next.GetBufferMemoryRequirements(device, buffer->buffer, &needs);
        check_opaque("a sparse buffer", needs, buffer->bindCount, buffer->pBinds);
    }
    for (uint32_t i = 0; i < info->imageOpaqueBindCount; i++) {
        const VkSparseImageOpaqueMemoryBindInfo *image = &info->pImageOpaqueBinds[i];
        next.GetImageMemoryRequirements(device, image->image, &needs);
        check_opaque("a sparse image", needs, image->bindCount, image->pBinds);
    }
    for (uint32_t i = 0; i < info->imageBindCount; i++) {
        const VkSparseImageMemoryBindInfo *image = &info->pImageBinds[i];
        next.GetImageMemoryRequirements(device, image->image, &needs);
        for (uint32_t j = 0; j < image->bindCount; j++) {
            const VkSparseImageMemoryBind *bind = &image->pBinds[j];
            check_pages("a tile", needs, bind->memory, bind->memoryOffset, needs.alignment);
        }
    }
}

static VkResult QueueBindSparse(VkQueue handle, uint32_t count, const VkBindSparseInfo *infos,
                                VkFence fence) {
    const Queue *queue = (const Queue *)handle;
    REQUIRE(binds_sparse(queue->family), "queue family %u has no sparse binding", queue->family);
    for (uint32_t i = 0; i < count; i++) {
        check_binds(queue->device, &infos[i]);
    }
    return next.QueueBindSparse(handle, count, infos, fence);
}

/* The three arrays of a VkBindSparseInfo have the same members, of different types. */
#define EACH_ARRAY(X)                                                                              \
    X(VkSparseBufferMemoryBindInfo, VkSparseMemoryBind, bufferBindCount, pBufferBinds)             \
    X(VkSparseImageOpaqueMemoryBindInfo, VkSparseMemoryBind, imageOpaqueBindCount,                 \
      pImageOpaqueBinds)                                                                           \
    X(VkSparseImageMemoryBindInfo, VkSparseImageMemoryBind, imageBindCount, pImageBinds)

VkBindSparseInfo *copy_binds(const VkBindSparseInfo *info) {
    VkBindSparseInfo copy = {STYPE(BIND_SPARSE_INFO)};
#define COPY_ARRAY(Resource, Bind, count, array)                                                   \
    Resource *array = duplicate(info->array, info->count * sizeof(Resource));                      \
    for (uint32_t i = 0; i < info->count; i++) {                                                   \
        Bind *binds = duplicate(array[i].pBinds, array[i].bindCount * sizeof(Bind));               \
        for (uint32_t j = 0; j < array[i].bindCount; j++) {                                        \
            binds[j].memory = bindable_memory(binds[j].memory);                                    \
        }                                                                                          \
        array[i].pBinds = binds;                                                                   \
    }                                                                                              \
    copy.count = info->count;                                                                      \
    copy.array = array;
    EACH_ARRAY(COPY_ARRAY)
    return duplicate(&copy, sizeof copy);
}

void free_binds(VkBindSparseInfo *info) {
    if (!info) {
        return;
    }
#define FREE_ARRAY(Resource, Bind, count, array)                                                   \
    for (uint32_t i = 0; i < info->count; i++) {                                                   \
        free((void *)info->array[i].pBinds);                                                       \
    }                                                                                              \
    free((void *)info->array);
    EACH_ARRAY(FREE_ARRAY)
    free(info);
}
