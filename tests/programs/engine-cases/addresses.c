/* Buffer addresses that are hard to find, and integers that only look like them. */
#include "scenes.h"

#include "shaders/add.comp.h"
#include "shaders/add_at_address.comp.h"

static const Needs addresses = {.v12.bufferDeviceAddress = VK_TRUE};

/* Pushes one 32-bit word at a time, as translated root constants are. */
static void address_in_halves(void) {
    gpu_open(&addresses);
    Buffer sums = device_buffer("sums", 4 * JOB_GROUP_WORDS, ADDRESSED_STORAGE);
    Job job = make_job(SHADER(add_at_address_comp), NULL, NULL);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &sums, 0, VK_WHOLE_SIZE, 0);
    run(cmd);
    for (uint32_t frame = 1; frame <= FRAMES; frame++) {
        JobConstants constants = {.address = address_of(&sums), frame};
        cmd = begin_commands();
        bind_kernel(cmd, &job.kernel, VK_NULL_HANDLE);
        for (uint32_t i = 0; i < COUNT(constants.words); i++) {
            vkCmdPushConstants(cmd, job.kernel.layout, VK_SHADER_STAGE_ALL, 4 * i, 4,
                               &constants.words[i]);
        }
        TAGGED(cmd, frame, vkCmdDispatch(cmd, 1, 1, 1));
        run(cmd);
    }
    expect_filled(&sums, FRAMES * (FRAMES + 1) / 2);
}

/* Imported memory cannot be given a chosen address. */
static void addressed_import(void) {
    enum { ALIGNMENT = 65536 };
    const VkExternalMemoryHandleTypeFlagBits type =
        VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
    Needs needs = addresses;
    needs.extensions[0] = VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME;
    gpu_open(&needs);
    VkExternalMemoryBufferCreateInfo external = {
        STYPE(EXTERNAL_MEMORY_BUFFER_CREATE_INFO), NULL, type,
    };
    Buffer sums = unbound_buffer("sums", BYTES, ADDRESSED_STORAGE | BUFFER_TRANSFERS, &external);
    VkMemoryRequirements room = buffer_requirements(&sums);
    room.size = align_up(room.size, ALIGNMENT);
    void *bytes = memset(aligned_alloc(ALIGNMENT, room.size), 1, room.size);
    VkMemoryHostPointerPropertiesEXT properties = {STYPE(MEMORY_HOST_POINTER_PROPERTIES_EXT)};
    CHECK(PROC(vkGetMemoryHostPointerPropertiesEXT)(gpu.device, type, bytes, &properties));
    room.memoryTypeBits &= properties.memoryTypeBits;
    VkMemoryAllocateFlagsInfo flags = {
        STYPE(MEMORY_ALLOCATE_FLAGS_INFO), NULL, VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT,
    };
    VkImportMemoryHostPointerInfoEXT import = {
        STYPE(IMPORT_MEMORY_HOST_POINTER_INFO_EXT), &flags, type, bytes,
    };
    bind_buffer(&sums, allocate(room, HOST_MEMORY, &import), 0);
    Job job = make_job(SHADER(add_at_address_comp), NULL, NULL);
    run_job(&job, (JobConstants){.address = address_of(&sums), 1}, 1);
    expect_words("sums", bytes, 0, WORDS, 0x01010102);
    destroy_buffer(&sums);
    free(bytes);
}

/* Pairs of words that equal addresses inside `buffer`. Where addresses are low, these are plain
 * numbers with a zero after each. */
static void write_lookalikes(uint32_t *words, uint32_t count, const Buffer *buffer) {
    VkDeviceAddress address = address_of(buffer);
    for (uint32_t i = 0; i < count; i += 2, address += 4) {
        memcpy(words + i, &address, sizeof address);
    }
}

/* No shader uses addresses. One does sums on such numbers: mapped, updated and pushed ones. */
static void integers_like_addresses(void) {
    enum { UPDATED = WORDS / 2 };
    gpu_open(&addresses);
    Buffer addressed = device_buffer("addressed", BYTES, ADDRESSED_STORAGE);
    Buffer input = host_buffer("input", BYTES, STORAGE);
    Buffer output = host_buffer("output", BYTES, STORAGE);
    uint32_t numbers[WORDS], sums[WORDS];
    write_lookalikes(numbers, WORDS, &addressed);
    memcpy(input.data, numbers, 4 * UPDATED);
    JobConstants constants = {{numbers[0], numbers[1], 1}};
    Job job = make_job(SHADER(add_comp), &input, &output);
    VkCommandBuffer cmd = begin_commands();
    vkCmdUpdateBuffer(cmd, input.handle, 4 * UPDATED, BYTES - 4 * UPDATED, numbers + UPDATED);
    dispatch_job(cmd, &job, WORDS, constants, 1);
    run(cmd);
    for (uint32_t i = 0; i < WORDS; i++) {
        sums[i] = numbers[i] + numbers[i % 2] + 1;
    }
    expect_bytes("output", output.data, sums, BYTES);
}

/* One shader does use an address. Another reads a texture of such numbers. */
static void texels_like_addresses(void) {
    gpu_open(&addresses);
    Buffer sums = device_buffer("sums", BYTES, ADDRESSED_STORAGE);
    Buffer output = host_buffer("output", 4 * JOB_GROUP_WORDS, STORAGE);
    Image texture = make_image("texture", (ImageSpec){
        VK_FORMAT_R32_UINT, JOB_GROUP_WORDS, 1, .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
    });
    uint32_t texels[JOB_GROUP_WORDS];
    write_lookalikes(texels, COUNT(texels), &sums);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &sums, 0, BYTES, 0);
    upload_image(cmd, &texture, texels, sizeof texels);
    transition(cmd, &texture, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    run(cmd);
    Job store = make_job(SHADER(add_at_address_comp), NULL, NULL);
    Job sample = first_row_job(&texture, &output);
    cmd = begin_commands();
    dispatch_job(cmd, &store, WORDS, (JobConstants){.address = address_of(&sums), 1}, 2);
    dispatch_job(cmd, &sample, JOB_GROUP_WORDS, (JobConstants){0}, 1);
    run(cmd);
    for (uint32_t i = 0; i < COUNT(texels); i++) {
        expect_words("output", output.data, i, 1, texels[i] + 1);
    }
    expect_filled(&sums, 1);
}

const Case address_cases[] = {
    {"address-in-halves", address_in_halves},
    {"addressed-import", addressed_import},
    {"integers-like-addresses", integers_like_addresses},
    {"texels-like-addresses", texels_like_addresses},
    {0},
};
