/* Creates each pipeline on first use, and hands it descriptors, slots or addresses. */
#include "shading.h"
#include "harness/jobs.h"

#include "shaders/mix_address.frag.h"
#include "shaders/mix_addresses.comp.h"
#include "shaders/mix_bindless.comp.h"
#include "shaders/mix_bindless.frag.h"
#include "shaders/mix_buffer.frag.h"
#include "shaders/mix_buffers.comp.h"
#include "shaders/mix_images.comp.h"
#include "shaders/mix_region.vert.h"
#include "shaders/mix_texture.frag.h"

/* As in mix.glsl and the shaders. */
enum { READS = 1, ACCUMULATES = 2, FROM_IMAGE = 4, TO_IMAGE = 8, THROUGH_TABLE = 16 };
enum { PLAIN_SET, BINDLESS_SET };
enum { FROM_BUFFER_BINDING, TO_BUFFER_BINDING, FROM_IMAGE_BINDING, TO_IMAGE_BINDING };
enum { BUFFERS_BINDING, IMAGES_BINDING };

typedef struct {
    VkDeviceAddress from, to;
} Addresses;

typedef struct {
    Addresses addresses;
    uint32_t from_origin[2], to_origin[2], size[2];
    uint32_t from_slot, to_slot, salt, flags;
} Constants;

typedef enum { ON_BUFFERS, ON_IMAGES, ON_BINDLESS, ON_ADDRESSES, VARIANT_COUNT } Variant;

static VkDescriptorSetLayout set_layouts[2];
static VkPipelineLayout layout;
static VkDescriptorSet bindless;
static VkSampler sampler;
/* Each has an entry for every command. */
static Buffer mapped_table, device_table;

static void set_up_bindless(void) {
    const VkDescriptorBindingFlags loose = VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT |
                                           VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT |
                                           VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT;
    VkDescriptorSetLayoutBinding bindings[] = {
        BINDING(BUFFERS_BINDING, STORAGE_BUFFER),
        BINDING(IMAGES_BINDING, STORAGE_IMAGE),
    };
    bindings[0].descriptorCount = bindings[1].descriptorCount = BINDLESS_SLOTS;
    bindless = make_bindless_set(COUNT(bindings), bindings, loose, &set_layouts[BINDLESS_SET]);
}

void set_up_shading(void) {
    const VkDescriptorSetLayoutBinding plain[] = {
        BINDING(FROM_BUFFER_BINDING, STORAGE_BUFFER),
        BINDING(TO_BUFFER_BINDING, STORAGE_BUFFER),
        BINDING(FROM_IMAGE_BINDING, COMBINED_IMAGE_SAMPLER),
        BINDING(TO_IMAGE_BINDING, STORAGE_IMAGE),
    };
    set_layouts[PLAIN_SET] = make_set_layout(0, COUNT(plain), plain);
    sampler = make_sampler();
    if (plan.with[WITH_BINDLESS]) {
        set_up_bindless();
    }
    if (plan.with[WITH_ADDRESSES] && plan.with[WITH_ADDRESS_TABLES]) {
        const VkDeviceSize size = MAX_COMMANDS * sizeof(Addresses);
        mapped_table = host_buffer("mapped table", size, ADDRESSED_STORAGE);
        device_table = device_buffer("device table", size, ADDRESSED_STORAGE);
    }
    VkPipelineLayoutCreateInfo info = {
        STYPE(PIPELINE_LAYOUT_CREATE_INFO),
        .setLayoutCount = bindless ? 2 : 1,
        .pSetLayouts = set_layouts,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 0, sizeof(Constants)},
    };
    CHECK(vkCreatePipelineLayout(gpu.device, &info, NULL, &layout));
    OWN(layout);
}

