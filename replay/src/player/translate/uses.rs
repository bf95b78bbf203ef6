//! What is bound for each command of a batch that replay must translate for.

use crate::error::Result;
use std::collections::BTreeMap;
use vkrepro_api::{CallId, Id, Role};
use vkrepro_tracking::execute::{Effect, Executor, Listener, SetInBuffer, Shading, Step};
use vkrepro_tracking::state::{Batch, State};

#[derive(Default)]
pub struct Use {
    /// The first that it runs.
    pub pipeline: Id,
    pub sets: Vec<SetInBuffer>,
}

/// By a command's place in its batch, with secondary command buffers written out.
#[derive(Default)]
pub struct Uses {
    pub by_step: BTreeMap<usize, Use>,
    steps: usize,
    may_trace: bool,
}

impl Uses {
    pub fn of(state: &State, batch: &Batch) -> Result<Uses> {
        let mut uses = Uses::default();
        Executor::new(state, &mut uses).walk_batch(batch)?;
        Ok(uses)
    }
}

impl Listener for Uses {
    fn step(&mut self, step: &Step<'_>) {
        self.steps += usize::from(step.call.id.role() != Role::Execute);
        self.may_trace =
            step.call.id.is_dispatch() || step.call.id == CallId::vkCmdExecuteGeneratedCommandsEXT;
    }

    fn shading(&mut self, shading: Shading<'_>) {
        let sets = Vec::from_iter(shading.sets_in_buffers().cloned());
        if self.may_trace || !sets.is_empty() {
            self.by_step.insert(
                self.steps - 1,
                Use { pipeline: shading.programs().next().unwrap_or_default(), sets },
            );
        }
    }

    fn effect(&mut self, _: Effect<'_>) {}
}
