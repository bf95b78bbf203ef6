//! Queue families, where several of the captured ones may become one.

use ash::vk;
use std::collections::BTreeSet;
use vkrepro_api::Struct;
use vkrepro_api::view::{LayoutTransition, OwnershipTransfer, Sharing, View, VkCommandPoolCreateInfo};

/// Rewrites the queue families in a struct. `own` is the captured family that runs the command.
pub fn map_families(owner: &mut Struct, own: u32, map: &impl Fn(u32) -> u32) {
    if let Some(transfer) = owner.view_mut::<OwnershipTransfer>() {
        map_transfer(transfer, own, map);
    } else if let Some(info) = owner.view_mut::<Sharing>() {
        let families: BTreeSet<u32> = info.queue_family_indices().into_iter().flatten().map(map).collect();
        let shared = families.len() > 1;
        info.set_sharing_mode(if shared { vk::SharingMode::CONCURRENT } else { vk::SharingMode::EXCLUSIVE });
        info.set_queue_family_indices(Some(families.into_iter().collect()));
    } else if let Some(info) = owner.view_mut::<VkCommandPoolCreateInfo>() {
        info.set_queue_family_index(map(info.queue_family_index()));
    }
}

fn map_transfer(transfer: &mut OwnershipTransfer, own: u32, map: &impl Fn(u32) -> u32) {
    let (from, to) = (transfer.src_queue_family_index(), transfer.dst_queue_family_index());
    let ordinary = from.max(to) < vk::QUEUE_FAMILY_FOREIGN_EXT;
    let kept = ordinary && map(from) != map(to);
    // Both halves of a transfer name the layout change; within one family it must happen once.
    let repeats = ordinary && !kept && from != to && own == to;
    if repeats && let Some(transition) = transfer.tree_mut().view_mut::<LayoutTransition>() {
        transition.set_old_layout(transition.new_layout());
    }
    transfer.set_src_queue_family_index(if kept { map(from) } else { vk::QUEUE_FAMILY_IGNORED });
    transfer.set_dst_queue_family_index(if kept { map(to) } else { vk::QUEUE_FAMILY_IGNORED });
}

#[cfg(test)]
mod tests {
    use super::*;
    use vk::ImageLayout as Layout;
    use vkrepro_api::view::VkImageMemoryBarrier;

    /// A transfer from family 0 to family 1, as family `own` runs it.
    fn mapped(own: u32, map: fn(u32) -> u32) -> (Layout, [u32; 2]) {
        let mut barrier = VkImageMemoryBarrier::default()
            .with_old_layout(Layout::TRANSFER_DST_OPTIMAL)
            .with_new_layout(Layout::GENERAL)
            .with_dst_queue_family_index(1);
        map_families(barrier.tree_mut(), own, &map);
        (barrier.old_layout(), [barrier.src_queue_family_index(), barrier.dst_queue_family_index()])
    }

    #[test]
    fn a_transfer_within_one_family_changes_the_layout_once() {
        let ignored = [vk::QUEUE_FAMILY_IGNORED; 2];
        assert_eq!(mapped(0, |_| 0), (Layout::TRANSFER_DST_OPTIMAL, ignored));
        assert_eq!(mapped(1, |_| 0), (Layout::GENERAL, ignored));
        assert_eq!(mapped(1, |family| family + 2), (Layout::TRANSFER_DST_OPTIMAL, [2, 3]));
    }
}
