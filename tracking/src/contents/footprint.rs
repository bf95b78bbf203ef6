//! What some work touches, and a walk that finds it out without changing what is known.

use crate::execute::{Effect, Listener, Region, Space};
use crate::state::{Image, State};
use crate::{Snapshot, Subresource};
use rangemap::RangeSet;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use vkrepro_api::Id;

/// What some work touches.
#[derive(Default)]
pub struct Footprint {
    /// Every buffer, image and query pool.
    pub resources: BTreeSet<Id>,
    /// For each memory, what the work or the checkpoint after it may read.
    pub reads: BTreeMap<Id, RangeSet<u64>>,
    /// For each memory, what the work may write. An optimally tiled image is in it only where
    /// a buffer lies over it.
    pub writes: BTreeMap<Id, RangeSet<u64>>,
    /// Contents from before the work that the trace lacks. Their data is still to be filled in.
    pub restores: BTreeMap<Id, Snapshot>,
    /// Each subresource that has been touched, with its layout before the work.
    pub layouts_before: BTreeMap<(Id, Subresource), u32>,
}

/// The place of a linear image that the host can reach.
pub(super) fn host_span(state: &State, image: &Image) -> Option<(Id, Range<u64>)> {
    let memory = image.binding.filter(|_| image.linear)?.memory;
    let size = state.memories.get(&memory).filter(|memory| memory.host_visible)?.size;
    image.span().map(|span| (memory, span.start..span.end.min(size))).filter(|(_, span)| !span.is_empty())
}

/// Fills in a footprint's resources, reads and writes.
pub(crate) struct Survey<'a> {
    pub state: &'a State,
    pub footprint: Footprint,
}

impl Survey<'_> {
    fn add(&mut self, region: &Region, writes: bool) {
        self.footprint.resources.insert(region.resource);
        let place = match region.space {
            Space::Memory(memory) => Some((memory, region.bounds())),
            Space::Plane(id, _) => self.state.images.get(&id).and_then(|image| host_span(self.state, image)),
            Space::Queries(_) => None,
        };
        if let Some((memory, range)) = place {
            let ranges = if writes { &mut self.footprint.writes } else { &mut self.footprint.reads };
            let ranges = ranges.entry(memory).or_default();
            if ranges.get(&range.start).is_none_or(|known| known.end < range.end) {
                ranges.insert(range);
            }
        }
    }
}

impl Listener for Survey<'_> {
    fn merges_writes(&self) -> bool {
        true
    }

    fn effect(&mut self, effect: Effect<'_>) {
        effect.source().into_iter().for_each(|region| self.add(region, false));
        effect.target().into_iter().for_each(|region| self.add(region, true));
        if let Effect::Layout { image, .. } = effect {
            self.footprint.resources.insert(image);
        }
    }
}
