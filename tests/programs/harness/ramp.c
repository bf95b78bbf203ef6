/* Sets up, records and checks the ramp job. */
#include "harness.h"

#include "shaders/ramp.comp.h"

enum { WORDS = RAMP_GROUPS * RAMP_GROUP_WORDS };

static const VkDescriptorType types[2] = {
    VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
    VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
};

VkDescriptorSetLayout make_ramp_set_layout(VkDescriptorSetLayoutCreateFlags flags) {
    VkDescriptorSetLayoutBinding both[] = {BINDING(0, UNIFORM_BUFFER), BINDING(1, STORAGE_BUFFER)};
    return make_set_layout(flags, COUNT(both), both);
}

Ramp make_ramp(VkDescriptorSetLayout set_layout) {
    Ramp ramp = {.kernel = make_kernel(SHADER(ramp_comp), set_layout, NULL)};
    ramp.input = host_buffer("input", 16, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT);
    ramp.output = device_buffer("output", WORDS * 4, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    memcpy(ramp.input.data, (uint32_t[4]){RAMP_START}, ramp.input.size);
    ramp.buffers[0] = (VkDescriptorBufferInfo){ramp.input.handle, 0, ramp.input.size};
    ramp.buffers[1] = (VkDescriptorBufferInfo){ramp.output.handle, 0, VK_WHOLE_SIZE};
    return ramp;
}

void describe_ramp_writes(const Ramp *ramp, VkDescriptorSet set, VkWriteDescriptorSet writes[2]) {
    for (uint32_t i = 0; i < 2; i++) {
        writes[i] = descriptor_write(set, i, types[i]);
        writes[i].pBufferInfo = &ramp->buffers[i];
    }
}

VkDescriptorSet make_ramp_set(const Ramp *ramp) {
    VkDescriptorSet set = make_set(ramp->kernel.set_layout);
    VkWriteDescriptorSet writes[2];
    describe_ramp_writes(ramp, set, writes);
    vkUpdateDescriptorSets(gpu.device, 2, writes, 0, NULL);
    return set;
}

VkDescriptorUpdateTemplate make_ramp_template(const Ramp *ramp,
                                              VkDescriptorUpdateTemplateType type) {
    const size_t stride = sizeof(VkDescriptorBufferInfo);
    VkDescriptorUpdateTemplateEntry entries[2];
    for (uint32_t i = 0; i < 2; i++) {
        entries[i] = (VkDescriptorUpdateTemplateEntry){i, 0, 1, types[i], i * stride, stride};
    }
    VkDescriptorUpdateTemplateCreateInfo info = {
        STYPE(DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO),
        .descriptorUpdateEntryCount = 2,
        .pDescriptorUpdateEntries = entries,
        .templateType = type,
        .descriptorSetLayout = ramp->kernel.set_layout,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .pipelineLayout = ramp->kernel.layout,
    };
    VkDescriptorUpdateTemplate template;
    CHECK(vkCreateDescriptorUpdateTemplate(gpu.device, &info, NULL, &template));
    return OWN(template);
}

void dispatch_ramp(VkCommandBuffer cmd, const Ramp *ramp, VkDescriptorSet set) {
    bind_kernel(cmd, &ramp->kernel, set);
    vkCmdDispatch(cmd, RAMP_GROUPS, 1, 1);
}

void expect_ramp_output(const Ramp *ramp) {
    expect_ramp("output", read_buffer(&ramp->output), WORDS, RAMP_START);
}
