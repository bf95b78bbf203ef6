/* Makes the device look less capable: hides extensions, features and depth formats, and lowers the
 * version. Asking for something hidden fails. */
#include "feature_names.h"
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateInstance)                                                                        \
    REPLACE(EnumerateInstanceExtensionProperties)                                                  \
    REPLACE(EnumerateDeviceExtensionProperties)                                                    \
    REPLACE(GetPhysicalDeviceProperties)                                                           \
    REPLACE(GetPhysicalDeviceProperties2)                                                          \
    REPLACE(GetPhysicalDeviceFeatures)                                                             \
    REPLACE(GetPhysicalDeviceFeatures2)                                                            \
    REPLACE(GetPhysicalDeviceFormatProperties)                                                     \
    REPLACE(GetPhysicalDeviceFormatProperties2)                                                    \
    REPLACE(GetPhysicalDeviceImageFormatProperties)                                                \
    REPLACE(GetPhysicalDeviceImageFormatProperties2)                                               \
    REPLACE(CreateDevice)                                                                          \
    REPLACE(CreateImage)
DEFINE_STAGE(hide_stage, settings.hide || settings.api_version, COMMANDS);

enum { MAX_EXTENSIONS = 1024 };

static bool is_hidden_format(VkFormat format) {
#define FORMAT_CASE(name)                                                                          \
    case name:                                                                                     \
        return is_hidden(#name);
    switch (format) {
        FORMAT_CASE(VK_FORMAT_D16_UNORM)
        FORMAT_CASE(VK_FORMAT_X8_D24_UNORM_PACK32)
        FORMAT_CASE(VK_FORMAT_D32_SFLOAT)
        FORMAT_CASE(VK_FORMAT_S8_UINT)
        FORMAT_CASE(VK_FORMAT_D16_UNORM_S8_UINT)
        FORMAT_CASE(VK_FORMAT_D24_UNORM_S8_UINT)
        FORMAT_CASE(VK_FORMAT_D32_SFLOAT_S8_UINT)
    default:
        return false;
    }
}

static uint32_t lowered(uint32_t version) {
    return settings.api_version && version > settings.api_version ? settings.api_version : version;
}

/* Told of a lower version, the real driver withholds the newer core commands by itself. */
static VkResult CreateInstance(const VkInstanceCreateInfo *info,
                               const VkAllocationCallbacks *allocator, VkInstance *instance) {
    VkInstanceCreateInfo used = *info;
    VkApplicationInfo application;
    if (info->pApplicationInfo) {
        application = *info->pApplicationInfo;
        application.apiVersion = lowered(application.apiVersion);
        used.pApplicationInfo = &application;
    }
    return next.CreateInstance(&used, allocator, instance);
}

/* Answers an enumeration with those of `all` that are not hidden, and frees `all`. */
static VkResult list_visible(VkExtensionProperties *all, uint32_t total, uint32_t *count,
                             VkExtensionProperties *out) {
    uint32_t visible = 0;
    for (uint32_t i = 0; i < total; i++) {
        if (!is_hidden(all[i].extensionName)) {
            all[visible++] = all[i];
        }
    }
    if (!out || *count > visible) {
        *count = visible;
    }
    if (out) {
        memcpy(out, all, *count * sizeof *out);
    }
    free(all);
    return *count < visible ? VK_INCOMPLETE : VK_SUCCESS;
}

static VkResult EnumerateInstanceExtensionProperties(const char *layer, uint32_t *count,
                                                     VkExtensionProperties *out) {
    uint32_t total = MAX_EXTENSIONS;
    VkExtensionProperties *all = calloc(total, sizeof *all);
    VkResult result = next.EnumerateInstanceExtensionProperties(layer, &total, all);
    return list_visible(all, result < 0 ? 0 : total, count, out);
}

static VkResult EnumerateDeviceExtensionProperties(VkPhysicalDevice physical, const char *layer,
                                                   uint32_t *count, VkExtensionProperties *out) {
    uint32_t total = MAX_EXTENSIONS;
    VkExtensionProperties *all = calloc(total, sizeof *all);
    VkResult result = next.EnumerateDeviceExtensionProperties(physical, layer, &total, all);
    return list_visible(all, result < 0 ? 0 : total, count, out);
}

static void GetPhysicalDeviceProperties(VkPhysicalDevice physical,
                                        VkPhysicalDeviceProperties *out) {
    next.GetPhysicalDeviceProperties(physical, out);
    out->apiVersion = lowered(out->apiVersion);
}

static void GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                         VkPhysicalDeviceProperties2 *out) {
    next.GetPhysicalDeviceProperties2(physical, out);
    out->properties.apiVersion = lowered(out->properties.apiVersion);
}

