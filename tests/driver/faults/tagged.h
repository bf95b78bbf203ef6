/* Lets another stage ask about tags. */
#pragma once

#include <stdbool.h>
#include <vulkan/vulkan.h>

/* Whether any command in it is tagged. */
bool holds_tag(VkCommandBuffer cmd);
