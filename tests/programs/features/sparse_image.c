/* A partly resident image of two by two tiles with all its mips, and an image that is bound
 * opaquely. A shader fetches probes: one texel of each tile of mip 0, and one of each other mip. */
#include "binder.h"
#include "cases.h"

#include "features-shaders/probe.comp.h"

#define FORMAT VK_FORMAT_R32_UINT
#define ABSENT 0xdeadu /* what the shader stores for a texel that is not resident */

enum { TILES = 4, MAX_PROBES = 20, MAX_ASPECTS = 4, OPAQUE_SIDE = 256 };
enum {
    USAGE = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
            VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    RESIDENCY = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT,
};

typedef struct {
    int32_t x, y, mip, unused;
} Probe;

typedef struct {
    Binder binder;
    Image image, opaque;
    VkExtent3D tile;
    VkMemoryRequirements needs;
    VkSparseImageMemoryRequirements layout;
    VkDeviceMemory tiles;
    uint32_t probe_count;
    Probe probes[MAX_PROBES];
    uint32_t expected[MAX_PROBES];
    Kernel kernel;
    VkDescriptorSet set;
    Results results;
    Buffer opaque_readback;
    uint32_t opaque_rows[OPAQUE_SIDE]; /* the first texel of each */
} World;

static VkExtent3D tile_extent(void) {
    VkSparseImageFormatProperties properties[MAX_ASPECTS];
    uint32_t count = COUNT(properties);
    vkGetPhysicalDeviceSparseImageFormatProperties(gpu.physical, FORMAT, VK_IMAGE_TYPE_2D,
                                                   VK_SAMPLE_COUNT_1_BIT, USAGE,
                                                   VK_IMAGE_TILING_OPTIMAL, &count, properties);
    if (count == 0) {
        skip("a sparse image format");
    }
    return properties[0].imageGranularity;
}

/* Asks in all three ways, which must agree. */
static VkSparseImageMemoryRequirements sparse_requirements(const Image *image) {
    VkImageCreateInfo info = {
        STYPE(IMAGE_CREATE_INFO),
        .flags = RESIDENCY,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = FORMAT,
        .extent = mip_extent(image, 0),
        .mipLevels = image->spec.mips,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = USAGE,
    };
    VkImageSparseMemoryRequirementsInfo2 of_image = {
        STYPE(IMAGE_SPARSE_MEMORY_REQUIREMENTS_INFO_2), NULL, image->handle,
    };
    VkDeviceImageMemoryRequirements of_info = {
        STYPE(DEVICE_IMAGE_MEMORY_REQUIREMENTS), NULL, &info,
    };
    uint32_t count = 0;
    vkGetImageSparseMemoryRequirements(gpu.device, image->handle, &count, NULL);
    if (count != 1) {
        skip("a sparse image with no metadata");
    }
    VkSparseImageMemoryRequirements first;
    VkSparseImageMemoryRequirements2 second = {STYPE(SPARSE_IMAGE_MEMORY_REQUIREMENTS_2)};
    VkSparseImageMemoryRequirements2 third = second;
    vkGetImageSparseMemoryRequirements(gpu.device, image->handle, &count, &first);
    vkGetImageSparseMemoryRequirements2(gpu.device, &of_image, &count, &second);
    vkGetDeviceImageSparseMemoryRequirements(gpu.device, &of_info, &count, &third);
    /* The last member, the stride, means nothing with one layer. */
    size_t size = offsetof(VkSparseImageMemoryRequirements, imageMipTailStride);
    expect_bytes("the second query", &second.memoryRequirements, &first, size);
    expect_bytes("the query with no image", &third.memoryRequirements, &first, size);
    return first;
}

static void make_images(World *world) {
    VkExtent3D tile = world->tile = tile_extent();
    ImageSpec spec = {FORMAT, 2 * tile.width, 2 * tile.height, .flags = RESIDENCY, .usage = USAGE};
    while (spec.width >> spec.mips || spec.height >> spec.mips) {
        spec.mips++;
    }
    world->image = unbound_image("sparse", spec);
    world->needs = image_requirements(&world->image);
    world->layout = sparse_requirements(&world->image);
    world->tiles = allocate_pages("tiles", world->needs, TILES + spec.mips, DEVICE_MEMORY);
    for (uint32_t i = 0; i < TILES; i++) {
        world->probes[i] = (Probe){i % 2 * tile.width + 5, i / 2 * tile.height + 3};
        world->expected[i] = ABSENT;
    }
    world->probe_count = TILES;
    for (uint32_t mip = 1; mip < spec.mips; mip++) {
        VkExtent3D extent = mip_extent(&world->image, mip);
        world->probes[world->probe_count++] = (Probe){extent.width / 2, extent.height / 2, mip};
    }
    spec = (ImageSpec){FORMAT, OPAQUE_SIDE, OPAQUE_SIDE};
    spec.flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT;
    world->opaque = unbound_image("opaque", spec);
    world->opaque_readback = host_buffer("opaque-readback", sizeof world->opaque_rows, 0);
}

