//! What work touches, and which of the earlier contents that it depends on the trace still lacks.

use super::checkpoint;
use super::footprint::{Footprint, host_span};
use super::known::Contents;
use super::leftovers::{self, strangers};
use crate::execute::{Region, Space, StructureUse};
use crate::state::{Image, Map, State, UNDEFINED_LAYOUT};
use crate::{Data, Origin, Part, Place, Quality, Snapshot, Subresource};
use rustc_hash::FxHashSet;
use std::ops::Range;
use vkrepro_api::Id;

/// A subresource up to this size is restored for an array that lists it, even if nothing has defined it.
const LARGEST_UNWRITTEN: u64 = 1 << 20;

fn is_instanced(state: &State, id: Id) -> bool {
    state.opaque.structures.get(&id).is_some_and(|own| !own.is_top)
}

/// The contents while some work is applied to them.
pub struct Needs<'a> {
    pub state: &'a State,
    pub contents: &'a mut Contents,
    pub queue: Id,
    pub footprint: Footprint,
    /// The last queue to use each image, which `contents` learns once the restores are made.
    pub users: Map<Id>,
    /// For each memory that nobody observes, the bounds of what is read, and of what is written.
    bounds: Map<[Option<Range<u64>>; 2]>,
    last_resource: Id,
    /// The acceleration structures that the work has made.
    made: FxHashSet<Id>,
}

impl<'a> Needs<'a> {
    pub fn new(state: &'a State, contents: &'a mut Contents, queue: Id) -> Self {
        Needs {
            state,
            contents,
            queue,
            footprint: Footprint::default(),
            users: Map::default(),
            bounds: Map::default(),
            last_resource: Id::NULL,
            made: FxHashSet::default(),
        }
    }

    fn restore(&mut self, resource: Id) -> &mut Vec<Part> {
        // An image belongs to the family of the queue that had it last.
        let queue = self
            .contents
            .queues
            .get(&resource)
            .copied()
            .filter(|queue| self.state.families.contains_key(queue));
        let fresh = || Snapshot {
            resource,
            queue: queue.unwrap_or(self.queue),
            parts: Vec::new(),
            left_out: 0,
            origin: Origin::Device,
        };
        &mut self.footprint.restores.entry(resource).or_insert_with(fresh).parts
    }

    #[inline]
    pub fn touch(&mut self, resource: Id) {
        if std::mem::replace(&mut self.last_resource, resource) != resource {
            self.footprint.resources.insert(resource);
        }
    }

    pub fn touch_subresource(&mut self, id: Id, plane: Subresource) {
        self.note_first_touch(id, plane, false);
        self.touch(id);
        let contents = self.contents.subresource(self.state, id, plane);
        self.footprint.layouts_before.entry((id, plane)).or_insert(contents.layout);
        // A barrier on an image moves depth and stencil together, so a trace learns all of its layouts at once.
        if !contents.layout_known {
            let planes = self.contents.images.get_mut(&id).into_iter().flatten();
            let parts: Vec<Part> = planes
                .filter_map(|(plane, contents)| {
                    let place = Place::Plane { plane: *plane, layout: contents.layout };
                    (!std::mem::replace(&mut contents.layout_known, true)).then(|| Part {
                        place,
                        spans: Vec::new(),
                        data: Data::default(),
                    })
                })
                .collect();
            self.restore(id).extend(parts);
        }
        self.users.insert(id, self.queue);
    }

    /// Returns whether the region is in a memory that nobody observes, and so has been dealt with.
    #[inline]
    pub fn only_bounds(&mut self, region: &Region, writes: bool) -> bool {
        let Space::Memory(memory) = region.space else { return false };
        let is_unobserved = self.contents.is_unobserved(memory);
        if is_unobserved {
            let own = region.bounds();
            let all = self.bounds.entry(memory).or_default()[usize::from(writes)].get_or_insert(own.clone());
            *all = all.start.min(own.start)..all.end.max(own.end);
        }
        is_unobserved
    }

