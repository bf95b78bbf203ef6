//! Texel formats: where each channel's bits are, what they mean, and what a clear may leave there.

mod clear;
mod number;

pub use clear::{Clear, Legal};

use crate::api::{FORMATS, FormatDef, Numeric};
use ash::vk;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Aspect {
    Color,
    Depth,
    Stencil,
    Plane0,
    Plane1,
    Plane2,
}

/// One aspect of one format, laid out as a copy to a buffer gives it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub struct Texel {
    pub format: u32,
    pub aspect: Aspect,
}

#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub letter: char,
    /// From the lowest bit of the texel's first byte.
    pub shift: u32,
    pub bits: u32,
    pub numeric: Numeric,
}

/// A `Texel` worked out. A compressed block has no channels, and is compared as bytes.
#[derive(Clone, Debug)]
pub struct Layout {
    pub bytes: usize,
    /// In the order R, G, B, A.
    pub channels: Vec<Channel>,
    shared_exponent: bool,
}

impl Aspect {
    const ALL: [Aspect; 6] =
        [Aspect::Color, Aspect::Depth, Aspect::Stencil, Aspect::Plane0, Aspect::Plane1, Aspect::Plane2];

    pub fn flags(self) -> vk::ImageAspectFlags {
        vk::ImageAspectFlags::from_raw([1, 2, 4, 0x10, 0x20, 0x40][self as usize])
    }

    pub fn name(self) -> &'static str {
        ["color", "depth", "stencil", "plane0", "plane1", "plane2"][self as usize]
    }

    fn plane(self) -> Option<usize> {
        (self as usize).checked_sub(Aspect::Plane0 as usize)
    }
}

impl FormatDef {
    pub fn find(value: u32) -> Option<&'static FormatDef> {
        FORMATS.binary_search_by_key(&value, |def| def.value).ok().map(|at| &FORMATS[at])
    }

    pub fn has(&self, aspect: Aspect) -> bool {
        let component = |letter| self.components.iter().any(|component| component.0 == letter);
        match aspect {
            Aspect::Color => self.planes.is_empty() && !component('D') && !component('S'),
            Aspect::Depth => component('D'),
            Aspect::Stencil => component('S'),
            _ => aspect.plane() < Some(self.planes.len()),
        }
    }

    /// The aspects that `mask` selects. Colour stands for all planes.
    pub fn aspects(&self, mask: u32) -> impl Iterator<Item = Aspect> + '_ {
        let selected = move |aspect: &Aspect| {
            mask & aspect.flags().as_raw() != 0 || aspect.plane().is_some() && mask & 1 != 0
        };
        Aspect::ALL.into_iter().filter(|aspect| self.has(*aspect)).filter(selected)
    }

    pub fn is_depth_stencil(&self) -> bool {
        self.has(Aspect::Depth) || self.has(Aspect::Stencil)
    }

    pub fn is_compressed(&self) -> bool {
        self.components.iter().any(|component| component.1 == 0)
    }

    /// How many texels of the image one stored element covers, across and down.
    pub fn footprint(&self, aspect: Aspect) -> [u32; 2] {
        match aspect.plane().and_then(|plane| self.planes.get(plane)) {
            Some((across, down, _)) => [(*across).into(), (*down).into()],
            None => [self.block[0].into(), self.block[1].into()],
        }
    }

    pub fn texel(&self, aspect: Aspect) -> Texel {
        match aspect.plane().and_then(|plane| self.planes.get(plane)) {
            Some((_, _, format)) => Texel { format: *format, aspect: Aspect::Color },
            None => Texel { format: self.value, aspect },
        }
    }
}

impl Texel {
    pub fn color(format: vk::Format) -> Texel {
        Texel { format: format.as_raw() as u32, aspect: Aspect::Color }
    }

    pub fn name(self) -> &'static str {
        FormatDef::find(self.format).map_or("an unknown format", |def| def.name)
    }

    pub fn bytes(self) -> u64 {
        let Some(def) = FormatDef::find(self.format) else { return 1 };
        match self.aspect {
            Aspect::Stencil => 1,
            Aspect::Depth if def.components[0].1 == 16 => 2,
            Aspect::Depth => 4,
            _ => def.block_bytes.into(),
        }
    }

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

impl Channel {
    /// Its place in a clear value or a shader's vector.
    pub fn index(&self) -> usize {
        "RGBA".find(self.letter).unwrap_or(0)
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.numeric, Numeric::Uint | Numeric::Sint)
    }

    /// The distance between neighbouring values around 1.
    pub fn step(&self) -> f64 {
        match (self.numeric, self.bits) {
            (Numeric::Sfloat, 32..) => f32::EPSILON.into(),
            (Numeric::Sfloat | Numeric::Ufloat, _) => number::small_step(self, 1.0),
            _ => 1.0 / number::scale(self),
        }
    }

    fn mask(&self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    #[inline]
    pub fn code(&self, texel: &[u8]) -> u64 {
        let bytes = &texel[(self.shift / 8) as usize..(self.shift + self.bits).div_ceil(8) as usize];
        bytes.iter().rfold(0, |word, byte| word << 8 | u64::from(*byte)) >> (self.shift % 8) & self.mask()
    }

    pub fn set_code(&self, texel: &mut [u8], code: u64) {
        let (mask, code) = (self.mask() << (self.shift % 8), (code & self.mask()) << (self.shift % 8));
        let bytes = &mut texel[(self.shift / 8) as usize..(self.shift + self.bits).div_ceil(8) as usize];
        for (at, byte) in bytes.iter_mut().enumerate() {
            *byte = *byte & !(mask >> (8 * at)) as u8 | (code >> (8 * at)) as u8;
        }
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
    fn encoded(&self, mut values: [f64; 4]) -> [f64; 4] {
        for channel in self.channels.iter().filter(|channel| channel.numeric == Numeric::Srgb) {
            values[channel.index()] = number::to_srgb(values[channel.index()]);
        }
        values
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
            return crate::codec::json::hex(texel);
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
