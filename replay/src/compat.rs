//! The paths, names and signatures of the first release, for programs that were built on it. Most of
//! what they lead to is in `vkrepro-verify`. Those that cannot report an error give what was found
//! before it.
#![allow(deprecated)]

use crate::gpus::{Gpu, Gpus};
use crate::plan::Enabled;
use vkrepro_api::Struct;

pub mod root {
    pub use vkrepro_verify::{findings, usage};

    pub mod compare {
        pub use vkrepro_verify::compare::*;

        #[deprecated = "use `vkrepro_verify::compare::ImageGeometry`"]
        pub type Shape = ImageGeometry;
    }

    pub mod model {
        use crate::error::Result;
        use std::ops::Range;
        use vkrepro_api::{Call, Id};
        use vkrepro_format::container::Trace;
        use vkrepro_tracking::execute::Space;
        use vkrepro_tracking::state::State;
        use vkrepro_tracking::{HostWrite, Outcome, Snapshot};
        use vkrepro_verify::compare::Elements;
        use vkrepro_verify::findings::Violation;
        use vkrepro_verify::model::Model as Inner;
        pub use vkrepro_verify::model::{Cell, Content, Doubt};

        #[deprecated = "use `vkrepro_verify::model::Model`"]
        pub struct Model<'a> {
            inner: Inner<'a>,
            pub conditions: Option<Vec<(u64, bool)>>,
        }

        impl<'a> Model<'a> {
            pub fn new(trace: &'a Trace) -> Self {
                Model { inner: Inner::new(trace), conditions: None }
            }

            pub fn take_violations(&mut self) -> Vec<Violation> {
                self.inner.take_violations()
            }

            pub fn take_suspicions(&mut self) -> Vec<Violation> {
                self.inner.take_suspicions()
            }

            pub fn audit(&mut self, state: &State, command_buffer: Id) {
                self.inner.audit(state, command_buffer).ok();
            }

            pub fn call(&mut self, state: &State, index: u64, call: &Call, outcome: &Outcome) {
                self.inner.conditions = self.conditions.take();
                self.inner.call(state, index, call, outcome).ok();
                self.conditions = self.inner.conditions.take();
            }

            pub fn host_write(&mut self, state: &State, write: &HostWrite) {
                self.inner.host_write(state, write);
            }

            pub fn restore(&mut self, state: &State, snapshot: &Snapshot) {
                self.inner.restore(state, snapshot);
            }

            pub fn known(&self, state: &State, space: Space, range: Range<u64>) -> Vec<(Range<u64>, Cell)> {
                self.inner.known(state, space, range)
            }

            pub fn nearest(&self, cell: &Cell, range: Range<u64>) -> Result<Option<Vec<u8>>> {
                Ok(self.inner.nearest(cell, range)?)
            }

            pub fn illegal(
                &self,
                cell: &Cell,
                base: u64,
                bytes: &[u8],
                range: Range<usize>,
                elements: &Elements,
            ) -> Result<Vec<Range<usize>>> {
                Ok(self.inner.illegal(cell, base, bytes, range, elements)?)
            }

            pub fn supply(&self, state: &State, snapshot: &mut Snapshot) -> Result<()> {
                Ok(self.inner.supply(state, snapshot)?)
            }
        }
    }
}

pub mod portable {
    use crate::portable::{host_copy_bytes, queue_commands, rewrite};
    pub use vkrepro_api::Replay as Role;
    use vkrepro_api::{Call, CallId, Id};

    #[deprecated = "use `CallId::replay`"]
    pub fn role(id: CallId) -> Role {
        id.replay()
    }

    #[deprecated = "use `rewrite`"]
    pub fn normalize(call: &mut Call) -> Option<Call> {
        rewrite(call).unwrap_or_default()
    }

    #[deprecated = "use `queue_commands`"]
    pub fn host_commands(
        call: &Call,
        aspects_of: impl Fn(Id) -> u32,
        source: Id,
        offsets: &[u64],
    ) -> Vec<Call> {
        queue_commands(call, aspects_of, source, offsets).unwrap_or_default()
    }

    #[deprecated = "use `host_copy_bytes`"]
    pub fn host_copy_source(call: &Call) -> (Vec<u8>, Vec<u64>) {
        host_copy_bytes(call).unwrap_or_default()
    }
}

impl Gpus {
    #[deprecated = "use `can_make_image`"]
    pub fn supports_image(&self, gpu: &Gpu, info: &Struct) -> bool {
        info.view().is_some_and(|info| self.can_make_image(gpu, info))
    }
}

impl Enabled {
    #[deprecated = "use `create_info`"]
    pub fn device_create_info(&self) -> Struct {
        self.create_info().into()
    }
}
