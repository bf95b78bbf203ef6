/* Follows which queue family owns each mip and layer of an exclusive image, and aborts where a real
 * GPU might return scrambled texels. */
#include "ownership.h"
#include "discrete.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateImage)                                                                           \
    REPLACE(DestroyImage)
DEFINE_STAGE(discrete_ownership_stage, HAS(OWNERSHIP), COMMANDS);

typedef struct {
    bool owned, released;
    uint32_t owner, recipient;
} Subresource;

typedef struct {
    uint32_t mips, layers;
    Subresource subresources[];
} Image;

static Table images;

static VkResult CreateImage(VkDevice device, const VkImageCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkImage *handle) {
    VkResult result = next.CreateImage(device, info, allocator, handle);
    if (result == VK_SUCCESS && info->sharingMode == VK_SHARING_MODE_EXCLUSIVE) {
        size_t size = sizeof(Image) + sizeof(Subresource) * info->mipLevels * info->arrayLayers;
        Image *image = calloc(1, size);
        *image = (Image){info->mipLevels, info->arrayLayers};
        table_put(&images, *handle, image, size);
        free(image);
    }
    return result;
}

static void DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks *allocator) {
    table_remove(&images, image);
    next.DestroyImage(device, image, allocator);
}

static void acquire(Subresource *part, const ImageUse *use) {
    bool from_outside = use->from_family >= FAMILY_COUNT;
    REQUIRE(from_outside || (part->released && part->owner == use->from_family &&
                             part->recipient == use->to_family),
            "family %u acquires an image that family %u has not released to it", use->to_family,
            use->from_family);
}

static void apply(Subresource *part, const ImageUse *use, uint32_t family) {
    bool releases = use->kind == USE_TRANSFERS && use->from_family == family;
    if (use->kind == USE_TRANSFERS && !releases) {
        REQUIRE(use->to_family == family, "family %u takes part in a transfer from %u to %u",
                family, use->from_family, use->to_family);
        acquire(part, use);
    } else if (use->kind != USE_DISCARDS) {
        REQUIRE(!part->released,
                "family %u touches an image that family %u has released and none has acquired",
                family, part->owner);
        REQUIRE(use->kind == USE_WRITES || !part->owned || part->owner == family,
                "family %u needs the contents of an image that family %u owns", family,
                part->owner);
    }
    *part = (Subresource){true, releases, family, use->to_family};
}

/* A count may be VK_REMAINING_*, and the layers of a 3D image's view are its slices. */
static uint32_t end_of(uint32_t first, uint32_t count, uint32_t total) {
    return first < total && count < total - first ? first + count : total;
}

static void check_use(const ImageUse *use, uint32_t family) {
    check_acquired(use->image);
    Image *image = table_get(&images, use->image);
    if (!image) {
        return;
    }
    const VkImageSubresourceRange *range = &use->range;
    uint32_t mip_end = end_of(range->baseMipLevel, range->levelCount, image->mips);
    uint32_t layer_end = end_of(range->baseArrayLayer, range->layerCount, image->layers);
    for (uint32_t mip = range->baseMipLevel; mip < mip_end; mip++) {
        for (uint32_t layer = range->baseArrayLayer; layer < layer_end; layer++) {
            apply(&image->subresources[mip * image->layers + layer], use, family);
        }
    }
}

void check_ownership(uint32_t family, uint32_t count, const VkCommandBuffer *commands) {
    for (uint32_t i = 0; i < count; i++) {
        uint32_t use_count;
        const ImageUse *uses = image_uses(commands[i], &use_count);
        for (uint32_t j = 0; j < use_count; j++) {
            check_use(&uses[j], family);
        }
    }
}
