/* Builds a scene's objects and records its call. */
#include "scene.h"

/* VK_KHR_dynamic_rendering_local_read is newer than Debian 12's headers. */
enum { LOCAL_READ_FEATURES = 1000232000, ATTACHMENT_LOCATION_INFO = 1000232001 };
typedef struct {
    VkStructureType sType;
    void *pNext;
    VkBool32 dynamicRenderingLocalRead;
} LocalReadFeatures;
typedef struct {
    VkStructureType sType;
    const void *pNext;
    uint32_t colorAttachmentCount;
    const uint32_t *pColorAttachmentLocations;
} LocationInfo;
typedef void (*PFN_vkCmdSetRenderingAttachmentLocationsKHR)(VkCommandBuffer, const LocationInfo *);

typedef struct {
    Buffer buffer;
    Image image;
} Target;

/* The capture layer hides this feature, but records the flags that make an object protected. */
static bool has_protected_memory(void) {
    VkPhysicalDeviceVulkan11Features v11 = {STYPE(PHYSICAL_DEVICE_VULKAN_1_1_FEATURES)};
    VkPhysicalDeviceFeatures2 features = {STYPE(PHYSICAL_DEVICE_FEATURES_2), &v11};
    vkGetPhysicalDeviceFeatures2(gpu.physical, &features);
    return v11.protectedMemory;
}

static void open_device(const Scene *scene) {
    LocalReadFeatures local_read = {(VkStructureType)LOCAL_READ_FEATURES, NULL, VK_TRUE};
    bool protection = scene->protected_pool || scene->protected_target;
    gpu_open_device(&(Needs){
        .version = VK_API_VERSION_1_0,
        .extensions = {scene->remapped ? "VK_KHR_dynamic_rendering_local_read" : scene->extension},
        .v11.multiview = scene->view_mask != 0,
        .v11.protectedMemory = protection && has_protected_memory(),
        .v13.dynamicRendering = scene->remapped,
        .chain = scene->remapped ? &local_read : NULL,
        .transfer_queue = scene->transfer_pool,
    });
    if (scene->transfer_pool && gpu.transfer.family == gpu.queue.family) {
        skip("a transfer-only queue");
    }
}

static VkDeviceMemory memory_for(const Scene *scene, VkMemoryRequirements requirements) {
    bool protect = scene->protected_target && has_protected_memory();
    return allocate(requirements, protect ? VK_MEMORY_PROPERTY_PROTECTED_BIT : 0, NULL);
}

static Buffer scene_buffer(const Scene *scene) {
    VkBufferCreateInfo info = {
        STYPE(BUFFER_CREATE_INFO),
        .flags = scene->protected_target ? VK_BUFFER_CREATE_PROTECTED_BIT : 0,
        .size = scene->bytes,
        .usage = scene->no_transfer_dst ? VK_BUFFER_USAGE_TRANSFER_SRC_BIT
                                        : VK_BUFFER_USAGE_TRANSFER_DST_BIT,
    };
    Buffer buffer = {0};
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer.handle));
    OWN(buffer.handle);
    if (scene->life != UNBOUND) {
        bind_buffer(&buffer, memory_for(scene, buffer_requirements(&buffer)), 0);
    }
    return buffer;
}

/* Unlike the harness, this creates an image that the device does not claim to support. */
static Image scene_image(Command command, const Scene *scene) {
    bool depth = command == CLEAR_DEPTH, attachment = command == CLEAR_ATTACHMENTS;
    VkFormat usual = depth ? VK_FORMAT_D32_SFLOAT_S8_UINT : VK_FORMAT_R8G8B8A8_UNORM;
    VkImageStencilUsageCreateInfo stencil = {STYPE(IMAGE_STENCIL_USAGE_CREATE_INFO), NULL,
                                             scene->stencil_usage};
    VkImageCreateInfo info = {
        STYPE(IMAGE_CREATE_INFO),
        .pNext = scene->stencil_usage ? &stencil : NULL,
        .flags = scene->protected_target ? VK_IMAGE_CREATE_PROTECTED_BIT : 0,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = scene->format ? scene->format : usual,
        .extent = {SIDE, SIDE, 1},
        .mipLevels = attachment ? 1 : scene->mips,
        .arrayLayers = scene->layers,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .tiling = scene->linear ? VK_IMAGE_TILING_LINEAR : VK_IMAGE_TILING_OPTIMAL,
        .usage = attachment               ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                 : scene->no_transfer_dst ? VK_IMAGE_USAGE_TRANSFER_SRC_BIT
                                          : VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    };
    Image image = {
        .spec = {info.format, SIDE, SIDE, 1, info.mipLevels, info.arrayLayers, info.samples},
        .aspects = depth ? DEPTH | STENCIL : COLOR,
    };
    CHECK(vkCreateImage(gpu.device, &info, NULL, &image.handle));
    OWN(image.handle);
    if (scene->life != UNBOUND) {
        bind_image(&image, memory_for(scene, image_requirements(&image)), 0);
    }
    return image;
}

static Target make_scene_target(Command command, const Scene *scene) {
    Target target = {0};
    bool buffer = command == FILL || command == UPDATE;
    if (buffer) {
        target.buffer = scene_buffer(scene);
    } else {
        target.image = scene_image(command, scene);
    }
    if (scene->life == FREED) {
        DESTROY(buffer ? target.buffer.memory : target.image.memory);
    } else if (scene->life == DESTROYED && buffer) {
        DESTROY(target.buffer.handle);
    } else if (scene->life == DESTROYED) {
        DESTROY(target.image.handle);
    }
    return target;
}

