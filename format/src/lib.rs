//! What a trace is: API tables, the call codec, the container, texel formats, and what each call
//! creates, reads and writes. Nothing here touches a GPU.
//!
//! This crate is internal to vkrepro. Its Rust API may change in any release.

#[cfg(not(all(target_pointer_width = "64", target_endian = "little")))]
compile_error!("the API tables describe 64-bit little-endian systems");

pub mod api;
pub mod codec;
pub mod container;
pub mod contents;
mod entry;
mod error;
pub mod execute;
pub mod ledger;
pub mod limits;
pub mod profile;
pub mod range;
pub mod state;
pub mod texel;
pub mod text;
mod tracker;
mod value;

pub use entry::*;
pub use error::{Error, Result};
pub use tracker::{Outcome, Tracker};
pub use value::{Call, Id, Struct, Value};
