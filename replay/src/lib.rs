//! Runs a trace on a device or on the CPU reference model, and compares.
//!
//! This crate is internal to vkrepro. Its Rust API may change in any release.

pub mod compare;
mod error;
pub mod findings;
pub mod gpus;
mod judge;
pub mod model;
mod other_trace;
pub mod plan;
mod player;
pub mod portable;
mod run;
pub mod usage;

pub use error::{Error, Result};
pub use other_trace::OtherTrace;
pub use player::{Player, Position, Progress};
pub use run::{Backend, NoDevice, Observer, Options, Readings, run};
