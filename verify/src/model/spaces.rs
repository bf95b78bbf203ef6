//! The cells of every memory, image and query pool.

use super::cells::{Cell, Cells, Content, Write};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::Id;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_tracking::state::{Map, State};
use vkrepro_tracking::{HostWrite, Snapshot};

pub struct Spaces {
    by_owner: Map<FxHashMap<Space, Cells>>,
    zeros: Rc<Write>,
}

impl Spaces {
    pub fn new() -> Spaces {
        Spaces { by_owner: Map::default(), zeros: Write::by_host(Content::Fill(0)) }
    }

    pub fn get(&self, space: Space) -> Option<&Cells> {
        self.by_owner.get(&space.owner())?.get(&space)
    }

    pub fn cells(&mut self, space: Space) -> &mut Cells {
        self.by_owner.entry(space.owner()).or_default().entry(space).or_default()
    }

    pub fn forget(&mut self, owner: Id) {
        self.by_owner.remove(&owner);
    }

    pub fn host_write(&mut self, state: &State, write: &HostWrite) {
        let (source, mut taken) = (Write::by_host(Content::Stored(Rc::new(write.data.clone()))), 0u64);
        for range in write.ranges().filter(|range| !range.is_empty()) {
            self.cells(Space::Memory(write.memory))
                .put(range.clone(), Cell::new(source.clone(), range.start.wrapping_sub(taken)));
            taken += range.end - range.start;
        }
        let bounds = write.ranges().next().map_or(0, |first| first.start)
            ..write.ranges().last().map_or(0, |last| last.end);
        state
            .images_in(write.memory, bounds)
            .filter(|(_, image)| image.linear)
            .for_each(|(id, _)| self.forget(id));
    }

    pub fn restore(&mut self, state: &State, snapshot: &Snapshot) {
        for part in snapshot.parts.iter().filter(|part| part.data.len > 0) {
            let Some((space @ (Space::Memory(_) | Space::Plane(..)), start)) =
                part_space(state, snapshot.resource, part)
            else {
                continue;
            };
            let source = Write::by_host(Content::Stored(Rc::new(part.data.clone())));
            for (range, quality) in part.ranges().filter(|(range, _)| !range.is_empty()) {
                let write =
                    if quality.is_compared() { source.clone() } else { Write::by_host(Content::Undefined) };
                self.cells(space)
                    .put(start + range.start as u64..start + range.end as u64, Cell::new(write, start));
            }
        }
    }

    /// What was known in a range is not any more.
    pub fn lose(&mut self, space: Space, range: Range<u64>) {
        self.cells(space).put(range, Cell::new(Write::by_host(Content::Unknown), 0));
    }

    pub fn known(&self, state: &State, space: Space, range: Range<u64>) -> Vec<(Range<u64>, Cell)> {
        let is_mapped = |id| state.memories.get(&id).is_some_and(|memory| memory.host_visible);
        let mapped = matches!(space, Space::Memory(id) if is_mapped(id));
        let gap = mapped.then(|| Cell::new(self.zeros.clone(), 0));
        match self.get(space) {
            Some(cells) => cells.within(range, gap.as_ref()),
            None => gap.filter(|_| !range.is_empty()).map(|cell| (range, cell)).into_iter().collect(),
        }
    }

    /// The model does not follow bytes between a linear image and the memory under it.
    pub fn invalidate_aliases(&mut self, state: &State, written: &Region) {
        match written.space {
            Space::Memory(memory) => {
                state.images_in(memory, written.bounds()).for_each(|(id, _)| self.forget(id))
            }
            Space::Plane(id, _) => {
                let linear = state.images.get(&id).filter(|image| image.linear);
                let place = linear.and_then(|image| image.binding.zip(image.span()));
                if let Some((binding, span)) = place.filter(|(_, span)| !span.is_empty()) {
                    let unknown = Cell::new(Write::by_host(Content::Unknown), 0);
                    self.cells(Space::Memory(binding.memory)).put(span, unknown);
                }
            }
            Space::Queries(_) => {}
        }
    }
}
