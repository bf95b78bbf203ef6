/* Two draws whose results are the same on every device: a flat colour and a copied texture. */
#pragma once

#include "pipelines.h"

/* A pass that clears `target` to black. */
Pass black_pass(Image *target);

/* One triangle over the whole viewport, at depth 0.5, in a colour from the push constants. */
void describe_flat(Graphics *graphics, const Pass *pass);
void bind_flat(VkCommandBuffer cmd, VkPipeline pipeline, VkPipelineLayout layout, VkRect2D scissor,
               uint32_t texel);
/* Creates the described pipeline and draws with it. */
void draw_flat(VkCommandBuffer cmd, const Graphics *graphics, VkRect2D scissor, uint32_t texel);
/* Resets query 0 of `pool`, and records a whole render pass that draws BOX inside that query. */
void draw_queried_box(VkCommandBuffer cmd, Image *target, VkQueryPool pool,
                      VkQueryControlFlags flags);

/* One triangle that samples `texture`. Returns the set to bind. */
VkDescriptorSet describe_textured(Graphics *graphics, const Pass *pass, const Image *texture);
void bind_textured(VkCommandBuffer cmd, const Graphics *graphics, VkDescriptorSet set);
/* Records a whole render pass that stretches `texture` over `target`. */
void draw_texture(VkCommandBuffer cmd, Image *texture, Image *target);
