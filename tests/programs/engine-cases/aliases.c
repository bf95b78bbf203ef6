/* Resources that share memory: in turns, at once with defined results, or side by side. */
#include "scenes.h"

#include "shaders/add_at_address.comp.h"

static VkMemoryRequirements room_for_both(VkMemoryRequirements one, VkMemoryRequirements other) {
    one.size = one.size > other.size ? one.size : other.size;
    one.memoryTypeBits &= other.memoryTypeBits;
    return one;
}

/* An image has its turn. A shader then fills a buffer in the same memory. */
static void buffer_after_image(void) {
    gpu_open(NULL);
    Image image = unbound_image("transient", (ImageSpec){.width = 64, .height = 64});
    Buffer work = unbound_buffer("work", BYTES, STORAGE | BUFFER_TRANSFERS, NULL);
    Buffer output = host_buffer("output", BYTES, 0);
    VkDeviceMemory memory = allocate(
        room_for_both(image_requirements(&image), buffer_requirements(&work)), DEVICE_MEMORY, NULL);
    bind_image(&image, memory, 0);
    bind_buffer(&work, memory, 0);
    Job job = counting_job(&work);
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &image, color_of(RED));
    run(cmd);
    cmd = begin_commands();
    dispatch_job(cmd, &job, WORDS, (JobConstants){{1}}, 1);
    copy_buffer(cmd, &work, &output);
    run(cmd);
    expect_ramp("output", output.data, WORDS, 1);
}

