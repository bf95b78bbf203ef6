//! What went into the bytes that the GPU has written since they last were as in the capture. It says how
//! far two honest devices may be apart, and what else could explain a difference.

mod causes;
mod code;
mod follower;
mod programs;
mod record;
mod shape;
mod store;
mod tickets;

pub use causes::Causes;
pub(crate) use follower::Follower;
pub(crate) use programs::Programs;
pub use record::{Ancestry, Lineage, Race, Typing};
pub use shape::{Disguise, Number, Stores};
pub(crate) use store::Lineages;
