//! Walks command buffers as a GPU would, and says what each command reads and writes.
//!
//! Checkpoints, the reference model, valid-usage checks and trace editing all listen to this one
//! walk. Whatever a command names is clamped to the resource, so listeners need no bounds checks.

mod effect;
mod flat;
mod pass;
mod region;
mod shaders;
mod transfer;

pub use effect::{Condition, Effect, Listener, Ownership, Step, Written};
pub use flat::{FlatCommand, flatten};
pub use pass::Pass;
pub use region::{Region, Space};
pub use transfer::{BufferImageCopy, host_copy_bytes};

use crate::api::{CallId as C, F};
use crate::codec::wire;
use crate::state::{Batch, CommandBuffer, State};
use crate::{Call, Grade, Id, Quality, Struct, limits};
use ash::vk;

pub struct Executor<'a, L> {
    state: &'a State,
    listener: &'a mut L,
    /// The queue family that runs the commands.
    family: u32,
    pass: Option<Pass>,
    bound: shaders::Bound,
    condition: Option<Condition>,
    commands_left: u64,
}

impl<'a, L: Listener> Executor<'a, L> {
    pub fn new(state: &'a State, listener: &'a mut L) -> Self {
        let bound = shaders::Bound::default();
        Executor {
            state,
            listener,
            family: 0,
            pass: None,
            bound,
            condition: None,
            commands_left: limits::SUBMITTED_COMMANDS,
        }
    }

    pub fn run_batch(&mut self, batch: &Batch) {
        self.listener.batch(batch);
        batch.command_buffers.iter().for_each(|id| self.run(*id));
    }

    /// Walks one command buffer from its start.
    pub fn run(&mut self, command_buffer: Id) {
        self.family = self.state.command_buffers.get(&command_buffer).map_or(0, |commands| commands.family);
        (self.pass, self.condition) = (None, None);
        self.run_nested(command_buffer, 0);
    }

    fn run_nested(&mut self, id: Id, depth: u32) {
        let runs = |commands: &&CommandBuffer| {
            depth == 0 || commands.secondary && depth <= limits::COMMAND_BUFFER_NESTING
        };
        let Some(commands) = self.state.command_buffers.get(&id).filter(runs) else { return };
        let outer = std::mem::take(&mut self.bound);
        let mut call = Call::new(C::vkCmdEndRenderPass);
        for (index, body) in commands.commands() {
            if self.commands_left == 0 || wire::decode_into(body, &mut call).is_err() {
                break;
            }
            self.commands_left -= 1;
            self.listener.step(&Step { index, call: &call, pass: self.pass.as_ref(), depth });
            match call.id {
                C::vkCmdExecuteCommands => {
                    for inner in call.ids(F::pCommandBuffers) {
                        self.commands_left = self.commands_left.saturating_sub(1);
                        self.run_nested(inner, depth + 1);
                    }
                }
                _ => self.command(&call),
            }
        }
        self.bound = outer;
    }

    pub fn run_host_command(&mut self, call: &Call, index: u64) {
        self.listener.step(&Step { index, call, pass: None, depth: 0 });
        self.command(call);
    }

    fn command(&mut self, call: &Call) {
        match call.id {
            C::vkCmdBeginConditionalRenderingEXT => {
                let info = call.info();
                let inverted = info.any(F::flags, vk::ConditionalRenderingFlagsEXT::INVERTED.as_raw());
                let region = Region::buffer(self.state, info.id(F::buffer), info.u64(F::offset), 4);
                self.condition = region.map(|region| Condition { region, inverted });
                self.read(region);
            }
            C::vkCmdEndConditionalRenderingEXT => self.condition = None,
            C::vkTransitionImageLayout => call.structs(F::pTransitions).for_each(|one| self.transition(one)),
            id if id.is_barrier() => self.barrier(call),
            _ if self.transfer(call) || self.pass_command(call) || self.query(call) => {}
            _ => self.shader_command(call),
        }
    }

    fn emit(&mut self, effect: Effect<'_>) {
        self.listener.effect(effect);
    }

    fn read(&mut self, region: Option<Region>) {
        region.into_iter().for_each(|region| self.emit(Effect::Read(region)));
    }

