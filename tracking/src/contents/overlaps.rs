//! Resources that take turns in the same memory, so that writing one leaves the others undefined.

use super::doubt::{Doubt, Garbage};
use super::footprint::host_span;
use super::needs::Needs;
use crate::Quality;
use crate::execute::Space;
use rangemap::RangeSet;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::ops::Range;
use vkrepro_api::Id;

#[derive(Default)]
pub struct Overlaps {
    /// Images whose memory no other resource has used since they were last written.
    sole_users: FxHashSet<Id>,
    /// The memories in which an image has made a buffer's bytes undefined.
    aliased: BTreeSet<Id>,
}

impl Overlaps {
    #[inline]
    pub fn buffer_written(&mut self, needs: &mut Needs<'_>, memory: Id, range: Range<u64>) {
        let images =
            needs.state.images_in(memory, range).filter(|(_, image)| image.host_layouts().is_empty());
        images.for_each(|(id, _)| self.invalidate(needs, id));
    }

    /// The images under it stay defined, unless a replay finds that the buffer was written.
    pub fn buffer_may_be_written(&mut self, needs: &mut Needs<'_>, memory: Id, range: Range<u64>) {
        for (id, _) in needs.state.images_in(memory, range).filter(|(_, image)| !image.linear) {
            self.sole_users.remove(&id);
            needs.contents.overlaps_begun += 1;
            needs.contents.overlapped.entry(id).or_insert(needs.contents.overlaps_begun);
            needs.contents.sharers.insert(id);
            let all = needs.contents.images.get_mut(&id).into_iter().flatten();
            all.for_each(|(_, contents)| contents.restored_since_shared = false);
        }
    }

    /// An array of descriptors reaches an image, and a buffer over it may have been written too. Only one of
    /// them is in use, so the buffer's bytes are in doubt but still compared. `position` is the command's.
    pub fn either_may_be_written(&mut self, needs: &mut Needs<'_>, id: Id, position: (usize, usize)) {
        let state = needs.state;
        let place = state.images.get(&id).and_then(|image| image.binding.zip(image.span()));
        let Some((binding, span)) = place else { return };
        for (buffer, own) in state.buffers_in(binding.memory, span.clone()) {
            let (shared, space) =
                (own.start.max(span.start)..own.end.min(span.end), Space::Memory(binding.memory));
            let runs = needs.contents.qualities(state, space).cast_doubt(shared.clone(), Garbage::Aliased);
            needs.contents.add_definition(state, (buffer, space), runs, position);
            needs
                .footprint
                .writes
                .entry(binding.memory)
                .or_default()
                .extend((!shared.is_empty()).then_some(shared));
        }
    }

    /// Writing an image leaves whatever else shares its memory undefined, unless the two read it alike.
    pub fn image_written(&mut self, needs: &mut Needs<'_>, id: Id) {
        let state = needs.state;
        let Some(image) = state.images.get(&id).filter(|_| self.sole_users.insert(id)) else { return };
        needs.contents.overlapped.remove(&id);
        needs.contents.displaced.remove(&id);
        if let Some((memory, span)) = host_span(state, image) {
            needs.footprint.writes.entry(memory).or_default().insert(span.clone());
            needs.footprint.reads.entry(memory).or_default().insert(span);
        }
        let Some((binding, span)) = image.binding.zip(image.span()).filter(|(_, span)| !span.is_empty())
        else {
            return;
        };
        let others = state.images_in(binding.memory, span.clone()).map(|(other, _)| other);
        others
            .filter(|other| *other != id && !state.twins_of(id).contains(other))
            .for_each(|other| self.invalidate(needs, other));
        for (_, buffer) in state.buffers_in(binding.memory, span.clone()) {
            // A buffer has the rows of a linear image, but a driver may write anything between them.
            let rows = image.subresources().flat_map(|at| image.host_rows(at));
            let rows: RangeSet<u64> = rows.map(|row| span.start + row.start..span.start + row.end).collect();
            for shared in rows.gaps(&(buffer.start.max(span.start)..buffer.end.min(span.end))) {
                let qualities = &mut needs.contents.memory(state, binding.memory).qualities;
                qualities.replace(shared.clone(), Quality::UNDEFINED, Doubt::of(Garbage::Aliased));
                needs.footprint.writes.entry(binding.memory).or_default().insert(shared);
                self.aliased.insert(binding.memory);
            }
        }
    }

    fn invalidate(&mut self, needs: &mut Needs<'_>, id: Id) {
        self.sole_users.remove(&id);
        needs.contents.sharers.insert(id);
        needs.contents.displaced.insert(id);
        needs.contents.leftovers.iter_mut().for_each(|leftovers| leftovers.give_up(id));
        let (Some(image), Some(all)) = (needs.state.images.get(&id), needs.contents.images.get_mut(&id))
        else {
            return;
        };
        for (at, contents) in all {
            let bytes = image.subresource_bytes(at.aspect, at.mip);
            (contents.has_leftovers, contents.restored_since_shared) = (true, false);
            contents.qualities.replace(0..bytes, Quality::UNDEFINED, Doubt::of(Garbage::Aliased));
        }
    }

    /// Later work that reaches a buffer's bytes under an image gets them as they are now, whatever they are.
    pub fn finish(self, needs: &mut Needs<'_>) {
        let state = needs.state;
        for id in
            self.aliased.into_iter().filter(|id| state.memories.get(id).is_some_and(|one| !one.host_visible))
        {
            let memory = needs.contents.memory(state, id);
            let aliased = memory
                .qualities
                .doubts(0..u64::MAX)
                .filter(|(_, doubt)| doubt.garbage == Some(Garbage::Aliased));
            memory.unknown.extend(aliased.map(|(range, _)| range).collect::<Vec<_>>());
        }
    }
}
