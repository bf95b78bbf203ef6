/* Creates resources, and lays them out in their allocation. */
#include "objects.h"

enum { LARGE_MARGIN = 640 << 10, SPANNED_ROOM = 64 << 10, ATOM = 4 * ATOM_WORDS };

Object objects[MAX_RESOURCES];

static struct {
    VkDeviceMemory handle;
    uint8_t *mapped;
} memories[MAX_ALLOCATIONS];

static VkMemoryRequirements create_image(unsigned index, Sharing sharing) {
    const Resource *resource = &plan.resources[index];
    const VkImageUsageFlags shaded = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                                     VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    ImageSpec spec = {
        VK_FORMAT_R32_UINT,
        resource->width,
        resource->height,
        .flags = sharing == ALIASED_IMAGES ? VK_IMAGE_CREATE_ALIAS_BIT : 0,
        .usage = resource->shape == IMAGE ? shaded : 0,
        .linear = resource->shape == LINEAR_IMAGE,
    };
    Object *object = &objects[index];
    snprintf(object->name, sizeof object->name, "image%u", index);
    object->image = unbound_image(object->name, spec);
    return image_requirements(&object->image);
}

static VkMemoryRequirements create_buffer(unsigned index, Sharing sharing) {
    const Resource *resource = &plan.resources[index];
    Object *object = &objects[index];
    VkDeviceSize size = 4 * resource->width + (sharing == SPANNED_IMAGE ? SPANNED_ROOM : 0);
    if (resource->shape == ROWS) {
        vkGetImageSubresourceLayout(gpu.device, objects[resource->contents].image.handle,
                                    &(VkImageSubresource){COLOR}, &object->rows);
        size = object->rows.offset + object->rows.size;
    }
    VkBufferUsageFlags usage = BUFFER_TRANSFERS | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;
    usage |= plan.with[WITH_ADDRESSES] ? VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT : 0;
    snprintf(object->name, sizeof object->name, "buffer%u", index);
    object->buffer = unbound_buffer(object->name, size, usage, NULL);
    return buffer_requirements(&object->buffer);
}

/* `end` is where the allocation's earlier resources end. */
static VkDeviceSize choose_offset(const Allocation *allocation, unsigned nth, VkDeviceSize end,
                                  VkDeviceSize alignment) {
    const Resource *resource = &plan.resources[allocation->first_resource + nth];
    VkDeviceSize start = allocation->large ? LARGE_MARGIN : 0;
    alignment = align_up(gpu.properties.limits.bufferImageGranularity, alignment);
    if (nth > 0 && allocation->sharing == NEIGHBOURS) {
        return align_up(end, align_up(ATOM, alignment));
    }
    if (nth > 0 && allocation->sharing == SPANNED_IMAGE) {
        return align_up(start + 4 * MAX_WORDS, alignment);
    }
    return start + 4 * resource->first_word;
}

static bool has_type(uint32_t allowed, VkMemoryPropertyFlags flags) {
    for (uint32_t i = 0; i < gpu.memory.memoryTypeCount; i++) {
        if ((allowed >> i & 1) && (gpu.memory.memoryTypes[i].propertyFlags & flags) == flags) {
            return true;
        }
    }
    return false;
}

static VkDeviceMemory allocate_kind(VkMemoryRequirements needs, MemoryKind kind) {
    static const VkMemoryPropertyFlags wanted[] = {
        [IN_DEVICE] = DEVICE_MEMORY,
        [IN_COHERENT] = HOST_MEMORY,
        [IN_CACHED] = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT,
        [IN_MAPPED_DEVICE] = DEVICE_MEMORY | HOST_MEMORY,
    };
    VkMemoryAllocateFlagsInfo addressable = {
        STYPE(MEMORY_ALLOCATE_FLAGS_INFO),
        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT,
    };
    kind = has_type(needs.memoryTypeBits, wanted[kind]) ? kind : IN_COHERENT;
    return allocate(needs, wanted[kind], plan.with[WITH_ADDRESSES] ? &addressable : NULL);
}

void create_allocation(unsigned index) {
    const Allocation *allocation = &plan.allocations[index];
    VkMemoryRequirements all = {.memoryTypeBits = ~0u};
    for (unsigned nth = 0; nth < allocation->resource_count; nth++) {
        unsigned i = allocation->first_resource + nth;
        VkMemoryRequirements needs = is_image(&plan.resources[i])
                                         ? create_image(i, allocation->sharing)
                                         : create_buffer(i, allocation->sharing);
        objects[i].offset = choose_offset(allocation, nth, all.size, needs.alignment);
        if (objects[i].offset % needs.alignment != 0) {
            skip("a small enough alignment");
        }
        VkDeviceSize end = objects[i].offset + needs.size;
        all.size = end > all.size ? end : all.size;
        all.memoryTypeBits &= needs.memoryTypeBits;
    }
    all.size = align_up(all.size, ATOM) + (allocation->large ? LARGE_MARGIN : 0);
    VkDeviceMemory memory = memories[index].handle = allocate_kind(all, allocation->memory);
    memories[index].mapped = allocation->memory == IN_DEVICE ? NULL : map(memory);
    for (unsigned nth = 0; nth < allocation->resource_count; nth++) {
        Object *object = &objects[allocation->first_resource + nth];
        if (object->buffer.handle) {
            bind_buffer(&object->buffer, memory, object->offset);
        } else {
            bind_image(&object->image, memory, object->offset);
            object->view = object->image.spec.linear ? VK_NULL_HANDLE : make_view(&object->image);
        }
    }
}

void destroy_allocation(unsigned index) {
    const Allocation *allocation = &plan.allocations[index];
    for (unsigned nth = 0; nth < allocation->resource_count; nth++) {
        const Object *object = &objects[allocation->first_resource + nth];
        if (object->view) {
            DESTROY(object->view);
        }
        if (object->buffer.handle) {
            DESTROY(object->buffer.handle);
        } else {
            DESTROY(object->image.handle);
        }
    }
    DESTROY(memories[index].handle);
}

VkDeviceSize offset_of(Region region) {
    const VkSubresourceLayout *rows = &objects[region.resource].rows;
    return rows->offset + region.y * rows->rowPitch + 4 * region.x;
}

static bool is_cached(Region region) {
    return plan.allocations[resource_of(region)->allocation].memory == IN_CACHED;
}

static VkMappedMemoryRange atoms_of(Region region) {
    VkDeviceSize start = objects[region.resource].offset + offset_of(region);
    VkMappedMemoryRange range = {
        STYPE(MAPPED_MEMORY_RANGE),
        .memory = memories[resource_of(region)->allocation].handle,
        .offset = start / ATOM * ATOM,
    };
    range.size = align_up(start + 4 * words_in(region), ATOM) - range.offset;
    return range;
}

volatile uint32_t *begin_host_access(Region region) {
    if (is_cached(region)) {
        VkMappedMemoryRange range = atoms_of(region);
        CHECK(vkInvalidateMappedMemoryRanges(gpu.device, 1, &range));
    }
    uint8_t *mapped = memories[resource_of(region)->allocation].mapped;
    return (uint32_t *)(mapped + objects[region.resource].offset + offset_of(region));
}

void end_host_write(Region region) {
    if (is_cached(region)) {
        VkMappedMemoryRange range = atoms_of(region);
        CHECK(vkFlushMappedMemoryRanges(gpu.device, 1, &range));
    }
}
