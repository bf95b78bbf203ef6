//! The stored contents of a resource.

use super::data::Data;
use super::quality::Quality;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_api::texel::Aspect;

/// The contents of a buffer, image or query pool.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    pub resource: Id,
    /// The queue that used it last.
    pub queue: Id,
    pub parts: Vec<Part>,
    /// Bytes that were written but have no part, because they are undefined or could not be read.
    pub left_out: u64,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Device,
    /// The reference model supplied the contents.
    Model,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Part {
    pub place: Place,
    /// Lengths and qualities that together cover the part.
    pub spans: Vec<(u64, Quality)>,
    /// Tightly packed, one sample after another. Empty when only a layout is restored, and shorter than
    /// the part when a checkpoint has only a sketch of it.
    pub data: Data,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Place {
    /// In a buffer, or among a query pool's 64-bit results.
    Bytes {
        offset: u64,
    },
    Plane {
        plane: Subresource,
        layout: u32,
    },
}

/// One aspect of one mip level of one layer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
pub struct Subresource {
    pub aspect: Aspect,
    pub mip: u32,
    pub layer: u32,
}

impl Snapshot {
    /// Says that a checkpoint was due, and that the capture had no time for it. No queue has read anything.
    pub fn put_off(resource: Id) -> Snapshot {
        Snapshot { resource, queue: Id::NULL, parts: Vec::new(), left_out: 0, origin: Origin::Device }
    }

    pub fn is_put_off(&self) -> bool {
        self.parts.is_empty() && self.queue.is_null()
    }
}

impl Part {
    /// Whether its data is a sketch, and not its bytes.
    pub fn is_sketch(&self) -> bool {
        self.data.len > 0 && self.data.len < self.size()
    }

    fn compared_bytes(&self) -> u64 {
        self.spans
            .iter()
            .filter(|(_, quality)| quality.is_compared())
            .fold(0, |sum, span| sum.saturating_add(span.0))
    }

    pub fn size(&self) -> u64 {
        self.spans.iter().fold(0, |sum, span| sum.saturating_add(span.0))
    }

    /// Where the part starts in its buffer, pool or plane.
    pub fn offset(&self) -> u64 {
        if let Place::Bytes { offset } = self.place { offset } else { 0 }
    }

    /// The spans as ranges of the part's bytes.
    pub fn ranges(&self) -> impl Iterator<Item = (Range<usize>, Quality)> + '_ {
        self.spans.iter().scan(0, |end, (len, quality)| {
            let start = *end;
            *end += *len as usize;
            Some((start..*end, *quality))
        })
    }

    /// The same part with only `keep` compared. The ranges are of its bytes, in order.
    /// A sketch holds only for all that it was made from, so with less nothing is compared.
    pub fn masked(&self, keep: &[Range<usize>]) -> Part {
        let mut spans: Vec<(u64, Quality)> = Vec::new();
        let mut add = |length: usize, quality: Quality| match spans.last_mut() {
            Some(last) if last.1 == quality => last.0 += length as u64,
            _ => spans.extend((length > 0).then_some((length as u64, quality))),
        };
        for (span, quality) in self.ranges() {
            let mut end = span.start;
            for kept in keep[keep.partition_point(|kept| kept.end <= span.start)..]
                .iter()
                .take_while(|kept| kept.start < span.end)
            {
                add(kept.start.max(end) - end, Quality::UNDEFINED);
                add(kept.end.min(span.end) - kept.start.max(end), quality);
                end = kept.end.min(span.end);
            }
            add(span.end - end, Quality::UNDEFINED);
        }
        let part = Part { place: self.place, spans, data: self.data.clone() };
        if self.is_sketch() && part.compared_bytes() != self.compared_bytes() {
            return Part { spans: vec![(self.size(), Quality::UNDEFINED)], data: Data::default(), ..part };
        }
        part
    }

    /// The spans of a buffer's part that lie in a range of the buffer, with no data.
    pub fn window(&self, range: Range<u64>) -> Option<Part> {
        let (start, end) =
            (range.start.saturating_sub(self.offset()), range.end.saturating_sub(self.offset()));
        let cut = |(span, quality): (Range<usize>, Quality)| {
            (
                (span.end as u64).min(end).saturating_sub((span.start as u64).max(start)),
                quality.moved(start, 0),
            )
        };
        let spans: Vec<_> = self.ranges().map(cut).filter(|(length, _)| *length > 0).collect();
        (!spans.is_empty()).then(|| Part {
            place: Place::Bytes { offset: self.offset() + start },
            spans,
            data: Data::default(),
        })
    }

    pub fn is_compared(&self) -> bool {
        self.spans.iter().any(|(_, quality)| quality.is_compared())
    }

    /// Zeroes what is never compared, so that it costs no space and gives nothing away.
    pub fn scrub(&self, bytes: &mut [u8]) {
        self.ranges()
            .filter(|(_, quality)| !quality.is_compared())
            .for_each(|(range, _)| bytes[range].fill(0));
    }
}
