//! The captured process, as the lifter sees it.

use super::handles::HandleTable;
use crate::next::Device;
use vkrepro_api::{Id, Kind};
use vkrepro_format::codec::{Objects, Source};
use vkrepro_tracking::state::State;

/// It exists while the recorder is locked.
pub struct Process<'a> {
    pub handles: &'a HandleTable,
    pub device: Option<&'static Device>,
    pub state: &'a State,
    /// Tells the handles of one device from equal values of another.
    pub scope: u64,
    /// Whether an output is an object that may have been handed out before.
    pub fetches: bool,
    pub left_out: Vec<String>,
}

impl Objects for Process<'_> {
    fn is_secondary(&self, command_buffer: Id) -> bool {
        self.state.is_secondary(command_buffer)
    }

    fn subpass_uses(&self, render_pass: Id, subpass: u32) -> (bool, bool) {
        self.state.subpass_uses(render_pass, subpass)
    }
}

impl Source for Process<'_> {
    fn id(&mut self, kind: Kind, handle: u64) -> Id {
        self.handles.id(self.scope, kind, handle)
    }

    fn new_id(&mut self, kind: Kind, handle: u64) -> Id {
        let known = if self.fetches { self.id(kind, handle) } else { Id::NULL };
        if known.is_null() { self.handles.add(self.scope, kind, handle) } else { known }
    }

    fn left_out(&mut self, what: String) {
        self.left_out.push(what);
    }
}
