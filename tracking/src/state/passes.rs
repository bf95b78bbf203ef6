//! Render passes and framebuffers, with both generations of their structs in one form.

use super::images::layout_number;
use ash::vk::{self, ImageAspectFlags as Aspects};
use vkrepro_api::Id;
use vkrepro_api::view::*;

#[derive(Default)]
pub struct RenderPass {
    pub attachments: Vec<Attachment>,
    pub subpasses: Vec<Subpass>,
    /// Whether it declares a dependency on work outside it.
    pub external_dependencies: bool,
}

/// Each pair is for colour or depth, then for stencil.
#[derive(Clone, Default)]
pub struct Attachment {
    pub format: u32,
    pub load: [vk::AttachmentLoadOp; 2],
    pub store: [vk::AttachmentStoreOp; 2],
    /// Initial and final layouts; dynamic rendering has none.
    pub layouts: Option<[[u32; 2]; 2]>,
}

/// Attachments by their place in the render pass.
#[derive(Clone, Default)]
pub struct Subpass {
    pub colors: Vec<Option<usize>>,
    pub depth: Option<usize>,
    pub stencil: Option<usize>,
    pub inputs: Vec<usize>,
    /// Source, destination and aspect mask.
    pub resolves: Vec<(usize, usize, u32)>,
    pub view_mask: u32,
}

pub struct Framebuffer {
    pub attachments: Vec<Id>,
    pub layers: u32,
}

impl Subpass {
    pub fn uses(&self, attachment: usize) -> bool {
        self.colors.iter().chain([&self.depth, &self.stencil]).any(|one| *one == Some(attachment))
            || self.inputs.contains(&attachment)
            || self.resolves.iter().any(|resolve| resolve.1 == attachment)
    }

    fn new(description: &SubpassDescription, view_mask: u32, attachments: usize) -> Subpass {
        let index = |reference: &AttachmentReference| {
            Some(reference.attachment() as usize).filter(|at| *at < attachments)
        };
        let colors: Vec<_> = description.color_attachments().map(index).collect();
        let depth = description.depth_stencil_attachment().and_then(index);
        let targets = description.resolve_attachments().unwrap_or_default().map(index);
        let color_resolve =
            |(from, to): (&Option<usize>, Option<usize>)| Some(((*from)?, to?, Aspects::COLOR.as_raw()));
        let mut resolves: Vec<_> = colors.iter().zip(targets).filter_map(color_resolve).collect();
        if let Some(modes) = description.next::<VkSubpassDescriptionDepthStencilResolve>()
            && let Some(to) = modes.depth_stencil_resolve_attachment().and_then(|to| index(to.as_ref()))
            && let Some(from) = depth
        {
            let both = [
                (modes.depth_resolve_mode(), Aspects::DEPTH),
                (modes.stencil_resolve_mode(), Aspects::STENCIL),
            ];
            let resolved = both.iter().filter(|(mode, _)| !mode.is_empty());
            resolves.push((from, to, resolved.fold(0, |all, (_, aspect)| all | aspect.as_raw())));
        }
        let rates = description.next::<VkFragmentShadingRateAttachmentInfoKHR>();
        let rates = rates.and_then(|rates| rates.fragment_shading_rate_attachment()).map(AsRef::as_ref);
        Subpass {
            colors,
            depth,
            stencil: depth,
            inputs: description.input_attachments().chain(rates).filter_map(index).collect(),
            resolves,
            view_mask: description.view_mask().unwrap_or(view_mask),
        }
    }
}

impl Attachment {
    fn new(description: &AttachmentDescription) -> Attachment {
        let both = [description.initial_layout(), description.final_layout()];
        let stencil = description.next::<VkAttachmentDescriptionStencilLayout>();
        let stencil = stencil.map_or(both, |own| [own.stencil_initial_layout(), own.stencil_final_layout()]);
        Attachment {
            format: description.format().as_raw() as u32,
            load: [description.load_op(), description.stencil_load_op()],
            store: [description.store_op(), description.stencil_store_op()],
            layouts: Some([both.map(layout_number), stencil.map(layout_number)]),
        }
    }
}

impl RenderPass {
    pub(super) fn new(info: &RenderPassInfo) -> RenderPass {
        let attachments: Vec<_> = info.attachments().map(Attachment::new).collect();
        let masks = info.next::<VkRenderPassMultiviewCreateInfo>().map(|views| views.view_masks());
        let masks = masks.unwrap_or_default().chain(std::iter::repeat(0));
        let subpasses =
            info.subpasses().zip(masks).map(|(one, mask)| Subpass::new(one, mask, attachments.len()));
        let external =
            |one: &SubpassDependency| [one.src_subpass(), one.dst_subpass()].contains(&vk::SUBPASS_EXTERNAL);
        RenderPass {
            subpasses: subpasses.collect(),
            attachments,
            external_dependencies: info.dependencies().any(external),
        }
    }
}

impl Framebuffer {
    pub(super) fn new(info: &VkFramebufferCreateInfo) -> Framebuffer {
        let attachments = info.attachments().unwrap_or_default().map(Option::unwrap_or_default);
        Framebuffer { attachments: attachments.collect(), layers: info.layers() }
    }
}
