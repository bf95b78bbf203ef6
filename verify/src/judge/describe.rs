//! Says where a difference is and what its values are, as a person needs them.

use super::case::{Case, Sample};
use crate::compare::is_plain_result;
use crate::findings::{Bounds, CallRef, Spot};
use crate::model::Cell;
use rustc_hash::FxHashSet;
use std::ops::Range;
use vkrepro_tracking::state::Image;
use vkrepro_tracking::{Grade, Subresource};

const RANGES_LISTED: usize = 16;
const WRITERS_LISTED: usize = 256;
/// The model is asked who wrote this many of the ranges.
const RANGES_ASKED: usize = 64;
/// Differing bytes this close together are listed as one range.
const BRIDGED_GAP: u64 = 3;

/// The place, and how many texels, bytes or results differ.
pub(super) fn spot(case: &Case<'_>, wrong: &[Range<usize>], sample: &Sample) -> (Spot, u64) {
    let bytes = wrong.iter().map(|range| range.len() as u64).sum::<u64>();
    let (offset, at) = (case.part.offset(), sample.range.start as u64);
    match (case.subresource(), case.state.query_pools.get(&case.snapshot.resource)) {
        (Some((image, subresource)), _) => in_image(image, subresource, wrong, at),
        (None, Some(pool)) => (Spot::Query { query: (offset + at) / pool.stride() }, bytes.div_ceil(8)),
        (None, None) => (in_buffer(offset, wrong, at), bytes),
    }
}

fn in_image(image: &Image, subresource: Subresource, wrong: &[Range<usize>], at: u64) -> (Spot, u64) {
    let (size, [width, height, _], samples) = (
        image.texel(subresource.aspect).bytes(),
        image.grid(subresource.aspect, subresource.mip),
        u64::from(image.samples),
    );
    let place =
        |element: u64| [element % width, element / width % height, element / (width * height) / samples];
    let (mut low, mut high, mut count, mut next) = ([u64::MAX; 3], [0; 3], 0, 0);
    let mut seen = FxHashSet::default();
    for element in wrong.iter().flat_map(|range| range.start as u64 / size..(range.end as u64).div_ceil(size))
    {
        let own = place(element);
        (low, high) =
            ([0, 1, 2].map(|axis| low[axis].min(own[axis])), [0, 1, 2].map(|axis| high[axis].max(own[axis])));
        // Several samples, or several byte ranges, of one texel count once.
        count += u64::from(element >= next && (samples == 1 || seen.insert(own)));
        next = element + 1;
    }
    let [across, down] = if image.format.planes.is_empty() {
        image.format.footprint(subresource.aspect).map(u64::from)
    } else {
        [1, 1]
    };
    let (x, y, z) = (low[0] * across, low[1] * down, low[2]);
    let bounds = Bounds {
        x,
        y,
        z,
        width: (high[0] + 1) * across - x,
        height: (high[1] + 1) * down - y,
        depth: high[2] + 1 - z,
    };
    let [x, y, z] = place(at / size);
    let sample = at / size / (width * height) % samples;
    (
        Spot::Image {
            format: image.format.name.into(),
            aspect: subresource.aspect,
            mip: subresource.mip,
            layer: subresource.layer,
            bounds,
            at: [x * across, y * down, z],
            sample,
        },
        count,
    )
}

fn in_buffer(offset: u64, wrong: &[Range<usize>], at: u64) -> Spot {
    let mut ranges: Vec<[u64; 2]> = Vec::new();
    for range in wrong {
        let (start, end) = (offset + range.start as u64, offset + range.end as u64);
        let full = ranges.len() == RANGES_LISTED;
        match ranges.last_mut() {
            Some([first, size]) if start <= *first + *size + BRIDGED_GAP => *size = end - *first,
            _ if full => break,
            _ => ranges.push([start, end - start]),
        }
    }
    let (start, end) =
        (wrong.first().map_or(0, |first| first.start) as u64, wrong.last().map_or(0, |last| last.end) as u64);
    Spot::Buffer { offset: offset + start, size: end - start, ranges, at: offset + at }
}

/// The commands that could have reached the wrong bytes, the latest first.
pub(super) fn writers(case: &Case<'_>, wrong: &[Range<usize>], sample: &Sample) -> Vec<CallRef> {
    let in_space = |range: &Range<usize>| case.base + range.start as u64..case.base + range.end as u64;
    let mut all = match sample.cell.as_ref().filter(|cell| cell.is_known()) {
        Some(cell) => cell.writers().collect(),
        None => {
            let ranges: Vec<_> = wrong.iter().map(in_space).collect();
            case.model.lineages.writers(case.space, &ranges, in_space(&sample.range).start)
        }
    };
    // The model takes a draw to cover its whole render area, so it adds only the origins of what was copied.
    let is_told =
        |cell: &Cell| cell.is_known() || cell.arrival.as_ref().is_some_and(|last| !last.by.1.is_draw());
    let cells = wrong.iter().take(RANGES_ASKED).flat_map(|range| case.cells(range)).map(|(_, cell)| cell);
    let (follows_draws, mut seen) = (all.iter().any(|(_, call)| call.is_draw()), FxHashSet::default());
    for cell in sample.cell.iter().cloned().chain(cells).filter(is_told) {
        all.extend(cell.writers().filter(|(_, call)| !(follows_draws && call.is_draw())));
    }
    all.retain(|(index, _)| seen.insert(*index));
    all.into_iter().take(WRITERS_LISTED).map(|(index, call)| CallRef::new(index, call)).collect()
}

/// The expected and the actual value. A float that a shader wrote comes with its error.
pub(super) fn values(case: &Case<'_>, sample: &Sample, sides: [&[u8]; 2]) -> [String; 2] {
    let floats =
        case.floats(sample.range.start, sides).filter(|_| is_plain_result(sample.quality, case.geometry));
    let Some((_, [one, other])) = floats.filter(|(_, [one, other])| one.to_bits() != other.to_bits()) else {
        return sides.map(|bytes| value(sample, bytes));
    };
    let shown = |value: f64| {
        if f64::from(value as f32) == value { format!("{:?}", value as f32) } else { format!("{value:?}") }
    };
    let (error, share) = (other - one, ((other - one) / one).abs());
    let error = match (error.is_finite(), share.is_finite()) {
        (true, true) => format!(" (off by {error:.1e}, or {share:.1e} of it)"),
        (true, false) => format!(" (off by {error:.1e})"),
        (false, _) => String::new(),
    };
    [shown(one), shown(other) + &error]
}

/// A texel decoded, or a few plain bytes in hex and the word that they start in.
pub(super) fn value(sample: &Sample, bytes: &[u8]) -> String {
    let layout = &sample.elements.layout;
    if layout.bytes == sample.range.len() && (layout.bytes > 1 || !layout.channels.is_empty()) {
        let text = layout.describe(&bytes[sample.range.clone()]);
        let counted = matches!(sample.quality.grade, Grade::Counted(_));
        return if counted { text.trim_start_matches("R=").into() } else { text };
    }
    let at = sample.range.start;
    let shown: Vec<String> = bytes[at..].iter().take(8).map(|byte| format!("{byte:02x}")).collect();
    match bytes[at / 4 * 4..].first_chunk() {
        Some(word) => format!("{} (word {:#010x})", shown.join(" "), u32::from_le_bytes(*word)),
        None => shown.join(" "),
    }
}
