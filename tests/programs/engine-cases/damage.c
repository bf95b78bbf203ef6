/* Frames that repaint one stripe of a swapchain image and keep the rest. Each acquires the next
 * image before it presents its own. Frame N has submission N, and its clear has tag N. The images
 * can only be attachments, so the program cannot check them. */
#include "scenes.h"

enum { DAMAGED_FRAMES = 8 };

typedef struct {
    uint32_t index;
    VkSemaphore ready; /* null if the host has waited */
} Acquired;

/* With one image to spare, so that two can be held at once. */
static void replace_swapchain(Swapchain *window) {
    VkSurfaceCapabilitiesKHR able;
    CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical, window->surface, &able));
    ImageSpec spec = window->images[0].spec;
    VkSwapchainCreateInfoKHR info = {
        STYPE(SWAPCHAIN_CREATE_INFO_KHR),
        .surface = window->surface,
        .minImageCount = able.minImageCount + 1,
        .imageFormat = spec.format,
        .imageExtent = {spec.width, spec.height},
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
        .preTransform = able.currentTransform,
        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
        .oldSwapchain = window->handle,
    };
    CHECK(vkCreateSwapchainKHR(gpu.device, &info, NULL, &window->handle));
    vkDestroySwapchainKHR(gpu.device, info.oldSwapchain, NULL);
}

static void fetch_images(Swapchain *window) {
    ImageSpec spec = window->images[0].spec;
    spec.samples = VK_SAMPLE_COUNT_1_BIT;
    VkImage images[MAX_SWAPCHAIN_IMAGES];
    uint32_t count;
    CHECK(vkGetSwapchainImagesKHR(gpu.device, window->handle, &count, NULL));
    if (count > MAX_SWAPCHAIN_IMAGES) {
        skip("a small enough swapchain");
    }
    CHECK(vkGetSwapchainImagesKHR(gpu.device, window->handle, &count, images));
    for (uint32_t i = 0; i < count; i++) {
        window->images[i] = (Image){"frame", images[i], spec, COLOR};
        NAME(images[i], "frame");
    }
}

static Acquired acquire(const Swapchain *window, bool by_semaphore) {
    Acquired acquired = {.ready = by_semaphore ? make_semaphore() : VK_NULL_HANDLE};
    VkFence fence = by_semaphore ? VK_NULL_HANDLE : make_fence();
    CHECK(vkAcquireNextImageKHR(gpu.device, window->handle, UINT64_MAX, acquired.ready, fence,
                                &acquired.index));
    if (fence) {
        wait_fence(fence);
    }
    return acquired;
}

static void repaint(Image *image, VkSemaphore ready, int frame) {
    bool fresh = image->layout == VK_IMAGE_LAYOUT_UNDEFINED;
    Pass pass = fresh ? black_pass(image) : make_pass((PassSpec){image});
    VkFence fence = make_fence();
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    TAGGED(cmd, frame + 1, clear_box(cmd, STRIPE(frame), color_of(stripe_colors[frame % FRAMES])));
    vkCmdEndRenderPass(cmd);
    transition(cmd, image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    end_commands(cmd);
    submit(cmd, (Submission){.wait = ready, .fence = fence});
    wait_fence(fence);
}

static void repaint_stripes(bool by_semaphore) {
    Swapchain window = open_any_window((Needs){0});
    replace_swapchain(&window);
    /* The first acquire comes before the program has asked for the images. */
    Acquired next = acquire(&window, by_semaphore);
    fetch_images(&window);
    for (int frame = 0; frame < DAMAGED_FRAMES; frame++) {
        Acquired own = next;
        repaint(&window.images[own.index], own.ready, frame);
        if (frame + 1 < DAMAGED_FRAMES) {
            next = acquire(&window, by_semaphore);
        }
        VkPresentInfoKHR info = {
            STYPE(PRESENT_INFO_KHR),
            .swapchainCount = 1,
            .pSwapchains = &window.handle,
            .pImageIndices = &own.index,
        };
        CHECK(vkQueuePresentKHR(gpu.queue.handle, &info));
    }
    close_window(&window);
}

static void damage_after_fence(void) {
    repaint_stripes(false);
}

static void damage_after_semaphore(void) {
    repaint_stripes(true);
}

const Case damage_cases[] = {
    {"damage-after-fence", damage_after_fence},
    {"damage-after-semaphore", damage_after_semaphore},
    {0},
};
