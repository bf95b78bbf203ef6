/* Begins render passes, and records draws. */
#include "canvas.h"

enum { MAX_ATTACHMENTS = MAX_COLORS + 2 };

typedef struct {
    uint32_t count;
    VkAttachmentDescription descriptions[MAX_ATTACHMENTS];
    VkImageView views[MAX_ATTACHMENTS];
    VkClearValue clears[MAX_ATTACHMENTS];
} Attachments;

Image make_picture(const char *name, VkFormat format) {
    return make_target(name, (ImageSpec){format, PICTURE, PICTURE,
                                         .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
}

static VkAttachmentReference attach(const Canvas *canvas, Attachments *all, Image *image) {
    if (!image) {
        return (VkAttachmentReference){VK_ATTACHMENT_UNUSED};
    }
    bool color = image->aspects == COLOR;
    VkImageLayout layout = color ? VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
                                 : VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
    VkAttachmentLoadOp load = image == canvas->targets.resolve ? VK_ATTACHMENT_LOAD_OP_DONT_CARE
                                                               : VK_ATTACHMENT_LOAD_OP_CLEAR;
    VkAttachmentStoreOp store = VK_ATTACHMENT_STORE_OP_STORE;
    transition(canvas->cmd, image, layout);
    all->descriptions[all->count] = (VkAttachmentDescription){
        0, image->spec.format, image->spec.samples, load, store, load, store, layout, layout,
    };
    all->views[all->count] = make_view(image);
    all->clears[all->count] = color ? (VkClearValue){.color = canvas->targets.clear}
                                    : (VkClearValue){.depthStencil = {1, 0}};
    return (VkAttachmentReference){all->count++, layout};
}

static VkRenderPass make_render_pass(const Canvas *canvas, Attachments *all) {
    VkAttachmentReference colors[MAX_COLORS];
    for (uint32_t i = 0; i < canvas->color_count; i++) {
        colors[i] = attach(canvas, all, canvas->targets.colors[i]);
    }
    VkAttachmentReference depth = attach(canvas, all, canvas->targets.depth);
    VkAttachmentReference resolve = attach(canvas, all, canvas->targets.resolve);
    VkSubpassDescription subpass = {
        .colorAttachmentCount = canvas->color_count,
        .pColorAttachments = colors,
        .pResolveAttachments = canvas->targets.resolve ? &resolve : NULL,
        .pDepthStencilAttachment = canvas->targets.depth ? &depth : NULL,
    };
    VkRenderPassCreateInfo info = {
        STYPE(RENDER_PASS_CREATE_INFO),
        .attachmentCount = all->count,
        .pAttachments = all->descriptions,
        .subpassCount = 1,
        .pSubpasses = &subpass,
    };
    VkRenderPass handle;
    CHECK(vkCreateRenderPass(gpu.device, &info, NULL, &handle));
    return OWN(handle);
}

Canvas begin_canvas(VkCommandBuffer cmd, Targets targets) {
    Canvas canvas = {cmd, targets};
    while (canvas.color_count < MAX_COLORS && targets.colors[canvas.color_count]) {
        canvas.color_count++;
    }
    Image *first = canvas.color_count ? targets.colors[0] : targets.depth;
    Attachments all = {0};
    Pass *pass = &canvas.pass;
    *pass = (Pass){.spec.color = first, .area.extent = {first->spec.width, first->spec.height}};
    pass->handle = make_render_pass(&canvas, &all);
    VkFramebufferCreateInfo framebuffer = {
        STYPE(FRAMEBUFFER_CREATE_INFO),
        .renderPass = pass->handle,
        .attachmentCount = all.count,
        .pAttachments = all.views,
        .width = first->spec.width,
        .height = first->spec.height,
        .layers = 1,
    };
    CHECK(vkCreateFramebuffer(gpu.device, &framebuffer, NULL, &pass->framebuffer));
    OWN(pass->framebuffer);
    VkRenderPassBeginInfo begin = {
        STYPE(RENDER_PASS_BEGIN_INFO),
        .renderPass = pass->handle,
        .framebuffer = pass->framebuffer,
        .renderArea = pass->area,
        .clearValueCount = all.count,
        .pClearValues = all.clears,
    };
    vkCmdBeginRenderPass(cmd, &begin, VK_SUBPASS_CONTENTS_INLINE);
    return canvas;
}

void finish_canvas(const Canvas *canvas) {
    vkCmdEndRenderPass(canvas->cmd);
    run(canvas->cmd);
}

static void push(const Canvas *canvas, const Object *object) {
    vkCmdPushConstants(canvas->cmd, canvas->layout, VK_SHADER_STAGE_ALL, 0, sizeof *object, object);
}

void draw_mesh(const Canvas *canvas, const Mesh *mesh, Object object) {
    push(canvas, &object);
    vkCmdBindVertexBuffers(canvas->cmd, 0, 1, &mesh->vertices.handle, &(VkDeviceSize){0});
    vkCmdBindIndexBuffer(canvas->cmd, mesh->indices.handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(canvas->cmd, mesh->indices.size / sizeof(uint32_t), 1, 0, 0, 0);
}

void draw_vertices(const Canvas *canvas, uint32_t vertices, uint32_t instances, Object object) {
    push(canvas, &object);
    vkCmdDraw(canvas->cmd, vertices, instances, 0, 0);
}
