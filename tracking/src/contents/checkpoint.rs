//! Decides what a checkpoint holds.

use super::known::{Contents, Dirty, part_space};
use super::qualities::Qualities;
use crate::execute::Space;
use crate::state::{Image, State, UNDEFINED_LAYOUT};
use crate::{Data, Origin, Part, Place, Snapshot, Subresource};
use rangemap::RangeSet;
use std::ops::Range;
use vkrepro_api::{Id, limits};

/// Drivers get neighbouring bytes wrong too, so a checkpoint covers the written blocks of this size
/// and one more on each side.
const MARGIN: u64 = 64 << 10;
/// An image up to this size is stored whole when any part of it was written.
const WHOLE_IMAGE_BYTES: u64 = 32 << 20;
const PART_BYTES: u64 = 16 << 20;

/// Written ranges of a buffer's memory with their neighbours in the buffer.
pub(super) fn widened(state: &State, buffer: Id, written: &RangeSet<u64>) -> RangeSet<u64> {
    let Some(span) = state.buffers.get(&buffer).and_then(|buffer| buffer.span()) else {
        return RangeSet::new();
    };
    let mut wide = RangeSet::new();
    for range in written.iter() {
        let start = span.start + ((range.start - span.start) / MARGIN).saturating_sub(1) * MARGIN;
        let end = span.end.min(span.start + (range.end - span.start).next_multiple_of(MARGIN) + MARGIN);
        if wide.last().is_none_or(|last: &Range<u64>| last.end < end) {
            wide.insert(start..end);
        }
    }
    wide
}

/// Parts for a range of a space, whose resource starts at `base`.
pub(super) fn byte_parts(
    qualities: &Qualities,
    range: Range<u64>,
    base: u64,
) -> impl Iterator<Item = Part> + '_ {
    range.clone().step_by(PART_BYTES as usize).map(move |start| Part {
        place: Place::Bytes { offset: start - base },
        spans: qualities.for_part(start..range.end.min(start + PART_BYTES)),
        data: Data::default(),
    })
}

