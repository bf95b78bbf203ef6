/* Host writes to mapped memory that are easy to miss, or to take for the GPU's. */
#include "harness/imitation.h"
#include "scenes.h"

#include "shaders/add.comp.h"
#include "shaders/add_at_address.comp.h"
#include "shaders/add_by_table.comp.h"
#include "shaders/increment.comp.h"
#include "shaders/scatter.vert.h"

#include <unistd.h>

/* While a job works on one half of a buffer, the host fills the other for the next. */
static void double_buffer(void) {
    gpu_open(NULL);
    Buffer data = host_buffer("data", 2 * BYTES, STORAGE);
    Job job = make_job(SHADER(increment_comp), &data, NULL);
    VkFence fence = make_fence();
    memset(data.data, 0x10, BYTES);
    VkCommandBuffer cmd = begin_commands();
    dispatch_job(cmd, &job, WORDS, (JobConstants){0}, 1);
    end_commands(cmd);
    submit(cmd, (Submission){.fence = fence});
    memset((uint8_t *)data.data + BYTES, 0x20, BYTES);
    wait_fence(fence);
    run_job(&job, (JobConstants){{WORDS}}, 0);
    expect_words("data", data.data, 0, WORDS, 0x10101011);
    expect_words("data", data.data, WORDS, WORDS, 0x20202021);
}

static void draw_scattered(VkCommandBuffer cmd, Image *target) {
    enum { TRIANGLES = 30 };
    Pass pass = make_pass((PassSpec){target, .load = VK_ATTACHMENT_LOAD_OP_CLEAR});
    Graphics graphics;
    describe_flat(&graphics, &pass);
    graphics.stages[0].module = SHADER(scatter_vert);
    begin_pass(cmd, &pass);
    bind_flat(cmd, make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE), graphics.info.layout,
              pass.area, WHITE);
    vkCmdDraw(cmd, 3 * TRIANGLES, 1, 0, 0);
    vkCmdEndRenderPass(cmd);
}

/* The host zeroes a picture's readback, most of which is zero already, but not the same part on
 * every device. A shader then reads it. */
static void zeroed_readback(void) {
    enum { PICTURE = 512, PICTURE_WORDS = PICTURE * PICTURE };
    gpu_open(NULL);
    Image target = make_target("target", (ImageSpec){.width = PICTURE, .height = PICTURE});
    Buffer staging = host_buffer("staging", 4 * PICTURE_WORDS, STORAGE);
    Buffer output = host_buffer("output", 4 * PICTURE_WORDS, STORAGE);
    VkBufferImageCopy all = {0, 0, 0, FIRST_LAYER, {0}, mip_extent(&target, 0)};
    VkCommandBuffer cmd = begin_commands();
    draw_scattered(cmd, &target);
    transition(cmd, &target, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    vkCmdCopyImageToBuffer(cmd, target.handle, target.layout, staging.handle, 1, &all);
    run(cmd);
    memset(staging.data, 0, staging.size);
    Job job = make_job(SHADER(add_comp), &staging, &output);
    cmd = begin_commands();
    dispatch_job(cmd, &job, PICTURE_WORDS, (JobConstants){.amount = 1}, 1);
    run(cmd);
    expect_filled(&output, 1);
}

/* The host writes each slice of an addressed ring while the frame's earlier slices are in use. */
static void ring_in_flight(void) {
    enum { SLICES = 6, SLICE_SIZE = 512, JOBS_A_FRAME = 3, JOBS = JOBS_A_FRAME * FRAMES };
    typedef struct {
        uint32_t words[JOB_GROUP_WORDS];
        VkDeviceAddress from, to;
    } Slice;
    Swapchain window = open_any_window((Needs){.v12.bufferDeviceAddress = VK_TRUE});
    Buffer ring = host_buffer("ring", SLICES * SLICE_SIZE, ADDRESSED_STORAGE);
    Buffer sums = device_buffer("sums", 4 * JOB_GROUP_WORDS, ADDRESSED_STORAGE);
    Buffer ballast = device_buffer("ballast", 8 << 20, 0);
    Job job = make_job(SHADER(add_by_table_comp), NULL, NULL);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &sums, 0, VK_WHOLE_SIZE, 0);
    run(cmd);
    for (uint32_t i = 0; i < JOBS; i++) {
        VkDeviceSize offset = SLICE_SIZE * (i % SLICES);
        Slice slice = {.from = address_of(&ring) + offset, .to = address_of(&sums)};
        for (uint32_t k = 0; k < JOB_GROUP_WORDS; k++) {
            slice.words[k] = i + 1;
        }
        memcpy((uint8_t *)ring.data + offset, &slice, sizeof slice);
        cmd = begin_commands();
        fill(cmd, &ballast, 0, VK_WHOLE_SIZE, i);
        dispatch_job(cmd, &job, JOB_GROUP_WORDS,
                     (JobConstants){.address = slice.from + offsetof(Slice, from)}, i + 1);
        end_commands(cmd);
        submit(cmd, (Submission){0});
        if ((i + 1) % JOBS_A_FRAME == 0) {
            present_color(&window, stripe_colors[i / JOBS_A_FRAME]);
        }
    }
    expect_filled(&sums, JOBS * (JOBS + 1) / 2);
    close_window(&window);
}

