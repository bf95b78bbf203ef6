//! Methods under the names and signatures that they had in the first release of `vkrepro-replay`, for
//! programs that were built on it. Those that cannot report an error give what was found before it.

use crate::usage::Auditor;
use vkrepro_api::Id;
use vkrepro_tracking::state::State;

impl Auditor {
    #[deprecated = "use `audit_recording`"]
    pub fn audit(&mut self, state: &State, command_buffer: Id) {
        self.audit_recording(state, command_buffer).ok();
    }
}
