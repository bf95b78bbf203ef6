/* Creates and destroys the instance and the device. */
#include "harness.h"

Gpu gpu;

static const Needs nothing;

static uint32_t count_names(const char *const *names) {
    uint32_t count = 0;
    while (count < MAX_EXTENSIONS && names[count]) {
        count++;
    }
    return count;
}

void gpu_open_instance(const Needs *asked) {
    const Needs *needs = asked ? asked : &nothing;
    const char *extensions[MAX_EXTENSIONS + 1] = {VK_EXT_DEBUG_UTILS_EXTENSION_NAME};
    memcpy(extensions + 1, needs->instance_extensions, sizeof needs->instance_extensions);
    uint32_t count = 1 + count_names(needs->instance_extensions);
    VkApplicationInfo application = {
        STYPE(APPLICATION_INFO),
        .pApplicationName = "vkrepro test",
        .apiVersion = VK_API_VERSION_1_3,
    };
    VkInstanceCreateInfo info = {
        STYPE(INSTANCE_CREATE_INFO),
        .pApplicationInfo = &application,
        .enabledExtensionCount = count,
        .ppEnabledExtensionNames = extensions,
    };
    VkResult created = vkCreateInstance(&info, NULL, &gpu.instance);
    if (created == VK_ERROR_EXTENSION_NOT_PRESENT) {
        skip(extensions[count - 1]);
    }
    CHECK(created);

    uint32_t devices = 1;
    CHECK(vkEnumeratePhysicalDevices(gpu.instance, &devices, &gpu.physical));
    if (devices == 0) {
        skip("a Vulkan device");
    }
    vkGetPhysicalDeviceProperties(gpu.physical, &gpu.properties);
    vkGetPhysicalDeviceMemoryProperties(gpu.physical, &gpu.memory);
}

/* The first family with all of `wanted` and none of `unwanted`. */
static uint32_t find_family(VkQueueFlags wanted, VkQueueFlags unwanted, uint32_t fallback) {
    VkQueueFamilyProperties families[16];
    uint32_t count = COUNT(families);
    vkGetPhysicalDeviceQueueFamilyProperties(gpu.physical, &count, families);
    for (uint32_t i = 0; i < count; i++) {
        if ((families[i].queueFlags & (wanted | unwanted)) == wanted) {
            return i;
        }
    }
    return fallback;
}

static Queue open_queue(uint32_t family) {
    Queue queue = {.family = family, .pool = make_command_pool(family)};
    vkGetDeviceQueue(gpu.device, family, 0, &queue.handle);
    return queue;
}

/* Links a struct of core features into the chain if any of them is set. */
static bool chain_features(VkDeviceCreateInfo *info, void *features, const VkBool32 *last,
                           VkStructureType type) {
    const VkBool32 *first = (const VkBool32 *)((VkBaseInStructure *)features + 1);
    for (const VkBool32 *feature = first; feature <= last; feature++) {
        if (*feature) {
            *(VkBaseInStructure *)features = (VkBaseInStructure){type, info->pNext};
            info->pNext = features;
            return true;
        }
    }
    return false;
}

static void need_version(uint32_t version) {
    if (gpu.properties.apiVersion < version) {
        skip("a newer Vulkan version");
    }
}

static void need_features(const VkPhysicalDeviceFeatures *wanted) {
    VkPhysicalDeviceFeatures present;
    vkGetPhysicalDeviceFeatures(gpu.physical, &present);
    for (size_t i = 0; i < sizeof present / sizeof(VkBool32); i++) {
        if (((const VkBool32 *)wanted)[i] && !((const VkBool32 *)&present)[i]) {
            skip("a Vulkan 1.0 feature");
        }
    }
}