static VkCommandBuffer scene_commands(const Scene *scene) {
    VkCommandPoolCreateInfo info = {
        STYPE(COMMAND_POOL_CREATE_INFO),
        .flags = scene->protected_pool ? VK_COMMAND_POOL_CREATE_PROTECTED_BIT : 0,
        .queueFamilyIndex = gpu.transfer.family,
    };
    VkCommandPool pool;
    CHECK(vkCreateCommandPool(gpu.device, &info, NULL, &pool));
    VkCommandBuffer cmd = allocate_commands(OWN(pool), VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    if (scene->stage != NOT_BEGUN) {
        restart_commands(cmd);
    }
    if (scene->stage == ENDED) {
        CHECK(vkEndCommandBuffer(cmd));
    }
    return cmd;
}

static void begin_remapped(VkCommandBuffer cmd, const Scene *scene, Image *color) {
    transition(cmd, color, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    VkRenderingAttachmentInfo attachment = {STYPE(RENDERING_ATTACHMENT_INFO), NULL,
                                            make_view(color), color->layout};
    VkRenderingInfo info = {STYPE(RENDERING_INFO), .renderArea = FULL_AREA, .layerCount = 1,
                            .colorAttachmentCount = 1, .pColorAttachments = &attachment};
    vkCmdBeginRendering(cmd, &info);
    LocationInfo locations = {(VkStructureType)ATTACHMENT_LOCATION_INFO, NULL, 1, &scene->location};
    PROC(vkCmdSetRenderingAttachmentLocationsKHR)(cmd, &locations);
}

/* The render area is BOX, so that a rectangle can leave it and stay inside the framebuffer. */
static void begin_scene_pass(VkCommandBuffer cmd, const Scene *scene, Image *color) {
    Image depth;
    if (scene->depth_format) {
        depth = make_target("depth", (ImageSpec){scene->depth_format, .layers = scene->layers});
    }
    Pass pass = make_pass(
        (PassSpec){color, scene->depth_format ? &depth : NULL, .view_mask = scene->view_mask});
    pass.area = BOX;
    begin_pass(cmd, &pass);
}

static void record_call(VkCommandBuffer cmd, Command command, const Scene *scene,
                        const Target *target) {
    static const uint8_t data[LARGEST_UPDATE + 4];
    VkImageAspectFlags aspects =
        scene->aspects == USUAL_ASPECTS ? target->image.aspects : scene->aspects;
    VkClearValue value = {.depthStencil = {scene->depth, 0}};
    VkImageSubresourceRange range = {aspects, scene->base_mip, scene->mip_count, scene->base_layer,
                                     scene->layer_count};
    const VkImageSubresourceRange *ranges = scene->null_array ? NULL : &range;
    VkClearAttachment attachment = {aspects, scene->attachment, value};
    VkOffset2D corner = {BOX.offset.x + scene->x, BOX.offset.y + scene->y};
    VkClearRect rect = {{corner, {scene->width, scene->height}}, scene->base_layer,
                        scene->layer_count};
    switch (command) {
    case FILL:
        vkCmdFillBuffer(cmd, target->buffer.handle, scene->offset, scene->size, 0);
        break;
    case UPDATE:
        vkCmdUpdateBuffer(cmd, target->buffer.handle, scene->offset, scene->size,
                          scene->null_value ? NULL : data);
        break;
    case CLEAR_COLOR:
        vkCmdClearColorImage(cmd, target->image.handle, scene->layout,
                             scene->null_value ? NULL : &value.color, scene->count, ranges);
        break;
    case CLEAR_DEPTH:
        vkCmdClearDepthStencilImage(cmd, target->image.handle, scene->layout,
                                    scene->null_value ? NULL : &value.depthStencil, scene->count,
                                    ranges);
        break;
    default:
        vkCmdClearAttachments(cmd, scene->count, scene->null_array ? NULL : &attachment,
                              scene->rect_count, scene->null_rects ? NULL : &rect);
    }
}

void record_scene(Command command, const Scene *scene) {
    gpu_open_instance(NULL);
    open_device(scene);
    Target target = make_scene_target(command, scene);
    Gpu owner = gpu;
    if (scene->life == FOREIGN) {
        open_device(scene);
    }

    VkCommandBuffer cmd = scene_commands(scene);
    bool in_pass = scene->stage == RECORDING && (command == CLEAR_ATTACHMENTS) != scene->misplaced;
    if (scene->actual_layout) {
        transition(cmd, &target.image, scene->actual_layout);
    }
    if (scene->remapped) {
        begin_remapped(cmd, scene, &target.image);
    } else if (in_pass) {
        Image color = scene->misplaced ? make_target("color", (ImageSpec){0}) : target.image;
        begin_scene_pass(cmd, scene, &color);
    }
    record_call(cmd, command, scene, &target);
    if (in_pass) {
        (scene->remapped ? vkCmdEndRendering : vkCmdEndRenderPass)(cmd);
    }
    if (scene->stage != ENDED) {
        CHECK(vkEndCommandBuffer(cmd));
    }
    if (scene->actual_layout) {
        submit_and_wait(cmd);
    }

    if (scene->life == FOREIGN) {
        gpu_close_device();
        gpu = owner;
    }
    gpu_close();
}
