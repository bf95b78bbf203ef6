//! What is known about each resource, and the entries that change it.

use super::doubt::{Definition, Doubt, Garbage};
use super::leftovers::Leftovers;
use super::qualities::Qualities;
use crate::execute::{Region, Space};
use crate::state::{Image, Map, State, UNDEFINED_LAYOUT, layout_number};
use crate::{Grade, HostWrite, Part, Place, Quality, Snapshot, Subresource};
use ash::vk;
use rangemap::RangeSet;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use vkrepro_api::{Id, Kind};

#[derive(Default)]
pub(super) struct MemoryContents {
    pub(super) qualities: Qualities,
    /// What a replay of the trace so far would not have, so must be restored before it is used.
    pub(super) unknown: RangeSet<u64>,
}

#[derive(Clone, Default)]
pub(super) struct SubresourceContents {
    pub(super) qualities: Qualities,
    pub(super) layout: u32,
    /// Given up by one queue family and not yet taken by another.
    pub(super) released: bool,
    pub(super) known: bool,
    pub(super) layout_known: bool,
    /// Another resource has written its memory, and the trace has not been given what that left.
    pub(super) has_leftovers: bool,
    /// It has been restored since another resource last wrote its memory, or may have.
    pub(super) restored_since_shared: bool,
}

/// What has been written to a resource since its last checkpoint.
#[derive(Default)]
pub(super) struct Dirty {
    pub(super) queue: Id,
    /// In the memory's or query pool's space.
    pub(super) ranges: RangeSet<u64>,
    pub(super) subresources: BTreeSet<Subresource>,
}

#[derive(Default)]
pub struct Contents {
    pub(super) memories: Map<MemoryContents>,
    pub(super) images: Map<BTreeMap<Subresource, SubresourceContents>>,
    pub(super) queries: Map<MemoryContents>,
    pub(super) dirty: BTreeMap<Id, Dirty>,
    /// The same for what was written before a checkpoint that was put off.
    pub(super) overdue: BTreeMap<Id, Dirty>,
    /// The image whose colour was written last.
    pub(super) latest_picture: Id,
    /// The images of which some subresource is between two queue families.
    pub(super) released: FxHashSet<Id>,
    /// The queue that used each image last.
    pub(super) queues: Map<Id>,
    /// The images that a shader may have written over, through a buffer in their memory.
    /// Each time that this begins has a number of its own.
    pub(super) overlapped: Map<u64>,
    pub(super) overlaps_begun: u64,
    /// The images whose memory another resource has written at some time.
    pub(super) sharers: FxHashSet<Id>,
    /// Those of them that have not been used since.
    pub(super) displaced: FxHashSet<Id>,
    /// There if no checkpoint or restore will ever be made: the memories that the host has mapped.
    pub(super) only_mapped: Option<FxHashSet<Id>>,
    /// Those of the latest call, once someone has asked for them.
    pub(super) definitions: Option<Vec<Definition>>,
    /// There once someone has asked for restores of them.
    pub(super) leftovers: Option<Leftovers>,
    /// By buffer, what has been overwritten that the trace did not determine, once someone has asked for it.
    pub(super) first_writes: Option<BTreeMap<Id, RangeSet<u64>>>,
    /// The acceleration structures that have been built, and those of them that a replay would lack.
    pub(super) built: FxHashSet<Id>,
    pub(super) built_earlier: BTreeSet<Id>,
    /// Whether the trace began after the program did.
    is_restarted: bool,
}

pub struct Saved {
    qualities: Vec<(Id, Range<u64>, Quality)>,
    doubts: Vec<(Id, Range<u64>, Doubt)>,
}

impl SubresourceContents {
    pub(super) fn new(image: &Image, plane: Subresource) -> SubresourceContents {
        let mut contents = SubresourceContents {
            layout: image.initial_layout,
            layout_known: true,
            ..SubresourceContents::default()
        };
        if image.initial_layout == layout_number(vk::ImageLayout::PREINITIALIZED) && image.linear {
            contents.qualities.set(0..image.subresource_bytes(plane.aspect, plane.mip), Quality::EXACT);
        }
        contents
    }

