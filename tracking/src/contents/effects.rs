//! Applies the effects of commands to what is known about contents.

use super::doubt::{Doubt, Garbage};
use super::footprint::{Footprint, host_span};
use super::known::{Contents, is_exact};
use super::leftovers::Leftovers;
use super::needs::Needs;
use super::overlaps::Overlaps;
use super::qualities::Qualities;
use super::{checkpoint, copies};
use crate::execute::{
    Aim, Effect, Listener, MayWrite, Ownership, Region, Space, Step, StructureUse, Written,
};
use crate::state::{Batch, State, UNDEFINED_LAYOUT, layout_number};
use crate::{Grade, Quality, Subresource};
use ash::vk::ImageLayout;
use rangemap::RangeSet;
use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::texel::{Aspect, Clear, Texel};
use vkrepro_api::{Id, Role};

pub struct EffectApplier<'a> {
    needs: Needs<'a>,
    overlaps: Overlaps,
    /// For each buffer or query pool, what was written, in its space.
    written: BTreeMap<Id, (Space, RangeSet<u64>)>,
    /// The latest run of writes, which is entered in `written` when another starts.
    run: Option<(Id, Space, Range<u64>)>,
    /// Whether the queries that were read last have results that a replay can repeat.
    queries_repeat: bool,
    /// How many batches have begun, and how many commands of the last.
    position: (usize, usize),
}

impl Listener for EffectApplier<'_> {
    fn batch(&mut self, batch: &Batch) {
        self.close_writes();
        self.needs.queue = batch.queue;
        self.position = (self.position.0 + 1, 0);
    }

    #[inline]
    fn step(&mut self, step: &Step<'_>) {
        self.position.1 += usize::from(step.call.id.role() != Role::Execute);
    }

    fn effect(&mut self, effect: Effect<'_>) {
        match effect {
            Effect::Read(region) => {
                self.needs.read(&region);
                if let Space::Queries(_) = region.space {
                    let spans = self.qualities(region).within(region.bounds());
                    self.queries_repeat = spans.iter().all(|(_, quality)| quality.is_compared());
                }
            }
            Effect::Write(region, written) => self.write(region, written),
            Effect::Copy { from, to } | Effect::Resolve { from, to } => self.copy(from, to),
            Effect::Blit { from, to, texel } => self.blit(from, to, texel, [false; 3]),
            Effect::Layout { image, plane, old, new, ownership } => {
                self.change_layout(image, plane, [old, new], ownership)
            }
            Effect::Barrier(_) => {}
        }
    }

    fn structure(&mut self, used: StructureUse<'_>) {
        self.needs.use_structure(used);
    }

    fn merges_writes(&self) -> bool {
        self.needs.contents.definitions.is_none()
    }

    fn may_read(&mut self, region: Region) {
        self.needs.may_read(&region);
    }

    fn may_write(&mut self, region: Region, write: MayWrite) {
        if write.is_wide() && !self.is_storable(region.space) {
            return;
        }
        if let (Space::Memory(_), false) = (region.space, write.is_wide()) {
            self.qualities(region).give_up_timestamps(region.bounds());
        }
        // What is reached widely has just been reported as read.
        if !write.is_wide()
            || !matches!(region.space, Space::Memory(_))
            || self.needs.state.has_defined_aliases()
        {
            self.needs.read(&region);
        }
        if let (Space::Plane(id, at), false) = (region.space, matches!(write.aim, Aim::Nowhere)) {
            self.needs.restore_leftovers(id, at);
        }
        self.needs.contents.note_definition(self.needs.state, region, self.position);
        let new = write.quality;
        let is_contested = write.is_wide() && self.needs.contents.may_be_overwritten(region.resource);
        match region.space {
            // A buffer that a shader may write is often only partly written, so looser spans stay.
            Space::Memory(memory) => {
                self.blend(
                    region,
                    |old| if is_exact(&old) || old.grade == Grade::Undefined { new } else { old },
                );
                self.overlaps.buffer_may_be_written(&mut self.needs, memory, region.bounds());
            }
            Space::Plane(id, at) if is_contested => {
                self.mark_dirty(id, at);
                self.qualities(region).blend(region, |_| new);
                self.overlaps.either_may_be_written(&mut self.needs, id, self.position);
            }
            Space::Plane(..) | Space::Queries(_) => self.blend(region, |_| new),
        }
        let aimed_at = match write.aim {
            Aim::Whole => region,
            Aim::Part(part) => part,
            Aim::Nowhere | Aim::Wide => return,
        };
        self.qualities(region).aim(aimed_at, write.unwritten_channels);
    }

    fn blit(&mut self, from: Region, to: Region, texel: Texel, mirrored: [bool; 3]) {
        self.needs.read(&from);
        self.overwrite(&to);
        copies::blit(self.needs.state, self.needs.contents, [from, to], texel, mirrored);
    }

    fn alias(&mut self, from: Region, to: Region) {
        self.needs.read(&from);
        self.needs.read(&to);
        self.mark_written(&to);
        copies::copy(self.needs.state, self.needs.contents, from, to);
    }
}