void gpu_open_device(const Needs *asked) {
    Needs needs = asked ? *asked : nothing;
    need_version(needs.version ? needs.version : VK_API_VERSION_1_1);
    need_features(&needs.features);
    for (uint32_t i = 0; i < count_names(needs.extensions); i++) {
        if (!has_extension(needs.extensions[i])) {
            skip(needs.extensions[i]);
        }
    }

    const VkQueueFlags general = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    uint32_t family = find_family(general, 0, VK_QUEUE_FAMILY_IGNORED);
    if (family == VK_QUEUE_FAMILY_IGNORED) {
        skip("a graphics and compute queue");
    }
    uint32_t transfer =
        needs.transfer_queue ? find_family(VK_QUEUE_TRANSFER_BIT, general, family) : family;
    const float priority = 1;
    VkDeviceQueueCreateInfo queues[2];
    for (int i = 0; i < 2; i++) {
        queues[i] = (VkDeviceQueueCreateInfo){
            STYPE(DEVICE_QUEUE_CREATE_INFO),
            .queueFamilyIndex = i == 0 ? family : transfer,
            .queueCount = 1,
            .pQueuePriorities = &priority,
        };
    }
    VkDeviceCreateInfo info = {
        STYPE(DEVICE_CREATE_INFO),
        .pNext = needs.chain,
        .queueCreateInfoCount = transfer == family ? 1 : 2,
        .pQueueCreateInfos = queues,
        .enabledExtensionCount = count_names(needs.extensions),
        .ppEnabledExtensionNames = needs.extensions,
        .pEnabledFeatures = &needs.features,
    };

#define CHAIN(member, last, type)                                                                  \
    chain_features(&info, &needs.member, &needs.member.last,                                       \
                   VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##type##_FEATURES)
    if (CHAIN(v11, shaderDrawParameters, VULKAN_1_1)) {
        need_version(VK_API_VERSION_1_2);
    }
    if (CHAIN(v12, subgroupBroadcastDynamicId, VULKAN_1_2)) {
        need_version(VK_API_VERSION_1_2);
    }
    if (CHAIN(v13, maintenance4, VULKAN_1_3)) {
        need_version(VK_API_VERSION_1_3);
    }
#undef CHAIN

    VkResult created = vkCreateDevice(gpu.physical, &info, NULL, &gpu.device);
    if (created == VK_ERROR_FEATURE_NOT_PRESENT) {
        skip("a feature");
    }
    CHECK(created);
    gpu.queue = open_queue(family);
    gpu.transfer = transfer == family ? gpu.queue : open_queue(transfer);
}

void gpu_open(const Needs *needs) {
    gpu_open_instance(needs);
    gpu_open_device(needs);
}

void gpu_close_device(void) {
    CHECK(vkDeviceWaitIdle(gpu.device));
    destroy_owned_objects();
    vkDestroyDevice(gpu.device, NULL);
    gpu.device = VK_NULL_HANDLE;
}

void gpu_close(void) {
    if (gpu.device) {
        gpu_close_device();
    }
    if (gpu.instance) {
        vkDestroyInstance(gpu.instance, NULL);
    }
    gpu = (Gpu){0};
}

bool has_extension(const char *name) {
    uint32_t count;
    CHECK(vkEnumerateDeviceExtensionProperties(gpu.physical, NULL, &count, NULL));
    VkExtensionProperties *extensions = calloc(count, sizeof *extensions);
    CHECK(vkEnumerateDeviceExtensionProperties(gpu.physical, NULL, &count, extensions));
    bool found = false;
    for (uint32_t i = 0; i < count; i++) {
        found |= strcmp(extensions[i].extensionName, name) == 0;
    }
    free(extensions);
    return found;
}

bool has_format(VkFormat format, VkFormatFeatureFlags optimal_features) {
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(gpu.physical, format, &properties);
    return (properties.optimalTilingFeatures & optimal_features) == optimal_features;
}

bool computes_results(void) {
    return !strstr(gpu.properties.deviceName, "Mock");
}

PFN_vkVoidFunction device_proc(const char *name) {
    PFN_vkVoidFunction function = vkGetDeviceProcAddr(gpu.device, name);
    if (!function) {
        fail("the device has no %s", name);
    }
    return function;
}
