/* Appends what each vkCreateDevice asks for to a file: extension names, then decimal sTypes. */
#include "stage.h"

#include <stdio.h>

#define COMMANDS(REPLACE, CALL) REPLACE(CreateDevice)
DEFINE_STAGE(log_stage, settings.log != NULL, COMMANDS);

static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device) {
    FILE *file = fopen(settings.log, "a");
    REQUIRE(file, "cannot write %s", settings.log);
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++) {
        fprintf(file, "%s\n", info->ppEnabledExtensionNames[i]);
    }
    for (const VkBaseInStructure *link = info->pNext; link; link = link->pNext) {
        if (link->sType != VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO) {
            fprintf(file, "%d\n", link->sType);
        }
    }
    fclose(file);
    return next.CreateDevice(physical, info, allocator, device);
}
