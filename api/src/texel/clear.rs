//! What the specification lets a clear value become in each format.

use super::{Aspect, Channel, Layout, Texel, number};
use crate::Numeric;

/// The sRGB curve has no required precision, so a value this many codes from a boundary may fall
/// on either side of it.
const SRGB_SLACK: f64 = 0.1;

/// The legal contents of one channel.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Legal {
    Code(u64),
    Between(f64, f64),
    Nan,
    Undefined,
}

/// A clear value applied to a format.
pub struct Clear {
    pub layout: Layout,
    /// One for each channel of `layout`.
    pub legal: Vec<Legal>,
    /// The legal texel that rounding to nearest gives.
    pub nearest: Vec<u8>,
}

impl Clear {
    /// `words` is a `VkClearColorValue`; a depth or stencil value is in the first word.
    pub fn new(texel: Texel, words: [u32; 4]) -> Clear {
        let layout = texel.layout();
        let values = layout.encoded(words.map(|word| f32::from_bits(word).into()));
        let one = |channel: &Channel| match layout.shared_exponent {
            true => shared(values, values[channel.index()]),
            false
                if texel.aspect == Aspect::Depth
                    && channel.bits < 32
                    && !(0.0..=1.0).contains(&values[0]) =>
            {
                Legal::Undefined
            }
            false => legal(channel, words, values[channel.index()]),
        };
        let legal: Vec<Legal> = layout.channels.iter().map(one).collect();
        let mut nearest = vec![0; layout.bytes];
        layout.store(values, &mut nearest);
        for (channel, legal) in layout.channels.iter().zip(&legal) {
            match legal {
                Legal::Code(code) => channel.set_code(&mut nearest, *code),
                _ if channel.bits >= 32 || channel.is_integer() => {
                    channel.set_code(&mut nearest, raw(channel, words).unwrap_or(0))
                }
                _ => {}
            }
        }
        Clear { layout, legal, nearest }
    }

    /// Whether every driver must leave the same bits.
    pub fn is_exact(&self) -> bool {
        self.legal.iter().all(|legal| matches!(legal, Legal::Code(_)))
    }

    pub fn is_undefined(&self) -> bool {
        self.legal.contains(&Legal::Undefined)
    }

    pub fn allows_channel(&self, at: usize, texel: &[u8]) -> bool {
        let channel = &self.layout.channels[at];
        match self.legal[at] {
            Legal::Code(code) => channel.code(texel) == code,
            Legal::Between(low, high) => (low..=high).contains(&self.layout.value(channel, texel)),
            Legal::Nan => self.layout.value(channel, texel).is_nan(),
            Legal::Undefined => true,
        }
    }

    pub fn allows(&self, texel: &[u8]) -> bool {
        (0..self.legal.len()).all(|at| self.allows_channel(at, texel))
    }
}

/// The channel's bits in the clear value. Only R and G can be 64 bits wide.
fn raw(channel: &Channel, words: [u32; 4]) -> Option<u64> {
    match channel.bits {
        64 => words
            .get(2 * channel.index()..2 * channel.index() + 2)
            .map(|pair| u64::from(pair[0]) | u64::from(pair[1]) << 32),
        _ => Some(words[channel.index()].into()),
    }
}

fn legal(channel: &Channel, words: [u32; 4], value: f64) -> Legal {
    let Some(raw) = raw(channel, words) else { return Legal::Undefined };
    let (low, high) = number::bounds(channel);
    match channel.numeric {
        Numeric::Sint if channel.bits < 32 && !(low..=high).contains(&f64::from(raw as i32)) => {
            Legal::Undefined
        }
        Numeric::Uint | Numeric::Sint => Legal::Code(raw & channel.mask()),
        Numeric::Sfloat if channel.bits >= 32 => {
            let value = number::decode(channel, raw);
            let smallest = if channel.bits == 32 { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE };
            match value {
                _ if value.is_nan() => Legal::Nan,
                // Denormals may be flushed, and zero may lose its sign.
                _ if raw != 0 && value.abs() < smallest => Legal::Between(value.min(0.0), value.max(0.0)),
                _ => Legal::Code(raw),
            }
        }
        Numeric::Sfloat | Numeric::Ufloat => small_float(channel, value),
        _ if value.is_nan() => Legal::Undefined,
        Numeric::Uscaled | Numeric::Sscaled if !(low..=high).contains(&value) => Legal::Undefined,
        _ => {
            let scale = number::scale(channel);
            let code = value.clamp(low, high) * scale;
            let slack =
                if channel.numeric == Numeric::Srgb && value > 0.0 && value < 1.0 { SRGB_SLACK } else { 0.0 };
            let (below, above) = ((code - slack).floor() / scale, (code + slack).ceil() / scale);
            // Two codes stand for -1.0.
            if below == above && (channel.numeric, below) != (Numeric::Snorm, -1.0) {
                Legal::Code(number::encode(channel, below) & channel.mask())
            } else {
                Legal::Between(below, above)
            }
        }
    }
}

