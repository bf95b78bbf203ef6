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

/* Two values agree if they are within the tolerance, or both lie between `low` and `high`. */
struct channel {
    int shift, bits;
    enum { UNORM, SNORM, UINT, SINT, FLOAT, SHARED } number;
    double tolerance;
    bool bounded;
    double low, high;
};

/* How to compare elements of `bytes` each. With no channels, they must be equal. */
struct rule {
    size_t bytes;
    /* For drawn content, the bytes from one row to the next; edges and a few strays are forgiven. */
    size_t drawn_pitch;
    /* The captured format, for depth, which this GPU may hold in another. */
    VkFormat depth;
    struct channel channels[4];
};

/* Bytes in no span are undefined. */
struct span {
    uint64_t start, end, rule;
};

struct expectation {
    const uint8_t *bytes;
    size_t size;
    const struct rule *rules;
    const struct span *spans;
    size_t span_count;
};

static unsigned checked, differences;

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

HELPER uint64_t code_of(const struct channel *channel, const uint8_t *element)
{
    uint64_t code = 0;
    for (int bit = channel->bits; bit--;)
        code = code << 1 | (element[(channel->shift + bit) / 8] >> (channel->shift + bit) % 8 & 1);
    return code;
}

HELPER double power_of_two(int exponent)
{
    return exponent < 0 ? 1.0 / (double)(1ull << -exponent) : (double)(1ull << exponent);
}

HELPER double value_of(const struct channel *channel, const uint8_t *element)
{
    uint64_t code = code_of(channel, element), all = ~0ull >> (64 - channel->bits);
    double as_signed = code > all / 2 ? -(double)(all - code) - 1 : (double)code, wide;
    switch (channel->number) {
    case UNORM: return (double)code / (double)all;
    case SNORM: return code == all / 2 + 1 ? -1 : as_signed / (double)(all / 2);
    case UINT: return (double)code;
    case SINT: return as_signed;
    case SHARED: return (double)code * power_of_two((element[3] >> 3) - 24);
    case FLOAT: break;
    }
    if (channel->bits == 64)
        return memcpy(&wide, &code, 8), wide;
    if (channel->bits == 32)
        return float_from_bits((uint32_t)code);
    uint64_t half = channel->bits == 16 ? code : code << (15 - channel->bits), mantissa = half & 0x3ff;
    int exponent = half >> 10 & 31;
    double size = exponent == 31 ? mantissa ? NAN : INFINITY : (double)(exponent ? mantissa + 1024 : 2 * mantissa) * power_of_two(exponent - 25);
    return half >> 15 ? -size : size;
}

HELPER bool is_near(double one, double other, double tolerance)
{
    double size = one < 0 ? -one : one, gap = one < other ? other - one : one - other;
    return one == other || (one != one && other != other) || (gap < INFINITY && gap <= tolerance * (size > 1 ? size : 1));
}

HELPER bool agree(const struct rule *rule, const uint8_t *expected, const uint8_t *actual, double slack)
{
    for (const struct channel *channel = rule->channels; channel < rule->channels + 4 && channel->bits; channel++) {
        double one = value_of(channel, expected), other = value_of(channel, actual), tolerance = channel->tolerance + slack;
        bool legal = channel->bounded && one >= channel->low && one <= channel->high && other >= channel->low && other <= channel->high;
        bool same = code_of(channel, expected) == code_of(channel, actual) && channel->number != SHARED;
        if (!same && !legal && !((tolerance > 0 || channel->number >= FLOAT) && is_near(one, other, tolerance)))
            return false;
    }
    return rule->channels[0].bits != 0;
}

