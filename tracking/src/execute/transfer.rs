//! Clears outside a render pass, fills, updates, copies, blits and resolves.

use super::effect::{Effect, Listener, Written};
use super::geometry::{CopyGeometry, in_elements};
use super::region::{Region, Space};
use super::sink::Sink;
use crate::Quality;
use crate::state::{Image, State};
use ash::vk;
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::*;
use vkrepro_api::{Id, Result};

#[inline]
pub fn run(sink: &mut Sink<'_, impl Listener>, call: TransferCall<'_>) -> Result<()> {
    use TransferCall::*;
    match call {
        vkCmdFillBuffer(call) => {
            let all = Region::buffer(sink.state, call.dst_buffer(), call.dst_offset(), call.size());
            let words = all.and_then(|all| {
                Region::linear(all.resource, all.space, all.offset..all.offset + (all.size[0] & !3))
            });
            sink.write(words, Written::Fill(call.data()));
        }
        vkCmdUpdateBuffer(call) => {
            let region =
                Region::buffer(sink.state, call.dst_buffer(), call.dst_offset(), call.data().len() as u64);
            sink.write(
                region,
                Written::Bytes(&call.data()[..region.map_or(0, |region| region.bytes() as usize)]),
            );
        }
        vkCmdClearColorImage(call) => {
            clear_image(sink, call.as_ref(), vk::ImageAspectFlags::COLOR, |_| Some(call.color()?.uint32()));
        }
        vkCmdClearDepthStencilImage(call) => {
            let value = |aspect| Some(call.depth_stencil().ok()?.words(aspect));
            clear_image(sink, call.as_ref(), !vk::ImageAspectFlags::COLOR, value);
        }
        vkCmdCopyBuffer(call) => copy_buffer(sink, call.as_ref()),
        vkCmdCopyBuffer2(call) => copy_buffer(sink, call.copy_buffer_info()?.as_ref()),
        vkCmdCopyBufferToImage(call) => upload(sink, call.as_ref()),
        vkCmdCopyBufferToImage2(call) => upload(sink, call.copy_buffer_to_image_info()?.as_ref()),
        vkCmdCopyImageToBuffer(call) => download(sink, call.as_ref()),
        vkCmdCopyImageToBuffer2(call) => download(sink, call.copy_image_to_buffer_info()?.as_ref()),
        vkCopyMemoryToImage(call) => {
            let info = call.copy_memory_to_image_info()?;
            info.regions().for_each(|copy| copy_from_host(sink, info.dst_image(), copy));
        }
        vkCmdCopyImage(call) => copy_image(sink, call.as_ref(), copy),
        vkCmdCopyImage2(call) => copy_image(sink, call.copy_image_info()?.as_ref(), copy),
        vkCopyImageToImage(call) => copy_image(sink, call.copy_image_to_image_info()?.as_ref(), copy),
        vkCmdResolveImage(call) => copy_image(sink, call.as_ref(), Sink::resolve),
        vkCmdResolveImage2(call) => copy_image(sink, call.resolve_image_info()?.as_ref(), Sink::resolve),
        vkCmdBlitImage(call) => blit(sink, call.as_ref()),
        vkCmdBlitImage2(call) => blit(sink, call.blit_image_info()?.as_ref()),
    }
    Ok(())
}

/// A clear with no value is invalid usage, which `check` must get far enough to report.
fn clear_image(
    sink: &mut Sink<'_, impl Listener>,
    clear: &ClearImage,
    allowed: vk::ImageAspectFlags,
    value: impl Fn(Aspect) -> Option<[u32; 4]>,
) {
    let Some(image) = sink.state.images.get(&clear.image()) else { return };
    let all = clear.ranges().flat_map(|range| image.subresources_of_range(range));
    for at in all.filter(|at| allowed.contains(at.aspect.flags())) {
        let cleared = |value| Written::Clear { texel: image.texel(at.aspect), value, condition: None };
        let written = value(at.aspect).map_or(Written::Unknown(Quality::UNDEFINED), cleared);
        sink.write(Region::subresource(image, clear.image(), at), written);
    }
}

fn copy(sink: &mut Sink<'_, impl Listener>, from: Region, to: Region) {
    let (from, to) = from.paired(to);
    sink.emit(Effect::Copy { from, to });
}

fn copy_buffer(sink: &mut Sink<'_, impl Listener>, info: &CopyBuffer) {
    for region in info.regions() {
        let from = Region::buffer(sink.state, info.src_buffer(), region.src_offset(), region.size());
        let to = Region::buffer(sink.state, info.dst_buffer(), region.dst_offset(), region.size());
        from.zip(to).into_iter().for_each(|(from, to)| copy(sink, from, to));
    }
}

/// For each subresource of a copy, its bytes in the buffer and its texels in the image.
fn buffer_image_pairs(state: &State, buffer: Id, id: Id, copy: &BufferImageCopy) -> Vec<(Region, Region)> {
    let (Some(image), Some(start)) = (state.images.get(&id), copy.buffer_offset()) else { return Vec::new() };
    let geometry = CopyGeometry::of(image, copy);
    let pair = |(nth, at): (usize, &_)| {
        let offset = start.saturating_add(geometry.start_of(nth));
        let bytes = Region::buffer_rows(state, buffer, offset, geometry.size, geometry.pitch);
        bytes.zip(Region::elements(image, id, *at, geometry.start, geometry.count))
    };
    geometry.planes.iter().enumerate().filter_map(pair).collect()
}

