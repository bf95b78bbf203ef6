//! Mapped memory: what the program wrote to it, and what the GPU did.
//!
//! The program does not get the driver's mapping but a *mirror* of ordinary memory, and a *shadow*
//! holds what the two last agreed on. Where the mirror differs from the shadow the host wrote, and
//! where the driver's mapping does the GPU wrote, whichever threads run and however long work takes.
//! The host's writes are pushed before the GPU can read them, and the GPU's are pulled before the
//! program can know that they are there.

mod mapped;
mod mapping;
mod mirror;
mod ranges;
mod results;
mod shadow;

pub use mapped::Mapped;
pub use mapping::Mapping;
pub use ranges::{ByMemory, clip, union};
pub use results::Results;