    /// The host has written these ranges of a linear image's memory. Nobody sees it write a value that was
    /// there, so the other texels are defined too, unless the GPU has put garbage there.
    fn host_wrote(&mut self, image: &Image, at: Subresource, ranges: &[Range<u64>]) {
        let whole = 0..image.subresource_bytes(at.aspect, at.mip);
        let mut defined: RangeSet<u64> = self.qualities.spans.gaps(&whole).collect();
        let mut copied: RangeSet<u64> = (self.qualities.doubts(whole))
            .filter(|(_, doubt)| doubt.garbage == Some(Garbage::Leftover))
            .map(|(span, _)| span)
            .collect();
        let base = image.binding.map_or(0, |binding| binding.offset);
        for (row, nth) in image.host_rows(at).zip(0..) {
            let (packed, row) = (nth * (row.end - row.start), base + row.start..base + row.end);
            let later = ranges[ranges.partition_point(|range| range.end <= row.start)..].iter();
            for range in later.take_while(|range| range.start < row.end) {
                let [from, to] = [range.start.max(row.start), range.end.min(row.end)];
                copied.remove(packed + (from - row.start)..packed + (to - row.start));
            }
            if copied.is_empty() {
                break;
            }
        }
        copied.into_iter().for_each(|span| defined.remove(span));
        defined.into_iter().for_each(|span| self.qualities.replace(span, Quality::EXACT, Doubt::default()));
    }
}

impl Contents {
    pub(super) fn memory(&mut self, state: &State, id: Id) -> &mut MemoryContents {
        self.memories.entry(id).or_insert_with(|| {
            let unknown = unknown_at_first(state, id);
            MemoryContents { qualities: Qualities::of_memory(), unknown }
        })
    }

    pub(super) fn subresource(
        &mut self,
        state: &State,
        id: Id,
        plane: Subresource,
    ) -> &mut SubresourceContents {
        let fresh =
            || state.images.get(&id).map(|image| SubresourceContents::new(image, plane)).unwrap_or_default();
        self.images.entry(id).or_default().entry(plane).or_insert_with(fresh)
    }

    pub(super) fn qualities(&mut self, state: &State, space: Space) -> &mut Qualities {
        match space {
            Space::Memory(id) => &mut self.memory(state, id).qualities,
            Space::Plane(id, plane) => &mut self.subresource(state, id, plane).qualities,
            Space::Queries(id) => &mut self.queries.entry(id).or_default().qualities,
        }
    }

    pub fn layout(&self, state: &State, id: Id, plane: Subresource) -> u32 {
        match self.images.get(&id).and_then(|planes| planes.get(&plane)) {
            Some(contents) => contents.layout,
            None => state.images.get(&id).map_or(0, |image| image.initial_layout),
        }
    }

    /// Whether the trace so far determines a subresource.
    pub fn is_known(&self, id: Id, at: Subresource) -> bool {
        self.images.get(&id).and_then(|all| all.get(&at)).is_some_and(|one| one.known)
    }

    pub(crate) fn remove(&mut self, kind: Kind, id: Id) {
        if kind == Kind::AccelerationStructureKHR {
            self.built.remove(&id);
            self.built_earlier.remove(&id);
        }
        if matches!(kind, Kind::DeviceMemory | Kind::Image | Kind::QueryPool | Kind::Buffer) {
            self.memories.remove(&id);
            self.images.remove(&id);
            self.queries.remove(&id);
            self.clean(id);
            self.queues.remove(&id);
            self.released.remove(&id);
            self.overlapped.remove(&id);
            self.sharers.remove(&id);
            self.only_mapped.iter_mut().for_each(|all| _ = all.remove(&id));
            self.displaced.remove(&id);
        }
    }

