//! Images that one queue family had released before the trace starts, and another acquires in it.
//! Replay restores such an image on the acquiring queue, so it must hand it back and release it again.

use crate::error::Result;
use ash::vk::{self, ImageLayout};
use rustc_hash::FxHashSet;
use vkrepro_api::view::{LayoutTransition, VkImageMemoryBarrier, vkCmdPipelineBarrier};
use vkrepro_api::{Call, Id};
use vkrepro_tracking::execute::{Effect, Executor, Listener, Step};
use vkrepro_tracking::state::{Batch, State};

#[derive(Default)]
pub struct Ownership {
    /// The images that have been released or acquired in the trace.
    seen: FxHashSet<Id>,
}

struct Transfers<'a> {
    state: &'a State,
    family: u32,
    seen: &'a mut FxHashSet<Id>,
    unreleased: Vec<LayoutTransition>,
}

impl Listener for Transfers<'_> {
    fn step(&mut self, step: &Step<'_>) {
        let mut transferred = Vec::new();
        if step.call.id.is_barrier() {
            step.call.each(|barrier: &LayoutTransition| {
                let Some((from, to)) = families(barrier) else { return };
                let exclusive =
                    self.state.images.get(&barrier.image()).is_some_and(|image| !image.concurrent);
                if exclusive && to == self.family && from != to && !self.seen.contains(&barrier.image()) {
                    self.unreleased.push(barrier.clone());
                }
                transferred.extend((from != to).then_some(barrier.image()));
            });
        }
        self.seen.extend(transferred);
    }

    fn effect(&mut self, _: Effect<'_>) {}
}

fn families(barrier: &LayoutTransition) -> Option<(u32, u32)> {
    let both = barrier.src_queue_family_index().zip(barrier.dst_queue_family_index());
    both.filter(|(from, to)| *from.max(to) < vk::QUEUE_FAMILY_FOREIGN_EXT)
}

impl Ownership {
    /// The barriers that must run before a batch, each with its family. All are as the trace would have them.
    pub fn releases_for(&mut self, state: &State, batch: &Batch) -> Result<Vec<(u32, Call)>> {
        let family = state.families.get(&batch.queue).copied().unwrap_or(0);
        let mut transfers = Transfers { state, family, seen: &mut self.seen, unreleased: Vec::new() };
        Executor::new(state, &mut transfers).walk_batch(batch)?;
        let mut all = Vec::new();
        for acquire in transfers.unreleased {
            let Some((from, to)) = families(&acquire) else { continue };
            let barrier = |layouts, [from, to]: [u32; 2]| {
                let one = VkImageMemoryBarrier::transition(
                    acquire.image(),
                    acquire.subresource_range().clone(),
                    layouts,
                );
                let one = one.with_src_queue_family_index(from).with_dst_queue_family_index(to);
                Call::from(vkCmdPipelineBarrier::full().with_image_memory_barriers(vec![one]))
            };
            let [old, new] = [acquire.old_layout(), acquire.new_layout()];
            if old != ImageLayout::UNDEFINED {
                let back = if old == ImageLayout::PREINITIALIZED { ImageLayout::GENERAL } else { old };
                all.extend([to, from].map(|family| (family, barrier([new, back], [to, from]))));
            }
            all.push((from, barrier([old, new], [from, to])));
        }
        Ok(all)
    }

    pub fn forget(&mut self, image: Id) {
        self.seen.remove(&image);
    }
}
