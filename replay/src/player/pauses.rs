//! Ends a command buffer early and goes on in another, so that replay can read what the commands so far have
//! written, and translate it for the next.

use crate::error::Result;
use ash::vk::BufferUsageFlags as Usage;
use rustc_hash::FxHashSet;
use vkrepro_api::view::{BeginQuery, VkRenderingInfo};
use vkrepro_api::{Call, CallId as C, Role};
use vkrepro_tracking::execute::{FlatCommand, Region, Space, selection};
use vkrepro_tracking::state::State;

/// Those of the buffers that replay may read.
const READ_BACK: Usage = Usage::from_raw(
    Usage::SHADER_BINDING_TABLE_KHR.as_raw()
        | Usage::RESOURCE_DESCRIPTOR_BUFFER_EXT.as_raw()
        | Usage::SAMPLER_DESCRIPTOR_BUFFER_EXT.as_raw()
        | Usage::INDIRECT_BUFFER.as_raw(),
);

/// For one batch.
#[derive(Default)]
pub struct Pauses {
    /// A command that has not run yet writes such a buffer.
    is_stale: bool,
    /// What the present command buffer has set, and the conditional rendering that it has begun.
    state: Vec<Call>,
    condition: Option<Call>,
    /// Neither a query nor a suspended render pass can go on in another submission.
    open_queries: u32,
    is_suspended: bool,
}

fn suspends(command: &FlatCommand) -> bool {
    let info = command.call.id.begins_pass().then(|| command.call.find::<VkRenderingInfo>()).flatten();
    info.is_some_and(|info| info.flags().contains(ash::vk::RenderingFlags::SUSPENDING))
}

impl Pauses {
    pub fn begin_command_buffer(&mut self) {
        self.state.clear();
    }

    pub fn is_stale(&self) -> bool {
        self.is_stale
    }

    /// Whether to pause before a command or a render pass instance, which `reads` something back or not.
    pub fn is_due(&self, group: &[FlatCommand], reads: bool) -> bool {
        let is_last_chance =
            |first: &FlatCommand| suspends(first) || first.call.view::<BeginQuery>().is_some();
        self.is_stale
            && self.open_queries == 0
            && !self.is_suspended
            && (reads || group.first().is_some_and(is_last_chance))
    }

    /// Ends `calls`, and returns those that the next command buffer starts with.
    pub fn pause(&mut self, calls: &mut Vec<Call>) -> Result<Vec<Call>> {
        let (mut replaced, mut kept) = (FxHashSet::default(), Vec::new());
        for call in std::mem::take(&mut self.state).into_iter().rev() {
            if call.id.role() != Role::State || replaced.insert((call.id, selection(&call)?)) {
                kept.push(call);
            }
        }
        kept.reverse();
        (self.state, self.is_stale) = (kept, false);
        calls.extend(self.condition.is_some().then(|| Call::new(C::vkCmdEndConditionalRenderingEXT)));
        Ok(self.state.iter().chain(&self.condition).cloned().collect())
    }

    /// Takes in a group as the program has it.
    pub fn follow(&mut self, state: &State, group: &[FlatCommand]) {
        let is_read_back = |region: &Region| {
            let Space::Memory(memory) = region.space else { return false };
            let mut all =
                state.buffers_in(memory, region.bounds()).filter_map(|(id, _)| state.buffers.get(&id));
            all.any(|buffer| buffer.usage & u64::from(READ_BACK.as_raw()) != 0)
        };
        self.is_stale = self.is_stale || group.iter().flat_map(|command| &command.writes).any(is_read_back);
        self.is_suspended = group
            .first()
            .is_some_and(|first| suspends(first) || self.is_suspended && !first.call.id.begins_pass());
    }

    /// Takes in the commands that stand for it.
    pub fn follow_prepared(&mut self, calls: &[Call]) {
        for call in calls {
            match call.id {
                C::vkCmdBeginConditionalRenderingEXT => self.condition = Some(call.clone()),
                C::vkCmdEndConditionalRenderingEXT => self.condition = None,
                C::vkCmdBeginQuery | C::vkCmdBeginQueryIndexedEXT => self.open_queries += 1,
                C::vkCmdEndQuery | C::vkCmdEndQueryIndexedEXT => {
                    self.open_queries = self.open_queries.saturating_sub(1)
                }
                // These are replay's own, and it sets them again by itself.
                C::vkCmdSetDescriptorBufferOffsetsEXT => {}
                id if matches!(id.role(), Role::State | Role::PartialState) => self.state.push(call.clone()),
                _ => {}
            }
        }
    }
}
