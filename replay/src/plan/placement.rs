//! Where resources lie in memory, and how much of it is live.

use super::decisions::Plan;
use super::demands::Demands;
use vkrepro_api::view::{Args, BindBuffer, BindImage, VkSparseBufferMemoryBindInfo};
use vkrepro_api::{Call, Id, Kind, Result, Role, limits};
use vkrepro_tracking::UNFINISHED;
use vkrepro_tracking::state::{Map, State};

/// The size of each live allocation, and their sum.
#[derive(Default)]
pub struct Placement {
    sizes: Map<u64>,
    total: u64,
}

impl Placement {
    /// Takes in any call that `state` has taken in.
    pub fn follow(
        &mut self,
        state: &State,
        plan: &mut Plan,
        demands: &mut Demands<'_>,
        call: &Call,
    ) -> Result<()> {
        let has_address = call.result != UNFINISHED && call.result != 0;
        match call.typed() {
            Args::vkGetBufferOpaqueCaptureAddress(asked) if has_address => {
                plan.opaque_addresses.insert(asked.info()?.buffer(), call.result);
            }
            Args::vkGetDeviceMemoryOpaqueCaptureAddress(asked) if has_address => {
                plan.opaque_addresses.insert(asked.info()?.memory(), call.result);
            }
            Args::vkAllocateMemory(allocate) if !call.output().is_null() => {
                self.allocate(demands, call.output(), allocate.allocate_info()?.allocation_size());
            }
            Args::vkQueueBindSparse(_) => call.each(|all: &VkSparseBufferMemoryBindInfo| {
                for (memory, bind) in all.binds().filter_map(|bind| Some((bind.memory()?, bind))) {
                    reach(plan, memory, bind.memory_offset().saturating_add(bind.size()));
                }
            }),
            _ if call.id.role() == Role::BindMemory => {
                call.each(|bind: &BindBuffer| bound(state, plan, bind.buffer()));
                call.each(|bind: &BindImage| bound(state, plan, bind.image()));
            }
            _ => {}
        }
        Ok(())
    }

    pub fn release(&mut self, ended: &[(Kind, Id)]) {
        self.total -= ended.iter().filter_map(|(_, id)| self.sizes.remove(id)).sum::<u64>();
    }

    fn allocate(&mut self, demands: &mut Demands<'_>, id: Id, size: u64) {
        self.total += size;
        self.total -= self.sizes.insert(id, size).unwrap_or(0);
        if self.total > limits::ALLOCATED_BYTES {
            demands.lack(format!(
                "more live memory than vkrepro's limit of {} GiB",
                limits::ALLOCATED_BYTES >> 30
            ));
        }
    }
}

/// Something uses a memory up to `end`.
pub fn reach(plan: &mut Plan, memory: Id, end: u64) {
    let extent = plan.extents.entry(memory).or_default();
    *extent = end.min(limits::RESOURCE_BYTES).max(*extent);
}

fn bound(state: &State, plan: &mut Plan, id: Id) {
    let buffer = state.buffers.get(&id).and_then(|buffer| buffer.binding.zip(buffer.span()));
    let linear =
        state.images.get(&id).filter(|image| image.linear).and_then(|image| image.binding.zip(image.span()));
    let Some((binding, span)) = buffer.or(linear) else { return };
    let size = state.memories.get(&binding.memory).map_or(0, |memory| memory.size);
    reach(plan, binding.memory, span.end.min(size));
    let buffers: Vec<_> = state.buffers_in(binding.memory, span.clone()).collect();
    if buffers.len() + state.images_in(binding.memory, span).filter(|(_, image)| image.linear).count() > 1 {
        plan.aliased.extend(buffers.into_iter().map(|(id, span)| (id, span.start)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::view::*;
    use vkrepro_tracking::state::{Binding, Buffer, Memory};

    const MEMORY: Id = Id(1);

    #[test]
    fn only_buffers_that_overlap_are_aliased() {
        let (mut state, mut plan) = (State::default(), Plan::default());
        let memory = Memory { size: 1 << 20, host_visible: true, buffers: Vec::new(), images: Vec::new() };
        state.memories.insert(MEMORY, memory);
        for (id, offset) in [(Id(2), 0), (Id(3), 100), (Id(4), 150)] {
            let binding = Some(Binding { memory: MEMORY, offset });
            state.buffers.insert(id, Buffer { size: 100, usage: 0, flags: 0, binding, address: None });
            state.memories.get_mut(&MEMORY).unwrap().buffers.push(id);
            let bind = Call::from(vkBindBufferMemory::default().with_buffer(id));
            Placement::default().follow(&state, &mut plan, &mut Demands::new(None), &bind).unwrap();
        }
        assert_eq!(plan.aliased, Map::from_iter([(Id(3), 100), (Id(4), 150)]));
        assert_eq!(plan.extents[&MEMORY], 250);
    }

    #[test]
    fn only_live_memory_counts_against_the_limit() {
        let (mut placement, mut demands) = (Placement::default(), Demands::new(None));
        placement.allocate(&mut demands, Id(1), limits::ALLOCATED_BYTES);
        placement.release(&[(Kind::DeviceMemory, Id(1))]);
        placement.allocate(&mut demands, Id(2), limits::ALLOCATED_BYTES);
        assert!(demands.take_lacks().is_empty());
        placement.allocate(&mut demands, Id(3), 1);
        assert_eq!(demands.take_lacks().len(), 1);
    }
}