    /// A new buffer must not inherit the looser quality of whatever had its memory before.
    pub(crate) fn buffer_bound(&mut self, state: &State, id: Id) {
        let Some((binding, span)) =
            state.buffers.get(&id).and_then(|buffer| buffer.binding.zip(buffer.span()))
        else {
            return;
        };
        let Some(memory) = self.memories.get_mut(&binding.memory).filter(|_| !span.is_empty()) else {
            return;
        };
        let inherited = memory
            .qualities
            .within(span.clone())
            .into_iter()
            .filter(|(_, quality)| *quality != Quality::EXACT);
        let mut stale: RangeSet<u64> = inherited.map(|(range, _)| range).collect();
        if !stale.is_empty() {
            state
                .buffers_in(binding.memory, span)
                .filter(|(other, _)| *other != id)
                .for_each(|(_, live)| stale.remove(live));
        }
        for range in stale {
            memory.qualities.replace(range.clone(), Quality::EXACT, Doubt::default());
            memory.unknown.insert(range);
        }
    }

    /// An image that is bound over its twin has that one's contents from the start.
    pub(crate) fn image_bound(&mut self, state: &State, id: Id) {
        let shared = state.twins_of(id).iter().find_map(|twin| self.images.get(twin)).cloned();
        self.images.extend(shared.map(|contents| (id, contents)));
    }

    /// Texels of a sparse image have other memory now, or none. Replay gives them the same pages, which
    /// have the right contents unless those are from before the trace.
    pub(crate) fn rebound(&mut self, region: Region) {
        let Space::Plane(id, at) = region.space else { return };
        if let Some(own) = self.images.get_mut(&id).and_then(|all| all.get_mut(&at)) {
            own.qualities.fill(region, Quality::UNDEFINED, Doubt::of(Garbage::Leftover));
            // A restore would put the right values over results that are still to be checked.
            own.known &= !self.is_restarted || self.dirty.contains_key(&id);
        }
    }

    /// Comes after `restart`, where no device can tell what a page from before the trace holds.
    pub fn forgo_restores_after_binds(&mut self) {
        self.is_restarted = false;
    }

    /// The ranges of each buffer's memory that were overwritten, since this was last asked, before the
    /// trace had given them any contents.
    pub fn take_first_writes(&mut self) -> BTreeMap<Id, RangeSet<u64>> {
        self.first_writes.replace(BTreeMap::new()).unwrap_or_default()
    }

    /// From now on, work also asks for what other resources have left in the images that it may write.
    pub fn restore_leftovers(&mut self) {
        self.leftovers.get_or_insert_default();
    }

    /// No checkpoint or restore will ever be made. So writes and reads are followed exactly only in the memories
    /// that have been `mapped`; for each other, a footprint has their bounds.
    pub fn forgo_checkpoints(&mut self) {
        self.only_mapped.get_or_insert_default();
    }

    pub fn mapped(&mut self, memory: Id) {
        self.only_mapped.iter_mut().for_each(|all| _ = all.insert(memory));
    }

    #[inline]
    pub(super) fn is_unobserved(&self, memory: Id) -> bool {
        self.only_mapped.as_ref().is_some_and(|all| !all.contains(&memory))
    }

    /// Whether a subresource can be read before the latest work, with no harm to what shares its memory.
    pub fn was_readable(&self, image: Id, at: Subresource) -> bool {
        self.leftovers.as_ref().is_some_and(|all| all.readable.contains(&(image, at)))
    }

    /// Whether any byte of a memory is other than exact.
    pub fn has_inexact(&self, memory: Id) -> bool {
        self.memories.get(&memory).is_some_and(|memory| !memory.qualities.spans.is_empty())
    }

