/* The discrete GPU's memory requirements and row pitch, and the checks when memory is bound. */
#include "discrete.h"

#include <inttypes.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateBuffer)                                                                          \
    REPLACE(CreateImage)                                                                           \
    REPLACE(DestroyImage)                                                                          \
    REPLACE(GetBufferMemoryRequirements)                                                           \
    REPLACE(GetBufferMemoryRequirements2)                                                          \
    REPLACE(GetDeviceBufferMemoryRequirements)                                                     \
    REPLACE(GetImageMemoryRequirements)                                                            \
    REPLACE(GetImageMemoryRequirements2)                                                           \
    REPLACE(GetDeviceImageMemoryRequirements)                                                      \
    REPLACE(BindBufferMemory)                                                                      \
    REPLACE(BindBufferMemory2)                                                                     \
    REPLACE(BindImageMemory)                                                                       \
    REPLACE(BindImageMemory2)
DEFINE_STAGE(discrete_resources_stage, settings.discrete, COMMANDS);

enum { EXTRA_TEXELS = 64 };

static Table tilings, sparse_resources;

static void note_sparse(const void *handle, bool sparse) {
    if (sparse) {
        table_put(&sparse_resources, handle, &sparse, sizeof sparse);
    } else {
        table_remove(&sparse_resources, handle);
    }
}

static bool is_sparse(const void *handle) {
    return table_get(&sparse_resources, handle);
}

static VkResult CreateBuffer(VkDevice device, const VkBufferCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkBuffer *buffer) {
    VkResult result = next.CreateBuffer(device, info, allocator, buffer);
    if (result == VK_SUCCESS) {
        note_sparse(*buffer, info->flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT);
    }
    return result;
}

/* A wider real image has another row pitch. Shaders would see the extra texels, so only images
 * that are used for transfers alone are widened. */
static VkImageCreateInfo widened(VkImageCreateInfo info) {
    const VkImageUsageFlags transfers =
        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    if (info.tiling == VK_IMAGE_TILING_LINEAR && !(info.usage & ~transfers)) {
        info.extent.width += EXTRA_TEXELS;
    }
    return info;
}

static VkResult CreateImage(VkDevice device, const VkImageCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkImage *image) {
    VkImageCreateInfo used = widened(*info);
    VkResult result = next.CreateImage(device, &used, allocator, image);
    if (result == VK_SUCCESS) {
        table_put(&tilings, *image, &info->tiling, sizeof info->tiling);
        note_sparse(*image, info->flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT);
    }
    return result;
}

static void DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks *allocator) {
    table_remove(&tilings, image);
    next.DestroyImage(device, image, allocator);
}

static VkImageTiling tiling_of(VkImage image) {
    const VkImageTiling *tiling = table_get(&tilings, image);
    return tiling ? *tiling : VK_IMAGE_TILING_OPTIMAL;
}

/* A sparse resource keeps the real driver's pages, since all of its size can be bound. */
static void enlarge(VkMemoryRequirements *needs, VkDeviceSize alignment, uint32_t types,
                    bool sparse) {
    if (!sparse) {
        needs->alignment = align_up(alignment, needs->alignment);
        needs->size = align_up(needs->size, alignment) + alignment;
    }
    needs->memoryTypeBits = types;
}

static void enlarge_buffer(VkMemoryRequirements *needs, bool sparse) {
    enlarge(needs, BUFFER_ALIGNMENT, all_types(), sparse);
}

static void enlarge_image(VkMemoryRequirements *needs, VkImageTiling tiling, bool sparse) {
    bool linear = tiling == VK_IMAGE_TILING_LINEAR;
    uint32_t local = 1 << TYPE_DEVICE_LOCAL | 1 << TYPE_MAPPABLE_LOCAL;
    enlarge(needs, IMAGE_ALIGNMENT, all_types() & (linear ? ~0u : local), sparse);
}

static void GetBufferMemoryRequirements(VkDevice device, VkBuffer buffer,
                                        VkMemoryRequirements *out) {
    next.GetBufferMemoryRequirements(device, buffer, out);
    enlarge_buffer(out, is_sparse(buffer));
}

