//! Judges a part of which the capture kept only a sketch. A tile with the same digest is the same. One with
//! another is wrong where honest devices agree to the bit, or if its values are far off; otherwise nobody can tell.

use super::case::Case;
use super::excuses::{self, Witness};
use super::shares::Written;
use super::{Found, Judge, blame};
use crate::compare::{Rules, Strictness};
use crate::coverage::Why;
use crate::findings::{Agreement, Difference, Evidence, Weight};
use rangemap::RangeSet;
use std::ops::Range;
use vkrepro_api::{Result, invalid};
use vkrepro_format::sketch::{Tile, Tiling};
use vkrepro_tracking::Quality;

/// A tile's mean is far off beyond this share of the picture's scale, and this share of the tile's own spread.
const OF_SCALE: f32 = 1.0 / 8.0;
const OF_SPREAD: f32 = 0.5;
/// A narrower or lower tile may lie wholly on a disputed edge.
const SMALLEST_SIDE: usize = 16;

/// The stored and the actual tiles of a part.
struct Sketches<'a> {
    case: &'a Case<'a>,
    tiling: Tiling,
    stored: Vec<Tile>,
    own: Vec<Tile>,
    /// The actual bytes; or their means, if `diff` has only another sketch.
    actual: Vec<u8>,
    has_bytes: bool,
}

fn paint(tiling: &Tiling, tiles: &[Tile], chosen: impl Iterator<Item = usize>, bytes: &mut [u8]) {
    let mut texel = vec![0; tiling.layout.bytes];
    for nth in chosen.filter(|_| !tiling.layout.channels.is_empty()) {
        tiling.layout.store(tiles[nth].means.map(f64::from), &mut texel);
        for row in tiling.rows(nth) {
            bytes[row].chunks_exact_mut(texel.len()).for_each(|own| own.copy_from_slice(&texel));
        }
    }
}

impl<'a> Sketches<'a> {
    fn new(case: &'a Case<'a>, tiling: Tiling, stored: Vec<Tile>, actual: &[u8]) -> Self {
        let (mut bytes, other) = (vec![0; case.part.size() as usize], tiling.decode(actual));
        match &other {
            Some(own) => paint(&tiling, own, 0..own.len(), &mut bytes),
            None => bytes.copy_from_slice(actual),
        }
        case.part.scrub(&mut bytes);
        let has_bytes = other.is_none();
        Sketches {
            case,
            own: other.unwrap_or_else(|| tiling.tiles(&bytes)),
            tiling,
            stored,
            actual: bytes,
            has_bytes,
        }
    }

    fn bytes_of(&self, tiles: &[usize]) -> RangeSet<usize> {
        tiles.iter().flat_map(|nth| self.tiling.rows(*nth)).collect()
    }

    fn meets(&self, nth: usize, bytes: &RangeSet<usize>) -> bool {
        !bytes.is_empty() && self.tiling.rows(nth).any(|row| bytes.overlaps(&row))
    }

    /// The compared bytes in which two honest devices may differ.
    fn loose_bytes(&self, rules: Rules) -> RangeSet<usize> {
        let case = self.case;
        match case.model.lineages.departure(case.state, case.snapshot.resource) {
            Some(_) => std::iter::once(0..usize::MAX).collect(),
            None => rules.loose_bytes(case.part, case.geometry, &case.ancestry),
        }
    }

    /// For each channel, the size of its largest values, and at least 1.
    fn scales(&self) -> [f32; 4] {
        [0, 1, 2, 3].map(|at| {
            let sizes = self.stored.iter().map(|tile| tile.means[at].abs() + tile.spreads[at]);
            sizes.filter(|size| size.is_finite()).fold(1.0, f32::max)
        })
    }

