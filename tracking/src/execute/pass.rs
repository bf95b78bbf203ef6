//! A render pass instance: its attachments, and the regions of them that it covers. Dynamic
//! rendering is treated as a render pass with one subpass.

use super::region::Region;
use crate::Subresource;
use crate::state::{Attachment, ImageView, RenderPass, State, Subpass};
use ash::vk::{self, AttachmentLoadOp as Load, AttachmentStoreOp as Store};
use std::sync::Arc;
use vkrepro_api::texel::{Aspect, Texel};
use vkrepro_api::view::*;
use vkrepro_api::{Id, Struct};

pub const COLOR: u32 = vk::ImageAspectFlags::COLOR.as_raw();
pub const DEPTH: u32 = vk::ImageAspectFlags::DEPTH.as_raw();
pub const STENCIL: u32 = vk::ImageAspectFlags::STENCIL.as_raw();

/// A render pass instance that is under way.
#[derive(Clone)]
pub struct Pass {
    pub description: Arc<RenderPass>,
    pub dynamic: bool,
    pub views: Vec<Id>,
    /// `render_area` as a `VkRect2D`.
    #[deprecated = "use `render_area`"]
    pub area: Struct,
    pub render_area: vk::Rect2D,
    pub layers: u32,
    pub current: usize,
    /// The colour attachments that `vkCmdSetRenderingAttachmentLocations` has unmapped.
    pub unmapped: Vec<usize>,
    /// The location that each colour attachment has been given, if any has.
    pub(super) locations: Vec<u32>,
    pub(super) clear_values: Vec<Option<VkClearValue>>,
    /// The aspects of each attachment that take part, and those written so far.
    aspects: Vec<u32>,
    pub(super) written: Vec<u32>,
    pub(super) resuming: bool,
    pub(super) suspending: bool,
}

/// Which layers of a view an operation covers.
#[derive(Clone, Copy)]
pub enum Layers {
    Range(u32, u32),
    Views(u32),
}

/// The attachments of dynamic rendering, numbered as those of a render pass are.
#[derive(Default)]
struct DynamicAttachments {
    attachments: Vec<Attachment>,
    views: Vec<Id>,
    aspects: Vec<u32>,
    clear_values: Vec<Option<VkClearValue>>,
    resolves: Vec<(usize, usize, u32)>,
}

impl DynamicAttachments {
    fn push(
        &mut self,
        view: Id,
        aspect: u32,
        load: Load,
        store: Store,
        value: Option<&VkClearValue>,
    ) -> usize {
        self.attachments.push(Attachment { load: [load; 2], store: [store; 2], ..Attachment::default() });
        self.views.push(view);
        self.aspects.push(aspect);
        self.clear_values.push(value.cloned());
        self.views.len() - 1
    }

    fn add(&mut self, info: &VkRenderingAttachmentInfo, aspect: u32) -> Option<usize> {
        let from =
            self.push(info.image_view()?, aspect, info.load_op(), info.store_op(), Some(info.clear_value()));
        if let Some(view) = info.resolve_image_view().filter(|_| !info.resolve_mode().is_empty()) {
            let to = self.push(view, aspect, Load::NONE_KHR, Store::STORE, None);
            self.resolves.push((from, to, aspect));
        }
        Some(from)
    }
}

impl Pass {
    pub fn subpass(&self) -> Option<&Subpass> {
        self.description.subpasses.get(self.current)
    }

    pub fn view_mask(&self) -> u32 {
        self.subpass().map_or(0, |subpass| subpass.view_mask)
    }

    /// The attachment that a clear of this aspect and colour index goes to.
    pub fn attachment_for(&self, aspect: Aspect, color: u32) -> Option<usize> {
        let subpass = self.subpass()?;
        match aspect {
            Aspect::Depth => subpass.depth,
            Aspect::Stencil => subpass.stencil,
            _ => *subpass.colors.get(color as usize)?,
        }
    }

