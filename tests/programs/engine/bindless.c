/* Creates the textures, and writes the bindless set. */
#include "bindless.h"
#include "harness/harness.h"
#include "harness/jobs.h"

enum { IMAGE_BINDING, BUFFER_BINDING };
enum { RESIDENT_SIDE = 32, UPDATES_PER_FRAME = 16 };
/* 3 GiB that nothing touches. */
enum { ABSENT_TEXTURES = 48, ABSENT_SIDE = 4096 };
/* The attachments and the other set count against the limits too. */
enum { OTHER_RESOURCES = 16 };

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t most_slots(void) {
    VkPhysicalDeviceVulkan12Properties limits = {STYPE(PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES)};
    VkPhysicalDeviceProperties2 properties = {STYPE(PHYSICAL_DEVICE_PROPERTIES_2), &limits};
    vkGetPhysicalDeviceProperties2(gpu.physical, &properties);
    const uint32_t bounds[] = {
        limits.maxPerStageDescriptorUpdateAfterBindSampledImages,
        limits.maxPerStageDescriptorUpdateAfterBindStorageBuffers,
        limits.maxDescriptorSetUpdateAfterBindSampledImages,
        limits.maxDescriptorSetUpdateAfterBindStorageBuffers,
        (limits.maxPerStageUpdateAfterBindResources - OTHER_RESOURCES) / 2,
        limits.maxUpdateAfterBindDescriptorsInAllPools / 2,
    };
    uint32_t most = UINT32_MAX;
    /* The mock driver reports limits of zero, and has none. */
    for (size_t i = 0; computes_results() && i < COUNT(bounds); i++) {
        most = smaller(most, bounds[i]);
    }
    return most;
}

static Image make_texture(const char *name, uint32_t side) {
    return make_image(
        name, (ImageSpec){.width = side, .height = side, .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
}

static VkImageView upload_texture(VkCommandBuffer cmd, uint32_t seed) {
    uint32_t texels[RESIDENT_SIDE * RESIDENT_SIDE];
    write_noise(texels, sizeof texels, seed);
    Image texture = make_texture("resident texture", RESIDENT_SIDE);
    upload_image(cmd, &texture, texels, sizeof texels);
    transition(cmd, &texture, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    return make_view(&texture);
}

/* Slot i gets texture i + shift, counted round `views`. */
static void write_images(const Bindless *bindless, uint32_t first, uint32_t count,
                         const VkImageView *views, uint32_t view_count, uint32_t shift) {
    VkDescriptorImageInfo *images = calloc(count, sizeof *images);
    for (uint32_t i = 0; i < count; i++) {
        images[i].imageView = views[(first + i + shift) % view_count];
        images[i].imageLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    }
    VkWriteDescriptorSet write =
        descriptor_write(bindless->set, IMAGE_BINDING, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE);
    write.dstArrayElement = first;
    write.descriptorCount = count;
    write.pImageInfo = images;
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
    free(images);
}

static void write_buffers(const Bindless *bindless, uint32_t first, uint32_t count,
                          uint32_t shift) {
    VkDescriptorBufferInfo *buffers = calloc(count, sizeof *buffers);
    for (uint32_t i = 0; i < count; i++) {
        buffers[i].buffer = bindless->buffers[(first + i + shift) % bindless->buffer_count].handle;
        buffers[i].range = VK_WHOLE_SIZE;
    }
    VkWriteDescriptorSet write =
        descriptor_write(bindless->set, BUFFER_BINDING, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
    write.dstArrayElement = first;
    write.descriptorCount = count;
    write.pBufferInfo = buffers;
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
    free(buffers);
}

static void write_absent_textures(VkCommandBuffer cmd, const Bindless *bindless) {
    VkImageView views[ABSENT_TEXTURES];
    for (uint32_t i = 0; i < ABSENT_TEXTURES; i++) {
        Image texture = make_texture("absent texture", ABSENT_SIDE);
        transition(cmd, &texture, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
        views[i] = make_view(&texture);
    }
    write_images(bindless, bindless->sampled_slots, ABSENT_TEXTURES, views, ABSENT_TEXTURES, 0);
}

Bindless make_bindless(VkCommandBuffer cmd, uint32_t descriptors, const HeapBuffer *buffers,
                       uint32_t buffer_count) {
    uint32_t slots = smaller(descriptors / 2, most_slots());
    slots = slots > ABSENT_TEXTURES ? slots : ABSENT_TEXTURES + 1;
    Bindless bindless = {
        .slots = slots,
        .sampled_slots = slots - ABSENT_TEXTURES,
        .buffers = buffers,
        .buffer_count = buffer_count,
    };
    const VkDescriptorSetLayoutBinding bindings[] = {
        {IMAGE_BINDING, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, slots, VK_SHADER_STAGE_FRAGMENT_BIT},
        {BUFFER_BINDING, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, slots, VK_SHADER_STAGE_FRAGMENT_BIT},
    };
    const VkDescriptorBindingFlags flags =
        VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT | VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT;
    bindless.set = make_bindless_set(COUNT(bindings), bindings, flags, &bindless.layout);
    for (uint32_t i = 0; i < RESIDENT_TEXTURES; i++) {
        bindless.textures[i] = upload_texture(cmd, i);
    }
    write_images(&bindless, 0, bindless.sampled_slots, bindless.textures, RESIDENT_TEXTURES, 0);
    write_absent_textures(cmd, &bindless);
    write_buffers(&bindless, 0, slots, 0);
    return bindless;
}

void update_bindless(const Bindless *bindless, uint32_t frame) {
    for (uint32_t i = 0; i < UPDATES_PER_FRAME / 2; i++) {
        uint32_t slot = (frame * UPDATES_PER_FRAME + i) * 7919 % bindless->sampled_slots;
        write_images(bindless, slot, 1, bindless->textures, RESIDENT_TEXTURES, frame + 1);
        write_buffers(bindless, slot, 1, frame + 1);
    }
}
