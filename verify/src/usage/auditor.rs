//! Tests commands as they are walked, and collects what they break.

use super::audit::{Audit, Layouts};
use super::{attachments, buffers, images};
use crate::findings::{CallRef, Violation};
use rustc_hash::FxHashSet;
use vkrepro_api::view::Args;
use vkrepro_api::{Call, Id, Result};
use vkrepro_tracking::execute::{Effect, Executor, Listener, Step};
use vkrepro_tracking::state::{Batch, State, UNDEFINED_LAYOUT};
use vkrepro_tracking::{Place, Snapshot};

/// No more than this many findings of each kind are kept.
const MOST: usize = 10_000;

#[derive(Default)]
pub struct Auditor {
    pub violations: Vec<Violation>,
    pub suspicions: Vec<Violation>,
    /// A command that runs many times is reported once.
    reported: FxHashSet<(u64, String)>,
    layouts: Layouts,
    /// False while a command buffer is looked at outside any submission.
    submitted: bool,
}

/// The one rule that shows only at the moment when a command is recorded.
pub fn after_end(state: &State, index: u64, call: &Call) -> Option<Violation> {
    (call.id.is_clear() && state.command_buffers.get(&call.subject())?.ended).then(|| Violation {
        vuid: format!("VUID-{}-commandBuffer-recording", call.id.name()),
        call: CallRef::new(index, call.id),
        message: "the command buffer has been ended".into(),
    })
}

impl Auditor {
    pub fn start(&mut self, _: &Batch) {
        self.submitted = true;
    }

    /// Tests a command, and returns the first VUID that it breaks.
    pub fn step(&mut self, state: &State, step: &Step<'_>) -> Option<String> {
        if !step.call.id.is_clear() {
            return None;
        }
        let layouts = self.submitted.then_some(&self.layouts);
        let mut audit = Audit::new(state, step, layouts);
        match step.call.typed() {
            Args::vkCmdFillBuffer(call) => buffers::fill(&mut audit, call),
            Args::vkCmdUpdateBuffer(call) => buffers::update(&mut audit, call.as_ref()),
            Args::vkCmdClearColorImage(call) => images::clear_color(&mut audit, call),
            Args::vkCmdClearDepthStencilImage(call) => images::clear_depth_stencil(&mut audit, call),
            Args::vkCmdClearAttachments(call) => attachments::clear(&mut audit, call),
            _ => return None,
        }
        let (broken, odd) = audit.finish();
        let first = broken.first().map(|(vuid, _)| vuid.clone());
        for (vuid, message) in
            broken.into_iter().chain(odd.into_iter().map(|message| (String::new(), message)))
        {
            let list = if vuid.is_empty() { &mut self.suspicions } else { &mut self.violations };
            if self.reported.len() < MOST && self.reported.insert((step.index, vuid.clone())) {
                list.push(Violation { vuid, call: CallRef::new(step.index, step.call.id), message });
            }
        }
        first
    }

    pub fn effect(&mut self, effect: &Effect<'_>) {
        if let Effect::Layout { image, plane: subresource, new, .. } = effect {
            self.layouts.entry(*image).or_default().insert(*subresource, *new);
        }
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        for part in &snapshot.parts {
            if let Place::Plane { plane: subresource, layout } = part.place
                && layout != UNDEFINED_LAYOUT
            {
                self.layouts.entry(snapshot.resource).or_default().insert(subresource, layout);
            }
        }
    }

    pub fn forget(&mut self, image: Id) {
        self.layouts.remove(&image);
    }

    /// Tests a command buffer as far as can be done without submitting it.
    pub fn audit_recording(&mut self, state: &State, command_buffer: Id) -> Result<()> {
        struct Unsubmitted<'a>(&'a mut Auditor, &'a State);
        impl Listener for Unsubmitted<'_> {
            fn step(&mut self, step: &Step<'_>) {
                self.0.step(self.1, step);
            }
            fn effect(&mut self, _: Effect<'_>) {}
        }
        self.submitted = false;
        Executor::new(state, &mut Unsubmitted(self, state)).walk(command_buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::*;
    use vkrepro_api::CallId;

    fn broken(command: Call) -> Vec<String> {
        let mut auditor = Auditor::default();
        auditor.audit_recording(&recorded(&[command]), COMMANDS).unwrap();
        auditor.violations.into_iter().map(|violation| violation.vuid).collect()
    }

    #[test]
    fn every_clear_in_the_table_has_rules() {
        for id in CallId::ALL.iter().filter(|id| id.is_clear()) {
            let step = Step { index: 0, call: &Call::new(*id), pass: None, depth: 0 };
            assert!(Auditor::default().step(&State::default(), &step).is_some(), "{id:?}");
        }
    }

    #[test]
    fn a_fill_breaks_only_the_rules_that_it_should() {
        assert!(broken(fill(FIRST, 0, BUFFER_BYTES, 0)).is_empty());
        assert_eq!(broken(fill(FIRST, 2, 8, 0)), ["VUID-vkCmdFillBuffer-dstOffset-00025"]);
        assert_eq!(broken(fill(FIRST, 4, BUFFER_BYTES, 0)), ["VUID-vkCmdFillBuffer-size-00027"]);
    }

    #[test]
    fn a_null_clear_value_is_a_violation_and_not_an_error() {
        let vuids = broken(Call::new(CallId::vkCmdClearDepthStencilImage));
        assert!(vuids.iter().any(|vuid| vuid == "VUID-vkCmdClearDepthStencilImage-pDepthStencil-parameter"));
    }
}
