//! What a command is for, when others are taken away.

use super::command::Command;
use vkrepro_api::{CallId, Role};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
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

impl Purpose {
    pub fn of(id: CallId) -> Purpose {
        use Role::*;
        match id.role() {
            Draw | Dispatch | Clear | Copy | Execute => Purpose::Action,
            State | PartialState => Purpose::State,
            Barrier | WaitEvents | Event => Purpose::Sync,
            BeginPass | NextSubpass | EndPass | PassState => Purpose::Pass,
            Query => Purpose::Query,
            Bracket => Purpose::Bracket,
            Annotation | Name => Purpose::Label,
            // No command has these roles.
            Create | Fetch | Destroy | BindMemory | BindSparse | Recording | Submit | Present | Acquire
            | Wait | HostCommand | Signal | Share | Update | Mapping | Address | OpaqueAddress | Question
            | Hint => Purpose::Action,
        }
    }
}

pub fn purpose(command: &Command) -> Purpose {
    Purpose::of(command.call.id)
}

pub fn runs_shaders(id: CallId) -> bool {
    id.is_draw() || id.is_dispatch()
}

/// Whether a wrong result can be its doing.
pub fn is_suspect(command: &Command) -> bool {
    purpose(command) == Purpose::Action || !command.writes.is_empty()
}
