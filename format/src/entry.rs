//! The things that a trace is a sequence of. Their order of fields and variants is the file format.

use crate::texel::{Aspect, Texel};
use crate::{Call, Id};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The result of a call that never returned.
pub const UNFINISHED: u64 = 0x7fff_ffff;

#[derive(Clone, PartialEq, Debug)]
pub enum Entry {
    Call(Call),
    HostWrite(HostWrite),
    /// Contents that the calls before it do not produce, which replay puts in place.
    Restore(Snapshot),
    /// Contents that the calls before it must have produced.
    Check(Snapshot),
    ImageFacts(ImageFacts),
    Fact(Fact),
}

/// Bulk bytes, in pieces that a trace stores once each.
#[derive(Clone, PartialEq, Eq, Debug, Default, Serialize, Deserialize)]
pub struct Data {
    pub len: u64,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Piece {
    Zeros(u64),
    /// The number of a chunk, counted from the start of the trace.
    Chunk(u64),
    #[serde(rename = "base64", with = "inline_bytes")]
    Inline(Vec<u8>),
}

/// Plain bytes in a trace, and base64 in JSON.
mod inline_bytes {
    use base64::{Engine, engine::general_purpose::STANDARD};
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(bytes: &[u8], out: S) -> Result<S::Ok, S::Error> {
        if out.is_human_readable() {
            out.serialize_str(&STANDARD.encode(bytes))
        } else {
            out.serialize_bytes(bytes)
        }
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(input: D) -> Result<Vec<u8>, D::Error> {
        match input.is_human_readable() {
            true => STANDARD.decode(String::deserialize(input)?).map_err(D::Error::custom),
            false => <&[u8]>::deserialize(input).map(<[u8]>::to_vec),
        }
    }
}

/// Bytes that the program wrote to mapped memory.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct HostWrite {
    pub memory: Id,
    /// Pairs of a gap to skip and a length to write, from offset 0 on.
    pub runs: Vec<(u64, u64)>,
    pub data: Data,
}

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
    /// Tightly packed, one sample after another. Empty when only a layout is restored.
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
        plane: Plane,
        layout: u32,
    },
}

/// One aspect of one mip level of one layer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
pub struct Plane {
    pub aspect: Aspect,
    pub mip: u32,
    pub layer: u32,
}

/// How closely two honest GPUs must agree on some bytes.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Quality {
    pub grade: Grade,
    /// What the bytes are, where that is not simply the resource's own format.
    pub grid: Option<Grid>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Grade {
    Undefined,
    Exact,
    /// Cleared to this value, which the format cannot hold exactly.
    Cleared([u32; 4]),
    /// Rasterised or filtered.
    Drawn,
    /// Written by a shader as plain data.
    Computed,
    Counted(Counter),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Counter {
    /// Only zero or not.
    Any,
    Samples,
    Primitives,
    Statistics,
    Time,
}

/// Texels lying in plain bytes.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Grid {
    pub texel: Texel,
    /// Texels start where the offset, divided by their size, leaves this remainder.
    pub phase: u8,
    /// Bytes from one row to the next.
    pub pitch: u64,
}

