//! The memory of sparse images. Tiles that had the same page have the same here, so what moves with a page still does.

use super::block::Block;
use super::heap::{Heap, Purpose};
use super::resource::Needs;
use crate::error::Result;
use ash::vk;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use vkrepro_api::Id;
use vkrepro_tracking::state::{Binding, Map};

#[derive(Default)]
pub struct Pages {
    /// By captured memory or by image, all that goes when that does.
    owned: Map<Vec<Rc<Block>>>,
    /// For each captured memory, the place in that list of the page at each offset.
    places: Map<FxHashMap<u64, usize>>,
}

impl Pages {
    pub fn get(
        &mut self,
        heap: &mut Heap,
        image: Id,
        captured: Option<Binding>,
        needs: vk::MemoryRequirements,
    ) -> Result<(vk::DeviceMemory, u64)> {
        let all = self.owned.entry(captured.map_or(image, |page| page.memory)).or_default();
        let known =
            captured.and_then(|page| self.places.get(&page.memory)?.get(&page.offset)).map(|at| &all[*at]);
        if let Some(block) = known.filter(|block| block.holds(&needs, 0)) {
            return Ok(block.place());
        }
        let block = heap.allocate(Needs::shared(needs), Purpose { host: false, linear: false })?;
        captured
            .into_iter()
            .for_each(|page| _ = self.places.entry(page.memory).or_default().insert(page.offset, all.len()));
        all.push(block.clone());
        Ok(block.place())
    }

    pub fn release(&mut self, heap: &mut Heap, id: Id) -> Result<()> {
        self.places.remove(&id);
        self.owned.remove(&id).into_iter().flatten().try_for_each(|block| heap.free(block))
    }
}
