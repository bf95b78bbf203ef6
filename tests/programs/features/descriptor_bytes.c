/* Gets descriptors, and their sizes and places, from the device. */
#include "descriptor_bytes.h"

enum { SOURCE_RANGE = 16 };

uint32_t source_word(uint32_t choice) {
    return 0xb000 + choice % CHOICES;
}

uint32_t source_texel(uint32_t choice, uint32_t x) {
    return 0x1000 + choice % CHOICES * 16 + x;
}

Sources make_sources(void) {
    static const char *const names[CHOICES] = {"texture-0", "texture-1", "texture-2", "texture-3"};
    const VkPhysicalDeviceLimits *limits = &gpu.properties.limits;
    Sources sources = {.stride = align_up(SOURCE_RANGE, limits->minUniformBufferOffsetAlignment)};
    sources.stride = align_up(sources.stride, limits->minStorageBufferOffsetAlignment);
    sources.stride = align_up(sources.stride, limits->minTexelBufferOffsetAlignment);
    sources.words = device_buffer("words", CHOICES * sources.stride,
                                  ADDRESSED_STORAGE | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |
                                      VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
                                      VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT);
    const ImageSpec spec = {VK_FORMAT_R32_UINT, 2, 1,
                            .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT};
    VkCommandBuffer cmd = begin_commands();
    for (uint32_t i = 0; i < CHOICES; i++) {
        const uint32_t texels[] = {source_texel(i, 0), source_texel(i, 1)};
        Image image = make_image(names[i], spec);
        upload_image(cmd, &image, texels, sizeof texels);
        transition(cmd, &image, VK_IMAGE_LAYOUT_GENERAL);
        sources.views[i] = make_view(&image);
        fill(cmd, &sources.words, i * sources.stride, sources.stride, source_word(i));
    }
    run(cmd);
    return sources;
}

VkPhysicalDeviceDescriptorBufferPropertiesEXT descriptor_properties(void) {
    VkPhysicalDeviceDescriptorBufferPropertiesEXT properties = {
        STYPE(PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT),
    };
    get_properties(&properties);
    return properties;
}

size_t descriptor_size(VkDescriptorType type) {
    VkPhysicalDeviceDescriptorBufferPropertiesEXT properties = descriptor_properties();
    switch (type) {
#define SIZE(TYPE, member)                                                                         \
    case VK_DESCRIPTOR_TYPE_##TYPE:                                                                \
        return properties.member##DescriptorSize;
        SIZE(SAMPLER, sampler)
        SIZE(COMBINED_IMAGE_SAMPLER, combinedImageSampler)
        SIZE(SAMPLED_IMAGE, sampledImage)
        SIZE(STORAGE_IMAGE, storageImage)
        SIZE(UNIFORM_TEXEL_BUFFER, uniformTexelBuffer)
        SIZE(STORAGE_TEXEL_BUFFER, storageTexelBuffer)
        SIZE(UNIFORM_BUFFER, uniformBuffer)
        SIZE(STORAGE_BUFFER, storageBuffer)
        SIZE(ACCELERATION_STRUCTURE_KHR, accelerationStructure)
#undef SIZE
    default:
        fail("descriptors of type %d have no size", type);
    }
}

VkDeviceSize binding_offset(VkDescriptorSetLayout layout, uint32_t binding) {
    VkDeviceSize offset;
    PROC(vkGetDescriptorSetLayoutBindingOffsetEXT)(gpu.device, layout, binding, &offset);
    return offset;
}

VkDeviceSize set_stride(VkDescriptorSetLayout layout) {
    VkDeviceSize size;
    PROC(vkGetDescriptorSetLayoutSizeEXT)(gpu.device, layout, &size);
    return align_up(size, descriptor_properties().descriptorBufferOffsetAlignment);
}

void put_descriptor(void *to, VkDescriptorType type, VkDescriptorDataEXT data) {
    VkDescriptorGetInfoEXT info = {STYPE(DESCRIPTOR_GET_INFO_EXT), NULL, type, data};
    PROC(vkGetDescriptorEXT)(gpu.device, &info, descriptor_size(type), to);
}

void put_buffer(void *to, VkDescriptorType type, VkDeviceAddress address, VkDeviceSize range) {
    bool texels = type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER ||
                  type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
    VkDescriptorAddressInfoEXT info = {
        STYPE(DESCRIPTOR_ADDRESS_INFO_EXT),
        .address = address,
        .range = range,
        .format = texels ? VK_FORMAT_R32_UINT : VK_FORMAT_UNDEFINED,
    };
    put_descriptor(to, type, (VkDescriptorDataEXT){.pStorageBuffer = &info});
}

void put_source(void *to, VkDescriptorType type, const Sources *sources, uint32_t choice,
                VkSampler sampler) {
    choice %= CHOICES;
    if (type <= VK_DESCRIPTOR_TYPE_STORAGE_IMAGE) {
        VkDescriptorImageInfo image = {sampler, sources->views[choice], VK_IMAGE_LAYOUT_GENERAL};
        put_descriptor(to, type, (VkDescriptorDataEXT){.pSampledImage = &image});
    } else {
        put_buffer(to, type, address_of(&sources->words) + choice * sources->stride, SOURCE_RANGE);
    }
}

VkDescriptorBufferBindingInfoEXT binding_of(const Buffer *buffer) {
    return (VkDescriptorBufferBindingInfoEXT){
        STYPE(DESCRIPTOR_BUFFER_BINDING_INFO_EXT),
        .address = address_of(buffer),
        .usage = buffer->usage,
    };
}