fn upload(sink: &mut Sink<'_, impl Listener>, info: &CopyBufferToImage) {
    for region in info.regions() {
        for (bytes, texels) in buffer_image_pairs(sink.state, info.src_buffer(), info.dst_image(), region) {
            copy(sink, bytes, texels);
        }
    }
}

fn download(sink: &mut Sink<'_, impl Listener>, info: &CopyImageToBuffer) {
    for region in info.regions() {
        for (bytes, texels) in buffer_image_pairs(sink.state, info.dst_buffer(), info.src_image(), region) {
            copy(sink, texels, bytes);
        }
    }
}

fn copy_from_host(sink: &mut Sink<'_, impl Listener>, id: Id, copy: &VkMemoryToImageCopy) {
    let Some(image) = sink.state.images.get(&id) else { return };
    let (source, geometry) = (copy.host_pointer(), CopyGeometry::of(image, copy.as_ref()));
    for (nth, at) in geometry.planes.iter().enumerate() {
        let region = Region::elements(image, id, *at, geometry.start, geometry.count);
        if geometry.fits(image) && geometry.bytes() <= source.len() as u64 {
            let row = |start: u64| &source[start as usize..][..geometry.size[0] as usize];
            let rows: Vec<&[u8]> = geometry.row_offsets(nth).map(row).collect();
            sink.write(region, Written::Bytes(&rows.concat()));
        } else {
            sink.write(region, Written::Undefined);
        }
    }
}

/// One side of an image copy, a slice at a time where slices are paired with layers.
fn copy_side(
    (image, id): (&Image, Id),
    layers: &VkImageSubresourceLayers,
    start: [u64; 3],
    count: [u64; 3],
    sliced: bool,
) -> Vec<Region> {
    let deep = if image.kind == vk::ImageType::TYPE_3D { count[2] } else { image.samples.into() };
    let boxes = image
        .subresources_of_layers(layers)
        .filter_map(|at| Region::elements(image, id, at, start, [count[0], count[1], deep]));
    match sliced {
        true => {
            boxes.flat_map(|whole| (0..whole.size[2]).filter_map(move |slice| whole.slice(slice))).collect()
        }
        false => boxes.collect(),
    }
}

fn copy_image<'a, L: Listener>(
    sink: &mut Sink<'a, L>,
    info: &CopyImage,
    transfer: fn(&mut Sink<'a, L>, Region, Region),
) {
    let side = |id: Id| Some((sink.state.images.get(&id)?, id));
    let (Some(from), Some(to)) = (side(info.src_image()), side(info.dst_image())) else { return };
    for region in info.regions() {
        let (from_start, count) = in_elements(from.0, region.src_offset(), region.extent());
        let (to_start, _) = in_elements(to.0, region.dst_offset(), region.extent());
        let sliced = from.0.kind != to.0.kind;
        let sources = copy_side(from, region.src_subresource(), from_start, count, sliced);
        let targets = copy_side(to, region.dst_subresource(), to_start, count, sliced);
        sources.into_iter().zip(targets).for_each(|(from, to)| transfer(sink, from, to));
    }
}

fn blit_side(
    state: &State,
    id: Id,
    layers: &VkImageSubresourceLayers,
    corners: [&VkOffset3D; 2],
) -> Vec<Region> {
    let Some(image) = state.images.get(&id) else { return Vec::new() };
    let block = [image.format.block[0], image.format.block[1], 1].map(u64::from);
    let [one, other] = corners.map(|corner| corner.axes().map(|axis| axis.max(0) as u64));
    let start = [0, 1, 2].map(|axis| one[axis].min(other[axis]) / block[axis]);
    let count = [0, 1, 2].map(|axis| one[axis].max(other[axis]).div_ceil(block[axis]) - start[axis]);
    image
        .subresources_of_layers(layers)
        .filter_map(|at| Region::elements(image, id, at, start, count))
        .collect()
}

fn blit(sink: &mut Sink<'_, impl Listener>, info: &BlitImage) {
    let Some(target) = sink.state.images.get(&info.dst_image()) else { return };
    for region in info.regions() {
        let sources = blit_side(sink.state, info.src_image(), region.src_subresource(), region.src_offsets());
        let targets = blit_side(sink.state, info.dst_image(), region.dst_subresource(), region.dst_offsets());
        let backwards =
            |[first, second]: [&VkOffset3D; 2], axis: usize| first.axes()[axis] > second.axes()[axis];
        let mirrored = [0, 1, 2]
            .map(|axis| backwards(region.src_offsets(), axis) != backwards(region.dst_offsets(), axis));
        for (from, to) in sources.into_iter().zip(targets) {
            if let Space::Plane(_, at) = to.space {
                sink.blit(from, to, target.texel(at.aspect), mirrored);
            }
        }
    }
}
