//! Clear values at the edges of what each format holds.

use vkrepro_api::texel::Aspect;
use vkrepro_api::{FormatDef, Numeric};

const FLOATS: [f32; 16] =
    [0.0, 1.0, 0.5, -1.0, 0.25, 0.1, 0.999, 1e-3, 2.5, -0.5, 1.0 / 3.0, 1e-6, 100.25, 65504.0, 1e9, -0.0];
const DEPTHS: [f32; 8] = [0.0, 1.0, 0.5, 0.25, 0.1, 0.999_999, 1e-6, 1.0 / 3.0];

/// Clear values for a format, with other numbers in each channel so that a swap shows.
pub fn values(format: &FormatDef) -> Vec<[u32; 4]> {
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
