/* Records one command at a time. */
#include "record.h"
#include "dice.h"
#include "harness/tags.h"
#include "shading.h"

#define LAYER ((VkImageSubresourceLayers){COLOR, 0, 0, 1})

static uint32_t tag_of(const Command *command) {
    return command - plan.commands + 1;
}

static VkBuffer buffer_of(Region region) {
    return objects[region.resource].buffer.handle;
}

static VkOffset3D corner_of(Region region) {
    return (VkOffset3D){region.x, region.y, 0};
}

static VkOffset3D far_corner_of(Region region) {
    return (VkOffset3D){region.x + region.width, region.y + region.height, 1};
}

static VkRect2D box_of(Region region) {
    return (VkRect2D){{region.x, region.y}, {region.width, region.height}};
}

/* Null for a buffer. A linear image stays in the one layout in which a buffer can alias it. */
static Image *image_in(VkCommandBuffer cmd, Region region, VkImageLayout layout) {
    if (!words_in(region) || !is_image(resource_of(region))) {
        return NULL;
    }
    Image *image = &objects[region.resource].image;
    if (!image->spec.linear && image->layout != layout) {
        transition(cmd, image, layout);
    }
    return image;
}

static void take_over(VkCommandBuffer cmd, const Resource *taker) {
    const Allocation *allocation = &plan.allocations[taker->allocation];
    for (unsigned nth = 0; nth < allocation->resource_count; nth++) {
        const Resource *resource = &plan.resources[allocation->first_resource + nth];
        Image *image = &objects[allocation->first_resource + nth].image;
        if (is_image(resource) && resource->contents == taker->contents) {
            image->layout = VK_IMAGE_LAYOUT_UNDEFINED;
            transition(cmd, image, resource->layout);
        }
    }
}

static void update(VkCommandBuffer cmd, const Command *command) {
    Region to = command->to;
    uint32_t words[MAX_WORDS];
    for (unsigned n = 0; n < words_in(to); n++) {
        words[n] = noise_word(command->value, n);
    }
    TAGGED(cmd, tag_of(command),
           vkCmdUpdateBuffer(cmd, buffer_of(to), offset_of(to), 4 * words_in(to), words));
}