/* Changes a few bytes of a mapping that is large enough to be worth watching page by page. */
static void large_mapping(void) {
    enum { SIZE = 2 << 20, OFFSET = 65536, CHANGED = 256 };
    gpu_open(NULL);
    Buffer upload = host_buffer("upload", SIZE, 0), output = host_buffer("output", CHANGED, 0);
    for (uint32_t round = 1; round <= 3; round++) {
        memset((uint8_t *)upload.data + OFFSET, round, CHANGED);
        VkCommandBuffer cmd = begin_commands();
        vkCmdCopyBuffer(cmd, upload.handle, output.handle, 1, &(VkBufferCopy){OFFSET, 0, CHANGED});
        run(cmd);
        expect_filled(&output, round * 0x01010101);
    }
}

static struct {
    VkCommandBuffer job;
    Buffer upload;
} shared;

static void run_or_upload(unsigned thread) {
    enum { HEAD_START_MICROSECONDS = 100000 };
    if (thread == 0) {
        submit_and_wait(shared.job);
    } else {
        usleep(HEAD_START_MICROSECONDS);
        memset(shared.upload.data, 0x5a, BYTES);
    }
}

/* One thread runs a job that stores through an address, and so may write any addressed buffer.
 * Another fills such a buffer meanwhile. */
static void other_thread(void) {
    gpu_open(&(Needs){.v12.bufferDeviceAddress = VK_TRUE});
    Buffer sums = device_buffer("sums", BYTES, ADDRESSED_STORAGE);
    Buffer output = host_buffer("output", BYTES, 0);
    shared.upload = host_buffer("upload", BYTES, ADDRESSED_STORAGE);
    address_of(&shared.upload);
    Job job = make_job(SHADER(add_at_address_comp), NULL, NULL);
    shared.job = begin_commands();
    fill(shared.job, &sums, 0, BYTES, 0);
    dispatch_job(shared.job, &job, WORDS, (JobConstants){.address = address_of(&sums), 1}, 1);
    end_commands(shared.job);
    run_threads(2, run_or_upload);
    VkCommandBuffer cmd = begin_commands();
    copy_buffer(cmd, &shared.upload, &output);
    run(cmd);
    expect_filled(&output, 0x5a5a5a5a);
}

/* Work waits for an exported timeline. The host then writes its input, and signals. Prints how long
 * each submission took. */
static void write_behind_exported_timeline(bool signals_import) {
    gpu_open(&(Needs){
        .extensions = {VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME},
        .v12.timelineSemaphore = VK_TRUE,
    });
    VkSemaphore imported, timeline = make_exported_timeline(&imported);
    Buffer input = host_buffer("input", 256, 0), output = host_buffer("output", 256, 0);
    for (uint32_t round = 1; round <= 2; round++) {
        VkFence fence = make_fence();
        VkCommandBuffer cmd = begin_commands();
        TAGGED(cmd, round, copy_buffer(cmd, &input, &output));
        end_commands(cmd);
        double start = seconds_now();
        submit(cmd, (Submission){.wait = timeline, .wait_value = round, .fence = fence});
        printf("seconds %.3f\n", seconds_now() - start);
        memset(input.data, round, input.size);
        signal_timeline(signals_import ? imported : timeline, round);
        wait_fence(fence);
        expect_filled(&output, round * 0x01010101);
    }
}

static void exported_timeline(void) {
    write_behind_exported_timeline(false);
}

static void imported_timeline(void) {
    write_behind_exported_timeline(true);
}

const Case host_write_cases[] = {
    {"double-buffer", double_buffer},
    {"zeroed-readback", zeroed_readback},
    {"ring-in-flight", ring_in_flight},
    {"large-mapping", large_mapping},
    {"other-thread", other_thread},
    {"exported-timeline", exported_timeline},
    {"imported-timeline", imported_timeline},
    {0},
};
