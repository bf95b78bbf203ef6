/* Creates swapchains and presents to them. */
#include "harness.h"

static bool has_instance_extension(const char *name) {
    VkExtensionProperties extensions[128];
    uint32_t count = COUNT(extensions);
    CHECK(vkEnumerateInstanceExtensionProperties(NULL, &count, extensions));
    for (uint32_t i = 0; i < count; i++) {
        if (strcmp(extensions[i].extensionName, name) == 0) {
            return true;
        }
    }
    return false;
}

const WindowSystem *any_window_system(void) {
#ifdef _WIN32
    return has_instance_extension(win32_system.extension) ? &win32_system : NULL;
#else
    if (has_instance_extension(headless_system.extension)) {
        return &headless_system;
    }
    return getenv("DISPLAY") && has_instance_extension(xcb_system.extension) ? &xcb_system : NULL;
#endif
}

static VkSurfaceFormatKHR choose_format(VkSurfaceKHR surface) {
    VkSurfaceFormatKHR formats[64];
    uint32_t count = COUNT(formats);
    CHECK(vkGetPhysicalDeviceSurfaceFormatsKHR(gpu.physical, surface, &count, formats));
    for (uint32_t i = 0; i < count; i++) {
        if (formats[i].format == VK_FORMAT_B8G8R8A8_UNORM) {
            return formats[i];
        }
    }
    skip("a B8G8R8A8_UNORM surface");
}

static void adopt_images(Swapchain *swapchain, const VkSwapchainCreateInfoKHR *info) {
    VkImage images[MAX_SWAPCHAIN_IMAGES];
    uint32_t count;
    CHECK(vkGetSwapchainImagesKHR(gpu.device, swapchain->handle, &count, NULL));
    if (count > MAX_SWAPCHAIN_IMAGES) {
        skip("a small enough swapchain");
    }
    CHECK(vkGetSwapchainImagesKHR(gpu.device, swapchain->handle, &count, images));
    ImageSpec spec = {info->imageFormat, info->imageExtent.width, info->imageExtent.height, 1, 1, 1};
    for (uint32_t i = 0; i < count; i++) {
        swapchain->images[i] = (Image){"frame", images[i], spec, COLOR};
        swapchain->drawn[i] = make_semaphore();
        NAME(images[i], "frame");
    }
}

void recreate_swapchain(Swapchain *swapchain) {
    VkSurfaceCapabilitiesKHR able;
    CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical, swapchain->surface, &able));
    VkSurfaceFormatKHR format = choose_format(swapchain->surface);
    VkSwapchainCreateInfoKHR info = {
        STYPE(SWAPCHAIN_CREATE_INFO_KHR),
        .surface = swapchain->surface,
        .minImageCount = able.minImageCount,
        .imageFormat = format.format,
        .imageColorSpace = format.colorSpace,
        .imageExtent = able.currentExtent,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        .preTransform = able.currentTransform,
        .compositeAlpha = able.supportedCompositeAlpha & -able.supportedCompositeAlpha,
        .presentMode = swapchain->system->present_mode,
        .oldSwapchain = swapchain->handle,
    };
    if ((able.supportedUsageFlags & info.imageUsage) != info.imageUsage) {
        skip("transfers to and from swapchain images");
    }
    if (able.currentExtent.width == UINT32_MAX) {
        info.imageExtent = (VkExtent2D){WINDOW_WIDTH, WINDOW_HEIGHT};
    }
    CHECK(vkDeviceWaitIdle(gpu.device));
    CHECK(vkCreateSwapchainKHR(gpu.device, &info, NULL, &swapchain->handle));
    if (info.oldSwapchain) {
        vkDestroySwapchainKHR(gpu.device, info.oldSwapchain, NULL);
    }
    adopt_images(swapchain, &info);
}

Swapchain open_window(const WindowSystem *system, Needs needs) {
    needs.instance_extensions[0] = VK_KHR_SURFACE_EXTENSION_NAME;
    needs.instance_extensions[1] = system->extension;
    needs.extensions[0] = VK_KHR_SWAPCHAIN_EXTENSION_NAME;
    gpu_open(&needs);
    Swapchain swapchain = {system, system->create_surface()};
    VkBool32 supported;
    CHECK(vkGetPhysicalDeviceSurfaceSupportKHR(gpu.physical, gpu.queue.family, swapchain.surface,
                                               &supported));
    if (!supported) {
        skip("a queue that presents");
    }
    swapchain.acquired = make_semaphore();
    swapchain.first_texel = host_buffer("first texel", 4, 0);
    recreate_swapchain(&swapchain);
    return swapchain;
}

static uint32_t swap_red_and_blue(uint32_t texel) {
    return (texel & 0xff00ff00) | (texel & 0xff) << 16 | (texel >> 16 & 0xff);
}

void present_color(Swapchain *swapchain, uint32_t texel) {
    uint32_t index;
    CHECK(vkAcquireNextImageKHR(gpu.device, swapchain->handle, UINT64_MAX, swapchain->acquired,
                                VK_NULL_HANDLE, &index));
    Image *image = &swapchain->images[index];
    VkBufferImageCopy corner = {.imageSubresource = {COLOR, 0, 0, 1}, .imageExtent = {1, 1, 1}};
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, image, color_of(texel));
    transition(cmd, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    vkCmdCopyImageToBuffer(cmd, image->handle, image->layout, swapchain->first_texel.handle, 1,
                           &corner);
    transition(cmd, image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    end_commands(cmd);
    VkFence fence = make_fence();
    VkSemaphore drawn = swapchain->drawn[index];
    submit(cmd, (Submission){.wait = swapchain->acquired, .signal = drawn, .fence = fence});

    VkPresentInfoKHR info = {
        STYPE(PRESENT_INFO_KHR),
        .waitSemaphoreCount = 1,
        .pWaitSemaphores = &drawn,
        .swapchainCount = 1,
        .pSwapchains = &swapchain->handle,
        .pImageIndices = &index,
    };
    CHECK(vkQueuePresentKHR(gpu.queue.handle, &info));
    wait_fence(fence);
    expect_filled(&swapchain->first_texel, swap_red_and_blue(texel));
    DESTROY(fence);
    vkFreeCommandBuffers(gpu.device, gpu.queue.pool, 1, &cmd);
}

void close_window(Swapchain *swapchain) {
    CHECK(vkDeviceWaitIdle(gpu.device));
    vkDestroySwapchainKHR(gpu.device, swapchain->handle, NULL);
    vkDestroySurfaceKHR(gpu.instance, swapchain->surface, NULL);
}
