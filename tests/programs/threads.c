/* Eight threads create, record, submit, check and destroy, for a given number of seconds. */
#include "harness/harness.h"

enum { THREADS = 8 };

static double deadline;

static void one_round(uint32_t value) {
    VkCommandPool pool = make_command_pool(gpu.queue.family);
    Buffer source = device_buffer("source", 256, 0);
    Buffer result = host_buffer("result", 512, 0);
    Image image = make_image("image", (ImageSpec){VK_FORMAT_R32_UINT, 8, 8});
    VkBufferImageCopy region = {
        .bufferOffset = 256,
        .imageSubresource = {COLOR, 0, 0, 1},
        .imageExtent = {8, 8, 1},
    };

    VkCommandBuffer cmd = begin_commands_in(pool);
    fill(cmd, &source, 0, VK_WHOLE_SIZE, value);
    copy_buffer(cmd, &source, &result);
    clear_color(cmd, &image, (VkClearColorValue){.uint32 = {value}});
    transition(cmd, &image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    vkCmdCopyImageToBuffer(cmd, image.handle, image.layout, result.handle, 1, &region);
    run(cmd);
    expect_filled(&result, value);

    DESTROY(pool);
    destroy_image(&image);
    destroy_buffer(&result);
    destroy_buffer(&source);
}

static void work(unsigned thread) {
    uint32_t round = 0;
    do {
        one_round(thread << 24 | ++round);
    } while (seconds_now() < deadline);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        usage("SECONDS");
    }
    double seconds = parse_amount(argv[1]);
    gpu_open(NULL);
    deadline = seconds_now() + seconds;
    run_threads(THREADS, work);
    gpu_close();
    return exit_status();
}