    fn write(&mut self, region: Option<Region>, written: Written<'_>) {
        region.into_iter().for_each(|region| self.emit(Effect::Write(region, written)));
    }

    fn barrier(&mut self, call: &Call) {
        call.walk(&mut |barrier| {
            if barrier.has(F::srcAccessMask) {
                let resource = barrier.id(F::buffer).max(barrier.id(F::image));
                self.emit(Effect::Barrier(Some(resource).filter(|id| !id.is_null())));
            }
            if barrier.has(F::newLayout) {
                self.transition(barrier);
            }
        });
    }

    fn transition(&mut self, barrier: &Struct) {
        let id = barrier.id(F::image);
        let Some(image) = self.state.images.get(&id) else { return };
        let (from, to) = (barrier.u32(F::srcQueueFamilyIndex), barrier.u32(F::dstQueueFamilyIndex));
        let outside = |family| family == vk::QUEUE_FAMILY_EXTERNAL || family == vk::QUEUE_FAMILY_FOREIGN_EXT;
        let ownership = match () {
            () if outside(from) && !outside(to) => Ownership::Import,
            () if outside(to) && !outside(from) => Ownership::Release,
            () if from == to || image.concurrent || from.max(to) == vk::QUEUE_FAMILY_IGNORED => {
                Ownership::Kept
            }
            () if from == self.family => Ownership::Release,
            () => Ownership::Acquire,
        };
        let (old, new) = (barrier.u32(F::oldLayout), barrier.u32(F::newLayout));
        // A barrier whose two layouts are equal changes nothing, whatever they are.
        if old != new || ownership != Ownership::Kept {
            for plane in image.planes_of(barrier.at(F::subresourceRange)) {
                self.emit(Effect::Layout { image: id, plane, old, new, ownership });
                if old == 0 && ownership != Ownership::Acquire {
                    self.write(Region::plane(image, id, plane), Written::Undefined);
                }
            }
        }
    }

    fn query(&mut self, call: &Call) -> bool {
        let id = call.id(F::queryPool);
        let Some(pool) = self.state.query_pools.get(&id) else { return false };
        let (first, count) = if call.has(F::query) {
            (call.u32(F::query), 1)
        } else {
            (call.u32(F::firstQuery), call.u32(F::queryCount))
        };
        let queries = |count: u32| Region::queries(pool, id, first, count);
        // Multiview spreads one query over several, as the driver likes.
        let views = self.pass.as_ref().map_or(0, |pass| pass.view_mask().count_ones());
        match call.id {
            C::vkCmdResetQueryPool | C::vkResetQueryPool => self.write(queries(count), Written::Undefined),
            C::vkCmdBeginQuery
            | C::vkCmdBeginQueryIndexedEXT
            | C::vkCmdWriteTimestamp
            | C::vkCmdWriteTimestamp2 => {
                let counter =
                    if views > 1 { crate::Counter::Time } else { pool.counter(call.flag(F::flags)) };
                self.write(
                    queries(views.max(1)),
                    Written::Unknown(Quality::of(Grade::Counted(counter), word_texel(8))),
                );
            }
            C::vkCmdCopyQueryPoolResults => {
                use vk::QueryResultFlags as Flags;
                let has = |flag: Flags| call.any(F::flags, flag.as_raw());
                let word = if has(Flags::TYPE_64) { 8 } else { 4 };
                let row = word * (pool.values + u64::from(has(Flags::WITH_AVAILABILITY)));
                let pitch = if count > 1 { call.u64(F::stride) } else { row };
                let target = Region::buffer_rows(
                    self.state,
                    call.id(F::dstBuffer),
                    call.u64(F::dstOffset),
                    [row, count.into(), 1],
                    [pitch, 0],
                );
                // Without waiting, a result that is not ready may or may not be written.
                let grade =
                    if has(Flags::WAIT) { Grade::Counted(pool.counter(false)) } else { Grade::Undefined };
                self.read(queries(count));
                self.write(target, Written::Unknown(Quality::of(grade, word_texel(word))));
            }
            _ => {}
        }
        true
    }
}

fn word_texel(bytes: u64) -> crate::texel::Texel {
    crate::texel::Texel::color(if bytes == 8 { vk::Format::R64_UINT } else { vk::Format::R32_UINT })
}