    fn is_far_off(&self, nth: usize, scales: [f32; 4], strictness: Strictness) -> bool {
        let (stored, own, mut rows) = (&self.stored[nth], &self.own[nth], self.tiling.rows(nth));
        let is_large = rows
            .nth(SMALLEST_SIDE - 1)
            .is_some_and(|row| row.len() >= SMALLEST_SIDE * self.tiling.layout.bytes);
        let tolerance =
            if let Strictness::Tolerance(tolerance) = strictness { tolerance as f32 } else { 0.0 };
        is_large
            && (0..4).any(|at| {
                let allowed =
                    (OF_SCALE + tolerance) * scales[at] + OF_SPREAD * stored.spreads[at].max(own.spreads[at]);
                (stored.means[at] - own.means[at]).abs() > allowed
            })
    }

    /// The bytes that may differ with nobody at fault, as far as that bears on the `suspect` tiles.
    fn excused(&self, suspect: &[usize], witness: &mut dyn Witness) -> RangeSet<usize> {
        let (case, suspect) = (self.case, self.bytes_of(suspect));
        if suspect.is_empty()
            || case.contents.overlap(case.snapshot.resource).is_some_and(|one| witness.is_overwritten(one))
        {
            return suspect;
        }
        let doubts = case.contents.doubts(case.state, case.snapshot.resource, case.part);
        let mut excused = excuses::unwritten(case, &doubts, &suspect, witness);
        excused.extend(
            doubts.into_iter().filter(|(_, doubt)| doubt.unwritten_channels != 0).map(|(range, _)| range),
        );
        for at in suspect.into_iter().filter(|_| case.geometry.is_none()).flatten() {
            let word = self.actual[at..].first_chunk().filter(|_| (case.base + at as u64).is_multiple_of(4));
            if word.is_some_and(|word| witness.is_moved_address(u64::from_le_bytes(*word))) {
                excused.insert(at..at + size_of::<u64>());
            }
        }
        excused
    }

    /// Whether the specification allows just one value for each of these bytes.
    fn is_determined(&self, bytes: &RangeSet<usize>) -> bool {
        let is_exact =
            |(span, quality): (Range<usize>, Quality)| quality == Quality::EXACT || !bytes.overlaps(&span);
        let is_known = |range: &Range<usize>| {
            let cells = self.case.cells(range).into_iter();
            let sure = cells.filter(|(_, cell)| cell.is_known() && cell.doubts().next().is_none());
            sure.map(|(span, _)| span.len()).sum::<usize>() == range.len()
        };
        self.has_bytes && self.case.part.ranges().all(is_exact) && bytes.iter().all(is_known)
    }
}

impl Judge {
    /// Like `check_part`. It returns ranges, which are empty, only if all tiles are the same.
    pub(super) fn check_sketch(
        &mut self,
        case: &Case<'_>,
        mut written: Written<'_>,
        (sketch, actual): (&[u8], Option<Option<&[u8]>>),
        witness: &mut dyn Witness,
        found: &mut Found<'_>,
    ) -> Result<Option<[Vec<Range<usize>>; 2]>> {
        let tiling = Tiling::new(case.part.size(), case.texels());
        let Some(stored) = tiling.decode(sketch) else {
            invalid!("stored contents do not fit {}", case.snapshot.resource);
        };
        let Some(Some(actual)) = actual else {
            let why = if actual.is_some() { Why::NotReadHere } else { Why::BeyondModel };
            written.leave_rest(&mut self.account, std::iter::empty(), why);
            return Ok(None);
        };
        let sketches = Sketches::new(case, tiling, stored, actual);
        let unequal =
            (0..sketches.own.len()).filter(|nth| sketches.own[*nth].digest != sketches.stored[*nth].digest);
        let (loose, scales) = (sketches.loose_bytes(self.rules), sketches.scales());
        let (suspect, mut unsure): (Vec<_>, Vec<_>) = unequal.partition(|nth| {
            !sketches.meets(*nth, &loose) || sketches.is_far_off(*nth, scales, self.rules.strictness)
        });
        let excused = sketches.excused(&suspect, witness);
        let (doubted, wrong): (Vec<_>, Vec<_>) =
            suspect.into_iter().partition(|nth| sketches.meets(*nth, &excused));
        unsure.extend(doubted);

        let spans = case.part.ranges().filter(|(span, quality)| quality.is_compared() && !span.is_empty());
        let mut compared: RangeSet<usize> = spans.map(|(span, _)| span).collect();
        self.totals.stored_bytes += compared.iter().map(|span| span.len() as u64).sum::<u64>();
        for range in sketches.bytes_of(&unsure) {
            written.leave_out(&mut self.account, range.clone(), u64::MAX, Why::Sketched);
            compared.remove(range);
            self.agreement = Agreement::Close;
        }
        self.totals.compared_bytes += compared.iter().map(|span| span.len() as u64).sum::<u64>();
        let is_same = unsure.is_empty() && wrong.is_empty();
        if !self.report_illegal(&sketches, &[&unsure[..], &wrong].concat(), found)? {
            self.report_tiles(&sketches, &wrong, &compared, found);
        }
        Ok(is_same.then(Default::default))
    }

