/* Presents frames that cycle through red, green and blue, and recreates its swapchain half way. */
#include "harness/harness.h"

static const WindowSystem *find_system(const char *name) {
#ifdef _WIN32
    const WindowSystem *systems[] = {&win32_system};
#else
    const WindowSystem *systems[] = {&xcb_system, &xlib_system, &wayland_system, &headless_system};
#endif
    for (size_t i = 0; i < COUNT(systems); i++) {
        if (strcmp(name, systems[i]->name) == 0) {
            return systems[i];
        }
    }
    return NULL;
}

int main(int argc, char **argv) {
    const WindowSystem *system = argc == 2 || argc == 3 ? find_system(argv[1]) : NULL;
    if (!system) {
        usage("xcb|xlib|wayland|headless|win32 [FRAMES]");
    }
    const unsigned frames = argc == 3 ? parse_count(argv[2]) : 10;
    const uint32_t colors[] = {RED, GREEN, BLUE};

    Swapchain swapchain = open_window(system, (Needs){0});
    for (unsigned frame = 0; frame < frames; frame++) {
        if (frame > 0 && frame == frames / 2) {
            recreate_swapchain(&swapchain);
        }
        present_color(&swapchain, colors[frame % COUNT(colors)]);
    }
    close_window(&swapchain);
    gpu_close();
    return exit_status();
}
