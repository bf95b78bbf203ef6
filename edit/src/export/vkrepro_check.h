/* Puts contents in place, reads them back, and compares them. Written by vkrepro. */

#include "vkrepro_device.h"

/* One aspect of one mip level of one layer. */
struct plane {
    VkImage image;
    VkFormat format;
    VkImageSubresource subresource;
    VkImageAspectFlags all_aspects;
    VkExtent3D extent;
    uint32_t samples;
    VkImageLayout layout;
};

static unsigned checked, differences;
static bool same_driver;

static VkCommandPool own_pool;
static VkCommandBuffer own_commands;
static VkBuffer staging;
static struct memory staging_memory;
static size_t staging_size;

/* A buffer that holds `bytes`, or just has room for `size` if that is null. */
HELPER VkBuffer stage(const void *bytes, size_t size)
{
    if (!staging || size > staging_size) {
        VkBufferCreateInfo info = {
            .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
            .size = staging_size = size + 16,
            .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT};
        vkDestroyBuffer(device, staging, NULL);
        release(staging_memory);
        MUST(vkCreateBuffer(device, &info, NULL, &staging));
        staging_memory = back_buffer(staging, true);
    }
    if (bytes)
        memcpy(staging_memory.bytes, bytes, size);
    return staging;
}

/* Orders everything, and moves a plane from one layout to another if it is given. */
HELPER void barrier(const struct plane *plane, VkImageLayout from, VkImageLayout to)
{
    VkAccessFlags any = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    VkMemoryBarrier memory = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, any, any | VK_ACCESS_HOST_READ_BIT};
    VkImageMemoryBarrier image = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, NULL, any, any, from, to, VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED, VK_NULL_HANDLE, {0}};
    if (plane) {
        image.image = plane->image;
        image.subresourceRange = (VkImageSubresourceRange){plane->all_aspects, plane->subresource.mipLevel, 1, plane->subresource.arrayLayer, 1};
    }
    vkCmdPipelineBarrier(own_commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT,
                         0, 1, &memory, 0, NULL, plane && from != to, &image);
}

