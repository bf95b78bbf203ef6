/* An X11 window made with xcb. */
#define VK_USE_PLATFORM_XCB_KHR
#include "harness.h"

static VkSurfaceKHR create_surface(void) {
    xcb_connection_t *connection = xcb_connect(NULL, NULL);
    if (xcb_connection_has_error(connection)) {
        skip("an X display");
    }
    xcb_screen_t *screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
    xcb_window_t window = xcb_generate_id(connection);
    xcb_create_window(connection, XCB_COPY_FROM_PARENT, window, screen->root, 0, 0, WINDOW_WIDTH,
                      WINDOW_HEIGHT, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual, 0, NULL);
    xcb_map_window(connection, window);
    xcb_flush(connection);
    VkXcbSurfaceCreateInfoKHR info = {
        STYPE(XCB_SURFACE_CREATE_INFO_KHR),
        .connection = connection,
        .window = window,
    };
    VkSurfaceKHR surface;
    CHECK(vkCreateXcbSurfaceKHR(gpu.instance, &info, NULL, &surface));
    return surface;
}

const WindowSystem xcb_system = {
    "xcb", VK_KHR_XCB_SURFACE_EXTENSION_NAME, create_surface, VK_PRESENT_MODE_FIFO_KHR,
};
