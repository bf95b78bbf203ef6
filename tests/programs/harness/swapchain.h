/* Surfaces, and a swapchain whose frames are one colour. */
#pragma once

#include "device.h"
#include "resources.h"

enum { WINDOW_WIDTH = 64, WINDOW_HEIGHT = 48, MAX_SWAPCHAIN_IMAGES = 8 };

/* Connections and windows last until the process ends. */
typedef struct {
    const char *name;
    const char *extension;
    VkSurfaceKHR (*create_surface)(void);
    VkPresentModeKHR present_mode;
} WindowSystem;

extern const WindowSystem xcb_system, xlib_system, wayland_system, headless_system, win32_system;

typedef struct {
    const WindowSystem *system;
    VkSurfaceKHR surface;
    VkSwapchainKHR handle;
    Image images[MAX_SWAPCHAIN_IMAGES];
    VkSemaphore acquired;
    VkSemaphore drawn[MAX_SWAPCHAIN_IMAGES];
    Buffer first_texel;
} Swapchain;

/* On Linux, headless if the driver has it, else xcb if there is a display, else null. */
const WindowSystem *any_window_system(void);
/* Opens the device too, adding the extensions for a window to `needs`, which has none. */
Swapchain open_window(const WindowSystem *system, Needs needs);
void recreate_swapchain(Swapchain *swapchain);
/* Clears an image in one submission, presents it, and checks the colour. */
void present_color(Swapchain *swapchain, uint32_t texel);
void close_window(Swapchain *swapchain);
