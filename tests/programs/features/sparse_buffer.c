/* A partly resident buffer and an alias of it. The host keeps a model of the memory, applies every
 * command to it, and compares only pages that are bound. */
#include "binder.h"
#include "cases.h"

#include "features-shaders/add_range.comp.h"

enum { MAIN, ALIAS, BUFFERS };
enum { PAGES = 6, FIRST_ROAMING = 3, REACH = 32 /* words on each side of a border */ };
/* The pages of memory. The first two share an allocation, and so do the next two. */
enum { NONE, FIRST, ROAMING, SPARE, SHARED, MAPPED, FRAMES };

typedef struct {
    VkDeviceMemory memory;
    VkDeviceSize offset;
    uint32_t *model;
} Frame;

typedef struct {
    Binder binder;
    Buffer buffers[BUFFERS], readback;
    uint32_t page_words;
    Frame frames[FRAMES];
    uint32_t *mapping;
    uint32_t bound[BUFFERS][PAGES];
    /* The binds for the next submission. */
    VkSparseMemoryBind binds[BUFFERS][PAGES];
    uint32_t bind_counts[BUFFERS];
    Job add;
} World;

static Buffer make_sparse_buffer(const char *name, VkDeviceSize size) {
    VkBufferCreateInfo info = {
        STYPE(BUFFER_CREATE_INFO),
        .flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT |
                 VK_BUFFER_CREATE_SPARSE_ALIASED_BIT,
        .size = size,
        .usage = BUFFER_TRANSFERS | STORAGE,
    };
    Buffer buffer = {.name = name, .size = size, .usage = info.usage};
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer.handle));
    OWN(buffer.handle);
    NAME(buffer.handle, name);
    return buffer;
}

static void make_resources(World *world) {
    Buffer probe = make_sparse_buffer("probe", 1);
    VkDeviceSize page = buffer_requirements(&probe).alignment;
    DESTROY(probe.handle);
    world->page_words = page / sizeof(uint32_t);
    world->buffers[MAIN] = make_sparse_buffer("sparse", PAGES * page);
    world->buffers[ALIAS] = make_sparse_buffer("alias", PAGES * page);
    world->readback = host_buffer("readback", BUFFERS * PAGES * page, 0);
    VkMemoryRequirements needs = buffer_requirements(&world->buffers[MAIN]);
    EXPECT(needs.alignment == page && needs.size % page == 0);
    VkDeviceMemory first = allocate_pages("first-pages", needs, 2, DEVICE_MEMORY);
    VkDeviceMemory second = allocate_pages("second-pages", needs, 2, DEVICE_MEMORY);
    world->frames[FIRST] = (Frame){first, 0};
    world->frames[ROAMING] = (Frame){first, page};
    world->frames[SPARE] = (Frame){second, 0};
    world->frames[SHARED] = (Frame){second, page};
    world->frames[MAPPED] = (Frame){allocate_pages("mapped-page", needs, 1, HOST_MEMORY), 0};
    world->mapping = map(world->frames[MAPPED].memory);
    for (uint32_t i = 0; i < FRAMES; i++) {
        world->frames[i].model = calloc(1, page);
    }
    world->add = make_job(SHADER(add_range_comp), &world->buffers[MAIN], NULL);
}

static void bind_page(World *world, uint32_t buffer, uint32_t page, uint32_t frame) {
    VkDeviceSize size = world->page_words * sizeof(uint32_t);
    world->bound[buffer][page] = frame;
    world->binds[buffer][world->bind_counts[buffer]++] = (VkSparseMemoryBind){
        page * size, size, world->frames[frame].memory, world->frames[frame].offset,
    };
}

/* Words of unbound pages all land in a page of the model that nothing checks. */
static uint32_t *modelled(const World *world, uint32_t buffer, uint32_t word) {
    uint32_t frame = world->bound[buffer][word / world->page_words];
    return &world->frames[frame].model[word % world->page_words];
}

static void fill_words(VkCommandBuffer cmd, World *world, uint32_t buffer, uint32_t first,
                       uint32_t count, uint32_t value) {
    bool whole = count == PAGES * world->page_words;
    fill(cmd, &world->buffers[buffer], first * 4, whole ? VK_WHOLE_SIZE : count * 4, value);
    for (uint32_t i = 0; i < count; i++) {
        *modelled(world, buffer, first + i) = value;
    }
}

static void update_around(VkCommandBuffer cmd, World *world, uint32_t border, uint32_t seed) {
    uint32_t words[REACH], first = border - REACH / 2;
    for (uint32_t i = 0; i < REACH; i++) {
        words[i] = *modelled(world, MAIN, first + i) = seed + i;
    }
    barrier(cmd);
    vkCmdUpdateBuffer(cmd, world->buffers[MAIN].handle, first * 4, sizeof words, words);
}

static void copy_words(VkCommandBuffer cmd, World *world, uint32_t from, uint32_t to) {
    VkBuffer buffer = world->buffers[MAIN].handle;
    for (uint32_t i = 0; i < REACH; i++) {
        *modelled(world, MAIN, to + i) = *modelled(world, MAIN, from + i);
    }
    barrier(cmd);
    vkCmdCopyBuffer(cmd, buffer, buffer, 1, &(VkBufferCopy){from * 4, to * 4, REACH * 4});
}

