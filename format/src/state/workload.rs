//! Measures a submission before it is walked. Secondary command buffers that run one another
//! multiply, so a few calls can stand for more commands than anyone can wait for.

use super::{CommandBuffer, Map, State};
use crate::api::{CallId as C, F};
use crate::error::invalid;
use crate::{Id, Result, limits};

#[derive(Clone, Copy, Default)]
struct Workload {
    /// Each run of a secondary command buffer counts as a command too.
    commands: u64,
    /// Levels of secondary command buffers below it.
    depth: u32,
}

impl State {
    /// Refuses command buffers that run too many commands, or nest too deep. It is free for a
    /// program that has no secondary command buffers.
    pub fn check_workload(&self, command_buffers: impl IntoIterator<Item = Id>) -> Result<()> {
        if !self.has_secondaries {
            return Ok(());
        }
        let (mut known, mut commands) = (Map::default(), 0);
        for id in command_buffers {
            commands += measure(&self.command_buffers, id, 0, &mut known)?.commands;
            check_commands(commands)?;
        }
        Ok(())
    }
}

fn check_commands(commands: u64) -> Result<()> {
    if commands > limits::SUBMITTED_COMMANDS {
        invalid!("the work has more commands than the limit of {}", limits::SUBMITTED_COMMANDS);
    }
    Ok(())
}

fn measure(all: &Map<CommandBuffer>, id: Id, above: u32, known: &mut Map<Workload>) -> Result<Workload> {
    let measured = known.get(&id).copied();
    if above + measured.map_or(0, |workload| workload.depth) > limits::COMMAND_BUFFER_NESTING {
        invalid!("command buffers nest deeper than the limit of {}", limits::COMMAND_BUFFER_NESTING);
    }
    let (None, Some(buffer)) = (measured, all.get(&id)) else { return Ok(measured.unwrap_or_default()) };
    let mut workload = Workload { commands: buffer.commands().count() as u64, depth: 0 };
    for call in buffer.decoded(|id| id == C::vkCmdExecuteCommands) {
        for secondary in call.ids(F::pCommandBuffers) {
            let inner = measure(all, secondary, above + 1, known)?;
            workload.commands += 1 + inner.commands;
            workload.depth = workload.depth.max(inner.depth + 1);
            check_commands(workload.commands)?;
        }
    }
    known.insert(id, workload);
    Ok(workload)
}
