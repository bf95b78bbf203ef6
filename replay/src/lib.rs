//! Runs a trace on a device, against another trace or on the reference model alone, and has the
//! results judged.
//!
//! This crate is internal to vkrepro.

mod backend;
mod compat;
mod error;
pub mod gpus;
mod observer;
mod other_trace;
pub mod plan;
mod player;
mod poisoned;
pub mod portable;
mod priming;
mod records;
mod reload;
mod run;
mod stored;
mod witness;

pub use backend::{Backend, NoDevice, Readings};
#[doc(hidden)]
pub use compat::root::*;
pub use error::{Error, Result};
pub use observer::Observer;
pub use other_trace::OtherTrace;
pub use player::{Player, Position, Progress};
pub use run::{Options, run};
