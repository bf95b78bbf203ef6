/* Records 2,500 clears, fills and updates in one command buffer. Exactly one, of the given kind,
 * has the first word 0x3f123456, and nothing overwrites it. Each kind has one resource of 16 slots:
 * ranges of a buffer, layers of an image, or tiles of an attachment. */
#include "harness/harness.h"

typedef enum { FILL, UPDATE, CLEAR_COLOR, CLEAR_DEPTH, CLEAR_ATTACHMENTS, KINDS } Kind;

enum {
    COMMANDS = 2500,
    NEEDLE_POSITION = 1618,
    NEEDLE_VALUE = 0x3f123456,
    NEEDLE_SLOT = 6,
    SLOTS = 16,
    TILE = 4,
    SLOT_WORDS = TILE * TILE,
    SLOT_SIZE = SLOT_WORDS * 4,
};

static const char *const kind_names[KINDS] = {
    "fill", "update", "clear-color", "clear-depth", "clear-attachments",
};

typedef struct {
    Buffer filled, updated;
    Image color, depth, attachment;
    Pass pass;
    uint32_t expected[KINDS][SLOTS];
} Haystack;

static VkRect2D tile(uint32_t slot) {
    return (VkRect2D){{slot % 4 * TILE, slot / 4 * TILE}, {TILE, TILE}};
}

static void record(VkCommandBuffer cmd, Haystack *stack, Kind kind, uint32_t slot, uint32_t value) {
    VkClearColorValue color = {.uint32 = {value}};
    uint32_t words[SLOT_WORDS];
    switch (kind) {
    case FILL:
        fill(cmd, &stack->filled, slot * SLOT_SIZE, SLOT_SIZE, value);
        break;
    case UPDATE:
        for (int i = 0; i < SLOT_WORDS; i++) {
            words[i] = value;
        }
        barrier(cmd);
        vkCmdUpdateBuffer(cmd, stack->updated.handle, slot * SLOT_SIZE, SLOT_SIZE, words);
        break;
    case CLEAR_COLOR:
        clear_color_range(cmd, &stack->color, color, (VkImageSubresourceRange){COLOR, 0, 1, slot, 1});
        break;
    case CLEAR_DEPTH:
        transition(cmd, &stack->depth, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
        vkCmdClearDepthStencilImage(cmd, stack->depth.handle, stack->depth.layout,
                                    &(VkClearDepthStencilValue){color.float32[0]}, 1,
                                    &(VkImageSubresourceRange){DEPTH, 0, 1, slot, 1});
        break;
    default:
        begin_pass(cmd, &stack->pass);
        clear_box(cmd, tile(slot), color);
        vkCmdEndRenderPass(cmd);
    }
    stack->expected[kind][slot] = value;
}

static void record_all(VkCommandBuffer cmd, Haystack *stack, Kind needle) {
    uint8_t random[COMMANDS][3];
    write_noise(random, sizeof random, 1);
    for (int i = 0; i < COMMANDS; i++) {
        /* The first commands give every slot a value. */
        bool sweeping = i < KINDS * SLOTS;
        Kind kind = (sweeping ? i : random[i][0]) % KINDS;
        uint32_t slot = sweeping ? i / KINDS : random[i][1] % SLOTS;
        if (i == NEEDLE_POSITION) {
            record(cmd, stack, needle, NEEDLE_SLOT, NEEDLE_VALUE);
            continue;
        }
        if (i > NEEDLE_POSITION && kind == needle && slot == NEEDLE_SLOT) {
            slot++;
        }
        record(cmd, stack, kind, slot, float_bits(random[i][2] / 256.0f));
    }
}

static void check(Haystack *stack) {
    const void *contents[KINDS];
    contents[FILL] = read_buffer(&stack->filled);
    contents[UPDATE] = read_buffer(&stack->updated);
    contents[CLEAR_COLOR] = read_image(&stack->color, COLOR, 0);
    contents[CLEAR_DEPTH] = read_image(&stack->depth, DEPTH, 0);
    contents[CLEAR_ATTACHMENTS] = read_image(&stack->attachment, COLOR, 0);
    for (Kind kind = 0; kind < KINDS; kind++) {
        for (uint32_t slot = 0; slot < SLOTS; slot++) {
            uint32_t value = stack->expected[kind][slot];
            if (kind == CLEAR_ATTACHMENTS) {
                expect_inside(kind_names[kind], contents[kind], SIDE, tile(slot), value);
            } else {
                expect_words(kind_names[kind], contents[kind], slot * SLOT_WORDS, SLOT_WORDS, value);
            }
        }
    }
}

int main(int argc, char **argv) {
    Kind needle = 0;
    while (needle < KINDS && (argc != 2 || strcmp(argv[1], kind_names[needle]) != 0)) {
        needle++;
    }
    if (needle == KINDS) {
        usage("fill|update|clear-color|clear-depth|clear-attachments");
    }

    gpu_open(NULL);
    Haystack stack;
    stack.filled = device_buffer("fill", SLOTS * SLOT_SIZE, 0);
    stack.updated = device_buffer("update", SLOTS * SLOT_SIZE, 0);
    ImageSpec layered = {VK_FORMAT_R32_SFLOAT, TILE, TILE, .layers = SLOTS};
    stack.color = make_image("color", layered);
    layered.format = VK_FORMAT_D32_SFLOAT;
    stack.depth = make_target("depth", layered);
    stack.attachment = make_target("attachment", (ImageSpec){VK_FORMAT_R32_SFLOAT});
    stack.pass = make_pass((PassSpec){&stack.attachment});
    VkCommandBuffer cmd = begin_commands();
    record_all(cmd, &stack, needle);
    run(cmd);
    check(&stack);
    gpu_close();
    return exit_status();
}
