//! Compares one checkpoint three ways, between the stored contents, the actual ones and the model,
//! and turns what differs into findings.

mod blame;
mod case;
mod describe;
mod excuses;
mod shares;
mod sketched;
mod weight;

pub use excuses::Witness;

use crate::compare::{Mismatch, Rules, Strictness};
use crate::coverage::{Account, Why};
use crate::findings::{Agreement, Difference, Evidence, Totals, Weight};
use crate::model::{Cell, Model};
use case::{Case, Sample};
use excuses::Excuses;
use shares::Written;
use std::ops::Range;
use vkrepro_api::{Id, Result};
use vkrepro_tracking::{Origin, Part, Snapshot, Tracker};

/// Blame goes by the first differing place, among this many, that the model can judge.
const PLACES_TRIED: usize = 64;

/// Gets each difference.
type Found<'a> = dyn FnMut(Difference, &Evidence<'_>, &[Range<usize>], Weight) + 'a;

/// A snapshot with the bytes of each of its parts.
#[derive(Clone, Copy)]
pub struct Checkpoint<'a> {
    pub snapshot: &'a Snapshot,
    /// The stored bytes, or none.
    pub expected: &'a [Vec<u8>],
    /// The same for the sketches that stand for some parts.
    pub sketches: &'a [Vec<u8>],
    /// The actual bytes, where they could be had. With no device, the stored contents are held
    /// against the model alone.
    pub readings: Option<&'a [Option<Vec<u8>>]>,
}

/// Where the actual bytes of one part are not the stored ones.
pub struct Unequal {
    /// The part's place in its snapshot.
    pub part: usize,
    /// Whether or not they are within what honest devices do. Empty if all are equal.
    pub ranges: Vec<Range<usize>>,
    /// Those that are not.
    pub wrong: Vec<Range<usize>>,
}

pub struct Judge {
    rules: Rules,
    pub totals: Totals,
    pub account: Account,
    pub agreement: Agreement,
    checkpoints: u64,
}

impl Judge {
    pub fn new(strictness: Strictness, same_driver: bool) -> Judge {
        Judge {
            rules: Rules { strictness, same_driver },
            totals: Totals::default(),
            account: Account::default(),
            agreement: Agreement::Exact,
            checkpoints: 0,
        }
    }

    /// `tracker` has not taken the checkpoint in yet. Returns an item for each part that had actual bytes.
    pub fn check(
        &mut self,
        tracker: &Tracker,
        model: &Model<'_>,
        checkpoint: Checkpoint<'_>,
        witness: &mut dyn Witness,
        found: &mut Found<'_>,
    ) -> Result<Vec<Unequal>> {
        let mut all = Vec::new();
        let Checkpoint { snapshot, expected, sketches, readings } = checkpoint;
        let (compared_before, mut covered) = (self.totals.compared_bytes, 0);
        self.totals.left_out_bytes = self.totals.left_out_bytes.saturating_add(snapshot.left_out);
        for (at, part) in snapshot.parts.iter().enumerate() {
            let stored =
                if part.is_sketch() { sketches } else { expected }.get(at).filter(|bytes| !bytes.is_empty());
            let Some((stored, case)) = stored.zip(Case::new(tracker, model, snapshot, part)) else {
                continue;
            };
            let (written, bytes) = Written::new(&case, &mut self.account);
            let fits = |own: &&[u8]| own.len() == stored.len() || own.len() as u64 == part.size();
            let actual = readings.map(|all| all.get(at)?.as_deref().filter(fits));
            let check = if part.is_sketch() { Self::check_sketch } else { Self::check_part };
            let unequal = check(self, &case, written, (stored, actual), witness, found)?;
            all.extend(unequal.map(|[ranges, wrong]| Unequal { part: at, ranges, wrong }));
            covered += bytes;
        }
        let (state, id) = (&tracker.state, snapshot.resource);
        // Of a query pool, only what has a result to ask for counts as written.
        let due =
            if state.query_pools.contains_key(&id) { 0 } else { tracker.contents.dirty_bytes(state, id) };
        self.account.add_written(due.max(covered));
        self.account.leave_out(state, id, due.saturating_sub(covered), Why::NotReadInCapture);
        let compared = u64::from(self.totals.compared_bytes > compared_before);
        self.totals.checked += compared;
        self.totals.from_model += if snapshot.origin == Origin::Model { compared } else { 0 };
        match snapshot.parts.iter().any(Part::is_sketch) {
            true => self.account.kept.as_digests += 1,
            false => self.account.kept.in_full += u64::from(!snapshot.parts.is_empty()),
        }
        self.checkpoints += 1;
        Ok(all)
    }

