//! A command buffer as one list, with its secondaries written out and what each command touches.

use super::effect::{Effect, Listener, Step, StructureUse, Written};
use super::executor::Executor;
use super::region::{Region, Space};
use crate::Subresource;
use crate::state::State;
use ash::vk;
use vkrepro_api::view::{SubpassContents, VkRenderingInfo};
use vkrepro_api::{Call, Id, Result, Role, limits};

#[derive(Clone)]
pub struct FlatCommand {
    pub index: u64,
    pub call: Call,
    /// Whether a render pass instance is under way before it.
    pub in_pass: bool,
    /// Reads through bindings are listed only for the first command in a pass that makes them,
    /// and those through addresses and large arrays for the first since they were written.
    pub reads: Vec<Region>,
    pub writes: Vec<Region>,
    /// Those of the writes that leave nothing of what was there.
    pub replaces: Vec<Region>,
    pub discards: Vec<Region>,
    /// Each subresource whose layout it changes, with the old layout and the new.
    pub transitions: Vec<(Id, Subresource, [u32; 2])>,
}

impl FlatCommand {
    /// With nothing listed that it touches.
    pub fn new(index: u64, call: Call, in_pass: bool) -> FlatCommand {
        let (reads, writes, replaces, discards, transitions) = Default::default();
        FlatCommand { index, call, in_pass, reads, writes, replaces, discards, transitions }
    }
}

impl Listener for Vec<FlatCommand> {
    fn step(&mut self, step: &Step<'_>) {
        if step.call.id.role() == Role::Execute {
            return;
        }
        let mut call = step.call.clone();
        if call.id.begins_pass() || call.id.advances_pass() {
            call.each_mut(|subpass: &mut SubpassContents| subpass.set_contents(vk::SubpassContents::INLINE));
            let secondaries = vk::RenderingFlags::CONTENTS_SECONDARY_COMMAND_BUFFERS
                | vk::RenderingFlags::CONTENTS_INLINE_EXT;
            call.each_mut(|info: &mut VkRenderingInfo| info.set_flags(info.flags() & !secondaries));
        }
        self.push(FlatCommand::new(step.index, call, step.pass.is_some()));
    }

    fn wants_every_wide_write(&self) -> bool {
        true
    }

    fn structure(&mut self, used: StructureUse<'_>) {
        let Some(command) = self.last_mut() else { return };
        let one = |id: Id| Region::linear(id, Space::STRUCTURES, id.0..id.0.saturating_add(1));
        let made = match used {
            StructureUse::Read(id) => return command.reads.extend(one(id)),
            StructureUse::ReadAll { device, .. } => {
                return command.reads.extend(Region::linear(device, Space::STRUCTURES, 0..limits::ID + 1));
            }
            StructureUse::Build(build) => one(build.target()),
            StructureUse::Copy { to, .. } => one(to),
        };
        command.writes.extend(made);
        command.replaces.extend(made);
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

pub fn flat_commands(state: &State, command_buffer: Id) -> Result<Vec<FlatCommand>> {
    let mut commands = Vec::new();
    Executor::new(state, &mut commands).walk(command_buffer)?;
    Ok(commands)
}