    /// The bytes in a range of memory that another honest device need not have alike.
    pub fn inexact(&self, memory: Id, range: Range<u64>) -> Vec<(Range<u64>, Grade)> {
        let Some(memory) = self.memories.get(&memory) else { return Vec::new() };
        let spans =
            memory.qualities.within(range.clone()).into_iter().map(|(span, quality)| (span, quality.grade));
        let doubts = memory.qualities.doubts(range).map(|(span, _)| (span, Grade::Undefined));
        spans.filter(|(_, grade)| *grade != Grade::Exact).chain(doubts).collect()
    }

    pub fn host_wrote(&mut self, state: &State, write: &HostWrite) {
        let ranges: Vec<_> = write.ranges().filter(|range| !range.is_empty()).collect();
        let (Some(first), Some(last)) = (ranges.first(), ranges.last()) else { return };
        for (id, image) in state.linear_images_in(write.memory, first.start..last.end) {
            for at in image.subresources() {
                self.subresource(state, id, at).host_wrote(image, at, &ranges);
            }
        }
        if state.memories.contains_key(&write.memory) {
            let memory = self.memory(state, write.memory);
            ranges
                .into_iter()
                .for_each(|range| memory.qualities.replace(range, Quality::EXACT, Doubt::default()));
        }
    }

    /// The qualities of these ranges of memory, for `set_qualities`.
    pub fn qualities_of(&self, ranges: &BTreeMap<Id, RangeSet<u64>>) -> Vec<(Id, Range<u64>, Quality)> {
        let mut found = Vec::new();
        for (id, ranges) in ranges {
            let Some(memory) = self.memories.get(id).filter(|memory| !memory.qualities.spans.is_empty())
            else {
                continue;
            };
            let spans = ranges.iter().flat_map(|range| memory.qualities.within(range.clone()));
            found.extend(spans.map(|(range, quality)| (*id, range, quality)));
        }
        found
    }

    pub fn set_qualities(&mut self, spans: Vec<(Id, Range<u64>, Quality)>) {
        for (id, range, quality) in spans {
            self.memories
                .get_mut(&id)
                .into_iter()
                .for_each(|memory| memory.qualities.set(range.clone(), quality));
        }
    }

    /// What is known of these ranges of memory, for `put_back`.
    pub fn save(&self, ranges: &BTreeMap<Id, RangeSet<u64>>) -> Saved {
        let observed = ranges.iter().filter(|(id, _)| !self.is_unobserved(**id));
        let ranges: &BTreeMap<_, _> = &observed.map(|(id, own)| (*id, own.clone())).collect();
        let memories = ranges.iter().filter_map(|(id, ranges)| Some((*id, self.memories.get(id)?, ranges)));
        let doubts = memories.flat_map(|(id, memory, ranges)| {
            ranges
                .iter()
                .flat_map(|range| memory.qualities.doubts(range.clone()))
                .map(move |(range, doubt)| (id, range, doubt))
        });
        Saved { qualities: self.qualities_of(ranges), doubts: doubts.collect() }
    }

    pub fn put_back(&mut self, saved: Saved) {
        self.set_qualities(saved.qualities);
        for (id, range, doubt) in saved.doubts {
            self.memories
                .get_mut(&id)
                .into_iter()
                .for_each(|memory| memory.qualities.set_doubt(range.clone(), doubt));
        }
    }

    /// A restore that a footprint asked for has not been made, so the next work that needs it asks again.
    pub fn not_restored(&mut self, state: &State, snapshot: &Snapshot) {
        for part in &snapshot.parts {
            match part_space(state, snapshot.resource, part) {
                Some((Space::Plane(id, at), _)) => {
                    let contents = self.subresource(state, id, at);
                    (contents.known, contents.layout_known) =
                        (contents.known && part.spans.is_empty(), false);
                }
                Some((Space::Memory(id), start)) if part.size() > 0 => {
                    self.memory(state, id).unknown.insert(start..start + part.size())
                }
                Some((Space::Memory(_) | Space::Queries(_), _)) | None => {}
            }
        }
    }

