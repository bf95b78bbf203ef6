//! Cuts the bytes behind a difference down to what a report can carry.

use crate::show::pool::packed;
use crate::verdict::Excerpt;
use std::ops::Range;
use vkrepro_verify::findings::{Difference, Evidence, Spot};

/// Until so many bytes are spent, an image is shown up to this many elements a side.
const BUDGETS: [(usize, u64); 3] = [(2 << 20, 2048), (3 << 20, 96), (4 << 20, 24)];
const ROW: u64 = 16;
const ROWS_OF_A_RANGE: u64 = 4;

#[derive(Default)]
pub struct ExcerptCutter {
    spent: usize,
}

impl ExcerptCutter {
    pub fn cut(
        &mut self,
        difference: &Difference,
        evidence: &Evidence<'_>,
        wrong: &[Range<usize>],
    ) -> Option<Excerpt> {
        let (_, side) = BUDGETS.into_iter().find(|(budget, _)| self.spent < *budget)?;
        let (frame, pieces): (Vec<u64>, Vec<(u64, u64)>) = match (&difference.place, evidence.image) {
            (Spot::Image { at, sample, .. }, Some((texel, [width, height, _])))
                if !texel.layout().channels.is_empty() =>
            {
                let (across, down, size) = (width.min(side), height.min(side), texel.bytes());
                let (x, y) = (
                    at[0].saturating_sub(across / 2).min(width - across),
                    at[1].saturating_sub(down / 2).min(height - down),
                );
                let slice = (at[2] * evidence.samples + sample) * height;
                (
                    vec![x, y, across, down],
                    (y..y + down).map(|row| (((slice + row) * width + x) * size, across * size)).collect(),
                )
            }
            (Spot::Buffer { ranges, .. }, _) => {
                let rows = ranges.iter().flat_map(|[offset, size]| {
                    let (first, last) =
                        ((offset - evidence.offset) / ROW, (offset + size - 1 - evidence.offset) / ROW);
                    (first.saturating_sub(1)..=(last + 1).min(first + ROWS_OF_A_RANGE)).chain([last])
                });
                let rows: std::collections::BTreeSet<u64> =
                    rows.map(|row| row * ROW).filter(|start| *start < evidence.actual.len() as u64).collect();
                rows.into_iter()
                    .map(|start| {
                        (evidence.offset + start, (start, ROW.min(evidence.actual.len() as u64 - start)))
                    })
                    .unzip()
            }
            _ => return None,
        };
        let runs = || pieces.iter().map(|(start, length)| *start as usize..(start + length) as usize);
        let both = [evidence.expected, evidence.actual]
            .into_iter()
            .flat_map(|bytes| runs().map(|run| bytes.get(run)));
        let bytes = packed(&both.collect::<Option<Vec<_>>>()?.concat());
        let wrong = evidence.image.map(|(texel, _)| {
            let size = texel.bytes() as usize;
            let is_wrong = |at: usize| {
                wrong
                    .get(wrong.partition_point(|range| range.end <= at))
                    .is_some_and(|range| range.start < at + size)
            };
            packed(&Vec::from_iter(runs().flat_map(|run| run.step_by(size)).map(|at| u8::from(is_wrong(at)))))
        });
        self.spent += bytes.len();
        Some(Excerpt { texel: evidence.image.map(|(texel, _)| texel), frame, bytes, wrong })
    }
}
