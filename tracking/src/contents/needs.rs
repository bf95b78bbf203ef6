//! What work touches, and which of the earlier contents that it depends on the trace still lacks.

use super::checkpoint;
use super::footprint::{Footprint, host_span};
use super::known::Contents;
use crate::execute::{Region, Space};
use crate::state::{Map, State};
use crate::{Data, Origin, Part, Place, Snapshot, Subresource};
use std::ops::Range;
use vkrepro_api::Id;

/// The contents while some work is applied to them.
pub struct Needs<'a> {
    pub state: &'a State,
    pub contents: &'a mut Contents,
    pub queue: Id,
    pub footprint: Footprint,
    /// The last queue to use each image, which `contents` learns once the restores are made.
    pub users: Map<Id>,
    last_resource: Id,
}

impl<'a> Needs<'a> {
    pub fn new(state: &'a State, contents: &'a mut Contents, queue: Id) -> Self {
        Needs {
            state,
            contents,
            queue,
            footprint: Footprint::default(),
            users: Map::default(),
            last_resource: Id::NULL,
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

    /// The earlier contents of the region matter, so the trace must determine them.
    pub fn read(&mut self, region: &Region) {
        self.touch(region.resource);
        match region.space {
            Space::Plane(id, plane) => self.read_subresource(id, plane),
            space => self.read_bytes(region.resource, space, region.bounds()),
        }
    }

    pub fn read_bytes(&mut self, resource: Id, space: Space, range: Range<u64>) {
        let contents = match space {
            Space::Memory(id) => {
                self.footprint.reads.entry(id).or_default().insert(range.clone());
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

    pub fn read_subresource(&mut self, id: Id, plane: Subresource) {
        self.touch_subresource(id, plane);
        let Some(image) = self.state.images.get(&id) else { return };
        if let Some((memory, span)) = host_span(self.state, image) {
            return self.footprint.reads.entry(memory).or_default().insert(span);
        }
        let contents = self.contents.subresource(self.state, id, plane);
        if !std::mem::replace(&mut contents.known, true) {
            let whole = 0..image.subresource_bytes(plane.aspect, plane.mip);
            contents.qualities.lose_undefined(whole.clone());
            let spans = contents.qualities.for_part(whole);
            let place = Place::Plane { plane, layout: self.footprint.layouts_before[&(id, plane)] };
            let parts = self.restore(id);
            parts.retain(|part| part.place != place);
            parts.push(Part { place, spans, data: Data::default() });
        }
    }
}
