//! Sparse buffers and images.
//!
//! Each bound range of a sparse buffer is a *piece*: a buffer of its own in the state, with ordinary memory.
//! What a command does to the sparse buffer is reported for its pieces, so aliases, host writes, checkpoints
//! and restores need to know nothing of sparseness.

use super::objects::Map;
use super::residency::{Residency, count_down};
use super::resources::{Binding, Buffer};
use ash::vk;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use vkrepro_api::Id;

/// The ids of pieces have this bit, and no higher one.
pub(super) const PIECE_IDS: u64 = 1 << 52;

#[derive(Default)]
pub struct Sparse {
    /// The pieces of each buffer, by where they start in it.
    pub(super) buffers: Map<BTreeMap<u64, Id>>,
    /// Each piece's buffer, and where it starts there.
    pub(super) pieces: Map<(Id, u64)>,
    pub images: Map<Residency>,
    /// How many tiles each page serves.
    pub(super) users: FxHashMap<Binding, u64>,
    /// The queue that bound each resource last.
    pub(super) queues: Map<Id>,
}

impl Buffer {
    pub fn is_sparse(&self) -> bool {
        self.flags & vk::BufferCreateFlags::SPARSE_BINDING.as_raw() != 0
    }
}

impl Sparse {
    /// Whether an id is of the kind that pieces have. No call returns those.
    pub fn names_a_piece(id: Id) -> bool {
        id.0 / PIECE_IDS == 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.buffers.is_empty() && self.images.is_empty()
    }

    /// The program's own buffer and the offset there, for a piece; for anything else, itself and 0.
    #[inline]
    pub fn whole_of(&self, id: Id) -> (Id, u64) {
        self.pieces.get(&id).copied().unwrap_or((id, 0))
    }

    pub fn has_buffer(&self, id: Id) -> bool {
        self.buffers.contains_key(&id)
    }

    /// Whether several tiles have a page.
    pub fn is_shared(&self, page: Binding) -> bool {
        self.users.get(&page).is_some_and(|count| *count > 1)
    }

    pub(super) fn add_buffer(&mut self, id: Id) {
        self.buffers.insert(id, BTreeMap::new());
    }

    pub(super) fn remove(&mut self, id: Id) {
        self.buffers.remove(&id);
        self.queues.remove(&id);
        if let Some((buffer, start)) = self.pieces.remove(&id) {
            self.buffers.get_mut(&buffer).and_then(|all| all.remove(&start));
        }
        let pages = self.images.remove(&id).into_iter().flat_map(|image| image.tiles.into_values());
        pages.for_each(|page| count_down(&mut self.users, page));
    }
}
