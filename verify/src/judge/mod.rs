//! Compares one checkpoint three ways, between the stored contents, the actual ones and the model,
//! and turns what differs into findings.

mod blame;
mod case;
mod describe;
mod excuses;
mod shares;

pub use excuses::Witness;

use crate::compare::{Mismatch, Rules, Strictness};
use crate::coverage::{Account, Why};
use crate::findings::{CallRef, Difference, Evidence, Totals};
use crate::model::{Cell, Model};
use case::{Case, Sample};
use excuses::Excuses;
use shares::Written;
use std::ops::Range;
use vkrepro_api::Result;
use vkrepro_tracking::{Origin, Snapshot, Tracker};

/// Blame goes by the first differing place, among this many, that the model can judge.
const PLACES_TRIED: usize = 64;
const WRITERS_LISTED: usize = 8;

/// Gets each difference.
type Found<'a> = dyn FnMut(Difference, &Evidence<'_>) + 'a;

/// A snapshot with the bytes of each of its parts.
#[derive(Clone, Copy)]
pub struct Checkpoint<'a> {
    pub snapshot: &'a Snapshot,
    /// The stored bytes, or none.
    pub expected: &'a [Vec<u8>],
    /// The actual bytes, where they could be had. With no device, the stored contents are held
    /// against the model alone.
    pub readings: Option<&'a [Option<Vec<u8>>]>,
}

pub struct Judge {
    rules: Rules,
    pub totals: Totals,
    pub account: Account,
    checkpoints: u64,
}

impl Judge {
    pub fn new(strictness: Strictness, same_driver: bool) -> Judge {
        Judge {
            rules: Rules { strictness, same_driver },
            totals: Totals::default(),
            account: Account::default(),
            checkpoints: 0,
        }
    }

    /// `tracker` has not taken the checkpoint in yet.
    pub fn check(
        &mut self,
        tracker: &Tracker,
        model: &Model<'_>,
        checkpoint: Checkpoint<'_>,
        witness: &mut dyn Witness,
        found: &mut Found<'_>,
    ) -> Result<()> {
        let Checkpoint { snapshot, expected, readings } = checkpoint;
        let (compared_before, mut covered) = (self.totals.compared_bytes, 0);
        self.totals.left_out_bytes = self.totals.left_out_bytes.saturating_add(snapshot.left_out);
        for (at, (part, stored)) in
            snapshot.parts.iter().zip(expected).enumerate().filter(|(_, (_, stored))| !stored.is_empty())
        {
            let Some(case) = Case::new(tracker, model, snapshot, part) else { continue };
            let (written, bytes) = Written::new(&case, &mut self.account);
            let actual = readings.map(|all| all.get(at)?.as_deref().filter(|own| own.len() == stored.len()));
            self.check_part(&case, written, (stored, actual), witness, found)?;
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
        self.checkpoints += 1;
        Ok(())
    }

    /// `actual` is `None` with no device, and `Some(None)` if the device could not read the part.
    fn check_part(
        &mut self,
        case: &Case<'_>,
        mut written: Written<'_>,
        (stored, actual): (&[u8], Option<Option<&[u8]>>),
        witness: &mut dyn Witness,
        found: &mut Found<'_>,
    ) -> Result<()> {
        let spans = case.part.spans.iter().filter(|(_, quality)| quality.is_compared());
        let defined: u64 = spans.map(|span| span.0).sum();
        self.totals.stored_bytes += defined;
        let compared = match actual {
            Some(Some(actual)) => {
                let mut excuses = Excuses::new(case, stored, actual);
                let mut mismatch = self.rules.compare(case.part, case.geometry, stored, &excuses.actual);
                if !mismatch.ranges.is_empty() && excuses.examine(&mismatch.ranges, witness)? {
                    mismatch = self.rules.compare(case.part, case.geometry, stored, &excuses.actual);
                }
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
        Ok(())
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
        if !mismatch.ranges.is_empty() {
            let samples: Vec<Sample> = mismatch
                .ranges
                .iter()
                .take(PLACES_TRIED)
                .filter_map(|range| case.sample(range.start))
                .collect();
            let Some(sample) = samples
                .iter()
                .find(|sample| sample.cell.as_ref().is_some_and(Cell::is_known))
                .or(samples.first())
            else {
                return Ok(());
            };
            let ruling = blame::between_devices(case, sample, stored, actual, mismatch.drawn_verdict)?;
            self.report(case, &mismatch.ranges, sample, [stored, actual], ruling, found);
        } else if let Some(sample) = opinion.illegal.first().and_then(|range| case.sample(range.start)) {
            let corrected = case.corrected(actual, &opinion.illegal)?;
            self.report(
                case,
                &opinion.illegal,
                &sample,
                [&corrected, actual],
                blame::both_wrong(case, &sample)?,
                found,
            );
        }
        Ok(())
    }

    /// Returns how many bytes the model could judge.
    fn against_model(&mut self, case: &Case<'_>, stored: &[u8], found: &mut Found<'_>) -> Result<u64> {
        let opinion = case.opinion(stored, false, self.rules.strictness)?;
        self.totals.judged_bytes += opinion.judged;
        if let Some(sample) = opinion.illegal.first().and_then(|range| case.sample(range.start)) {
            let ruling = blame::stored_against_model(case, &sample, stored)?;
            self.report(
                case,
                &opinion.illegal,
                &sample,
                [stored, &case.corrected(stored, &opinion.illegal)?],
                ruling,
                found,
            );
        }
        Ok(opinion.judged)
    }

    fn report(
        &self,
        case: &Case<'_>,
        wrong: &[Range<usize>],
        sample: &Sample,
        [expected, actual]: [&[u8]; 2],
        ruling: blame::Ruling,
        found: &mut Found<'_>,
    ) {
        let (place, count) = describe::spot(case, wrong, sample);
        let mut writers: Vec<_> = sample.cell.iter().flat_map(Cell::writers).collect();
        for (_, cell) in wrong.iter().take(PLACES_TRIED).flat_map(|range| case.cells(range)) {
            writers.extend(
                cell.writers()
                    .filter(|writer| writers.len() < WRITERS_LISTED && !writers.contains(writer))
                    .collect::<Vec<_>>(),
            );
        }
        let difference = Difference {
            resource: case.state.label(case.snapshot.resource),
            resource_id: case.snapshot.resource.0,
            frame: case.state.frames + 1,
            submit: case.state.submits,
            checkpoint: self.checkpoints,
            place,
            count,
            expected: describe::value(sample, expected),
            actual: describe::value(sample, actual),
            blame: ruling.0,
            reason: ruling.1,
            written_by: writers.into_iter().map(|(index, call)| CallRef::new(index, call)).collect(),
        };
        let samples = case.state.images.get(&case.snapshot.resource).map_or(1, |image| image.samples.into());
        found(
            difference,
            &Evidence { expected, actual, image: case.texels(), samples, offset: case.part.offset() },
        );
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
        let checkpoint =
            Checkpoint { snapshot: &snapshot, expected: &expected, readings: readings.as_deref() };
        let (mut judge, mut blamed) = (Judge::new(Strictness::Default, false), None);
        let model = submitted(&trace, &tracker.state);
        judge
            .check(&tracker, &model, checkpoint, &mut Silent, &mut |difference, _| {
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
