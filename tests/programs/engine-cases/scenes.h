/* What several cases share. Those that paint stripes set up in submission 1, paint a stripe in each
 * of FRAMES further steps, and then read back. */
#pragma once

#include "harness/harness.h"
#include "harness/jobs.h"
#include "harness/tags.h"

enum { FRAMES = 4, STRIPE_WIDTH = SIDE / FRAMES, WORDS = 1024, BYTES = 4 * WORDS };

#define STRIPE(i) ((VkRect2D){{STRIPE_WIDTH * (i), 0}, {STRIPE_WIDTH, SIDE}})
#define FIRST_LAYER ((VkImageSubresourceLayers){COLOR, 0, 0, 1})

extern const uint32_t stripe_colors[FRAMES];

/* Clears it in a submission of its own. */
Image black_target(void);
/* Records a whole pass that stretches the texture of `set` over the target, within `area`. */
void draw_textured_area(VkCommandBuffer cmd, const Pass *pass, const Graphics *graphics,
                        VkDescriptorSet set, VkRect2D area, uint32_t tag);
void expect_stripes(Image *image);

/* Writes its first constant and that number's successors into the buffer. */
Job counting_job(const Buffer *output);
/* Runs a job over WORDS words in a submission of its own, and waits. */
void run_job(const Job *job, JobConstants constants, uint32_t tag);
/* Adds 1 to the first JOB_GROUP_WORDS texels of an R32_UINT texture, into the buffer. */
Job first_row_job(const Image *texture, const Buffer *output);
/* Opens the device too. */
Swapchain open_any_window(Needs needs);