impl<'a> EffectApplier<'a> {
    /// `queue` stands in until a batch names its own.
    pub fn new(state: &'a State, contents: &'a mut Contents, queue: Id) -> Self {
        contents.definitions.iter_mut().for_each(Vec::clear);
        contents.leftovers.iter_mut().for_each(|leftovers| *leftovers = Leftovers::default());
        EffectApplier {
            needs: Needs::new(state, contents, queue),
            overlaps: Overlaps::default(),
            written: BTreeMap::new(),
            run: None,
            queries_repeat: true,
            position: (0, 0),
        }
    }

    pub fn finish(mut self) -> Footprint {
        self.close_writes();
        self.needs.contents.queues.extend(std::mem::take(&mut self.needs.users));
        self.overlaps.finish(&mut self.needs);
        self.needs.into_footprint()
    }

    #[inline]
    fn qualities(&mut self, region: Region) -> &mut Qualities {
        self.needs.contents.qualities(self.needs.state, region.space)
    }

    /// An array of descriptors may list images that no shader can write now: those in another layout, and
    /// those whose memory another resource has taken.
    fn is_storable(&self, space: Space) -> bool {
        let Space::Plane(id, at) = space else { return true };
        let layout = self.needs.contents.layout(self.needs.state, id, at);
        [ImageLayout::GENERAL, ImageLayout::SHARED_PRESENT_KHR].map(layout_number).contains(&layout)
            && !self.needs.contents.displaced.contains(&id)
    }

    /// Makes the trace determine a region now, for work that will run later.
    pub(crate) fn fetch(&mut self, region: &Region) {
        if !self.needs.contents.is_released(region.resource) {
            self.needs.read(region);
        }
    }

    /// The same for a region that it writes, with the neighbours that its checkpoint will hold.
    pub(crate) fn fetch_around(&mut self, region: &Region) {
        self.fetch(region);
        if let Space::Memory(_) = region.space {
            let around = checkpoint::widened(
                self.needs.state,
                region.resource,
                &[region.bounds()].into_iter().collect(),
            );
            around.into_iter().for_each(|range| self.needs.read_bytes(region.resource, region.space, range));
        }
    }

    /// `finish`, after only fetching: no image has gone to another queue.
    pub(crate) fn finish_fetching(mut self) -> Footprint {
        self.needs.users.clear();
        self.finish()
    }

    /// Whether the region is all of a subresource.
    pub(crate) fn is_whole(&self, region: &Region) -> bool {
        let Space::Plane(id, at) = region.space else { return false };
        self.needs
            .state
            .images
            .get(&id)
            .is_some_and(|image| image.subresource_bytes(at.aspect, at.mip) == region.bytes())
    }

