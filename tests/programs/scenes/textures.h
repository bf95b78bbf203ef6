/* Textures that the host paints, and samplers. */
#pragma once

#include "harness/harness.h"

enum { ATLAS_CELLS = 16 };

typedef enum { NEAREST, LINEAR, TRILINEAR, ANISOTROPIC, DEPTH_COMPARED } Filtering;
typedef enum { BRICKS, LEAVES, GLYPHS, SKY } Pattern;

/* Uploads every mip in a submission of its own. SKY is a cube map, and GLYPHS an atlas. */
VkDescriptorImageInfo make_texture(Pattern pattern, Filtering filtering);
/* Makes what was drawn ready for sampling, clamped to its edge. */
VkDescriptorImageInfo sampled(VkCommandBuffer cmd, Image *image, Filtering filtering);