    /// Takes in a `Restore` entry.
    pub fn restored(&mut self, state: &State, snapshot: &Snapshot) {
        if state.opaque.structures.contains_key(&snapshot.resource) {
            self.built.insert(snapshot.resource);
            self.built_earlier.remove(&snapshot.resource);
        }
        for part in &snapshot.parts {
            let Some((space, start)) = part_space(state, snapshot.resource, part) else { continue };
            if let (Space::Plane(id, plane), Place::Plane { layout, .. }) = (space, part.place) {
                let contents = self.subresource(state, id, plane);
                contents.known |= part.data.len > 0;
                contents.restored_since_shared |= part.data.len > 0;
                contents.layout = if layout == UNDEFINED_LAYOUT { contents.layout } else { layout };
            }
            if let (Space::Memory(id), 1..) = (space, part.size()) {
                self.memory(state, id).unknown.remove(start..start + part.size());
            }
            for (range, quality) in part.ranges().filter(|(range, _)| !range.is_empty()) {
                let (qualities, range) =
                    (self.qualities(state, space), start + range.start as u64..start + range.end as u64);
                qualities.set(range.clone(), quality.moved(0, start));
                if part.data.len > 0 {
                    qualities.set_doubt(range, Doubt::default());
                }
            }
        }
    }

    /// A new trace starts here, so everything is unknown to it until it is restored.
    pub fn restart(&mut self, state: &State) {
        self.clean_all();
        self.overlapped.clear();
        (self.built_earlier, self.is_restarted) = (self.built.iter().copied().collect(), true);
        for (id, memory) in &mut self.memories {
            memory.unknown = unknown_at_first(state, *id);
        }
        for pool in self.queries.values_mut() {
            pool.unknown = pool.qualities.spans.iter().map(|(range, _)| range.clone()).collect();
        }
        for one in self.images.values_mut().flat_map(BTreeMap::values_mut) {
            (one.known, one.layout_known) = (false, one.layout == UNDEFINED_LAYOUT);
        }
    }

    /// `restart`, for a trace that will not have the values of earlier queries. Such a query can
    /// be made available again, with a value of its own; in that it is like a timestamp.
    pub fn forget(&mut self, state: &State) {
        self.restart(state);
        for pool in self.queries.values_mut() {
            pool.unknown.iter().for_each(|range| pool.qualities.set(range.clone(), Quality::UNREPEATABLE));
        }
    }
}

/// The space that a part lies in and where it starts there, if it fits its resource exactly.
pub fn part_space(state: &State, resource: Id, part: &Part) -> Option<(Space, u64)> {
    let end = part.offset().checked_add(part.size())?;
    match (part.place, state.buffers.get(&resource), state.query_pools.get(&resource)) {
        (Place::Plane { plane, .. }, ..) => {
            let image = state.images.get(&resource).filter(|image| image.has_subresource(plane))?;
            (end == 0 || end == image.subresource_bytes(plane.aspect, plane.mip))
                .then_some((Space::Plane(resource, plane), 0))
        }
        (Place::Bytes { offset }, Some(buffer), _) if end <= buffer.size => {
            buffer.binding.map(|binding| (Space::Memory(binding.memory), binding.offset + offset))
        }
        (Place::Bytes { offset }, _, Some(pool)) => {
            let whole = offset.is_multiple_of(pool.stride()) && end.is_multiple_of(pool.stride());
            (whole && end <= u64::from(pool.count) * pool.stride())
                .then_some((Space::Queries(resource), offset))
        }
        _ => None,
    }
}

/// Host-visible memory reaches the trace as host writes, so only other memory needs restoring.
pub(super) fn unknown_at_first(state: &State, memory: Id) -> RangeSet<u64> {
    let watched = state.memories.get(&memory).is_some_and(|memory| memory.host_visible);
    (!watched).then_some(0..u64::MAX).into_iter().collect()
}

pub(super) fn is_exact(quality: &Quality) -> bool {
    matches!(quality.grade, Grade::Exact | Grade::Computed)
}
