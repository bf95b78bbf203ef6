//! Compares one checkpoint three ways, between the stored contents, the actual ones and the model,
//! and turns what differs into findings.

mod blame;
mod case;
mod describe;

use crate::compare::{Rules, Strictness};
use crate::findings::{CallRef, Difference, Evidence, Totals};
use crate::model::{Cell, Model};
use case::{Case, Sample};
use std::ops::Range;
use vkrepro_api::Result;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{Origin, Snapshot};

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
    checkpoints: u64,
}

impl Judge {
    pub fn new(strictness: Strictness, same_driver: bool) -> Judge {
        Judge { rules: Rules { strictness, same_driver }, totals: Totals::default(), checkpoints: 0 }
    }

    pub fn check(
        &mut self,
        state: &State,
        model: &Model<'_>,
        checkpoint: Checkpoint<'_>,
        found: &mut Found<'_>,
    ) -> Result<()> {
        let Checkpoint { snapshot, expected, readings } = checkpoint;
        let compared_before = self.totals.compared_bytes;
        self.totals.left_out_bytes = self.totals.left_out_bytes.saturating_add(snapshot.left_out);
        for (at, (part, stored)) in
            snapshot.parts.iter().zip(expected).enumerate().filter(|(_, (_, stored))| !stored.is_empty())
        {
            let Some(case) = Case::new(state, model, snapshot, part) else { continue };
            let defined: u64 =
                part.spans.iter().filter(|(_, quality)| quality.is_compared()).map(|span| span.0).sum();
            self.totals.stored_bytes += defined;
            let compared = match readings
                .map(|all| all.get(at).and_then(Option::as_ref).filter(|actual| actual.len() == stored.len()))
            {
                Some(Some(actual)) => self.against_device(&case, stored, actual, found).map(|()| defined)?,
                Some(None) => 0,
                None => self.against_model(&case, stored, found)?,
            };
            self.totals.compared_bytes += compared;
            self.totals.left_out_bytes = self
                .totals
                .left_out_bytes
                .saturating_add(part.size() - if readings.is_some() { compared } else { defined });
        }
        let compared = u64::from(self.totals.compared_bytes > compared_before);
        self.totals.checked += compared;
        self.totals.from_model += if snapshot.origin == Origin::Model { compared } else { 0 };
        self.checkpoints += 1;
        Ok(())
    }

    fn against_device(
        &mut self,
        case: &Case<'_>,
        stored: &[u8],
        actual: &[u8],
        found: &mut Found<'_>,
    ) -> Result<()> {
        let mismatch = self.rules.compare(case.part, case.geometry, stored, actual);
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

    /// Who is blamed when the first buffer starts with eight of `stored` and eight of `actual`.
    fn blame(commands: &[Call], stored: u8, actual: Option<u8>) -> Option<Blame> {
        let (trace, state) = (Trace::empty(), recorded(commands));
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
        let model = submitted(&trace, &state);
        judge
            .check(&state, &model, checkpoint, &mut |difference, _| blamed = Some(difference.blame))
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
