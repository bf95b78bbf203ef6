/* Holds descriptors, dynamic offsets and buffer views to the discrete GPU's offset alignment. */
#include "discrete.h"

#include <inttypes.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateBufferView)                                                                      \
    REPLACE(UpdateDescriptorSets)                                                                  \
    REPLACE(CmdPushDescriptorSetKHR)                                                               \
    REPLACE(CmdBindDescriptorSets)                                                                 \
    REPLACE(CreateDescriptorUpdateTemplate)                                                        \
    REPLACE(UpdateDescriptorSetWithTemplate)                                                       \
    REPLACE(CmdPushDescriptorSetWithTemplateKHR)
DEFINE_STAGE(discrete_offsets_stage, settings.discrete, COMMANDS);

typedef struct {
    uint32_t count;
    VkDescriptorUpdateTemplateEntry entries[];
} Template;

static Table templates;

static void check_offset(const char *what, VkDeviceSize offset) {
    REQUIRE(offset % OFFSET_ALIGNMENT == 0, "%s offset %" PRIu64 " is not a multiple of %d", what,
            offset, OFFSET_ALIGNMENT);
}

static bool is_buffer(VkDescriptorType type) {
    return type >= VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER &&
           type <= VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

static void check_writes(uint32_t count, const VkWriteDescriptorSet *writes) {
    for (const VkWriteDescriptorSet *write = writes; write < writes + count; write++) {
        for (uint32_t i = 0; is_buffer(write->descriptorType) && i < write->descriptorCount; i++) {
            check_offset("descriptor", write->pBufferInfo[i].offset);
        }
    }
}

static void check_template(VkDescriptorUpdateTemplate handle, const uint8_t *data) {
    const Template *template = table_get(&templates, handle);
    for (uint32_t i = 0; i < template->count; i++) {
        const VkDescriptorUpdateTemplateEntry *entry = &template->entries[i];
        for (uint32_t j = 0; is_buffer(entry->descriptorType) && j < entry->descriptorCount; j++) {
            VkDescriptorBufferInfo info;
            memcpy(&info, data + entry->offset + j * entry->stride, sizeof info);
            check_offset("descriptor", info.offset);
        }
    }
}

static VkResult CreateBufferView(VkDevice device, const VkBufferViewCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkBufferView *view) {
    check_offset("buffer view", info->offset);
    return next.CreateBufferView(device, info, allocator, view);
}

static void UpdateDescriptorSets(VkDevice device, uint32_t count,
                                 const VkWriteDescriptorSet *writes, uint32_t copy_count,
                                 const VkCopyDescriptorSet *copies) {
    check_writes(count, writes);
    next.UpdateDescriptorSets(device, count, writes, copy_count, copies);
}

static void CmdPushDescriptorSetKHR(VkCommandBuffer cmd, VkPipelineBindPoint point,
                                    VkPipelineLayout layout, uint32_t set, uint32_t count,
                                    const VkWriteDescriptorSet *writes) {
    check_writes(count, writes);
    next.CmdPushDescriptorSetKHR(cmd, point, layout, set, count, writes);
}

static void CmdBindDescriptorSets(VkCommandBuffer cmd, VkPipelineBindPoint point,
                                  VkPipelineLayout layout, uint32_t first, uint32_t count,
                                  const VkDescriptorSet *sets, uint32_t offset_count,
                                  const uint32_t *offsets) {
    for (uint32_t i = 0; i < offset_count; i++) {
        check_offset("dynamic", offsets[i]);
    }
    next.CmdBindDescriptorSets(cmd, point, layout, first, count, sets, offset_count, offsets);
}

static VkResult CreateDescriptorUpdateTemplate(VkDevice device,
                                               const VkDescriptorUpdateTemplateCreateInfo *info,
                                               const VkAllocationCallbacks *allocator,
                                               VkDescriptorUpdateTemplate *handle) {
    VkResult result = next.CreateDescriptorUpdateTemplate(device, info, allocator, handle);
    if (result == VK_SUCCESS) {
        size_t size = info->descriptorUpdateEntryCount * sizeof *info->pDescriptorUpdateEntries;
        Template *template = malloc(sizeof *template + size);
        template->count = info->descriptorUpdateEntryCount;
        memcpy(template->entries, info->pDescriptorUpdateEntries, size);
        table_put(&templates, *handle, template, sizeof *template + size);
        free(template);
    }
    return result;
}

static void UpdateDescriptorSetWithTemplate(VkDevice device, VkDescriptorSet set,
                                            VkDescriptorUpdateTemplate template, const void *data) {
    check_template(template, data);
    next.UpdateDescriptorSetWithTemplate(device, set, template, data);
}

static void CmdPushDescriptorSetWithTemplateKHR(VkCommandBuffer cmd,
                                                VkDescriptorUpdateTemplate template,
                                                VkPipelineLayout layout, uint32_t set,
                                                const void *data) {
    check_template(template, data);
    next.CmdPushDescriptorSetWithTemplateKHR(cmd, template, layout, set, data);
}
