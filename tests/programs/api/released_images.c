/* Between the frames of a headless swapchain, images are acquired and given back unpresented. */
#include "harness/harness.h"

static void expect_local_presents(VkSurfaceKHR surface) {
    VkDeviceGroupPresentCapabilitiesKHR able = {STYPE(DEVICE_GROUP_PRESENT_CAPABILITIES_KHR)};
    CHECK(vkGetDeviceGroupPresentCapabilitiesKHR(gpu.device, &able));
    VkDeviceGroupPresentModeFlagsKHR modes = 0;
    CHECK(vkGetDeviceGroupSurfacePresentModesKHR(gpu.device, surface, &modes));
    EXPECT(able.presentMask[0] == 1);
    EXPECT(able.modes & modes & VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR);
}

static void acquire_and_release(const Swapchain *swapchain) {
    VkAcquireNextImageInfoKHR acquire = {
        STYPE(ACQUIRE_NEXT_IMAGE_INFO_KHR),
        .swapchain = swapchain->handle,
        .timeout = UINT64_MAX,
        .fence = make_fence(),
        .deviceMask = 1,
    };
    uint32_t index;
    CHECK(vkAcquireNextImage2KHR(gpu.device, &acquire, &index));
    wait_fence(acquire.fence);
    VkReleaseSwapchainImagesInfoEXT release = {STYPE(RELEASE_SWAPCHAIN_IMAGES_INFO_EXT), NULL,
                                               swapchain->handle, 1, &index};
    CHECK(PROC(vkReleaseSwapchainImagesEXT)(gpu.device, &release));
}

static void skip_lavapipe(void) {
    VkPhysicalDeviceDriverProperties driver = {STYPE(PHYSICAL_DEVICE_DRIVER_PROPERTIES)};
    VkPhysicalDeviceProperties2 properties = {STYPE(PHYSICAL_DEVICE_PROPERTIES_2), &driver};
    vkGetPhysicalDeviceProperties2(gpu.physical, &properties);
    if (driver.driverID == VK_DRIVER_ID_MESA_LLVMPIPE) {
        skip("a driver that releases headless images without crashing");
    }
}

static void released_images(void) {
    VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT features = {
        STYPE(PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT),
        .swapchainMaintenance1 = VK_TRUE,
    };
    /* open_window fills the slots before these. */
    const Needs needs = {
        .version = VK_API_VERSION_1_2,
        .instance_extensions = {[2] = "VK_KHR_get_surface_capabilities2",
                                "VK_EXT_surface_maintenance1"},
        .extensions = {[1] = "VK_EXT_swapchain_maintenance1"},
        .chain = &features,
    };
    Swapchain swapchain = open_window(&headless_system, needs);
    skip_lavapipe();
    expect_local_presents(swapchain.surface);
    present_color(&swapchain, RED);
    /* Unless the images come back, they run out. */
    for (int i = 0; i < MAX_SWAPCHAIN_IMAGES; i++) {
        acquire_and_release(&swapchain);
    }
    present_color(&swapchain, GREEN);
    close_window(&swapchain);
}

const Case released_image_cases[] = {
    {"released-images", released_images},
    {0},
};
