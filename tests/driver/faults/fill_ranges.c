/* Makes vkCmdFillBuffer write the right value to the wrong range. */
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateBuffer)                                                                          \
    REPLACE(DestroyBuffer)                                                                         \
    REPLACE(CmdFillBuffer)
DEFINE_STAGE(fill_ranges_stage,
             settings.fault == FAULT_FILL_ALIGN || settings.fault == FAULT_WHOLE_SIZE_ROUND_UP ||
                 settings.fault == FAULT_WHOLE_SIZE_OFFSET_TWICE,
             COMMANDS);

enum { LARGE_FILL = 1024, LARGE_FILL_ALIGNMENT = 16 };

static Table buffer_sizes;

static VkResult CreateBuffer(VkDevice device, const VkBufferCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkBuffer *buffer) {
    VkBufferCreateInfo padded = *info;
    if (settings.fault == FAULT_WHOLE_SIZE_ROUND_UP) {
        /* The stray bytes must land in memory that the real driver owns. */
        padded.size = align_up(info->size, 4);
    }
    VkResult result = next.CreateBuffer(device, &padded, allocator, buffer);
    if (result == VK_SUCCESS) {
        table_put(&buffer_sizes, *buffer, &info->size, sizeof info->size);
    }
    return result;
}

static void DestroyBuffer(VkDevice device, VkBuffer buffer,
                          const VkAllocationCallbacks *allocator) {
    table_remove(&buffer_sizes, buffer);
    next.DestroyBuffer(device, buffer, allocator);
}

static void CmdFillBuffer(VkCommandBuffer cmd, VkBuffer buffer, VkDeviceSize offset,
                          VkDeviceSize size, uint32_t data) {
    if (size == VK_WHOLE_SIZE) {
        VkDeviceSize end = *(VkDeviceSize *)table_get(&buffer_sizes, buffer);
        if (offset > 0 && strikes(FAULT_WHOLE_SIZE_OFFSET_TWICE)) {
            offset *= 2;
        }
        if (end % 4 != 0 && strikes(FAULT_WHOLE_SIZE_ROUND_UP)) {
            end = align_up(end, 4);
        }
        if (offset + 4 > end) {
            return;
        }
        size = (end - offset) / 4 * 4;
    }
    if (size >= LARGE_FILL && offset % LARGE_FILL_ALIGNMENT != 0 && strikes(FAULT_FILL_ALIGN)) {
        offset -= offset % LARGE_FILL_ALIGNMENT;
    }
    next.CmdFillBuffer(cmd, buffer, offset, size, data);
}
