//! The sweep: for every format that a device can clear, edge values and awkward shapes; then
//! buffers, and seeded random streams of all five commands and plain copies.

use super::builder::{Builder, Patch, Scope, Shape, list, range};
use ash::vk::{self, FormatFeatureFlags as Feature};
use fastrand::Rng;
use vkrepro_api::texel::Aspect;
use vkrepro_api::{Call, CallId as C, F, FORMATS, FormatDef, Numeric, Struct, structs as s};
use vkrepro_format::profile::Profile;

const ALL: u32 = u32::MAX;
const STREAMS: u64 = 16;
const STREAM_COMMANDS: usize = 120;
const FLOATS: [f32; 16] =
    [0.0, 1.0, 0.5, -1.0, 0.25, 0.1, 0.999, 1e-3, 2.5, -0.5, 1.0 / 3.0, 1e-6, 100.25, 65504.0, 1e9, -0.0];
const DEPTHS: [f32; 8] = [0.0, 1.0, 0.5, 0.25, 0.1, 0.999_999, 1e-6, 1.0 / 3.0];

/// A case has resources of its own, which bear its name.
type Recipe = Box<dyn Fn(&mut Builder, &str)>;

pub struct Case {
    pub name: String,
    pub build: Recipe,
}

/// Clear values for a format, with other numbers in each channel so that a swap shows.
fn values(format: &FormatDef) -> Vec<[u32; 4]> {
    if format.is_depth_stencil() {
        return DEPTHS
            .iter()
            .zip([0, 255, 1, 128, 0x1ff, 0x8000_0055, 0x7f, 0x100])
            .map(|(depth, stencil)| [depth.to_bits(), stencil, 0, 0])
            .collect();
    }
    let channels = format.texel(Aspect::Color).layout().channels;
    let word = |nth: usize, index: usize| {
        let channel = channels
            .iter()
            .find(|channel| channel.index() == if channel.bits == 64 { index / 2 } else { index });
        let (float, top) = (
            FLOATS[nth % FLOATS.len()],
            u32::MAX >> (32 - channel.map_or(8, |channel| channel.bits.min(32))),
        );
        match channel.map(|channel| (channel.numeric, channel.bits)) {
            Some((Numeric::Sfloat, 64)) => (f64::from(float).to_bits() >> (32 * (index % 2))) as u32,
            Some((Numeric::Uint, _)) => [0, 1, top, top / 2, top / 3, top - 1, top / 2 + 1][nth % 7],
            Some((Numeric::Sint, _)) => [0, 1, top / 2, !0, !(top / 2), top / 5, !(top / 7)][nth % 7],
            Some((Numeric::Uscaled | Numeric::Sscaled, _)) => {
                ([0, 1, top / 2, top / 3][nth % 4] as f32).to_bits()
            }
            _ => float.to_bits(),
        }
    };
    (0..FLOATS.len())
        .map(|nth| {
            [0, 1, 2, 3]
                .map(|index| word(nth + if format.components[0].1 == 64 { index / 2 } else { index }, index))
        })
        .collect()
}

fn image_values(format: &'static FormatDef) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        let values = values(format);
        let shape = Shape { layers: values.len() as u32, ..Shape::flat(format, 3, 2) };
        let image = builder.image(name, &shape);
        (0..).zip(values).for_each(|(layer, words)| {
            builder.clear(image, &shape, vec![range(shape.aspects(), [0, 1], [layer, 1])], words)
        });
    }
}

/// Clears everything, then parts, then each aspect alone.
fn image_ranges(shape: Shape) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        let (image, values, aspects) = (builder.image(name, &shape), values(shape.format), shape.aspects());
        let (mip, layer) = (shape.mips - 1, shape.layers - 1);
        builder.clear(image, &shape, vec![range(aspects, [0, ALL], [0, ALL])], values[1]);
        builder.clear(image, &shape, vec![range(aspects, [mip.min(1), ALL], [layer.min(1), ALL])], values[2]);
        builder.clear(
            image,
            &shape,
            vec![range(aspects, [mip, 1], [0, 1]), range(aspects, [0, 1], [layer, 1])],
            values[3],
        );
        for (aspect, words) in
            shape.format.aspects(ALL).zip(&values[5..]).filter(|_| aspects.count_ones() > 1)
        {
            builder.clear(
                image,
                &shape,
                vec![range(
                    aspect.flags().as_raw(),
                    [0, 1],
                    [u32::from(aspect == Aspect::Stencil).min(layer), 1],
                )],
                *words,
            );
        }
    }
}

