/* Extensions that the discrete GPU has and the real driver lacks. */
#pragma once

#include <vulkan/vulkan.h>

/* Null unless it is a command of such an extension. */
PFN_vkVoidFunction added_command(const char *name);
