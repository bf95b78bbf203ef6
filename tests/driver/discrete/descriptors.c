/* A descriptor of the discrete GPU is a few opaque bytes, which are the key to lavapipe's. */
#include "descriptors.h"
#include "opaque_bytes.h"

#include <pthread.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetPhysicalDeviceProperties2)                                                          \
    REPLACE(CreateDevice)                                                                          \
    REPLACE(GetDescriptorEXT)                                                                      \
    REPLACE(CreateDescriptorSetLayout)                                                             \
    REPLACE(GetDescriptorSetLayoutSizeEXT)                                                         \
    REPLACE(GetDescriptorSetLayoutBindingOffsetEXT)                                                \
    REPLACE(CreatePipelineLayout)
DEFINE_STAGE(discrete_descriptors_stage, settings.discrete, COMMANDS);

#define SIZES(X)                                                                                   \
    X(SAMPLER, sampler, 16)                                                                        \
    X(COMBINED_IMAGE_SAMPLER, combinedImageSampler, 64)                                            \
    X(SAMPLED_IMAGE, sampledImage, 48)                                                             \
    X(STORAGE_IMAGE, storageImage, 32)                                                             \
    X(UNIFORM_TEXEL_BUFFER, uniformTexelBuffer, 24)                                                \
    X(STORAGE_TEXEL_BUFFER, storageTexelBuffer, 24)                                                \
    X(UNIFORM_BUFFER, uniformBuffer, 16)                                                           \
    X(STORAGE_BUFFER, storageBuffer, 16)                                                           \
    X(INPUT_ATTACHMENT, inputAttachment, 32)                                                       \
    X(ACCELERATION_STRUCTURE_KHR, accelerationStructure, 8)

enum { MOST_SIZE = 64, MOST_REAL_SIZE = 256, FIRST_OFFSET = 32, BINDING_ALIGNMENT = 16 };

typedef struct {
    uint8_t real[MOST_REAL_SIZE];
    VkDescriptorType type;
    uint8_t bytes[MOST_SIZE];
} Descriptor;

typedef struct {
    uint32_t number, count;
    VkDescriptorType type;
    size_t stride;
    VkDeviceSize offset, real_offset;
    uint8_t null[MOST_REAL_SIZE]; /* what lavapipe gets for bytes that are no descriptor */
} Binding;

struct SetLayout {
    VkDeviceSize size;
    uint32_t count;
    Binding bindings[];
};

/* Lavapipe's descriptors all have this size. */
static size_t real_size;
/* Descriptors by their first word, pointers to set layouts, and arrays of such pointers. */
static Table descriptors, set_layouts, pipeline_layouts;

/* The count of an inline uniform block is in bytes. */
static size_t size_of(VkDescriptorType type) {
#define SIZE_ARM(TYPE, member, size) type == VK_DESCRIPTOR_TYPE_##TYPE ? size:
    return SIZES(SIZE_ARM) 1;
}

static void GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                         VkPhysicalDeviceProperties2 *out) {
    next.GetPhysicalDeviceProperties2(physical, out);
    VkPhysicalDeviceDescriptorBufferPropertiesEXT *sizes =
        find_in_chain(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT);
    if (!sizes) {
        return;
    }
#define SET_SIZE(TYPE, member, size) sizes->member##DescriptorSize = size;
    SIZES(SET_SIZE)
    sizes->robustUniformTexelBufferDescriptorSize = sizes->uniformTexelBufferDescriptorSize;
    sizes->robustStorageTexelBufferDescriptorSize = sizes->storageTexelBufferDescriptorSize;
    sizes->robustUniformBufferDescriptorSize = sizes->uniformBufferDescriptorSize;
    sizes->robustStorageBufferDescriptorSize = sizes->storageBufferDescriptorSize;
    sizes->descriptorBufferOffsetAlignment = DESCRIPTOR_BUFFER_ALIGNMENT;
}

