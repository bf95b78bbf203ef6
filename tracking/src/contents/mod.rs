//! What is known about the contents of resources without looking at them: which bytes are defined,
//! how closely GPUs must agree on them, which the trace already determines, and which have been
//! written since the last checkpoint.

mod aims;
mod blit;
mod checkpoint;
mod copies;
mod doubt;
mod doubted;
mod effects;
mod footprint;
mod known;
mod leftovers;
mod needs;
mod overlaps;
mod qualities;

pub use doubt::{Definition, Doubt, Garbage};
pub use effects::EffectApplier;
pub use footprint::Footprint;
pub(crate) use footprint::Survey;
pub use known::{Contents, Saved, part_space};
pub use leftovers::strangers;
