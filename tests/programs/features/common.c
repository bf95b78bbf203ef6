/* Results, and short forms of a few calls. */
#include "common.h"

Results make_results(VkDeviceSize size) {
    Buffer device = device_buffer("results", size, ADDRESSED_STORAGE);
    return (Results){device, host_buffer("readback", size, 0)};
}

const uint32_t *run_for_results(VkCommandBuffer cmd, const Results *results) {
    copy_buffer(cmd, &results->device, &results->host);
    run(cmd);
    return results->host.data;
}

void copy_out(VkCommandBuffer cmd, Image *image, VkExtent2D extent, const Buffer *to,
              VkDeviceSize offset) {
    VkBufferImageCopy region = {
        .bufferOffset = offset,
        .imageSubresource = {image->aspects, 0, 0, 1},
        .imageExtent = {extent.width, extent.height, 1},
    };
    transition(cmd, image, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyImageToBuffer(cmd, image->handle, image->layout, to->handle, 1, &region);
}

void expect_round(const char *what, uint32_t round, const uint32_t *words, const uint32_t *expected,
                  size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (words[i] != expected[i]) {
            expect(false, "%s, round %u: word %zu is 0x%08x, not 0x%08x", what, round, i, words[i],
                   expected[i]);
            return;
        }
    }
}

void get_properties(void *properties) {
    VkPhysicalDeviceProperties2 all = {STYPE(PHYSICAL_DEVICE_PROPERTIES_2), properties};
    vkGetPhysicalDeviceProperties2(gpu.physical, &all);
}

Buffer buffer_of(const char *name, const void *data, size_t size, VkBufferUsageFlags usage) {
    Buffer buffer = host_buffer(name, size, usage | ADDRESSED);
    memcpy(buffer.data, data, size);
    return buffer;
}

void push(VkCommandBuffer cmd, VkPipelineLayout layout, const void *constants, size_t size) {
    vkCmdPushConstants(cmd, layout, VK_SHADER_STAGE_ALL, 0, size, constants);
}

VkPipelineLayout make_layout_of_sets(uint32_t count, const VkDescriptorSetLayout *sets) {
    VkPipelineLayoutCreateInfo info = {
        STYPE(PIPELINE_LAYOUT_CREATE_INFO),
        .setLayoutCount = count,
        .pSetLayouts = sets,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 0, PUSH_CONSTANT_SIZE},
    };
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(gpu.device, &info, NULL, &layout));
    return OWN(layout);
}

VkSpecializationInfo specialize(const uint32_t *value) {
    static const VkSpecializationMapEntry entry = {0, 0, sizeof *value};
    return (VkSpecializationInfo){1, &entry, sizeof *value, value};
}

VkPipeline make_compute_pipeline(const char *name, VkShaderModule module, VkPipelineLayout layout,
                                 VkPipelineCreateFlags2 flags, uint32_t variant) {
    VkPipelineCreateFlags2CreateInfo wide = {
        STYPE(PIPELINE_CREATE_FLAGS_2_CREATE_INFO), NULL, flags,
    };
    VkSpecializationInfo specialization = specialize(&variant);
    VkComputePipelineCreateInfo info = {
        STYPE(COMPUTE_PIPELINE_CREATE_INFO),
        .pNext = flags >> 32 ? &wide : NULL,
        .flags = (VkPipelineCreateFlags)flags,
        .stage = shader_stage(VK_SHADER_STAGE_COMPUTE_BIT, module),
        .layout = layout,
    };
    info.stage.pSpecializationInfo = &specialization;
    VkPipeline pipeline;
    CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    NAME(pipeline, name);
    return OWN(pipeline);
}
