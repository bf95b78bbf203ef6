//! What a run finds. The field names here are those of the JSON that users' scripts read.

use serde::{Deserialize, Serialize};
use vkrepro_api::CallId;
use vkrepro_api::texel::{Aspect, Texel};

/// A call as `dump` shows it.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct CallRef {
    pub index: u64,
    pub call: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Blame {
    ReplayDevice,
    CaptureDevice,
    Application,
    Unknown,
}

/// The differing texels of one subresource, or bytes of one stretch of a buffer, at one checkpoint.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Difference {
    pub resource: String,
    pub resource_id: u64,
    pub frame: u64,
    pub submit: u64,
    /// Which of the trace's checkpoint entries found it, from 0.
    pub checkpoint: u64,
    #[serde(flatten)]
    pub place: Spot,
    /// Texels or bytes.
    pub count: u64,
    pub expected: String,
    pub actual: String,
    pub blame: Blame,
    pub reason: String,
    /// The commands that could have written there, the latest first.
    pub written_by: Vec<CallRef>,
}

/// Where a piece of a sparse buffer lies. Checkpoints are of pieces, but the program knows only the buffer.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Whole {
    pub resource: String,
    pub resource_id: u64,
    pub start: u64,
}

impl Difference {
    /// Has a difference in a piece name its buffer, and the offsets there.
    pub fn place_in(&mut self, whole: &Whole) {
        (self.resource, self.resource_id) = (whole.resource.clone(), whole.resource_id);
        if let Spot::Buffer { offset, ranges, at, .. } = &mut self.place {
            let starts = ranges.iter_mut().map(|[start, _]| start);
            starts.chain([offset, at]).for_each(|own| *own += whole.start);
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Spot {
    Image {
        format: String,
        aspect: Aspect,
        mip: u32,
        layer: u32,
        #[serde(rename = "box")]
        bounds: Bounds,
        /// The texel that `expected` and `actual` show, and its sample.
        at: [u64; 3],
        sample: u64,
    },
    Buffer {
        offset: u64,
        size: u64,
        /// The first few differing ranges, as offset and size.
        ranges: Vec<[u64; 2]>,
        at: u64,
    },
    Query {
        query: u64,
    },
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Bounds {
    pub x: u64,
    pub y: u64,
    pub z: u64,
    pub width: u64,
    pub height: u64,
    pub depth: u64,
}

/// What ranks a difference among others, and tells it from those of another run.
#[derive(Clone, Copy, Default, Debug, Serialize, Deserialize)]
pub struct Weight {
    /// About how many wholly wrong texels or words it amounts to.
    pub severity: f64,
    /// Of the places that differ, and their actual bytes.
    pub fingerprint: u64,
    /// Whether the order of atomic operations went into it.
    pub may_reorder: bool,
}

/// How contents with no difference agree.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Agreement {
    #[default]
    Exact,
    Close,
}

/// The bytes behind a difference: a whole subresource, or a whole part of a buffer.
pub struct Evidence<'a> {
    pub expected: &'a [u8],
    pub actual: &'a [u8],
    /// For an image, its texel and its width, height, and slices times samples.
    pub image: Option<(Texel, [u64; 3])>,
    pub samples: u64,
    /// Where the bytes start in their buffer.
    pub offset: u64,
}

/// Something that the trace needs and the device lacks.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Missing {
    pub what: String,
    #[serde(flatten)]
    pub first_needed_by: CallRef,
}

#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Violation {
    pub vuid: String,
    #[serde(flatten)]
    pub call: CallRef,
    pub message: String,
}

#[derive(Clone, Default, Debug, Serialize, Deserialize)]
pub struct Totals {
    /// Resource snapshots compared.
    pub checked: u64,
    pub frames: u64,
    pub calls: u64,
    pub compared_bytes: u64,
    /// Written, but undefined or unreadable.
    pub left_out_bytes: u64,
    /// Of the stored bytes, those that the reference model could judge, and all of them.
    pub judged_bytes: u64,
    pub stored_bytes: u64,
    /// Snapshots whose expected contents come from the reference model.
    pub from_model: u64,
    pub drawn: Drawn,
}

/// How drawn content compared, whether or not it passed.
#[derive(Clone, Copy, Default, Debug, Serialize, Deserialize)]
pub struct Drawn {
    pub texels: u64,
    /// Not equal, but within the tolerance.
    pub rounded: u64,
    /// Beyond it, but explained by their neighbours.
    pub on_edges: u64,
    pub unexplained: u64,
    /// The most unexplained texels that touch.
    pub largest_patch: u64,
}

impl CallRef {
    pub fn new(index: u64, call: CallId) -> CallRef {
        CallRef { index, call: call.name().into() }
    }
}

impl std::fmt::Display for CallRef {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "call {} ({})", self.index, self.call)
    }
}

impl Blame {
    pub fn party(self) -> &'static str {
        match self {
            Blame::ReplayDevice => "the replaying device",
            Blame::CaptureDevice => "the capturing device",
            Blame::Application => "the application",
            Blame::Unknown => "unknown",
        }
    }
}

impl Drawn {
    pub fn add(&mut self, other: Drawn) {
        self.texels += other.texels;
        self.rounded += other.rounded;
        self.on_edges += other.on_edges;
        self.unexplained += other.unexplained;
        self.largest_patch = self.largest_patch.max(other.largest_patch);
    }
}

impl Difference {
    /// Where it is, in words.
    pub fn location(&self) -> String {
        let plural = if self.count == 1 { "" } else { "s" };
        match &self.place {
            Spot::Image { aspect, mip, layer, bounds: Bounds { x, y, z, width, height, depth }, .. } => {
                let area = if (*z, *depth) == (0, 1) {
                    format!("{width}x{height} at ({x}, {y})")
                } else {
                    format!("{width}x{height}x{depth} at ({x}, {y}, {z})")
                };
                format!("{}, mip {mip}, layer {layer}: {} texel{plural} in {area}", aspect.name(), self.count)
            }
            Spot::Buffer { offset, size, .. } => {
                format!("{} byte{plural} in {offset}..{}", self.count, offset + size)
            }
            Spot::Query { query } => format!("{} result{plural}, from query {query}", self.count),
        }
    }
}
