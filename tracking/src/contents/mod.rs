//! What is known about the contents of resources without looking at them: which bytes are defined,
//! how closely GPUs must agree on them, which the trace already determines, and which have been
//! written since the last checkpoint.

mod checkpoint;
mod effects;
mod known;
mod qualities;

pub use effects::{EffectApplier, Footprint};
pub use known::{Contents, part_space};
