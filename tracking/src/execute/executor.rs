//! The walk itself: it decodes each command and hands it to the part that knows its kind.

use super::bound::Bound;
use super::effect::{Condition, Listener, Step, Written};
use super::pass::Pass;
use super::region::Region;
use super::sink::Sink;
use super::wide::Wide;
use super::{attachments, barriers, queries, shaders, structures, transfer};
use crate::state::{Batch, CommandBuffer, State};
use ash::vk;
use vkrepro_api::view::{ConditionCall, SecondaryCall, Touches};
use vkrepro_api::wire::BufferWrite;
use vkrepro_api::{Call, CallId, Id, Result, invalid, limits, wire, work};

pub struct Executor<'a, L> {
    sink: Sink<'a, L>,
    /// The queue family that runs the commands.
    family: u32,
    pass: Option<Pass>,
    bound: Bound,
    /// What has been reported of it in this batch.
    wide: Wide,
    condition: Option<Condition>,
    commands_left: u64,
}

impl<'a, L: Listener> Executor<'a, L> {
    pub fn new(state: &'a State, listener: &'a mut L) -> Self {
        Executor {
            sink: Sink { state, listener, device: Id::NULL, changes: None },
            family: 0,
            pass: None,
            bound: Bound::default(),
            wide: Wide::default(),
            condition: None,
            commands_left: limits::SUBMITTED_COMMANDS,
        }
    }

    pub fn walk_batch(&mut self, batch: &Batch) -> Result<()> {
        self.sink.listener.batch(batch);
        self.wide = Wide::default();
        batch.command_buffers.iter().try_for_each(|id| self.walk(*id))
    }

    /// Walks one command buffer from its start. It stops with an error at a command that it cannot read.
    pub fn walk(&mut self, command_buffer: Id) -> Result<()> {
        self.family =
            self.sink.state.command_buffers.get(&command_buffer).map_or(0, |commands| commands.family);
        (self.pass, self.condition, self.sink.device) =
            (None, None, self.sink.state.device_of(command_buffer));
        self.walk_nested(command_buffer, 0)
    }

    pub fn walk_host_command(&mut self, call: &Call, index: u64) -> Result<()> {
        self.sink.listener.step(&Step { index, call, pass: None, depth: 0 });
        self.command(call, 0)
    }

    fn count_command(&mut self) -> Result<()> {
        if self.commands_left == 0 {
            invalid!("the work has more commands than the limit of {}", limits::SUBMITTED_COMMANDS);
        }
        self.commands_left -= 1;
        work::spend(1)
    }

    fn walk_nested(&mut self, id: Id, depth: u32) -> Result<()> {
        let runs = |commands: &&CommandBuffer| {
            depth == 0 || commands.secondary && depth <= limits::COMMAND_BUFFER_NESTING
        };
        let Some(commands) = self.sink.state.command_buffers.get(&id).filter(runs) else { return Ok(()) };
        let outer = std::mem::take(&mut self.bound);
        let mut call = Call::new(CallId::vkCmdEndRenderPass);
        let (merges, mut run) = (self.sink.listener.merges_writes(), None::<BufferWrite<'_>>);
        for (index, body) in commands.commands() {
            self.count_command()?;
            let write = if merges { BufferWrite::parse(body) } else { None };
            match (&mut run, write) {
                (Some(run), Some(next))
                    if run.buffer == next.buffer && run.offset.checked_add(run.size) == Some(next.offset) =>
                {
                    run.size = run.size.saturating_add(next.size);
                }
                _ => self.write_run(std::mem::replace(&mut run, write)),
            }
            if write.is_some() {
                continue;
            }
            wire::decode_into(body, &mut call)
                .map_err(|error| error.within(format!("command buffer {id}")))?;
            self.sink.listener.step(&Step { index, call: &call, pass: self.pass.as_ref(), depth });
            self.command(&call, depth)?;
        }
        self.write_run(run);
        self.bound = outer;
        Ok(())
    }

    #[inline]
    fn write_run(&mut self, run: Option<BufferWrite<'_>>) {
        if let Some(run) = run {
            self.sink
                .write(Region::buffer(self.sink.state, run.buffer, run.offset, run.size), Written::Fill(0));
        }
    }

    #[inline]
    fn command(&mut self, call: &Call, depth: u32) -> Result<()> {
        let sink = &mut self.sink;
        match call.touches() {
            Touches::Transfer(call) => transfer::run(sink, call)?,
            Touches::Attachments(typed) => {
                if call.id.begins_pass() {
                    self.bound.forget_reads();
                }
                attachments::run(sink, &mut self.pass, self.condition, typed)?;
            }
            Touches::Shaders(call) => {
                shaders::run(sink, &mut self.bound, &mut self.wide, self.pass.as_mut(), call)?
            }
            Touches::Structure(typed) => structures::run(sink, &mut self.wide, typed, call)?,
            Touches::Bound(call) => self.bound.apply(sink, call)?,
            Touches::Barrier(call) => barriers::run(sink, self.family, call)?,
            Touches::Query(call) => queries::run(sink, self.pass.as_ref(), call),
            Touches::Condition(ConditionCall::vkCmdBeginConditionalRenderingEXT(call)) => {
                let info = call.conditional_rendering_begin()?;
                let inverted = info.flags().contains(vk::ConditionalRenderingFlagsEXT::INVERTED);
                let region = Region::buffer(sink.state, info.buffer(), info.offset(), 4);
                self.condition = region.map(|region| Condition { region, inverted });
                sink.read(region);
            }
            Touches::Condition(ConditionCall::vkCmdEndConditionalRenderingEXT(_)) => self.condition = None,
            Touches::Secondary(SecondaryCall::vkCmdExecuteCommands(call)) => {
                for inner in call.command_buffers() {
                    self.count_command()?;
                    self.walk_nested(inner, depth + 1)?;
                }
            }
            Touches::Nothing => {}
            Touches::Lifetime
            | Touches::Resource(_)
            | Touches::RenderPass(_)
            | Touches::Pipeline(_)
            | Touches::Descriptor(_)
            | Touches::Opaque(_)
            | Touches::Device(_)
            | Touches::Recording(_)
            | Touches::Name(_)
            | Touches::Schedule(_) => invalid!("{} is not a command", call.id.name()),
        }
        Ok(())
    }
}