    fn change_layout(&mut self, image: Id, at: Subresource, [old, new]: [u32; 2], ownership: Ownership) {
        if matches!(ownership, Ownership::Acquire | Ownership::Import) {
            self.needs.contents.queues.remove(&image);
        }
        self.needs.note_first_touch(image, at, old == UNDEFINED_LAYOUT);
        self.needs.touch_subresource(image, at);
        if let Some(whole) =
            self.needs.state.images.get(&image).and_then(|found| Region::subresource(found, image, at))
            && ownership == Ownership::Import
            && old != UNDEFINED_LAYOUT
        {
            self.needs.footprint.layouts_before.insert((image, at), old);
            let contents = self.needs.contents.subresource(self.needs.state, image, at);
            contents.known = false;
            contents.qualities.replace(whole.bounds(), Quality::EXACT, Doubt::default());
            self.needs.read(&whole);
        }
        let contents = self.needs.contents.subresource(self.needs.state, image, at);
        contents.layout = new;
        if std::mem::replace(&mut contents.released, ownership == Ownership::Release) != contents.released {
            let mut all = self.needs.contents.images.get(&image).into_iter().flatten();
            match all.any(|(_, one)| one.released) {
                true => self.needs.contents.released.insert(image),
                false => self.needs.contents.released.remove(&image),
            };
        }
        let Contents { dirty, overdue, .. } = &mut *self.needs.contents;
        for dirty in dirty.get_mut(&image).into_iter().chain(overdue.get_mut(&image)) {
            dirty.queue = self.needs.queue;
        }
        // A driver may write the image's memory to change its layout.
        if old != new {
            self.overlaps.image_written(&mut self.needs, image);
        }
    }

    /// Makes the next checkpoint hold a resource as if all of it had been written.
    pub fn demand(&mut self, id: Id) {
        if let Some(image) = self.needs.state.images.get(&id) {
            for region in image.subresources().filter_map(|plane| Region::subresource(image, id, plane)) {
                self.needs.read(&region);
                self.mark_written(&region);
            }
        } else if let Some(region) = Region::buffer(self.needs.state, id, 0, u64::MAX)
            .filter(|_| !self.needs.state.sparse.has_buffer(id))
        {
            self.needs.read(&region);
            let dirty = self.needs.contents.dirty.entry(id).or_default();
            dirty.queue = self.needs.queue;
            dirty.ranges.insert(region.bounds());
        }
    }

    /// Every byte of the region is about to be replaced.
    fn overwrite(&mut self, region: &Region) {
        self.needs.touch(region.resource);
        match region.space {
            Space::Plane(id, plane) => {
                if self.is_whole(region) {
                    self.needs.contents.subresource(self.needs.state, id, plane).known = true;
                }
                self.needs.read_subresource(id, plane);
            }
            space => {
                let contents = match space {
                    Space::Memory(id) => self.needs.contents.memory(self.needs.state, id),
                    _ => self.needs.contents.queries.entry(region.resource).or_default(),
                };
                if contents.unknown.overlaps(&region.bounds()) {
                    let cut = |run: Range<u64>| {
                        contents
                            .unknown
                            .overlapping(run.clone())
                            .map(move |gap| gap.start.max(run.start)..gap.end.min(run.end))
                    };
                    let first: Vec<_> = region.runs().flat_map(cut).collect();
                    first.iter().for_each(|range| contents.unknown.remove(range.clone()));
                    if let (Some(all), Space::Memory(_)) = (&mut self.needs.contents.first_writes, space) {
                        all.entry(region.resource).or_default().extend(first);
                    }
                }
            }
        }
        self.mark_written(region);
        if let Space::Memory(memory) = region.space {
            self.overlaps.buffer_written(&mut self.needs, memory, region.bounds());
        }
    }

    fn mark_dirty(&mut self, image: Id, at: Subresource) {
        if at.aspect == Aspect::Color {
            self.needs.contents.latest_picture = image;
        }
        let dirty = self.needs.contents.dirty.entry(image).or_default();
        dirty.queue = self.needs.queue;
        dirty.subresources.insert(at);
    }

