//! Render passes and framebuffers, with both generations of their structs in one form.

use super::State;
use crate::api::{CallId as C, F, structs as s};
use crate::{Call, Id, Struct};
use ash::vk;
use std::sync::Arc;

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

    fn new(description: &Struct, view_mask: u32, attachments: usize) -> Subpass {
        let index = |reference: &Struct| {
            Some(reference.u32(F::attachment) as usize)
                .filter(|at| !reference.is_empty() && *at < attachments)
        };
        let colors: Vec<_> = description.structs(F::pColorAttachments).map(index).collect();
        let depth = index(description.at(F::pDepthStencilAttachment));
        let targets = description.structs(F::pResolveAttachments).map(index);
        let mut resolves: Vec<_> =
            colors.iter().zip(targets).filter_map(|(from, to)| Some(((*from)?, to?, 1))).collect();
        let modes = description.chained(&s::VkSubpassDescriptionDepthStencilResolve);
        if let (Some(from), Some(to)) = (depth, index(modes.at(F::pDepthStencilResolveAttachment))) {
            resolves.push((
                from,
                to,
                u32::from(modes.flag(F::depthResolveMode)) << 1
                    | u32::from(modes.flag(F::stencilResolveMode)) << 2,
            ));
        }
        let inputs = description.structs(F::pInputAttachments).chain([description
            .chained(&s::VkFragmentShadingRateAttachmentInfoKHR)
            .at(F::pFragmentShadingRateAttachment)]);
        let view_mask = view_mask | description.u32(F::viewMask);
        Subpass {
            colors,
            depth,
            stencil: depth,
            inputs: inputs.filter_map(index).collect(),
            resolves,
            view_mask,
        }
    }
}

impl Attachment {
    fn new(description: &Struct) -> Attachment {
        let stencil = description.chained(&s::VkAttachmentDescriptionStencilLayout);
        let both = [F::initialLayout, F::finalLayout].map(|name| description.u32(name));
        let own = [F::stencilInitialLayout, F::stencilFinalLayout].map(|name| stencil.u32(name));
        Attachment {
            format: description.u32(F::format),
            load: [F::loadOp, F::stencilLoadOp]
                .map(|name| vk::AttachmentLoadOp::from_raw(description.i32(name))),
            store: [F::storeOp, F::stencilStoreOp]
                .map(|name| vk::AttachmentStoreOp::from_raw(description.i32(name))),
            layouts: Some([both, if stencil.is_empty() { both } else { own }]),
        }
    }
}

impl State {
    pub(super) fn apply_passes(&mut self, call: &Call) {
        let info = call.info();
        match call.id {
            C::vkCreateRenderPass | C::vkCreateRenderPass2 => {
                let attachments: Vec<_> = info.structs(F::pAttachments).map(Attachment::new).collect();
                let mask = |at| {
                    info.chained(&s::VkRenderPassMultiviewCreateInfo).nth(F::pViewMasks, at).unwrap_or(0)
                        as u32
                };
                let subpasses = info
                    .structs(F::pSubpasses)
                    .enumerate()
                    .map(|(at, one)| Subpass::new(one, mask(at), attachments.len()));
                let external =
                    |one: &Struct| one.u32(F::srcSubpass).max(one.u32(F::dstSubpass)) == vk::SUBPASS_EXTERNAL;
                let external_dependencies = info.structs(F::pDependencies).any(external);
                let pass = RenderPass { subpasses: subpasses.collect(), attachments, external_dependencies };
                self.render_passes.insert(call.output(), Arc::new(pass));
            }
            C::vkCreateFramebuffer => {
                let framebuffer = Framebuffer {
                    attachments: info.ids(F::pAttachments).collect(),
                    layers: info.u32(F::layers),
                };
                self.framebuffers.insert(call.output(), framebuffer);
            }
            _ => {}
        }
    }
}