    /// The model needs no stored bytes. Returns whether it found any that the specification does not allow.
    fn report_illegal(
        &mut self,
        sketches: &Sketches<'_>,
        unequal: &[usize],
        found: &mut Found<'_>,
    ) -> Result<bool> {
        let (case, actual) = (sketches.case, &sketches.actual[..]);
        if !sketches.has_bytes {
            return Ok(false);
        }
        let opinion = case.opinion(actual, true, self.rules.strictness)?;
        self.totals.judged_bytes += opinion.judged;
        if opinion.illegal.is_empty() {
            return Ok(false);
        }
        let required = case.corrected(actual, &opinion.illegal)?;
        let Some((sample, weight)) = Self::worst(case, &opinion.illegal, [&required, actual]) else {
            return Ok(false);
        };
        let ruling = match sketches.bytes_of(unequal).contains(&sample.range.start) {
            true => blame::device_against_model(case, &sample, actual)?,
            false => blame::both_wrong(case, &sample)?,
        };
        self.report(case, &opinion.illegal, (&sample, weight), [&required, actual], ruling, found);
        Ok(true)
    }

    fn report_tiles(
        &self,
        sketches: &Sketches<'_>,
        wrong: &[usize],
        compared: &RangeSet<usize>,
        found: &mut Found<'_>,
    ) {
        let Sketches { case, tiling, actual, .. } = sketches;
        let bytes: RangeSet<usize> = sketches.bytes_of(wrong).intersection(compared).collect();
        let ranges = Vec::from_iter(bytes.iter().cloned());
        if ranges.is_empty() {
            return;
        }
        let mut expected = actual.clone();
        paint(tiling, &sketches.stored, wrong.iter().copied(), &mut expected);
        let Some((sample, weight)) = Self::worst(case, &ranges, [&expected, actual]) else { return };
        let holds_sample = |nth: &usize| tiling.rows(*nth).any(|row| row.contains(&sample.range.start));
        let nth = wrong.iter().copied().find(holds_sample).unwrap_or(wrong[0]);
        let shown = |tile: &Tile| {
            let mean = |channel: &vkrepro_api::texel::Channel| {
                format!(" {}={:.4}", channel.letter, tile.means[channel.index()])
            };
            let means: String = tiling.layout.channels.iter().map(mean).collect();
            format!(
                "a tile with the digest {:016x}{}{means}",
                tile.digest,
                if means.is_empty() { "" } else { ", and about" }
            )
        };
        let ruling = blame::by_sketch(case, &sample, sketches.is_determined(&bytes), self.rules);
        let mut with_tiles =
            |difference: Difference, evidence: &Evidence<'_>, wrong: &[Range<usize>], weight: Weight| {
                let (expected, actual) = (shown(&sketches.stored[nth]), shown(&sketches.own[nth]));
                found(Difference { expected, actual, ..difference }, evidence, wrong, weight)
            };
        self.report(case, &ranges, (&sample, weight), [&expected, actual], ruling, &mut with_tiles);
    }
}
