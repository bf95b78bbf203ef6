//! Moves calls between the program's memory, value trees and JSON. Every conversion is one walk over
//! the API tables; none has code for a particular call.

pub mod json;
mod lift;
pub mod lines;
mod lower;
pub(crate) mod plain;
mod rules;

#[doc(hidden)]
pub use crate::compat::codec::*;
pub use lift::{Lifter, Source, lift_struct};
pub use lower::{Arena, Handles};
pub use rules::{Objects, check_pointers};