/// Each value goes in by a load operation on one layer, and by an attachment clear in a strip.
fn attachment_values(shape: Shape, view: &'static FormatDef) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        let values = values(view);
        let (count, aspects) = (values.len() as u32, shape.aspects());
        let shape = Shape { extent: [count + 2, 5, 1], layers: count + 1, ..shape };
        let (image, all) = (builder.image(name, &shape), [0, 0, count + 2, 5]);
        builder.pass(
            image,
            &shape,
            view,
            Scope { layers: [0, count + 1], area: all, load: Some(values[1]) },
            &[],
        );
        (1..).zip(&values).for_each(|(layer, words)| {
            builder.pass(
                image,
                &shape,
                view,
                Scope { layers: [layer, 1], area: [1, 1, count, 3], load: Some(*words) },
                &[],
            )
        });
        let strips = (1..).zip(&values).map(|(x, words)| Patch {
            aspects,
            words: *words,
            place: [x, 0, 1, 2],
            layers: [0, 1],
        });
        let alone = shape.format.aspects(ALL).zip(2..).map(|(aspect, y)| Patch {
            aspects: aspect.flags().as_raw(),
            words: values[3],
            place: [0, y, 3, 1],
            layers: [1, 2],
        });
        builder.pass(
            image,
            &shape,
            view,
            Scope { layers: [0, 3], area: all, load: None },
            &strips.chain(alone).collect::<Vec<_>>(),
        );
    }
}

fn fills(size: u64, offset: u64, length: u64) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        let buffer = builder.buffer(name, size);
        builder.fill(buffer, 0, size / 4 * 4, 0x0102_0304);
        builder.fill(buffer, offset, length, 0xa1b2_c3d4);
    }
}

fn updates(offset: u64, length: usize) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        let buffer = builder.buffer(name, offset + length as u64 + 7);
        builder.update(buffer, offset, (0..length).map(|at| (at * 7 + at / 256) as u8).collect());
    }
}

fn stream(seed: u64, formats: Vec<&'static FormatDef>) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        const SIZE: u64 = 4099;
        let mut random = Rng::with_seed(seed);
        let buffers = [(); 2].map(|()| builder.buffer(name, SIZE));
        let shapes = [(); 3].map(|()| Shape {
            layers: 3,
            mips: 2,
            attachment: true,
            ..Shape::flat(formats[random.usize(..formats.len())], random.u32(2..12), random.u32(2..12))
        });
        let images = shapes.map(|shape| builder.image(name, &shape));
        for (image, shape) in images.iter().zip(&shapes) {
            builder.clear(
                *image,
                shape,
                vec![range(shape.aspects(), [0, ALL], [0, ALL])],
                values(shape.format)[0],
            );
        }
        for nth in 1..=STREAM_COMMANDS {
            let (which, offset, at) = (random.usize(..2), 4 * random.u64(..SIZE / 4), random.usize(..3));
            let (buffer, length, image, shape) =
                (buffers[which], 4 * random.u64(1..=(SIZE - offset) / 4), images[at], &shapes[at]);
            let part = |random: &mut Rng, total: u32| {
                Some(random.u32(..total))
                    .map(|first| [first, random.u32(1..=total - first)])
                    .unwrap_or_default()
            };
            let inside = |random: &mut Rng, [x, y, width, height]: [u32; 4]| {
                let (across, down) = (part(random, width), part(random, height));
                [x + across[0], y + down[0], across[1], down[1]]
            };
            let value = |random: &mut Rng| random.choice(values(shape.format)).unwrap_or_default();
            let aspects = |random: &mut Rng| {
                Some(shape.aspects() & random.u32(..8)).filter(|some| *some != 0).unwrap_or(shape.aspects())
            };
            match random.u8(..6) {
                0 => builder.fill(
                    buffer,
                    offset,
                    if random.u8(..4) == 0 { vk::WHOLE_SIZE } else { length },
                    random.u32(..),
                ),
                1 => builder.update(buffer, offset, (0..length.min(256)).map(|_| random.u8(..)).collect()),
                2 => builder.clear(
                    image,
                    shape,
                    vec![range(aspects(&mut random), part(&mut random, 2), part(&mut random, 3))],
                    value(&mut random),
                ),
                3 => {
                    let (layers, area) =
                        (part(&mut random, 3), inside(&mut random, [0, 0, shape.extent[0], shape.extent[1]]));
                    let patch = |random: &mut Rng| Patch {
                        aspects: aspects(random),
                        words: value(random),
                        place: inside(random, area),
                        layers: part(random, layers[1]),
                    };
                    let patches = [patch(&mut random), patch(&mut random)];
                    builder.pass(
                        image,
                        shape,
                        shape.format,
                        Scope { layers, area, load: random.bool().then(|| value(&mut random)) },
                        &patches,
                    );
                }
                4 => {
                    let region = Struct::new(&s::VkBufferCopy)
                        .with(F::srcOffset, random.u64(..=SIZE - length))
                        .with(F::dstOffset, offset)
                        .with(F::size, length);
                    builder.command(
                        Call::new(C::vkCmdCopyBuffer)
                            .with(F::srcBuffer, buffers[1 - which])
                            .with(F::dstBuffer, buffer)
                            .with(F::pRegions, list([region])),
                    );
                }
                _ => {
                    let aspect = 1 << shape.aspects().trailing_zeros();
                    let layers = Struct::new(&s::VkImageSubresourceLayers)
                        .with(F::aspectMask, aspect)
                        .with(F::baseArrayLayer, random.u32(..3))
                        .with(F::layerCount, 1);
                    let extent = Struct::new(&s::VkExtent3D)
                        .with(F::width, shape.extent[0])
                        .with(F::height, shape.extent[1])
                        .with(F::depth, 1);
                    let region = Struct::new(&s::VkBufferImageCopy)
                        .with(F::bufferOffset, 96 * random.u64(..20))
                        .with(F::imageSubresource, layers)
                        .with(F::imageExtent, extent);
                    let copy = Call::new(C::vkCmdCopyImageToBuffer)
                        .with(F::srcImage, image)
                        .with(F::srcImageLayout, vk::ImageLayout::GENERAL.as_raw());
                    builder.command(copy.with(F::dstBuffer, buffer).with(F::pRegions, list([region])));
                }
            }
            if nth % 20 == 0 {
                builder.submit();
            }
        }
    }
}

