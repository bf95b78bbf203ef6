//! A command buffer as one list, with its secondaries written out and what each command touches.

use super::{Effect, Executor, Listener, Region, Step, Written};
use crate::api::{CallId as C, F};
use crate::state::State;
use crate::{Call, Id, Plane};
use ash::vk;

#[derive(Clone)]
pub struct FlatCommand {
    pub index: u64,
    pub call: Call,
    /// Whether a render pass instance is under way before it.
    pub in_pass: bool,
    /// Reads through bindings are listed only for the first command in a pass that makes them.
    pub reads: Vec<Region>,
    pub writes: Vec<Region>,
    /// Those of the writes that leave nothing of what was there.
    pub replaces: Vec<Region>,
    pub discards: Vec<Region>,
    /// Each plane whose layout it changes, with the old layout and the new.
    pub transitions: Vec<(Id, Plane, [u32; 2])>,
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
        self.push(FlatCommand {
            index: step.index,
            call,
            in_pass: step.pass.is_some(),

            reads: vec![],
            writes: vec![],
            replaces: vec![],
            discards: vec![],
            transitions: vec![],
        });
    }

    fn effect(&mut self, effect: Effect<'_>) {
        let Some(command) = self.last_mut() else { return };
        command.reads.extend(effect.source());
        command.writes.extend(effect.target());
        match effect {
            Effect::Layout { image, plane, old, new, .. } => {
                command.transitions.push((image, plane, [old, new]))
            }
            Effect::Write(region, Written::Undefined) => command.discards.push(region),
            Effect::Write(_, Written::Shaded(_) | Written::Clear { condition: Some(_), .. }) => {}
            _ => command.replaces.extend(effect.target()),
        }
    }
}

pub fn flatten(state: &State, command_buffer: Id) -> Vec<FlatCommand> {
    let mut commands = Vec::new();
    Executor::new(state, &mut commands).run(command_buffer);
    commands
}