/* Whether a texel of `one` lies within the values that `other` has around it. */
HELPER bool fits_among(const struct rule *rule, const uint8_t *one, const uint8_t *other, size_t at, size_t size)
{
    for (const struct channel *channel = rule->channels; channel < rule->channels + 4 && channel->bits; channel++) {
        double value = value_of(channel, one + at), low = INFINITY, high = -INFINITY;
        for (int step = 0; step < 9; step++) {
            size_t near = at + (size_t)(step / 3 - 1) * rule->drawn_pitch + (size_t)(step % 3 - 1) * rule->bytes;
            double theirs = near <= size - rule->bytes ? value_of(channel, other + near) : NAN;
            low = theirs < low ? theirs : low;
            high = theirs > high ? theirs : high;
        }
        if (!(value >= low && value <= high) && !is_near(value, low, channel->tolerance) && !is_near(value, high, channel->tolerance))
            return false;
    }
    return true;
}

HELPER void print_bytes(const char *label, const uint8_t *bytes, size_t count)
{
    printf("  %s", label);
    for (size_t at = 0; at < count; at++)
        printf(" %02x", bytes[at]);
    printf("\n");
}

/* Compares what is in the staging buffer. `base` is where it starts in its resource. */
HELPER void compare(const char *name, const char *where, size_t base, const struct expectation *expected)
{
    uint8_t *actual = staging_memory.bytes;
    size_t wrong = 0, strays = 0, drawn = 0, first = SIZE_MAX, streak = 0;
    for (const struct span *span = expected->spans; span < expected->spans + expected->span_count; span++) {
        const struct rule *rule = &expected->rules[span->rule];
        bool substituted = rule->depth && depth_format(rule->depth) != rule->depth;
        if (substituted)
            convert_depth(actual + span->start, span->end - span->start, is_float_depth(rule->depth));
        for (size_t at = span->start; at < span->end; at += rule->bytes) {
            const uint8_t *own = expected->bytes;
            drawn += rule->drawn_pitch != 0;
            if (!memcmp(own + at, actual + at, rule->bytes) || agree(rule, own + at, actual + at, substituted ? power_of_two(-23) : 0) ||
                (rule->drawn_pitch && fits_among(rule, own, actual, at, expected->size) && fits_among(rule, actual, own, at, expected->size))) {
                streak = 0;
                continue;
            }
            first = at < first ? at : first;
            /* Scattered drawn texels are a rasteriser's own; several in a row are not. */
            *(rule->drawn_pitch && ++streak < 6 ? &strays : &wrong) += 1;
        }
    }
    checked++;
    if (wrong || strays > drawn / 500) {
        size_t shown = expected->size - first < 16 ? expected->size - first : 16;
        differences++;
        printf("%s%s: %zu elements differ, the first at byte %zu\n", name, where, wrong + strays, base + first);
        print_bytes("expected", expected->bytes + first, shown);
        print_bytes("actual  ", actual + first, shown);
    }
}

HELPER void check_buffer(const char *name, VkBuffer buffer, VkDeviceSize offset, const struct expectation *expected)
{
    stage(NULL, expected->size);
    vkCmdCopyBuffer(begin_own_commands(), buffer, staging, 1, &(VkBufferCopy){offset, 0, expected->size});
    run_own_commands();
    if (memcmp(staging_memory.bytes, expected->bytes, expected->size))
        move_addresses(staging_memory.bytes, expected->size, true);
    compare(name, "", offset, expected);
}

HELPER void finish_plane(const char *name, const struct plane *plane, const struct expectation *expected)
{
    char where[64];
    barrier(plane, VK_IMAGE_LAYOUT_GENERAL, plane->layout);
    run_own_commands();
    snprintf(where, sizeof where, " (aspect %#x, mip %u, layer %u)", plane->subresource.aspectMask, plane->subresource.mipLevel, plane->subresource.arrayLayer);
    compare(name, where, 0, expected);
}

HELPER void check_image(const char *name, const struct plane *plane, const struct expectation *expected)
{
    VkBufferImageCopy region = whole(plane);
    stage(NULL, expected->size);
    begin_own_commands();
    barrier(plane, plane->layout, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyImageToBuffer(own_commands, plane->image, VK_IMAGE_LAYOUT_GENERAL, staging, 1, &region);
    finish_plane(name, plane, expected);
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