pub fn all(profile: &Profile, seed: u64) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut add =
        |group: &str, what: &str, build: Recipe| cases.push(Case { name: format!("{group} {what}"), build });
    let has =
        |format: &FormatDef, wanted: Feature| profile.format(format.value).optimal & wanted.as_raw() != 0;
    let renders =
        |format: &FormatDef| has(format, Feature::COLOR_ATTACHMENT | Feature::DEPTH_STENCIL_ATTACHMENT);
    let plain = |format: &&FormatDef| {
        !(format.is_compressed()
            || format.chroma
            || format.components[0].1 == 64 && format.components.len() > 2)
    };
    for format in FORMATS.iter().filter(plain).filter(|format| {
        has(format, Feature::TRANSFER_DST) || profile.minor_version() == 0 && renders(format)
    }) {
        let (group, flat) = (format.name.trim_start_matches("VK_FORMAT_"), Shape::flat(format, 7, 5));
        add(group, "image values", Box::new(image_values(format)));
        add(group, "mips and layers", Box::new(image_ranges(Shape { mips: 3, layers: 3, ..flat })));
        if !format.is_depth_stencil() {
            add(
                group,
                "3D",
                Box::new(image_ranges(Shape {
                    kind: vk::ImageType::TYPE_3D,
                    extent: [5, 4, 3],
                    mips: 2,
                    ..flat
                })),
            );
        }
        if renders(format) {
            let attachment = Shape { attachment: true, ..flat };
            add(group, "attachment values", Box::new(attachment_values(attachment, format)));
            add(
                group,
                "multisampled image",
                Box::new(image_ranges(Shape { samples: 4, layers: 2, ..attachment })),
            );
            add(
                group,
                "multisampled attachment",
                Box::new(attachment_values(Shape { samples: 4, ..attachment }, format)),
            );
            let kin = |other: &&FormatDef| {
                other.value != format.value
                    && other.block_bytes == format.block_bytes
                    && !other.is_depth_stencil()
                    && renders(other)
            };
            if let Some(other) = FORMATS.iter().filter(plain).find(kin).filter(|_| !format.is_depth_stencil())
            {
                add(
                    group,
                    "view format",
                    Box::new(attachment_values(Shape { format: other, mutable: true, ..attachment }, format)),
                );
            }
        }
    }
    for (size, offset, length) in [
        (64, 4, 4),
        (4096, 4, 2048),
        (70_000, 20, 65_540),
        (4099, 12, vk::WHOLE_SIZE),
        (1022, 0, vk::WHOLE_SIZE),
        (4096, 1024, vk::WHOLE_SIZE),
        (67, 60, vk::WHOLE_SIZE),
    ] {
        let length_name = if length == vk::WHOLE_SIZE { "the rest".into() } else { length.to_string() };
        add("fill", &format!("{length_name} from {offset} of {size}"), Box::new(fills(size, offset, length)));
    }
    for (offset, length) in [(0, 4), (4, 60), (12, 4096), (20, 65_536)] {
        add("update", &format!("{length} from {offset}"), Box::new(updates(offset, length)));
    }
    let common = [
        "R8G8B8A8_UNORM",
        "B8G8R8A8_SRGB",
        "R16G16_SFLOAT",
        "R32_UINT",
        "R8G8_SINT",
        "R5G6B5_UNORM_PACK16",
        "D16_UNORM",
        "D32_SFLOAT_S8_UINT",
        "D24_UNORM_S8_UINT",
    ];
    let formats: Vec<_> = FORMATS
        .iter()
        .filter(|format| common.contains(&format.name.trim_start_matches("VK_FORMAT_")) && renders(format))
        .collect();
    for seed in
        (0..STREAMS).map(|nth| seed.wrapping_mul(STREAMS).wrapping_add(nth)).filter(|_| !formats.is_empty())
    {
        add("random", &format!("stream {seed}"), Box::new(stream(seed, formats.clone())));
    }
    cases
}
