//! Moves subresources into the layout that a copy needs, and back to where the program has them.

use crate::items::SubresourceItem;
use ash::vk::{self, ImageAspectFlags as Aspects, ImageLayout as Layout};
use rustc_hash::FxHashSet;
use vkrepro_api::texel::Aspect;

#[derive(Default)]
pub struct Transitions {
    pub before: Vec<vk::ImageMemoryBarrier<'static>>,
    pub after: Vec<vk::ImageMemoryBarrier<'static>>,
    seen: FxHashSet<(vk::Image, Aspects, u32, u32)>,
}

impl Transitions {
    /// Returns the layout that the subresource has in between. Leaving a general layout alone spares
    /// linear images, whose bytes the host may be looking at.
    pub fn add(&mut self, item: &SubresourceItem<'_>, wanted: Layout) -> Layout {
        let [before, after] = item.layouts;
        let between = if before == Layout::GENERAL { before } else { wanted };
        let aspects = match item.plane.aspect {
            Aspect::Depth | Aspect::Stencil if item.joint => Aspects::DEPTH | Aspects::STENCIL,
            aspect @ (Aspect::Depth | Aspect::Stencil) => aspect.flags(),
            _ => Aspects::COLOR,
        };
        if self.seen.insert((item.handle, aspects, item.plane.mip, item.plane.layer)) {
            let access = vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE;
            let barrier = vk::ImageMemoryBarrier::default()
                .src_access_mask(vk::AccessFlags::MEMORY_WRITE)
                .dst_access_mask(access)
                .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                .image(item.handle)
                .subresource_range(item.range(aspects));
            self.before.extend((before != between).then(|| barrier.old_layout(before).new_layout(between)));
            // Nothing can go back to being undefined, and nothing needs to.
            let goes_back = after != between && after != Layout::UNDEFINED && after != Layout::PREINITIALIZED;
            self.after.extend(goes_back.then(|| barrier.old_layout(between).new_layout(after)));
        }
        between
    }
}
