/* A red box travels through every kind of copy, blit and resolve, in both spellings. */
#include "harness/harness.h"

typedef struct {
    Image samples, resolved, copied, uploaded, blitted;
    Buffer rows, moved;
} Route;

/* The buffers hold rows that are longer than the images', from an offset. */
enum { ROW_LENGTH = SIDE + 4, OFFSET = 64, ROWS_SIZE = ROW_LENGTH * SIDE * 4 };

#define LAYER {COLOR, 0, 0, 1}
#define RESOLVE_REGION LAYER, {0}, LAYER, {0}, {SIDE, SIDE, 1}
#define COPY_REGION LAYER, {4, 2, 0}, LAYER, {4, 2, 0}, {8, 6, 1}
#define DOWNLOAD_REGION 0, ROW_LENGTH, SIDE, LAYER, {0}, {SIDE, SIDE, 1}
#define MOVE_REGION 0, OFFSET, ROWS_SIZE
#define UPLOAD_REGION OFFSET, ROW_LENGTH, SIDE, LAYER, {0}, {SIDE, SIDE, 1}
/* Twice the size, and mirrored from top to bottom. */
#define BLIT_REGION LAYER, {{0, 0, 0}, {SIDE, SIDE, 1}}, LAYER, {{0, 2 * SIDE, 0}, {2 * SIDE, 0, 1}}

static const VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;

static Route begin_route(VkCommandBuffer cmd) {
    Route route;
    route.samples = make_target("samples", (ImageSpec){.samples = VK_SAMPLE_COUNT_4_BIT});
    route.resolved = make_image("resolved", (ImageSpec){0});
    route.copied = make_image("copied", (ImageSpec){0});
    route.uploaded = make_image("uploaded", (ImageSpec){0});
    route.blitted = make_image("blitted", (ImageSpec){0, 2 * SIDE, 2 * SIDE});
    route.rows = device_buffer("rows", ROWS_SIZE, 0);
    route.moved = device_buffer("moved", OFFSET + ROWS_SIZE, 0);
    clear_color(cmd, &route.samples, color_of(RED));
    clear_color(cmd, &route.copied, color_of(BLUE));
    Image *images[] = {
        &route.samples, &route.resolved, &route.copied, &route.uploaded, &route.blitted,
    };
    for (size_t i = 0; i < COUNT(images); i++) {
        transition(cmd, images[i], general);
    }
    return route;
}

static void finish_route(VkCommandBuffer cmd, Route *route) {
    run(cmd);
    expect_color_box(&route->uploaded, BOX, RED, BLUE);
    expect_color_box(&route->blitted, (VkRect2D){{8, 16}, {16, 12}}, RED, BLUE);
}

static void copies(void) {
    gpu_open(NULL);
    VkCommandBuffer cmd = begin_commands();
    Route route = begin_route(cmd);
    vkCmdResolveImage(cmd, route.samples.handle, general, route.resolved.handle, general, 1,
                      &(VkImageResolve){RESOLVE_REGION});
    barrier(cmd);
    vkCmdCopyImage(cmd, route.resolved.handle, general, route.copied.handle, general, 1,
                   &(VkImageCopy){COPY_REGION});
    barrier(cmd);
    vkCmdCopyImageToBuffer(cmd, route.copied.handle, general, route.rows.handle, 1,
                           &(VkBufferImageCopy){DOWNLOAD_REGION});
    barrier(cmd);
    vkCmdCopyBuffer(cmd, route.rows.handle, route.moved.handle, 1, &(VkBufferCopy){MOVE_REGION});
    barrier(cmd);
    vkCmdCopyBufferToImage(cmd, route.moved.handle, route.uploaded.handle, general, 1,
                           &(VkBufferImageCopy){UPLOAD_REGION});
    barrier(cmd);
    vkCmdBlitImage(cmd, route.uploaded.handle, general, route.blitted.handle, general, 1,
                   &(VkImageBlit){BLIT_REGION}, VK_FILTER_NEAREST);
    finish_route(cmd, &route);
}

