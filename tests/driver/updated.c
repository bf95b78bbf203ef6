/* Reports the next driver version, so that the same code counts as another driver. */
#include "stage.h"

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetPhysicalDeviceProperties)                                                           \
    REPLACE(GetPhysicalDeviceProperties2)
DEFINE_STAGE(updated_stage, settings.updated, COMMANDS);

static void GetPhysicalDeviceProperties(VkPhysicalDevice physical,
                                        VkPhysicalDeviceProperties *properties) {
    next.GetPhysicalDeviceProperties(physical, properties);
    properties->driverVersion++;
}

static void GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                         VkPhysicalDeviceProperties2 *properties) {
    next.GetPhysicalDeviceProperties2(physical, properties);
    properties->properties.driverVersion++;
}