static void GetBufferMemoryRequirements2(VkDevice device,
                                         const VkBufferMemoryRequirementsInfo2 *info,
                                         VkMemoryRequirements2 *out) {
    next.GetBufferMemoryRequirements2(device, info, out);
    enlarge_buffer(&out->memoryRequirements, is_sparse(info->buffer));
}

static void GetDeviceBufferMemoryRequirements(VkDevice device,
                                              const VkDeviceBufferMemoryRequirements *info,
                                              VkMemoryRequirements2 *out) {
    next.GetDeviceBufferMemoryRequirements(device, info, out);
    enlarge_buffer(&out->memoryRequirements,
                   info->pCreateInfo->flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT);
}

static void GetImageMemoryRequirements(VkDevice device, VkImage image, VkMemoryRequirements *out) {
    next.GetImageMemoryRequirements(device, image, out);
    enlarge_image(out, tiling_of(image), is_sparse(image));
}

static void GetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2 *info,
                                        VkMemoryRequirements2 *out) {
    next.GetImageMemoryRequirements2(device, info, out);
    enlarge_image(&out->memoryRequirements, tiling_of(info->image), is_sparse(info->image));
}

static void GetDeviceImageMemoryRequirements(VkDevice device,
                                             const VkDeviceImageMemoryRequirements *info,
                                             VkMemoryRequirements2 *out) {
    VkImageCreateInfo image = widened(*info->pCreateInfo);
    VkDeviceImageMemoryRequirements used = *info;
    used.pCreateInfo = &image;
    next.GetDeviceImageMemoryRequirements(device, &used, out);
    enlarge_image(&out->memoryRequirements, image.tiling,
                  image.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT);
}

void check_memory(const char *what, VkMemoryRequirements needs, VkDeviceMemory memory,
                  VkDeviceSize offset) {
    const Allocation *allocation = find_allocation(memory);
    REQUIRE(needs.memoryTypeBits >> allocation->type & 1, "%s cannot live in memory type %u", what,
            allocation->type);
    REQUIRE(offset % needs.alignment == 0,
            "%s is bound at %" PRIu64 ", which is not a multiple of %" PRIu64, what, offset,
            needs.alignment);
    REQUIRE(offset <= allocation->size && needs.size <= allocation->size - offset,
            "%s needs %" PRIu64 " bytes at %" PRIu64 ", and the allocation has %" PRIu64, what,
            needs.size, offset, allocation->size);
}

static void check_buffer(VkDevice device, VkBuffer buffer, VkDeviceMemory memory,
                         VkDeviceSize offset) {
    VkMemoryRequirements needs;
    GetBufferMemoryRequirements(device, buffer, &needs);
    check_memory("a buffer", needs, memory, offset);
}

static void check_image(VkDevice device, VkImage image, VkDeviceMemory memory,
                        VkDeviceSize offset) {
    VkMemoryRequirements needs;
    GetImageMemoryRequirements(device, image, &needs);
    check_memory("an image", needs, memory, offset);
}

static VkResult BindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory,
                                 VkDeviceSize offset) {
    check_buffer(device, buffer, memory, offset);
    return next.BindBufferMemory(device, buffer, memory, offset);
}

static VkResult BindBufferMemory2(VkDevice device, uint32_t count,
                                  const VkBindBufferMemoryInfo *infos) {
    for (uint32_t i = 0; i < count; i++) {
        check_buffer(device, infos[i].buffer, infos[i].memory, infos[i].memoryOffset);
    }
    return next.BindBufferMemory2(device, count, infos);
}

static VkResult BindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory,
                                VkDeviceSize offset) {
    check_image(device, image, memory, offset);
    return next.BindImageMemory(device, image, memory, offset);
}

static VkResult BindImageMemory2(VkDevice device, uint32_t count,
                                 const VkBindImageMemoryInfo *infos) {
    for (uint32_t i = 0; i < count; i++) {
        /* Swapchain memory has no handle, and the planes of a disjoint image are not modelled. */
        bool plane = find_in_chain(&infos[i], VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO);
        if (infos[i].memory && !plane) {
            check_image(device, infos[i].image, infos[i].memory, infos[i].memoryOffset);
        }
    }
    return next.BindImageMemory2(device, count, infos);
}
