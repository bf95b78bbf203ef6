/* Creates and writes descriptor sets. */
#include "harness.h"

VkDescriptorSetLayout make_set_layout(VkDescriptorSetLayoutCreateFlags flags, uint32_t count,
                                      const VkDescriptorSetLayoutBinding *bindings) {
    VkDescriptorSetLayoutCreateInfo info = {
        STYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO),
        .flags = flags,
        .bindingCount = count,
        .pBindings = bindings,
    };
    VkDescriptorSetLayout layout;
    CHECK(vkCreateDescriptorSetLayout(gpu.device, &info, NULL, &layout));
    return OWN(layout);
}

VkDescriptorSet make_set(VkDescriptorSetLayout layout) {
    VkDescriptorPoolSize sizes[VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT + 1];
    for (uint32_t type = 0; type < COUNT(sizes); type++) {
        sizes[type] = (VkDescriptorPoolSize){type, 2};
    }
    VkDescriptorPoolCreateInfo pool = {
        STYPE(DESCRIPTOR_POOL_CREATE_INFO),
        .maxSets = 1,
        .poolSizeCount = COUNT(sizes),
        .pPoolSizes = sizes,
    };
    return make_set_in(&pool, layout);
}

VkDescriptorSet make_set_in(const VkDescriptorPoolCreateInfo *pool, VkDescriptorSetLayout layout) {
    VkDescriptorSetAllocateInfo info = {
        STYPE(DESCRIPTOR_SET_ALLOCATE_INFO),
        .descriptorSetCount = 1,
        .pSetLayouts = &layout,
    };
    CHECK(vkCreateDescriptorPool(gpu.device, pool, NULL, &info.descriptorPool));
    OWN(info.descriptorPool);
    VkDescriptorSet set;
    CHECK(vkAllocateDescriptorSets(gpu.device, &info, &set));
    return set;
}

VkWriteDescriptorSet descriptor_write(VkDescriptorSet set, uint32_t binding,
                                      VkDescriptorType type) {
    return (VkWriteDescriptorSet){
        STYPE(WRITE_DESCRIPTOR_SET),
        .dstSet = set,
        .dstBinding = binding,
        .descriptorCount = 1,
        .descriptorType = type,
    };
}

void write_buffer(VkDescriptorSet set, uint32_t binding, VkDescriptorType type,
                  VkDescriptorBufferInfo buffer) {
    VkWriteDescriptorSet write = descriptor_write(set, binding, type);
    write.pBufferInfo = &buffer;
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
}

void write_image(VkDescriptorSet set, uint32_t binding, VkDescriptorType type,
                 VkDescriptorImageInfo image) {
    VkWriteDescriptorSet write = descriptor_write(set, binding, type);
    write.pImageInfo = &image;
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
}
