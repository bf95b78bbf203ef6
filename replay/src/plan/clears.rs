//! Looks at each vkCmdClearAttachments in the render pass instance that it runs in.

use super::decisions::Plan;
use vkrepro_api::Result;
use vkrepro_api::view::vkCmdClearAttachments;
use vkrepro_tracking::execute::{Effect, Executor, Listener, Step};
use vkrepro_tracking::state::{Batch, State};
use vkrepro_verify::usage;

struct AttachmentClears<'a> {
    state: &'a State,
    plan: &'a mut Plan,
}

pub fn judge(state: &State, plan: &mut Plan, batch: &Batch) -> Result<()> {
    Executor::new(state, &mut AttachmentClears { state, plan }).walk_batch(batch)
}

impl Listener for AttachmentClears<'_> {
    fn step(&mut self, step: &Step<'_>) {
        let Some(call) = step.call.view::<vkCmdClearAttachments>() else { return };
        let colors = step.pass.and_then(|pass| pass.subpass()).map_or(0, |subpass| subpass.colors.len());
        if let Some(reason) = usage::out_of_bounds(self.state, step.call, step.pass) {
            self.plan.attachment_clears.insert(step.index, Err(reason));
        } else if call.attachments().any(|clear| usage::strays_beyond(clear, colors)) {
            self.plan.attachment_clears.entry(step.index).or_insert(Ok(colors));
        }
    }

    fn effect(&mut self, _: Effect<'_>) {}
}
