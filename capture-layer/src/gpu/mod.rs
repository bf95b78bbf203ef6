//! The calls that let the GPU run, or show that it has: where host writes are recorded and
//! checkpoints are taken.
//!
//! Work is waited for only if nothing that the program has yet to do holds it back, and only for a
//! bounded time. Other work is retired by the call that unblocks it, or that sees it finish.

mod budget;
mod calls;
mod checkpoints;
mod devices;
mod host_writes;
mod mappings;
mod pending;
mod readback;
mod resources;
mod restores;
mod results;
mod retire;
mod structures;
mod swapchains;
mod track;

pub use calls::{carry_out, is_involved, returned, tend};
pub use devices::Gpu;
pub use mappings::{drop_mappings, serve_mappings};
