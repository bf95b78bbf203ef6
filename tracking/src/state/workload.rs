//! Measures a submission before it is walked. Secondary command buffers that run one another
//! multiply, so a few calls can stand for more commands than anyone can wait for.

use super::command_buffers::CommandBuffer;
use super::objects::Map;
use vkrepro_api::view::vkCmdExecuteCommands;
use vkrepro_api::{Id, Result, Role, invalid, limits, work};

#[derive(Clone, Copy, Default)]
struct Workload {
    /// Each run of a secondary command buffer counts as a command too.
    commands: u64,
    /// Levels of secondary command buffers below it.
    depth: u32,
}

pub fn check(all: &Map<CommandBuffer>, submitted: impl IntoIterator<Item = Id>) -> Result<()> {
    let (mut known, mut commands) = (Map::default(), 0);
    for id in submitted {
        commands += measure(all, id, 0, &mut known)?.commands;
        check_commands(commands)?;
    }
    work::spend(commands)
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
    for call in buffer.calls(|id| id.role() == Role::Execute) {
        for secondary in call?.view().into_iter().flat_map(vkCmdExecuteCommands::command_buffers) {
            let inner = measure(all, secondary, above + 1, known)?;
            workload.commands += 1 + inner.commands;
            workload.depth = workload.depth.max(inner.depth + 1);
            check_commands(workload.commands)?;
        }
    }
    known.insert(id, workload);
    Ok(workload)
}
