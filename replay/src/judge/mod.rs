//! Compares one checkpoint three ways, between the stored contents, the actual ones and the model,
//! and turns what differs into findings.

mod blame;
mod describe;

use crate::Result;
use crate::compare::{Elements, Rules, Shape, Strictness, is_within};
use crate::findings::{CallRef, Difference, Evidence, Totals};
use crate::model::{Cell, Content, Doubt, Model};
use crate::run::{Observer, Readings};
use std::ops::Range;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::execute::Space;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{Origin, Part, Place, Quality, Snapshot};

/// Blame goes by the first differing place, among this many, that the model can judge.
const PLACES_TRIED: usize = 64;

pub struct Judge {
    rules: Rules,
    pub totals: Totals,
    checkpoints: u64,
}

/// One part of a checkpoint, with all that is needed to judge it.
struct Case<'a> {
    state: &'a State,
    model: &'a Model<'a>,
    snapshot: &'a Snapshot,
    part: &'a Part,
    space: Space,
    base: u64,
    shape: Shape,
}

/// One element of a part.
struct Sample {
    range: Range<usize>,
    quality: Quality,
    elements: Elements,
    cell: Option<Cell>,
}

/// What the model makes of a part's bytes.
#[derive(Default)]
struct Opinion {
    judged: u64,
    illegal: Vec<Range<usize>>,
}

impl Case<'_> {
    fn cells(&self, range: &Range<usize>) -> Vec<(Range<usize>, Cell)> {
        let cells = self.model.known(
            self.state,
            self.space,
            self.base + range.start as u64..self.base + range.end as u64,
        );
        cells
            .into_iter()
            .map(|(span, cell)| ((span.start - self.base) as usize..(span.end - self.base) as usize, cell))
            .collect()
    }

    /// With `sure_only`, cells whose result the application has put in doubt are passed over.
    fn opinion(&self, bytes: &[u8], sure_only: bool, strictness: Strictness) -> Result<Opinion> {
        let mut opinion = Opinion::default();
        for (span, quality) in self.part.ranges().filter(|(_, quality)| quality.is_compared()) {
            let elements = Elements::of(span.clone(), quality, self.shape);
            for (range, cell) in self.cells(&span).into_iter().filter(|(_, cell)| cell.is_known()) {
                opinion.judged += range.len() as u64;
                // Drivers both wrap and saturate an oversized value, so it is only a suspicion.
                if !cell.doubts().any(|doubt| sure_only || matches!(doubt, Doubt::Oversized)) {
                    let mut illegal = self.model.illegal(&cell, self.base, bytes, range, &elements)?;
                    if let Strictness::Tolerance(tolerance) = strictness {
                        illegal.retain(|wrong| !self.is_tolerable(&cell, wrong, bytes, &elements, tolerance));
                    }
                    opinion.illegal.extend(illegal);
                }
            }
        }
        Ok(opinion)
    }

    fn is_tolerable(
        &self,
        cell: &Cell,
        wrong: &Range<usize>,
        bytes: &[u8],
        elements: &Elements,
        tolerance: f64,
    ) -> bool {
        let nearest = self
            .model
            .nearest(cell, self.base + wrong.start as u64..self.base + wrong.end as u64)
            .ok()
            .flatten();
        let size = elements.layout.bytes;
        let near = |nearest: Vec<u8>| {
            nearest
                .chunks_exact(size)
                .zip(bytes[wrong.clone()].chunks_exact(size))
                .all(|(one, other)| is_within(&elements.layout, one, other, tolerance))
        };
        wrong.len().is_multiple_of(size) && nearest.is_some_and(near)
    }

    fn sample(&self, at: usize) -> Option<Sample> {
        let (span, quality) = self.part.ranges().find(|(span, _)| span.contains(&at))?;
        let cell = self.cells(&(at..at + 1)).pop().map(|(_, cell)| cell);
        let mut elements = Elements::of(span.clone(), quality, self.shape);
        // The trace calls a copy of an exact clear plain bytes; the model knows its texels.
        if let Some((cell, Content::Cleared(clear))) = cell.as_ref().map(|cell| (cell, &cell.write.content))
            && elements.layout.bytes < clear.layout.bytes
        {
            let size = clear.layout.bytes;
            let into = (cell.position(self.base + at as u64) as i64).rem_euclid(size as i64) as usize;
            if at >= span.start + into && at - into + size <= span.end {
                elements = Elements { layout: clear.layout.clone(), range: at - into..at - into + size };
            }
        }
        let size = elements.layout.bytes;
        let range = if elements.range.contains(&at) {
            at - (at - elements.range.start) % size..at - (at - elements.range.start) % size + size
        } else {
            at..at + 1
        };
        Some(Sample { cell, range, quality, elements })
    }

    /// `bytes` with the model's values wherever it has them in `wrong`.
    fn corrected(&self, bytes: &[u8], wrong: &[Range<usize>]) -> Result<Vec<u8>> {
        let mut corrected = bytes.to_vec();
        for (range, cell) in wrong.iter().flat_map(|range| self.cells(range)) {
            if let Some(nearest) =
                self.model.nearest(&cell, self.base + range.start as u64..self.base + range.end as u64)?
            {
                corrected[range].copy_from_slice(&nearest);
            }
        }
        Ok(corrected)
    }
}

