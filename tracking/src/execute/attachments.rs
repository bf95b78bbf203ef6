//! What happens to attachments: load and store operations, resolves, clears and draws.

use super::effect::{Condition, Effect, Listener, Ownership, Written};
use super::pass::{COLOR, DEPTH, Layers, Pass, STENCIL};
use super::region::Region;
use super::sink::Sink;
use crate::state::UNDEFINED_LAYOUT;
use crate::{Grade, Quality};
use ash::vk::{self, AttachmentLoadOp as Load, AttachmentStoreOp as Store};
use vkrepro_api::Result;
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::{AttachmentsCall, vkCmdClearAttachments};

/// `current` is the render pass instance that is under way.
pub fn run(
    sink: &mut Sink<'_, impl Listener>,
    current: &mut Option<Pass>,
    condition: Option<Condition>,
    call: AttachmentsCall<'_>,
) -> Result<()> {
    use AttachmentsCall::*;
    match (call, current.as_mut()) {
        (vkCmdBeginRenderPass(call), _) => {
            *current = begin(sink, Pass::classic(sink.state, call.render_pass_begin()?))
        }
        (vkCmdBeginRenderPass2(call), _) => {
            *current = begin(sink, Pass::classic(sink.state, call.render_pass_begin()?))
        }
        (vkCmdBeginRendering(call), _) => *current = begin(sink, Some(Pass::dynamic(call.rendering_info()?))),
        // Outside a render pass instance, the rest are invalid and have nothing to act on.
        (_, None) => {}
        (vkCmdClearAttachments(call), Some(pass)) => clear(sink, pass, call, condition),
        (vkCmdSetRenderingAttachmentLocations(call), Some(pass)) => {
            let locations =
                call.location_info()?.color_attachment_locations().unwrap_or_default().enumerate();
            pass.unmapped = locations
                .filter(|(_, location)| *location == vk::ATTACHMENT_UNUSED)
                .map(|(at, _)| at)
                .collect();
        }
        (vkCmdNextSubpass(_) | vkCmdNextSubpass2(_), Some(pass)) => {
            resolve_subpass(sink, pass);
            pass.current += 1;
            load(sink, pass);
        }
        (vkCmdEndRenderPass(_) | vkCmdEndRenderPass2(_) | vkCmdEndRendering(_), Some(pass)) => {
            if !pass.suspending {
                resolve_subpass(sink, pass);
                store(sink, pass);
                depend_on_outside(sink, pass);
            }
            *current = None;
        }
    }
    Ok(())
}

fn begin(sink: &mut Sink<'_, impl Listener>, pass: Option<Pass>) -> Option<Pass> {
    let mut pass = pass?;
    depend_on_outside(sink, &pass);
    change_layouts(sink, &pass);
    load(sink, &mut pass);
    Some(pass)
}

fn depend_on_outside(sink: &mut Sink<'_, impl Listener>, pass: &Pass) {
    if pass.description.external_dependencies {
        sink.emit(Effect::Barrier(None));
    }
}

/// The image is in its final layout from the start, since nothing can look at it in between.
fn change_layouts(sink: &mut Sink<'_, impl Listener>, pass: &Pass) {
    for (at, attachment) in pass.description.attachments.iter().enumerate() {
        let (Some(view), Some(layouts)) = (pass.view(sink.state, at), attachment.layouts) else {
            continue;
        };
        let Some(image) = sink.state.images.get(&view.image) else { continue };
        let aspects = if image.format.planes.is_empty() { u32::MAX } else { view.aspects };
        for plane in image.subresources_of_view(view, aspects) {
            let [old, new] = layouts[usize::from(plane.aspect == Aspect::Stencil)];
            sink.emit(Effect::Layout { image: view.image, plane, old, new, ownership: Ownership::Kept });
            if old == UNDEFINED_LAYOUT {
                sink.write(Region::subresource(image, view.image, plane), Written::Undefined);
            }
        }
    }
}