static void add_around(VkCommandBuffer cmd, World *world, uint32_t border, uint32_t amount) {
    for (uint32_t i = border - REACH; i < border + REACH; i++) {
        *modelled(world, MAIN, i) += amount;
    }
    dispatch_job(cmd, &world->add, 2 * REACH, (JobConstants){{border - REACH, amount}}, 0);
}

/* Binds, runs the commands with a copy of each bound page, and checks those. */
static void finish(VkCommandBuffer cmd, World *world, uint32_t round) {
    const VkDeviceSize size = world->page_words * sizeof(uint32_t);
    VkSparseBufferMemoryBindInfo binds[BUFFERS];
    VkBindSparseInfo info = {.pBufferBinds = binds};
    barrier(cmd);
    for (uint32_t buffer = 0; buffer < BUFFERS; buffer++) {
        VkBuffer handle = world->buffers[buffer].handle;
        binds[info.bufferBindCount] = (VkSparseBufferMemoryBindInfo){
            handle, world->bind_counts[buffer], world->binds[buffer],
        };
        info.bufferBindCount += world->bind_counts[buffer] > 0;
        world->bind_counts[buffer] = 0;
        for (uint32_t page = 0; page < PAGES; page++) {
            VkBufferCopy region = {page * size, (buffer * PAGES + page) * size, size};
            if (world->bound[buffer][page]) {
                vkCmdCopyBuffer(cmd, handle, world->readback.handle, 1, &region);
            }
        }
    }
    submit_binds(&world->binder, info);
    run_after_binds(&world->binder, cmd);
    for (uint32_t i = 0; i < BUFFERS * PAGES; i++) {
        uint32_t frame = world->bound[i / PAGES][i % PAGES];
        const uint32_t *words = (uint32_t *)world->readback.data + i * world->page_words;
        char what[32];
        snprintf(what, sizeof what, "page %u of %s", i % PAGES, world->buffers[i / PAGES].name);
        expect_round(what, round, words, world->frames[frame].model, frame ? world->page_words : 0);
    }
    expect_round("mapping", round, world->mapping, world->frames[MAPPED].model, world->page_words);
}

static void set_up(World *world) {
    make_resources(world);
    bind_page(world, MAIN, 0, FIRST);
    bind_page(world, MAIN, 1, SHARED);
    bind_page(world, MAIN, 2, MAPPED);
    bind_page(world, MAIN, PAGES - 1, ROAMING);
    bind_page(world, ALIAS, 0, SPARE);
    bind_page(world, ALIAS, 4, SHARED);
    VkCommandBuffer cmd = begin_commands();
    fill_words(cmd, world, MAIN, 0, PAGES * world->page_words, 0x11110000);
    /* Lavapipe keeps what is written to unbound pages, so the page that moves needs a mark. */
    fill_words(cmd, world, MAIN, PAGES * world->page_words - REACH, REACH, 0x77770000);
    fill_words(cmd, world, ALIAS, 0, world->page_words, 0x22220000);
    finish(cmd, world, 0);
}

static void run_round(World *world, uint32_t round) {
    const uint32_t page = world->page_words, roaming = FIRST_ROAMING + round;
    bind_page(world, MAIN, round ? roaming - 1 : PAGES - 1, NONE);
    bind_page(world, MAIN, roaming, ROAMING);
    if (round == 2) {
        bind_page(world, MAIN, 0, SPARE);
        bind_page(world, ALIAS, 0, FIRST);
    }
    for (uint32_t i = page / 2; i < page / 2 + REACH; i++) {
        world->mapping[i] = world->frames[MAPPED].model[i] = 0x44440000 + (round << 8) + i % 256;
    }
    VkCommandBuffer cmd = begin_commands();
    copy_words(cmd, world, 2 * page + page / 2, roaming * page + (1 + round) * REACH);
    if (round == 1) {
        fill_words(cmd, world, MAIN, 0, PAGES * page, 0x33330000);
    }
    update_around(cmd, world, page, 0x55550000 + (round << 8));
    fill_words(cmd, world, ALIAS, 4 * page + 4, 4, 0x66660000 + round);
    copy_words(cmd, world, page - REACH / 2, 2 * page - REACH / 4);
    add_around(cmd, world, page, 0x1000 * (round + 1));
    add_around(cmd, world, 2 * page, round + 1);
    /* Half of this falls in a page that is not bound, from the second round on. */
    add_around(cmd, world, roaming * page, 7);
    finish(cmd, world, round);
}

void sparse_buffer(void) {
    World world = {gpu_open_with_binder((VkPhysicalDeviceFeatures){
        .sparseResidencyBuffer = VK_TRUE,
        .sparseResidencyAliased = VK_TRUE,
    })};
    set_up(&world);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        run_round(&world, round);
    }
    for (uint32_t i = 0; i < FRAMES; i++) {
        free(world.frames[i].model);
    }
}
