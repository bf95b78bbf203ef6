//! Any uncompressed subresource as 8-bit RGBA that shows what is in it.

use vkrepro_api::Numeric;
use vkrepro_api::texel::{Aspect, Texel};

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

pub fn png(width: u64, height: u64, pixels: &[u8]) -> Option<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width.try_into().ok()?, height.try_into().ok()?);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels)).ok()?;
    Some(file)
}
