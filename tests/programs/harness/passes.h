/* Render passes with one subpass, and their framebuffers. */
#pragma once

#include "resources.h"

/* The area that partial clears and draws cover, and all of an image of the default size. */
#define BOX ((VkRect2D){{4, 2}, {8, 6}})
#define FULL_AREA ((VkRect2D){{0, 0}, {SIDE, SIDE}})

typedef struct {
    Image *color, *depth, *resolve; /* the last two are optional */
    VkAttachmentLoadOp load;        /* of colour, depth and stencil; LOAD if not given */
    VkClearColorValue clear_color;
    VkClearDepthStencilValue clear_depth;
    VkFormat view_format; /* of the colour attachment, if not the image's */
    uint32_t view_mask;
    bool discard;   /* stores neither colour nor depth */
    bool secondary; /* the contents come from secondary command buffers */
    bool imageless;
} PassSpec;

typedef struct {
    PassSpec spec;
    VkRenderPass handle;
    VkFramebuffer framebuffer;
    VkRect2D area;
    uint32_t count;
    Image *images[3];
    VkImageView views[3];
} Pass;

Pass make_pass(PassSpec spec);
/* Moves the images to their attachment layouts first. */
void begin_pass(VkCommandBuffer cmd, const Pass *pass);
/* Clears a box of the first layer of colour attachment 0. */
void clear_box(VkCommandBuffer cmd, VkRect2D box, VkClearColorValue color);
void clear_depth_box(VkCommandBuffer cmd, VkRect2D box, VkImageAspectFlags aspects, float depth,
                     uint32_t stencil);
