//! Render pass instances: load and store operations, resolves, attachment clears and draws.
//! Dynamic rendering is treated as a render pass with one subpass.

use super::transfer::clear_words;
use super::{Effect, Executor, Listener, Ownership, Region, Written};
use crate::api::{CallId as C, F, structs as s};
use crate::state::{Attachment, ImageView, RenderPass, State, Subpass};
use crate::texel::{Aspect, Texel};
use crate::{Call, Grade, Id, Plane, Quality, Struct};
use ash::vk::{self, AttachmentLoadOp as Load, AttachmentStoreOp as Store};
use std::sync::Arc;

const COLOR: u32 = vk::ImageAspectFlags::COLOR.as_raw();
const DEPTH: u32 = vk::ImageAspectFlags::DEPTH.as_raw();
const STENCIL: u32 = vk::ImageAspectFlags::STENCIL.as_raw();

/// A render pass instance that is under way.
#[derive(Clone)]
pub struct Pass {
    pub description: Arc<RenderPass>,
    pub dynamic: bool,
    pub views: Vec<Id>,
    /// The `VkRect2D` that is rendered to.
    pub area: Struct,
    pub layers: u32,
    pub current: usize,
    /// The colour attachments that `vkCmdSetRenderingAttachmentLocations` has unmapped.
    pub unmapped: Vec<usize>,
    clear_values: Vec<Struct>,
    /// The aspects of each attachment that take part, and those written so far.
    aspects: Vec<u32>,
    written: Vec<u32>,
    resuming: bool,
    suspending: bool,
}

/// Which layers of a view an operation covers.
#[derive(Clone, Copy)]
enum Layers {
    Range(u32, u32),
    Views(u32),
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

    fn layers_under(&self, view_mask: u32) -> Layers {
        if view_mask == 0 { Layers::Range(0, self.layers) } else { Layers::Views(view_mask) }
    }

    fn new(description: Arc<RenderPass>, info: &Struct, views: Vec<Id>, layers: u32) -> Pass {
        let count = description.attachments.len();
        Pass {
            description,
            dynamic: false,
            views,
            area: info.at(F::renderArea).clone(),
            layers,
            current: 0,
            unmapped: Vec::new(),
            clear_values: info.structs(F::pClearValues).cloned().collect(),
            aspects: vec![COLOR | DEPTH | STENCIL; count],
            written: vec![0; count],
            resuming: false,
            suspending: false,
        }
    }

    fn classic(state: &State, info: &Struct) -> Option<Pass> {
        let (description, framebuffer) = (
            state.render_passes.get(&info.id(F::renderPass))?,
            state.framebuffers.get(&info.id(F::framebuffer))?,
        );
        let imageless = info.chained(&s::VkRenderPassAttachmentBeginInfo).ids(F::pAttachments);
        let views = framebuffer.attachments.iter().copied().chain(imageless).collect();
        Some(Pass::new(description.clone(), info, views, framebuffer.layers))
    }

    fn dynamic(info: &Struct) -> Pass {
        let mut subpass = Subpass { view_mask: info.u32(F::viewMask), ..Subpass::default() };
        let (mut attachments, mut views, mut aspects, mut clear_values) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut add = |source: &Struct, view: Id, aspect: u32, (load, store): (i32, i32)| {
            attachments.push(Attachment {
                load: [Load::from_raw(load); 2],
                store: [Store::from_raw(store); 2],
                ..Attachment::default()
            });
            views.push(view);
            aspects.push(aspect);
            clear_values.push(source.at(F::clearValue).clone());
            views.len() - 1
        };
        let colors = info.structs(F::pColorAttachments).map(|one| (one, COLOR));
        for (source, aspect) in
            colors.chain([(info.at(F::pDepthAttachment), DEPTH), (info.at(F::pStencilAttachment), STENCIL)])
        {
            let operations = (source.i32(F::loadOp), source.i32(F::storeOp));
            let at =
                source.flag(F::imageView).then(|| add(source, source.id(F::imageView), aspect, operations));
            if let Some(from) = at.filter(|_| source.flag(F::resolveMode) && source.flag(F::resolveImageView))
            {
                subpass.resolves.push((
                    from,
                    add(source, source.id(F::resolveImageView), aspect, (Load::NONE_KHR.as_raw(), 0)),
                    aspect,
                ));
            }
            match aspect {
                COLOR => subpass.colors.push(at),
                DEPTH => subpass.depth = at,
                _ => subpass.stencil = at,
            }
        }
        let rates = info.chained(&s::VkRenderingFragmentShadingRateAttachmentInfoKHR);
        subpass
            .inputs
            .extend(rates.flag(F::imageView).then(|| add(rates, rates.id(F::imageView), COLOR, (0, 0))));
        let description =
            Arc::new(RenderPass { attachments, subpasses: vec![subpass], external_dependencies: false });
        let flag = |flag: vk::RenderingFlags| info.any(F::flags, flag.as_raw());
        let (resuming, suspending) =
            (flag(vk::RenderingFlags::RESUMING), flag(vk::RenderingFlags::SUSPENDING));
        Pass {
            dynamic: true,
            clear_values,
            aspects,
            resuming,
            suspending,
            ..Pass::new(description, info, views, info.u32(F::layerCount))
        }
    }