/// What the capturing driver said about an image.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct ImageFacts {
    pub image: Id,
    pub size: u64,
    pub format_features: u32,
    /// For a linear image, where the host finds each plane.
    pub linear: Vec<(Plane, HostLayout)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct HostLayout {
    pub offset: u64,
    pub row_pitch: u64,
    pub slice_pitch: u64,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fact {
    /// The executable's file name, and the version of vkrepro that captured it.
    Program {
        name: String,
        vkrepro: String,
    },
    /// Follows the `vkCreateDevice` that made `device`.
    Device {
        device: Id,
        info: DeviceInfo,
    },
    /// What the device offers but the program was not shown.
    Hidden(Vec<String>),
    /// Something that the program did, which the trace does not hold.
    Unrecorded(String),
    /// The trace starts after this many frames and submissions.
    Start {
        frames: u64,
        submits: u64,
    },
    /// A binary semaphore that is signalled when the trace starts.
    Signalled(Id),
    /// A call that was recorded on entry went on to fail.
    Failed {
        call: String,
        result: i32,
    },
    /// How the trace was made from another.
    Derived(String),
    End(Ending),
}

#[derive(Clone, PartialEq, Debug, Default, Serialize, Deserialize)]
pub struct DeviceInfo {
    pub name: String,
    pub driver: String,
    pub vendor_id: u32,
    pub device_id: u32,
    pub driver_version: u32,
    /// The lower of the device's version and the one that the program asked for.
    pub api_version: u32,
    pub device_api_version: u32,
    /// Flags and number of queues of each family.
    pub queue_families: Vec<(u32, u32)>,
    /// Property flags of each memory type.
    pub memory_types: Vec<u32>,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Exited,
    RangeDone,
    /// The process left with this status and skipped its exit handlers.
    Quit(i32),
    Signal(i32),
    /// The capture stopped early, for this reason.
    Stopped(String),
    /// The process died while nothing watched it.
    Died,
}

impl Entry {
    /// The bulk data that the entry refers to.
    pub fn data_mut(&mut self) -> Vec<&mut Data> {
        match self {
            Entry::HostWrite(write) => vec![&mut write.data],
            Entry::Restore(snapshot) | Entry::Check(snapshot) => {
                snapshot.parts.iter_mut().map(|part| &mut part.data).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The objects that must exist before it.
    pub fn inputs(&self) -> Vec<Id> {
        match self {
            Entry::Call(call) => call.inputs(),
            Entry::HostWrite(write) => vec![write.memory],
            Entry::Restore(snapshot) | Entry::Check(snapshot) => vec![snapshot.resource, snapshot.queue],
            Entry::ImageFacts(facts) => vec![facts.image],
            Entry::Fact(Fact::Device { device: id, .. } | Fact::Signalled(id)) => vec![*id],
            Entry::Fact(_) => Vec::new(),
        }
    }

    pub fn as_call(&self) -> Option<&Call> {
        if let Entry::Call(call) = self { Some(call) } else { None }
    }
}

impl From<Vec<u8>> for Data {
    fn from(bytes: Vec<u8>) -> Data {
        Data {
            len: bytes.len() as u64,
            pieces: if bytes.is_empty() { vec![] } else { vec![Piece::Inline(bytes)] },
        }
    }
}

impl HostWrite {
    /// `ranges` ascend and do not overlap.
    pub fn new(memory: Id, ranges: &[Range<u64>], data: Data) -> HostWrite {
        let ends = std::iter::once(0).chain(ranges.iter().map(|range| range.end));
        let runs =
            ranges.iter().zip(ends).map(|(range, before)| (range.start - before, range.end - range.start));
        HostWrite { memory, runs: runs.collect(), data }
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<u64>> + '_ {
        self.runs.iter().scan(0u64, |end, (gap, len)| {
            let start = end.saturating_add(*gap);
            *end = start.saturating_add(*len);
            Some(start..*end)
        })
    }

    /// Each run's offset in the memory, with its bytes out of the loaded `data`.
    pub fn split<'a>(&'a self, mut data: &'a [u8]) -> impl Iterator<Item = (u64, &'a [u8])> {
        self.ranges().map_while(move |range| {
            Some((range.start, data.split_off(..(range.end - range.start) as usize)?))
        })
    }
}

impl Part {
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
        Part { place: self.place, spans, data: self.data.clone() }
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

impl Quality {
    pub const UNDEFINED: Quality = Quality { grade: Grade::Undefined, grid: None };
    pub const EXACT: Quality = Quality { grade: Grade::Exact, grid: None };

    pub fn of(grade: Grade, texel: Texel) -> Quality {
        Quality { grade, grid: Some(Grid { texel, phase: 0, pitch: 0 }) }
    }

    pub fn is_compared(&self) -> bool {
        !matches!(self.grade, Grade::Undefined | Grade::Counted(Counter::Time))
    }

    /// The same quality for bytes that have moved from offset `from` to offset `to`.
    pub fn moved(mut self, from: u64, to: u64) -> Quality {
        if let Some(grid) = &mut self.grid {
            let size = grid.texel.bytes();
            grid.phase = ((u64::from(grid.phase) + to % size + size - from % size) % size) as u8;
        }
        self
    }
}

impl Ending {
    pub fn signal_name(signal: i32) -> String {
        let names = [
            (1, "HUP"),
            (2, "INT"),
            (4, "ILL"),
            (6, "ABRT"),
            (7, "BUS"),
            (8, "FPE"),
            (9, "KILL"),
            (11, "SEGV"),
            (15, "TERM"),
        ];
        let name =
            names.iter().find(|(number, _)| *number == signal).map(|(_, name)| format!(" (SIG{name})"));
        format!("signal {signal}{}", name.unwrap_or_default())
    }

    pub fn is_normal(&self) -> bool {
        matches!(self, Ending::Exited | Ending::RangeDone)
    }
}

impl std::fmt::Display for Ending {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Ending::Exited => write!(out, "the program exited normally"),
            Ending::RangeDone => write!(out, "the chosen range ended"),
            Ending::Quit(status) => write!(out, "the program quit abruptly with status {status}"),
            Ending::Signal(signal) => {
                write!(out, "the program was killed by {}", Ending::signal_name(*signal))
            }
            Ending::Stopped(reason) => write!(out, "the capture stopped early: {reason}"),
            Ending::Died => write!(out, "the program crashed, was killed, or is still running"),
        }
    }
}