/// The rounding mode is the driver's choice, and so is whether denormals are kept.
fn small_float(channel: &Channel, value: f64) -> Legal {
    let (signed, largest) = (channel.numeric == Numeric::Sfloat, number::small_max(channel));
    if value.is_nan() {
        return Legal::Nan;
    }
    if value.is_infinite() || value.to_bits() == 0 || !signed && (value <= 0.0 || value > largest) {
        return Legal::Code(number::encode(channel, value));
    }
    let (size, step) = (value.abs(), number::small_step(channel, value));
    let below = if size < f64::from(half::f16::MIN_POSITIVE) {
        0.0
    } else {
        ((size / step).floor() * step).min(largest)
    };
    let above = if size > largest { f64::INFINITY } else { (size / step).ceil() * step };
    match value > 0.0 {
        _ if below == above && value != 0.0 => Legal::Code(number::encode(channel, value)),
        true => Legal::Between(below, above),
        false => Legal::Between(-above, -below),
    }
}

fn shared(values: [f64; 4], value: f64) -> Legal {
    if values[..3].iter().any(|value| value.is_nan()) {
        return Legal::Undefined;
    }
    let step = number::shared_step(number::shared_exponent(values));
    let mantissa = number::shared_clamp(value) / step;
    Legal::Between(mantissa.floor() * step, mantissa.ceil() * step)
}

#[cfg(test)]
mod tests {
    use super::*;
    use ash::vk::Format;

    fn clear(format: Format, values: [f32; 4]) -> Clear {
        Clear::new(Texel::color(format), values.map(f32::to_bits))
    }

    #[test]
    fn a_half_rounds_either_way_and_no_further() {
        let half = clear(Format::R8_UNORM, [0.5; 4]);
        assert_eq!([126, 127, 128, 129].map(|code| half.allows(&[code])), [false, true, true, false]);
        assert!(clear(Format::R8_UNORM, [1.0; 4]).is_exact());
    }

    #[test]
    fn packed_channels_run_from_the_top_bit() {
        assert_eq!(
            clear(Format::B4G4R4A4_UNORM_PACK16, [1.0, 0.0, 0.0, 0.0]).nearest,
            0x00f0u16.to_le_bytes()
        );
        assert_eq!(
            clear(Format::A2R10G10B10_UNORM_PACK32, [1.0, 0.0, 0.0, 1.0]).nearest,
            0xfff0_0000u32.to_le_bytes()
        );
        assert_eq!(
            clear(Format::B10G11R11_UFLOAT_PACK32, [1.0, -3.0, 0.0, 0.0]).nearest,
            0x3c0u32.to_le_bytes()
        );
        assert_eq!(clear(Format::R10X6_UNORM_PACK16, [1.0; 4]).nearest, 0xffc0u16.to_le_bytes());
        assert_eq!(
            clear(Format::E5B9G9R9_UFLOAT_PACK32, [1.0, 0.0, 0.0, 0.0]).nearest,
            0x8000_0100u32.to_le_bytes()
        );
    }

    #[test]
    fn integers_wrap_when_unsigned_and_are_undefined_when_signed() {
        assert_eq!(Clear::new(Texel::color(Format::R8_UINT), [0x1ff; 4]).legal, [Legal::Code(0xff)]);
        assert_eq!(Clear::new(Texel::color(Format::R8_SINT), [-128i32 as u32; 4]).legal, [Legal::Code(0x80)]);
        assert!(Clear::new(Texel::color(Format::R8_SINT), [128; 4]).is_undefined());
        assert_eq!(
            Clear::new(Texel::color(Format::R64_UINT), [1, 2, 3, 4]).legal,
            [Legal::Code(2 << 32 | 1)]
        );
    }

    #[test]
    fn the_nearest_texel_is_always_legal() {
        let mut random = fastrand::Rng::with_seed(1);
        for format in crate::FORMATS {
            for aspect in format.aspects(7) {
                for _ in 0..200 {
                    let words = [(); 4].map(|()| {
                        if random.bool() { random.u32(..) } else { (random.f32() * 2.4 - 1.2).to_bits() }
                    });
                    let clear = Clear::new(format.texel(aspect), words);
                    assert!(clear.allows(&clear.nearest), "{} {words:x?}", format.name);
                }
            }
        }
    }
}
