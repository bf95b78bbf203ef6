//! Seeded random streams of all five commands and plain copies. The order in which numbers are
//! drawn decides what a seed means.

use super::builder::{Builder, Patch, Scope};
use super::image::{ImageSpec, range};
use super::values::values;
use ash::vk;
use fastrand::Rng;
use vkrepro_api::view::*;
use vkrepro_api::{FormatDef, Id};

const COMMANDS: usize = 120;
const COMMANDS_IN_A_SUBMISSION: usize = 20;
const BUFFER_SIZE: u64 = 4099;
const MIPS: u32 = 2;
const LAYERS: u32 = 3;

/// A first one and a count, out of `total`.
fn some_of(random: &mut Rng, total: u32) -> [u32; 2] {
    let first = random.u32(..total);
    [first, random.u32(1..=total - first)]
}

fn inside(random: &mut Rng, [x, y, width, height]: [u32; 4]) -> [u32; 4] {
    let (across, down) = (some_of(random, width), some_of(random, height));
    [x + across[0], y + down[0], across[1], down[1]]
}

fn value(random: &mut Rng, spec: &ImageSpec) -> [u32; 4] {
    random.choice(values(spec.format)).unwrap_or_default()
}

fn aspects(random: &mut Rng, spec: &ImageSpec) -> vk::ImageAspectFlags {
    let some = spec.aspects() & vk::ImageAspectFlags::from_raw(random.u32(..8));
    if some.is_empty() { spec.aspects() } else { some }
}

fn pass(builder: &mut Builder, random: &mut Rng, image: Id, spec: &ImageSpec) {
    let (layers, area) = (some_of(random, LAYERS), inside(random, [0, 0, spec.extent[0], spec.extent[1]]));
    let patches = [(); 2].map(|()| Patch {
        aspects: aspects(random, spec),
        words: value(random, spec),
        place: inside(random, area),
        layers: some_of(random, layers[1]),
    });
    let load = random.bool().then(|| value(random, spec));
    builder.pass(image, spec, spec.format, Scope { layers, area, load }, &patches);
}

/// Copies the first aspect of one layer.
fn download(random: &mut Rng, image: Id, spec: &ImageSpec, buffer: Id) -> vkCmdCopyImageToBuffer {
    /// A multiple of every texel size.
    const ALIGNMENT: u64 = 96;
    let layer = VkImageSubresourceLayers::default()
        .with_aspect_mask(vk::ImageAspectFlags::from_raw(1 << spec.aspects().as_raw().trailing_zeros()))
        .with_base_array_layer(random.u32(..LAYERS))
        .with_layer_count(1);
    let region = VkBufferImageCopy::default()
        .with_buffer_offset(ALIGNMENT * random.u64(..20))
        .with_image_subresource(layer)
        .with_image_extent(VkExtent3D::from_sides(spec.extent));
    vkCmdCopyImageToBuffer::default()
        .with_src_image(image)
        .with_src_image_layout(vk::ImageLayout::GENERAL)
        .with_dst_buffer(buffer)
        .with_regions(vec![region])
}

fn command(builder: &mut Builder, random: &mut Rng, buffers: [Id; 2], images: &[(Id, ImageSpec); 3]) {
    let (which, offset, at) = (random.usize(..2), 4 * random.u64(..BUFFER_SIZE / 4), random.usize(..3));
    let length = 4 * random.u64(1..=(BUFFER_SIZE - offset) / 4);
    let (buffer, image, spec) = (buffers[which], images[at].0, &images[at].1);
    match random.u8(..6) {
        0 => {
            let size = if random.u8(..4) == 0 { vk::WHOLE_SIZE } else { length };
            builder.fill(buffer, offset, size, random.u32(..));
        }
        1 => builder.update(buffer, offset, (0..length.min(256)).map(|_| random.u8(..)).collect()),
        2 => {
            let part = range(aspects(random, spec), some_of(random, MIPS), some_of(random, LAYERS));
            builder.clear(image, spec, vec![part], value(random, spec));
        }
        3 => pass(builder, random, image, spec),
        4 => {
            let region = VkBufferCopy::default()
                .with_src_offset(random.u64(..=BUFFER_SIZE - length))
                .with_dst_offset(offset)
                .with_size(length);
            let copy = vkCmdCopyBuffer::default().with_src_buffer(buffers[1 - which]).with_dst_buffer(buffer);
            builder.command(copy.with_regions(vec![region]));
        }
        _ => builder.command(download(random, image, spec, buffer)),
    }
}

pub fn stream(seed: u64, formats: Vec<&'static FormatDef>) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        let mut random = Rng::with_seed(seed);
        let buffers = [(); 2].map(|()| builder.buffer(name, BUFFER_SIZE));
        let images = [(); 3].map(|()| {
            let flat =
                ImageSpec::flat(formats[random.usize(..formats.len())], random.u32(2..12), random.u32(2..12));
            let spec = ImageSpec { layers: LAYERS, mips: MIPS, attachment: true, ..flat };
            (builder.image(name, &spec), spec)
        });
        for (image, spec) in &images {
            builder.clear(*image, spec, vec![spec.whole()], values(spec.format)[0]);
        }
        for nth in 1..=COMMANDS {
            command(builder, &mut random, buffers, &images);
            if nth % COMMANDS_IN_A_SUBMISSION == 0 {
                builder.submit();
            }
        }
    }
}
