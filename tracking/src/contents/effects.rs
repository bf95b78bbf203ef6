//! Applies the effects of commands to what is known about contents.

use super::checkpoint;
use super::known::{Contents, is_exact};
use crate::execute::{Effect, Listener, Ownership, Region, Space, Written};
use crate::state::{Batch, Image, State, UNDEFINED_LAYOUT};
use crate::{Data, Grade, Grid, Origin, Part, Place, Quality, Snapshot, Subresource};
use rangemap::RangeSet;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_api::texel::{Aspect, Clear, Texel};

/// What some work touches.
#[derive(Default)]
pub struct Footprint {
    /// Every buffer, image and query pool.
    pub resources: BTreeSet<Id>,
    /// For each memory, what the work or the checkpoint after it may read.
    pub reads: BTreeMap<Id, RangeSet<u64>>,
    /// For each memory, what the work may write. Optimally tiled images are not in it.
    pub writes: BTreeMap<Id, RangeSet<u64>>,
    /// Contents from before the work that the trace lacks. Their data is still to be filled in.
    pub restores: BTreeMap<Id, Snapshot>,
    /// Each subresource that has been touched, with its layout before the work.
    pub layouts_before: BTreeMap<(Id, Subresource), u32>,
}

pub struct EffectApplier<'a> {
    state: &'a State,
    contents: &'a mut Contents,
    queue: Id,
    footprint: Footprint,
    /// For each buffer or query pool, what was written, in its space.
    written: BTreeMap<Id, (Space, RangeSet<u64>)>,
    /// The latest run of writes, which is entered in `written` when another starts.
    run: Option<(Id, Space, Range<u64>)>,
    last_resource: Id,
    /// Whether the queries that were read last have results that a replay can repeat.
    queries_repeat: bool,
    /// Images whose memory no other resource has used since they were last written.
    sole_users: FxHashSet<Id>,
}

impl Listener for EffectApplier<'_> {
    fn batch(&mut self, batch: &Batch) {
        self.close_writes();
        self.queue = batch.queue;
    }

    fn effect(&mut self, effect: Effect<'_>) {
        match effect {
            Effect::Read(region) => {
                self.read(&region);
                if let Space::Queries(_) = region.space {
                    let spans = self.contents.qualities(self.state, region.space).within(region.bounds());
                    self.queries_repeat = spans.iter().all(|(_, quality)| quality.is_compared());
                }
            }
            Effect::Write(region, written) => self.write(region, written),
            Effect::Copy { from, to } | Effect::Resolve { from, to } => self.copy(from, to),
            Effect::Blit { from, to, texel } => {
                self.read(&from);
                let source = self.contents.qualities(self.state, from.space);
                let defined = from
                    .runs()
                    .all(|run| source.within(run).iter().all(|(_, quality)| quality.is_compared()));
                self.replace(to, if defined { Quality::of(Grade::Drawn, texel) } else { Quality::UNDEFINED });
            }
            Effect::Layout { image, plane, old, new, ownership } => {
                self.touch_subresource(image, plane);
                if let Some(whole) =
                    self.state.images.get(&image).and_then(|found| Region::subresource(found, image, plane))
                    && ownership == Ownership::Import
                    && old != UNDEFINED_LAYOUT
                {
                    self.footprint.layouts_before.insert((image, plane), old);
                    let contents = self.contents.subresource(self.state, image, plane);
                    contents.known = false;
                    contents.qualities.set(whole.bounds(), Quality::EXACT);
                    self.read(&whole);
                }
                let contents = self.contents.subresource(self.state, image, plane);
                (contents.layout, contents.released) = (new, ownership == Ownership::Release);
                self.contents.dirty.get_mut(&image).into_iter().for_each(|dirty| dirty.queue = self.queue);
            }
            Effect::Barrier(_) => {}
        }
    }
}

impl<'a> EffectApplier<'a> {
    /// `queue` stands in until a batch names its own.
    pub fn new(state: &'a State, contents: &'a mut Contents, queue: Id) -> Self {
        EffectApplier {
            state,
            contents,
            queue,
            footprint: Footprint::default(),
            written: BTreeMap::new(),
            run: None,
            last_resource: Id::NULL,
            queries_repeat: true,
            sole_users: FxHashSet::default(),
        }
    }

    pub fn finish(mut self) -> Footprint {
        self.close_writes();
        self.footprint
    }

    /// Makes the next checkpoint hold a resource as if all of it had been written.
    pub fn demand(&mut self, id: Id) {
        if let Some(image) = self.state.images.get(&id) {
            for region in image.subresources().filter_map(|plane| Region::subresource(image, id, plane)) {
                self.read(&region);
                self.mark_written(&region);
            }
        } else if let Some(region) = Region::buffer(self.state, id, 0, u64::MAX) {
            self.read(&region);
            let dirty = self.contents.dirty.entry(id).or_default();
            dirty.queue = self.queue;
            dirty.ranges.insert(region.bounds());
        }
    }