    /// The restore of an acceleration structure has no parts yet. All of them come before the work, where a top level
    /// needs its bottom levels even if the work goes on to replace those.
    pub fn use_structure(&mut self, used: StructureUse<'_>) {
        let (state, earlier) = (self.state, &self.contents.built_earlier);
        let wanted: Vec<Id> = match used {
            StructureUse::Read(id) if self.made.contains(&id) || !earlier.contains(&id) => Vec::new(),
            StructureUse::Read(id) => {
                let may_be_top = state.opaque.structures.get(&id).is_some_and(|own| own.is_top);
                earlier
                    .iter()
                    .copied()
                    .filter(|other| *other == id || may_be_top && is_instanced(state, *other))
                    .collect()
            }
            StructureUse::ReadAll { device, tops } => {
                let is_read = |id: &Id| is_instanced(state, *id) || tops && !self.made.contains(id);
                earlier.iter().copied().filter(|id| state.device_of(*id) == device && is_read(id)).collect()
            }
            StructureUse::Build(build) => return self.made.extend([build.target()]),
            StructureUse::Copy { to, .. } => return self.made.extend([to]),
        };
        for id in wanted.into_iter().filter(|id| state.is_usable(*id)) {
            self.contents.built_earlier.remove(&id);
            self.touch(id);
            self.restore(id);
        }
    }

    pub fn into_footprint(mut self) -> Footprint {
        self.made.iter().for_each(|id| _ = self.contents.built_earlier.remove(id));
        self.contents.built.extend(self.made);
        for (memory, [read, written]) in self.bounds {
            self.footprint.reads.entry(memory).or_default().extend(read);
            self.footprint.writes.entry(memory).or_default().extend(written);
        }
        self.footprint
    }

    /// The earlier contents of the region matter, so the trace must determine them.
    pub fn read(&mut self, region: &Region) {
        if self.only_bounds(region, false) {
            return;
        }
        self.touch(region.resource);
        match region.space {
            Space::Plane(id, plane) => self.read_subresource(id, plane),
            space => self.read_bytes(region.resource, space, region.bounds()),
        }
    }

    /// `read`, through an address or a large array. Such an array lists textures that have yet to be streamed
    /// in, and what lies in those is not worth reading back.
    pub fn may_read(&mut self, region: &Region) {
        if let Space::Plane(id, at) = region.space
            && region.bytes() > LARGEST_UNWRITTEN
            && self.state.images.get(&id).is_some_and(|image| !image.linear)
            && self.contents.subresource(self.state, id, at).qualities.spans.is_empty()
        {
            return self.touch_subresource(id, at);
        }
        self.read(region);
    }

    pub fn read_bytes(&mut self, resource: Id, space: Space, range: Range<u64>) {
        let contents = match space {
            Space::Memory(id) => {
                let reads = self.footprint.reads.entry(id).or_default();
                if reads.get(&range.start).is_none_or(|known| known.end < range.end) {
                    reads.insert(range.clone());
                }
                self.contents.memory(self.state, id)
            }
            _ => self.contents.queries.entry(resource).or_default(),
        };
        let missing: Vec<_> = contents
            .unknown
            .overlapping(&range)
            .map(|gap| gap.start.max(range.start)..gap.end.min(range.end))
            .collect();
        if !missing.is_empty() {
            contents.unknown.remove(range);
            let base = self
                .state
                .buffers
                .get(&resource)
                .and_then(|buffer| buffer.binding)
                .map_or(0, |binding| binding.offset);
            let parts: Vec<Part> = missing
                .into_iter()
                .flat_map(|range| checkpoint::byte_parts(&contents.qualities, range, base))
                .collect();
            self.restore(resource).extend(parts);
        }
    }

