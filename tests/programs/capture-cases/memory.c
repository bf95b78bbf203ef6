/* Host memory and mapped memory that change in awkward ways. */
#include "harness/harness.h"

#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

enum { PAGE = 4096 };

/* The largest update, whose source is overwritten as soon as the call returns. */
static void largest_update(void) {
    gpu_open(NULL);
    static uint8_t bytes[65536];
    Buffer buffer = device_buffer("buffer", sizeof bytes, 0);
    write_noise(bytes, sizeof bytes, 1);
    VkCommandBuffer cmd = begin_commands();
    vkCmdUpdateBuffer(cmd, buffer.handle, 0, sizeof bytes, bytes);
    memset(bytes, 0xee, sizeof bytes);
    run(cmd);
    write_noise(bytes, sizeof bytes, 1);
    expect_bytes("buffer", read_buffer(&buffer), bytes, sizeof bytes);
}

static void *guarded_page;
static volatile sig_atomic_t faults;

static void on_fault(int signal, siginfo_t *info, void *context) {
    (void)signal;
    (void)context;
    if (info->si_addr != guarded_page) {
        _exit(EXIT_FAILURE);
    }
    faults++;
    mprotect(guarded_page, PAGE, PROT_READ | PROT_WRITE);
}

static void read_noise_from_pipe(void *destination, uint32_t seed) {
    uint8_t noise[PAGE];
    write_noise(noise, PAGE, seed);
    int ends[2];
    if (pipe(ends) != 0 || write(ends[1], noise, PAGE) != PAGE) {
        fail("cannot fill a pipe");
    }
    EXPECT(read(ends[0], destination, PAGE) == PAGE);
    close(ends[0]);
    close(ends[1]);
}

/* Has a SIGSEGV handler that accepts only its own fault, and lets the kernel write to a mapping. */
static void own_handler(void) {
    gpu_open(NULL);
    Buffer mapped = host_buffer("mapped", 4 * PAGE, 0);
    Buffer copied = device_buffer("copied", 4 * PAGE, 0);
    guarded_page = mmap(NULL, PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO}, NULL);
    memset(mapped.data, 0, mapped.size);
    for (uint32_t round = 1; round <= 3; round++) {
        uint8_t *bytes = mapped.data;
        bytes[0] = round;
        read_noise_from_pipe(bytes + round * PAGE, round);
        VkCommandBuffer cmd = begin_commands();
        copy_buffer(cmd, &mapped, &copied);
        run(cmd);
        expect_bytes("copied", read_buffer(&copied), bytes, mapped.size);
    }
    *(volatile char *)guarded_page = 1;
    EXPECT(faults == 1);
}

/* One mapped allocation holds a buffer that the host writes and an image that the GPU clears. */
static void image_in_mapping(void) {
    gpu_open(NULL);
    Buffer buffer = unbound_buffer("buffer", 256, BUFFER_TRANSFERS, NULL);
    Buffer copied = device_buffer("copied", 256, 0);
    Image image = unbound_image("image", (ImageSpec){.linear = true});
    VkMemoryRequirements needs = image_requirements(&image);
    VkMemoryRequirements buffer_needs = buffer_requirements(&buffer);
    VkDeviceSize offset = align_up(buffer_needs.size, needs.alignment);
    needs.size += offset;
    needs.memoryTypeBits &= buffer_needs.memoryTypeBits;
    VkDeviceMemory memory = allocate(needs, HOST_MEMORY, NULL);
    bind_buffer(&buffer, memory, 0);
    bind_image(&image, memory, offset);
    uint8_t *data = map(memory);

    VkCommandBuffer cmd = begin_commands();
    clear_color(cmd, &image, color_of(GREEN));
    transition(cmd, &image, VK_IMAGE_LAYOUT_GENERAL);
    run(cmd);
    memset(data, 0xa4, buffer.size);
    cmd = begin_commands();
    copy_buffer(cmd, &buffer, &copied);
    run(cmd);

    VkSubresourceLayout layout;
    vkGetImageSubresourceLayout(gpu.device, image.handle, &(VkImageSubresource){COLOR}, &layout);
    expect_inside("image", data + offset + layout.offset, layout.rowPitch / 4, FULL_AREA, GREEN);
    expect_color(&image, GREEN);
    expect_filled(&copied, 0xa4a4a4a4);
}

/* Maps 256 MiB, changes four bytes and unmaps, many times. */
static void small_changes(void) {
    enum { ROUNDS = 16 };
    gpu_open(NULL);
    Buffer large = unbound_buffer("large", 256 << 20, BUFFER_TRANSFERS, NULL);
    bind_buffer(&large, allocate(buffer_requirements(&large), HOST_MEMORY, NULL), 0);
    Buffer gathered = device_buffer("gathered", ROUNDS * 4, 0);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        VkBufferCopy word = {round * (large.size / ROUNDS) + 100, round * 4, 4};
        uint32_t *words = map(large.memory);
        words[word.srcOffset / 4] = 0xa5000000 + round;
        vkUnmapMemory(gpu.device, large.memory);
        VkCommandBuffer cmd = begin_commands();
        vkCmdCopyBuffer(cmd, large.handle, gathered.handle, 1, &word);
        run(cmd);
    }
    expect_ramp("gathered", read_buffer(&gathered), ROUNDS, 0xa5000000);
}

const Case memory_cases[] = {
    {"largest-update", largest_update},
    {"own-segv-handler", own_handler},
    {"image-in-mapping", image_in_mapping},
    {"remaps-a-large-allocation", small_changes},
    {0},
};
