//! Moves calls between the program's memory, value trees, bytes and JSON. Every conversion is one
//! walk over the API tables; none has code for a particular call.

pub mod json;
mod lift;
pub mod lines;
mod lower;
pub(crate) mod plain;
mod rules;
pub mod wire;

pub use lift::{Lifter, Source, lift_struct};
pub use lower::{Arena, Handles};
pub use rules::{Objects, check_pointers};