void publish(unsigned resource) {
    const Object *object = &objects[resource];
    if (!bindless || plan.resources[resource].shape == LINEAR_IMAGE) {
        return;
    }
    VkWriteDescriptorSet write =
        descriptor_write(bindless, BUFFERS_BINDING, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
    if (object->view) {
        write = descriptor_write(bindless, IMAGES_BINDING, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE);
    }
    write.dstArrayElement = plan.resources[resource].slot;
    write.pImageInfo = &(VkDescriptorImageInfo){NULL, object->view, VK_IMAGE_LAYOUT_GENERAL};
    write.pBufferInfo = &(VkDescriptorBufferInfo){object->buffer.handle, 0, VK_WHOLE_SIZE};
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
}

static bool is_in_image(Region region) {
    return words_in(region) && is_image(resource_of(region));
}

static Variant variant_of(const Command *command) {
    if (command->way == BY_DESCRIPTORS) {
        return is_in_image(command->from) ? ON_IMAGES : ON_BUFFERS;
    }
    return command->way == BY_BINDLESS ? ON_BINDLESS : ON_ADDRESSES;
}

VkImageLayout shader_source_layout(const Command *command) {
    return command->way == BY_BINDLESS ? VK_IMAGE_LAYOUT_GENERAL
                                       : VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
}

typedef struct {
    const uint32_t *words;
    size_t size;
} Code;
#define CODE(array) {array, sizeof array}

static VkPipeline compute_pipeline(Variant variant) {
    static const Code codes[] = {CODE(mix_buffers_comp), CODE(mix_images_comp),
                                 CODE(mix_bindless_comp), CODE(mix_addresses_comp)};
    static VkPipeline made[VARIANT_COUNT];
    if (!made[variant]) {
        VkShaderModule module = make_shader(codes[variant].words, codes[variant].size);
        VkComputePipelineCreateInfo info = {
            STYPE(COMPUTE_PIPELINE_CREATE_INFO),
            .stage = shader_stage(VK_SHADER_STAGE_COMPUTE_BIT, module),
            .layout = layout,
        };
        CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL, &made[variant]));
        OWN(made[variant]);
        DESTROY(module);
    }
    return made[variant];
}

static VkPipeline graphics_pipeline(Variant variant, const Pass *pass) {
    static const Code codes[] = {CODE(mix_buffer_frag), CODE(mix_texture_frag),
                                 CODE(mix_bindless_frag), CODE(mix_address_frag)};
    static const VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_SCISSOR,
                                             VK_DYNAMIC_STATE_STENCIL_REFERENCE};
    static VkPipeline made[VARIANT_COUNT];
    if (!made[variant]) {
        Graphics graphics;
        describe_graphics(&graphics, pass, layout, SHADER(mix_region_vert),
                          make_shader(codes[variant].words, codes[variant].size));
        graphics.viewport.width = graphics.viewport.height = MAX_SIDE;
        graphics.dynamic.dynamicStateCount = COUNT(dynamic);
        graphics.dynamic.pDynamicStates = dynamic;
        made[variant] = make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE);
    }
    return made[variant];
}

/* The byte of its buffer at which a region's descriptor or address starts. */
static VkDeviceSize base_of(const Command *command, Region region) {
    if (!command->narrow || command->way == BY_BINDLESS) {
        return 0;
    }
    VkDeviceSize alignment = command->way == BY_DESCRIPTORS ? 4 * ATOM_WORDS : 4;
    return offset_of(region) / alignment * alignment;
}

static VkDeviceAddress address_for(const Command *command, Region region) {
    bool in_buffer = words_in(region) && !is_in_image(region);
    return in_buffer ? address_of(&objects[region.resource].buffer) + base_of(command, region) : 0;
}

static Addresses addresses_for(const Command *command) {
    return (Addresses){address_for(command, command->from), address_for(command, command->to)};
}

static VkDeviceSize entry_of(const Command *command) {
    return (command - plan.commands) * sizeof(Addresses);
}

void store_addresses(VkCommandBuffer cmd, const Command *command) {
    if (command->way < BY_MAPPED_TABLE) {
        return;
    }
    Addresses addresses = addresses_for(command);
    VkBufferCopy entry = {entry_of(command), entry_of(command), sizeof addresses};
    if (command->way == BY_UPDATED_TABLE) {
        vkCmdUpdateBuffer(cmd, device_table.handle, entry.dstOffset, entry.size, &addresses);
    } else {
        memcpy((uint8_t *)mapped_table.data + entry.srcOffset, &addresses, entry.size);
    }
    if (command->way == BY_COPIED_TABLE) {
        vkCmdCopyBuffer(cmd, mapped_table.handle, device_table.handle, 1, &entry);
    }
    barrier(cmd);
}

