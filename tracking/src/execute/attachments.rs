//! What happens to attachments: load and store operations, resolves, clears and draws.

use super::effect::{Aim, Condition, Effect, Listener, MayWrite, Ownership, Written};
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
            pass.locations = call.location_info()?.color_attachment_locations().unwrap_or_default().collect();
            let locations = pass.locations.iter().copied().enumerate();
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

/// Channels of a colour attachment, a bit each from red to alpha.
#[derive(Clone, Copy)]
pub struct Channels {
    pub written: u8,
    /// Those that are written although the fragment shader gives them no value.
    pub valueless: u8,
}

impl Channels {
    pub const ALL: Channels = Channels { written: 0b1111, valueless: 0 };
    const NONE: Channels = Channels { written: 0, valueless: 0 };
}

/// A draw may write anywhere in the render area. `channels` is asked about each colour attachment
/// and its location.
pub fn rasterize(
    sink: &mut Sink<'_, impl Listener>,
    pass: &mut Pass,
    [depth, stencil]: [bool; 2],
    scissor: Option<vk::Rect2D>,
    channels: impl Fn(u32, u32) -> Channels,
) {
    let description = pass.description.clone();
    let Some(subpass) = description.subpasses.get(pass.current) else { return };
    let colors = subpass.colors.iter().zip(0..).map(|(at, nth)| (*at, COLOR, Some(nth)));
    let others = [
        (subpass.depth.filter(|_| depth), DEPTH, None),
        (subpass.stencil.filter(|_| stencil), STENCIL, None),
    ];
    for (at, aspect, color) in colors.chain(others) {
        let Some(at) = at else { continue };
        pass.written[at] |= aspect;
        let Channels { written, valueless } = color.map_or(Channels::ALL, |nth| {
            match pass.locations.get(nth as usize).copied().unwrap_or(nth) {
                vk::ATTACHMENT_UNUSED => Channels::NONE,
                location => channels(nth, location),
            }
        });
        for (region, texel) in
            pass.regions(sink.state, at, aspect, pass.render_area, pass.layers_under(subpass.view_mask))
        {
            // A shader need not write the channels that the format lacks.
            let stored = || texel.layout().channels.iter().fold(0, |all, channel| all | 1 << channel.index());
            let unwritten_channels = if valueless == 0 { 0 } else { valueless & stored() };
            let aim = match scissor {
                _ if written == 0 => Aim::Nowhere,
                Some(scissor) => scissored(region, texel.bytes(), scissor).map_or(Aim::Nowhere, Aim::Part),
                None => Aim::Whole,
            };
            sink.may_write(
                region,
                MayWrite { quality: Quality::of(Grade::Drawn, texel), aim, unwritten_channels },
            );
        }
    }
}

/// The part of an attachment's region that lies in a rectangle.
fn scissored(region: Region, texel_bytes: u64, rect: vk::Rect2D) -> Option<Region> {
    let in_slice = region.offset % region.pitch[1];
    let corner = [in_slice % region.pitch[0] / texel_bytes, in_slice / region.pitch[0]];
    let cut = |start: u64, length: u64, from: i32, count: u32| {
        let from = u64::try_from(from).unwrap_or(0);
        let (first, end) = (from.max(start), (from + u64::from(count)).min(start + length));
        (first < end).then(|| (first - start, end - first))
    };
    let (x, width) = cut(corner[0], region.size[0] / texel_bytes, rect.offset.x, rect.extent.width)?;
    let (y, height) = cut(corner[1], region.size[1], rect.offset.y, rect.extent.height)?;
    let offset = region.offset + x * texel_bytes + y * region.pitch[0];
    Some(Region { offset, size: [width * texel_bytes, height, region.size[2]], ..region })
}
