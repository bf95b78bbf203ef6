/* What one submission leaves for the next, by other ways than its memory. */
#include "harness/imitation.h"
#include "harness/newer_vulkan.h"
#include "scenes.h"

/* A transfer queue uploads and releases each stripe's texture, and the main queue acquires and
 * samples it. Stripe i, from 0, has submissions 2i + 2 and 2i + 3, and its draw has tag i + 1. */
static void stream_textures(bool draw_first) {
    gpu_open(&(Needs){.v12.timelineSemaphore = VK_TRUE, .transfer_queue = true});
    if (gpu.transfer.family == gpu.queue.family) {
        skip("a transfer queue");
    }
    Image target = black_target();
    Pass pass = make_pass((PassSpec){&target});
    VkSemaphore uploaded = make_timeline();
    for (int i = 0; i < FRAMES; i++) {
        uint32_t texels[TEXELS];
        for (int k = 0; k < TEXELS; k++) {
            texels[k] = stripe_colors[i];
        }
        Image texture = make_image("texture", (ImageSpec){.usage = VK_IMAGE_USAGE_SAMPLED_BIT});
        VkCommandBuffer upload = begin_commands_in(gpu.transfer.pool), draw = begin_commands();
        upload_image(upload, &texture, texels, sizeof texels);
        hand_over(upload, &texture, gpu.transfer.family, gpu.queue.family);
        CHECK(vkEndCommandBuffer(upload));
        hand_over(draw, &texture, gpu.transfer.family, gpu.queue.family);
        transition(draw, &texture, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
        Graphics graphics;
        VkDescriptorSet set = describe_textured(&graphics, &pass, &texture);
        draw_textured_area(draw, &pass, &graphics, set, STRIPE(i), i + 1);
        end_commands(draw);
        Submission drawing = {.wait = uploaded, .wait_value = i + 1};
        if (draw_first) {
            submit(draw, drawing);
        }
        submit(upload, (Submission){&gpu.transfer, .signal = uploaded, .signal_value = i + 1});
        if (!draw_first) {
            submit(draw, drawing);
        }
    }
    expect_stripes(&target);
}

static void streamed_textures(void) {
    stream_textures(false);
}

static void draw_before_upload(void) {
    stream_textures(true);
}

/* Each frame copies out the last one's queries, and draws only if that one's draw was seen. */
static void last_frames_queries(void) {
    enum { TIME_OFFSET = 16 };
    VkPhysicalDeviceConditionalRenderingFeaturesEXT feature = {
        STYPE(PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT), NULL, VK_TRUE,
    };
    gpu_open(&(Needs){.extensions = {"VK_EXT_conditional_rendering"}, .chain = &feature});
    Image target = make_target("target", (ImageSpec){0});
    Buffer results = device_buffer("results", 32, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
    VkConditionalRenderingBeginInfoEXT if_seen = {
        STYPE(CONDITIONAL_RENDERING_BEGIN_INFO_EXT), NULL, results.handle,
    };
    VkQueryPool seen = make_query_pool(VK_QUERY_TYPE_OCCLUSION, 2, 0);
    VkQueryPool times = make_query_pool(VK_QUERY_TYPE_TIMESTAMP, 2, 0);
    Pass pass = make_pass((PassSpec){&target});
    Graphics graphics;
    describe_flat(&graphics, &pass);
    for (int i = 0; i <= FRAMES; i++) {
        uint32_t now = i % 2;
        VkCommandBuffer cmd = begin_commands();
        if (i == 0) {
            clear_color(cmd, &target, color_of(BLACK));
        } else {
            const VkQueryResultFlags wait = VK_QUERY_RESULT_WAIT_BIT;
            vkCmdCopyQueryPoolResults(cmd, seen, !now, 1, results.handle, 0, 8,
                                      wait | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
            vkCmdCopyQueryPoolResults(cmd, times, !now, 1, results.handle, TIME_OFFSET, 8,
                                      wait | VK_QUERY_RESULT_64_BIT);
        }
        vkCmdResetQueryPool(cmd, seen, now, 1);
        vkCmdResetQueryPool(cmd, times, now, 1);
        vkCmdWriteTimestamp(cmd, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, times, now);
        barrier(cmd);
        begin_pass(cmd, &pass);
        vkCmdBeginQuery(cmd, seen, now, 0);
        if (i == 0) {
            draw_flat(cmd, &graphics, FULL_AREA, BLACK);
        } else {
            PROC(vkCmdBeginConditionalRenderingEXT)(cmd, &if_seen);
            draw_flat(cmd, &graphics, STRIPE(i - 1), stripe_colors[i - 1]);
            PROC(vkCmdEndConditionalRenderingEXT)(cmd);
        }
        vkCmdEndQuery(cmd, seen, now);
        vkCmdEndRenderPass(cmd);
        run(cmd);
    }
    expect_stripes(&target);
}

static Image host_texture(const char *name) {
    Image image = make_image(name, (ImageSpec){
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_HOST_TRANSFER_BIT_EXT,
        .exact_usage = true,
    });
    VkHostImageLayoutTransitionInfoEXT change = {
        STYPE(HOST_IMAGE_LAYOUT_TRANSITION_INFO_EXT),
        NULL, image.handle, image.layout, VK_IMAGE_LAYOUT_GENERAL, whole_image(&image),
    };
    CHECK(PROC(vkTransitionImageLayoutEXT)(gpu.device, 1, &change));
    image.layout = change.newLayout;
    return image;
}

static void upload_on_host(const Image *image, VkFlags flags, void *texels, uint32_t row_length,
                           VkRect2D area) {
    VkMemoryToImageCopyEXT region = {
        STYPE(MEMORY_TO_IMAGE_COPY_EXT),
        NULL, texels, row_length, 0, FIRST_LAYER, {area.offset.x}, {area.extent.width, SIDE, 1},
    };
    VkCopyMemoryToImageInfoEXT info = {
        STYPE(COPY_MEMORY_TO_IMAGE_INFO_EXT), NULL, flags, image->handle, image->layout, 1, &region,
    };
    CHECK(PROC(vkCopyMemoryToImageEXT)(gpu.device, &info));
}

static void copy_raw_on_host(const Image *from, const Image *to) {
    /* Far more than any layout of so small an image needs. */
    static uint8_t raw[65536];
    VkImageToMemoryCopyEXT region = {
        STYPE(IMAGE_TO_MEMORY_COPY_EXT), NULL, raw, 0, 0, FIRST_LAYER, {0}, mip_extent(from, 0),
    };
    VkCopyImageToMemoryInfoEXT info = {
        STYPE(COPY_IMAGE_TO_MEMORY_INFO_EXT),
        NULL, VK_HOST_IMAGE_COPY_MEMCPY_EXT, from->handle, from->layout, 1, &region,
    };
    CHECK(PROC(vkCopyImageToMemoryEXT)(gpu.device, &info));
    upload_on_host(to, VK_HOST_IMAGE_COPY_MEMCPY_EXT, raw, 0, FULL_AREA);
}

/* The host adds each stripe to a texture, and copies that to the sampled one in the driver's own
 * layout. */
static void raw_host_copy(void) {
    enum { ROW_LENGTH = STRIPE_WIDTH + 3 };
    VkPhysicalDeviceHostImageCopyFeaturesEXT feature = {
        STYPE(PHYSICAL_DEVICE_HOST_IMAGE_COPY_FEATURES_EXT), NULL, VK_TRUE,
    };
    gpu_open(&(Needs){
        .version = VK_API_VERSION_1_3,
        .extensions = {"VK_EXT_host_image_copy"},
        .chain = &feature,
    });
    Image target = black_target(), first = host_texture("first"), second = host_texture("second");
    Pass pass = make_pass((PassSpec){&target});
    Graphics graphics;
    VkDescriptorSet set = describe_textured(&graphics, &pass, &second);
    for (int i = 0; i < FRAMES; i++) {
        uint32_t rows[SIDE * ROW_LENGTH];
        for (size_t k = 0; k < COUNT(rows); k++) {
            rows[k] = k % ROW_LENGTH < STRIPE_WIDTH ? stripe_colors[i] : 0;
        }
        upload_on_host(&first, 0, rows, ROW_LENGTH, STRIPE(i));
        copy_raw_on_host(&first, &second);
        VkCommandBuffer cmd = begin_commands();
        draw_textured_area(cmd, &pass, &graphics, set,
                           (VkRect2D){.extent = {STRIPE_WIDTH * (i + 1), SIDE}}, i + 1);
        run(cmd);
    }
    expect_stripes(&target);
}

const Case carry_over_cases[] = {
    {"streamed-textures", streamed_textures},
    {"draw-before-upload", draw_before_upload},
    {"last-frames-queries", last_frames_queries},
    {"raw-host-copy", raw_host_copy},
    {0},
};
