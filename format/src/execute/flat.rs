//! A command buffer as one list, with its secondaries written out and what each command touches.

use super::{Effect, Executor, Listener, Region, Step};
use crate::api::{CallId as C, F};
use crate::state::State;
use crate::{Call, Id};
use ash::vk;

#[derive(Clone)]
pub struct FlatCommand {
    pub index: u64,
    pub call: Call,
    /// Whether a render pass instance is under way before it.
    pub in_pass: bool,
    /// How many subpasses of that instance have yet to start.
    pub subpasses_left: usize,
    /// Reads through bindings are listed only for the first command in a pass that makes them.
    pub reads: Vec<Region>,
    pub writes: Vec<Region>,
    /// The images whose layout it changes or whose contents it discards.
    pub prepares: Vec<Id>,
}

impl Listener for Vec<FlatCommand> {
    fn step(&mut self, step: &Step<'_>) {
        if step.call.id == C::vkCmdExecuteCommands {
            return;
        }
        let mut call = step.call.clone();
        if call.id.begins_pass() || call.id.advances_pass() {
            call.walk_mut(&mut |owner| owner.set(F::contents, vk::SubpassContents::INLINE.as_raw()));
            let secondaries = vk::RenderingFlags::CONTENTS_SECONDARY_COMMAND_BUFFERS
                | vk::RenderingFlags::CONTENTS_INLINE_EXT;
            call.structs_mut(F::pRenderingInfo)
                .for_each(|info| info.change_bits(F::flags, 0, secondaries.as_raw()));
        }
        let subpasses_left =
            step.pass.map_or(0, |pass| pass.description.subpasses.len().saturating_sub(pass.current + 1));
        self.push(FlatCommand {
            index: step.index,
            call,
            in_pass: step.pass.is_some(),
            subpasses_left,
            reads: vec![],
            writes: vec![],
            prepares: vec![],
        });
    }

    fn effect(&mut self, effect: Effect<'_>) {
        let Some(command) = self.last_mut() else { return };
        command.reads.extend(effect.source());
        command.writes.extend(effect.target());
        match effect {
            Effect::Layout { image, .. }
            | Effect::Write(Region { resource: image, .. }, super::Written::Undefined) => {
                command.prepares.push(image)
            }
            _ => {}
        }
        command.prepares.dedup();
    }
}

pub fn flatten(state: &State, command_buffer: Id) -> Vec<FlatCommand> {
    let mut commands = Vec::new();
    Executor::new(state, &mut commands).run(command_buffer);
    commands
}
