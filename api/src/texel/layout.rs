//! The channels of a texel, and the values that they hold.

use super::aspect::{Aspect, Texel};
use super::channel::Channel;
use super::number;
use crate::definitions::{FormatDef, Numeric};
use ash::vk;

/// A `Texel` worked out. A compressed block has no channels, and is compared as bytes.
#[derive(Clone, Debug)]
pub struct Layout {
    pub bytes: usize,
    /// In the order R, G, B, A.
    pub channels: Vec<Channel>,
    pub(super) shared_exponent: bool,
}

impl Texel {
    pub fn layout(self) -> Layout {
        let mut layout =
            Layout { bytes: self.bytes() as usize, channels: Vec::new(), shared_exponent: false };
        let plain =
            |def: &&FormatDef| def.has(self.aspect) && def.block == [1, 1, 1] && def.planes.is_empty();
        let Some(def) = FormatDef::find(self.format).filter(plain) else { return layout };
        let wanted = |letter| match self.aspect {
            Aspect::Depth => letter == 'D',
            Aspect::Stencil => letter == 'S',
            _ => true,
        };
        let mut components: Vec<_> = def.components.iter().filter(|component| wanted(component.0)).collect();
        // Formats such as R10X6 keep each channel in the top of its own 16-bit word.
        let padded = def.packed_bits == 16 && components.iter().all(|component| component.1 >= 10);
        if def.packed_bits != 0 && !padded {
            components.reverse();
        }
        let mut shift = 0;
        for &(letter, bits, numeric) in components {
            let bits = u32::from(bits);
            shift += if padded { 16 - bits } else { 0 };
            // The alpha channel of an sRGB format is linear.
            let numeric = if letter == 'A' && numeric == Numeric::Srgb { Numeric::Unorm } else { numeric };
            layout.channels.push(Channel { letter, shift, bits, numeric });
            shift += bits;
        }
        layout.channels.sort_by_key(Channel::index);
        layout.shared_exponent = self.format == vk::Format::E5B9G9R9_UFLOAT_PACK32.as_raw() as u32;
        layout
    }
}

impl Layout {
    /// Single bytes that mean nothing in particular.
    pub fn bytes() -> Layout {
        Layout { bytes: 1, channels: Vec::new(), shared_exponent: false }
    }

    /// What a channel holds. sRGB stays encoded, since that is the scale on which it is seen.
    #[inline]
    pub fn value(&self, channel: &Channel, texel: &[u8]) -> f64 {
        match self.shared_exponent {
            true => channel.code(texel) as f64 * number::shared_step(texel[3] >> 3),
            false => number::decode(channel, channel.code(texel)),
        }
    }

    /// Stores the nearest texel to `values`, which are on the scale of `value`.
    pub fn store(&self, values: [f64; 4], texel: &mut [u8]) {
        if self.shared_exponent {
            let exponent = number::shared_exponent(values);
            texel[3] = exponent << 3;
            for channel in &self.channels {
                let mantissa = number::shared_clamp(values[channel.index()]) / number::shared_step(exponent);
                channel.set_code(texel, mantissa.round() as u64);
            }
        } else {
            self.channels.iter().for_each(|channel| {
                channel.set_code(texel, number::encode(channel, values[channel.index()]))
            });
        }
    }

    /// The texel that a shader read as these four words.
    pub fn store_fetched(&self, words: [u32; 4], texel: &mut [u8]) {
        match self.channels.first() {
            Some(first) if first.is_integer() || first.bits == 32 => {
                self.channels
                    .iter()
                    .for_each(|channel| channel.set_code(texel, words[channel.index()].into()));
            }
            Some(first) if first.numeric == Numeric::Sfloat && first.bits == 16 => {
                for channel in &self.channels {
                    let half = half::f16::from_f32(f32::from_bits(words[channel.index()]));
                    texel[channel.shift as usize / 8..][..2].copy_from_slice(&half.to_le_bytes());
                }
            }
            _ => self.store(self.encoded(words.map(|word| f32::from_bits(word).into())), texel),
        }
    }

    /// The same values in another layout.
    pub fn convert(&self, bytes: &[u8], other: &Layout) -> Vec<u8> {
        let mut converted = vec![0; bytes.len() / self.bytes * other.bytes];
        for (from, to) in bytes.chunks_exact(self.bytes).zip(converted.chunks_exact_mut(other.bytes)) {
            other.store(self.values(from), to);
        }
        converted
    }

    /// R, G, B and A; a missing colour is 0 and a missing alpha 1.
    pub fn values(&self, texel: &[u8]) -> [f64; 4] {
        let mut values = [0.0, 0.0, 0.0, 1.0];
        self.channels.iter().for_each(|channel| values[channel.index()] = self.value(channel, texel));
        values
    }

    /// The four words that a shader must write to produce `texel`.
    pub fn fetch(&self, texel: &[u8]) -> [u32; 4] {
        let mut words = [0; 4];
        for channel in &self.channels {
            let value = self.value(channel, texel);
            words[channel.index()] = match channel.numeric {
                _ if channel.bits == 32 => channel.code(texel) as u32,
                Numeric::Uint | Numeric::Sint => value as i32 as u32,
                Numeric::Srgb => (number::to_linear(value) as f32).to_bits(),
                _ => (value as f32).to_bits(),
            };
        }
        words
    }

    /// Linear values on the scale of `value`.
    pub(super) fn encoded(&self, mut values: [f64; 4]) -> [f64; 4] {
        for channel in self.channels.iter().filter(|channel| channel.numeric == Numeric::Srgb) {
            values[channel.index()] = number::to_srgb(values[channel.index()]);
        }
        values
    }

    /// Whether the channels share one exponent, in the texel's top five bits.
    pub fn has_shared_exponent(&self) -> bool {
        self.shared_exponent
    }

    /// Whether some bits belong to no channel.
    pub fn has_padding(&self) -> bool {
        let used: u32 = self.channels.iter().map(|channel| channel.bits).sum();
        used != 0 && !self.shared_exponent && used < 8 * self.bytes as u32
    }

    /// Whether two texels are equal in every bit that belongs to a channel.
    pub fn same(&self, one: &[u8], other: &[u8]) -> bool {
        one == other
            || self.has_padding()
                && self.channels.iter().all(|channel| channel.code(one) == channel.code(other))
    }

    pub fn is_integer(&self) -> bool {
        self.channels.first().is_none_or(Channel::is_integer)
    }

    /// The texel as a person reads it: `R=0.502 (128) G=…`.
    pub fn describe(&self, texel: &[u8]) -> String {
        if self.channels.is_empty() {
            return texel.iter().map(|byte| format!("{byte:02x}")).collect();
        }
        let one = |channel: &Channel| {
            let (letter, code, value) = (channel.letter, channel.code(texel), self.value(channel, texel));
            match channel.numeric {
                Numeric::Uint => format!("{letter}={code}"),
                Numeric::Sint => format!("{letter}={}", number::signed(channel, code)),
                Numeric::Unorm | Numeric::Srgb if channel.bits > 12 => {
                    format!("{letter}={value:.7} ({code})")
                }
                Numeric::Unorm | Numeric::Srgb => format!("{letter}={value:.3} ({code})"),
                Numeric::Snorm => format!("{letter}={value:.4} ({})", number::signed(channel, code)),
                _ if value.is_nan() => format!("{letter}=NaN ({code:#x})"),
                _ if channel.bits == 64 => format!("{letter}={value:?}"),
                _ => format!("{letter}={:?}", value as f32),
            }
        };
        self.channels.iter().map(one).collect::<Vec<_>>().join(" ")
    }
}
