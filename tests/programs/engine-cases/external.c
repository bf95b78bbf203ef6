/* An image that is shared with another process or API, which must create its own exactly alike. */
#include "scenes.h"

/* It can only be an attachment. A buffer beside it gives an ordinary result. */
static void exported_image(void) {
    const VkExternalMemoryHandleTypeFlagBits type = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
    gpu_open(&(Needs){.extensions = {VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME}});
    VkExternalMemoryImageCreateInfo external = {
        STYPE(EXTERNAL_MEMORY_IMAGE_CREATE_INFO), NULL, type,
    };
    Image shared = unbound_image("shared", (ImageSpec){
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
        .exact_usage = true,
        .chain = &external,
    });
    VkExportMemoryAllocateInfo export = {STYPE(EXPORT_MEMORY_ALLOCATE_INFO), NULL, type};
    bind_image(&shared, allocate(image_requirements(&shared), DEVICE_MEMORY, &export), 0);
    Buffer filled = host_buffer("filled", 256, 0);
    Pass pass = black_pass(&shared);
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    TAGGED(cmd, 1, clear_box(cmd, BOX, color_of(RED)));
    vkCmdEndRenderPass(cmd);
    fill(cmd, &filled, 0, VK_WHOLE_SIZE, 0x600d600d);
    run(cmd);
    expect_filled(&filled, 0x600d600d);
}

const Case external_cases[] = {
    {"exported-image", exported_image},
    {0},
};