static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device) {
    VkResult result = next.CreateDevice(physical, info, allocator, device);
    for (uint32_t i = 0; result == VK_SUCCESS && i < info->enabledExtensionCount; i++) {
        if (!strcmp(info->ppEnabledExtensionNames[i], VK_EXT_DESCRIPTOR_BUFFER_EXTENSION_NAME)) {
            VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes = {
                STYPE(PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT),
            };
            VkPhysicalDeviceProperties2 all = {STYPE(PHYSICAL_DEVICE_PROPERTIES_2), &sizes};
            next.GetPhysicalDeviceProperties2(physical, &all);
            real_size = sizes.sampledImageDescriptorSize;
            REQUIRE(real_size <= MOST_REAL_SIZE, "the real descriptors have %zu bytes", real_size);
        }
    }
    return result;
}

static const void *key_of(const uint8_t *bytes) {
    const void *key;
    memcpy(&key, bytes, sizeof key);
    return key;
}

static void GetDescriptorEXT(VkDevice device, const VkDescriptorGetInfoEXT *info, size_t size,
                             void *out) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    REQUIRE(size == size_of(info->type), "a descriptor of type %d has %zu bytes, not %zu",
            info->type, size_of(info->type), size);
    Descriptor descriptor = {.type = info->type};
    next.GetDescriptorEXT(device, info, real_size, descriptor.real);
    derive_bytes(descriptor.bytes, size, &descriptor, offsetof(Descriptor, bytes));
    /* Work that is running may be reading an equal record, which must then stay. */
    pthread_mutex_lock(&lock);
    if (!table_get(&descriptors, key_of(descriptor.bytes))) {
        table_put(&descriptors, key_of(descriptor.bytes), &descriptor, sizeof descriptor);
    }
    pthread_mutex_unlock(&lock);
    memcpy(out, descriptor.bytes, size);
}

static size_t mutable_size(const VkDescriptorSetLayoutCreateInfo *info, uint32_t index) {
    const VkMutableDescriptorTypeCreateInfoEXT *mutable =
        find_in_chain(info, VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT);
    const VkMutableDescriptorTypeListEXT *list = &mutable->pMutableDescriptorTypeLists[index];
    size_t most = 0;
    for (uint32_t i = 0; i < list->descriptorTypeCount; i++) {
        size_t size = size_of(list->pDescriptorTypes[i]);
        most = size > most ? size : most;
    }
    return most;
}

static Binding describe_binding(VkDevice device, const VkDescriptorSetLayoutCreateInfo *info,
                                VkDescriptorSetLayout handle, uint32_t index) {
    const VkDescriptorSetLayoutBinding *given = &info->pBindings[index];
    Binding binding = {given->binding, given->descriptorCount, given->descriptorType};
    bool mutable = binding.type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
    binding.stride = mutable ? mutable_size(info, index) : size_of(binding.type);
    next.GetDescriptorSetLayoutBindingOffsetEXT(device, handle, binding.number,
                                                &binding.real_offset);
    if (binding.type != VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
        VkDescriptorGetInfoEXT null = {
            STYPE(DESCRIPTOR_GET_INFO_EXT),
            .type = mutable ? VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE : binding.type,
        };
        next.GetDescriptorEXT(device, &null, real_size, binding.null);
    }
    return binding;
}

static int by_number(const void *left, const void *right) {
    uint32_t first = ((const Binding *)left)->number, second = ((const Binding *)right)->number;
    return (first > second) - (first < second);
}

static SetLayout *lay_out(VkDevice device, const VkDescriptorSetLayoutCreateInfo *info,
                          VkDescriptorSetLayout handle) {
    SetLayout *layout = malloc(sizeof *layout + info->bindingCount * sizeof(Binding));
    *layout = (SetLayout){FIRST_OFFSET, info->bindingCount};
    for (uint32_t i = 0; i < layout->count; i++) {
        layout->bindings[i] = describe_binding(device, info, handle, i);
    }
    qsort(layout->bindings, layout->count, sizeof(Binding), by_number);
    for (uint32_t i = 0; i < layout->count; i++) {
        Binding *binding = &layout->bindings[i];
        binding->offset = align_up(layout->size, BINDING_ALIGNMENT);
        layout->size = binding->offset + binding->count * binding->stride;
    }
    return layout;
}