impl Contents {
    /// Each resource that has been written since its last checkpoint, with the queue that did it.
    pub fn dirty(&self) -> impl Iterator<Item = (Id, Id)> + '_ {
        self.dirty.iter().map(|(id, dirty)| (*id, dirty.queue))
    }

    /// How many bytes of a resource have been written since its last checkpoint.
    pub fn dirty_bytes(&self, state: &State, id: Id) -> u64 {
        let Some(dirty) = self.dirty.get(&id) else { return 0 };
        let texels = |image: &Image| {
            dirty.subresources.iter().map(|at| image.subresource_bytes(at.aspect, at.mip)).sum()
        };
        self.dirty_ranges(id).map(|range| range.end - range.start).sum::<u64>()
            + state.images.get(&id).map_or(0, texels)
    }

    /// Where in its memory a buffer has been written since its last checkpoint.
    pub fn dirty_ranges(&self, id: Id) -> impl Iterator<Item = Range<u64>> + '_ {
        self.dirty.get(&id).into_iter().flat_map(|dirty| dirty.ranges.iter().cloned())
    }

    /// The bytes of a part that have been written since the resource's last checkpoint, as ranges of the part.
    pub fn dirty_in(&self, state: &State, id: Id, part: &Part) -> Vec<Range<usize>> {
        let Some((dirty, (space, start))) = self.dirty.get(&id).zip(part_space(state, id, part)) else {
            return Vec::new();
        };
        let end = start + part.size();
        let cut = |range: &Range<u64>| {
            (range.start.max(start) - start) as usize..(range.end.min(end) - start) as usize
        };
        match space {
            _ if start == end => Vec::new(),
            Space::Plane(_, at) => {
                Vec::from_iter(dirty.subresources.contains(&at).then(|| cut(&(start..end))))
            }
            Space::Memory(_) | Space::Queries(_) => dirty.ranges.overlapping(start..end).map(cut).collect(),
        }
    }

    /// All of a buffer as one part, with no data yet.
    pub fn whole_buffer(&self, state: &State, id: Id) -> Option<Part> {
        let (binding, span) = state.buffers.get(&id).and_then(|buffer| buffer.binding.zip(buffer.span()))?;
        let spans = self
            .memories
            .get(&binding.memory)
            .map_or(vec![(span.end - span.start, crate::Quality::EXACT)], |memory| {
                memory.qualities.for_part(span)
            });
        Some(Part { place: Place::Bytes { offset: 0 }, spans, data: Data::default() })
    }

    /// Whether an image is between two queue families, and so belongs to neither.
    pub fn is_released(&self, image: Id) -> bool {
        self.released.contains(&image)
    }

    /// The queue that used an image last.
    pub fn queue_of(&self, image: Id) -> Option<Id> {
        self.queues.get(&image).copied()
    }

    pub fn released(&self) -> impl Iterator<Item = Id> + '_ {
        self.released.iter().copied()
    }

    /// Forgets that a resource was written.
    pub fn clean(&mut self, id: Id) {
        self.dirty.remove(&id);
        self.overdue.remove(&id);
    }

    /// The resource is no longer dirty, but its next checkpoint also holds what has been written so far.
    pub fn put_off(&mut self, id: Id) {
        let all = self.take_all_written(id);
        self.overdue.extend(all.map(|all| (id, all)));
    }

    /// Like `dirty`, for the other resources whose last checkpoint was put off.
    pub fn overdue(&self) -> impl Iterator<Item = (Id, Id)> + '_ {
        self.overdue.iter().filter(|(id, _)| !self.is_dirty(**id)).map(|(id, dirty)| (*id, dirty.queue))
    }

    pub fn is_dirty(&self, id: Id) -> bool {
        self.dirty.contains_key(&id)
    }

    /// The queue that wrote a resource, if it is dirty or overdue.
    pub fn unchecked(&self, id: Id) -> Option<Id> {
        self.dirty.get(&id).or(self.overdue.get(&id)).map(|dirty| dirty.queue)
    }

    /// The image whose colour was written last.
    pub fn latest_picture(&self) -> Id {
        self.latest_picture
    }

    /// About how many bytes a checkpoint of a resource would read now.
    pub fn checkpoint_bytes(&self, state: &State, id: Id) -> u64 {
        let all = self.dirty.get(&id).into_iter().chain(self.overdue.get(&id));
        let bytes = |dirty: &Dirty| match (state.images.get(&id), state.buffers.get(&id)) {
            (Some(image), _) => {
                let own = |at: &Subresource| self.images.get(&id).and_then(|all| all.get(at));
                let defined = dirty
                    .subresources
                    .iter()
                    .filter(|at| own(at).is_some_and(|one| !one.qualities.spans.is_empty()));
                defined.map(|at| image.subresource_bytes(at.aspect, at.mip)).sum()
            }
            (_, Some(buffer)) if buffer.size <= MARGIN => buffer.size,
            _ => widened(state, id, &dirty.ranges).iter().map(|range| range.end - range.start).sum(),
        };
        all.map(bytes).max().unwrap_or(0)
    }

    fn take_all_written(&mut self, id: Id) -> Option<Dirty> {
        match (self.dirty.remove(&id), self.overdue.remove(&id)) {
            (Some(latest), Some(mut all)) => {
                all.ranges.extend(latest.ranges);
                all.subresources.extend(latest.subresources);
                Some(Dirty { queue: latest.queue, ..all })
            }
            (latest, earlier) => latest.or(earlier),
        }
    }

    pub fn clean_all(&mut self) {
        self.dirty.clear();
        self.overdue.clear();
    }

    /// The checkpoint of a dirty resource, with its data still to be filled in.
    pub fn take_checkpoint(&mut self, state: &State, id: Id) -> Option<Snapshot> {
        let dirty = self.take_all_written(id).filter(|_| state.is_backed(id))?;
        let mut snapshot = Snapshot {
            resource: id,
            queue: dirty.queue,
            parts: Vec::new(),
            left_out: 0,
            origin: Origin::Device,
        };
        if let Some(image) = state.images.get(&id) {
            self.add_subresources(image, &dirty, &mut snapshot);
        } else if let Some(binding) = state.buffers.get(&id).and_then(|buffer| buffer.binding) {
            let qualities = &self.memory(state, binding.memory).qualities;
            snapshot.parts.extend(
                widened(state, id, &dirty.ranges)
                    .into_iter()
                    .flat_map(|range| byte_parts(qualities, range, binding.offset)),
            );
        } else {
            // A query that has been reset since has no result to ask for.
            let qualities = &self.queries.get(&id)?.qualities;
            let spans = dirty.ranges.into_iter().flat_map(|range| qualities.within(range));
            let counted: RangeSet<u64> =
                spans.filter(|(_, quality)| quality.is_compared()).map(|(range, _)| range).collect();
            snapshot.parts.extend(counted.into_iter().flat_map(|range| byte_parts(qualities, range, 0)));
        }
        (!snapshot.parts.is_empty() || snapshot.left_out > 0).then_some(snapshot)
    }

    fn add_subresources(&self, image: &Image, dirty: &Dirty, snapshot: &mut Snapshot) {
        let whole =
            image.subresources().map(|plane| image.subresource_bytes(plane.aspect, plane.mip)).sum::<u64>()
                <= WHOLE_IMAGE_BYTES;
        for (plane, contents) in self.images.get(&snapshot.resource).into_iter().flatten() {
            let (written, bytes) =
                (dirty.subresources.contains(plane), image.subresource_bytes(plane.aspect, plane.mip));
            let determined = contents.known || image.linear;
            if contents.qualities.spans.is_empty()
                || contents.layout == UNDEFINED_LAYOUT
                || !determined
                || bytes > limits::DATA_BYTES
            {
                snapshot.left_out += if written { bytes } else { 0 };
            } else if written || whole {
                let place = Place::Plane { plane: *plane, layout: contents.layout };
                snapshot.parts.push(Part {
                    place,
                    spans: contents.qualities.for_part(0..bytes),
                    data: Data::default(),
                });
            }
        }
    }
}
