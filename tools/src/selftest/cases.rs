//! The sweep: for every format that a device can clear, edge values and awkward shapes; then
//! buffers, and seeded random streams of all five commands and plain copies.

use super::builder::{Builder, Patch, Scope};
use super::image::{ImageSpec, range};
use super::stream::stream;
use super::values::values;
use ash::vk::{self, FormatFeatureFlags as Feature};
use vkrepro_api::texel::Aspect;
use vkrepro_api::{FORMATS, FormatDef};
use vkrepro_format::profile::Profile;

const ALL: u32 = u32::MAX;
const STREAMS: u64 = 16;

/// A case has resources of its own, which bear its name.
type Recipe = Box<dyn Fn(&mut Builder, &str)>;

pub struct Case {
    pub name: String,
    pub build: Recipe,
}

fn image_values(format: &'static FormatDef) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        let values = values(format);
        let spec = ImageSpec { layers: values.len() as u32, ..ImageSpec::flat(format, 3, 2) };
        let image = builder.image(name, &spec);
        (0..).zip(values).for_each(|(layer, words)| {
            builder.clear(image, &spec, vec![range(spec.aspects(), [0, 1], [layer, 1])], words)
        });
    }
}

/// Clears everything, then parts, then each aspect alone.
fn image_ranges(spec: ImageSpec) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        let (image, values, aspects) = (builder.image(name, &spec), values(spec.format), spec.aspects());
        let (mip, layer) = (spec.mips - 1, spec.layers - 1);
        builder.clear(image, &spec, vec![spec.whole()], values[1]);
        builder.clear(image, &spec, vec![range(aspects, [mip.min(1), ALL], [layer.min(1), ALL])], values[2]);
        builder.clear(
            image,
            &spec,
            vec![range(aspects, [mip, 1], [0, 1]), range(aspects, [0, 1], [layer, 1])],
            values[3],
        );
        for (aspect, words) in
            spec.format.aspects(ALL).zip(&values[5..]).filter(|_| aspects.as_raw().count_ones() > 1)
        {
            builder.clear(
                image,
                &spec,
                vec![range(aspect.flags(), [0, 1], [u32::from(aspect == Aspect::Stencil).min(layer), 1])],
                *words,
            );
        }
    }
}

/// Each value goes in by a load operation on one layer, and by an attachment clear in a strip.
fn attachment_values(spec: ImageSpec, view: &'static FormatDef) -> impl Fn(&mut Builder, &str) {
    move |builder, name| {
        let values = values(view);
        let (count, aspects) = (values.len() as u32, spec.aspects());
        let spec = ImageSpec { extent: [count + 2, 5, 1], layers: count + 1, ..spec };
        let (image, all) = (builder.image(name, &spec), [0, 0, count + 2, 5]);
        builder.pass(
            image,
            &spec,
            view,
            Scope { layers: [0, count + 1], area: all, load: Some(values[1]) },
            &[],
        );
        (1..).zip(&values).for_each(|(layer, words)| {
            builder.pass(
                image,
                &spec,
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
        let alone = spec.format.aspects(ALL).zip(2..).map(|(aspect, y)| Patch {
            aspects: aspect.flags(),
            words: values[3],
            place: [0, y, 3, 1],
            layers: [1, 2],
        });
        builder.pass(
            image,
            &spec,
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

fn case(group: &str, what: &str, build: impl Fn(&mut Builder, &str) + 'static) -> Case {
    Case { name: format!("{group} {what}"), build: Box::new(build) }
}

fn has(profile: &Profile, format: &FormatDef, any_of: Feature) -> bool {
    Feature::from_raw(profile.format(format.value).optimal).intersects(any_of)
}

fn renders(profile: &Profile, format: &FormatDef) -> bool {
    has(profile, format, Feature::COLOR_ATTACHMENT | Feature::DEPTH_STENCIL_ATTACHMENT)
}

/// The formats that a clear value can describe.
fn plain_formats() -> impl Iterator<Item = &'static FormatDef> {
    let is_too_wide = |format: &FormatDef| format.components[0].1 == 64 && format.components.len() > 2;
    FORMATS.iter().filter(move |format| !(format.is_compressed() || format.chroma || is_too_wide(format)))
}

fn short_name(format: &FormatDef) -> &'static str {
    format.name.trim_start_matches("VK_FORMAT_")
}

fn format_cases(profile: &Profile, format: &'static FormatDef) -> Vec<Case> {
    let (group, flat) = (short_name(format), ImageSpec::flat(format, 7, 5));
    let mut cases = vec![
        case(group, "image values", image_values(format)),
        case(group, "mips and layers", image_ranges(ImageSpec { mips: 3, layers: 3, ..flat })),
    ];
    if !format.is_depth_stencil() {
        let deep = ImageSpec { kind: vk::ImageType::TYPE_3D, extent: [5, 4, 3], mips: 2, ..flat };
        cases.push(case(group, "3D", image_ranges(deep)));
    }
    if !renders(profile, format) {
        return cases;
    }
    let attachment = ImageSpec { attachment: true, ..flat };
    let multisampled = ImageSpec { samples: vk::SampleCountFlags::TYPE_4, ..attachment };
    cases.extend([
        case(group, "attachment values", attachment_values(attachment, format)),
        case(group, "multisampled image", image_ranges(ImageSpec { layers: 2, ..multisampled })),
        case(group, "multisampled attachment", attachment_values(multisampled, format)),
    ]);
    let is_kin = |other: &&FormatDef| {
        other.value != format.value
            && other.block_bytes == format.block_bytes
            && !other.is_depth_stencil()
            && renders(profile, other)
    };
    if let Some(other) = plain_formats().find(is_kin).filter(|_| !format.is_depth_stencil()) {
        let mutable = ImageSpec { format: other, mutable: true, ..attachment };
        cases.push(case(group, "view format", attachment_values(mutable, format)));
    }
    cases
}

fn buffer_cases() -> Vec<Case> {
    let mut cases = Vec::new();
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
        cases.push(case(
            "fill",
            &format!("{length_name} from {offset} of {size}"),
            fills(size, offset, length),
        ));
    }
    for (offset, length) in [(0, 4), (4, 60), (12, 4096), (20, 65_536)] {
        cases.push(case("update", &format!("{length} from {offset}"), updates(offset, length)));
    }
    cases
}

fn stream_cases(profile: &Profile, seed: u64) -> Vec<Case> {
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
        .filter(|format| common.contains(&short_name(format)) && renders(profile, format))
        .collect();
    let seeds =
        (0..STREAMS).map(|nth| seed.wrapping_mul(STREAMS).wrapping_add(nth)).filter(|_| !formats.is_empty());
    seeds.map(|seed| case("random", &format!("stream {seed}"), stream(seed, formats.clone()))).collect()
}

pub fn all(profile: &Profile, seed: u64) -> Vec<Case> {
    let clears = |format: &&FormatDef| {
        has(profile, format, Feature::TRANSFER_DST)
            || profile.minor_version() == 0 && renders(profile, format)
    };
    let images = plain_formats().filter(clears).flat_map(|format| format_cases(profile, format));
    images.chain(buffer_cases()).chain(stream_cases(profile, seed)).collect()
}