static void clear_image(VkCommandBuffer cmd, const Command *command) {
    const Image *image = image_in(cmd, command->to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    VkClearColorValue color = {.uint32 = {command->value}};
    VkImageSubresourceRange range = whole_image(image);
    TAGGED(cmd, tag_of(command),
           vkCmdClearColorImage(cmd, image->handle, image->layout, &color, 1, &range));
}

VkBufferImageCopy buffer_image_copy(Region buffer, Region image) {
    return (VkBufferImageCopy){
        offset_of(buffer), image.width, 0, LAYER, corner_of(image), {image.width, image.height, 1},
    };
}

static void copy(VkCommandBuffer cmd, const Command *command) {
    Region from = command->from, to = command->to;
    const Image *source = image_in(cmd, from, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    const Image *target = image_in(cmd, to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    set_tag(cmd, tag_of(command));
    if (source && target) {
        VkExtent3D extent = {to.width, to.height, 1};
        VkImageCopy region = {LAYER, corner_of(from), LAYER, corner_of(to), extent};
        vkCmdCopyImage(cmd, source->handle, source->layout, target->handle, target->layout, 1,
                       &region);
    } else if (source) {
        VkBufferImageCopy region = buffer_image_copy(to, from);
        vkCmdCopyImageToBuffer(cmd, source->handle, source->layout, buffer_of(to), 1, &region);
    } else if (target) {
        VkBufferImageCopy region = buffer_image_copy(from, to);
        vkCmdCopyBufferToImage(cmd, buffer_of(from), target->handle, target->layout, 1, &region);
    } else {
        VkBufferCopy region = {offset_of(from), offset_of(to), 4 * words_in(to)};
        vkCmdCopyBuffer(cmd, buffer_of(from), buffer_of(to), 1, &region);
    }
    set_tag(cmd, 0);
}

static void blit(VkCommandBuffer cmd, const Command *command) {
    Region from = command->from, to = command->to;
    const Image *source = image_in(cmd, from, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    const Image *target = image_in(cmd, to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    VkImageBlit region = {
        LAYER, {corner_of(from), far_corner_of(from)}, LAYER, {corner_of(to), far_corner_of(to)},
    };
    if (command->mirrors) {
        region.srcOffsets[0].x = from.x + from.width;
        region.srcOffsets[1].x = from.x;
    }
    TAGGED(cmd, tag_of(command),
           vkCmdBlitImage(cmd, source->handle, source->layout, target->handle, target->layout, 1,
                          &region, VK_FILTER_NEAREST));
}

static void dispatch(VkCommandBuffer cmd, const Command *command) {
    store_addresses(cmd, command);
    image_in(cmd, command->from, shader_source_layout(command));
    image_in(cmd, command->to, VK_IMAGE_LAYOUT_GENERAL);
    bind_shader(cmd, command, NULL);
    uint32_t groups = align_up(words_in(command->to), GROUP_SIZE) / GROUP_SIZE;
    TAGGED(cmd, tag_of(command), vkCmdDispatch(cmd, groups, 1, 1));
}

static Pass pass_for(const Command *command, VkAttachmentLoadOp load) {
    return make_pass((PassSpec){
        .color = &objects[command->to.resource].image,
        .load = load,
        .clear_color.uint32 = {command->value},
    });
}

static void clear_in_pass(VkCommandBuffer cmd, const Command *command) {
    if (command->kind == CLEAR_ON_LOAD) {
        Pass pass = pass_for(command, VK_ATTACHMENT_LOAD_OP_CLEAR);
        pass.area = box_of(command->to);
        TAGGED(cmd, tag_of(command), begin_pass(cmd, &pass));
    } else {
        Pass pass = pass_for(command, VK_ATTACHMENT_LOAD_OP_LOAD);
        begin_pass(cmd, &pass);
        TAGGED(cmd, tag_of(command), clear_box(cmd, box_of(command->to), pass.spec.clear_color));
    }
    vkCmdEndRenderPass(cmd);
}

static void draw(VkCommandBuffer cmd, const Command *command) {
    store_addresses(cmd, command);
    image_in(cmd, command->from, shader_source_layout(command));
    Pass pass = pass_for(command, command->dont_care ? VK_ATTACHMENT_LOAD_OP_DONT_CARE
                                                     : VK_ATTACHMENT_LOAD_OP_LOAD);
    VkRect2D scissor = command->narrow ? box_of(command->to) : pass.area;
    begin_pass(cmd, &pass);
    bind_shader(cmd, command, &pass);
    vkCmdSetScissor(cmd, 0, 1, &scissor);
    TAGGED(cmd, tag_of(command), vkCmdDraw(cmd, 6, 1, 0, 0));
    vkCmdEndRenderPass(cmd);
}

void record_command(VkCommandBuffer cmd, const Command *command) {
    Region to = command->to;
    barrier(cmd);
    switch (command->kind) {
    case TAKE_OVER:
        take_over(cmd, resource_of(to));
        break;
    case FILL:
        TAGGED(cmd, tag_of(command),
               vkCmdFillBuffer(cmd, buffer_of(to), offset_of(to), 4 * words_in(to),
                               command->value));
        break;
    case UPDATE:
        update(cmd, command);
        break;
    case CLEAR_IMAGE:
        clear_image(cmd, command);
        break;
    case CLEAR_ATTACHMENT:
    case CLEAR_ON_LOAD:
        clear_in_pass(cmd, command);
        break;
    case COPY:
        copy(cmd, command);
        break;
    case BLIT:
        blit(cmd, command);
        break;
    case DISPATCH:
        dispatch(cmd, command);
        break;
    case DRAW:
        draw(cmd, command);
        break;
    }
    image_in(cmd, command->from, resource_of(command->from)->layout);
    image_in(cmd, to, resource_of(to)->layout);
}
