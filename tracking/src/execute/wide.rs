//! What shaders reach through addresses and large arrays of descriptors. It is too much to report
//! for every draw, so it is reported once, and then again only where something else has written.

use super::effect::{Listener, MayWrite};
use super::region::{Region, Space};
use super::sink::Sink;
use crate::intervals::Intervals;
use crate::state::{Map, State};
use rangemap::RangeSet;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::collections::hash_map::Entry;
use vkrepro_api::Id;

/// A region that is read, and how it may be written.
pub type Reached = (Region, Option<MayWrite>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Addresses,
    /// A set and one of its bindings.
    Array(Id, u32),
}

struct Reported {
    all: Vec<Reached>,
    /// Places in `all`, by where they lie. It is made when something else is first written.
    places: OnceCell<Map<Intervals<usize>>>,
    /// How many of the sink's changes came before it was last reported.
    seen: usize,
}

/// By source, and by whether the shader may write through it.
#[derive(Default)]
pub struct Wide(FxHashMap<(Source, bool), Reported>);

pub fn report(sink: &mut Sink<'_, impl Listener>, (region, write): Reached) {
    sink.read(Some(region));
    write.into_iter().for_each(|write| sink.may_write(region, write));
}

/// An address may come from anywhere, so any buffer that has one may be reached, apart from the bytes
/// of acceleration structures and prepared commands.
pub fn addressed(state: &State, device: Id, writes: bool) -> Vec<Reached> {
    let mut opaque = Map::<RangeSet<u64>>::default();
    for structure in state.opaque.structures.values().filter(|one| !one.bytes.is_empty()) {
        opaque.entry(structure.buffer).or_default().insert(structure.bytes.clone());
    }
    let all = state.buffers.iter().filter(|(id, buffer)| {
        buffer.address.is_some() && !buffer.is_only_for_preprocessing() && state.device_of(**id) == device
    });
    let mut buffers: Vec<Id> = all.map(|(id, _)| *id).collect();
    buffers.sort_unstable();
    let (write, none, whole) = (writes.then_some(MayWrite::COMPUTED.widely()), RangeSet::new(), 0..u64::MAX);
    let ranges = buffers
        .into_iter()
        .flat_map(|id| opaque.get(&id).unwrap_or(&none).gaps(&whole).map(move |gap| (id, gap)));
    ranges
        .filter_map(|(id, gap)| Some((Region::buffer(state, id, gap.start, gap.end - gap.start)?, write)))
        .collect()
}

/// The memory that a region of an image lies in, since writing the image changes that too.
fn memory_of(state: &State, region: &Region) -> Option<Region> {
    let Space::Plane(id, _) = region.space else { return None };
    let image = state.images.get(&id)?;
    Region::linear(id, Space::Memory(image.binding?.memory), image.span()?)
}

impl Wide {
    /// `find` lists what the source reaches; it is asked once.
    pub fn reach(
        &mut self,
        sink: &mut Sink<'_, impl Listener>,
        source: Source,
        writes: bool,
        find: impl FnOnce() -> Vec<Reached>,
    ) {
        let (reported, again) = match self.0.entry((source, writes)) {
            Entry::Vacant(place) => {
                let mut all = find();
                if !sink.state.sparse.is_empty() {
                    let pieces = |(region, write): Reached| {
                        region.pieces(sink.state).into_iter().map(move |(_, own)| (own, write))
                    };
                    all = all.into_iter().flat_map(pieces).collect();
                }
                let again = (0..all.len()).collect();
                (place.insert(Reported { all, places: OnceCell::new(), seen: 0 }), again)
            }
            Entry::Occupied(place) => {
                let reported = place.into_mut();
                let again = match writes && sink.listener.wants_every_wide_write() {
                    true => (0..reported.all.len()).collect(),
                    false => reported
                        .changed(sink.state, &sink.changes.as_deref().unwrap_or_default()[reported.seen..]),
                };
                (reported, again)
            }
        };
        for (region, write) in again.into_iter().map(|at: usize| reported.all[at]) {
            sink.may_read(region);
            write.into_iter().for_each(|write| sink.may_write(region, write));
        }
        reported.seen = sink.changes.get_or_insert_default().len();
    }
}

impl Reported {
    fn changed(&self, state: &State, changes: &[Region]) -> Vec<usize> {
        let mut places = Vec::new();
        let index = || {
            let mut by_owner = Map::<Intervals<usize>>::default();
            for (at, (region, _)) in self.all.iter().enumerate() {
                by_owner.entry(region.space.owner()).or_default().insert(region.bounds(), at);
            }
            by_owner
        };
        for change in changes.iter().flat_map(|change| [Some(*change), memory_of(state, change)]).flatten() {
            let owned = self.places.get_or_init(index).get(&change.space.owner());
            let owned = owned.into_iter().flat_map(|all| all.overlapping(change.bounds()));
            places.extend(owned.filter(|at| self.all[*at].0.overlaps(change.space, &change.bounds())));
        }
        places.sort_unstable();
        places.dedup();
        places
    }
}
