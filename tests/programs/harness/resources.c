/* Creates memory, buffers, images and views. */
#include "harness.h"

VkDeviceSize align_up(VkDeviceSize value, VkDeviceSize alignment) {
    return (value + alignment - 1) / alignment * alignment;
}

uint32_t memory_type(uint32_t allowed, VkMemoryPropertyFlags flags) {
    for (uint32_t i = 0; i < gpu.memory.memoryTypeCount; i++) {
        if ((allowed >> i & 1) && (gpu.memory.memoryTypes[i].propertyFlags & flags) == flags) {
            return i;
        }
    }
    skip("a suitable memory type");
}

VkDeviceMemory allocate(VkMemoryRequirements requirements, VkMemoryPropertyFlags flags,
                        const void *chain) {
    VkMemoryAllocateInfo info = {
        STYPE(MEMORY_ALLOCATE_INFO),
        .pNext = chain,
        .allocationSize = requirements.size,
        .memoryTypeIndex = memory_type(requirements.memoryTypeBits, flags),
    };
    VkDeviceMemory memory;
    CHECK(vkAllocateMemory(gpu.device, &info, NULL, &memory));
    return OWN(memory);
}

void *map(VkDeviceMemory memory) {
    void *data;
    CHECK(vkMapMemory(gpu.device, memory, 0, VK_WHOLE_SIZE, 0, &data));
    return data;
}

Buffer unbound_buffer(const char *name, VkDeviceSize size, VkBufferUsageFlags usage,
                      const void *chain) {
    VkBufferCreateInfo info = {STYPE(BUFFER_CREATE_INFO), chain, .size = size, .usage = usage};
    Buffer buffer = {.name = name, .size = size, .usage = usage};
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer.handle));
    OWN(buffer.handle);
    NAME(buffer.handle, name);
    return buffer;
}

VkMemoryRequirements buffer_requirements(const Buffer *buffer) {
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(gpu.device, buffer->handle, &requirements);
    return requirements;
}

void bind_buffer(Buffer *buffer, VkDeviceMemory memory, VkDeviceSize offset) {
    CHECK(vkBindBufferMemory(gpu.device, buffer->handle, memory, offset));
    buffer->memory = memory;
}

Buffer make_buffer(const char *name, VkDeviceSize size, VkBufferUsageFlags usage,
                   VkMemoryPropertyFlags flags) {
    Buffer buffer = unbound_buffer(name, size, usage, NULL);
    VkMemoryAllocateFlagsInfo addressable = {
        STYPE(MEMORY_ALLOCATE_FLAGS_INFO),
        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT,
    };
    const void *chain = usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT ? &addressable : NULL;
    bind_buffer(&buffer, allocate(buffer_requirements(&buffer), flags, chain), 0);
    if (flags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT) {
        buffer.data = map(buffer.memory);
    }
    return buffer;
}

Buffer device_buffer(const char *name, VkDeviceSize size, VkBufferUsageFlags usage) {
    return make_buffer(name, size, usage | BUFFER_TRANSFERS, DEVICE_MEMORY);
}

Buffer host_buffer(const char *name, VkDeviceSize size, VkBufferUsageFlags usage) {
    return make_buffer(name, size, usage | BUFFER_TRANSFERS, HOST_MEMORY);
}

void destroy_buffer(Buffer *buffer) {
    DESTROY(buffer->handle);
    DESTROY(buffer->memory);
}

static VkImageAspectFlags format_aspects(VkFormat format) {
    switch (format) {
    case VK_FORMAT_D16_UNORM:
    case VK_FORMAT_X8_D24_UNORM_PACK32:
    case VK_FORMAT_D32_SFLOAT:
        return DEPTH;
    case VK_FORMAT_S8_UINT:
        return STENCIL;
    case VK_FORMAT_D16_UNORM_S8_UINT:
    case VK_FORMAT_D24_UNORM_S8_UINT:
    case VK_FORMAT_D32_SFLOAT_S8_UINT:
        return DEPTH | STENCIL;
    default:
        return COLOR;
    }
}

static uint32_t or_default(uint32_t value, uint32_t fallback) {
    return value ? value : fallback;
}