static void make_prober(World *world) {
    const VkDescriptorSetLayoutBinding bindings[] = {
        BINDING(0, COMBINED_IMAGE_SAMPLER), BINDING(1, STORAGE_BUFFER), BINDING(2, STORAGE_BUFFER),
    };
    Buffer probes = host_buffer("probes", sizeof world->probes, STORAGE);
    memcpy(probes.data, world->probes, sizeof world->probes);
    VkDeviceSize size = world->probe_count * sizeof(uint32_t);
    world->results.device = device_buffer("results", size, STORAGE);
    world->results.host = host_buffer("readback", size, 0);
    VkDescriptorSetLayout layout = make_set_layout(0, COUNT(bindings), bindings);
    world->kernel = make_kernel(SHADER(probe_comp), layout, NULL);
    world->set = make_set(layout);
    VkDescriptorImageInfo image = {make_sampler(), make_view(&world->image),
                                   VK_IMAGE_LAYOUT_GENERAL};
    write_image(world->set, 0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, image);
    write_buffer(world->set, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                 (VkDescriptorBufferInfo){probes.handle, 0, VK_WHOLE_SIZE});
    write_buffer(world->set, 2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                 (VkDescriptorBufferInfo){world->results.device.handle, 0, VK_WHOLE_SIZE});
}

/* Binds or unbinds the tile that holds a probe. Each has a page of its own, in reverse order. */
static VkSparseImageMemoryBind bind_tile(World *world, uint32_t index, bool resident) {
    Probe probe = world->probes[index];
    VkExtent3D tile = world->tile;
    world->expected[index] = resident ? 0 : ABSENT;
    return (VkSparseImageMemoryBind){
        .subresource = {COLOR, probe.mip, 0},
        .offset = {probe.x / tile.width * tile.width, probe.y / tile.height * tile.height, 0},
        .extent = probe.mip ? mip_extent(&world->image, probe.mip) : tile,
        .memory = resident ? world->tiles : VK_NULL_HANDLE,
        .memoryOffset = resident ? (world->probe_count - 1 - index) * world->needs.alignment : 0,
    };
}

static void clear_all(VkCommandBuffer cmd, World *world, uint32_t value) {
    clear_color(cmd, &world->image, (VkClearColorValue){.uint32 = {value}});
    for (uint32_t i = 0; i < world->probe_count; i++) {
        world->expected[i] = world->expected[i] == ABSENT ? ABSENT : value;
    }
}