    /// In place of `check`, for a checkpoint that the capture put off.
    pub fn pass_over(&mut self, tracker: &mut Tracker, resource: Id) {
        self.account.lose_for(tracker, resource, Why::PutOff);
        self.account.kept.passed_over += 1;
        self.checkpoints += 1;
    }

    /// `actual` is `None` with no device, and `Some(None)` if the device could not read the part.
    /// Returns the ranges that are unequal, and those that are wrong.
    fn check_part(
        &mut self,
        case: &Case<'_>,
        mut written: Written<'_>,
        (stored, actual): (&[u8], Option<Option<&[u8]>>),
        witness: &mut dyn Witness,
        found: &mut Found<'_>,
    ) -> Result<Option<[Vec<Range<usize>>; 2]>> {
        let mut unequal = None;
        let spans = case.part.spans.iter().filter(|(_, quality)| quality.is_compared());
        let defined: u64 = spans.map(|span| span.0).sum();
        self.totals.stored_bytes += defined;
        let compared = match actual {
            Some(Some(actual)) => {
                let mut excuses = Excuses::new(case, stored, actual);
                let compare = |actual: &[u8]| {
                    self.rules.compare_by(case.part, case.geometry, &case.ancestry, [stored, actual])
                };
                let mut mismatch = compare(&excuses.actual);
                if !mismatch.ranges.is_empty() && excuses.examine(&mismatch.ranges, witness)? {
                    mismatch = compare(&excuses.actual);
                }
                let exactly = Rules { strictness: Strictness::Exact, ..self.rules };
                let ranges = exactly.compare(case.part, case.geometry, stored, &excuses.actual).ranges;
                self.agreement = if ranges.is_empty() { self.agreement } else { Agreement::Close };
                unequal = Some([ranges, mismatch.ranges.clone()]);
                self.against_device(case, [stored, &excuses.actual], mismatch, found)?;
                excuses.made.into_iter().fold(defined, |left, (range, bytes, why)| {
                    written.leave_out(&mut self.account, range, bytes, why);
                    left.saturating_sub(bytes)
                })
            }
            Some(None) => {
                written.leave_rest(&mut self.account, std::iter::empty(), Why::NotReadHere);
                0
            }
            None => {
                let known = case.cells(&(0..stored.len())).into_iter().filter(|(_, cell)| cell.is_known());
                written.leave_rest(&mut self.account, known.map(|(range, _)| range), Why::BeyondModel);
                self.against_model(case, stored, found)?
            }
        };
        self.totals.compared_bytes += compared;
        let uncompared = case.part.size() - if actual.is_some() { compared } else { defined };
        self.totals.left_out_bytes = self.totals.left_out_bytes.saturating_add(uncompared);
        Ok(unequal)
    }

    fn against_device(
        &mut self,
        case: &Case<'_>,
        [stored, actual]: [&[u8]; 2],
        mismatch: Mismatch,
        found: &mut Found<'_>,
    ) -> Result<()> {
        self.totals.drawn.add(mismatch.drawn);
        let opinion = case.opinion(actual, true, self.rules.strictness)?;
        self.totals.judged_bytes += opinion.judged;
        if let Some((sample, weight)) = Self::worst(case, &mismatch.ranges, [stored, actual]) {
            let ruling =
                blame::between_devices(case, &sample, [stored, actual], mismatch.drawn_verdict, self.rules)?;
            self.report(case, &mismatch.ranges, (&sample, weight), [stored, actual], ruling, found);
        } else if !opinion.illegal.is_empty() {
            let corrected = case.corrected(actual, &opinion.illegal)?;
            if let Some((sample, weight)) = Self::worst(case, &opinion.illegal, [&corrected, actual]) {
                let ruling = blame::both_wrong(case, &sample)?;
                self.report(case, &opinion.illegal, (&sample, weight), [&corrected, actual], ruling, found);
            }
        }
        Ok(())
    }

    /// The worst place, unless the model can judge another and not that one.
    fn worst(case: &Case<'_>, wrong: &[Range<usize>], sides: [&[u8]; 2]) -> Option<(Sample, Weight)> {
        let (worst, weight) = wrong.first().map(|_| case.weigh(wrong, sides))?;
        let places = [worst].into_iter().chain(wrong.iter().take(PLACES_TRIED).map(|range| range.start));
        let mut samples = places.filter_map(|at| case.sample(at));
        let known = samples.clone().find(|sample| sample.cell.as_ref().is_some_and(Cell::is_known));
        Some((known.or_else(|| samples.next())?, weight))
    }