static VkResult CreateDescriptorSetLayout(VkDevice device,
                                          const VkDescriptorSetLayoutCreateInfo *info,
                                          const VkAllocationCallbacks *allocator,
                                          VkDescriptorSetLayout *handle) {
    VkResult result = next.CreateDescriptorSetLayout(device, info, allocator, handle);
    if (result == VK_SUCCESS && real_size) {
        bool buffered = info->flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
        const SetLayout *layout = buffered ? lay_out(device, info, *handle) : NULL;
        table_put(&set_layouts, *handle, &layout, sizeof layout);
    }
    return result;
}

static const SetLayout *find_set_layout(VkDescriptorSetLayout handle) {
    const SetLayout *const *layout = table_get(&set_layouts, handle);
    return layout ? *layout : NULL;
}

static void GetDescriptorSetLayoutSizeEXT(VkDevice device, VkDescriptorSetLayout handle,
                                          VkDeviceSize *size) {
    (void)device;
    REQUIRE(find_set_layout(handle), "the set layout is not for descriptor buffers");
    *size = find_set_layout(handle)->size;
}

static void GetDescriptorSetLayoutBindingOffsetEXT(VkDevice device, VkDescriptorSetLayout handle,
                                                   uint32_t number, VkDeviceSize *offset) {
    (void)device;
    const SetLayout *layout = find_set_layout(handle);
    REQUIRE(layout, "the set layout is not for descriptor buffers");
    const Binding *binding =
        bsearch(&(Binding){number}, layout->bindings, layout->count, sizeof(Binding), by_number);
    *offset = binding ? binding->offset : 0;
}

static VkResult CreatePipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo *info,
                                     const VkAllocationCallbacks *allocator,
                                     VkPipelineLayout *handle) {
    VkResult result = next.CreatePipelineLayout(device, info, allocator, handle);
    if (result == VK_SUCCESS && real_size) {
        const SetLayout *sets[MOST_SETS] = {0};
        for (uint32_t i = 0; i < info->setLayoutCount && i < MOST_SETS; i++) {
            sets[i] = find_set_layout(info->pSetLayouts[i]);
        }
        table_put(&pipeline_layouts, *handle, sets, sizeof sets);
    }
    return result;
}

const SetLayout *set_layout_in(VkPipelineLayout layout, uint32_t set) {
    const SetLayout *const *sets = table_get(&pipeline_layouts, layout);
    return sets && set < MOST_SETS ? sets[set] : NULL;
}

/* A slot that no shader uses may hold anything, so bytes that are no descriptor are no error. */
static const uint8_t *real_descriptor(const Binding *binding, const uint8_t *slot, size_t room) {
    const Descriptor *found = room >= sizeof(void *) ? table_get(&descriptors, key_of(slot)) : NULL;
    bool mutable = binding->type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
    if (!found || (found->type != binding->type && !mutable)) {
        return binding->null;
    }
    size_t size = size_of(found->type);
    return size <= room && memcmp(slot, found->bytes, size) == 0 ? found->real : binding->null;
}

void translate_set(const SetLayout *layout, const uint8_t *from, size_t from_size, uint8_t *to,
                   size_t to_size) {
    for (uint32_t index = 0; index < layout->count; index++) {
        const Binding *binding = &layout->bindings[index];
        bool block = binding->type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
        size_t stride = block ? 1 : real_size;
        for (size_t i = 0; i < binding->count; i++) {
            size_t offset = binding->offset + i * binding->stride;
            size_t real_offset = binding->real_offset + i * stride;
            if (offset >= from_size) {
                break;
            }
            REQUIRE(real_offset + stride <= to_size, "a descriptor set is too large to imitate");
            const uint8_t *slot = from + offset;
            memcpy(to + real_offset,
                   block ? slot : real_descriptor(binding, slot, from_size - offset), stride);
        }
    }
}
