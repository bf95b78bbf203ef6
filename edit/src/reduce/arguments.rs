//! Halves a command's arrays and inline data.

use vkrepro_api::Call;
use vkrepro_api::view::*;

/// An update with fewer bytes is left as it is.
const FEWEST_HALVED_BYTES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Half {
    First,
    Second,
}

/// Halves one argument. `None` if the call has no such argument, or it is as small as it gets.
pub type Halving = fn(&mut Call, Half) -> Option<()>;

macro_rules! array {
    ($view:ty, $get:ident, $edit:ident) => {
        |call, half| {
            let owner = call.view_mut::<$view>()?;
            keep_half(owner.$get().len(), owner.$edit(), half)
        }
    };
}

pub const HALVINGS: [Halving; 9] = [
    array!(vkCmdClearAttachments, rects, rects_mut),
    array!(vkCmdClearAttachments, attachments, attachments_mut),
    array!(ClearImage, ranges, ranges_mut),
    array!(CopyBuffer, regions, regions_mut),
    array!(CopyBufferToImage, regions, regions_mut),
    array!(CopyImageToBuffer, regions, regions_mut),
    array!(CopyImage, regions, regions_mut),
    array!(BlitImage, regions, regions_mut),
    halve_update,
];

fn keep_half<'a, T: View + 'a>(length: usize, list: ListMut<'a, T>, half: Half) -> Option<()> {
    let mut places = 0..;
    (length > 1).then(|| list.retain(|_| (places.next() < Some(length / 2)) == (half == Half::First)))
}

fn halve_update(call: &mut Call, half: Half) -> Option<()> {
    let update =
        call.view_mut::<vkCmdUpdateBuffer>().filter(|update| update.data().len() >= FEWEST_HALVED_BYTES)?;
    // Both halves are whole words.
    let (first, second) = update.data().split_at(update.data().len() / 8 * 4);
    let (skipped, kept) = match half {
        Half::First => (0, first.to_vec()),
        Half::Second => (first.len() as u64, second.to_vec()),
    };
    update.set_dst_offset(update.dst_offset() + skipped);
    update.set_data(kept);
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn halved(call: &Call, half: Half) -> Vec<Call> {
        let apply = |halve: Halving| {
            let mut call = call.clone();
            halve(&mut call, half).map(|()| call)
        };
        HALVINGS.into_iter().filter_map(apply).collect()
    }

    #[test]
    fn the_second_half_of_an_update_stays_where_it_was() {
        let update = |offset, bytes: std::ops::Range<u8>| {
            Call::from(vkCmdUpdateBuffer::default().with_dst_offset(offset).with_data(bytes.collect()))
        };
        assert_eq!(halved(&update(100, 0..20), Half::First), [update(100, 0..8)]);
        assert_eq!(halved(&update(100, 0..20), Half::Second), [update(108, 8..20)]);
        assert!(halved(&update(100, 0..12), Half::First).is_empty());
    }

    #[test]
    fn regions_are_halved_down_to_one() {
        let copy = |sizes: &[u64]| {
            let regions = sizes.iter().map(|size| VkBufferCopy::default().with_size(*size));
            Call::from(vkCmdCopyBuffer::default().with_regions(regions.collect()))
        };
        assert_eq!(halved(&copy(&[1, 2, 3]), Half::First), [copy(&[1])]);
        assert_eq!(halved(&copy(&[1, 2, 3]), Half::Second), [copy(&[2, 3])]);
        assert!(halved(&copy(&[1]), Half::Second).is_empty());
    }
}