impl Judge {
    pub fn new(strictness: Strictness, same_driver: bool) -> Judge {
        Judge { rules: Rules { strictness, same_driver }, totals: Totals::default(), checkpoints: 0 }
    }

    /// Without `readings`, the stored contents are held against the model alone.
    pub fn check(
        &mut self,
        state: &State,
        model: &Model<'_>,
        snapshot: &Snapshot,
        expected: &[Vec<u8>],
        readings: Option<&Readings>,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let compared_before = self.totals.compared_bytes;
        self.totals.left_out_bytes = self.totals.left_out_bytes.saturating_add(snapshot.left_out);
        for (at, (part, stored)) in
            snapshot.parts.iter().zip(expected).enumerate().filter(|(_, (_, stored))| !stored.is_empty())
        {
            let Some((space, base)) = part_space(state, snapshot.resource, part) else { continue };
            let shape = match (part.place, state.images.get(&snapshot.resource)) {
                (Place::Plane { plane, .. }, Some(image)) => {
                    let [width, height, _] = image.grid(plane.aspect, plane.mip);
                    Some((image.texel(plane.aspect), [width, height]))
                }
                _ => None,
            };
            let case = Case { state, model, snapshot, part, space, base, shape };
            let defined: u64 =
                part.spans.iter().filter(|(_, quality)| quality.is_compared()).map(|span| span.0).sum();
            self.totals.stored_bytes += defined;
            let compared = match readings
                .map(|all| all.get(at).and_then(Option::as_ref).filter(|actual| actual.len() == stored.len()))
            {
                Some(Some(actual)) => {
                    self.against_device(&case, stored, actual, observer).map(|()| defined)?
                }
                Some(None) => 0,
                None => self.against_model(&case, stored, observer)?,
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
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let mismatch = self.rules.compare(case.part, case.shape, stored, actual);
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
            self.report(case, &mismatch.ranges, sample, [stored, actual], ruling, observer);
        } else if let Some(sample) = opinion.illegal.first().and_then(|range| case.sample(range.start)) {
            let corrected = case.corrected(actual, &opinion.illegal)?;
            self.report(
                case,
                &opinion.illegal,
                &sample,
                [&corrected, actual],
                blame::both_wrong(case, &sample),
                observer,
            );
        }
        Ok(())
    }

    /// Returns how many bytes the model could judge.
    fn against_model(&mut self, case: &Case<'_>, stored: &[u8], observer: &mut dyn Observer) -> Result<u64> {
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
                observer,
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
        observer: &mut dyn Observer,
    ) {
        let (place, count) = describe::spot(case, wrong, sample);
        let mut writers: Vec<_> = sample.cell.iter().flat_map(Cell::writers).collect();
        for (_, cell) in wrong.iter().take(PLACES_TRIED).flat_map(|range| case.cells(range)) {
            writers.extend(
                cell.writers()
                    .filter(|writer| writers.len() < 8 && !writers.contains(writer))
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
        let image = case.state.images.get(&case.snapshot.resource);
        let grid = match (case.space, image) {
            (Space::Plane(_, plane), Some(image)) => {
                Some((image.texel(plane.aspect), image.grid(plane.aspect, plane.mip)))
            }
            _ => None,
        };
        let samples = image.map_or(1, |image| image.samples.into());
        observer.difference(
            difference,
            &Evidence { expected, actual, image: grid, samples, offset: case.part.offset() },
        );
    }
}
