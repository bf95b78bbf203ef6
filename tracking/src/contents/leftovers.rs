//! What another resource has left in an image's memory. A shader or draw may write only some of those
//! bytes, and a replay can tell a lost write from the rest only if the trace has them.

use crate::state::State;
use crate::{Part, Subresource};
use rustc_hash::{FxHashMap, FxHashSet};
use vkrepro_api::Id;

/// A larger subresource is not worth storing again each time that it takes its turn.
pub const MOST_BYTES: u64 = 4 << 20;

/// About the latest work.
#[derive(Default)]
pub struct Leftovers {
    /// The subresources that can be read before it with no harm to what shares their memory.
    pub readable: FxHashSet<(Id, Subresource)>,
    /// The restores that it needs if it may write among leftovers.
    pub possible: FxHashMap<(Id, Subresource), Part>,
}

impl Leftovers {
    /// Another resource has written the image's memory, after any restore.
    pub(super) fn give_up(&mut self, image: Id) {
        self.possible.retain(|(id, _), _| *id != image);
    }
}

/// The resources in an image's memory that do not read it as the image does.
pub fn strangers(state: &State, id: Id) -> impl Iterator<Item = Id> + '_ {
    let place = state.images.get(&id).and_then(|image| image.binding.zip(image.span()));
    let all = place.into_iter().flat_map(move |(binding, span)| {
        let images = state.images_in(binding.memory, span.clone()).map(|(other, _)| other);
        images.chain(state.buffers_in(binding.memory, span).map(|(other, _)| other))
    });
    all.filter(move |other| *other != id && !state.twins_of(id).contains(other))
}