static void copy_stripe(VkCommandBuffer cmd, Image *from, const Buffer *through, Image *to, int i) {
    VkBufferImageCopy stripe = {
        .imageSubresource = FIRST_LAYER,
        .imageOffset = {STRIPE_WIDTH * i},
        .imageExtent = {STRIPE_WIDTH, SIDE, 1},
    };
    transition(cmd, from, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    barrier(cmd);
    vkCmdCopyImageToBuffer(cmd, from->handle, from->layout, through->handle, 1, &stripe);
    barrier(cmd);
    transition(cmd, to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyBufferToImage(cmd, through->handle, to->handle, to->layout, 1, &stripe);
}

/* In each frame a depth image, a multisampled target and a scratch buffer take turns in one
 * allocation. The depth image may also have a submission to itself. */
static void run_frame_graph(bool depth_apart) {
    gpu_open(NULL);
    Image target = black_target(), resolved = make_target("resolved", (ImageSpec){0});
    Image samples = unbound_image("samples", (ImageSpec){
        .samples = VK_SAMPLE_COUNT_4_BIT,
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT,
        .exact_usage = true,
    });
    Image shadow = unbound_image("shadow", (ImageSpec){
        .format = VK_FORMAT_D32_SFLOAT,
        .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
    });
    Buffer scratch = unbound_buffer("scratch", 4 * TEXELS, BUFFER_TRANSFERS, NULL);
    VkMemoryRequirements needs =
        room_for_both(image_requirements(&samples), image_requirements(&shadow));
    VkDeviceMemory heap =
        allocate(room_for_both(needs, buffer_requirements(&scratch)), DEVICE_MEMORY, NULL);
    bind_image(&samples, heap, 0);
    bind_image(&shadow, heap, 0);
    bind_buffer(&scratch, heap, 0);
    Pass pass = make_pass(
        (PassSpec){&samples, NULL, &resolved, VK_ATTACHMENT_LOAD_OP_CLEAR, .discard = true});
    Graphics graphics;
    describe_flat(&graphics, &pass);
    for (int i = 0; i < FRAMES; i++) {
        VkCommandBuffer cmd = begin_commands();
        if (depth_apart) {
            shadow.layout = VK_IMAGE_LAYOUT_UNDEFINED;
            clear_depth_stencil(cmd, &shadow, DEPTH, 0.75f, 0);
            run(cmd);
            cmd = begin_commands();
        }
        shadow.layout = samples.layout = VK_IMAGE_LAYOUT_UNDEFINED;
        clear_depth_stencil(cmd, &shadow, DEPTH, 0.5f, 0);
        barrier(cmd);
        begin_pass(cmd, &pass);
        TAGGED(cmd, i + 1, draw_flat(cmd, &graphics, FULL_AREA, stripe_colors[i]));
        vkCmdEndRenderPass(cmd);
        copy_stripe(cmd, &resolved, &scratch, &target, i);
        run(cmd);
    }
    expect_stripes(&target);
}

static void frame_graph(void) {
    run_frame_graph(false);
}

static void frame_graph_in_halves(void) {
    run_frame_graph(true);
}

/* Each frame samples `reader`, and then gives it the next colour through `image` or `buffer`.
 * A draw's tag is the number of its submission. */
static void read_through_alias(Image *reader, Image *image, const Buffer *buffer) {
    Image target = make_target("target", (ImageSpec){0});
    Pass pass = make_pass((PassSpec){&target});
    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &target, color_of(BLACK));
    transition(cmd, reader, VK_IMAGE_LAYOUT_GENERAL);
    if (image) {
        transition(cmd, image, VK_IMAGE_LAYOUT_GENERAL);
    }
    Graphics graphics;
    VkDescriptorSet set = describe_textured(&graphics, &pass, reader);
    for (int i = 0; i <= FRAMES; i++) {
        if (i > 0) {
            cmd = begin_commands();
            draw_textured_area(cmd, &pass, &graphics, set, STRIPE(i - 1), i + 1);
        }
        uint32_t texel = stripe_colors[i % FRAMES];
        VkClearColorValue color = color_of(texel);
        VkImageSubresourceRange all = whole_image(reader);
        barrier(cmd);
        if (image) {
            vkCmdClearColorImage(cmd, image->handle, image->layout, &color, 1, &all);
        } else {
            vkCmdFillBuffer(cmd, buffer->handle, 0, VK_WHOLE_SIZE, texel);
        }
        run(cmd);
    }
    expect_stripes(&target);
}

static void aliased_images(void) {
    gpu_open(NULL);
    ImageSpec spec = {.flags = VK_IMAGE_CREATE_ALIAS_BIT, .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
    Image reader = make_image("reader", spec), writer = unbound_image("writer", spec);
    bind_image(&writer, reader.memory, 0);
    read_through_alias(&reader, &writer, NULL);
}

static void buffer_over_linear_image(void) {
    gpu_open(NULL);
    Image reader =
        make_image("reader", (ImageSpec){.usage = VK_IMAGE_USAGE_SAMPLED_BIT, .linear = true});
    VkSubresourceLayout rows;
    vkGetImageSubresourceLayout(gpu.device, reader.handle, &(VkImageSubresource){COLOR}, &rows);
    Buffer writer =
        unbound_buffer("writer", rows.offset + rows.size, VK_BUFFER_USAGE_TRANSFER_DST_BIT, NULL);
    bind_buffer(&writer, reader.memory, 0);
    read_through_alias(&reader, NULL, &writer);
}

/* A buffer is filled row by row, at the pitch of the linear image under it. The image is only ever
 * copied, so its pitch differs on the discrete test GPU. */
static void rows_of_linear_image(void) {
    gpu_open(NULL);
    Image image = make_image("image", (ImageSpec){.linear = true});
    VkSubresourceLayout rows;
    vkGetImageSubresourceLayout(gpu.device, image.handle, &(VkImageSubresource){COLOR}, &rows);
    Buffer writer = unbound_buffer("writer", rows.offset + rows.size, BUFFER_TRANSFERS, NULL);
    bind_buffer(&writer, image.memory, 0);
    VkCommandBuffer cmd = begin_commands();
    transition(cmd, &image, VK_IMAGE_LAYOUT_GENERAL);
    for (uint32_t y = 0; y < SIDE; y++) {
        fill(cmd, &writer, rows.offset + y * rows.rowPitch, 4 * SIDE, BLACK + y);
    }
    run(cmd);
    Buffer output = host_buffer("output", 4 * TEXELS, 0);
    VkBufferImageCopy all = {0, 0, 0, FIRST_LAYER, {0}, mip_extent(&image, 0)};
    cmd = begin_commands();
    TAGGED(cmd, 1, vkCmdCopyImageToBuffer(cmd, image.handle, image.layout, output.handle, 1, &all));
    run(cmd);
    for (uint32_t y = 0; y < SIDE; y++) {
        expect_words("output", output.data, y * SIDE, SIDE, BLACK + y);
    }
}

/* A texture lies in a heap that an addressed buffer spans. In submission 2 a shader stores through
 * an address, but into another allocation. Submission 3 reads the texture. */
static void texture_in_addressed_heap(void) {
    enum { HEAP_SIZE = 1 << 20, FIRST_TEXEL = 1000 };
    gpu_open(&(Needs){.v12.bufferDeviceAddress = VK_TRUE});
    Buffer heap = device_buffer("heap", HEAP_SIZE, ADDRESSED_STORAGE);
    Buffer sums = device_buffer("sums", BYTES, ADDRESSED_STORAGE);
    Buffer output = host_buffer("output", 4 * JOB_GROUP_WORDS, STORAGE);
    address_of(&heap);
    Image texture = unbound_image("texture", (ImageSpec){
        VK_FORMAT_R32_UINT, JOB_GROUP_WORDS, 1, .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
    });
    bind_image(&texture, heap.memory, HEAP_SIZE / 2);
    uint32_t texels[JOB_GROUP_WORDS];
    for (uint32_t i = 0; i < COUNT(texels); i++) {
        texels[i] = FIRST_TEXEL + i;
    }
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &sums, 0, BYTES, 0);
    upload_image(cmd, &texture, texels, sizeof texels);
    transition(cmd, &texture, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    run(cmd);
    Job store = make_job(SHADER(add_at_address_comp), NULL, NULL);
    run_job(&store, (JobConstants){.address = address_of(&sums), 1}, 2);
    Job sample = first_row_job(&texture, &output);
    cmd = begin_commands();
    dispatch_job(cmd, &sample, JOB_GROUP_WORDS, (JobConstants){0}, 1);
    run(cmd);
    expect_ramp("output", output.data, JOB_GROUP_WORDS, FIRST_TEXEL + 1);
}

const Case alias_cases[] = {
    {"buffer-after-image", buffer_after_image},
    {"frame-graph", frame_graph},
    {"frame-graph-in-halves", frame_graph_in_halves},
    {"aliased-images", aliased_images},
    {"buffer-over-linear-image", buffer_over_linear_image},
    {"rows-of-linear-image", rows_of_linear_image},
    {"texture-in-addressed-heap", texture_in_addressed_heap},
    {0},
};
