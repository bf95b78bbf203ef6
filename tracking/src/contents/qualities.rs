//! The quality of each byte of one memory, subresource or query pool.

use crate::Quality;
use rangemap::RangeMap;
use std::ops::Range;

/// The quality of each byte of a space.
#[derive(Clone, Default)]
pub(super) struct Qualities {
    pub(super) spans: RangeMap<u64, Quality>,
    /// Whether bytes in no span are exact, as memory is, rather than undefined.
    pub(super) exact_by_default: bool,
}

impl Qualities {
    pub(super) fn default_quality(&self) -> Quality {
        if self.exact_by_default { Quality::EXACT } else { Quality::UNDEFINED }
    }

    #[inline]
    pub(super) fn set(&mut self, range: Range<u64>, quality: Quality) {
        if quality == self.default_quality() {
            if !self.spans.is_empty() {
                self.spans.remove(range);
            }
        } else if !self
            .spans
            .get_key_value(&range.start)
            .is_some_and(|(span, old)| *old == quality && span.end >= range.end)
        {
            self.spans.insert(range, quality);
        }
    }

    /// Spans that cover the range exactly.
    pub(super) fn within(&self, range: Range<u64>) -> Vec<(Range<u64>, Quality)> {
        let (mut spans, mut end) = (Vec::new(), range.start);
        for (span, quality) in self.spans.overlapping(&range) {
            if span.start > end {
                spans.push((end..span.start, self.default_quality()));
            }
            end = span.end.min(range.end);
            spans.push((span.start.max(range.start)..end, *quality));
        }
        spans.extend((end < range.end).then(|| (end..range.end, self.default_quality())));
        spans
    }

    /// The same as a part stores them: by length, with texel phases counted from its start.
    pub(super) fn for_part(&self, range: Range<u64>) -> Vec<(u64, Quality)> {
        let start = range.start;
        self.within(range)
            .into_iter()
            .map(|(span, quality)| (span.end - span.start, quality.moved(start, 0)))
            .collect()
    }
}
