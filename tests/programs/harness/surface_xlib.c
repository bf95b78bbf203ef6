/* An X11 window made with Xlib. */
#define VK_USE_PLATFORM_XLIB_KHR
#include "harness.h"

static VkSurfaceKHR create_surface(void) {
    XInitThreads();
    Display *display = XOpenDisplay(NULL);
    if (!display) {
        skip("an X display");
    }
    Window window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, WINDOW_WIDTH,
                                        WINDOW_HEIGHT, 0, 0, 0);
    XMapWindow(display, window);
    XSync(display, False);
    VkXlibSurfaceCreateInfoKHR info = {
        STYPE(XLIB_SURFACE_CREATE_INFO_KHR),
        .dpy = display,
        .window = window,
    };
    VkSurfaceKHR surface;
    CHECK(vkCreateXlibSurfaceKHR(gpu.instance, &info, NULL, &surface));
    return surface;
}

const WindowSystem xlib_system = {
    "xlib", VK_KHR_XLIB_SURFACE_EXTENSION_NAME, create_surface, VK_PRESENT_MODE_FIFO_KHR,
};
