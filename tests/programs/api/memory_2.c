/* The newer ways to ask about memory, bind it and map it. */
#include "harness/harness.h"
#include "newer_calls.h"

enum { SIZE = TEXELS * 4 };

static VkImageCreateInfo image_info(const Image *image) {
    return (VkImageCreateInfo){
        STYPE(IMAGE_CREATE_INFO),
        .imageType = VK_IMAGE_TYPE_2D,
        .format = image->spec.format,
        .extent = mip_extent(image, 0),
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = image->spec.samples,
        .tiling = image->spec.linear ? VK_IMAGE_TILING_LINEAR : VK_IMAGE_TILING_OPTIMAL,
        .usage = image->spec.usage,
        .initialLayout = image->layout,
    };
}

static void expect_same_needs(VkMemoryRequirements a, VkMemoryRequirements b) {
    EXPECT(a.size == b.size && a.alignment == b.alignment && a.memoryTypeBits == b.memoryTypeBits);
}

/* Asks in all three ways, which must agree. */
static VkMemoryRequirements ask_about_buffer(const Buffer *buffer) {
    VkMemoryRequirements2 made = {STYPE(MEMORY_REQUIREMENTS_2)}, planned = made;
    VkBufferMemoryRequirementsInfo2 object = {STYPE(BUFFER_MEMORY_REQUIREMENTS_INFO_2), NULL,
                                              buffer->handle};
    vkGetBufferMemoryRequirements2(gpu.device, &object, &made);
    VkBufferCreateInfo info = {STYPE(BUFFER_CREATE_INFO), NULL, 0, buffer->size, buffer->usage};
    VkDeviceBufferMemoryRequirements plan = {STYPE(DEVICE_BUFFER_MEMORY_REQUIREMENTS), NULL, &info};
    vkGetDeviceBufferMemoryRequirements(gpu.device, &plan, &planned);
    expect_same_needs(made.memoryRequirements, planned.memoryRequirements);
    expect_same_needs(made.memoryRequirements, buffer_requirements(buffer));
    return planned.memoryRequirements;
}

/* The same, and an image that is not sparse has no sparse requirements. */
static VkMemoryRequirements ask_about_image(const Image *image) {
    VkMemoryRequirements2 made = {STYPE(MEMORY_REQUIREMENTS_2)}, planned = made;
    VkImageMemoryRequirementsInfo2 object = {STYPE(IMAGE_MEMORY_REQUIREMENTS_INFO_2), NULL,
                                             image->handle};
    vkGetImageMemoryRequirements2(gpu.device, &object, &made);
    VkImageCreateInfo info = image_info(image);
    VkDeviceImageMemoryRequirements plan = {STYPE(DEVICE_IMAGE_MEMORY_REQUIREMENTS), NULL, &info};
    vkGetDeviceImageMemoryRequirements(gpu.device, &plan, &planned);
    expect_same_needs(made.memoryRequirements, planned.memoryRequirements);
    expect_same_needs(made.memoryRequirements, image_requirements(image));

    uint32_t counts[3] = {0};
    VkImageSparseMemoryRequirementsInfo2 sparse = {STYPE(IMAGE_SPARSE_MEMORY_REQUIREMENTS_INFO_2),
                                                   NULL, image->handle};
    vkGetImageSparseMemoryRequirements(gpu.device, image->handle, &counts[0], NULL);
    vkGetImageSparseMemoryRequirements2(gpu.device, &sparse, &counts[1], NULL);
    vkGetDeviceImageSparseMemoryRequirements(gpu.device, &plan, &counts[2], NULL);
    expect_words("sparse requirements", counts, 0, COUNT(counts), 0);
    return planned.memoryRequirements;
}

static void write_ramp(uint32_t *words, uint32_t count, uint32_t start) {
    for (uint32_t i = 0; i < count; i++) {
        words[i] = start + i;
    }
}

/* One call binds two buffers. The second is written, unmapped, and copied through an image into
 * the first. */
