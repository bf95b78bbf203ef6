/* Clear values that are easy to damage or to misjudge. */
#include "harness/harness.h"

static const void *clear_and_read(VkFormat format, VkClearColorValue color) {
    gpu_open(NULL);
    Image image = make_image("image", (ImageSpec){format});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &image, color);
    run(cmd);
    return read_image(&image, COLOR, 0);
}

static bool is_nan(uint32_t bits) {
    return (bits & 0x7fffffff) > 0x7f800000;
}

/* A quiet, a negative and a signalling NaN, and minus zero. */
static const VkClearColorValue nans = {.uint32 = {0x7fc12345, 0xffc54321, 0x7f800001, 0x80000000}};

/* A device may change a NaN's payload in a float image. */
static void nan_floats(void) {
    const uint32_t *texel = clear_and_read(VK_FORMAT_R32G32B32A32_SFLOAT, nans);
    EXPECT(is_nan(texel[0]) && is_nan(texel[1]) && is_nan(texel[2]));
}

/* In an integer image the same bits must all survive. */
static void nan_bits(void) {
    const void *data = clear_and_read(VK_FORMAT_R32G32B32A32_UINT, nans);
    expect_repeated("image", data, TEXELS, &nans, sizeof nans);
}

/* lavapipe and SwiftShader cannot clear this format, but the mock driver takes the call. */
static void wide(void) {
    const VkClearColorValue value = {.uint32 = {0x89abcdef, 0x01234567}};
    const void *data = clear_and_read(VK_FORMAT_R64_UINT, value);
    if (computes_results()) {
        expect_repeated("image", data, TEXELS, &value, 8);
    }
}

/* 0.5 lies half way between two 8-bit values, and either is right. */
static void half(void) {
    VkClearColorValue color = {{0.5f, 0.5f, 0.5f, 0.5f}};
    const uint8_t *bytes = clear_and_read(VK_FORMAT_R8G8B8A8_UNORM, color);
    EXPECT(bytes[0] == 127 || bytes[0] == 128);
    printf("0.5 became %d\n", bytes[0]);
}

/* A mistake on purpose: the float's bits are read as an integer far beyond 255. Drivers disagree
 * on the result, so it is printed and not checked. */
static void float_into_uint(void) {
    const uint8_t *bytes = clear_and_read(VK_FORMAT_R8_UINT, (VkClearColorValue){{255.0f}});
    printf("255.0f became %d\n", bytes[0]);
}

/* Also passes a stencil value with bits beyond the eight that count. */
static void packed_depth_stencil(VkFormat format) {
    gpu_open(NULL);
    Image image = make_target("depth-stencil", (ImageSpec){format});
    VkCommandBuffer cmd = begin_commands();
    clear_depth_stencil(cmd, &image, DEPTH | STENCIL, 0.75f, 1);
    clear_depth_stencil(cmd, &image, STENCIL, 0, 0x1a5);
    run(cmd);
    expect_depth(&image, 0.75f);
    expect_stencil(&image, 0xa5);
}

static void d24s8(void) {
    packed_depth_stencil(VK_FORMAT_D24_UNORM_S8_UINT);
}

static void d32s8(void) {
    packed_depth_stencil(VK_FORMAT_D32_SFLOAT_S8_UINT);
}

const Case value_cases[] = {
    {"nan", nan_floats},
    {"nan-bits", nan_bits},
    {"64-bit", wide},
    {"half-unorm", half},
    {"float-into-uint", float_into_uint},
    {"d24s8", d24s8},
    {"d32s8", d32s8},
    {0},
};
