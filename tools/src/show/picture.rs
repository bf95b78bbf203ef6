//! A subresource as 8-bit RGBA that shows what is in it.

use vkrepro_api::Numeric;
use vkrepro_api::texel::{Aspect, Texel};
use vkrepro_tracking::Subresource;
use vkrepro_tracking::state::Image;

/// Depth, stencil and integers are stretched over the values that occur, and floats above 1 are
/// scaled down. `opaque` ignores alpha, as a window does.
pub fn rgba8(texel: Texel, bytes: &[u8], opaque: bool) -> Option<Vec<u8>> {
    let layout = texel.layout();
    let first = layout.channels.first()?;
    let texels = || bytes.chunks_exact(layout.bytes);
    if layout.bytes == 4
        && layout.channels.len() == 4
        && first.bits == 8
        && matches!(first.numeric, Numeric::Unorm | Numeric::Srgb)
    {
        let places = [0, 1, 2, 3].map(|at| layout.channels[at].shift as usize / 8);
        return Some(
            texels()
                .flat_map(|texel| {
                    [
                        texel[places[0]],
                        texel[places[1]],
                        texel[places[2]],
                        if opaque { 255 } else { texel[places[3]] },
                    ]
                })
                .collect(),
        );
    }
    let colors = layout.channels.iter().filter(|channel| channel.letter != 'A' || layout.channels.len() == 1);
    let values = texels()
        .flat_map(|texel| colors.clone().map(|channel| layout.value(channel, texel)))
        .filter(|value| value.is_finite());
    let (low, high) =
        values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let (low, high) = match texel.aspect {
        Aspect::Depth if low < high => (low, high),
        _ if first.is_integer() && first.bits == 8 && texel.aspect == Aspect::Color => (low.min(0.0), 255.0),
        _ => (low.min(0.0), high.max(1.0)),
    };
    let byte = |value: f64| ((value - low) / (high - low) * 255.0).round() as u8;
    let pixel = |texel: &[u8]| {
        let [red, green, blue, alpha] = layout.values(texel);
        let alpha = if opaque || first.is_integer() { 255 } else { (alpha * 255.0).round() as u8 };
        if layout.channels.len() == 1 {
            [byte(layout.value(first, texel)); 3]
        } else {
            [red, green, blue].map(byte)
        }
        .into_iter()
        .chain([alpha])
    };
    Some(texels().flat_map(pixel).collect())
}

/// Opaque 8-bit RGBA.
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<u8>,
}

/// The first slice and sample of a subresource as a screen would show it.
pub fn for_eyes(image: &Image, at: Subresource, bytes: &[u8]) -> Option<Picture> {
    let (texel, [columns, rows, _]) =
        (image.texel(at.aspect), image.grid(at.aspect, at.mip).map(|side| side as usize));
    let (layout, bytes) = (texel.layout(), bytes.get(..columns * rows * texel.bytes() as usize)?);
    if layout.channels.is_empty() {
        let [width, height, _] = image.level(at.mip).map(|side| side as usize);
        return decompressed(image.format.name, bytes, columns, [width, height]);
    }
    let is_light =
        layout.channels.len() >= 3 && matches!(layout.channels[0].numeric, Numeric::Sfloat | Numeric::Ufloat);
    let lit = |texel: &[u8]| {
        let [red, green, blue, _] = layout.values(texel).map(encoded);
        [red, green, blue, 255]
    };
    let pixels = if is_light {
        bytes.chunks_exact(layout.bytes).flat_map(lit).collect()
    } else {
        rgba8(texel, bytes, true)?
    };
    Some(Picture { width: columns, height: rows, pixels })
}

/// Linear light as sRGB, with all above 1 white.
fn encoded(light: f64) -> u8 {
    (255.0 * if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }).round()
        as u8
}

/// One block of a BC format, as four rows of RGBA.
fn block(kind: &str, is_signed: bool, bytes: &[u8]) -> Option<[u8; 64]> {
    let (mut out, mut plain, mut floats) = ([0; 64], [0; 32], [0.0; 48]);
    match kind {
        "BC1" => bcdec_rs::bc1(bytes, &mut out, 16),
        "BC2" => bcdec_rs::bc2(bytes, &mut out, 16),
        "BC3" => bcdec_rs::bc3(bytes, &mut out, 16),
        "BC4" => bcdec_rs::bc4(bytes, &mut plain, 4, is_signed),
        "BC5" => bcdec_rs::bc5(bytes, &mut plain, 8, is_signed),
        "BC6H" => bcdec_rs::bc6h_float(bytes, &mut floats, 12, is_signed),
        "BC7" => bcdec_rs::bc7(bytes, &mut out, 16),
        _ => return None,
    }
    let level = |at: usize| plain[at] ^ if is_signed { 0x80 } else { 0 };
    for (nth, pixel) in out.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let [red, green, blue] = match kind {
            "BC4" => [level(nth); 3],
            "BC5" => [level(2 * nth), level(2 * nth + 1), 0],
            "BC6H" => [0, 1, 2].map(|channel| encoded(floats[3 * nth + channel].into())),
            _ => [pixel[0], pixel[1], pixel[2]],
        };
        *pixel = [red, green, blue, 255];
    }
    Some(out)
}

fn decompressed(format: &str, bytes: &[u8], columns: usize, [width, height]: [usize; 2]) -> Option<Picture> {
    let (kind, is_signed) =
        (format.split('_').nth(2)?, format.contains("SNORM") || format.contains("SFLOAT"));
    let size = if matches!(kind, "BC1" | "BC4") { 8 } else { 16 };
    let blocks: Vec<[u8; 64]> =
        bytes.chunks_exact(size).map(|own| block(kind, is_signed, own)).collect::<Option<_>>()?;
    let pixel = |at: usize| {
        let (x, y) = (at % width, at / width);
        Some(blocks.get(y / 4 * columns + x / 4)?.as_chunks::<4>().0[y % 4 * 4 + x % 4])
    };
    Some(Picture {
        width,
        height,
        pixels: (0..width * height).map(pixel).collect::<Option<Vec<_>>>()?.concat(),
    })
}

impl Picture {
    /// With every so many texels averaged, so that neither side is longer than `side`.
    pub fn within(self, side: usize) -> Picture {
        let step = self.width.max(self.height).div_ceil(side).max(1);
        let (width, height) = (self.width.div_ceil(step), self.height.div_ceil(step));
        let mut sums = vec![[0usize; 4]; width * height];
        for (at, pixel) in self.pixels.as_chunks::<4>().0.iter().enumerate() {
            let sum = &mut sums[at / self.width / step * width + at % self.width / step];
            *sum = [
                sum[0] + usize::from(pixel[0]),
                sum[1] + usize::from(pixel[1]),
                sum[2] + usize::from(pixel[2]),
                sum[3] + 1,
            ];
        }
        let mean = |[red, green, blue, count]: [usize; 4]| {
            [red, green, blue, 255 * count].map(|sum| (sum / count.max(1)) as u8)
        };
        Picture { width, height, pixels: sums.into_iter().flat_map(mean).collect() }
    }

    pub fn png(&self) -> Option<Vec<u8>> {
        png(self.width as u64, self.height as u64, &self.pixels)
    }
}

pub fn png(width: u64, height: u64, pixels: &[u8]) -> Option<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width.try_into().ok()?, height.try_into().ok()?);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels)).ok()?;
    Some(file)
}
