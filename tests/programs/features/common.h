/* What all the cases share: results, and short forms of a few calls. */
#pragma once

#include "harness/harness.h"
#include "harness/jobs.h"

enum { ROUNDS = 3, ADDRESSED = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT };

/* A device-local buffer that reaches the host in the submission that writes it. */
typedef struct {
    Buffer device, host;
} Results;

Results make_results(VkDeviceSize size);
/* Copies the results, runs the commands, and returns the copy. */
const uint32_t *run_for_results(VkCommandBuffer cmd, const Results *results);
/* Copies the first texels of mip 0 into a buffer. */
void copy_out(VkCommandBuffer cmd, Image *image, VkExtent2D extent, const Buffer *to,
              VkDeviceSize offset);
void expect_round(const char *what, uint32_t round, const uint32_t *words, const uint32_t *expected,
                  size_t count);

/* Fills in one struct of properties, whose sType is set. */
void get_properties(void *properties);
/* A buffer with an address, in host memory, that holds a copy of `data`. */
Buffer buffer_of(const char *name, const void *data, size_t size, VkBufferUsageFlags usage);
void push(VkCommandBuffer cmd, VkPipelineLayout layout, const void *constants, size_t size);
VkPipelineLayout make_layout_of_sets(uint32_t count, const VkDescriptorSetLayout *sets);
/* Sets specialization constant 0 to `*value`. */
VkSpecializationInfo specialize(const uint32_t *value);
/* `variant` is specialization constant 0. Flags above bit 31 need maintenance5. */
VkPipeline make_compute_pipeline(const char *name, VkShaderModule module, VkPipelineLayout layout,
                                 VkPipelineCreateFlags2 flags, uint32_t variant);
