//! How far two honest devices may be apart in a picture, by what drew it. docs/comparison.md has the table.

use crate::lineage::Causes;

/// The levels in one step of an 8-bit channel.
pub const CODE: i32 = 16;
/// Shares are counted in these parts.
pub const PARTS: i64 = 256;

/// The exported program is given these numbers.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// The levels by which any texel may be off.
    pub flat: i32,
    /// The share of the contrast around it by which it may be off as well.
    pub slope: i64,
    /// The same for the mean of a window.
    pub drift: i64,
    /// The share of the texels with contrast that may be beyond both.
    pub edges: i64,
    /// The share that may be beyond all their neighbours too.
    pub strays: i64,
    /// So many of those may not touch: in a picture that has no others, and in one that has many.
    pub patch: [i64; 2],
    /// So many whose neighbours have no value in common between the pictures may not touch.
    pub solid: i64,
    /// So many may not be in one window, beyond its share of those elsewhere: with none elsewhere, and with many.
    pub spot: [i64; 2],
    /// The share by which a window may be sharper or softer.
    pub sharpness: i64,
}

impl Allowance {
    pub fn of(causes: Causes) -> Allowance {
        use Causes as C;
        let most = |least: i64, by_cause: &[(Causes, i64)]| {
            let met = by_cause.iter().filter(|(all, _)| causes.contains(*all));
            met.fold(least, |most, (_, amount)| most.max(*amount))
        };
        let roundings = [
            C::BLEND,
            C::BLEND,
            C::LINEAR,
            C::MIPS,
            C::READS_DRAWN,
            C::HALF | C::TRANSCENDENTAL | C::DEPTH_BIAS,
        ];
        let codes = 1 + roundings.into_iter().filter(|any| causes.intersects(*any)).count().min(4) as i32;
        // One texel in dispute becomes a block where a later draw magnifies it.
        let magnified = [C::READS_DRAWN | C::NEAREST, C::READS_DRAWN | C::THRESHOLD];
        let block =
            |amount: i64| [(C::READS_DRAWN, amount / 3), (magnified[0], amount), (magnified[1], amount)];
        let (patch, spot) = (most(12, &block(96)), most(5, &block(96)));
        Allowance {
            flat: codes * CODE + CODE / 2,
            slope: most(
                24,
                &[
                    (C::LINEAR, 32),
                    (C::DERIVATIVES, 40),
                    (C::MIPS, 60),
                    (C::MULTISAMPLE, 96),
                    (C::ANISOTROPY, 192),
                    (C::HASH, 256),
                ],
            ),
            drift: most(8, &[(C::MIPS, 16), (C::MULTISAMPLE, 64), (C::ANISOTROPY, 88), (C::HASH, 88)]),
            edges: most(12, &[(C::THIN, 24), (C::READS_DRAWN, 24), (C::ANISOTROPY, 32), (C::NEAREST, 112)]),
            strays: most(
                2,
                &[
                    (C::NEAREST, 3),
                    (C::THIN, 4),
                    (C::READS_DRAWN, 4),
                    (C::ANISOTROPY, 6),
                    (magnified[0], 12),
                    (magnified[1], 12),
                ],
            ),
            patch: [patch, most(patch.max(32), &[(C::ANISOTROPY, 96)])],
            solid: most(4, &block(60)),
            spot: [spot, most(spot.max(24), &[(C::ANISOTROPY, 128)])],
            sharpness: most(
                80,
                &[
                    (C::NEAREST, 96),
                    (C::MIPS, 112),
                    (magnified[0], 160),
                    (C::ANISOTROPY, 256),
                    (C::HASH, 256),
                ],
            ),
        }
    }
}