    fn restore(&mut self, resource: Id) -> &mut Vec<Part> {
        let fresh = || Snapshot {
            resource,
            queue: self.queue,
            parts: Vec::new(),
            left_out: 0,
            origin: Origin::Device,
        };
        &mut self.footprint.restores.entry(resource).or_insert_with(fresh).parts
    }

    #[inline]
    fn touch(&mut self, resource: Id) {
        if std::mem::replace(&mut self.last_resource, resource) != resource {
            self.footprint.resources.insert(resource);
        }
    }

    fn touch_subresource(&mut self, id: Id, plane: Subresource) {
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
    }

    /// The earlier contents of the region matter, so the trace must determine them.
    fn read(&mut self, region: &Region) {
        self.touch(region.resource);
        match region.space {
            Space::Plane(id, plane) => self.read_subresource(id, plane),
            space => self.read_bytes(region.resource, space, region.bounds()),
        }
    }

    fn read_bytes(&mut self, resource: Id, space: Space, range: Range<u64>) {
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

    /// The place of a linear image that the host can reach.
    fn host_span(&self, image: &Image) -> Option<(Id, Range<u64>)> {
        let memory = image.binding.filter(|_| image.linear)?.memory;
        let size = self.state.memories.get(&memory).filter(|memory| memory.host_visible)?.size;
        image.span().map(|span| (memory, span.start..span.end.min(size))).filter(|(_, span)| !span.is_empty())
    }

    fn read_subresource(&mut self, id: Id, plane: Subresource) {
        self.touch_subresource(id, plane);
        let Some(image) = self.state.images.get(&id) else { return };
        if let Some((memory, span)) = self.host_span(image) {
            return self.footprint.reads.entry(memory).or_default().insert(span);
        }
        let contents = self.contents.subresource(self.state, id, plane);
        if !std::mem::replace(&mut contents.known, true) {
            let spans = contents.qualities.for_part(0..image.subresource_bytes(plane.aspect, plane.mip));
            let place = Place::Plane { plane, layout: self.footprint.layouts_before[&(id, plane)] };
            let parts = self.restore(id);
            parts.retain(|part| part.place != place);
            parts.push(Part { place, spans, data: Data::default() });
        }
    }

    /// Every byte of the region is about to be replaced.
    fn overwrite(&mut self, region: &Region) {
        self.touch(region.resource);
        match region.space {
            Space::Plane(id, plane) => {
                if self
                    .state
                    .images
                    .get(&id)
                    .is_some_and(|image| image.subresource_bytes(plane.aspect, plane.mip) == region.bytes())
                {
                    self.contents.subresource(self.state, id, plane).known = true;
                }
                self.read_subresource(id, plane);
            }
            space => {
                let contents = match space {
                    Space::Memory(id) => self.contents.memory(self.state, id),
                    _ => self.contents.queries.entry(region.resource).or_default(),
                };
                if !contents.unknown.is_empty() {
                    region.runs().for_each(|run| contents.unknown.remove(run));
                }
            }
        }
        self.mark_written(region);
    }

    fn mark_written(&mut self, region: &Region) {
        if let Space::Plane(id, plane) = region.space {
            let dirty = self.contents.dirty.entry(id).or_default();
            dirty.queue = self.queue;
            dirty.subresources.insert(plane);
            return self.invalidate_aliases(id);
        }
        for range in region.runs() {
            match &mut self.run {
                Some((id, _, run))
                    if *id == region.resource && range.start <= run.end && run.start <= range.end =>
                {
                    *run = run.start.min(range.start)..run.end.max(range.end);
                }
                _ => {
                    self.close_run();
                    self.run = Some((region.resource, region.space, range));
                }
            }
        }
        if let Space::Memory(memory) = region.space {
            self.state.images_in(memory, region.bounds()).for_each(|(id, _)| self.invalidate(id));
        }
    }

    fn close_run(&mut self) {
        if let Some((id, space, range)) = self.run.take() {
            let ranges = &mut self.written.entry(id).or_insert_with(|| (space, RangeSet::new())).1;
            if ranges.get(&range.start).is_none_or(|known| known.end < range.end) {
                ranges.insert(range);
            }
        }
    }

    /// The checkpoint will take in the neighbours of what was written, so they count as read.
    fn close_writes(&mut self) {
        self.close_run();
        for (id, (space, ranges)) in std::mem::take(&mut self.written) {
            if let Space::Memory(memory) = space {
                checkpoint::widened(self.state, id, &ranges)
                    .into_iter()
                    .for_each(|range| self.read_bytes(id, space, range));
                self.footprint.writes.entry(memory).or_default().extend(ranges.iter().cloned());
            }
            let dirty = self.contents.dirty.entry(id).or_default();
            dirty.queue = self.queue;
            dirty.ranges.extend(ranges);
        }
    }

    /// Writing an image leaves whatever else shares its memory undefined.
    fn invalidate_aliases(&mut self, id: Id) {
        let state = self.state;
        let Some(image) = state.images.get(&id).filter(|_| self.sole_users.insert(id)) else { return };
        if let Some((memory, span)) = self.host_span(image) {
            self.footprint.writes.entry(memory).or_default().insert(span);
        }
        let Some((binding, span)) = image.binding.zip(image.span()).filter(|(_, span)| !span.is_empty())
        else {
            return;
        };
        state
            .images_in(binding.memory, span.clone())
            .filter(|(other, _)| *other != id)
            .for_each(|(other, _)| self.invalidate(other));
        if state.buffers_in(binding.memory, span.clone()).next().is_some() {
            self.contents.memory(state, binding.memory).qualities.set(span, Quality::UNDEFINED);
        }
    }

    fn invalidate(&mut self, image: Id) {
        self.sole_users.remove(&image);
        self.contents
            .images
            .get_mut(&image)
            .into_iter()
            .flatten()
            .for_each(|(_, plane)| plane.qualities.spans.clear());
    }

    fn set_quality(&mut self, region: Region, quality: Quality) {
        let qualities = self.contents.qualities(self.state, region.space);
        region.runs().for_each(|run| qualities.set(run.clone(), quality.moved(0, run.start)));
    }

    fn replace(&mut self, region: Region, quality: Quality) {
        self.overwrite(&region);
        self.set_quality(region, quality);
    }

    /// For a write that may leave any byte as it was.
    fn blend(&mut self, region: Region, merge: impl Fn(Quality) -> Quality) {
        self.read(&region);
        self.mark_written(&region);
        let qualities = self.contents.qualities(self.state, region.space);
        let bounds = region.bounds();
        if qualities
            .spans
            .get_key_value(&bounds.start)
            .is_some_and(|(span, old)| span.end >= bounds.end && merge(*old) == *old)
        {
            return;
        }
        for run in region.runs() {
            qualities.within(run).into_iter().for_each(|(span, old)| qualities.set(span, merge(old)));
        }
    }

    fn write(&mut self, region: Region, written: Written<'_>) {
        match written {
            Written::Fill(_) | Written::Bytes(_) => self.replace(region, Quality::EXACT),
            Written::Unknown(Quality { grade: Grade::Undefined, .. }) => {
                self.replace(region, Quality::UNDEFINED)
            }
            Written::Unknown(_) if !self.queries_repeat && matches!(region.space, Space::Memory(_)) => {
                self.replace(region, Quality::UNDEFINED)
            }
            Written::Unknown(quality) => self.replace(region, quality),
            Written::Undefined => {
                match region.space {
                    Space::Plane(id, plane) => self.touch_subresource(id, plane),
                    _ => self
                        .contents
                        .queries
                        .entry(region.resource)
                        .or_default()
                        .unknown
                        .remove(region.bounds()),
                }
                self.set_quality(region, Quality::UNDEFINED);
            }
            Written::Clear { texel, value, condition: None } => self.replace(region, cleared(texel, value)),
            Written::Clear { texel, value, .. } => {
                let new = cleared(texel, value);
                self.blend(region, |old| match () {
                    () if is_exact(&new) || !old.is_compared() || old == new => old,
                    () if is_exact(&old) => new,
                    () => Quality::of(Grade::Drawn, texel),
                });
            }
            // A buffer that a shader may write is often only partly written, so looser spans stay.
            Written::Shaded(quality) if matches!(region.space, Space::Memory(_)) => {
                self.blend(region, |old| if is_exact(&old) { quality } else { old });
            }
            Written::Shaded(quality) => self.blend(region, |_| quality),
        }
    }

    fn copy(&mut self, from: Region, to: Region) {
        self.read(&from);
        self.overwrite(&to);
        let plane_texel = match from.space {
            Space::Plane(id, plane) => self.state.images.get(&id).map(|image| image.texel(plane.aspect)),
            _ => None,
        };
        // Depth in a buffer may have padding, and another format may stand in for it in replay.
        let notable =
            plane_texel.filter(|texel| texel.aspect == Aspect::Depth || texel.layout().has_padding());
        let source = self.contents.qualities(self.state, from.space);
        let mut spans = Vec::new();
        for (run, start) in from.runs_onto(to) {
            for (span, mut quality) in source.within(run.clone()) {
                if quality.grade != Grade::Undefined && plane_texel.is_some() {
                    let grid = quality.grid.or(notable.map(|texel| Grid { texel, phase: 0, pitch: 0 }));
                    let pitch = if matches!(to.space, Space::Memory(_)) && quality.grade == Grade::Drawn {
                        to.pitch[0]
                    } else {
                        0
                    };
                    quality.grid = grid.map(|grid| Grid { pitch, ..grid });
                }
                spans.push((
                    span.start - run.start + start..span.end - run.start + start,
                    quality.moved(run.start, start),
                ));
            }
        }
        let target = self.contents.qualities(self.state, to.space);
        spans.into_iter().for_each(|(span, quality)| target.set(span, quality));
    }
}

fn cleared(texel: Texel, value: [u32; 4]) -> Quality {
    if Clear::new(texel, value).is_exact() {
        Quality::EXACT
    } else {
        Quality::of(Grade::Cleared(value), texel)
    }
}
