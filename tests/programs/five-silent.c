/* Uses the five clear, fill and update commands and never looks at the results. No resource can be
 * the source of a transfer, and one attachment is transient. */
#include "harness/harness.h"

static void clear_in_pass(VkCommandBuffer cmd, Image *image) {
    Pass pass = make_pass((PassSpec){
        .color = image,
        .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .clear_color = color_of(BLUE),
    });
    begin_pass(cmd, &pass);
    clear_box(cmd, BOX, color_of(RED));
    vkCmdEndRenderPass(cmd);
}

int main(void) {
    gpu_open(NULL);
    const uint32_t words[] = {0x10203040, 0x10203041, 0x10203042, 0x10203043};
    Buffer filled = make_buffer("fill", 256, VK_BUFFER_USAGE_TRANSFER_DST_BIT, DEVICE_MEMORY);
    Buffer updated =
        make_buffer("update", sizeof words, VK_BUFFER_USAGE_TRANSFER_DST_BIT, DEVICE_MEMORY);
    ImageSpec spec = {.usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT, .exact_usage = true};
    Image color = make_image("color", spec);
    spec.format = VK_FORMAT_D32_SFLOAT;
    Image depth = make_target("depth", spec);
    Image attachment = make_target("attachment", (ImageSpec){.exact_usage = true});
    spec = (ImageSpec){.usage = VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT, .exact_usage = true};
    Image transient = make_target("transient", spec);

    VkCommandBuffer cmd = begin_commands();
    vkCmdFillBuffer(cmd, filled.handle, 0, VK_WHOLE_SIZE, 0xcafef00d);
    vkCmdUpdateBuffer(cmd, updated.handle, 0, sizeof words, words);
    clear_color(cmd, &color, color_of(0xff996633));
    clear_depth_stencil(cmd, &depth, DEPTH, 0.25f, 0);
    clear_in_pass(cmd, &attachment);
    clear_in_pass(cmd, &transient);
    run(cmd);
    gpu_close();
    return exit_status();
}
