/* Creates and begins render passes. */
#include "harness.h"

static VkImageLayout attachment_layout(const Image *image) {
    return image->aspects == COLOR ? VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
                                   : VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
}

static VkAttachmentReference add_attachment(Pass *pass, VkAttachmentDescription *descriptions,
                                            Image *image) {
    if (!image) {
        return (VkAttachmentReference){VK_ATTACHMENT_UNUSED};
    }
    const PassSpec *spec = &pass->spec;
    bool resolve = image == spec->resolve;
    bool reinterpreted = image == spec->color && spec->view_format;
    VkFormat format = reinterpreted ? spec->view_format : image->spec.format;
    VkAttachmentLoadOp load = resolve ? VK_ATTACHMENT_LOAD_OP_DONT_CARE : spec->load;
    VkAttachmentStoreOp store =
        spec->discard && !resolve ? VK_ATTACHMENT_STORE_OP_DONT_CARE : VK_ATTACHMENT_STORE_OP_STORE;
    VkImageLayout layout = attachment_layout(image);
    uint32_t index = pass->count++;
    descriptions[index] = (VkAttachmentDescription){
        0, format, image->spec.samples, load, store, load, store, layout, layout,
    };
    pass->images[index] = image;
    pass->views[index] = make_view_of(image, format, whole_image(image));
    return (VkAttachmentReference){index, layout};
}

static VkFramebuffer make_framebuffer(const Pass *pass) {
    VkFramebufferAttachmentImageInfo images[3];
    for (uint32_t i = 0; i < pass->count; i++) {
        const ImageSpec *spec = &pass->images[i]->spec;
        images[i] = (VkFramebufferAttachmentImageInfo){
            STYPE(FRAMEBUFFER_ATTACHMENT_IMAGE_INFO),
            .flags = spec->flags,
            .usage = spec->usage,
            .width = spec->width,
            .height = spec->height,
            .layerCount = spec->layers,
            .viewFormatCount = 1,
            .pViewFormats = &spec->format,
        };
    }
    VkFramebufferAttachmentsCreateInfo attachments = {
        STYPE(FRAMEBUFFER_ATTACHMENTS_CREATE_INFO),
        .attachmentImageInfoCount = pass->count,
        .pAttachmentImageInfos = images,
    };
    VkFramebufferCreateInfo info = {
        STYPE(FRAMEBUFFER_CREATE_INFO),
        .renderPass = pass->handle,
        .attachmentCount = pass->count,
        .pAttachments = pass->views,
        .width = pass->area.extent.width,
        .height = pass->area.extent.height,
        .layers = pass->spec.view_mask ? 1 : pass->spec.color->spec.layers,
    };
    if (pass->spec.imageless) {
        info.pNext = &attachments;
        info.flags = VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT;
        info.pAttachments = NULL;
    }
    VkFramebuffer framebuffer;
    CHECK(vkCreateFramebuffer(gpu.device, &info, NULL, &framebuffer));
    return OWN(framebuffer);
}

Pass make_pass(PassSpec spec) {
    Pass pass = {spec, .area.extent = {spec.color->spec.width, spec.color->spec.height}};
    VkAttachmentDescription descriptions[3];
    VkAttachmentReference color = add_attachment(&pass, descriptions, spec.color);
    VkAttachmentReference depth = add_attachment(&pass, descriptions, spec.depth);
    VkAttachmentReference resolve = add_attachment(&pass, descriptions, spec.resolve);
    VkSubpassDescription subpass = {
        .colorAttachmentCount = 1,
        .pColorAttachments = &color,
        .pResolveAttachments = spec.resolve ? &resolve : NULL,
        .pDepthStencilAttachment = spec.depth ? &depth : NULL,
    };
    VkRenderPassMultiviewCreateInfo multiview = {
        STYPE(RENDER_PASS_MULTIVIEW_CREATE_INFO),
        .subpassCount = 1,
        .pViewMasks = &spec.view_mask,
    };
    VkRenderPassCreateInfo info = {
        STYPE(RENDER_PASS_CREATE_INFO),
        .pNext = spec.view_mask ? &multiview : NULL,
        .attachmentCount = pass.count,
        .pAttachments = descriptions,
        .subpassCount = 1,
        .pSubpasses = &subpass,
    };
    CHECK(vkCreateRenderPass(gpu.device, &info, NULL, &pass.handle));
    OWN(pass.handle);
    pass.framebuffer = make_framebuffer(&pass);
    return pass;
}

void begin_pass(VkCommandBuffer cmd, const Pass *pass) {
    for (uint32_t i = 0; i < pass->count; i++) {
        transition(cmd, pass->images[i], attachment_layout(pass->images[i]));
    }
    VkClearValue values[2] = {{.color = pass->spec.clear_color}};
    values[1].depthStencil = pass->spec.clear_depth;
    VkRenderPassAttachmentBeginInfo views = {
        STYPE(RENDER_PASS_ATTACHMENT_BEGIN_INFO),
        .attachmentCount = pass->count,
        .pAttachments = pass->views,
    };
    VkRenderPassBeginInfo info = {
        STYPE(RENDER_PASS_BEGIN_INFO),
        .pNext = pass->spec.imageless ? &views : NULL,
        .renderPass = pass->handle,
        .framebuffer = pass->framebuffer,
        .renderArea = pass->area,
    };
    if (pass->spec.load == VK_ATTACHMENT_LOAD_OP_CLEAR) {
        info.clearValueCount = pass->spec.depth ? 2 : 1;
        info.pClearValues = values;
    }
    vkCmdBeginRenderPass(cmd, &info,
                         pass->spec.secondary ? VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS
                                              : VK_SUBPASS_CONTENTS_INLINE);
}

void clear_box(VkCommandBuffer cmd, VkRect2D box, VkClearColorValue color) {
    VkClearAttachment attachment = {COLOR, 0, {.color = color}};
    vkCmdClearAttachments(cmd, 1, &attachment, 1, &(VkClearRect){box, 0, 1});
}

void clear_depth_box(VkCommandBuffer cmd, VkRect2D box, VkImageAspectFlags aspects, float depth,
                     uint32_t stencil) {
    VkClearAttachment attachment = {aspects, 0, {.depthStencil = {depth, stencil}}};
    vkCmdClearAttachments(cmd, 1, &attachment, 1, &(VkClearRect){box, 0, 1});
}
