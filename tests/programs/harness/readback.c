/* Reads buffers and images back through staging buffers. */
#include "harness.h"

const void *read_buffer(const Buffer *buffer) {
    if (buffer->data) {
        return buffer->data;
    }
    Buffer staging = host_buffer("readback", buffer->size, 0);
    VkCommandBuffer cmd = begin_commands();
    copy_buffer(cmd, buffer, &staging);
    run(cmd);
    return staging.data;
}

/* Knows only the formats that the programs read. */
static size_t texel_size(VkFormat format, VkImageAspectFlags aspect) {
    switch (format) {
    case VK_FORMAT_R8_UINT:
        return 1;
    case VK_FORMAT_B4G4R4A4_UNORM_PACK16:
    case VK_FORMAT_D16_UNORM:
        return 2;
    case VK_FORMAT_R64_UINT:
        return 8;
    case VK_FORMAT_R32G32B32A32_SFLOAT:
    case VK_FORMAT_R32G32B32A32_UINT:
        return 16;
    default:
        return aspect == STENCIL ? 1 : 4;
    }
}

static size_t texel_count(const Image *image, uint32_t mip) {
    VkExtent3D extent = mip_extent(image, mip);
    return (size_t)extent.width * extent.height * extent.depth * image->spec.layers;
}

const void *read_image(Image *image, VkImageAspectFlags aspect, uint32_t mip) {
    size_t size = texel_count(image, mip) * texel_size(image->spec.format, aspect);
    Buffer staging = host_buffer("readback", size, 0);
    VkBufferImageCopy region = {
        .imageSubresource = {aspect, mip, 0, image->spec.layers},
        .imageExtent = mip_extent(image, mip),
    };
    VkCommandBuffer cmd = begin_commands();
    transition(cmd, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    vkCmdCopyImageToBuffer(cmd, image->handle, image->layout, staging.handle, 1, &region);
    run(cmd);
    return staging.data;
}

void expect_filled(const Buffer *buffer, uint32_t value) {
    expect_words(buffer->name, read_buffer(buffer), 0, buffer->size / 4, value);
}

void expect_color(Image *image, uint32_t texel) {
    expect_words(image->name, read_image(image, COLOR, 0), 0, texel_count(image, 0), texel);
}

void expect_color_box(Image *image, VkRect2D box, uint32_t inside, uint32_t outside) {
    VkExtent2D extent = {image->spec.width, image->spec.height};
    expect_box(image->name, read_image(image, COLOR, 0), extent, box, inside, outside);
}

/* A copy of 24-bit depth leaves the top byte undefined, and rounding may go either way. */
static bool is_depth24(uint32_t texel, float depth) {
    double error = (texel & 0xffffff) - (double)depth * 0xffffff;
    return error > -1 && error < 1;
}

void expect_depth(Image *image, float depth) {
    const uint32_t *texels = read_image(image, DEPTH, 0);
    if (image->spec.format != VK_FORMAT_D24_UNORM_S8_UINT) {
        expect_words(image->name, texels, 0, texel_count(image, 0), float_bits(depth));
        return;
    }
    for (size_t i = 0; i < texel_count(image, 0); i++) {
        if (!is_depth24(texels[i], depth)) {
            expect(false, "%s: depth %zu is 0x%08x, not %g", image->name, i, texels[i], depth);
            return;
        }
    }
}

void expect_stencil(Image *image, uint8_t stencil) {
    expect_repeated(image->name, read_image(image, STENCIL, 0), texel_count(image, 0), &stencil, 1);
}
