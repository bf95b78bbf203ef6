//! Reads many buffers in one submission. A checkpoint of an engine's frame has thousands, and a submission for
//! each would take longer than the frame.

use crate::backend::Readings;
use crate::error::Result;
use vkrepro_api::Id;
use vkrepro_snapshot::{Copier, Item, Queue};
use vkrepro_tracking::Snapshot;
use vkrepro_tracking::state::{Map, State};

/// By buffer, the offset and the bytes of each part.
#[derive(Default)]
pub struct ReadAhead(Map<Vec<(u64, Vec<u8>)>>);

impl ReadAhead {
    /// Each snapshot comes with the items of its parts.
    pub fn read(
        copier: &mut Copier,
        queue: Queue,
        all: Vec<(&Snapshot, Vec<Item<'_>>)>,
    ) -> Result<ReadAhead> {
        let owners = all
            .iter()
            .flat_map(|(snapshot, _)| snapshot.parts.iter().map(|part| (snapshot.resource, part.offset())));
        let owners: Vec<(Id, u64)> = owners.collect();
        let (items, mut ahead) =
            (Vec::from_iter(all.into_iter().flat_map(|(_, items)| items)), ReadAhead::default());
        copier.read(queue, &items, |at, bytes| {
            ahead.0.entry(owners[at].0).or_default().push((owners[at].1, bytes.to_vec()))
        })?;
        Ok(ahead)
    }

    pub fn take(&mut self, snapshot: &Snapshot) -> Option<Readings> {
        let read = self.0.remove(&snapshot.resource)?;
        let places = read.iter().map(|(offset, bytes)| (*offset, bytes.len() as u64));
        let is_same = places.eq(snapshot.parts.iter().map(|part| (part.offset(), part.size())));
        is_same.then(|| read.into_iter().map(|(_, bytes)| Some(bytes)).collect())
    }

    /// A buffer is about to be written.
    pub fn forget_around(&mut self, state: &State, id: Id) {
        if let Some((binding, span)) =
            state.buffers.get(&id).and_then(|buffer| buffer.binding.zip(buffer.span()))
        {
            state.buffers_in(binding.memory, span).for_each(|(other, _)| _ = self.0.remove(&other));
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        if !self.0.is_empty() {
            self.0.clear();
        }
    }
}
