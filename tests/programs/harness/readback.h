/* Brings contents to the host. Each read is a submission of its own, and its bytes are tightly
 * packed and stay valid until the device closes. */
#pragma once

#include "resources.h"

const void *read_buffer(const Buffer *buffer);
/* All layers or slices of one mip. */
const void *read_image(Image *image, VkImageAspectFlags aspect, uint32_t mip);

/* Reads a buffer and checks every word of it. */
void expect_filled(const Buffer *buffer, uint32_t value);

/* These read mip 0 and check it. The colour image has 32-bit texels. */
void expect_color(Image *image, uint32_t texel);
void expect_color_box(Image *image, VkRect2D box, uint32_t inside, uint32_t outside);
void expect_depth(Image *image, float depth);
void expect_stencil(Image *image, uint8_t stencil);
