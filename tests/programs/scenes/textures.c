/* Paints textures and their mips, and makes samplers. */
#include "textures.h"

enum { TEXTURE_SIDE = 128, TEXTURE_MIPS = 8, CUBE_FACES = 6, CELL = TEXTURE_SIDE / ATLAS_CELLS };

static uint32_t scramble(uint32_t value) {
    value = (value ^ value >> 15) * 0x2c1b3c6du;
    value = (value ^ value >> 12) * 0x297a2d39u;
    return value ^ value >> 15;
}

static uint32_t rgba(uint32_t red, uint32_t green, uint32_t blue, uint32_t alpha) {
    return red | green << 8 | blue << 16 | alpha << 24;
}

static uint32_t paint(Pattern pattern, uint32_t x, uint32_t y, uint32_t face) {
    uint32_t grain = scramble(y * TEXTURE_SIDE + x + 1) % 32;
    if (pattern == BRICKS) {
        uint32_t along = x + y / 16 % 2 * 16, shade = scramble(along / 32 % 4 + y / 16 * 4) % 64;
        bool mortar = along % 32 < 2 || y % 16 < 2;
        return mortar ? rgba(215, 210, 200, 255)
                      : rgba(130 + shade + grain, 55 + grain, 40 + grain, 255);
    }
    if (pattern == LEAVES) {
        int across = (int)((x + y / 32 * 11) % 32) - 16, down = (int)(y % 32) - 16;
        int alpha = 400 - 3 * across * across - 2 * down * down - 2 * across * down;
        return rgba(40 + grain, 140 + 3 * grain, 30, alpha < 0 ? 0 : alpha > 255 ? 255 : alpha);
    }
    if (pattern == GLYPHS) {
        bool inside = x % CELL >= 1 && x % CELL <= 5 && y % CELL < 7;
        return rgba(255, 255, 255, inside && grain < 15 ? 255 : 0);
    }
    uint32_t cloud = (x / 16 + y / 16) % 2 * 50;
    return rgba(30 + 25 * face + cloud, 60 + y + cloud, 250 - x / 2 - 20 * face, 255);
}

/* The mean of the texels of mip 0 that a texel of `mip` covers. */
static uint32_t paint_mip(Pattern pattern, uint32_t x, uint32_t y, uint32_t face, uint32_t mip) {
    uint32_t side = 1 << mip, count = side * side, sums[4] = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t texel = paint(pattern, x * side + i % side, y * side + i / side, face);
        for (uint32_t channel = 0; channel < 4; channel++) {
            sums[channel] += texel >> 8 * channel & 0xff;
        }
    }
    return rgba(sums[0] / count, sums[1] / count, sums[2] / count, sums[3] / count);
}

static void upload_mip(VkCommandBuffer cmd, const Image *image, Pattern pattern, uint32_t mip) {
    uint32_t side = TEXTURE_SIDE >> mip, count = side * side * image->spec.layers;
    Buffer staging = host_buffer("staging", count * sizeof(uint32_t), 0);
    uint32_t *texels = staging.data;
    for (uint32_t i = 0; i < count; i++) {
        texels[i] = paint_mip(pattern, i % side, i / side % side, i / (side * side), mip);
    }
    VkBufferImageCopy region = {
        .imageSubresource = {COLOR, mip, 0, image->spec.layers},
        .imageExtent = mip_extent(image, mip),
    };
    vkCmdCopyBufferToImage(cmd, staging.handle, image->handle, image->layout, 1, &region);
}

static VkSampler make_filter(Filtering filtering, VkSamplerAddressMode mode) {
    VkFilter filter = filtering == NEAREST ? VK_FILTER_NEAREST : VK_FILTER_LINEAR;
    bool mips = filtering == TRILINEAR || filtering == ANISOTROPIC;
    VkSamplerCreateInfo info = {
        STYPE(SAMPLER_CREATE_INFO),
        .magFilter = filter,
        .minFilter = filter,
        .mipmapMode = mips ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
        .addressModeU = mode,
        .addressModeV = mode,
        .anisotropyEnable = filtering == ANISOTROPIC,
        .maxAnisotropy = filtering == ANISOTROPIC ? 8 : 1,
        .compareEnable = filtering == DEPTH_COMPARED,
        .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
        .maxLod = mips ? VK_LOD_CLAMP_NONE : 0,
    };
    VkSampler sampler;
    CHECK(vkCreateSampler(gpu.device, &info, NULL, &sampler));
    return OWN(sampler);
}

VkDescriptorImageInfo make_texture(Pattern pattern, Filtering filtering) {
    bool cube = pattern == SKY, mips = filtering == TRILINEAR || filtering == ANISOTROPIC;
    ImageSpec spec = {
        .width = TEXTURE_SIDE,
        .height = TEXTURE_SIDE,
        .mips = mips ? TEXTURE_MIPS : 1,
        .layers = cube ? CUBE_FACES : 1,
        .flags = cube ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
    };
    Image image = make_image("texture", spec);
    VkCommandBuffer cmd = begin_commands();
    transition(cmd, &image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    for (uint32_t mip = 0; mip < spec.mips; mip++) {
        upload_mip(cmd, &image, pattern, mip);
    }
    transition(cmd, &image, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    run(cmd);
    VkImageViewCreateInfo info = {
        STYPE(IMAGE_VIEW_CREATE_INFO),
        .image = image.handle,
        .viewType = cube ? VK_IMAGE_VIEW_TYPE_CUBE : VK_IMAGE_VIEW_TYPE_2D,
        .format = image.spec.format,
        .subresourceRange = whole_image(&image),
    };
    VkImageView view;
    CHECK(vkCreateImageView(gpu.device, &info, NULL, &view));
    VkSampler sampler = make_filter(filtering, VK_SAMPLER_ADDRESS_MODE_REPEAT);
    return (VkDescriptorImageInfo){sampler, OWN(view), image.layout};
}

VkDescriptorImageInfo sampled(VkCommandBuffer cmd, Image *image, Filtering filtering) {
    transition(cmd, image, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    VkSampler sampler = make_filter(filtering, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE);
    return (VkDescriptorImageInfo){sampler, make_view(image), image->layout};
}
