/* A Wayland surface with no role, which spares us a shell protocol. The compositor takes its
 * buffers but never shows them or asks for a frame, so it presents in mailbox mode. */
#define VK_USE_PLATFORM_WAYLAND_KHR
#include "harness.h"

#include <wayland-client.h>

static void add_global(void *data, struct wl_registry *registry, uint32_t name,
                       const char *interface, uint32_t version) {
    struct wl_compositor **compositor = data;
    if (strcmp(interface, wl_compositor_interface.name) == 0) {
        uint32_t wanted = WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION;
        *compositor = wl_registry_bind(registry, name, &wl_compositor_interface,
                                       version < wanted ? version : wanted);
    }
}

static VkSurfaceKHR create_surface(void) {
    struct wl_display *display = wl_display_connect(NULL);
    if (!display) {
        skip("a Wayland display");
    }
    static const struct wl_registry_listener listener = {.global = add_global};
    struct wl_compositor *compositor = NULL;
    struct wl_registry *registry = wl_display_get_registry(display);
    wl_registry_add_listener(registry, &listener, &compositor);
    wl_display_roundtrip(display);
    wl_registry_destroy(registry);
    if (!compositor) {
        skip("a Wayland compositor");
    }
    VkWaylandSurfaceCreateInfoKHR info = {
        STYPE(WAYLAND_SURFACE_CREATE_INFO_KHR),
        .display = display,
        .surface = wl_compositor_create_surface(compositor),
    };
    VkSurfaceKHR surface;
    CHECK(vkCreateWaylandSurfaceKHR(gpu.instance, &info, NULL, &surface));
    return surface;
}

const WindowSystem wayland_system = {
    "wayland", VK_KHR_WAYLAND_SURFACE_EXTENSION_NAME, create_surface, VK_PRESENT_MODE_MAILBOX_KHR,
};
