/* The discrete GPU's queues. The real driver sees one queue of family 0, and never their handles. */
#include "discrete.h"

#include <vulkan/vk_icd.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateDevice)                                                                          \
    REPLACE(DestroyDevice)                                                                         \
    REPLACE(GetDeviceQueue)                                                                        \
    REPLACE(GetDeviceQueue2)                                                                       \
    REPLACE(CreateCommandPool)                                                                     \
    REPLACE(GetPhysicalDeviceSurfaceSupportKHR)                                                    \
    REPLACE(SetDebugUtilsObjectNameEXT)                                                            \
    REPLACE(SetDebugUtilsObjectTagEXT)                                                             \
    REPLACE(QueueBeginDebugUtilsLabelEXT)                                                          \
    REPLACE(QueueInsertDebugUtilsLabelEXT)                                                         \
    REPLACE(QueueEndDebugUtilsLabelEXT)
DEFINE_STAGE(discrete_queues_stage, settings.discrete, COMMANDS);

typedef struct {
    uint32_t counts[FAMILY_COUNT];
    Queue queues[FAMILY_COUNT][QUEUES_PER_FAMILY];
} Device;

static Table devices;

static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *handle) {
    Device device = {0};
    for (uint32_t i = 0; i < info->queueCreateInfoCount; i++) {
        uint32_t family = info->pQueueCreateInfos[i].queueFamilyIndex;
        uint32_t count = info->pQueueCreateInfos[i].queueCount;
        REQUIRE(family < FAMILY_COUNT && count <= QUEUES_PER_FAMILY,
                "there are not %u queues in family %u", count, family);
        REQUIRE(device.counts[family] == 0, "queue family %u is asked for twice", family);
        device.counts[family] = count;
    }
    VkDeviceQueueCreateInfo one_queue = {
        STYPE(DEVICE_QUEUE_CREATE_INFO),
        .queueCount = 1,
        .pQueuePriorities = &(float){1},
    };
    VkDeviceCreateInfo used = *info;
    used.queueCreateInfoCount = 1;
    used.pQueueCreateInfos = &one_queue;
    VkResult result = next.CreateDevice(physical, &used, allocator, handle);
    if (result == VK_SUCCESS) {
        table_put(&devices, *handle, &device, sizeof device);
    }
    return result;
}

static void DestroyDevice(VkDevice device, const VkAllocationCallbacks *allocator) {
    table_remove(&devices, device);
    next.DestroyDevice(device, allocator);
}

static void GetDeviceQueue(VkDevice handle, uint32_t family, uint32_t index, VkQueue *out) {
    Device *device = table_get(&devices, handle);
    REQUIRE(family < FAMILY_COUNT && index < device->counts[family],
            "queue %u of family %u was not created", index, family);
    Queue *queue = &device->queues[family][index];
    if (!queue->real) {
        *queue = (Queue){ICD_LOADER_MAGIC, handle, family};
        next.GetDeviceQueue(handle, 0, 0, &queue->real);
    }
    *out = (VkQueue)queue;
}

static void GetDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2 *info, VkQueue *out) {
    GetDeviceQueue(device, info->queueFamilyIndex, info->queueIndex, out);
}

static VkResult CreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo *info,
                                  const VkAllocationCallbacks *allocator, VkCommandPool *pool) {
    REQUIRE(info->queueFamilyIndex < FAMILY_COUNT, "there is no queue family %u",
            info->queueFamilyIndex);
    VkCommandPoolCreateInfo used = *info;
    used.queueFamilyIndex = 0;
    return next.CreateCommandPool(device, &used, allocator, pool);
}

static VkResult GetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice physical, uint32_t family,
                                                   VkSurfaceKHR surface, VkBool32 *supported) {
    VkResult result = next.GetPhysicalDeviceSurfaceSupportKHR(physical, 0, surface, supported);
    *supported = *supported && family != FAMILY_TRANSFER;
    return result;
}

static VkResult SetDebugUtilsObjectNameEXT(VkDevice device,
                                           const VkDebugUtilsObjectNameInfoEXT *info) {
    bool queue = info->objectType == VK_OBJECT_TYPE_QUEUE;
    return queue ? VK_SUCCESS : next.SetDebugUtilsObjectNameEXT(device, info);
}

static VkResult SetDebugUtilsObjectTagEXT(VkDevice device,
                                          const VkDebugUtilsObjectTagInfoEXT *info) {
    bool queue = info->objectType == VK_OBJECT_TYPE_QUEUE;
    return queue ? VK_SUCCESS : next.SetDebugUtilsObjectTagEXT(device, info);
}

static void QueueBeginDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *label) {
    (void)queue;
    (void)label;
}

static void QueueInsertDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *label) {
    (void)queue;
    (void)label;
}

static void QueueEndDebugUtilsLabelEXT(VkQueue queue) {
    (void)queue;
}
