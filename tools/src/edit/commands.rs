//! What part a command plays when others are taken away.

use rustc_hash::FxHashSet;
use vkrepro_api::{Call, CallId as C, F};
use vkrepro_tracking::execute::FlatCommand;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// It writes something, and can go without making the rest invalid.
    Action,
    /// It binds or sets something for later draws and dispatches.
    State,
    /// A barrier or an event.
    Sync,
    /// It begins, advances or ends a render pass instance, or means something only inside one.
    Pass,
    Query,
    /// It begins or ends conditional rendering or transform feedback.
    Bracket,
    Label,
}

pub fn part(id: C) -> Part {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| id.name().starts_with(prefix));
    match id {
        _ if id.is_annotation() => Part::Label,
        _ if id.is_barrier() || id.name().contains("Event") => Part::Sync,
        _ if id.begins_pass() || id.advances_pass() || id.ends_pass() || starts(&["vkCmdSetRendering"]) => {
            Part::Pass
        }
        _ if id.name().contains("Query") || starts(&["vkCmdWriteTimestamp"]) => Part::Query,
        _ if starts(&["vkCmdBegin", "vkCmdEnd"]) => Part::Bracket,
        _ if starts(&["vkCmdBind", "vkCmdSet", "vkCmdPush"]) => Part::State,
        _ => Part::Action,
    }
}

pub fn runs_shaders(id: C) -> bool {
    id.is_draw() || id.is_dispatch()
}

/// Whether a wrong result can be its doing.
pub fn is_suspect(command: &FlatCommand) -> bool {
    part(command.call.id) == Part::Action || !command.writes.is_empty()
}

/// For each command, whether it is state that no draw or dispatch sees.
pub fn dead_state<'a>(commands: impl DoubleEndedIterator<Item = &'a Call>, used_after: bool) -> Vec<bool> {
    const SELECTORS: [F; 17] = [
        F::pipelineBindPoint,
        F::firstSet,
        F::descriptorSetCount,
        F::firstBinding,
        F::bindingCount,
        F::firstViewport,
        F::viewportCount,
        F::firstScissor,
        F::scissorCount,
        F::firstAttachment,
        F::attachmentCount,
        F::firstDiscardRectangle,
        F::discardRectangleCount,
        F::faceMask,
        F::stageFlags,
        F::size,
        F::layout,
    ];
    let (mut used, mut replaced) = (used_after, FxHashSet::default());
    let mut dead: Vec<bool> = commands
        .rev()
        .map(|call| {
            if runs_shaders(call.id) || part(call.id) == Part::Bracket {
                used = true;
                replaced.clear();
            }
            // These change only some of what an earlier call of the same name set.
            let partial =
                call.id.name().starts_with("vkCmdPushDescriptor") || call.id == C::vkCmdBindShadersEXT;
            let offset = if call.id.name().starts_with("vkCmdPush") { call.info().u64(F::offset) } else { 0 };
            part(call.id) == Part::State
                && (!used
                    || !partial
                        && !replaced.insert((call.id, SELECTORS.map(|name| call.info().u64(name)), offset)))
        })
        .collect();
    dead.reverse();
    dead
}

/// The commands that end the queries and conditional rendering which `commands` leave open.
pub fn closers<'a>(commands: impl Iterator<Item = &'a Call>) -> Vec<Call> {
    let mut open: Vec<Call> = Vec::new();
    for call in commands {
        match call.id {
            C::vkCmdBeginQuery => open.push(call.recast(C::vkCmdEndQuery)),
            C::vkCmdBeginQueryIndexedEXT => open.push(call.recast(C::vkCmdEndQueryIndexedEXT)),
            C::vkCmdBeginConditionalRenderingEXT => {
                open.push(call.recast(C::vkCmdEndConditionalRenderingEXT))
            }
            C::vkCmdEndQuery | C::vkCmdEndQueryIndexedEXT | C::vkCmdEndConditionalRenderingEXT => {
                open.retain(|end| {
                    [F::queryPool, F::query].iter().any(|name| end.u64(*name) != call.u64(*name))
                });
            }
            _ => {}
        }
    }
    open.reverse();
    open
}
