//! Questions about the bytes that are in doubt, for those who judge a checkpoint.

use super::doubt::{Definition, Doubt};
use super::known::{Contents, part_space};
use super::qualities::Qualities;
use crate::execute::{Region, Space};
use crate::state::{State, UNDEFINED_LAYOUT};
use crate::{Part, Snapshot};
use std::ops::Range;
use vkrepro_api::Id;

impl Contents {
    /// The qualities that a part has some of, and where it is among them.
    fn around(&self, state: &State, resource: Id, part: &Part) -> Option<(&Qualities, Range<u64>)> {
        let (space, start) = part_space(state, resource, part).filter(|_| part.size() > 0)?;
        let qualities = match space {
            Space::Memory(id) => self.memories.get(&id).map(|memory| &memory.qualities),
            Space::Plane(id, at) => {
                self.images.get(&id).and_then(|all| all.get(&at)).map(|one| &one.qualities)
            }
            Space::Queries(_) => None,
        };
        Some((qualities?, start..start + part.size()))
    }

    /// The bytes of a checkpoint's part that are in doubt, as ranges of the part.
    pub fn doubts(&self, state: &State, resource: Id, part: &Part) -> Vec<(Range<usize>, Doubt)> {
        let Some((qualities, own)) = self.around(state, resource, part) else { return Vec::new() };
        qualities.doubts(own.clone()).map(|(range, doubt)| (relative(range, own.start), doubt)).collect()
    }

    /// The sets of a part's bytes of which some command should have written at least one. All were undefined.
    pub fn aims(&self, state: &State, resource: Id, part: &Part) -> Vec<Vec<Range<usize>>> {
        let Some((qualities, own)) = self.around(state, resource, part) else { return Vec::new() };
        let inside = qualities.aims.inside(own.clone());
        inside.map(|runs| runs.iter().map(|run| relative(run.clone(), own.start)).collect()).collect()
    }

    /// A device has been given a checkpoint's values for the compared bytes that nothing wrote, so
    /// those are no longer in doubt.
    pub fn end_doubts(&mut self, state: &State, snapshot: &Snapshot) {
        for part in snapshot.parts.iter().filter(|part| part.data.len > 0 && !part.is_sketch()) {
            let Some((space, start)) = part_space(state, snapshot.resource, part) else { continue };
            for (range, _) in
                part.ranges().filter(|(range, quality)| quality.is_compared() && !range.is_empty())
            {
                self.qualities(state, space).end_doubts(start + range.start as u64..start + range.end as u64);
            }
        }
    }

    /// Whether a shader may have written over an image, through a buffer in its memory, since the
    /// image was last written. If it did, the image is undefined.
    pub fn may_be_overwritten(&self, image: Id) -> bool {
        self.overlapped.contains_key(&image)
    }

    /// While `may_be_overwritten` holds, a number that tells this time from any other.
    pub fn overlap(&self, image: Id) -> Option<u64> {
        self.overlapped.get(&image).copied()
    }

    /// Has `definitions` kept from now on.
    pub fn watch_definitions(&mut self) {
        self.definitions.get_or_insert_default();
    }

    /// The undefined bytes that the latest work may have written, in order.
    pub fn definitions(&self) -> &[Definition] {
        self.definitions.as_deref().unwrap_or_default()
    }

    /// The bytes of a part that are never compared, as ranges of the part.
    pub fn uncompared(&self, state: &State, resource: Id, part: &Part) -> Vec<Range<usize>> {
        let Some((qualities, own)) = self.around(state, resource, part) else { return Vec::new() };
        let spans = qualities.within(own.clone()).into_iter().filter(|(_, quality)| !quality.is_compared());
        spans.map(|(range, _)| relative(range, own.start)).collect()
    }

    /// Comes before a command may write a region. `position` is how many batches have begun, and
    /// how many commands of the last.
    #[inline]
    pub(super) fn note_definition(&mut self, state: &State, region: Region, position: (usize, usize)) {
        if self.definitions.is_none() {
            return;
        }
        let qualities = self.qualities(state, region.space);
        let runs = region.runs().flat_map(|run| qualities.garbage(run)).collect();
        self.add_definition(state, (region.resource, region.space), runs, position);
    }

    pub(super) fn add_definition(
        &mut self,
        state: &State,
        (resource, space): (Id, Space),
        runs: Vec<Range<u64>>,
        position: (usize, usize),
    ) {
        let layout =
            if let Space::Plane(id, at) = space { self.layout(state, id, at) } else { UNDEFINED_LAYOUT };
        if let (Some(all), false) = (&mut self.definitions, runs.is_empty()) {
            let (batch, step) = (position.0.saturating_sub(1), position.1.saturating_sub(1));
            all.push(Definition { batch, step, resource, space, runs, layout });
        }
    }
}

fn relative(range: Range<u64>, start: u64) -> Range<usize> {
    (range.start - start) as usize..(range.end - start) as usize
}
