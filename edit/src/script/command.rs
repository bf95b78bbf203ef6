//! One command of a script, with what it touches.

use anyhow::Result;
use std::ops::{Deref, DerefMut};
use vkrepro_api::{Call, Id};
use vkrepro_tracking::execute::{
    Aim, Effect, Executor, FlatCommand, Listener, MayWrite, Region, Step, StructureUse,
};
use vkrepro_tracking::state::State;

#[derive(Clone)]
pub struct Command {
    flat: FlatCommand,
    /// Where a draw or shader can write: within its scissor, and not where its writes are masked off.
    pub aims: Vec<Region>,
}

impl Deref for Command {
    type Target = FlatCommand;

    fn deref(&self) -> &FlatCommand {
        &self.flat
    }
}

impl DerefMut for Command {
    fn deref_mut(&mut self) -> &mut FlatCommand {
        &mut self.flat
    }
}

impl Command {
    /// With nothing listed that it touches.
    pub fn new(index: u64, call: Call, in_pass: bool) -> Command {
        Command { flat: FlatCommand::new(index, call, in_pass), aims: Vec::new() }
    }
}

#[derive(Default)]
struct Walk {
    commands: Vec<FlatCommand>,
    aims: Vec<Vec<Region>>,
}

impl Listener for Walk {
    fn step(&mut self, step: &Step<'_>) {
        self.commands.step(step);
        self.aims.resize(self.commands.len(), Vec::new());
    }

    fn wants_every_wide_write(&self) -> bool {
        self.commands.wants_every_wide_write()
    }

    fn may_write(&mut self, region: Region, write: MayWrite) {
        self.commands.may_write(region, write);
        let aim = match write.aim {
            Aim::Whole | Aim::Wide => Some(region),
            Aim::Part(part) => Some(part),
            Aim::Nowhere => None,
        };
        self.aims.last_mut().into_iter().for_each(|aims| aims.extend(aim));
    }

    fn structure(&mut self, used: StructureUse<'_>) {
        self.commands.structure(used);
    }

    fn effect(&mut self, effect: Effect<'_>) {
        self.commands.effect(effect);
    }
}

/// With the secondary command buffers written out.
pub fn commands_of(state: &State, command_buffer: Id) -> Result<impl Iterator<Item = Command>> {
    let mut walk = Walk::default();
    Executor::new(state, &mut walk).walk(command_buffer)?;
    Ok(walk.commands.into_iter().zip(walk.aims).map(|(flat, aims)| Command { flat, aims }))
}
