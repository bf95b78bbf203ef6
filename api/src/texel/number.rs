//! Conversions between a channel's bits and the number that they stand for.

use super::channel::Channel;
use crate::definitions::Numeric;

/// Half floats and the unsigned small floats all have five exponent bits.
const SMALL_BIAS: i32 = 15;
const SMALL_TOP: u64 = 31;

impl Channel {
    /// The distance between neighbouring values around 1.
    pub fn step(&self) -> f64 {
        match (self.numeric, self.bits) {
            (Numeric::Sfloat, 32..) => f32::EPSILON.into(),
            (Numeric::Sfloat | Numeric::Ufloat, _) => small_step(self, 1.0),
            _ => 1.0 / scale(self),
        }
    }
}

pub fn signed(channel: &Channel, code: u64) -> i64 {
    (code << (64 - channel.bits)) as i64 >> (64 - channel.bits)
}

/// The code that stands for 1.0 in a normalised channel, and 1 for any other.
pub fn scale(channel: &Channel) -> f64 {
    match channel.numeric {
        Numeric::Unorm | Numeric::Srgb => channel.mask() as f64,
        Numeric::Snorm => (channel.mask() >> 1) as f64,
        _ => 1.0,
    }
}

/// The smallest and largest value of a fixed-point or integer channel.
pub fn bounds(channel: &Channel) -> (f64, f64) {
    let half = (channel.mask() >> 1) as f64;
    match channel.numeric {
        Numeric::Unorm | Numeric::Srgb => (0.0, 1.0),
        Numeric::Snorm => (-1.0, 1.0),
        Numeric::Sint | Numeric::Sscaled => (-half - 1.0, half),
        _ => (0.0, channel.mask() as f64),
    }
}

fn mantissa_bits(channel: &Channel) -> u32 {
    if channel.numeric == Numeric::Sfloat { 10 } else { channel.bits - 5 }
}

/// The distance between neighbouring small floats around `value`.
pub fn small_step(channel: &Channel, value: f64) -> f64 {
    let exponent = (value.abs().to_bits() >> 52) as i32 - 1023;
    2f64.powi(exponent.max(1 - SMALL_BIAS) - mantissa_bits(channel) as i32)
}

pub fn small_max(channel: &Channel) -> f64 {
    65536.0 - small_step(channel, 32768.0)
}

#[inline]
pub fn decode(channel: &Channel, code: u64) -> f64 {
    match (channel.numeric, channel.bits) {
        (Numeric::Unorm | Numeric::Srgb, _) => code as f64 / scale(channel),
        (Numeric::Snorm, _) => (signed(channel, code) as f64 / scale(channel)).max(-1.0),
        (Numeric::Uint | Numeric::Uscaled, _) => code as f64,
        (Numeric::Sint | Numeric::Sscaled, _) => signed(channel, code) as f64,
        (Numeric::Sfloat, 64) => f64::from_bits(code),
        (Numeric::Sfloat, 32) => f32::from_bits(code as u32).into(),
        // An unsigned small float is a half float with its sign and lowest bits cut off.
        _ => half::f16::from_bits((code << (10 - mantissa_bits(channel))) as u16).into(),
    }
}

pub fn encode(channel: &Channel, value: f64) -> u64 {
    match (channel.numeric, channel.bits) {
        (Numeric::Sfloat, 64) => value.to_bits(),
        (Numeric::Sfloat, 32) => (value as f32).to_bits().into(),
        (Numeric::Sfloat, _) => half::f16::from_f64(value).to_bits().into(),
        (Numeric::Ufloat, _) if value.is_nan() => SMALL_TOP << mantissa_bits(channel) | 1,
        (Numeric::Ufloat, _) if value == f64::INFINITY => SMALL_TOP << mantissa_bits(channel),
        (Numeric::Ufloat, _) => {
            let value = value.clamp(0.0, small_max(channel)).abs();
            let step = small_step(channel, value);
            u64::from(half::f16::from_f64((value / step).round() * step).to_bits())
                >> (10 - mantissa_bits(channel))
        }
        _ => {
            let (low, high) = bounds(channel);
            (value.clamp(low, high) * scale(channel)).round() as i64 as u64
        }
    }
}

pub fn shared_step(exponent: u8) -> f64 {
    2f64.powi(i32::from(exponent) - SMALL_BIAS - 9)
}

pub fn shared_clamp(value: f64) -> f64 {
    if value > 0.0 { value.min(511.0 * shared_step(SMALL_TOP as u8)) } else { 0.0 }
}

/// The smallest exponent under which the largest of the three colours fits in nine bits.
pub fn shared_exponent(values: [f64; 4]) -> u8 {
    let largest = values[..3].iter().copied().map(shared_clamp).fold(0.0, f64::max);
    (0..SMALL_TOP as u8)
        .find(|exponent| (largest / shared_step(*exponent)).round() < 512.0)
        .unwrap_or(SMALL_TOP as u8)
}

pub fn to_srgb(linear: f64) -> f64 {
    match linear {
        ..=0.003_130_8 => linear * 12.92,
        1.0.. => linear,
        _ => 1.055 * linear.powf(1.0 / 2.4) - 0.055,
    }
}

pub fn to_linear(encoded: f64) -> f64 {
    if encoded <= 0.040_45 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}