    pub fn view<'a>(&self, state: &'a State, attachment: usize) -> Option<&'a ImageView> {
        state.image_views.get(self.views.get(attachment)?)
    }

    pub(super) fn layers_under(&self, view_mask: u32) -> Layers {
        if view_mask == 0 { Layers::Range(0, self.layers) } else { Layers::Views(view_mask) }
    }

    #[allow(deprecated)]
    fn new(description: Arc<RenderPass>, area: &VkRect2D, views: Vec<Id>, layers: u32) -> Pass {
        let count = description.attachments.len();
        Pass {
            description,
            dynamic: false,
            views,
            area: area.tree().clone(),
            render_area: area.to_ash(),
            layers,
            current: 0,
            unmapped: Vec::new(),
            locations: Vec::new(),
            clear_values: Vec::new(),
            aspects: vec![COLOR | DEPTH | STENCIL; count],
            written: vec![0; count],
            resuming: false,
            suspending: false,
        }
    }

    pub(super) fn classic(state: &State, info: &VkRenderPassBeginInfo) -> Option<Pass> {
        let description = state.render_passes.get(&info.render_pass())?.clone();
        let framebuffer = state.framebuffers.get(&info.framebuffer())?;
        let imageless = info.next::<VkRenderPassAttachmentBeginInfo>().map(|all| all.attachments());
        let views = framebuffer.attachments.iter().copied().chain(imageless.unwrap_or_default()).collect();
        let mut pass = Pass::new(description, info.render_area(), views, framebuffer.layers);
        pass.clear_values = info.clear_values().cloned().map(Some).collect();
        Some(pass)
    }

    pub(super) fn dynamic(info: &VkRenderingInfo) -> Pass {
        let mut subpass = Subpass { view_mask: info.view_mask(), ..Subpass::default() };
        let mut all = DynamicAttachments::default();
        subpass.colors = info.color_attachments().map(|one| all.add(one, COLOR)).collect();
        subpass.depth = info.depth_attachment().and_then(|one| all.add(one, DEPTH));
        subpass.stencil = info.stencil_attachment().and_then(|one| all.add(one, STENCIL));
        let rates = info
            .next::<VkRenderingFragmentShadingRateAttachmentInfoKHR>()
            .and_then(|rates| rates.image_view());
        subpass.inputs.extend(rates.map(|view| all.push(view, COLOR, Load::LOAD, Store::STORE, None)));
        subpass.resolves = all.resolves;
        let description = RenderPass {
            attachments: all.attachments,
            subpasses: vec![subpass],
            external_dependencies: false,
        };
        let mut pass = Pass::new(Arc::new(description), info.render_area(), all.views, info.layer_count());
        (pass.dynamic, pass.clear_values, pass.aspects) = (true, all.clear_values, all.aspects);
        pass.resuming = info.flags().contains(vk::RenderingFlags::RESUMING);
        pass.suspending = info.flags().contains(vk::RenderingFlags::SUSPENDING);
        pass
    }

    /// A rectangle of an attachment, in every sample: a region for each aspect and layer.
    pub(super) fn regions(
        &self,
        state: &State,
        attachment: usize,
        aspects: u32,
        rect: vk::Rect2D,
        layers: Layers,
    ) -> Vec<(Region, Texel)> {
        let Some((view, image)) =
            self.view(state, attachment).and_then(|view| Some((view, state.images.get(&view.image)?)))
        else {
            return Vec::new();
        };
        let start = [rect.offset.x, rect.offset.y].map(i64::from);
        let sides = [rect.extent.width, rect.extent.height].map(u64::from);
        let count = [0, 1].map(|axis| sides[axis].saturating_add_signed(start[axis].min(0)));
        let available = if view.of_slices { image.extent[2] } else { image.layers }
            .min(view.layers.end)
            .saturating_sub(view.layers.start);
        let layers: Vec<u32> = match layers {
            Layers::Range(first, count) => (first..first.saturating_add(count).min(available)).collect(),
            Layers::Views(mask) => (0..available.min(32)).filter(|view| mask >> view & 1 != 0).collect(),
        };
        let aspects = aspects & self.aspects[attachment];
        let aspects =
            if image.format.planes.is_empty() || aspects & COLOR == 0 { aspects } else { view.aspects };
        let mut regions = Vec::new();
        for aspect in image.format.aspects(aspects) {
            // A view changes how a colour is stored, but never its size.
            let texel = Some(view.format.texel(Aspect::Color))
                .filter(|own| view.format.has(own.aspect) && own.bytes() == image.texel(aspect).bytes());
            for layer in layers.iter().map(|layer| view.layers.start + layer) {
                let (layer, slice, deep) =
                    if view.of_slices { (0, layer.into(), 1) } else { (layer, 0, u64::MAX) };
                let corner = [start[0].max(0) as u64, start[1].max(0) as u64, slice];
                let region = Region::elements(
                    image,
                    view.image,
                    Subresource { aspect, mip: view.mips.start, layer },
                    corner,
                    [count[0], count[1], deep],
                );
                regions.extend(region.map(|region| (region, texel.unwrap_or(image.texel(aspect)))));
            }
        }
        regions
    }
}
