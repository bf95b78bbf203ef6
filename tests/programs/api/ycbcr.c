/* Samples an image of three planes through a conversion that only reorders them. */
#include "board.h"

#include "shaders/cover.vert.h"
#include "shaders/texture.frag.h"

static const VkFormat format = VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM;

/* Green is a ramp. Blue and red are flat, since devices may place their samples differently. */
static void upload_planes(Board *board, Image *image) {
    enum { HALF = SIDE / 2, SMALL = HALF * HALF, BLUE_BYTE = 0x00, RED_BYTE = 0xff };
    Buffer staging = host_buffer("staging", TEXELS + 2 * SMALL, 0);
    uint8_t *bytes = staging.data;
    memset(bytes + TEXELS, BLUE_BYTE, SMALL);
    memset(bytes + TEXELS + SMALL, RED_BYTE, SMALL);
    for (uint32_t i = 0; i < TEXELS; i++) {
        bytes[i] = i;
        board->expected[i] = BLACK | RED_BYTE << 16 | i << 8 | BLUE_BYTE;
    }
    const VkBufferImageCopy planes[] = {
        {0, 0, 0, {VK_IMAGE_ASPECT_PLANE_0_BIT, 0, 0, 1}, {0}, {SIDE, SIDE, 1}},
        {TEXELS, 0, 0, {VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0, 1}, {0}, {HALF, HALF, 1}},
        {TEXELS + SMALL, 0, 0, {VK_IMAGE_ASPECT_PLANE_2_BIT, 0, 0, 1}, {0}, {HALF, HALF, 1}},
    };
    transition(board->cmd, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyBufferToImage(board->cmd, staging.handle, image->handle, image->layout, COUNT(planes),
                           planes);
    transition(board->cmd, image, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
}

static VkSamplerYcbcrConversion make_conversion(void) {
    const bool cosited = has_format(format, VK_FORMAT_FEATURE_COSITED_CHROMA_SAMPLES_BIT);
    const VkChromaLocation location =
        cosited ? VK_CHROMA_LOCATION_COSITED_EVEN : VK_CHROMA_LOCATION_MIDPOINT;
    VkSamplerYcbcrConversionCreateInfo info = {
        STYPE(SAMPLER_YCBCR_CONVERSION_CREATE_INFO),
        .format = format,
        .ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY,
        .components = {.r = VK_COMPONENT_SWIZZLE_B, .b = VK_COMPONENT_SWIZZLE_R},
        .xChromaOffset = location,
        .yChromaOffset = location,
    };
    VkSamplerYcbcrConversion conversion;
    CHECK(vkCreateSamplerYcbcrConversion(gpu.device, &info, NULL, &conversion));
    return conversion;
}

static VkDescriptorImageInfo converted(const Image *image, VkSamplerYcbcrConversion conversion) {
    VkSamplerYcbcrConversionInfo link = {STYPE(SAMPLER_YCBCR_CONVERSION_INFO), NULL, conversion};
    VkSamplerCreateInfo sampler = {
        STYPE(SAMPLER_CREATE_INFO),
        .pNext = &link,
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
        .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
    };
    VkImageViewCreateInfo view = {
        STYPE(IMAGE_VIEW_CREATE_INFO),
        .pNext = &link,
        .image = image->handle,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = format,
        .subresourceRange = whole_image(image),
    };
    VkDescriptorImageInfo result = {.imageLayout = image->layout};
    CHECK(vkCreateSampler(gpu.device, &sampler, NULL, &result.sampler));
    CHECK(vkCreateImageView(gpu.device, &view, NULL, &result.imageView));
    OWN(result.sampler);
    OWN(result.imageView);
    return result;
}

static void ycbcr(void) {
    gpu_open(&(Needs){.v11.samplerYcbcrConversion = VK_TRUE});
    Image image =
        make_image("planes", (ImageSpec){.format = format, .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    Board board;
    open_board(&board, PLAIN);
    board.tolerance = 1; /* SwiftShader reads 255 as 254 */
    upload_planes(&board, &image);
    VkSamplerYcbcrConversion conversion = make_conversion();
    VkDescriptorImageInfo texture = converted(&image, conversion);
    VkDescriptorSetLayoutBinding binding = BINDING(0, COMBINED_IMAGE_SAMPLER);
    binding.pImmutableSamplers = &texture.sampler;
    VkDescriptorSetLayout set_layout = make_set_layout(0, 1, &binding);
    /* A device may take a descriptor for each plane. */
    VkDescriptorPoolSize size = {binding.descriptorType, 3};
    VkDescriptorPoolCreateInfo pool = {STYPE(DESCRIPTOR_POOL_CREATE_INFO), NULL, 0, 1, 1, &size};
    VkDescriptorSet set = make_set_in(&pool, set_layout);
    write_image(set, 0, binding.descriptorType, texture);
    describe_graphics(&board.graphics, &board.pass, make_pipeline_layout(set_layout),
                      SHADER(cover_vert), SHADER(texture_frag));
    begin_pass(board.cmd, &board.pass);
    bind_textured(board.cmd, &board.graphics, set);
    vkCmdDraw(board.cmd, 3, 1, 0, 0);
    finish_board(&board);
    DESTROY(texture.imageView);
    DESTROY(texture.sampler);
    vkDestroySamplerYcbcrConversion(gpu.device, conversion, NULL);
}

const Case ycbcr_cases[] = {
    {"ycbcr", ycbcr},
    {0},
};