/// Load operations happen where a subpass is the first to use an attachment, view by view.
fn load(sink: &mut Sink<'_, impl Listener>, pass: &mut Pass) {
    let description = pass.description.clone();
    let Some(subpass) = pass.subpass().cloned() else { return };
    for (at, attachment) in description.attachments.iter().enumerate().filter(|(at, _)| subpass.uses(*at)) {
        let mut earlier =
            description.subpasses[..pass.current].iter().filter(|other| other.uses(at)).peekable();
        let first_use = earlier.peek().is_none();
        let views = earlier.fold(subpass.view_mask, |mask, other| mask & !other.view_mask);
        if !first_use && views == 0 {
            continue;
        }
        for (region, texel) in
            pass.regions(sink.state, at, u32::MAX, pass.render_area, pass.layers_under(views))
        {
            match (
                attachment.load[usize::from(texel.aspect == Aspect::Stencil)],
                pass.clear_values.get(at).and_then(Option::as_ref),
            ) {
                _ if pass.resuming => pass.written[at] |= texel.aspect.flags().as_raw(),
                (Load::CLEAR, Some(value)) => {
                    pass.written[at] |= texel.aspect.flags().as_raw();
                    sink.write(
                        Some(region),
                        Written::Clear { texel, value: value.words(texel.aspect), condition: None },
                    );
                }
                (Load::CLEAR | Load::DONT_CARE, _) => sink.write(Some(region), Written::Undefined),
                (Load::LOAD, _) => sink.read(Some(region)),
                _ => {}
            }
        }
    }
}

fn resolve_subpass(sink: &mut Sink<'_, impl Listener>, pass: &mut Pass) {
    let layers = pass.layers_under(pass.view_mask());
    for (from, to, aspects) in pass.subpass().map(|subpass| subpass.resolves.clone()).unwrap_or_default() {
        pass.written[to] |= aspects;
        for aspect in vkrepro_api::bits(aspects.into()) {
            let side =
                |attachment| pass.regions(sink.state, attachment, aspect as u32, pass.render_area, layers);
            side(from).into_iter().zip(side(to)).for_each(|((from, _), (to, _))| sink.resolve(from, to));
        }
    }
}

fn store(sink: &mut Sink<'_, impl Listener>, pass: &Pass) {
    for (at, attachment) in pass.description.attachments.iter().enumerate() {
        let users = pass.description.subpasses.iter().filter(|subpass| subpass.uses(at));
        let Some(views) = users.map(|subpass| subpass.view_mask).reduce(|all, mask| all | mask) else {
            continue;
        };
        for (region, texel) in
            pass.regions(sink.state, at, u32::MAX, pass.render_area, pass.layers_under(views))
        {
            let store = attachment.store[usize::from(texel.aspect == Aspect::Stencil)];
            if store == Store::DONT_CARE
                || store == Store::NONE && pass.written[at] & texel.aspect.flags().as_raw() != 0
            {
                sink.write(Some(region), Written::Undefined);
            }
        }
    }
}

fn clear(
    sink: &mut Sink<'_, impl Listener>,
    pass: &mut Pass,
    call: &vkCmdClearAttachments,
    condition: Option<Condition>,
) {
    for clear in call.attachments() {
        let all = [Aspect::Color, Aspect::Depth, Aspect::Stencil].into_iter();
        for aspect in all.filter(|aspect| clear.aspect_mask().contains(aspect.flags())) {
            let Some(at) = pass.attachment_for(aspect, clear.color_attachment()) else { continue };
            pass.written[at] |= aspect.flags().as_raw();
            let value = clear.clear_value().words(aspect);
            for rect in call.rects() {
                let layers = match pass.view_mask() {
                    0 => Layers::Range(rect.base_array_layer(), rect.layer_count()),
                    views => Layers::Views(views),
                };
                for (region, texel) in
                    pass.regions(sink.state, at, aspect.flags().as_raw(), rect.rect().to_ash(), layers)
                {
                    sink.write(Some(region), Written::Clear { texel, value, condition });
                }
            }
        }
    }
}

/// A draw may write anywhere in the render area.
pub fn rasterize(sink: &mut Sink<'_, impl Listener>, pass: &mut Pass, depth: bool, stencil: bool) {
    let description = pass.description.clone();
    let Some(subpass) = description.subpasses.get(pass.current) else { return };
    let colors = subpass.colors.iter().map(|at| (*at, COLOR));
    let targets = colors
        .chain([(subpass.depth.filter(|_| depth), DEPTH), (subpass.stencil.filter(|_| stencil), STENCIL)]);
    for (at, aspect) in targets.filter_map(|(at, aspect)| Some((at?, aspect))) {
        pass.written[at] |= aspect;
        for (region, texel) in
            pass.regions(sink.state, at, aspect, pass.render_area, pass.layers_under(subpass.view_mask))
        {
            sink.write(Some(region), Written::Shaded(Quality::of(Grade::Drawn, texel)));
        }
    }
}
