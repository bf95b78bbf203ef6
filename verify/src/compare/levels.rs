//! Puts the channels of any format on one scale, on which equal steps matter about equally. The exported
//! program does the same, with the scales that are chosen here.

use super::allowance::CODE;
use vkrepro_api::Numeric;
use vkrepro_api::texel::{Channel, Layout};

const ONE: f64 = 255.0 * CODE as f64;
/// Floats that are all smaller than this are measured as if one were this large, since they may be only noise.
const LEAST_SCALE: f64 = 1.0 / 1024.0;
/// A colour channel's scale is at least this share of the largest one's.
const COLOR_SHARE: f64 = 1.0 / 8.0;
/// Halving the distance to the near or the far plane is this many codes.
const DEPTH_OCTAVE: f64 = 512.0;
/// Distances to those planes are counted from this far beyond them.
const DEPTH_MARGIN: f64 = 1.0 / 1024.0;
const NOT_A_NUMBER: i32 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Scale {
    /// This value is 255 codes. Above it, each doubling adds 255.
    Linear(f64),
    /// By the distance to the nearer of the two planes, counted from this far beyond them.
    Depth(f64),
    /// Integers are names, so the level is a hash in which neighbours are far apart.
    Names,
}

/// The logarithm to base 2 at powers of 2, and straight between them, so that it needs no library.
fn octaves(value: f64) -> f64 {
    (value.to_bits() >> 32) as f64 / f64::from(1 << 20) - 1023.0
}

impl Scale {
    /// For each channel. `texels` are the expected ones.
    pub fn all<'a>(layout: &Layout, texels: impl Iterator<Item = &'a [u8]> + Clone) -> Vec<Scale> {
        let is_coarse = |channel: &Channel| {
            matches!(channel.numeric, Numeric::Unorm | Numeric::Srgb | Numeric::Snorm) && channel.bits <= 10
        };
        let largest = |channel: &Channel| {
            let sizes = texels.clone().map(|texel| layout.value(channel, texel).abs());
            let is_measured = !is_coarse(channel) && !channel.is_integer() && channel.letter != 'D';
            if is_measured { sizes.filter(|size| size.is_finite()).fold(0.0, f64::max).min(1.0) } else { 1.0 }
        };
        let sizes: Vec<f64> = layout.channels.iter().map(largest).collect();
        let colors = layout.channels.iter().zip(&sizes).filter(|(channel, _)| channel.letter != 'A');
        let least = colors.fold(LEAST_SCALE, |least, (_, size)| least.max(size * COLOR_SHARE));
        let scale = |(channel, size): (&Channel, &f64)| match channel.numeric {
            _ if channel.is_integer() => Scale::Names,
            _ if channel.letter == 'D' => Scale::Depth(DEPTH_MARGIN.max(2.0 * DEPTH_OCTAVE * channel.step())),
            Numeric::Unorm | Numeric::Snorm => {
                Scale::Linear(size.max(least).max(255.0 * channel.step()).min(1.0))
            }
            _ => Scale::Linear(size.max(least)),
        };
        layout.channels.iter().zip(&sizes).map(scale).collect()
    }

    #[inline]
    pub fn of(self, layout: &Layout, channel: &Channel, texel: &[u8]) -> i32 {
        self.level(if self == Scale::Names {
            f64::from(channel.code(texel) as u32)
        } else {
            layout.value(channel, texel)
        })
    }

    pub fn level(self, value: f64) -> i32 {
        match self {
            _ if value.is_nan() => NOT_A_NUMBER,
            Scale::Linear(scale) => {
                let size = value.abs() / scale;
                let size = if value.abs() <= scale { size } else { 1.0 + octaves(size).min(64.0) };
                (size * ONE + 0.5).copysign(value) as i32
            }
            Scale::Depth(margin) => {
                let depth = value.clamp(0.0, 1.0);
                ((octaves(depth + margin) - octaves(1.0 - depth + margin)) * DEPTH_OCTAVE * f64::from(CODE))
                    as i32
            }
            Scale::Names => (((value as u32).wrapping_mul(0x9e37_79b1) >> 20) * 256) as i32,
        }
    }

    /// How many levels apart the format's neighbouring values are, and at least a code.
    pub fn step(self, channel: &Channel) -> i32 {
        let is_scaled = matches!(self, Scale::Linear(_)) && channel.step() < 1.0;
        if is_scaled { ((channel.step() * ONE).ceil() as i32).max(CODE) } else { CODE }
    }
}
