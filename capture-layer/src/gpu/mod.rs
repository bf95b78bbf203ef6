//! The calls that let the GPU run, or show that it has: where host writes are recorded and
//! checkpoints are taken.
//!
//! Work is waited for only if nothing that the program has yet to do holds it back, and only for a
//! bounded time. Other work is retired by the call that unblocks it, or that sees it finish.

mod calls;
mod checkpoints;
mod devices;
mod host_writes;
mod pending;
mod resources;
mod retire;

pub use calls::{carry_out, is_involved, returned};
pub use devices::Gpu;
pub use resources::keep_mappings;