HELPER VkCommandBuffer begin_own_commands(void)
{
    if (!own_pool) {
        VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL, VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, queue_family};
        MUST(vkCreateCommandPool(device, &pool, NULL, &own_pool));
        VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, own_pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
        MUST(vkAllocateCommandBuffers(device, &info, &own_commands));
    }
    MUST(vkBeginCommandBuffer(own_commands, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    barrier(NULL, 0, 0);
    return own_commands;
}

HELPER void run_own_commands(void)
{
    barrier(NULL, 0, 0);
    MUST(vkEndCommandBuffer(own_commands));
    run(1, &own_commands);
}

HELPER VkBufferImageCopy whole(const struct plane *plane)
{
    VkImageSubresource at = plane->subresource;
    return (VkBufferImageCopy){.imageSubresource = {at.aspectMask, at.mipLevel, at.arrayLayer, 1}, .imageExtent = plane->extent};
}

HELPER bool is_float_depth(VkFormat format)
{
    return format == VK_FORMAT_D32_SFLOAT || format == VK_FORMAT_D32_SFLOAT_S8_UINT;
}

/* Turns 24-bit depth into float depth, or the reverse. */
HELPER void convert_depth(uint8_t *bytes, size_t size, bool to_float)
{
    for (size_t at = 0; at + 4 <= size; at += 4) {
        uint32_t word;
        memcpy(&word, bytes + at, 4);
        float value = to_float ? (float)((word & 0xffffff) / 16777215.0) : float_from_bits(word);
        word = (uint32_t)((value > 0 ? value < 1 ? value : 1 : 0) * 16777215.0 + 0.5);
        memcpy(bytes + at, to_float ? (void *)&value : (void *)&word, 4);
    }
}

HELPER void restore_buffer(VkBuffer buffer, VkDeviceSize offset, const void *bytes, size_t size)
{
    stage(bytes, size);
    vkCmdCopyBuffer(begin_own_commands(), staging, buffer, 1, &(VkBufferCopy){0, offset, size});
    run_own_commands();
}

/* With a size and no bytes, the plane becomes zeros; with no size, only its layout changes. */
HELPER void restore_image(const struct plane *plane, VkImageLayout layout, const void *bytes, size_t size)
{
    VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
    VkImageSubresource at = plane->subresource;
    VkImageSubresourceRange range = {at.aspectMask, at.mipLevel, 1, at.arrayLayer, 1};
    VkBufferImageCopy region = whole(plane);
    if (layout == VK_IMAGE_LAYOUT_PREINITIALIZED)
        return;
    stage(bytes, size);
    if (at.aspectMask == VK_IMAGE_ASPECT_DEPTH_BIT && depth_format(plane->format) != plane->format)
        convert_depth(staging_memory.bytes, size, !is_float_depth(plane->format));
    begin_own_commands();
    barrier(plane, plane->layout, general);
    if (bytes)
        vkCmdCopyBufferToImage(own_commands, staging, plane->image, general, 1, &region);
    else if (size && at.aspectMask == VK_IMAGE_ASPECT_COLOR_BIT)
        vkCmdClearColorImage(own_commands, plane->image, general, &(VkClearColorValue){{0}}, 1, &range);
    else if (size)
        vkCmdClearDepthStencilImage(own_commands, plane->image, general, &(VkClearDepthStencilValue){0, 0}, 1, &range);
    barrier(plane, general, layout);
    run_own_commands();
}

/* Makes queries available; their values cannot be set. */
HELPER void restore_queries(VkQueryPool pool, uint32_t first, uint32_t count, bool timestamps)
{
    vkCmdResetQueryPool(begin_own_commands(), pool, first, count);
    for (uint32_t query = first; query < first + count; query++) {
        if (timestamps) {
            vkCmdWriteTimestamp(own_commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, query);
        } else {
            vkCmdBeginQuery(own_commands, pool, query, 0);
            vkCmdEndQuery(own_commands, pool, query);
        }
    }
    run_own_commands();
}

/* Writes `total` tightly packed rows, `rows` to a slice, into a linear image. */
HELPER void require_rows(const struct plane *plane, VkDeviceSize offset, VkDeviceSize row_pitch)
{
    VkSubresourceLayout layout;
    vkGetImageSubresourceLayout(device, plane->image, &plane->subresource, &layout);
    if (layout.offset != offset || layout.rowPitch != row_pitch)
        give_up(UNSUPPORTED, "a buffer lies over a linear image whose rows this GPU puts elsewhere", "");
}

HELPER void write_rows(uint8_t *image, const struct plane *plane, const uint8_t *bytes, size_t length, size_t rows, size_t total)
{
    VkSubresourceLayout layout;
    vkGetImageSubresourceLayout(device, plane->image, &plane->subresource, &layout);
    for (size_t row = 0; row < total; row++)
        memcpy(image + layout.offset + row / rows * layout.depthPitch + row % rows * layout.rowPitch, bytes + row * length, length);
}

HELPER void print_bytes(const char *label, const uint8_t *bytes, size_t count)
{
    printf("  %s", label);
    for (size_t at = 0; at < count; at++)
        printf(" %02x", bytes[at]);
    printf("\n");
}

/* Says which driver captured the trace. What the trace does not know of it is empty. */
HELPER void captured_on(uint32_t vendor, uint32_t model, uint32_t version, const char *name, const char *words, const char *cache_uuid)
{
    VkPhysicalDeviceDriverProperties driver = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    char own_words[sizeof driver.driverName + sizeof driver.driverInfo], own_uuid[2 * VK_UUID_SIZE + 1];
    if (gpu_properties.apiVersion >= VK_API_VERSION_1_2)
        vkGetPhysicalDeviceProperties2(gpu, &(VkPhysicalDeviceProperties2){.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &driver});
    snprintf(own_words, sizeof own_words, "%s %s", driver.driverName, driver.driverInfo);
    for (unsigned at = 0; at < VK_UUID_SIZE; at++)
        snprintf(own_uuid + 2 * at, 3, "%02x", gpu_properties.pipelineCacheUUID[at]);
    same_driver = vendor == gpu_properties.vendorID && model == gpu_properties.deviceID && version == gpu_properties.driverVersion &&
                  !strcmp(name, gpu_properties.deviceName) && (!*words || !strcmp(words, own_words)) && (!*cache_uuid || !strcmp(cache_uuid, own_uuid));
}

/* Converts the depth in the staging buffer that this GPU holds in another format: to the captured one, or `back`. */
HELPER void convert_spans(const struct expectation *expected, bool back)
{
    for (const struct span *span = expected->spans; span < expected->spans + expected->span_count; span++) {
        VkFormat depth = (VkFormat)expected->rules[span->rule].depth;
        uint8_t *bytes = staging_memory.bytes + span->start;
        if (!depth || depth_format(depth) == depth)
            continue;
        convert_depth(bytes, span->end - span->start, is_float_depth(depth) != back);
        /* Twenty-four bits cannot give back the very float. */
        for (size_t at = 0; !back && expected->bytes && is_float_depth(depth) && at < span->end - span->start; at += 4) {
            const uint8_t *wanted = expected->bytes + span->start + at;
            if (is_near(float_from_bits(word_at(bytes + at)), float_from_bits(word_at(wanted)), power_of_two(-23)))
                memcpy(bytes + at, wanted, 4);
        }
    }
}

/* Compares what is in the staging buffer; `base` is where it starts in its resource. If that is not what was
 * captured, it puts that there and returns true, so that the next step can start from the captured state. */
HELPER bool compare(const char *name, const char *where, size_t base, const struct expectation *expected)
{
    uint8_t *actual = staging_memory.bytes;
    bool changed = false;
    convert_spans(expected, false);
    checked++;
    if (expected->sketch) {
        VkFormat depth = (VkFormat)expected->rules->depth;
        struct outcome tiles = judge_sketch(expected, actual, same_driver, depth && depth_format(depth) != depth);
        differences += tiles.wrong > 0;
        if (tiles.wrong)
            printf("%s%s: %zu tiles differ, the first at byte %zu\n", name, where, tiles.wrong, base + tiles.first);
        return false;
    }
    struct outcome outcome = judge(expected, actual, same_driver);
    if (outcome.wrong) {
        size_t shown = expected->size - outcome.first < 16 ? expected->size - outcome.first : 16;
        differences++;
        printf("%s%s: %zu elements differ, the first at byte %zu\n", name, where, outcome.wrong, base + outcome.first);
        print_bytes("expected", expected->bytes + outcome.first, shown);
        print_bytes("actual  ", actual + outcome.first, shown);
    }
    for (const struct span *span = expected->spans; span < expected->spans + expected->span_count; span++) {
        changed |= memcmp(actual + span->start, expected->bytes + span->start, span->end - span->start) != 0;
        memcpy(actual + span->start, expected->bytes + span->start, span->end - span->start);
    }
    convert_spans(expected, true);
    return changed;
}

HELPER void check_buffer(const char *name, VkBuffer buffer, VkDeviceSize offset, const struct expectation *expected)
{
    stage(NULL, expected->size);
    vkCmdCopyBuffer(begin_own_commands(), buffer, staging, 1, &(VkBufferCopy){offset, 0, expected->size});
    run_own_commands();
    if (expected->sketch || memcmp(staging_memory.bytes, expected->bytes, expected->size))
        move_addresses(staging_memory.bytes, expected->size, true);
    if (compare(name, "", offset, expected)) {
        relocated(staging_memory.bytes, expected->size);
        restore_buffer(buffer, offset, NULL, expected->size);
    }
}

/* Results that are not available are passed over, as replay does. */
HELPER void check_queries(const char *name, VkQueryPool pool, uint32_t first, VkDeviceSize stride, const struct expectation *expected)
{
    stage(NULL, expected->size);
    if (vkGetQueryPoolResults(device, pool, first, (uint32_t)(expected->size / stride), expected->size, staging_memory.bytes, stride, VK_QUERY_RESULT_64_BIT) == VK_SUCCESS)
        compare(name, "", first * stride, expected);
}

HELPER bool finish_plane(const char *name, const struct plane *plane, const struct expectation *expected)
{
    char where[64];
    barrier(plane, VK_IMAGE_LAYOUT_GENERAL, plane->layout);
    run_own_commands();
    snprintf(where, sizeof where, " (aspect %#x, mip %u, layer %u)", plane->subresource.aspectMask, plane->subresource.mipLevel, plane->subresource.arrayLayer);
    return compare(name, where, 0, expected);
}

HELPER void check_image(const char *name, const struct plane *plane, const struct expectation *expected)
{
    VkBufferImageCopy region = whole(plane);
    stage(NULL, expected->size);
    begin_own_commands();
    barrier(plane, plane->layout, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyImageToBuffer(own_commands, plane->image, VK_IMAGE_LAYOUT_GENERAL, staging, 1, &region);
    if (!finish_plane(name, plane, expected))
        return;
    begin_own_commands();
    barrier(plane, plane->layout, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyBufferToImage(own_commands, staging, plane->image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    barrier(plane, VK_IMAGE_LAYOUT_GENERAL, plane->layout);
    run_own_commands();
}

/* No copy can reach a multisampled image, so the compute shader `code` writes four words a sample. */
HELPER void check_samples(const char *name, const struct plane *plane, const struct expectation *expected, const uint32_t *code, size_t code_size)
{
    VkShaderStageFlags compute = VK_SHADER_STAGE_COMPUTE_BIT;
    VkImageSubresource at = plane->subresource;
    VkDescriptorSetLayoutBinding bindings[] = {{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, compute, NULL}, {1, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1, compute, NULL}};
    VkDescriptorPoolSize sizes[] = {{bindings[0].descriptorType, 1}, {bindings[1].descriptorType, 1}};
    uint32_t shape[5] = {plane->extent.width, plane->extent.height, 4};
    VkDescriptorSetLayout set_layout;
    VkDescriptorPool pool;
    VkDescriptorSet set;
    VkImageView view;
    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_COMPUTE_BIT, .pName = "main"}};
    VkPipeline pipeline;
    MUST(vkCreateDescriptorSetLayout(device, &(VkDescriptorSetLayoutCreateInfo){VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, NULL, 0, 2, bindings}, NULL, &set_layout));
    MUST(vkCreatePipelineLayout(device, &(VkPipelineLayoutCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, NULL, 0, 1, &set_layout, 1, &(VkPushConstantRange){compute, 0, sizeof shape}}, NULL, &info.layout));
    MUST(vkCreateShaderModule(device, &(VkShaderModuleCreateInfo){VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, NULL, 0, code_size, code}, NULL, &info.stage.module));
    MUST(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    MUST(vkCreateDescriptorPool(device, &(VkDescriptorPoolCreateInfo){VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, NULL, 0, 1, 2, sizes}, NULL, &pool));
    MUST(vkAllocateDescriptorSets(device, &(VkDescriptorSetAllocateInfo){VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL, pool, 1, &set_layout}, &set));
    VkImageViewCreateInfo view_info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = plane->image,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = depth_format(plane->format),
        .subresourceRange = {at.aspectMask, 0, 1, at.arrayLayer, 1}};
    MUST(vkCreateImageView(device, &view_info, NULL, &view));
    VkDescriptorBufferInfo buffer = {stage(NULL, expected->size), 0, expected->size};
    VkDescriptorImageInfo image = {VK_NULL_HANDLE, view, VK_IMAGE_LAYOUT_GENERAL};
    for (uint32_t binding = 0; binding < 2; binding++) {
        VkWriteDescriptorSet write = {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, set, binding, 0, 1, sizes[binding].type, &image, &buffer, NULL};
        vkUpdateDescriptorSets(device, 1, &write, 0, NULL);
    }
    begin_own_commands();
    barrier(plane, plane->layout, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdBindPipeline(own_commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    vkCmdBindDescriptorSets(own_commands, VK_PIPELINE_BIND_POINT_COMPUTE, info.layout, 0, 1, &set, 0, NULL);
    vkCmdPushConstants(own_commands, info.layout, compute, 0, sizeof shape, shape);
    vkCmdDispatch(own_commands, (shape[0] + 7) / 8, (shape[1] + 7) / 8, plane->samples);
    finish_plane(name, plane, expected);
    vkDestroyImageView(device, view, NULL);
    vkDestroyDescriptorPool(device, pool, NULL);
    vkDestroyPipeline(device, pipeline, NULL);
    vkDestroyShaderModule(device, info.stage.module, NULL);
    vkDestroyPipelineLayout(device, info.layout, NULL);
    vkDestroyDescriptorSetLayout(device, set_layout, NULL);
}

HELPER int finish(void)
{
    printf("%s: %u of %u checks differ\n", differences ? "mismatch" : checked ? "match" : "unchecked", differences, checked);
    return differences ? DIFFERS : 0;
}
