/* Uses each of the five clear, fill and update commands once, on a resource of its own, then reads
 * everything back and checks it. `five DIR` also writes the bytes to DIR/<name>.bin. With
 * `--window` it then presents two frames. */
#include "harness/harness.h"

enum { BUFFER_SIZE = 256, WORDS = BUFFER_SIZE / 4 };

static const uint32_t fill_value = 0xcafef00d;
static const uint32_t update_start = 0x10203040;
static const uint32_t color_texel = 0xff996633;
static const float depth_value = 0.25f;

static const void *save(const char *folder, const char *name, const void *data, size_t size) {
    if (!folder) {
        return data;
    }
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.bin", folder, name);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0) {
        fail("cannot write %s", path);
    }
    return data;
}

int main(int argc, char **argv) {
    const char *folder = NULL;
    VkMemoryPropertyFlags memory = DEVICE_MEMORY;
    const WindowSystem *system = NULL;
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--mapped") == 0) {
            memory = HOST_MEMORY;
        } else if (strcmp(argv[i], "--window") == 0) {
            if (!(system = any_window_system())) {
                skip("a window system");
            }
        } else if (!folder && argv[i][0] != '-') {
            folder = argv[i];
        } else {
            usage("[DIR] [--mapped] [--window]");
        }
    }

    Swapchain swapchain;
    if (system) {
        swapchain = open_window(system, (Needs){0});
    } else {
        gpu_open(NULL);
    }
    Buffer filled = make_buffer("fill", BUFFER_SIZE, BUFFER_TRANSFERS, memory);
    Buffer updated = make_buffer("update", BUFFER_SIZE, BUFFER_TRANSFERS, memory);
    Image color = make_image("color", (ImageSpec){0});
    Image depth = make_target("depth", (ImageSpec){VK_FORMAT_D32_SFLOAT});
    Image attachment = make_target("attachment", (ImageSpec){0});
    Pass pass = make_pass((PassSpec){
        .color = &attachment,
        .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clear_color = color_of(BLUE),
    });
    uint32_t words[WORDS];
    for (uint32_t i = 0; i < WORDS; i++) {
        words[i] = update_start + i;
    }

    VkCommandBuffer cmd = begin_commands();
    vkCmdFillBuffer(cmd, filled.handle, 0, BUFFER_SIZE, fill_value);
    vkCmdUpdateBuffer(cmd, updated.handle, 0, sizeof words, words);
    clear_color(cmd, &color, color_of(color_texel));
    clear_depth_stencil(cmd, &depth, DEPTH, depth_value, 0);
    begin_pass(cmd, &pass);
    clear_box(cmd, BOX, color_of(RED));
    vkCmdEndRenderPass(cmd);
    run(cmd);

    const void *data = save(folder, "fill", read_buffer(&filled), BUFFER_SIZE);
    expect_words("fill", data, 0, WORDS, fill_value);
    data = save(folder, "update", read_buffer(&updated), BUFFER_SIZE);
    expect_ramp("update", data, WORDS, update_start);
    data = save(folder, "color", read_image(&color, COLOR, 0), TEXELS * 4);
    expect_words("color", data, 0, TEXELS, color_texel);
    data = save(folder, "depth", read_image(&depth, DEPTH, 0), TEXELS * 4);
    expect_words("depth", data, 0, TEXELS, float_bits(depth_value));
    data = save(folder, "attachment", read_image(&attachment, COLOR, 0), TEXELS * 4);
    expect_box("attachment", data, pass.area.extent, BOX, RED, BLUE);
    if (system) {
        present_color(&swapchain, GREEN);
        present_color(&swapchain, RED);
        close_window(&swapchain);
    }
    gpu_close();
    return exit_status();
}
