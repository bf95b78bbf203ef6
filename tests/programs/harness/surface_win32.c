/* A window on Windows. */
#define VK_USE_PLATFORM_WIN32_KHR
#define WIN32_LEAN_AND_MEAN
#include <vulkan/vulkan.h>

#include "device.h"
#include "expect.h"
#include "swapchain.h"

static VkSurfaceKHR create_surface(void) {
    HINSTANCE program = GetModuleHandleW(NULL);
    HWND window = CreateWindowW(L"static", L"test", WS_POPUP | WS_VISIBLE, 0, 0, WINDOW_WIDTH,
                                WINDOW_HEIGHT, NULL, NULL, program, NULL);
    if (!window) {
        skip("a desktop");
    }
    VkWin32SurfaceCreateInfoKHR info = {
        STYPE(WIN32_SURFACE_CREATE_INFO_KHR),
        .hinstance = program,
        .hwnd = window,
    };
    VkSurfaceKHR surface;
    CHECK(vkCreateWin32SurfaceKHR(gpu.instance, &info, NULL, &surface));
    return surface;
}

const WindowSystem win32_system = {
    "win32", VK_KHR_WIN32_SURFACE_EXTENSION_NAME, create_surface, VK_PRESENT_MODE_FIFO_KHR,
};
