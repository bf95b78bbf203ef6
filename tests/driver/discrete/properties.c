/* What the discrete GPU says about itself: identity, limits, memory types and queue families. */
#include "discrete.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetPhysicalDeviceProperties)                                                           \
    REPLACE(GetPhysicalDeviceProperties2)                                                          \
    REPLACE(GetPhysicalDeviceMemoryProperties)                                                     \
    REPLACE(GetPhysicalDeviceMemoryProperties2)                                                    \
    REPLACE(GetPhysicalDeviceQueueFamilyProperties)                                                \
    REPLACE(GetPhysicalDeviceQueueFamilyProperties2)
DEFINE_STAGE(discrete_properties_stage, settings.discrete, COMMANDS);

enum { VENDOR_ID = 0x7e57, DEVICE_ID = 0xd15c, UUID_BYTE = 0xd1 };

static VkPhysicalDeviceMemoryProperties memory_properties(void) {
    enum { LOCAL_HEAP, HOST_HEAP };
    enum {
        LOCAL = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
        VISIBLE = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT,
        COHERENT = VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
        CACHED = VK_MEMORY_PROPERTY_HOST_CACHED_BIT,
    };
    static const VkMemoryType types[] = {
        [TYPE_CACHED] = {VISIBLE | CACHED, HOST_HEAP},
        [TYPE_DEVICE_LOCAL] = {LOCAL, LOCAL_HEAP},
        [TYPE_COHERENT] = {VISIBLE | COHERENT, HOST_HEAP},
        [TYPE_MAPPABLE_LOCAL] = {LOCAL | VISIBLE | COHERENT, LOCAL_HEAP},
        [TYPE_CACHED_COHERENT] = {VISIBLE | COHERENT | CACHED, HOST_HEAP},
    };
    VkPhysicalDeviceMemoryProperties properties = {
        .memoryTypeCount = type_count(),
        .memoryHeapCount = 2,
        .memoryHeaps = {{2ull << 30, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT}, {2ull << 30, 0}},
    };
    memcpy(properties.memoryTypes, types, type_count() * sizeof *types);
    return properties;
}

static VkQueueFamilyProperties family(uint32_t index, VkQueueFlags real_flags) {
    static const VkQueueFlags flags[FAMILY_COUNT] = {
        [FAMILY_GRAPHICS] = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
        [FAMILY_COMPUTE] = VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
        [FAMILY_TRANSFER] = VK_QUEUE_TRANSFER_BIT,
    };
    VkQueueFlags sparse = binds_sparse(index) ? real_flags & VK_QUEUE_SPARSE_BINDING_BIT : 0;
    return (VkQueueFamilyProperties){flags[index] | sparse, QUEUES_PER_FAMILY, 64, {1, 1, 1}};
}

static void disguise(VkPhysicalDeviceProperties *properties) {
    strcpy(properties->deviceName, "vkrepro discrete test GPU");
    properties->vendorID = VENDOR_ID;
    properties->deviceID = DEVICE_ID;
    properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    memset(properties->pipelineCacheUUID, UUID_BYTE, VK_UUID_SIZE);
    properties->limits.minTexelBufferOffsetAlignment = OFFSET_ALIGNMENT;
    properties->limits.minUniformBufferOffsetAlignment = OFFSET_ALIGNMENT;
    properties->limits.minStorageBufferOffsetAlignment = OFFSET_ALIGNMENT;
    properties->limits.nonCoherentAtomSize = ATOM_SIZE;
    properties->limits.bufferImageGranularity = 4096;
}

static void GetPhysicalDeviceProperties(VkPhysicalDevice physical,
                                        VkPhysicalDeviceProperties *out) {
    next.GetPhysicalDeviceProperties(physical, out);
    disguise(out);
}

/* Two structs have these same members. */
#define SET_TEXEL_ALIGNMENT(properties)                                                            \
    do {                                                                                           \
        (properties)->storageTexelBufferOffsetAlignmentBytes = OFFSET_ALIGNMENT;                   \
        (properties)->uniformTexelBufferOffsetAlignmentBytes = OFFSET_ALIGNMENT;                   \
        (properties)->storageTexelBufferOffsetSingleTexelAlignment = VK_FALSE;                     \
        (properties)->uniformTexelBufferOffsetSingleTexelAlignment = VK_FALSE;                     \
    } while (0)

static void GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                         VkPhysicalDeviceProperties2 *out) {
    next.GetPhysicalDeviceProperties2(physical, out);
    disguise(&out->properties);
    for (VkBaseOutStructure *link = out->pNext; link; link = link->pNext) {
        switch (link->sType) {
        case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES:
            memset(((VkPhysicalDeviceIDProperties *)link)->deviceUUID, UUID_BYTE, VK_UUID_SIZE);
            break;
        case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES:
            memset(((VkPhysicalDeviceVulkan11Properties *)link)->deviceUUID, UUID_BYTE,
                   VK_UUID_SIZE);
            break;
        case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TEXEL_BUFFER_ALIGNMENT_PROPERTIES:
            SET_TEXEL_ALIGNMENT((VkPhysicalDeviceTexelBufferAlignmentProperties *)link);
            break;
        case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES:
            SET_TEXEL_ALIGNMENT((VkPhysicalDeviceVulkan13Properties *)link);
            break;
        default:
            break;
        }
    }
}

static void GetPhysicalDeviceMemoryProperties(VkPhysicalDevice physical,
                                              VkPhysicalDeviceMemoryProperties *out) {
    (void)physical;
    *out = memory_properties();
}

static void GetPhysicalDeviceMemoryProperties2(VkPhysicalDevice physical,
                                               VkPhysicalDeviceMemoryProperties2 *out) {
    next.GetPhysicalDeviceMemoryProperties2(physical, out);
    out->memoryProperties = memory_properties();
}

static void GetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice physical, uint32_t *count,
                                                   VkQueueFamilyProperties *out) {
    VkQueueFamilyProperties real;
    next.GetPhysicalDeviceQueueFamilyProperties(physical, &(uint32_t){1}, &real);
    *count = out && *count < FAMILY_COUNT ? *count : FAMILY_COUNT;
    for (uint32_t i = 0; out && i < *count; i++) {
        out[i] = family(i, real.queueFlags);
    }
}

static void GetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice physical, uint32_t *count,
                                                    VkQueueFamilyProperties2 *out) {
    *count = out && *count < FAMILY_COUNT ? *count : FAMILY_COUNT;
    for (uint32_t i = 0; out && i < *count; i++) {
        next.GetPhysicalDeviceQueueFamilyProperties2(physical, &(uint32_t){1}, &out[i]);
        out[i].queueFamilyProperties = family(i, out[i].queueFamilyProperties.queueFlags);
    }
}