static void write_region(VkDescriptorSet set, const Command *command, Region region, bool target) {
    const Object *object = &objects[region.resource];
    if (!is_in_image(region)) {
        VkDeviceSize base = base_of(command, region);
        VkDeviceSize end = offset_of(region) + 4 * words_in(region);
        write_buffer(set, target ? TO_BUFFER_BINDING : FROM_BUFFER_BINDING,
                     VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                     (VkDescriptorBufferInfo){object->buffer.handle, base,
                                              command->narrow ? end - base : VK_WHOLE_SIZE});
    } else if (target) {
        write_image(set, TO_IMAGE_BINDING, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                    (VkDescriptorImageInfo){NULL, object->view, VK_IMAGE_LAYOUT_GENERAL});
    } else {
        write_image(set, FROM_IMAGE_BINDING, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                    (VkDescriptorImageInfo){sampler, object->view, shader_source_layout(command)});
    }
}

static VkDescriptorSet make_plain_set(const Command *command) {
    VkDescriptorSet set = make_set(set_layouts[PLAIN_SET]);
    write_region(set, command, words_in(command->from) ? command->from : command->to, false);
    if (command->kind == DISPATCH) {
        write_region(set, command, command->to, true);
    }
    return set;
}

static void set_origin(uint32_t origin[2], const Command *command, Region region) {
    if (is_in_image(region)) {
        origin[0] = region.x;
        origin[1] = region.y;
    } else if (words_in(region)) {
        origin[0] = (offset_of(region) - base_of(command, region)) / 4;
    }
}

static Constants constants_for(const Command *command) {
    Constants constants = {
        .size = {command->to.width, command->to.height},
        .from_slot = resource_of(command->from)->slot,
        .to_slot = resource_of(command->to)->slot,
        .salt = command->value,
        .flags = (words_in(command->from) ? READS : 0) | (command->accumulates ? ACCUMULATES : 0) |
                 (is_in_image(command->from) ? FROM_IMAGE : 0) |
                 (is_in_image(command->to) ? TO_IMAGE : 0),
    };
    set_origin(constants.from_origin, command, command->from);
    set_origin(constants.to_origin, command, command->to);
    if (command->way >= BY_MAPPED_TABLE) {
        const Buffer *table = command->way == BY_MAPPED_TABLE ? &mapped_table : &device_table;
        constants.addresses.from = address_of(table) + entry_of(command);
        constants.flags |= THROUGH_TABLE;
    } else if (command->way >= BY_PUSHED_ADDRESS) {
        constants.addresses = addresses_for(command);
    }
    return constants;
}

static void push(VkCommandBuffer cmd, const Constants *constants, uint32_t offset, uint32_t size) {
    vkCmdPushConstants(cmd, layout, VK_SHADER_STAGE_ALL, offset, size,
                       (const uint8_t *)constants + offset);
}

static void push_constants(VkCommandBuffer cmd, const Command *command) {
    Constants constants = constants_for(command);
    uint32_t split = command->way == BY_ADDRESS_HALVES ? sizeof(Addresses) : 0;
    push(cmd, &constants, split, sizeof constants - split);
    /* Some commands push the high half first. */
    for (uint32_t offset = 0; offset < split; offset += 4) {
        push(cmd, &constants, command->value & 1 ? offset ^ 4 : offset, 4);
    }
}

void bind_shader(VkCommandBuffer cmd, const Command *command, const Pass *pass) {
    VkPipelineBindPoint point =
        pass ? VK_PIPELINE_BIND_POINT_GRAPHICS : VK_PIPELINE_BIND_POINT_COMPUTE;
    Variant variant = variant_of(command);
    vkCmdBindPipeline(cmd, point,
                      pass ? graphics_pipeline(variant, pass) : compute_pipeline(variant));
    if (command->way == BY_DESCRIPTORS) {
        VkDescriptorSet set = make_plain_set(command);
        vkCmdBindDescriptorSets(cmd, point, layout, PLAIN_SET, 1, &set, 0, NULL);
    } else if (command->way == BY_BINDLESS) {
        vkCmdBindDescriptorSets(cmd, point, layout, BINDLESS_SET, 1, &bindless, 0, NULL);
    }
    push_constants(cmd, command);
}
