//! Walks command buffers as a GPU would, and says what each command reads and writes.
//!
//! Checkpoints, the reference model, valid-usage checks and trace editing all listen to this one
//! walk. Whatever a command names is clamped to the resource, so listeners need no bounds checks.

mod aliases;
mod attachments;
mod barriers;
mod bound;
pub mod builds;
mod effect;
mod executor;
mod flat;
mod geometry;
mod pass;
mod queries;
mod region;
mod selection;
mod shaders;
mod shading;
mod sink;
mod sparse;
mod structures;
mod transfer;
mod vertices;
mod wide;

pub use aliases::linear_pairs;
pub use bound::{RAY_STAGES, bind_points};
pub use effect::{Aim, Condition, Effect, Listener, MayWrite, Ownership, Step, StructureUse, Written};
pub use executor::Executor;
pub use flat::{FlatCommand, flat_commands};
pub use geometry::CopyGeometry;
pub use pass::Pass;
pub use region::{Region, Space};
pub use selection::{Selection, selection};
pub use shading::{BoundBinding, SetInBuffer, Shading, descriptor_bytes};
pub use sparse::rebound_texels;
