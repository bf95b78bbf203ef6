//! What a trace does for which replay must add commands among the program's.

use super::shapes::Shapes;
use vkrepro_api::view::{BindBuffer, BindImage};
use vkrepro_api::{Call, CallId as C, Id, Role};
use vkrepro_tracking::Snapshot;
use vkrepro_tracking::state::State;

#[derive(Default)]
pub struct Lateness {
    /// A buffer lies over a linear image.
    pub overlays: bool,
    /// The results of queries from before the trace are restored.
    pub earlier_queries: bool,
    /// Commands name addresses, or bytes in the capturing driver's own form.
    pub translates: bool,
    pub shapes: Shapes,
}

impl Lateness {
    /// Takes in any call that `state` has taken in.
    pub(super) fn follow(&mut self, state: &State, call: &Call) {
        let buffer = |id: Id| {
            let (binding, span) =
                state.buffers.get(&id).and_then(|buffer| buffer.binding.zip(buffer.span()))?;
            state.linear_images_in(binding.memory, span).next().map(drop)
        };
        let image = |id: Id| {
            let image = state.images.get(&id).filter(|image| image.linear)?;
            state.buffers_in(image.binding?.memory, image.span()?).next().map(drop)
        };
        self.translates |= matches!(
            call.id,
            C::vkCreateAccelerationStructureKHR
                | C::vkCreateIndirectCommandsLayoutEXT
                | C::vkCreateRayTracingPipelinesKHR
                | C::vkGetDescriptorSetLayoutSizeEXT
        );
        if call.id.role() == Role::BindMemory {
            call.each(|bind: &BindBuffer| self.overlays |= buffer(bind.buffer()).is_some());
            call.each(|bind: &BindImage| self.overlays |= image(bind.image()).is_some());
        }
    }

    pub(super) fn follow_restore(&mut self, state: &State, snapshot: &Snapshot) {
        self.earlier_queries |= state.query_pools.contains_key(&snapshot.resource)
            && snapshot.parts.iter().any(|part| part.is_compared());
    }
}