    /// Whether the trace has given a linear image's rows to a buffer over them.
    fn is_covered(&mut self, image: &Image, at: Subresource) -> bool {
        let Some(binding) = image.binding.filter(|_| !image.host_layouts().is_empty()) else { return false };
        let unknown = &self.contents.memory(self.state, binding.memory).unknown;
        !image
            .host_rows(at)
            .any(|row| unknown.overlaps(&(binding.offset + row.start..binding.offset + row.end)))
    }

    pub fn read_subresource(&mut self, id: Id, plane: Subresource) {
        self.touch_subresource(id, plane);
        let Some(image) = self.state.images.get(&id) else { return };
        if let Some((memory, span)) = host_span(self.state, image) {
            return self.footprint.reads.entry(memory).or_default().insert(span);
        }
        if !std::mem::replace(&mut self.contents.subresource(self.state, id, plane).known, true) {
            let (whole, is_covered) =
                (0..image.subresource_bytes(plane.aspect, plane.mip), self.is_covered(image, plane));
            let contents = self.contents.subresource(self.state, id, plane);
            // It may be far larger than its memory.
            if image.has_tiles() && contents.qualities.spans.is_empty() {
                return;
            }
            if !is_covered {
                contents.qualities.lose_undefined(whole.clone());
            }
            let spans = contents.qualities.for_part(whole);
            let place = Place::Plane { plane, layout: self.footprint.layouts_before[&(id, plane)] };
            let parts = self.restore(id);
            parts.retain(|part| part.place != place);
            parts.push(Part { place, spans, data: Data::default() });
        }
    }

    /// Comes before each touch. `discards` says that it is a transition from the undefined layout.
    #[inline]
    pub(super) fn note_first_touch(&mut self, id: Id, at: Subresource, discards: bool) {
        if self.contents.leftovers.is_none() || self.footprint.layouts_before.contains_key(&(id, at)) {
            return;
        }
        let (state, is_dirty) = (self.state, self.contents.dirty.contains_key(&id));
        let in_use =
            !self.contents.displaced.contains(&id) && self.contents.layout(state, id, at) != UNDEFINED_LAYOUT;
        let is_first = || !strangers(state, id).any(|other| self.footprint.resources.contains(&other));
        let Some(image) = state.images.get(&id).filter(|_| in_use || discards && is_first()) else { return };
        let (bytes, own) =
            (image.subresource_bytes(at.aspect, at.mip), self.contents.subresource(state, id, at));
        let possible = (own.has_leftovers && bytes <= leftovers::MOST_BYTES).then(|| Part {
            place: Place::Plane { plane: at, layout: if in_use { own.layout } else { UNDEFINED_LAYOUT } },
            spans: if in_use { own.qualities.for_part(0..bytes) } else { vec![(bytes, Quality::UNDEFINED)] },
            data: Data::default(),
        });
        // A restore would put the right values over results that are still to be checked.
        let possible = possible.filter(|part| !is_dirty || !part.is_compared());
        if let Some(leftovers) = &mut self.contents.leftovers {
            leftovers.readable.insert((id, at));
            leftovers.possible.extend(possible.map(|part| ((id, at), part)));
        }
    }

    /// Comes when a command may write a subresource that has been read.
    #[inline]
    pub(super) fn restore_leftovers(&mut self, id: Id, at: Subresource) {
        let leftovers = self.contents.leftovers.as_mut().filter(|all| !all.possible.is_empty());
        let Some(part) = leftovers.and_then(|all| all.possible.remove(&(id, at))) else { return };
        let own = self.contents.subresource(self.state, id, at);
        if own.qualities.garbage(0..part.size()).is_empty() {
            return;
        }
        own.has_leftovers = false;
        let is_own = |place| matches!(place, Place::Plane { plane, .. } if plane == at);
        if !self.restore(id).iter().any(|known| is_own(known.place) && !known.spans.is_empty()) {
            if let Place::Plane { layout, .. } = part.place {
                self.footprint.layouts_before.insert((id, at), layout);
            }
            self.restore(id).push(part);
        }
    }
}