static void hide_features(VkPhysicalDeviceFeatures *features) {
    for (size_t i = 0; i < COUNT(feature_names); i++) {
        if (is_hidden(feature_names[i])) {
            ((VkBool32 *)features)[i] = VK_FALSE;
        }
    }
}

static void GetPhysicalDeviceFeatures(VkPhysicalDevice physical, VkPhysicalDeviceFeatures *out) {
    next.GetPhysicalDeviceFeatures(physical, out);
    hide_features(out);
}

static void GetPhysicalDeviceFeatures2(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2 *out) {
    next.GetPhysicalDeviceFeatures2(physical, out);
    hide_features(&out->features);
}

static void GetPhysicalDeviceFormatProperties(VkPhysicalDevice physical, VkFormat format,
                                              VkFormatProperties *out) {
    next.GetPhysicalDeviceFormatProperties(physical, format, out);
    if (is_hidden_format(format)) {
        *out = (VkFormatProperties){0};
    }
}

static void GetPhysicalDeviceFormatProperties2(VkPhysicalDevice physical, VkFormat format,
                                               VkFormatProperties2 *out) {
    next.GetPhysicalDeviceFormatProperties2(physical, format, out);
    if (is_hidden_format(format)) {
        out->formatProperties = (VkFormatProperties){0};
        VkFormatProperties3 *wide = find_in_chain(out, VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3);
        if (wide) {
            *wide = (VkFormatProperties3){wide->sType, wide->pNext};
        }
    }
}

static VkResult GetPhysicalDeviceImageFormatProperties(VkPhysicalDevice physical, VkFormat format,
                                                       VkImageType type, VkImageTiling tiling,
                                                       VkImageUsageFlags usage,
                                                       VkImageCreateFlags flags,
                                                       VkImageFormatProperties *out) {
    if (is_hidden_format(format)) {
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    }
    return next.GetPhysicalDeviceImageFormatProperties(physical, format, type, tiling, usage, flags,
                                                       out);
}

static VkResult
GetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice physical,
                                        const VkPhysicalDeviceImageFormatInfo2 *info,
                                        VkImageFormatProperties2 *out) {
    if (is_hidden_format(info->format)) {
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    }
    return next.GetPhysicalDeviceImageFormatProperties2(physical, info, out);
}

static bool enables_hidden_feature(const VkDeviceCreateInfo *info) {
    const VkPhysicalDeviceFeatures2 *chained =
        find_in_chain(info, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2);
    const VkPhysicalDeviceFeatures *enabled = chained ? &chained->features : info->pEnabledFeatures;
    for (size_t i = 0; enabled && i < COUNT(feature_names); i++) {
        if (((const VkBool32 *)enabled)[i] && is_hidden(feature_names[i])) {
            complain("the feature %s is hidden", feature_names[i]);
            return true;
        }
    }
    return false;
}

static bool chains_newer_features(const VkDeviceCreateInfo *info) {
    static const struct {
        VkStructureType type;
        uint32_t since;
    } structs[] = {
        {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, VK_API_VERSION_1_2},
        {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, VK_API_VERSION_1_2},
        {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, VK_API_VERSION_1_3},
    };
    for (size_t i = 0; i < COUNT(structs); i++) {
        if (lowered(structs[i].since) < structs[i].since && find_in_chain(info, structs[i].type)) {
            complain("sType %d is newer than the device's version", structs[i].type);
            return true;
        }
    }
    return false;
}

static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device) {
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++) {
        if (is_hidden(info->ppEnabledExtensionNames[i])) {
            complain("%s is hidden", info->ppEnabledExtensionNames[i]);
            return VK_ERROR_EXTENSION_NOT_PRESENT;
        }
    }
    if (enables_hidden_feature(info) || chains_newer_features(info)) {
        return VK_ERROR_FEATURE_NOT_PRESENT;
    }
    return next.CreateDevice(physical, info, allocator, device);
}

static VkResult CreateImage(VkDevice device, const VkImageCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkImage *image) {
    if (is_hidden_format(info->format)) {
        complain("format %d is hidden", info->format);
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    }
    return next.CreateImage(device, info, allocator, image);
}
