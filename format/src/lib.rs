//! The bytes of a trace: the codecs that move calls in and out of a program, JSON, and the container.
//! Nothing here touches a GPU.
//!
//! This crate is internal to vkrepro.

pub mod codec;
mod compat;
pub mod container;
pub mod profile;
pub mod range;
pub mod sketch;
pub mod text;

#[doc(hidden)]
pub use compat::root::*;