static void copies_2(void) {
    gpu_open(&(Needs){.version = VK_API_VERSION_1_3});
    VkCommandBuffer cmd = begin_commands();
    Route route = begin_route(cmd);
    vkCmdResolveImage2(cmd, &(VkResolveImageInfo2){
        STYPE(RESOLVE_IMAGE_INFO_2), NULL, route.samples.handle, general, route.resolved.handle,
        general, 1, &(VkImageResolve2){STYPE(IMAGE_RESOLVE_2), NULL, RESOLVE_REGION},
    });
    barrier(cmd);
    vkCmdCopyImage2(cmd, &(VkCopyImageInfo2){
        STYPE(COPY_IMAGE_INFO_2), NULL, route.resolved.handle, general, route.copied.handle,
        general, 1, &(VkImageCopy2){STYPE(IMAGE_COPY_2), NULL, COPY_REGION},
    });
    barrier(cmd);
    vkCmdCopyImageToBuffer2(cmd, &(VkCopyImageToBufferInfo2){
        STYPE(COPY_IMAGE_TO_BUFFER_INFO_2), NULL, route.copied.handle, general, route.rows.handle,
        1, &(VkBufferImageCopy2){STYPE(BUFFER_IMAGE_COPY_2), NULL, DOWNLOAD_REGION},
    });
    barrier(cmd);
    vkCmdCopyBuffer2(cmd, &(VkCopyBufferInfo2){
        STYPE(COPY_BUFFER_INFO_2), NULL, route.rows.handle, route.moved.handle,
        1, &(VkBufferCopy2){STYPE(BUFFER_COPY_2), NULL, MOVE_REGION},
    });
    barrier(cmd);
    vkCmdCopyBufferToImage2(cmd, &(VkCopyBufferToImageInfo2){
        STYPE(COPY_BUFFER_TO_IMAGE_INFO_2), NULL, route.moved.handle, route.uploaded.handle,
        general, 1, &(VkBufferImageCopy2){STYPE(BUFFER_IMAGE_COPY_2), NULL, UPLOAD_REGION},
    });
    barrier(cmd);
    vkCmdBlitImage2(cmd, &(VkBlitImageInfo2){
        STYPE(BLIT_IMAGE_INFO_2), NULL, route.uploaded.handle, general, route.blitted.handle,
        general, 1, &(VkImageBlit2){STYPE(IMAGE_BLIT_2), NULL, BLIT_REGION}, VK_FILTER_NEAREST,
    });
    finish_route(cmd, &route);
}

/* Filtered blits from each mip of an image to the next. */
static void mip_chain(void) {
    enum { MIPS = 5 };
    gpu_open(NULL);
    Image image = make_image("image", (ImageSpec){.mips = MIPS});
    VkCommandBuffer cmd = begin_commands();
    clear_color_range(cmd, &image, color_of(GREEN), (VkImageSubresourceRange){COLOR, 0, 1, 0, 1});
    for (uint32_t mip = 1; mip < MIPS; mip++) {
        const int32_t side = SIDE >> mip;
        VkImageBlit region = {
            {COLOR, mip - 1, 0, 1}, {{0, 0, 0}, {2 * side, 2 * side, 1}},
            {COLOR, mip, 0, 1},     {{0, 0, 0}, {side, side, 1}},
        };
        transition(cmd, &image, general);
        vkCmdBlitImage(cmd, image.handle, general, image.handle, general, 1, &region,
                       VK_FILTER_LINEAR);
    }
    run(cmd);
    expect_words("last mip", read_image(&image, COLOR, MIPS - 1), 0, 1, GREEN);
}

static void depth_copy(void) {
    gpu_open(NULL);
    Image from = make_target("from", (ImageSpec){depth_stencil_format()});
    Image to = make_target("to", from.spec);
    const VkImageSubresourceLayers both = {DEPTH | STENCIL, 0, 0, 1};
    VkCommandBuffer cmd = begin_commands();
    clear_depth_stencil(cmd, &from, DEPTH | STENCIL, 0.25f, 0x5a);
    transition(cmd, &from, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    transition(cmd, &to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyImage(cmd, from.handle, from.layout, to.handle, to.layout, 1,
                   &(VkImageCopy){both, {0}, both, {0}, {SIDE, SIDE, 1}});
    run(cmd);
    expect_depth(&to, 0.25f);
    expect_stencil(&to, 0x5a);
}

const Case copy_cases[] = {
    {"copies", copies},
    {"copies-2", copies_2},
    {"mip-chain", mip_chain},
    {"depth-copy", depth_copy},
    {0},
};