static void upload_texel(VkCommandBuffer cmd, Image *image, Probe probe, uint32_t value) {
    Buffer staging = host_buffer("staging", sizeof value, 0);
    memcpy(staging.data, &value, sizeof value);
    VkBufferImageCopy region = {
        .imageSubresource = {COLOR, probe.mip, 0, 1},
        .imageOffset = {probe.x, probe.y, 0},
        .imageExtent = {1, 1, 1},
    };
    transition(cmd, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyBufferToImage(cmd, staging.handle, image->handle, image->layout, 1, &region);
}

static void upload_probe(VkCommandBuffer cmd, World *world, uint32_t index, uint32_t value) {
    upload_texel(cmd, &world->image, world->probes[index], value);
    world->expected[index] = value;
}

/* Binds the opaque image's two halves to two allocations. */
static void bind_halves(const World *world, VkSparseMemoryBind halves[2]) {
    VkMemoryRequirements needs = image_requirements(&world->opaque);
    uint32_t pages = needs.size / needs.alignment, first = pages / 2;
    if (first == 0) {
        skip("an opaque image of two pages");
    }
    halves[0] = (VkSparseMemoryBind){0, first * needs.alignment};
    halves[0].memory = allocate_pages("opaque-first", needs, first, DEVICE_MEMORY);
    halves[1] = (VkSparseMemoryBind){halves[0].size, needs.size - halves[0].size};
    halves[1].memory = allocate_pages("opaque-second", needs, pages - first + 1, DEVICE_MEMORY);
    halves[1].memoryOffset = needs.alignment;
}

static void set_up(World *world) {
    VkSparseImageMemoryBind tiles[MAX_PROBES] = {bind_tile(world, 0, true)};
    VkSparseImageMemoryBindInfo tiled = {world->image.handle, 1, tiles};
    for (uint32_t i = TILES; i < world->probe_count; i++) {
        if ((uint32_t)world->probes[i].mip < world->layout.imageMipTailFirstLod) {
            tiles[tiled.bindCount++] = bind_tile(world, i, true);
        }
    }
    VkSparseMemoryBind halves[2];
    bind_halves(world, halves);
    VkSparseMemoryBind tail = {world->layout.imageMipTailOffset, world->layout.imageMipTailSize};
    bool has_tail = world->layout.imageMipTailFirstLod < world->image.spec.mips;
    if (has_tail) {
        uint32_t pages = tail.size / world->needs.alignment;
        tail.memory = allocate_pages("mip-tail", world->needs, pages, DEVICE_MEMORY);
    }
    const VkSparseImageOpaqueMemoryBindInfo opaque[] = {{world->opaque.handle, 2, halves},
                                                        {world->image.handle, 1, &tail}};
    VkBindSparseInfo info = {
        .imageOpaqueBindCount = 1 + has_tail,
        .pImageOpaqueBinds = opaque,
        .imageBindCount = 1,
        .pImageBinds = &tiled,
    };
    submit_binds(&world->binder, info);
    wait_fence(world->binder.fence);

    VkCommandBuffer cmd = begin_commands();
    clear_all(cmd, world, 0x1000);
    upload_probe(cmd, world, 0, 0x2000);
    clear_color(cmd, &world->opaque, (VkClearColorValue){.uint32 = {0x3000}});
    for (uint32_t y = 0; y < OPAQUE_SIDE; y++) {
        world->opaque_rows[y] = 0x3000;
    }
    run_after_binds(&world->binder, cmd);
}

/* Binds the next tile of mip 0, and unbinds the one that the last round bound. */
static void run_round(World *world, uint32_t round) {
    VkSparseImageMemoryBind tiles[2] = {bind_tile(world, round + 1, true)};
    VkSparseImageMemoryBindInfo tiled = {world->image.handle, 1, tiles};
    if (round > 0) {
        tiles[tiled.bindCount++] = bind_tile(world, round, false);
    }
    VkCommandBuffer cmd = begin_commands();
    if (round == 1) {
        clear_all(cmd, world, 0x4000);
    } else {
        upload_probe(cmd, world, round + 1, 0x5000 + round);
    }
    upload_probe(cmd, world, TILES + round, 0x6000 + round);
    upload_probe(cmd, world, world->probe_count - 1 - round, 0x7000 + round);
    transition(cmd, &world->image, VK_IMAGE_LAYOUT_GENERAL);
    bind_kernel(cmd, &world->kernel, world->set);
    vkCmdDispatch(cmd, world->probe_count, 1, 1);
    copy_buffer(cmd, &world->results.device, &world->results.host);

    uint32_t row = round * (OPAQUE_SIDE - 1) / (ROUNDS - 1);
    world->opaque_rows[row] = 0x8000 + round;
    upload_texel(cmd, &world->opaque, (Probe){0, row}, world->opaque_rows[row]);
    copy_out(cmd, &world->opaque, (VkExtent2D){1, OPAQUE_SIDE}, &world->opaque_readback, 0);
    submit_binds(&world->binder, (VkBindSparseInfo){.imageBindCount = 1, .pImageBinds = &tiled});
    run_after_binds(&world->binder, cmd);
    expect_round("probes", round, world->results.host.data, world->expected, world->probe_count);
    expect_round("opaque", round, world->opaque_readback.data, world->opaque_rows, OPAQUE_SIDE);
}

void sparse_image(void) {
    World world = {gpu_open_with_binder((VkPhysicalDeviceFeatures){
        .sparseResidencyImage2D = VK_TRUE,
        .shaderResourceResidency = VK_TRUE,
    })};
    make_images(&world);
    set_up(&world);
    make_prober(&world);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        run_round(&world, round);
    }
}