    /// A rectangle of an attachment, in every sample: a region for each aspect and layer.
    fn regions(
        &self,
        state: &State,
        attachment: usize,
        aspects: u32,
        rect: &Struct,
        layers: Layers,
    ) -> Vec<(Region, Texel)> {
        let Some((view, image)) =
            self.view(state, attachment).and_then(|view| Some((view, state.images.get(&view.image)?)))
        else {
            return Vec::new();
        };
        let (offset, extent) = (rect.at(F::offset), rect.at(F::extent));
        let start = [F::x, F::y].map(|axis| i64::from(offset.i32(axis)));
        let count = [(0, F::width), (1, F::height)]
            .map(|(axis, side)| extent.u64(side).saturating_add_signed(start[axis].min(0)));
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
                    Plane { aspect, mip: view.mips.start, layer },
                    corner,
                    [count[0], count[1], deep],
                );
                regions.extend(region.map(|region| (region, texel.unwrap_or(image.texel(aspect)))));
            }
        }
        regions
    }
}

impl<L: Listener> Executor<'_, L> {
    /// Returns whether the call is one of this module's.
    pub(super) fn pass_command(&mut self, call: &Call) -> bool {
        if call.id.begins_pass() {
            let pass = if call.id == C::vkCmdBeginRendering {
                Some(Pass::dynamic(call.info()))
            } else {
                Pass::classic(self.state, call.info())
            };
            self.bound.forget_reads();
            self.pass = pass.map(|mut pass| {
                self.change_layouts(&pass, false);
                self.load(&mut pass);
                pass
            });
            return true;
        }
        let ours = call.id.advances_pass()
            || call.id.ends_pass()
            || matches!(call.id, C::vkCmdClearAttachments | C::vkCmdSetRenderingAttachmentLocations);
        let Some(mut pass) = self.pass.take_if(|_| ours) else { return ours };
        match call.id {
            C::vkCmdClearAttachments => {
                call.structs(F::pAttachments).for_each(|clear| self.clear_attachment(&mut pass, clear, call))
            }
            C::vkCmdSetRenderingAttachmentLocations => {
                let locations = call.info().nums(F::pColorAttachmentLocations).enumerate();
                pass.unmapped = locations
                    .filter(|(_, location)| *location as u32 == vk::ATTACHMENT_UNUSED)
                    .map(|(at, _)| at)
                    .collect();
            }
            _ if call.id.advances_pass() => {
                self.resolve_subpass(&mut pass);
                pass.current += 1;
                self.load(&mut pass);
            }
            _ if pass.suspending => return true,
            _ => {
                self.resolve_subpass(&mut pass);
                self.store(&pass);
                self.change_layouts(&pass, true);
                return true;
            }
        }
        self.pass = Some(pass);
        true
    }

    /// The image is in its final layout from the start, since nothing can look at it in between.
    fn change_layouts(&mut self, pass: &Pass, ending: bool) {
        if pass.description.external_dependencies {
            self.emit(Effect::Barrier(None));
        }
        for (at, attachment) in pass.description.attachments.iter().enumerate().filter(|_| !ending) {
            let (Some(view), Some(layouts)) = (pass.view(self.state, at), attachment.layouts) else {
                continue;
            };
            let Some(image) = self.state.images.get(&view.image) else { continue };
            let aspects = if image.format.planes.is_empty() { u32::MAX } else { view.aspects };
            for plane in image.planes_in(
                aspects,
                view.mips.clone(),
                if view.of_slices { 0..1 } else { view.layers.clone() },
            ) {
                let [old, new] = layouts[usize::from(plane.aspect == Aspect::Stencil)];
                self.emit(Effect::Layout { image: view.image, plane, old, new, ownership: Ownership::Kept });
                if old == 0 {
                    self.write(Region::plane(image, view.image, plane), Written::Undefined);
                }
            }
        }
    }

    /// Load operations happen where a subpass is the first to use an attachment, view by view.
    fn load(&mut self, pass: &mut Pass) {
        let description = pass.description.clone();
        let Some(subpass) = pass.subpass().cloned() else { return };
        for (at, attachment) in description.attachments.iter().enumerate().filter(|(at, _)| subpass.uses(*at))
        {
            let mut earlier =
                description.subpasses[..pass.current].iter().filter(|other| other.uses(at)).peekable();
            let first_use = earlier.peek().is_none();
            let views = earlier.fold(subpass.view_mask, |mask, other| mask & !other.view_mask);
            if !first_use && views == 0 {
                continue;
            }
            for (region, texel) in
                pass.regions(self.state, at, u32::MAX, &pass.area, pass.layers_under(views))
            {
                match (
                    attachment.load[usize::from(texel.aspect == Aspect::Stencil)],
                    pass.clear_values.get(at),
                ) {
                    _ if pass.resuming => pass.written[at] |= texel.aspect.flags().as_raw(),
                    (Load::CLEAR, Some(value)) => {
                        pass.written[at] |= texel.aspect.flags().as_raw();
                        self.write(
                            Some(region),
                            Written::Clear {
                                texel,
                                value: clear_words(value, texel.aspect),
                                condition: None,
                            },
                        );
                    }
                    (Load::CLEAR | Load::DONT_CARE, _) => self.write(Some(region), Written::Undefined),
                    (Load::LOAD, _) => self.read(Some(region)),
                    _ => {}
                }
            }
        }
    }

    fn resolve_subpass(&mut self, pass: &mut Pass) {
        let layers = pass.layers_under(pass.view_mask());
        for (from, to, aspects) in pass.subpass().map(|subpass| subpass.resolves.clone()).unwrap_or_default()
        {
            pass.written[to] |= aspects;
            for aspect in crate::api::bits(aspects.into()) {
                let side =
                    |attachment| pass.regions(self.state, attachment, aspect as u32, &pass.area, layers);
                side(from).into_iter().zip(side(to)).for_each(|((from, _), (to, _))| self.resolve(from, to));
            }
        }
    }

    fn store(&mut self, pass: &Pass) {
        for (at, attachment) in pass.description.attachments.iter().enumerate() {
            let users = pass.description.subpasses.iter().filter(|subpass| subpass.uses(at));
            let Some(views) = users.map(|subpass| subpass.view_mask).reduce(|all, mask| all | mask) else {
                continue;
            };
            for (region, texel) in
                pass.regions(self.state, at, u32::MAX, &pass.area, pass.layers_under(views))
            {
                let store = attachment.store[usize::from(texel.aspect == Aspect::Stencil)];
                if store == Store::DONT_CARE
                    || store == Store::NONE && pass.written[at] & texel.aspect.flags().as_raw() != 0
                {
                    self.write(Some(region), Written::Undefined);
                }
            }
        }
    }

    fn clear_attachment(&mut self, pass: &mut Pass, clear: &Struct, call: &Call) {
        let mask = clear.u32(F::aspectMask);
        for aspect in [Aspect::Color, Aspect::Depth, Aspect::Stencil]
            .into_iter()
            .filter(|aspect| mask & aspect.flags().as_raw() != 0)
        {
            let Some(at) = pass.attachment_for(aspect, clear.u32(F::colorAttachment)) else { continue };
            pass.written[at] |= aspect.flags().as_raw();
            let value = clear_words(clear.at(F::clearValue), aspect);
            for rect in call.structs(F::pRects) {
                let layers = match pass.view_mask() {
                    0 => Layers::Range(rect.u32(F::baseArrayLayer), rect.u32(F::layerCount)),
                    views => Layers::Views(views),
                };
                for (region, texel) in
                    pass.regions(self.state, at, aspect.flags().as_raw(), rect.at(F::rect), layers)
                {
                    self.write(Some(region), Written::Clear { texel, value, condition: self.condition });
                }
            }
        }
    }

    /// A draw may write anywhere in the render area.
    pub(super) fn rasterize(&mut self, depth: bool, stencil: bool) {
        let Some(mut pass) = self.pass.take() else { return };
        let description = pass.description.clone();
        if let Some(subpass) = description.subpasses.get(pass.current) {
            let colors = subpass.colors.iter().map(|at| (*at, COLOR));
            let targets = colors.chain([
                (subpass.depth.filter(|_| depth), DEPTH),
                (subpass.stencil.filter(|_| stencil), STENCIL),
            ]);
            for (at, aspect) in targets.filter_map(|(at, aspect)| Some((at?, aspect))) {
                pass.written[at] |= aspect;
                for (region, texel) in
                    pass.regions(self.state, at, aspect, &pass.area, pass.layers_under(subpass.view_mask))
                {
                    self.write(Some(region), Written::Shaded(Quality::of(Grade::Drawn, texel)));
                }
            }
        }
        self.pass = Some(pass);
    }
}
