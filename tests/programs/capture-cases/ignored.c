/* Garbage in pointers and handles that the specification says are ignored. The structs that hold
 * it are in read-only pages, so a layer that tidies them in place crashes too. */
#include "harness/harness.h"

#include <sys/mman.h>

#include "shaders/store_image.comp.h"

#define GARBAGE ((void *)0xdead0000bad8)
#define READ_ONLY(object) read_only(&(object), sizeof(object))

static const void *read_only(const void *object, size_t size) {
    void *copy = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (copy == MAP_FAILED) {
        fail("cannot map a page");
    }
    memcpy(copy, object, size);
    mprotect(copy, size, PROT_READ);
    return copy;
}

/* Queue families of exclusive resources, and the inheritance info of a primary. */
static void ignored_in_resources(void) {
    VkBufferCreateInfo buffer_info = {
        STYPE(BUFFER_CREATE_INFO),
        .size = 256,
        .usage = BUFFER_TRANSFERS,
        .queueFamilyIndexCount = 3,
        .pQueueFamilyIndices = GARBAGE,
    };
    Buffer buffer = {"exclusive buffer", .size = buffer_info.size};
    CHECK(vkCreateBuffer(gpu.device, READ_ONLY(buffer_info), NULL, &buffer.handle));
    OWN(buffer.handle);
    NAME(buffer.handle, buffer.name);
    bind_buffer(&buffer, allocate(buffer_requirements(&buffer), DEVICE_MEMORY, NULL), 0);

    VkImageCreateInfo image_info = {
        STYPE(IMAGE_CREATE_INFO),
        .imageType = VK_IMAGE_TYPE_2D,
        .format = VK_FORMAT_R8G8B8A8_UNORM,
        .extent = {SIDE, SIDE, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        .queueFamilyIndexCount = 3,
        .pQueueFamilyIndices = GARBAGE,
    };
    VkImage image;
    CHECK(vkCreateImage(gpu.device, READ_ONLY(image_info), NULL, &image));
    OWN(image);

    VkCommandBufferBeginInfo begin = {STYPE(COMMAND_BUFFER_BEGIN_INFO), NULL, 0, GARBAGE};
    VkCommandBuffer cmd = allocate_commands(gpu.queue.pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    CHECK(vkBeginCommandBuffer(cmd, READ_ONLY(begin)));
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, 0xa2a2a2a2);
    run(cmd);
    expect_filled(&buffer, 0xa2a2a2a2);
}

/* Immutable samplers of buffer bindings, the unused arrays of a write, and dstSet in a push. */
static void ignored_in_buffer_descriptors(bool push) {
    VkDescriptorSetLayoutBinding both[] = {BINDING(0, UNIFORM_BUFFER), BINDING(1, STORAGE_BUFFER)};
    both[0].pImmutableSamplers = GARBAGE;
    both[1].pImmutableSamplers = GARBAGE;
    VkFlags flags = push ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR : 0;
    Ramp ramp = make_ramp(make_set_layout(flags, 2, READ_ONLY(both)));
    VkDescriptorSet set = push ? VK_NULL_HANDLE : make_set(ramp.kernel.set_layout);
    VkWriteDescriptorSet writes[2];
    describe_ramp_writes(&ramp, push ? GARBAGE : set, writes);
    for (int i = 0; i < 2; i++) {
        writes[i].pImageInfo = GARBAGE;
        writes[i].pTexelBufferView = GARBAGE;
    }
    VkCommandBuffer cmd = begin_commands();
    if (push) {
        PROC(vkCmdPushDescriptorSetKHR)(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, ramp.kernel.layout, 0,
                                        2, READ_ONLY(writes));
    } else {
        vkUpdateDescriptorSets(gpu.device, 2, READ_ONLY(writes), 0, GARBAGE);
    }
    dispatch_ramp(cmd, &ramp, set);
    run(cmd);
    expect_ramp_output(&ramp);
}

/* The sampler of a storage image, and of a binding whose sampler is immutable. */
static void ignored_in_image_descriptors(void) {
    VkSampler sampler = make_sampler();
    VkDescriptorSetLayoutBinding bindings[] = {
        BINDING(0, STORAGE_IMAGE),
        BINDING(1, COMBINED_IMAGE_SAMPLER),
    };
    bindings[1].pImmutableSamplers = &sampler;
    VkDescriptorSetLayout layout = make_set_layout(0, 2, bindings);
    Kernel kernel = make_kernel(SHADER(store_image_comp), layout, NULL);
    VkDescriptorSet set = make_set(layout);
    ImageSpec spec = {.usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT};
    Image image = make_image("storage", spec);
    VkDescriptorImageInfo info = {GARBAGE, make_view(&image), VK_IMAGE_LAYOUT_GENERAL};
    for (uint32_t i = 0; i < 2; i++) {
        VkWriteDescriptorSet write = descriptor_write(set, i, bindings[i].descriptorType);
        write.pImageInfo = READ_ONLY(info);
        write.pBufferInfo = GARBAGE;
        write.pTexelBufferView = GARBAGE;
        vkUpdateDescriptorSets(gpu.device, 1, READ_ONLY(write), 0, NULL);
    }
    VkCommandBuffer cmd = begin_commands();
    transition(cmd, &image, VK_IMAGE_LAYOUT_GENERAL);
    bind_kernel(cmd, &kernel, set);
    vkCmdDispatch(cmd, SIDE, SIDE, 1);
    run(cmd);
    expect_color(&image, GREEN);
}

/* State that is dynamic, that the subpass or stages have no use for, or that discarding voids. */
static void pipelines(void) {
    gpu_open(NULL);
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = black_pass(&color);
    Graphics flat;
    describe_flat(&flat, &pass);
    const VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_VIEWPORT};
    flat.dynamic.dynamicStateCount = COUNT(dynamic);
    flat.dynamic.pDynamicStates = dynamic;
    flat.viewports.pViewports = GARBAGE;
    flat.viewports.pScissors = GARBAGE;
    flat.info.pViewportState = READ_ONLY(flat.viewports);
    flat.info.pTessellationState = GARBAGE;
    flat.info.pDepthStencilState = GARBAGE;
    flat.info.basePipelineHandle = GARBAGE;
    VkPipeline drawing = make_graphics_pipeline(READ_ONLY(flat.info), VK_NULL_HANDLE);

    flat.raster.rasterizerDiscardEnable = VK_TRUE;
    flat.info.stageCount = 1;
    flat.info.pViewportState = GARBAGE;
    flat.info.pMultisampleState = GARBAGE;
    flat.info.pColorBlendState = GARBAGE;
    VkPipeline discarding = make_graphics_pipeline(READ_ONLY(flat.info), VK_NULL_HANDLE);

    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, &pass);
    vkCmdSetViewport(cmd, 0, 1, &flat.viewport);
    bind_flat(cmd, drawing, flat.info.layout, BOX, GREEN);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    bind_flat(cmd, discarding, flat.info.layout, FULL_AREA, RED);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_color_box(&color, BOX, GREEN, BLACK);
}

