/* A surface with no window system behind it. */
#include "harness.h"

static VkSurfaceKHR create_surface(void) {
    VkHeadlessSurfaceCreateInfoEXT info = {STYPE(HEADLESS_SURFACE_CREATE_INFO_EXT)};
    PFN_vkCreateHeadlessSurfaceEXT create = (PFN_vkCreateHeadlessSurfaceEXT)vkGetInstanceProcAddr(
        gpu.instance, "vkCreateHeadlessSurfaceEXT");
    VkSurfaceKHR surface;
    CHECK(create(gpu.instance, &info, NULL, &surface));
    return surface;
}

const WindowSystem headless_system = {
    "headless", VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME, create_surface, VK_PRESENT_MODE_FIFO_KHR,
};
