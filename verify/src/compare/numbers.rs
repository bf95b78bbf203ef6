//! The measure for a buffer that shaders wrote: integers are exact, and floats as near as the operations
//! behind them allow. The exported program holds its words to the same limits.

use super::elements::push;
use crate::lineage::{Causes, Disguise, Lineage, Number};
use ash::vk::Format;
use rustc_hash::FxHashSet;
use std::ops::Range;
use vkrepro_api::texel::Texel;

/// A buffer's words fall into no more fields than this. Those of later members share the last.
const MOST_FIELDS: usize = 255;
/// A texel that a shader makes of drawn data may be this many codes off in each byte.
const DRAWN_CODES: u8 = 4;
/// Disputed edges put a few words of loose data far off: one in this many, and no more than this in a row.
const STRAY_WORDS: usize = 32;
/// A field's scale comes from no more than this many different values of a range.
const MOST_VALUES: usize = 1 << 16;

/// How a word is read.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Reading {
    pub number: Number,
    /// What else an integer may be.
    pub disguise: Disguise,
}

/// The words of one member in every element of an array.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub reading: Reading,
    /// The size of its usual value. A smaller one may be what is left of a subtraction, so it is no more exact.
    pub scale: f64,
}

/// What the whole words of a range with one lineage are held to.
pub struct Limits {
    pub range: Range<usize>,
    /// For each word, its place in `fields`.
    pub words: Vec<u8>,
    pub fields: Vec<Field>,
    /// Floats may differ by this share.
    pub share: f64,
    /// Whether drawn or filtered data went into them.
    pub is_loose: bool,
    /// Whether atomic operations handed out their places.
    pub any_order: bool,
    /// Whether they may be a histogram of loose data, in which some texels fall into other bins.
    pub any_bins: bool,
}

fn share_for(lineage: &Lineage) -> f64 {
    let bits = match lineage.causes {
        causes if causes.intersects(Causes::SAMPLING | Causes::READS_DRAWN) => return 1.0 / 32.0,
        causes if causes.contains(Causes::HALF) => 8,
        causes if causes.intersects(Causes::TRANSCENDENTAL | Causes::RASTER) => 10,
        causes if causes.contains(Causes::ARITHMETIC) => 16,
        _ => return 0.0,
    };
    f64::from(lineage.steps.max(1)) / f64::from(1 << bits)
}

/// How the word at an offset of the space is read, and its member.
pub fn reading(lineage: &Lineage, offset: u64) -> (Reading, u32) {
    let mut all = lineage.typings.iter().map(|typing| {
        let (number, member) = typing.stores.number_at(offset.wrapping_sub(typing.origin));
        let disguise = if number == Number::Integer { typing.stores.disguise } else { Disguise::empty() };
        (Reading { number, disguise }, member)
    });
    let exact = Reading { number: Number::Integer, disguise: Disguise::empty() };
    let first = all.next().unwrap_or((exact, 0));
    let floats = |one: Reading| match one.number {
        Number::Integer => one.disguise,
        Number::Half => Disguise::HALVES,
        Number::Float | Number::DoubleLow | Number::DoubleHigh => Disguise::FLOAT,
    };
    // Where shaders disagree, a word is a float only if it looks like one.
    all.fold(first, |(one, member), (other, _)| match one == other {
        true => (one, member),
        false => (Reading { disguise: floats(one) | floats(other), ..exact }, member),
    })
}

fn halves(word: u32) -> [f64; 2] {
    let [low, high, ..] = Texel::color(Format::R16G16_SFLOAT).layout().values(&word.to_le_bytes());
    [low, high]
}

/// Whether a float is of a size that programs use, which small and negative integers are not.
pub fn is_ordinary(word: u32) -> bool {
    word << 1 == 0 || (127 - 40..127 + 40).contains(&(word >> 23 & 0xff))
}

impl Reading {
    /// The float that a word holds, or the first of two.
    pub fn value(self, word: u32) -> Option<f64> {
        match self.number {
            Number::Float => Some(f32::from_bits(word).into()),
            Number::DoubleHigh => Some(f64::from_bits(u64::from(word) << 32)),
            Number::Half => Some(halves(word)[0]),
            Number::Integer if self.disguise.contains(Disguise::FLOAT) && is_ordinary(word) => {
                Some(f32::from_bits(word).into())
            }
            Number::Integer | Number::DoubleLow => None,
        }
    }
}

fn word_at(bytes: &[u8], at: usize) -> u32 {
    bytes[at..].first_chunk().map_or(0, |word| u32::from_le_bytes(*word))
}

/// The power of two above three quarters of some sizes, which are counted by their exponents as 32-bit floats.
/// It stays within 2 to the 12th of the lowest quarter, which may be another quantity.
fn usual_size(exponents: &[u32; 256]) -> f64 {
    let all = exponents[1..255].iter().sum::<u32>();
    let exponent = |mut left: u32| {
        (1..255).find(|at| {
            left = left.saturating_sub(exponents[*at as usize]);
            left == 0
        })
    };
    let found = exponent(all - all / 4).zip(exponent(all.div_ceil(4))).filter(|_| all > 0);
    found.map_or(0.0, |(high, low): (u32, u32)| 2.0 * f64::from(f32::from_bits(high.min(low + 12) << 23)))
}