static void pointers(void) {
    gpu_open(NULL);
    ignored_in_resources();
    ignored_in_buffer_descriptors(false);
    ignored_in_image_descriptors();
}

static void pushed(void) {
    gpu_open(&(Needs){.extensions = {"VK_KHR_push_descriptor"}});
    ignored_in_buffer_descriptors(true);
}

/* A library of vertex input alone, with garbage for the state of the other three subsets. */
static void library(void) {
    gpu_open_with_pipeline_libraries();
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = black_pass(&color);
    Graphics flat;
    describe_flat(&flat, &pass);
    VkGraphicsPipelineLibraryCreateInfoEXT subset = {
        STYPE(GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT),
        .flags = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT,
    };
    VkGraphicsPipelineCreateInfo info = {
        STYPE(GRAPHICS_PIPELINE_CREATE_INFO),
        .pNext = READ_ONLY(subset),
        .flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR,
        .pStages = GARBAGE,
        .pVertexInputState = &flat.vertex_input,
        .pInputAssemblyState = &flat.assembly,
        .pTessellationState = GARBAGE,
        .pViewportState = GARBAGE,
        .pRasterizationState = GARBAGE,
        .pMultisampleState = GARBAGE,
        .pDepthStencilState = GARBAGE,
        .pColorBlendState = GARBAGE,
    };
    make_graphics_pipeline(READ_ONLY(info), VK_NULL_HANDLE);
    ignored_in_resources();
}

const Case ignored_cases[] = {
    {"ignored-pointers", pointers},
    {"ignored-pipeline-state", pipelines},
    {"ignored-push-set", pushed},
    {"ignored-library-state", library},
    {0},
};
