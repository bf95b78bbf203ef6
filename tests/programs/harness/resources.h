/* Memory, buffers, images and views. */
#pragma once

#include <stdbool.h>
#include <vulkan/vulkan.h>

enum {
    SIDE = 16, /* of an image whose size is not given */
    TEXELS = SIDE * SIDE,
    DEVICE_MEMORY = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
    HOST_MEMORY = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
    BUFFER_TRANSFERS = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
    COLOR = VK_IMAGE_ASPECT_COLOR_BIT,
    DEPTH = VK_IMAGE_ASPECT_DEPTH_BIT,
    STENCIL = VK_IMAGE_ASPECT_STENCIL_BIT,
};

typedef struct {
    const char *name;
    VkBuffer handle;
    VkDeviceSize size;
    VkBufferUsageFlags usage;
    VkDeviceMemory memory;
    void *data; /* null unless mapped */
} Buffer;

/* Zero stands for a default: R8G8B8A8_UNORM, SIDE by SIDE, and one of everything else. */
typedef struct {
    VkFormat format;
    uint32_t width, height, depth, mips, layers;
    VkSampleCountFlagBits samples;
    VkImageCreateFlags flags;
    VkImageUsageFlags usage; /* gains both transfer usages, unless exact_usage is set */
    bool exact_usage;
    bool linear; /* and preinitialised */
    const void *chain;
} ImageSpec;

typedef struct {
    const char *name;
    VkImage handle;
    ImageSpec spec; /* with its defaults filled in */
    VkImageAspectFlags aspects;
    VkImageLayout layout; /* of the whole image, after the commands recorded so far */
    VkDeviceMemory memory;
} Image;

VkDeviceSize align_up(VkDeviceSize value, VkDeviceSize alignment);
uint32_t memory_type(uint32_t allowed, VkMemoryPropertyFlags flags);
VkDeviceMemory allocate(VkMemoryRequirements requirements, VkMemoryPropertyFlags flags,
                        const void *chain);
void *map(VkDeviceMemory memory);

Buffer unbound_buffer(const char *name, VkDeviceSize size, VkBufferUsageFlags usage,
                      const void *chain);
VkMemoryRequirements buffer_requirements(const Buffer *buffer);
void bind_buffer(Buffer *buffer, VkDeviceMemory memory, VkDeviceSize offset);
/* A buffer with exactly this usage and memory of its own, mapped if `flags` ask for the host. */
Buffer make_buffer(const char *name, VkDeviceSize size, VkBufferUsageFlags usage,
                   VkMemoryPropertyFlags flags);
/* These add both transfer usages. */
Buffer device_buffer(const char *name, VkDeviceSize size, VkBufferUsageFlags usage);
Buffer host_buffer(const char *name, VkDeviceSize size, VkBufferUsageFlags usage);
void destroy_buffer(Buffer *buffer);

Image unbound_image(const char *name, ImageSpec spec);
VkMemoryRequirements image_requirements(const Image *image);
void bind_image(Image *image, VkDeviceMemory memory, VkDeviceSize offset);
/* An image with memory of its own: host memory if it is linear. */
Image make_image(const char *name, ImageSpec spec);
/* An image that can also be an attachment. */
Image make_target(const char *name, ImageSpec spec);
void destroy_image(Image *image);

/* A supported format with depth and stencil: D32_SFLOAT_S8_UINT if possible. */
VkFormat depth_stencil_format(void);
VkImageSubresourceRange whole_image(const Image *image);
VkExtent3D mip_extent(const Image *image, uint32_t mip);
VkImageView make_view(const Image *image);
VkImageView make_view_of(const Image *image, VkFormat format, VkImageSubresourceRange range);
/* Nearest filtering, clamped to the edge. */
VkSampler make_sampler(void);
