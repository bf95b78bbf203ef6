//! Which swapchain images the layer may touch: those that the program has acquired and not presented,
//! and only once the presentation engine is done with them.

use rustc_hash::FxHashMap;
use vkrepro_api::Id;
use vkrepro_tracking::state::State;

/// By swapchain and index, since a program may acquire an image before it asks for its handle. Each
/// has the semaphore that it was acquired with, until something has waited for that.
#[derive(Default)]
pub struct Acquired(FxHashMap<(Id, u32), Option<Id>>);

fn place(state: &State, id: Id) -> Option<(Id, u32)> {
    let swapchain = state.images.get(&id)?.swapchain.non_null()?;
    Some((swapchain, state.swapchain_images(swapchain).iter().position(|image| *image == id)? as u32))
}

impl Acquired {
    pub fn acquire(&mut self, swapchain: Id, index: u32, semaphore: Option<Id>) {
        self.0.insert((swapchain, index), semaphore);
    }

    pub fn release(&mut self, swapchain: Id, index: u32) {
        self.0.remove(&(swapchain, index));
    }

    pub fn forget(&mut self, swapchain: Id) {
        self.0.retain(|(own, _), _| *own != swapchain);
    }

    pub fn waited_for(&mut self, semaphore: Id) {
        self.0.values_mut().for_each(|pending| _ = pending.take_if(|own| *own == semaphore));
    }

    /// Whether the program has the resource, as it has any that is not a swapchain's.
    pub fn has(&self, state: &State, id: Id) -> bool {
        place(state, id).is_none_or(|place| self.0.contains_key(&place))
    }

    /// The semaphore to wait for before the resource is touched.
    pub fn pending(&self, state: &State, id: Id) -> Option<Id> {
        *self.0.get(&place(state, id)?)?
    }
}
