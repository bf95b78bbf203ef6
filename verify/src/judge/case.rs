//! One part of a checkpoint, and what the model says about its bytes.

use crate::compare::{Elements, ImageGeometry, Strictness, is_within};
use crate::lineage::Ancestry;
use crate::model::{Cell, Content, Doubt, Model};
use std::ops::Range;
use vkrepro_api::Result;
use vkrepro_api::texel::Texel;
use vkrepro_tracking::contents::{Contents, part_space};
use vkrepro_tracking::execute::Space;
use vkrepro_tracking::state::{Image, State};
use vkrepro_tracking::{Part, Quality, Snapshot, Subresource, Tracker};

/// One part of a checkpoint, with all that is needed to judge it.
pub struct Case<'a> {
    pub state: &'a State,
    pub contents: &'a Contents,
    pub model: &'a Model<'a>,
    pub snapshot: &'a Snapshot,
    pub part: &'a Part,
    pub space: Space,
    pub base: u64,
    pub geometry: ImageGeometry,
    pub ancestry: Ancestry,
}

/// One element of a part.
pub struct Sample {
    pub range: Range<usize>,
    pub quality: Quality,
    pub elements: Elements,
    pub cell: Option<Cell>,
}

/// What the model makes of a part's bytes.
#[derive(Default)]
pub struct Opinion {
    pub judged: u64,
    pub illegal: Vec<Range<usize>>,
}

impl<'a> Case<'a> {
    /// `None` if the part does not fit its resource.
    pub fn new(
        Tracker { state, contents, .. }: &'a Tracker,
        model: &'a Model<'a>,
        snapshot: &'a Snapshot,
        part: &'a Part,
    ) -> Option<Self> {
        let (space, base) = part_space(state, snapshot.resource, part)?;
        let ancestry = model.ancestry(state, snapshot.resource, part);
        let mut case = Case { state, contents, model, snapshot, part, space, base, geometry: None, ancestry };
        case.geometry = case.texels().map(|(texel, [width, height, _])| (texel, [width, height]));
        Some(case)
    }

    /// The image and its subresource, if the part is one.
    pub fn subresource(&self) -> Option<(&'a Image, Subresource)> {
        let Space::Plane(id, subresource) = self.space else { return None };
        Some((self.state.images.get(&id)?, subresource))
    }

    /// Its texel, and its width, height, and slices times samples.
    pub fn texels(&self) -> Option<(Texel, [u64; 3])> {
        self.subresource().map(|(image, at)| (image.texel(at.aspect), image.grid(at.aspect, at.mip)))
    }

    pub fn cells(&self, range: &Range<usize>) -> Vec<(Range<usize>, Cell)> {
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
    pub fn opinion(&self, bytes: &[u8], sure_only: bool, strictness: Strictness) -> Result<Opinion> {
        let mut opinion = Opinion::default();
        for (span, quality) in self.part.ranges().filter(|(_, quality)| quality.is_compared()) {
            let elements = Elements::of(span.clone(), quality, self.geometry);
            for (range, cell) in self.cells(&span).into_iter().filter(|(_, cell)| cell.is_known()) {
                opinion.judged += range.len() as u64;
                // Drivers both wrap and saturate an oversized value, so it is only a suspicion.
                if !cell.doubts().any(|doubt| sure_only || matches!(doubt, Doubt::Oversized)) {
                    for wrong in self.model.illegal(&cell, self.base, bytes, range, &elements)? {
                        if !self.is_tolerable(&cell, &wrong, bytes, &elements, strictness)? {
                            opinion.illegal.push(wrong);
                        }
                    }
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
        strictness: Strictness,
    ) -> Result<bool> {
        let Strictness::Tolerance(tolerance) = strictness else { return Ok(false) };
        let nearest =
            self.model.nearest(cell, self.base + wrong.start as u64..self.base + wrong.end as u64)?;
        let size = elements.layout.bytes;
        let near = |nearest: Vec<u8>| {
            nearest
                .chunks_exact(size)
                .zip(bytes[wrong.clone()].chunks_exact(size))
                .all(|(one, other)| is_within(&elements.layout, one, other, tolerance))
        };
        Ok(wrong.len().is_multiple_of(size) && nearest.is_some_and(near))
    }

    pub fn sample(&self, at: usize) -> Option<Sample> {
        let (span, quality) = self.part.ranges().find(|(span, _)| span.contains(&at))?;
        let cell = self.cells(&(at..at + 1)).pop().map(|(_, cell)| cell);
        let mut elements = Elements::of(span.clone(), quality, self.geometry);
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
    pub fn corrected(&self, bytes: &[u8], wrong: &[Range<usize>]) -> Result<Vec<u8>> {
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
