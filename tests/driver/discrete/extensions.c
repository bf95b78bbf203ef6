/* Lists the added extensions, and keeps their names from the real driver. */
#include "extensions.h"
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(EnumerateDeviceExtensionProperties)                                                    \
    REPLACE(CreateDevice)
DEFINE_STAGE(discrete_extensions_stage, HAS(EXPORTED_SEMAPHORES) || HAS(MODULE_IDENTIFIERS),
             COMMANDS);

static const struct {
    Trait trait;
    VkExtensionProperties properties;
    const char *commands[2];
} added[] = {
    {TRAIT_EXPORTED_SEMAPHORES,
     {VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME, 1},
     {"vkGetSemaphoreFdKHR", "vkImportSemaphoreFdKHR"}},
    {TRAIT_MODULE_IDENTIFIERS,
     {VK_EXT_SHADER_MODULE_IDENTIFIER_EXTENSION_NAME, 1},
     {"vkGetShaderModuleIdentifierEXT", "vkGetShaderModuleCreateInfoIdentifierEXT"}},
};

/* Stands at the bottom of the stack, where the real driver has nothing. */
static void never_called(void) {
    REQUIRE(false, "no stage replaces an added command");
}

PFN_vkVoidFunction added_command(const char *name) {
    for (size_t i = 0; i < COUNT(added); i++) {
        for (size_t j = 0; settings.traits[added[i].trait] && j < COUNT(added[i].commands); j++) {
            if (strcmp(name, added[i].commands[j]) == 0) {
                return never_called;
            }
        }
    }
    return NULL;
}

static bool is_added(const char *extension) {
    for (size_t i = 0; i < COUNT(added); i++) {
        if (strcmp(extension, added[i].properties.extensionName) == 0) {
            return settings.traits[added[i].trait];
        }
    }
    return false;
}

static VkResult EnumerateDeviceExtensionProperties(VkPhysicalDevice physical, const char *layer,
                                                   uint32_t *count, VkExtensionProperties *out) {
    uint32_t room = out ? *count : UINT32_MAX;
    VkResult result = next.EnumerateDeviceExtensionProperties(physical, layer, count, out);
    for (size_t i = 0; result == VK_SUCCESS && i < COUNT(added); i++) {
        if (!settings.traits[added[i].trait]) {
            continue;
        }
        if (*count == room) {
            return VK_INCOMPLETE;
        }
        if (out) {
            out[*count] = added[i].properties;
        }
        ++*count;
    }
    return result;
}

static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device) {
    const char **names = calloc(info->enabledExtensionCount, sizeof *names);
    VkDeviceCreateInfo used = *info;
    used.enabledExtensionCount = 0;
    used.ppEnabledExtensionNames = names;
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++) {
        if (!is_added(info->ppEnabledExtensionNames[i])) {
            names[used.enabledExtensionCount++] = info->ppEnabledExtensionNames[i];
        }
    }
    VkResult result = next.CreateDevice(physical, &used, allocator, device);
    free(names);
    return result;
}
