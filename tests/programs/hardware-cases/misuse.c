/* Ways to touch an image that is not one's own. */
#include "harness/harness.h"
#include "harness/imitation.h"

/* Leaves it with the transfer family, or released from there to the main one. */
static Image uploaded_image(bool release) {
    static const uint32_t texels[TEXELS];
    gpu_open(&(Needs){.transfer_queue = true});
    Image image = make_image("image", (ImageSpec){0});
    VkCommandBuffer cmd = begin_commands_in(gpu.transfer.pool);
    upload_image(cmd, &image, texels, sizeof texels);
    if (release) {
        hand_over(cmd, &image, gpu.transfer.family, gpu.queue.family);
    }
    end_commands(cmd);
    VkFence fence = make_fence();
    submit(cmd, (Submission){&gpu.transfer, .fence = fence});
    wait_fence(fence);
    return image;
}

static void read_released(void) {
    Image image = uploaded_image(true);
    expect_color(&image, 0);
}

static void read_from_other_family(void) {
    Image image = uploaded_image(false);
    expect_color(&image, 0);
}

static void acquire_unreleased(void) {
    Image image = uploaded_image(false);
    VkCommandBuffer cmd = begin_commands();
    hand_over(cmd, &image, gpu.transfer.family, gpu.queue.family);
    run(cmd);
}

static void clear_frame(bool acquire) {
    const WindowSystem *system = any_window_system();
    if (!system) {
        skip("a window system");
    }
    Swapchain window = open_window(system, (Needs){0});
    uint32_t index = 0;
    if (acquire) {
        CHECK(vkAcquireNextImageKHR(gpu.device, window.handle, UINT64_MAX, window.acquired,
                                    VK_NULL_HANDLE, &index));
    }
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &window.images[index], color_of(RED));
    run(cmd);
    close_window(&window);
}

static void clear_unacquired(void) {
    clear_frame(false);
}

static void clear_before_wait(void) {
    clear_frame(true);
}

const Case misuse_cases[] = {
    {"read-released", read_released},
    {"read-from-other-family", read_from_other_family},
    {"acquire-unreleased", acquire_unreleased},
    {"clear-unacquired", clear_unacquired},
    {"clear-before-wait", clear_before_wait},
    {0},
};
