/* Offers bufferDeviceAddressCaptureReplay, and holds its users to its rules. pages.c places the
 * memory. */
#include "discrete.h"
#include "pages.h"

#include <stdatomic.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetPhysicalDeviceFeatures2)                                                            \
    REPLACE(CreateDevice)                                                                          \
    REPLACE(CreateBuffer)                                                                          \
    REPLACE(AllocateMemory)                                                                        \
    REPLACE(BindBufferMemory)                                                                      \
    REPLACE(BindBufferMemory2)                                                                     \
    REPLACE(GetBufferOpaqueCaptureAddress)                                                         \
    REPLACE(GetDeviceMemoryOpaqueCaptureAddress)
DEFINE_STAGE(discrete_opaque_addresses_stage, HAS(OPAQUE_ADDRESSES), COMMANDS);

/* For a device, whether it has the feature. For memory, whether it has the flag. */
static Table marked;
/* A buffer's opaque address, or 0 if it lacks the flag. */
static Table buffers;

static bool is_marked(const void *handle) {
    const bool *mark = table_get(&marked, handle);
    return mark && *mark;
}

static uint64_t buffer_address(VkBuffer buffer) {
    const uint64_t *address = table_get(&buffers, buffer);
    return address ? *address : 0;
}

static VkBool32 *feature_in(const void *link) {
    switch (((const VkBaseInStructure *)link)->sType) {
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES:
        return &((VkPhysicalDeviceVulkan12Features *)link)->bufferDeviceAddressCaptureReplay;
    case VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES:
        return &((VkPhysicalDeviceBufferDeviceAddressFeatures *)link)
                    ->bufferDeviceAddressCaptureReplay;
    default:
        return NULL;
    }
}

static void GetPhysicalDeviceFeatures2(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2 *out) {
    next.GetPhysicalDeviceFeatures2(physical, out);
    for (VkBaseOutStructure *link = out->pNext; link; link = link->pNext) {
        if (feature_in(link)) {
            *feature_in(link) = VK_TRUE;
        }
    }
}

/* The real driver would refuse the feature. A chain of unknown structs cannot be copied, so the
 * feature is switched off in place for the length of the call. */
static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device) {
    VkBool32 *enabled = NULL;
    for (const VkBaseInStructure *link = info->pNext; link; link = link->pNext) {
        enabled = feature_in(link) && *feature_in(link) ? feature_in(link) : enabled;
    }
    if (enabled) {
        *enabled = VK_FALSE;
    }
    VkResult result = next.CreateDevice(physical, info, allocator, device);
    if (enabled) {
        *enabled = VK_TRUE;
    }
    if (result == VK_SUCCESS) {
        table_put(&marked, *device, &(bool){enabled}, sizeof(bool));
    }
    return result;
}

static VkResult CreateBuffer(VkDevice device, const VkBufferCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkBuffer *buffer) {
    static atomic_uint_fast64_t made;
    const VkBufferOpaqueCaptureAddressCreateInfo *request =
        find_in_chain(info, VK_STRUCTURE_TYPE_BUFFER_OPAQUE_CAPTURE_ADDRESS_CREATE_INFO);
    bool flagged = info->flags & VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
    uint64_t address = request ? request->opaqueCaptureAddress : 0;
    REQUIRE(!flagged || is_marked(device), "a capture-replay buffer needs the feature");
    REQUIRE(flagged || !address, "a buffer asks for an opaque address without the flag");
    if (address && strikes(FAULT_BUFFER_ADDRESS_TAKEN)) {
        return VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS;
    }
    address = address || !flagged ? address : ++made;
    VkResult result = next.CreateBuffer(device, info, allocator, buffer);
    if (result == VK_SUCCESS) {
        table_put(&buffers, *buffer, &address, sizeof address);
    }
    return result;
}

static VkResult AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                               const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    const VkMemoryAllocateFlagsInfo *flags =
        find_in_chain(info, VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO);
    const VkMemoryOpaqueCaptureAddressAllocateInfo *request =
        find_in_chain(info, VK_STRUCTURE_TYPE_MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO);
    bool flagged = flags && flags->flags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
    REQUIRE(!flagged || is_marked(device), "capture-replay memory needs the feature");
    REQUIRE(flagged || !request || !request->opaqueCaptureAddress,
            "memory asks for an opaque address without the flag");
    VkResult result = next.AllocateMemory(device, info, allocator, memory);
    if (result == VK_SUCCESS) {
        table_put(&marked, *memory, &flagged, sizeof flagged);
    }
    return result;
}

static void check_binding(VkBuffer buffer, VkDeviceMemory memory) {
    REQUIRE(!buffer_address(buffer) || is_marked(memory),
            "a capture-replay buffer is bound to memory without that flag (VUID 09200)");
}

static VkResult BindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory,
                                 VkDeviceSize offset) {
    check_binding(buffer, memory);
    return next.BindBufferMemory(device, buffer, memory, offset);
}

static VkResult BindBufferMemory2(VkDevice device, uint32_t count,
                                  const VkBindBufferMemoryInfo *infos) {
    for (uint32_t i = 0; i < count; i++) {
        check_binding(infos[i].buffer, infos[i].memory);
    }
    return next.BindBufferMemory2(device, count, infos);
}

static uint64_t GetBufferOpaqueCaptureAddress(VkDevice device,
                                              const VkBufferDeviceAddressInfo *info) {
    REQUIRE(is_marked(device), "a buffer's opaque address needs the feature");
    return buffer_address(info->buffer);
}

static uint64_t
GetDeviceMemoryOpaqueCaptureAddress(VkDevice device,
                                    const VkDeviceMemoryOpaqueCaptureAddressInfo *info) {
    REQUIRE(is_marked(device) && is_marked(info->memory),
            "only capture-replay memory has an opaque address");
    return opaque_address_of(info->memory);
}
