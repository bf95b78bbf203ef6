//! Mapped memory: what the program wrote to it, and what the GPU did.

mod mapped;
mod shadow;

pub use mapped::Mapped;