    fn mark_written(&mut self, region: &Region) {
        if let Space::Plane(id, plane) = region.space {
            self.mark_dirty(id, plane);
            return self.overlaps.image_written(&mut self.needs, id);
        }
        if self.needs.only_bounds(region, true) {
            return;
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
                checkpoint::widened(self.needs.state, id, &ranges)
                    .into_iter()
                    .for_each(|range| self.needs.read_bytes(id, space, range));
                self.needs.footprint.writes.entry(memory).or_default().extend(ranges.iter().cloned());
            }
            let dirty = self.needs.contents.dirty.entry(id).or_default();
            dirty.queue = self.needs.queue;
            match dirty.ranges.is_empty() {
                true => dirty.ranges = ranges,
                false => dirty.ranges.extend(ranges),
            }
        }
    }

    fn replace(&mut self, region: Region, quality: Quality) {
        self.overwrite(&region);
        self.qualities(region).fill(region, quality, Doubt::default());
    }

    /// For a write that may leave any byte as it was, once the region has been read.
    fn blend(&mut self, region: Region, merge: impl Fn(Quality) -> Quality) {
        self.mark_written(&region);
        self.qualities(region).blend(region, merge);
    }

    fn write(&mut self, region: Region, written: Written<'_>) {
        match written {
            Written::Fill(_) | Written::Bytes(_) => self.replace(region, Quality::EXACT),
            Written::Unknown(Quality { grade: Grade::Undefined, .. }) => {
                self.overwrite(&region);
                self.qualities(region).fill(region, Quality::UNDEFINED, Doubt::of(Garbage::Leftover));
            }
            Written::Unknown(_) if !self.queries_repeat && matches!(region.space, Space::Memory(_)) => {
                self.replace(region, Quality::UNREPEATABLE)
            }
            Written::Unknown(quality) => self.replace(region, quality),
            Written::Undefined => {
                match region.space {
                    Space::Plane(id, plane) => self.needs.touch_subresource(id, plane),
                    _ => self
                        .needs
                        .contents
                        .queries
                        .entry(region.resource)
                        .or_default()
                        .unknown
                        .remove(region.bounds()),
                }
                // Even a driver that keeps discarded contents keeps what the other resource put there.
                let (state, contents) = (self.needs.state, &mut *self.needs.contents);
                let shares = contents.sharers.contains(&region.resource)
                    && !matches!(region.space, Space::Plane(id, at) if contents.subresource(state, id, at).restored_since_shared);
                let garbage = if shares { Garbage::Aliased } else { Garbage::Discarded };
                self.qualities(region).discard(region, garbage);
            }
            Written::Clear { texel, value, condition: None } => self.replace(region, cleared(texel, value)),
            Written::Clear { texel, value, .. } => {
                let new = cleared(texel, value);
                self.needs.read(&region);
                self.blend(region, |old| match () {
                    () if is_exact(&new) || !old.is_compared() || old == new => old,
                    () if is_exact(&old) => new,
                    () => Quality::of(Grade::Drawn, texel),
                });
            }
            Written::Shaded(quality) => self.may_write(region, MayWrite::of(quality)),
        }
    }

    fn copy(&mut self, from: Region, to: Region) {
        self.needs.read(&from);
        self.overwrite(&to);
        let state = self.needs.state;
        copies::copy(state, self.needs.contents, from, to);
        // The host shares these bytes, so they must not pass for ones that nothing has touched.
        let in_linear_image = match to.space {
            Space::Plane(id, _) => {
                state.images.get(&id).is_some_and(|image| host_span(state, image).is_some())
            }
            Space::Memory(id) => {
                state.has_defined_aliases() && state.linear_images_in(id, to.bounds()).next().is_some()
            }
            Space::Queries(_) => false,
        };
        if in_linear_image {
            to.runs().for_each(|run| self.qualities(to).lose_undefined(run));
        }
    }
}

fn cleared(texel: Texel, value: [u32; 4]) -> Quality {
    if Clear::new(texel, value).is_exact() {
        Quality::EXACT
    } else {
        Quality::of(Grade::Cleared(value), texel)
    }
}
