//! The lineage of some bytes.

use super::causes::Causes;
use super::shape::Stores;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::CallId;

/// Bytes keep no more than this many of the ways in which shaders have declared them.
const MOST_TYPINGS: usize = 4;
/// Errors grow with each shader that they pass through, but this many count.
const MOST_STEPS: u8 = 8;

/// What a shader stores in a buffer, and where in the space its block starts. That wraps.
#[derive(Clone, PartialEq, Eq)]
pub struct Typing {
    pub origin: u64,
    pub stores: Rc<Stores>,
}

/// A command wrote what a draw or dispatch may read, with no barrier between them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Race {
    pub writer: (u64, CallId),
    pub reader: (u64, CallId),
    /// Whether the reader is a dispatch, and the writer wrote all that one of its descriptors reaches.
    pub is_certain: bool,
}

/// The default is that of bytes which are as in the capture.
#[derive(Clone, PartialEq, Eq, Default)]
pub struct Lineage {
    pub causes: Causes,
    /// How many draws or dispatches in a row have each read the last one's results.
    pub steps: u8,
    pub typings: Vec<Typing>,
    pub race: Option<Race>,
    /// Something on the way that replay could not do as the program did.
    pub departure: Option<Rc<str>>,
}

impl Lineage {
    /// Takes in all of another, apart from its typings.
    pub(super) fn absorb(&mut self, other: &Lineage) {
        self.causes |= other.causes;
        self.steps = self.steps.max(other.steps);
        self.race = self.race.into_iter().chain(other.race).min_by_key(|race| !race.is_certain);
        if self.departure.is_none() {
            self.departure.clone_from(&other.departure);
        }
    }

    /// For bytes that may be of either.
    pub(super) fn joined(mut self, other: &Lineage) -> Lineage {
        self.absorb(other);
        for typing in &other.typings {
            if !self.typings.contains(typing) {
                self.typings.truncate(MOST_TYPINGS - 1);
                self.typings.insert(0, typing.clone());
            }
        }
        self
    }

    /// For what shaders with these causes make of such inputs.
    pub(super) fn through(&self, causes: Causes) -> Lineage {
        let reads_drawn =
            if self.causes.intersects(Causes::DRAWN) { Causes::READS_DRAWN } else { Causes::empty() };
        let steps = self.steps.saturating_add(1).min(MOST_STEPS);
        Lineage { causes: self.causes | causes | reads_drawn, steps, typings: Vec::new(), ..self.clone() }
    }

    /// For the same bytes, `shift` further on in another space.
    pub(super) fn moved(mut self, shift: u64) -> Lineage {
        self.typings.iter_mut().for_each(|typing| typing.origin = typing.origin.wrapping_add(shift));
        self
    }
}

/// The lineages of a part's bytes.
#[derive(Default)]
pub struct Ancestry {
    /// Whether the commands were followed at all.
    pub is_known: bool,
    /// Where the part starts in its space.
    pub base: u64,
    /// Ascending ranges of the part.
    pub spans: Vec<(Range<usize>, Lineage)>,
}

impl Ancestry {
    pub fn within(&self, range: Range<usize>) -> impl Iterator<Item = (Range<usize>, &Lineage)> {
        let later = self.spans[self.spans.partition_point(|(span, _)| span.end <= range.start)..].iter();
        let met = later.take_while(move |(span, _)| span.start < range.end);
        met.map(move |(span, lineage)| (span.start.max(range.start)..span.end.min(range.end), lineage))
    }

    /// The lineage of any byte in a range.
    pub fn of(&self, range: Range<usize>) -> Lineage {
        let mut all = Lineage::default();
        self.within(range).for_each(|(_, lineage)| all.absorb(lineage));
        all
    }
}