    /// Returns how many bytes the model could judge.
    fn against_model(&mut self, case: &Case<'_>, stored: &[u8], found: &mut Found<'_>) -> Result<u64> {
        let opinion = case.opinion(stored, false, self.rules.strictness)?;
        self.totals.judged_bytes += opinion.judged;
        if !opinion.illegal.is_empty() {
            let required = case.corrected(stored, &opinion.illegal)?;
            if let Some((sample, weight)) = Self::worst(case, &opinion.illegal, [&required, stored]) {
                let ruling = blame::stored_against_model(case, &sample, stored)?;
                self.report(case, &opinion.illegal, (&sample, weight), [&required, stored], ruling, found);
            }
        }
        Ok(opinion.judged)
    }

    fn report(
        &self,
        case: &Case<'_>,
        wrong: &[Range<usize>],
        (sample, weight): (&Sample, Weight),
        [expected, actual]: [&[u8]; 2],
        ruling: blame::Ruling,
        found: &mut Found<'_>,
    ) {
        let (place, count) = describe::spot(case, wrong, sample);
        let [expected_value, actual_value] = describe::values(case, sample, [expected, actual]);
        let difference = Difference {
            resource: case.state.label(case.snapshot.resource),
            resource_id: case.snapshot.resource.0,
            frame: case.state.frames + 1,
            submit: case.state.submits,
            checkpoint: self.checkpoints,
            place,
            count,
            expected: expected_value,
            actual: actual_value,
            blame: ruling.0,
            reason: ruling.1,
            written_by: describe::writers(case, wrong, sample),
        };
        let samples = case.state.images.get(&case.snapshot.resource).map_or(1, |image| image.samples.into());
        let evidence =
            Evidence { expected, actual, image: case.texels(), samples, offset: case.part.offset() };
        found(difference, &evidence, wrong, weight);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::findings::Blame;
    use crate::fixture::*;
    use vkrepro_api::{Call, Id};
    use vkrepro_format::container::Trace;
    use vkrepro_tracking::{Data, Part, Place, Quality};

    const ONES: u32 = 0x0101_0101;

    struct Silent;

    impl Witness for Silent {}

    /// Who is blamed when the first buffer starts with eight of `stored` and eight of `actual`.
    fn blame(commands: &[Call], stored: u8, actual: Option<u8>) -> Option<Blame> {
        let (trace, tracker) = (Trace::empty(), Tracker { state: recorded(commands), ..Tracker::default() });
        let part = Part {
            place: Place::Bytes { offset: 0 },
            spans: vec![(8, Quality::EXACT)],
            data: Data::default(),
        };
        let snapshot = Snapshot {
            resource: FIRST,
            queue: Id::NULL,
            parts: vec![part],
            left_out: 0,
            origin: Origin::Device,
        };
        let (expected, readings) = ([vec![stored; 8]], actual.map(|byte| vec![Some(vec![byte; 8])]));
        let checkpoint = Checkpoint {
            snapshot: &snapshot,
            expected: &expected,
            sketches: &[],
            readings: readings.as_deref(),
        };
        let (mut judge, mut blamed) = (Judge::new(Strictness::Default, false), None);
        let model = submitted(&trace, &tracker.state);
        judge
            .check(&tracker, &model, checkpoint, &mut Silent, &mut |difference, _, _, _| {
                blamed = Some(difference.blame)
            })
            .unwrap();
        blamed
    }

    #[test]
    fn the_side_that_departs_from_the_model_is_blamed() {
        let commands = [fill(FIRST, 0, 8, ONES)];
        assert_eq!(blame(&commands, 1, Some(1)), None);
        assert_eq!(blame(&commands, 1, Some(2)), Some(Blame::ReplayDevice));
        assert_eq!(blame(&commands, 2, Some(1)), Some(Blame::CaptureDevice));
        assert_eq!(blame(&commands, 2, None), Some(Blame::CaptureDevice));
    }

    #[test]
    fn two_devices_that_agree_can_both_be_wrong() {
        assert_eq!(blame(&[fill(FIRST, 0, 8, ONES)], 2, Some(2)), Some(Blame::ReplayDevice));
    }

    #[test]
    fn a_race_excuses_only_the_value_of_the_other_write() {
        let commands = [fill(FIRST, 0, 8, ONES), fill(FIRST, 0, 8, 2 * ONES)];
        assert_eq!(blame(&commands, 2, Some(1)), Some(Blame::Application));
        assert_eq!(blame(&commands, 2, Some(3)), Some(Blame::ReplayDevice));
    }

    #[test]
    fn nobody_is_blamed_for_bytes_that_the_model_does_not_know() {
        assert_eq!(blame(&[], 1, Some(2)), Some(Blame::Unknown));
    }
}