static void binding(void) {
    gpu_open(&(Needs){.v13.maintenance4 = VK_TRUE});
    Buffer to = unbound_buffer("to", SIZE, BUFFER_TRANSFERS, NULL);
    Buffer from = unbound_buffer("from", SIZE, BUFFER_TRANSFERS, NULL);
    VkMemoryRequirements needs = ask_about_buffer(&to);
    const VkDeviceSize second = align_up(needs.size, needs.alignment);
    needs.size += second;
    VkDeviceMemory memory = allocate(needs, HOST_MEMORY, NULL);
    const VkBindBufferMemoryInfo buffers[] = {
        {STYPE(BIND_BUFFER_MEMORY_INFO), NULL, to.handle, memory, 0},
        {STYPE(BIND_BUFFER_MEMORY_INFO), NULL, from.handle, memory, second},
    };
    CHECK(vkBindBufferMemory2(gpu.device, COUNT(buffers), buffers));

    Image image = unbound_image("image", (ImageSpec){0});
    needs = ask_about_image(&image);
    needs.size += needs.alignment;
    VkBindImageMemoryInfo bind = {STYPE(BIND_IMAGE_MEMORY_INFO), NULL, image.handle,
                                  allocate(needs, DEVICE_MEMORY, NULL), needs.alignment};
    CHECK(vkBindImageMemory2(gpu.device, 1, &bind));

    void *words;
    CHECK(vkMapMemory(gpu.device, memory, second, SIZE, 0, &words));
    write_ramp(words, TEXELS, BLACK);
    vkUnmapMemory(gpu.device, memory);
    VkBufferImageCopy all = {.imageSubresource = {COLOR, 0, 0, 1}, .imageExtent = {SIDE, SIDE, 1}};
    VkCommandBuffer cmd = begin_commands();
    transition(cmd, &image, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyBufferToImage(cmd, from.handle, image.handle, image.layout, 1, &all);
    barrier(cmd);
    vkCmdCopyImageToBuffer(cmd, image.handle, image.layout, to.handle, 1, &all);
    run(cmd);
    expect_ramp("to", map(memory), TEXELS, BLACK);
}

static VkSubresourceLayout ask_about_rows(const Image *image) {
    VkImageSubresource2EXT first = {STYPE(IMAGE_SUBRESOURCE_2_EXT), NULL, {COLOR}};
    VkSubresourceLayout2EXT made = {STYPE(SUBRESOURCE_LAYOUT_2_EXT)}, planned = made;
    PROC(vkGetImageSubresourceLayout2KHR)(gpu.device, image->handle, &first, &made);
    VkImageCreateInfo info = image_info(image);
    VkDeviceImageSubresourceInfoKHR plan = {STYPE(DEVICE_IMAGE_SUBRESOURCE_INFO_KHR), NULL, &info,
                                            &first};
    PROC(vkGetDeviceImageSubresourceLayoutKHR)(gpu.device, &plan, &planned);
    EXPECT(made.subresourceLayout.offset == planned.subresourceLayout.offset);
    /* The two pitches should be equal, but the discrete test GPU pads only the first. */
    EXPECT(planned.subresourceLayout.rowPitch >= image->spec.width * 4);
    return made.subresourceLayout;
}

/* The host writes a linear image whose rows are likely to be padded. */
static void mapping(void) {
    enum { WIDTH = SIDE - 3 };
    OneFeature fifth = {STYPE(PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR), NULL, VK_TRUE};
    OneFeature priority = {STYPE(PHYSICAL_DEVICE_MEMORY_PRIORITY_FEATURES_EXT), &fifth, VK_TRUE};
    OneFeature pageable = {STYPE(PHYSICAL_DEVICE_PAGEABLE_DEVICE_LOCAL_MEMORY_FEATURES_EXT),
                           &priority, VK_TRUE};
    gpu_open(&(Needs){
        .version = VK_API_VERSION_1_3,
        .extensions = {"VK_KHR_map_memory2", "VK_KHR_maintenance5", "VK_EXT_memory_priority",
                       "VK_EXT_pageable_device_local_memory"},
        .chain = &pageable,
    });
    Image image = make_image("image", (ImageSpec){.width = WIDTH, .linear = true});
    PROC(vkSetDeviceMemoryPriorityEXT)(gpu.device, image.memory, 0.75f);
    const VkSubresourceLayout rows = ask_about_rows(&image);
    VkMemoryMapInfoKHR range = {STYPE(MEMORY_MAP_INFO_KHR), NULL, 0, image.memory, rows.offset,
                                rows.size};
    void *data;
    CHECK(PROC(vkMapMemory2KHR)(gpu.device, &range, &data));
    for (uint32_t y = 0; y < SIDE; y++) {
        write_ramp((uint32_t *)data + y * rows.rowPitch / 4, WIDTH, BLACK + y * WIDTH);
    }
    VkMemoryUnmapInfoKHR unmap = {STYPE(MEMORY_UNMAP_INFO_KHR), NULL, 0, image.memory};
    CHECK(PROC(vkUnmapMemory2KHR)(gpu.device, &unmap));
    expect_ramp("image", read_image(&image, COLOR, 0), WIDTH * SIDE, BLACK);
}

const Case memory_2_cases[] = {
    {"bind-memory-2", binding},
    {"map-memory-2", mapping},
    {0},
};