/// For integers that come from drawn or filtered data: as the bytes of a texel, or as a count.
fn are_near(one: u32, other: u32) -> bool {
    let (less, gap) = (one.min(other), one.abs_diff(other));
    less >= 1 << 16 && in_bytes(one, other, DRAWN_CODES)
        || less < 1 << 24 && gap <= (less >> 5).max((less >= 8).into())
}

fn in_bytes(one: u32, other: u32, codes: u8) -> bool {
    one.to_le_bytes().iter().zip(other.to_le_bytes()).all(|(own, theirs)| own.abs_diff(theirs) <= codes)
}

impl Limits {
    /// `base` is where `expected` starts in its space.
    pub fn new(span: Range<usize>, lineage: &Lineage, base: u64, expected: &[u8]) -> Limits {
        let start = ((base + span.start as u64).next_multiple_of(4) - base).min(span.end as u64) as usize;
        let range = start..start + (span.end - start) / 4 * 4;
        let mut fields: Vec<((Reading, u32), [u32; 256])> = Vec::new();
        let mut seen = FxHashSet::default();
        let mut place = |at: usize| {
            let key = reading(lineage, base + at as u64);
            let known = fields.iter().position(|(own, _)| *own == key);
            let alike = || {
                fields.iter().position(|(own, _)| own.0 == key.0).filter(|_| fields.len() >= MOST_FIELDS / 2)
            };
            let nth = known.or_else(alike).unwrap_or_else(|| {
                fields.push((key, [0; 256]));
                fields.len() - 1
            });
            let size = key.0.value(word_at(expected, at)).unwrap_or(0.0) as f32;
            // A value that stands for "none" or "far away" is everywhere, and counts once.
            let is_new = seen.len() < MOST_VALUES && seen.insert((nth, size.to_bits()));
            fields[nth].1[(size.to_bits() >> 23 & 0xff) as usize] += u32::from(is_new);
            nth as u8
        };
        let words = range.clone().step_by(4).map(&mut place).collect();
        let fields = fields
            .iter()
            .map(|((reading, _), sizes)| Field { reading: *reading, scale: usual_size(sizes) })
            .collect();
        let is_loose = lineage.causes.intersects(Causes::SAMPLING | Causes::READS_DRAWN);
        let (any_order, any_bins) = (
            lineage.typings.iter().any(|typing| typing.stores.any_order),
            is_loose && lineage.causes.contains(Causes::ATOMIC_SUM),
        );
        Limits { range, words, fields, share: share_for(lineage), is_loose, any_order, any_bins }
    }

    fn agree(&self, field: Field, one: u32, other: u32) -> bool {
        let near = |own: f64, theirs: f64, share: f64| {
            let allowed = share * own.abs().max(theirs.abs()).max(field.scale);
            own == theirs
                || own.is_nan() && theirs.is_nan()
                || allowed.is_finite() && (own - theirs).abs() <= allowed
        };
        let Reading { number, disguise } = field.reading;
        let is_normal =
            |word: u32| [word & 0x7fff, word >> 16 & 0x7fff].iter().all(|half| *half == 0 || *half >= 0x400);
        let in_halves = || {
            let share = self.share.max(1.0 / 256.0);
            halves(one).into_iter().zip(halves(other)).all(|(own, theirs)| near(own, theirs, share))
        };
        match number {
            _ if self.share == 0.0 => false,
            Number::DoubleLow => true,
            Number::Half => in_halves(),
            _ if field
                .reading
                .value(one)
                .zip(field.reading.value(other))
                .is_some_and(|(a, b)| near(a, b, self.share)) =>
            {
                true
            }
            Number::Float | Number::DoubleHigh => false,
            Number::Integer => {
                disguise.contains(Disguise::HALVES) && is_normal(one) && is_normal(other) && in_halves()
                    || disguise.contains(Disguise::BYTES) && in_bytes(one, other, 1)
                    || self.is_loose && are_near(one, other)
            }
        }
    }

    /// Adds the words that differ by more than honest devices do.
    pub fn compare(&self, expected: &[u8], actual: &[u8], out: &mut Vec<Range<usize>>) {
        let (mut wrong, mut used, mut order) = (Vec::new(), 0, 0u64);
        // For a histogram: all its counts, those that are too many so far, and how far they have been moved.
        let (mut total, mut surplus, mut moved) = (0u64, 0i64, 0u64);
        for (at, field) in self.range.clone().step_by(4).zip(&self.words) {
            let (one, other) = (word_at(expected, at), word_at(actual, at));
            (used, total) = (used + usize::from(one != 0), total + u64::from(one));
            surplus += i64::from(other) - i64::from(one);
            moved = moved.saturating_add(surplus.unsigned_abs());
            if one != other {
                order = order.wrapping_add(mixed(*field, one)).wrapping_sub(mixed(*field, other));
                if !self.agree(self.fields[usize::from(*field)], one, other) {
                    push(&mut wrong, at..at + 4);
                }
            }
        }
        let words = wrong.iter().map(|run| run.len() / 4);
        let are_few = words.clone().sum::<usize>() <= used / STRAY_WORDS && words.max() <= Some(STRAY_WORDS);
        if !(self.any_order && order == 0
            || self.any_bins && surplus == 0 && moved <= total
            || self.is_loose && are_few)
        {
            out.extend(wrong);
        }
    }
}

/// Sums of this are equal only for the same words of each field, in any order.
fn mixed(field: u8, word: u32) -> u64 {
    let once = ((u64::from(field) << 32 | u64::from(word)) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (once ^ once >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) ^ once >> 17
}