static ImageSpec with_defaults(ImageSpec spec) {
    spec.format = or_default(spec.format, VK_FORMAT_R8G8B8A8_UNORM);
    spec.width = or_default(spec.width, SIDE);
    spec.height = or_default(spec.height, SIDE);
    spec.depth = or_default(spec.depth, 1);
    spec.mips = or_default(spec.mips, 1);
    spec.layers = or_default(spec.layers, 1);
    spec.samples = or_default(spec.samples, VK_SAMPLE_COUNT_1_BIT);
    if (!spec.exact_usage) {
        spec.usage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    }
    return spec;
}

Image unbound_image(const char *name, ImageSpec spec) {
    spec = with_defaults(spec);
    VkImageCreateInfo info = {
        STYPE(IMAGE_CREATE_INFO),
        .pNext = spec.chain,
        .flags = spec.flags,
        .imageType = spec.depth > 1 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
        .format = spec.format,
        .extent = {spec.width, spec.height, spec.depth},
        .mipLevels = spec.mips,
        .arrayLayers = spec.layers,
        .samples = spec.samples,
        .tiling = spec.linear ? VK_IMAGE_TILING_LINEAR : VK_IMAGE_TILING_OPTIMAL,
        .usage = spec.usage,
        .initialLayout = spec.linear ? VK_IMAGE_LAYOUT_PREINITIALIZED : VK_IMAGE_LAYOUT_UNDEFINED,
    };
    VkImageFormatProperties limits;
    VkResult supported = vkGetPhysicalDeviceImageFormatProperties(
        gpu.physical, info.format, info.imageType, info.tiling, info.usage, info.flags, &limits);
    if (supported != VK_SUCCESS || !(limits.sampleCounts & spec.samples)) {
        skip("an image format");
    }
    Image image = {name, VK_NULL_HANDLE, spec, format_aspects(spec.format), info.initialLayout};
    CHECK(vkCreateImage(gpu.device, &info, NULL, &image.handle));
    OWN(image.handle);
    NAME(image.handle, name);
    return image;
}

VkMemoryRequirements image_requirements(const Image *image) {
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(gpu.device, image->handle, &requirements);
    return requirements;
}

void bind_image(Image *image, VkDeviceMemory memory, VkDeviceSize offset) {
    CHECK(vkBindImageMemory(gpu.device, image->handle, memory, offset));
    image->memory = memory;
}

Image make_image(const char *name, ImageSpec spec) {
    Image image = unbound_image(name, spec);
    VkMemoryPropertyFlags flags = spec.linear ? HOST_MEMORY : DEVICE_MEMORY;
    bind_image(&image, allocate(image_requirements(&image), flags, NULL), 0);
    return image;
}

Image make_target(const char *name, ImageSpec spec) {
    bool color = format_aspects(spec.format) == COLOR;
    spec.usage |=
        color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    return make_image(name, spec);
}

void destroy_image(Image *image) {
    DESTROY(image->handle);
    DESTROY(image->memory);
}

VkFormat depth_stencil_format(void) {
    VkFormat preferred = VK_FORMAT_D32_SFLOAT_S8_UINT;
    bool present = has_format(preferred, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT);
    return present ? preferred : VK_FORMAT_D24_UNORM_S8_UINT;
}

VkImageSubresourceRange whole_image(const Image *image) {
    return (VkImageSubresourceRange){image->aspects, 0, image->spec.mips, 0, image->spec.layers};
}

VkExtent3D mip_extent(const Image *image, uint32_t mip) {
    return (VkExtent3D){
        or_default(image->spec.width >> mip, 1),
        or_default(image->spec.height >> mip, 1),
        or_default(image->spec.depth >> mip, 1),
    };
}

VkImageView make_view(const Image *image) {
    return make_view_of(image, image->spec.format, whole_image(image));
}

VkImageView make_view_of(const Image *image, VkFormat format, VkImageSubresourceRange range) {
    VkImageViewCreateInfo info = {
        STYPE(IMAGE_VIEW_CREATE_INFO),
        .image = image->handle,
        .viewType = range.layerCount > 1 ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D,
        .format = format,
        .subresourceRange = range,
    };
    VkImageView view;
    CHECK(vkCreateImageView(gpu.device, &info, NULL, &view));
    return OWN(view);
}

VkSampler make_sampler(void) {
    VkSamplerCreateInfo info = {
        STYPE(SAMPLER_CREATE_INFO),
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
    };
    VkSampler sampler;
    CHECK(vkCreateSampler(gpu.device, &info, NULL, &sampler));
    return OWN(sampler);
}
