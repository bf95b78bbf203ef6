//! Gives resources the usage that copying their contents needs, without the program noticing.

mod widen;

#[doc(hidden)]
pub use crate::compat::usage::*;
pub use widen::*;
