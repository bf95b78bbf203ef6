//! Buffers that start early, because they overlap another resource at an offset at which this device
//! cannot bind them.

use crate::plan::Plan;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Struct};
use vkrepro_tracking::state::Map;

#[derive(Clone)]
pub struct Paddings(Map<u64>);

impl Paddings {
    pub fn new(plan: &Plan, alignment: u64) -> Paddings {
        let all = plan.aliased.iter().map(|(id, offset)| (*id, offset % alignment.max(1)));
        Paddings(
            all.filter(|(id, padding)| *padding != 0 && !plan.opaque_addresses.contains_key(id)).collect(),
        )
    }

    #[inline]
    pub fn any(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn of(&self, buffer: Id) -> u64 {
        self.0.get(&buffer).copied().unwrap_or(0)
    }

    /// Moves up every offset into a padded buffer.
    pub fn apply(&self, call: &mut Call) {
        call.walk_mut(&mut |owner| {
            self.pad_offsets(owner);
            self.pad_regions(owner);
        });
    }

    fn moved(&self, buffer: impl Into<Option<Id>>, offset: u64) -> u64 {
        offset.saturating_add(buffer.into().map_or(0, |id| self.of(id)))
    }

    /// `None` if no buffer is padded. Offsets that are not given are zero.
    fn all_moved(&self, buffers: List<'_, Option<Id>>, offsets: List<'_, u64>) -> Option<Vec<u64>> {
        let padded = buffers.clone().flatten().any(|id| self.of(id) != 0);
        let pairs = buffers.zip(offsets.chain(std::iter::repeat(0)));
        padded.then(|| pairs.map(|(buffer, offset)| self.moved(buffer, offset)).collect())
    }

    fn pad_offsets(&self, owner: &mut Struct) {
        if let Some(at) = owner.view_mut::<AtCountOffset>() {
            at.set_count_buffer_offset(self.moved(at.count_buffer(), at.count_buffer_offset()));
        }
        if let Some(at) = owner.view_mut::<AtBufferOffset>() {
            at.set_offset(self.moved(at.buffer(), at.offset()));
        } else if let Some(at) = owner.view_mut::<AtDstOffset>() {
            at.set_dst_offset(self.moved(at.dst_buffer(), at.dst_offset()));
        } else if let Some(draw) = owner.view_mut::<vkCmdDrawIndirectByteCountEXT>() {
            draw.set_counter_buffer_offset(self.moved(draw.counter_buffer(), draw.counter_buffer_offset()));
        } else if let Some(bind) = owner.view_mut::<BindBuffers>() {
            if let Some(offsets) = self.all_moved(bind.buffers(), bind.offsets()) {
                bind.set_offsets(offsets);
            }
        } else if let Some(counters) = owner.view_mut::<FeedbackCounters>()
            && let Some(buffers) = counters.counter_buffers()
            && let Some(offsets) =
                self.all_moved(buffers, counters.counter_buffer_offsets().unwrap_or_default())
        {
            counters.set_counter_buffer_offsets(Some(offsets));
        }
    }

    fn pad_regions(&self, owner: &mut Struct) {
        if let Some(copy) = owner.view_mut::<CopyBuffer>() {
            let (from, to) = (copy.src_buffer(), copy.dst_buffer());
            for region in copy.regions_mut().iter() {
                region.set_src_offset(self.moved(from, region.src_offset()));
                region.set_dst_offset(self.moved(to, region.dst_offset()));
            }
        }
        let source = owner.view().map(CopyBufferToImage::src_buffer);
        if let Some(buffer) = source.or_else(|| owner.view().map(CopyImageToBuffer::dst_buffer)) {
            owner.each_mut(|at: &mut VkBufferImageCopy| {
                at.set_buffer_offset(self.moved(buffer, at.buffer_offset()))
            });
            owner.each_mut(|at: &mut VkBufferImageCopy2| {
                at.set_buffer_offset(self.moved(buffer, at.buffer_offset()))
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PADDED: Id = Id(1);
    const ALIGNED: Id = Id(2);

    fn padded(call: impl Into<Call>) -> Call {
        let plan = Plan { aliased: Map::from_iter([(PADDED, 272), (ALIGNED, 256)]), ..Plan::default() };
        let mut call = call.into();
        Paddings::new(&plan, 256).apply(&mut call);
        call
    }

    #[test]
    fn each_side_of_a_copy_moves_by_its_own_padding() {
        let copy = |from, to| {
            let region = VkBufferCopy::default().with_src_offset(from).with_dst_offset(to);
            vkCmdCopyBuffer::default()
                .with_src_buffer(ALIGNED)
                .with_dst_buffer(PADDED)
                .with_regions(vec![region])
        };
        assert_eq!(padded(copy(4, 8)), Call::from(copy(4, 24)));
    }

    #[test]
    fn counters_with_no_offsets_get_them() {
        let begin =
            vkCmdBeginTransformFeedbackEXT::default().with_counter_buffers(Some(vec![None, Some(PADDED)]));
        assert_eq!(padded(begin.clone()), Call::from(begin.with_counter_buffer_offsets(Some(vec![0, 16]))));
    }
}
